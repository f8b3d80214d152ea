use crate::support::{dtd, folder};
use bindery_xml::{AtomicFile, WriteError, Writer};
use std::io::Write;
use std::path::Path;

const SCHEMA: &str = "<!ELEMENT html ANY><!ELEMENT p ANY><!ELEMENT br EMPTY><!ELEMENT m:x ANY>
<!ATTLIST html xmlns CDATA #FIXED 'urn:h'><!ATTLIST m:x xmlns:m CDATA #FIXED 'urn:m'>
<!ATTLIST p id ID #IMPLIED to IDREFS #IMPLIED n NMTOKEN #IMPLIED t CDATA #IMPLIED>";

/// Each step is `<name`, `@name=value`, `/` or text, inside `<html>`.
fn write(steps: &[&str]) -> Result<String, WriteError> {
    let dtd = dtd(SCHEMA);
    let mut writer = Writer::document(Vec::new(), Some(&dtd), Path::new(""));
    for step in ["<html"].iter().chain(steps).chain(&["/"]) {
        if let Some(name) = step.strip_prefix('<') {
            writer.element_id(name).and_then(|id| writer.start(id))?;
        } else if let Some((name, value)) =
            step.strip_prefix('@').and_then(|rest| rest.split_once('='))
        {
            writer.attribute_id(name).and_then(|id| writer.attribute(id, value))?;
        } else if *step == "/" {
            writer.end()?;
        } else {
            writer.text(step)?;
        }
    }
    Ok(String::from_utf8(writer.finish()?).unwrap())
}

#[test]
fn a_document_gets_its_doctype_namespaces_and_escapes() {
    let steps = [
        "<p",
        "@to=a a",
        "@t=\"<\n",
        "]]>&\r\u{FFFD}",
        "/",
        "<p",
        "@id=a",
        "/",
        "<br",
        "/",
        "<m:x",
        "<m:x",
        "/",
        "/",
    ];
    assert_eq!(
        write(&steps).unwrap(),
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE html SYSTEM \"s.dtd\">\n<html xmlns=\"urn:h\">\
         <p to=\"a a\" t=\"&quot;&lt;&#10;\">]]&gt;&amp;&#13;\u{FFFD}</p><p id=\"a\"></p><br/>\
         <m:x xmlns:m=\"urn:m\"><m:x></m:x></m:x></html>\n"
    );
}

#[test]
fn what_types_cannot_say_is_checked() {
    for (steps, expected) in [
        (&["<p", "@id=a", "/", "<p", "@id= a", "/"][..], "repeats an earlier ID"),
        (&["<p", "@to=b", "/"], "to=\"b\" on <p> refers to an ID that no element has"),
        (&["<p", "@n=a b", "/"], "is not a name token"),
        (&["<p", "@t=\u{FFFE}", "/"], "U+FFFE"),
        (&["\u{8}"], "in <html> holds the character U+0008"),
        (&["<a b", "/"], "cannot be the name of an element"),
    ] {
        let message = write(steps).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_file_is_replaced_only_on_commit() {
    let folder = folder(&[("out", "earlier")]);
    let path = folder.path().join("out");
    for (commit, expected) in [(false, "earlier"), (true, "later")] {
        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(b"later").unwrap();
        if commit {
            file.commit().unwrap();
        } else {
            drop(file);
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), expected);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
