//! Matching on text, against a direct reading of the POSIX rules.

use std::ops::Range;

use bindery_regular::posix::{Anchor, Matcher, Pattern};
use bindery_regular::text::{SetId, TextRegex};
use fastrand::Rng;

type Groups = Vec<(usize, Range<usize>)>;

/// Tries every division of the text, in order of preference.
struct Oracle<'a>(&'a TextRegex, &'a str);

impl Oracle<'_> {
    fn splits(&self, span: Range<usize>) -> impl Iterator<Item = usize> {
        (span.start..=span.end).rev().filter(|&split| self.1.is_char_boundary(split))
    }

    fn groups(&self, pattern: &Pattern<SetId>, span: Range<usize>) -> Option<Groups> {
        match pattern {
            Pattern::Atom(set) => {
                let only = self.1[span].parse().ok()?;
                self.0.set(*set).contains(only).then(Vec::new)
            }
            Pattern::Anchor(Anchor::Start) => (span.end == 0).then(Vec::new),
            Pattern::Anchor(Anchor::End) => (span.start == self.1.len()).then(Vec::new),
            Pattern::Group(number, body) => {
                Some([self.groups(body, span.clone())?, vec![(*number, span)]].concat())
            }
            Pattern::Choice(parts) => parts.iter().find_map(|part| self.groups(part, span.clone())),
            Pattern::Sequence(parts) => self.sequence(parts, span),
            Pattern::Repeat { body, min: 0, max } if span.is_empty() && *max != Some(0) => {
                Some(self.groups(body, span).unwrap_or_default())
            }
            Pattern::Repeat { body, min, max } => {
                self.repeat(body, *min, max.unwrap_or(99), span, Vec::new())
            }
        }
    }

    fn sequence(&self, parts: &[Pattern<SetId>], span: Range<usize>) -> Option<Groups> {
        let Some((first, rest)) = parts.split_first() else {
            return span.is_empty().then(Vec::new);
        };
        self.splits(span.clone()).find_map(|split| {
            let head = self.groups(first, span.start..split)?;
            Some([head, self.sequence(rest, split..span.end)?].concat())
        })
    }

    fn repeat(
        &self,
        body: &Pattern<SetId>,
        min: u32,
        max: u32,
        span: Range<usize>,
        last: Groups,
    ) -> Option<Groups> {
        if min == 0 && span.is_empty() {
            return Some(last);
        }
        let allowed = |&split: &usize| max > 0 && (min > 0 || split > span.start);
        self.splits(span.clone()).filter(allowed).find_map(|split| {
            let last = self.groups(body, span.start..split)?;
            self.repeat(body, min.saturating_sub(1), max - 1, split..span.end, last)
        })
    }

    fn spans(&self, span: Range<usize>) -> Option<Vec<Option<Range<usize>>>> {
        let mut spans = vec![None; self.0.group_count() + 1];
        for (number, span) in self.groups(self.0.pattern(), span.clone())? {
            spans[number] = Some(span);
        }
        spans[0] = Some(span);
        Some(spans)
    }
}

fn random(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        let atoms = ["a", "a", "a", "é", "é", ".", "[^a]", "^", "$", "()", "a*", "é?"];
        return rng.choice(atoms).unwrap().into();
    }
    let right_depth = rng.u32(0..depth);
    let (left, right) = (random(rng, depth - 1), random(rng, right_depth));
    let operator = rng.choice(["*", "*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,3}", "{0}"]);
    match rng.u32(0..6) {
        0 | 1 => format!("({left}){}", operator.unwrap()),
        2 => format!("({left}|{right})"),
        3 => format!("{right}|{left}"),
        4 => format!("({right})({left})"),
        _ => left + &right,
    }
}

