use crate::support::{against, dtd, input};
use bindery_xml::Reader;
use bindery_xml::compat::{Break, compare};
use fastrand::Rng;

fn is_valid(reader: &Reader, text: &str) -> bool {
    reader.read(input(text), &mut ()).is_ok()
}

/// The breaks for the root `a`, each witness confirmed by validation.
fn breaks(old: &str, new: &str) -> Option<Vec<Break>> {
    let dtds = [dtd(old), dtd(new)];
    let breaks = compare(&dtds[0], &dtds[1], "a", &[]).ok()?;
    let readers = dtds.map(|dtd| Reader::new(against(&dtd)));
    for found in &breaks {
        let verdicts =
            readers.each_ref().map(|reader| is_valid(reader, found.witness.as_ref().unwrap()));
        assert_eq!(verdicts, [true, false], "{old}\n{new}\n{found:?}");
    }
    Some(breaks)
}

fn listed(old: &str, new: &str) -> Vec<String> {
    let leaves = "<!ELEMENT b EMPTY><!ELEMENT c EMPTY>";
    let found = breaks(&format!("{old}{leaves}"), &format!("{new}{leaves}")).unwrap();
    found
        .into_iter()
        .map(|found| format!("{}: {}", found.message, found.witness.unwrap()))
        .collect()
}

#[test]
fn each_break_in_a_model_is_listed() {
    assert_eq!(
        listed("<!ELEMENT a (b*, c?)>", "<!ELEMENT a (b, c)>"),
        [
            "<a> can no longer be empty; it needs <b>: <a/>",
            "<a> can no longer hold just <b>; it needs <c>: <a><b/></a>",
        ]
    );
    assert_eq!(
        listed("<!ELEMENT a (#PCDATA | b | d)*><!ELEMENT d EMPTY>", "<!ELEMENT a (c*)>"),
        [
            "<a> no longer allows text: <a>x</a>",
            "<a> no longer allows <b>: <a><b/></a>",
            "<d> is no longer declared; it was allowed in <a>: <a><d/></a>",
        ]
    );
}

#[test]
fn what_no_valid_document_holds_breaks_nothing() {
    let new = "<!ELEMENT a (b?)>";
    assert!(listed("<!ELEMENT a (b?)><!ELEMENT unused ANY>", new).is_empty());
    assert!(listed("<!ELEMENT a (b | (c, loop))><!ELEMENT loop (loop)>", new).is_empty());
    assert!(listed("<!ELEMENT a (b | c)><!ATTLIST c to IDREF #REQUIRED>", new).is_empty());
}

#[test]
fn a_witness_grows_to_hold_the_id_that_it_needs() {
    let shared = "<!ELEMENT a (b?, c?)><!ATTLIST b id ID #IMPLIED><!ATTLIST c to IDREF #REQUIRED>";
    assert_eq!(
        listed(
            &format!("{shared}<!ATTLIST c k (x | y) 'x'>"),
            &format!("{shared}<!ATTLIST c k (x) 'x'>")
        ),
        ["the value can no longer be \"y\": <a><b id=\"id0\"/><c k=\"y\" to=\"id0\"/></a>"]
    );
}

#[test]
fn a_default_that_names_no_entity_was_never_valid() {
    let with = |presence: &str, entity: &str| {
        format!("<!ELEMENT a (b?)><!ATTLIST b k ENTITY {presence}>{}", unparsed(entity))
    };
    for presence in ["'v'", "#FIXED 'v'"] {
        assert!(listed(&with(presence, "u"), &with(presence, "u")).is_empty());
        assert!(!listed(&with(presence, "v"), &with(presence, "u")).is_empty());
    }
    assert!(listed(&with("#FIXED 'v'", "u"), "<!ELEMENT a (c?)>").is_empty());
}

fn unparsed(name: &str) -> String {
    format!("<!NOTATION of-{name} SYSTEM 'n'><!ENTITY {name} SYSTEM 'e' NDATA of-{name}>")
}

