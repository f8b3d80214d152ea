use crate::support::{canonical, folder, lenient, options};
use bindery_xml::{Catalog, Dtd, Input, Options};
use std::sync::Arc;

const FILES: [(&str, &str); 10] = [
    ("private/note.txt", "private"),
    ("private/more.ent", "<!ENTITY e 'private'>"),
    ("docs/parts/near.txt", "near"),
    ("docs/detour.ent", "<!ENTITY e SYSTEM '../private/note.txt'>"),
    ("dtd/a.dtd", "<!ENTITY % hook ''>%hook;<!ENTITY % where '\"text.txt\"'><!ENTITY e SYSTEM %where;>"),
    ("dtd/text.txt", "from the DTD"),
    ("lib/main.ent", "<!ENTITY % module SYSTEM 'module.ent'>%module;"),
    ("lib/module.ent", "<!ENTITY e 'cataloged'>"),
    ("catalog.xml", "<catalog><nextCatalog catalog='catalog.xml'/><delegatePublic publicIdStartString='-//T' catalog='lib/more.xml'/>
        <rewriteSystem systemIdStartString='http://lib.invalid/' rewritePrefix='lib/'/></catalog>"),
    ("lib/more.xml", "<c:catalog><c:group xml:base='../dtd/'><c:public publicId='-//T//A  B' uri='a.dtd'/>
        <c:system systemId='http://lib.invalid/a.dtd' uri='a.dtd'/></c:group></c:catalog>"),
];

fn expand(doctype: &str, allow: &[&str]) -> String {
    let folder = folder(&FILES);
    let root = folder.path();
    #[cfg(unix)]
    std::os::unix::fs::symlink("../private/note.txt", root.join("docs/link.txt")).unwrap();
    let path = root.join("docs/d.xml");
    std::fs::write(&path, format!("<!DOCTYPE a {doctype}><a>&e;</a>")).unwrap();
    let options = Options {
        allow: allow.iter().map(|name| root.join(name)).collect(),
        catalog: Arc::new(Catalog::new(vec![root.join("catalog.xml")])),
        ..lenient()
    };
    canonical(Input::Path(&path), options).unwrap_or_else(|error| error.message().to_owned())
}

#[test]
fn a_document_reads_its_folder_its_dtd_and_what_catalogs_map() {
    assert_eq!(expand("[<!ENTITY e SYSTEM 'parts/ne%61r.txt'>]", &[]), "<a>near</a>");
    assert_eq!(expand("SYSTEM '../dtd/a.dtd'", &[]), "<a>from the DTD</a>");
    assert_eq!(expand("PUBLIC '-//T//A B' 'absent.dtd'", &[]), "<a>from the DTD</a>");
    assert_eq!(
        expand("[<!ENTITY % p SYSTEM 'http://lib.invalid/main.ent'>%p;]", &[]),
        "<a>cataloged</a>"
    );
}

#[test]
fn a_document_reads_other_folders_only_when_allowed() {
    for doctype in [
        "[<!ENTITY e SYSTEM '../private/note.txt'>]",
        "[<!ENTITY % p SYSTEM '../private/more.ent'>%p;]",
        "[<!ENTITY % p SYSTEM 'detour.ent'>%p;]",
        "SYSTEM '../dtd/a.dtd' [<!ENTITY % where '\"../private/note.txt\"'>]",
        "SYSTEM '../dtd/a.dtd' [<!ENTITY % hook '<!ENTITY e SYSTEM \"../private/note.txt\">'>]",
        #[cfg(unix)]
        "[<!ENTITY e SYSTEM 'link.txt'>]",
    ] {
        assert!(expand(doctype, &[]).contains("outside the document's folder"), "{doctype}");
        assert_eq!(expand(doctype, &["private"]), "<a>private</a>");
    }
}

#[test]
fn an_address_that_no_catalog_maps_is_refused() {
    for address in ["http://other.invalid/e", "http://lib.invalid/../private/note.txt"] {
        let message = expand(&format!("[<!ENTITY e SYSTEM '{address}'>]"), &[]);
        assert!(message.contains("nothing is fetched"), "{message}");
    }
}

#[test]
fn a_public_identifier_finds_its_dtd_and_address() {
    let folder = folder(&FILES);
    let dtd = Dtd::load_public("-//T//A B", &Catalog::new(vec![folder.path().join("catalog.xml")]))
        .unwrap();
    assert_eq!(dtd.identifiers().system.as_deref(), Some("http://lib.invalid/a.dtd"));
    assert!(Dtd::load_public("-//T//A B", &options().catalog).is_err());
    let broken = Catalog::new(vec![folder.path().join("dtd/text.txt")]);
    assert!(
        Dtd::load_public("-//T//A B", &broken)
            .unwrap_err()
            .message()
            .contains("a catalog was left out")
    );
}

#[test]
fn a_file_that_is_no_dtd_is_not_quoted() {
    let folder =
        folder(&[("key.txt", "secret"), ("docs/d.xml", "<!DOCTYPE a SYSTEM '../key.txt'><a/>")]);
    let error = canonical(Input::Path(&folder.path().join("docs/d.xml")), options()).unwrap_err();
    assert!(error.message().contains("not a DTD") && !error.report(false).contains("secret"));
    assert!(expand("[<!ENTITY e SYSTEM 'parts'>]", &[]).contains("not an ordinary file"));
}