#[test]
fn submatches_follow_the_posix_rules() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..2500 {
        let source = random(&mut rng, 4);
        let regex = TextRegex::new(&source).unwrap();
        for length in [0, 1, 2, 3, 5, 6] {
            let text: String =
                (0..length).flat_map(|_| rng.choice(['a', 'a', 'é', 'é', 'b'])).collect();
            let oracle = Oracle(&regex, &text);
            let starts: Vec<usize> = oracle.splits(0..text.len()).collect();
            let from = if rng.bool() { 0 } else { *rng.choice(&starts).unwrap() };
            let expected = starts.iter().rev().filter(|&&start| start >= from).find_map(|&start| {
                oracle.splits(start..text.len()).find_map(|end| oracle.spans(start..end))
            });
            let case = format!("{source} on {text:?} from {from}");
            assert!(from > 0 || regex.is_match(&text) == expected.is_some(), "{case}");
            assert_eq!(regex.find(&text, from).map(|c| c.spans().to_vec()), expected, "{case}");
            let whole = regex.matches_whole(&text).map(|c| c.spans().to_vec());
            assert_eq!(whole, oracle.spans(0..text.len()), "{case}");
        }
    }
}

fn found(source: &str, text: &str) -> String {
    let captures = TextRegex::new(source).unwrap().find(text, 0);
    captures.map_or("NOMATCH".into(), |captures| captures.to_string())
}

#[test]
fn classes_and_escapes() {
    assert_eq!(found(r"(\w+)\s(\d+)\.", "- größe 42."), "(2,13)(2,9)(10,12)");
    assert_eq!(found(r"[]\d-]+", "a]-1b"), "(1,4)");
    assert_eq!(found("[^[:upper:][.x.]]", "Éxy"), "(3,4)");
    assert!(TextRegex::ignoring_case("é[^b]").unwrap().is_whole_match("Éa"));
    assert!(!TextRegex::ignoring_case("é[^b]").unwrap().is_match("éB"));
}

#[test]
fn successive_matches_do_not_touch_when_empty() {
    let regex = TextRegex::new("a*").unwrap();
    assert_eq!(regex.find_spans("aéba").collect::<Vec<_>>(), [0..1, 3..3, 4..5]);
}

#[test]
fn errors_have_a_place_and_a_cause() {
    let (deep, starred) = ("(".repeat(100_000), format!("a{}", "*".repeat(100_000)));
    for (source, offset, cause) in [
        ("a(b", 1, "`(` is never closed"),
        ("a)", 1, "closes no group"),
        ("é[a-", 2, "`[` is never closed"),
        ("a|*", 2, "nothing before this `*`"),
        ("a{x}", 1, "a bound is written"),
        ("a{3,2}", 1, "minimum is above"),
        ("a{99999999999}", 2, "at most 1000"),
        ("[z-a]", 1, "runs backwards"),
        ("[[:vowel:]]", 1, "no class `[:vowel:]`"),
        (r"(a)\1", 3, r"no escape `\1`"),
        ("a\\", 1, "ends in a backslash"),
        ("((){1000}){1000}", 0, "more than 200000 parts"),
        (&deep, 200, "nested more than 200"),
        (&starred, 201, "nested more than 200"),
    ] {
        let error = TextRegex::new(source).unwrap_err();
        assert!(error.offset == offset && error.to_string().contains(cause), "{error:?}");
    }
}

#[test]
fn long_texts_need_no_backtracking() {
    let text = "a".repeat(100_000);
    assert_eq!(found("(a|a*b)*", &text), "(0,100000)(99999,100000)");
    assert_eq!(found("(a*)*b", &text), "NOMATCH");
}

#[test]
fn an_automaton_too_large_to_keep_still_matches() {
    let mut rng = Rng::with_seed(3);
    let text: String = (0..40_000).flat_map(|_| rng.choice(['a', 'b'])).collect();
    let end = text[..text.len() - 20].rfind('a').unwrap() + 21;
    assert_eq!(found("[ab]*a[ab]{20}", &text), format!("(0,{end})"));
}

#[test]
fn any_alphabet_will_do() {
    let body = Box::new(Pattern::Atom(7));
    let sevens = |number| {
        let (body, min, max) = (body.clone(), 1, None);
        Pattern::Group(number, Pattern::Repeat { body, min, max }.into())
    };
    let matcher = Matcher::new(&Pattern::Sequence(vec![sevens(1), sevens(2)]), 100).unwrap();
    assert_eq!(matcher.matches_whole(&[7, 7, 7][..]).unwrap().to_string(), "(0,3)(0,2)(2,3)");
    assert_eq!(matcher.matches_whole(&[7, 8][..]), None);
}
