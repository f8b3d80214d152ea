use crate::support::{against, canonical, dtd, errors, input, lenient};
use bindery_xml::{Attributes, ElementId, Reader, Rejection, Sink};

#[derive(Default)]
struct Events(Vec<String>);

impl Sink for Events {
    fn start(&mut self, _: ElementId, name: &str, attributes: Attributes) -> Result<(), Rejection> {
        let attributes: String =
            attributes.map(|found| format!(" {}={}", found.name, found.value)).collect();
        self.0.push(format!("<{name}{attributes}>"));
        if name == "unwelcome" { Err("not wanted".into()) } else { Ok(()) }
    }

    fn text(&mut self, text: &str) -> Result<(), Rejection> {
        self.0.push(text.to_owned());
        Ok(())
    }

    fn end(&mut self) -> Result<(), Rejection> {
        self.0.push("</>".into());
        Ok(())
    }
}

const SCHEMA: &str = "<!ELEMENT a (b*)><!ELEMENT b (#PCDATA)><!ATTLIST b k NMTOKENS #IMPLIED d CDATA 'é'><!ENTITY e 'E'>";
const DOCUMENT: &str = "<!-- > --><!DOCTYPE a [<!-- ' ] --><!ENTITY f ']>&e;'>]>\r\n<a>\r\n <b k = ' x\r\ny '>1]]&amp;&f;<![CDATA[<\r\n]]]><!--c--><?p?>&#x4e9c;亜\r</b><b d='>'>plain</b ></a><!--z-->";
const EVENTS: [&str; 8] =
    ["<a>", "<b k=x y d=é>", "1]]&]>E<\n]亜亜\n", "</>", "<b d=>>", "plain", "</>", "</>"];

#[test]
fn text_comes_in_whole_runs_wherever_the_window_ends() {
    let reader = Reader::new(against(&dtd(SCHEMA)));
    for cut in 0..=DOCUMENT.len() {
        let padded = format!("<!--{}-->{DOCUMENT}", " ".repeat((64 << 10) - 7 - cut));
        let mut events = Events::default();
        reader.read(input(&padded), &mut events).unwrap();
        assert_eq!(events.0, EVENTS, "cut at {cut}");
    }
}

#[test]
fn long_runs_and_tags_span_many_windows() {
    let long = "é]-x".repeat(60_000);
    let text = format!("<a v='{long}'>{long}<![CDATA[{long}]]><!--{long}--><?p {long}?></a>");
    let mut events = Events::default();
    Reader::new(lenient()).read(input(&text), &mut events).unwrap();
    assert!(events.0 == [format!("<a v={long}>"), long.repeat(2), "</>".into()]);
}

#[test]
fn places_survive_the_window() {
    let text = format!("<a>\n<b>\n{}{}</c>", "<i/>\n".repeat(30_000), "é".repeat(70_000));
    assert_eq!(
        errors(&text, lenient()),
        ["d.xml:30003:70001: </c> does not close the <b> of line 2"]
    );
}

#[test]
fn a_sink_rejects_with_a_place() {
    let error =
        Reader::new(lenient()).read(input("<a>\n <unwelcome/></a>"), &mut Events::default());
    assert_eq!(error.unwrap_err().to_string(), "d.xml:2:2: not wanted");
}

#[test]
fn malformed_documents_are_refused_with_their_cause() {
    for (text, expected) in [
        ("", "1:1: expected the root element, found the end of the input"),
        ("<a>", "1:4: the <a> of line 1 is never closed"),
        ("<a/><b/>", "1:5: <b> is a second root"),
        ("<a/>x", "1:5: text cannot stand outside"),
        ("<a>R&D</a>", "1:5: this `&` starts no reference"),
        ("<a>1 < 2</a>", "1:6: this `<` starts no tag"),
        ("<a>]]></a>", "1:4: text cannot hold `]]>`"),
        ("<a>&nbsp;</a>", "1:4: the entity &nbsp; is not declared"),
        ("<a>&#0;</a>", "1:4: this refers to a character"),
        ("<a>\u{1}</a>", "1:4: XML does not allow the character U+0001"),
        ("<a>\u{FFFF}</a>", "1:4: XML does not allow the character U+FFFF"),
        ("<a b=c/>", "1:6: expected a value in quotes"),
        ("<a b='1' b='2'/>", "1:10: the attribute b is given twice"),
        ("<a b='1><c/></a>", "1:9: an attribute value cannot hold `<`"),
        ("<a><!-- -- --></a>", "1:9: a comment cannot hold `--`"),
        ("<a><![CDATA[</a>", "1:4: this CDATA section is never closed"),
        ("\n<?xml version='1.0'?><a/>", "2:1: the XML declaration must be the very first"),
        ("<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>", "1:36: the entity e refers to itself"),
        (
            "<!DOCTYPE a [<!ENTITY e '</a>'>]><a>&e;",
            "1:37: </a> closes nothing that started in the same entity",
        ),
    ] {
        let error = canonical(input(text), lenient()).unwrap_err().to_string();
        assert!(error.starts_with(&format!("d.xml:{expected}")), "{text}: {error}");
    }
}

#[test]
fn fragments_are_the_entities_that_hold_content_models() {
    let dtd = dtd(
        "<!ENTITY % both 'a | b'><!ENTITY % mixed '(#PCDATA | %both;)*'><!ENTITY % type 'CDATA'>
        <!ENTITY % more '| b'><!ELEMENT a %mixed;><!ELEMENT b EMPTY>",
    );
    let found: Vec<_> =
        dtd.fragments().iter().map(|found| format!("{} {}", found.name, found.text)).collect();
    assert_eq!(found, ["both false", "mixed true", "more false"]);
}

#[test]
fn a_dtd_that_starts_with_a_wide_character_is_refused() {
    let error = bindery_xml::Dtd::read(input("ľ&"), &bindery_xml::Catalog::new(Vec::new()));
    assert!(error.unwrap_err().message().contains("not a DTD"));
}
