use crate::support::{against, canonical, dtd, errors, input, options};
use bindery_xml::{Dtd, Options};
use std::path::Path;

const SCHEMA: &str =
    "<!ELEMENT a (t, (p | r)+, z?)><!ELEMENT t (#PCDATA)><!ELEMENT p (#PCDATA | r)*>
<!ELEMENT r EMPTY><!ELEMENT z EMPTY><!ENTITY e 'given'>
<!ATTLIST p id ID #IMPLIED k (x | y) #IMPLIED v CDATA #FIXED '1'><!ATTLIST r to IDREF #REQUIRED>";

#[test]
fn each_mistake_gives_one_error() {
    let text = "<a>\n<p id='i' k='z'/>\n<p id='i' v='2' n=''><t/></p>\nx&amp;y<r/>\n<r to='j'> </r><q/>\n<p id='1'/></a>";
    assert_eq!(
        errors(text, against(&dtd(SCHEMA))),
        [
            "d.xml:2:1: <p> is not allowed here in <a>; expected <t>",
            "d.xml:2:11: k=\"z\" on <p> is not allowed; expected \"x\" or \"y\"",
            "d.xml:3:4: id=\"i\" on <p> repeats an earlier ID",
            "d.xml:3:11: v=\"2\" on <p> differs from its fixed value; expected \"1\"",
            "d.xml:3:17: <p> has no attribute n; expected id, k or v",
            "d.xml:3:22: <t> is not allowed here in <p>; expected text, <r> or </p>",
            "d.xml:4:1: text is not allowed in <a>; expected <p>, <r>, <z> or </a>",
            "d.xml:4:8: <r> lacks the required attribute to",
            "d.xml:5:11: <r> is declared EMPTY, but holds text; expected </r>",
            "d.xml:5:16: <q> is not declared; expected <p>, <r>, <z> or </a>",
            "d.xml:6:4: id=\"1\" on <p> is not a name (ID)",
            "d.xml:5:4: no element has the ID \"j\"",
        ]
    );
}

#[test]
fn the_root_and_the_doctype_are_checked() {
    let rooted = Options { root: Some("a".into()), ..against(&dtd(SCHEMA)) };
    assert_eq!(
        errors("<t/>", rooted.clone()),
        ["d.xml:1:1: the root element is <t>; expected <a>"]
    );
    assert_eq!(
        errors("<a><t/></a>", rooted),
        ["d.xml:1:8: <a> ends too early; expected <p> or <r>"]
    );
    assert_eq!(
        errors("<a/>", options()),
        ["d.xml:1:1: the document has no DOCTYPE to be validated against"]
    );
}

#[test]
fn the_internal_subset_cannot_loosen_a_given_dtd() {
    let given = dtd(SCHEMA);
    for (subset, root) in [
        ("<!ELEMENT t ANY>", "<t><t/></t>"),
        ("<!ELEMENT n EMPTY>", "<n/>"),
        ("<!ATTLIST r to CDATA #IMPLIED>", "<r/>"),
        ("<!ATTLIST p k CDATA 'z'>", "<p/>"),
        ("<!ATTLIST p n CDATA #IMPLIED>", "<p n=''/>"),
    ] {
        let text = format!("<!DOCTYPE {} [{subset}]>{root}", &root[1..2]);
        assert_eq!(errors(&text, against(&given)).len(), 1, "{text}");
    }
}

#[test]
fn the_internal_subset_adds_entities_and_defaults_and_may_repeat_the_dtd() {
    let text = format!(
        "<!DOCTYPE p SYSTEM 'absent.dtd' [<!ENTITY e 'own'><!ATTLIST p k (y) 'y'>{SCHEMA}]><p>&e;</p>"
    );
    assert_eq!(
        canonical(input(&text), against(&dtd(SCHEMA))).unwrap(),
        "<p k=\"y\" v=\"1\">own</p>"
    );
    assert!(errors(&text.replace("SYSTEM 'absent.dtd'", ""), options()).is_empty());
}

#[test]
fn a_schema_can_come_from_a_document() {
    let embedded = dtd(&format!("<?xml version='1.0'?><!-- x --><!DOCTYPE a [{SCHEMA}]><a/>"));
    assert_eq!(embedded.find("r").unwrap().place.to_string(), "s.dtd:2:1");
}

#[test]
fn invalid_declarations_are_refused() {
    for (text, expected) in [
        ("<!ELEMENT a ANY><!ELEMENT a ANY>", "<a> is declared twice"),
        ("<!ATTLIST a k (x) 'y'>", "the default \"y\""),
        ("<!ATTLIST a i ID #IMPLIED j ID #IMPLIED>", "more than one ID"),
        ("%p;", "%p; is not declared"),
        ("<!ELEMENT a (b, c | d)>", "both `,` and `|`"),
        ("<![INCLUDE[", "`]]>`"),
        ("<a/>", "this is not a DTD"),
    ] {
        let error =
            Dtd::parse(text.as_bytes(), Path::new("s.dtd"), &options().catalog).unwrap_err();
        assert!(error.message().contains(expected), "{error}");
    }
}
