use crate::support::{canonical, input, lenient, options};
use bindery_xml::{ErrorKind, Limits, Options};

fn refusal(text: &str, options: Options) -> String {
    let limits = Limits { expansion: 100_000, markup: 200_000, ..Limits::default() };
    let error = canonical(input(text), Options { limits, ..options }).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    error.message().to_owned()
}

fn entities(leaf: &str, levels: usize, fan: usize) -> String {
    let level = |level| format!("<!ENTITY e{} '{}'>", level + 1, format!("&e{level};").repeat(fan));
    format!("<!ENTITY e0 '{leaf}'>{}", (0..levels).map(level).collect::<String>())
}

#[test]
fn entity_bombs_are_refused_wherever_they_go_off() {
    for leaf in ["lol", ""] {
        for (more, root) in
            [("", "<a>&e20;</a>"), ("", "<a v='&e20;'/>"), ("<!ATTLIST a v CDATA '&e20;'>", "<a/>")]
        {
            let text = format!("<!DOCTYPE a [{}{more}]>{root}", entities(leaf, 20, 10));
            assert!(refusal(&text, lenient()).contains("entity expansion"));
        }
    }
    let level =
        |level| format!("<!ENTITY % p{} '{}'>", level + 1, format!("&#37;p{level};").repeat(10));
    let text = format!(
        "<!DOCTYPE a [<!ENTITY % p0 ''>{}%p20;]><a/>",
        (0..20).map(level).collect::<String>()
    );
    assert!(refusal(&text, lenient()).contains("entity expansion"));
}

#[test]
fn a_long_default_counts_as_expansion() {
    let text = format!(
        "<!DOCTYPE a [<!ATTLIST a v CDATA '{}'>]><a>{}</a>",
        "x".repeat(5000),
        "<a/>".repeat(5000)
    );
    assert!(refusal(&text, lenient()).contains("expansion"));
}

#[test]
fn nesting_is_bounded() {
    assert!(refusal(&"<a>".repeat(100_001), lenient()).contains("depth limit of 100000"));
    let text = format!("<!DOCTYPE a [{}]><a>&e200;</a>", entities("x", 200, 1));
    assert!(refusal(&text, lenient()).contains("entities nest"));
    let text = format!("<!DOCTYPE a [<!ELEMENT a {}", "(".repeat(10_000));
    assert!(refusal(&text, lenient()).contains("groups nest"));
}

#[test]
fn markup_and_automata_are_bounded() {
    assert!(
        refusal(&format!("<a v='{}'/>", "x".repeat(500_000)), lenient())
            .contains("one piece of markup")
    );
    let text = format!("<!DOCTYPE a [<!ELEMENT a ((a|b)*,a{})>]><a/>", ",(a|b)".repeat(30));
    assert!(refusal(&text, options()).contains("automaton size"));
}
