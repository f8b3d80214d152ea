use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[
        ("old.dtd", "<!ELEMENT a (b*)><!ELEMENT b EMPTY>\n<!ATTLIST a version CDATA #FIXED '1'>"),
        ("new.dtd", "<!ELEMENT a (b?)><!ELEMENT b EMPTY>\n<!ATTLIST a version CDATA #FIXED '2'>"),
    ])
}

#[test]
fn breaks_are_listed_and_the_smallest_is_written() {
    let folder = folder();
    let outcome = folder.run("compat old.dtd new.dtd --root a --witness w.xml");
    assert_eq!(outcome.status, 1);
    insta::assert_snapshot!(outcome.stdout);
    assert!(folder.read("w.xml").unwrap().ends_with("\n<a version=\"1\"/>\n"));
    assert_eq!(folder.run("validate --dtd old.dtd w.xml").status, 0);
    assert_eq!(folder.run("validate --dtd new.dtd w.xml").status, 1);
}

#[test]
fn an_ignored_attribute_breaks_nothing() {
    let folder = folder();
    for ignored in ["a@version", "*@version"] {
        let outcome = folder
            .run(&format!("compat new.dtd old.dtd --root a --witness w.xml --ignore {ignored}"));
        assert_eq!((outcome.status, folder.read("w.xml")), (0, None));
    }
}

#[test]
fn wrong_usage_is_told_from_incompatibility() {
    let folder = folder();
    for (arguments, expected) in [
        ("--root z", "declares no element <z>"),
        ("--root a --ignore version", "such as article@dtd-version"),
        ("--root a --witness ./new.dtd", "would overwrite the input new.dtd"),
    ] {
        let outcome = folder.run(&format!("compat old.dtd new.dtd {arguments}"));
        assert!(outcome.status == 2 && outcome.stderr.contains(expected), "{outcome:?}");
    }
}