#[test]
fn an_enormous_witness_is_left_out() {
    let doubling: String =
        (0..80).map(|n| format!("<!ELEMENT e{n} (e{0}, e{0})>", n + 1)).collect();
    let found = compare(
        &dtd(&format!("{doubling}<!ELEMENT e80 ANY>")),
        &dtd(&format!("{doubling}<!ELEMENT e80 EMPTY>")),
        "e0",
        &[],
    );
    assert!(found.unwrap()[0].witness.is_none());
}

const NAMES: [&str; 3] = ["a", "b", "c"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn particle(random: &mut Rng, depth: usize) -> String {
    let body = match depth == 0 || random.bool() {
        true => pick(random, &NAMES).to_owned(),
        false => [particle(random, depth - 1), particle(random, depth - 1)]
            .join(pick(random, &[",", "|"])),
    };
    format!("({body}){}", pick(random, &["", "?", "?", "*", "+"]))
}

/// The declaration of an element if `index` is even, or else of its attribute. The unparsed
/// entities come after those.
fn declaration(random: &mut Rng, index: usize) -> String {
    let Some(name) = NAMES.get(index / 2) else {
        return ["u", "v"].into_iter().filter(|_| random.bool()).map(unparsed).collect();
    };
    if index.is_multiple_of(2) {
        let model = particle(random, 2);
        let model =
            pick(random, &["EMPTY", "ANY", "(#PCDATA|b)*", &model, &model, &model]).to_owned();
        return format!("<!ELEMENT {name} {model}>");
    }
    let kind = pick(
        random,
        &[
            "", "CDATA", "ID", "ID", "IDREF", "IDREFS", "NMTOKEN", "NMTOKENS", "(u|v)", "(u)",
            "ENTITY", "ENTITIES",
        ],
    );
    let presences = ["#IMPLIED", "#REQUIRED", "#IMPLIED", "'u'", "#FIXED 'u'"];
    let presence = pick(random, &presences[..if kind.starts_with("ID") { 3 } else { 5 }]);
    if kind.is_empty() { String::new() } else { format!("<!ATTLIST {name} k {kind} {presence}>") }
}

fn document(random: &mut Rng, name: &str, depth: usize) -> String {
    let attribute = pick(
        random,
        &["", "", "", " k='u'", " k='u'", " k='v'", " k='1'", " k='u v'", " k=' u'", " k=''"],
    );
    let mut content = pick(random, &["", "", "", "", "", " ", "t"]).to_owned();
    for _ in 0..random.usize(..=depth) {
        let child = pick(random, &NAMES);
        content += &document(random, child, depth - 1);
    }
    format!("<{name}{attribute}>{content}</{name}>")
}

#[test]
fn no_random_document_shows_a_break_that_was_missed_or_beats_the_witness() {
    let mut random = Rng::with_seed(7);
    let rounds = std::env::var("ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let mut shown = 0;
    for _ in 0..rounds {
        let mut parts: Vec<String> = (0..7).map(|index| declaration(&mut random, index)).collect();
        let old = parts.concat();
        let changed = random.usize(..7);
        parts[changed] = declaration(&mut random, changed);
        let new = parts.concat();
        let least = breaks(&old, &new)
            .unwrap_or_default()
            .iter()
            .map(|found| elements(found.witness.as_ref().unwrap()))
            .min();
        let readers = [&old, &new].map(|text| Reader::new(against(&dtd(text))));
        for _ in 0..60 {
            let text = document(&mut random, "a", 2);
            if is_valid(&readers[0], &text) && !is_valid(&readers[1], &text) {
                shown += 1;
                assert!(
                    least.is_some_and(|least| least <= elements(&text)),
                    "{old}\n{new}\n{text}"
                );
            }
        }
    }
    assert!(shown > 100);
}

fn elements(text: &str) -> usize {
    text.matches('<').count() - text.matches("</").count()
}
