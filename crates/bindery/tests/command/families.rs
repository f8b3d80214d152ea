//! A program with families behaves as its expansion does.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::support::Folder;

const NAMES: [&str; 8] = ["a1", "a27", "b3", "b405", "a1_up", "b3_up", "a1_up_up", "c"];

#[derive(Clone, Copy)]
enum Regex {
    Numbered,
    Digits,
    Suffixed,
}

impl Regex {
    fn source(self) -> &'static str {
        match self {
            Regex::Numbered => "a([0-9]+)",
            Regex::Digits => "[ab]([0-9]*)[0-9]|b([0-9]+)x",
            Regex::Suffixed => "(.+)_up",
        }
    }

    /// The first group, if the whole name matches.
    fn group(self, name: &str) -> Option<&str> {
        let digits = name[1..].bytes().all(|byte| byte.is_ascii_digit()) && name.len() > 1;
        match self {
            Regex::Numbered => name.strip_prefix('a').filter(|_| digits),
            Regex::Digits => {
                (digits && name.starts_with(['a', 'b'])).then(|| &name[1..name.len() - 1])
            }
            Regex::Suffixed => name.strip_suffix("_up"),
        }
    }
}

#[derive(Clone)]
enum Term {
    Text(String),
    /// With its place in the source.
    Variable(String, usize),
    Group(usize),
    /// Prints the name and the group, so that the output shows what is evaluated when.
    Trace(String, Box<Term>),
    Difference(Box<Term>, Box<Term>),
    Let(Vec<(String, Term)>, Box<Term>),
    Family(Regex, Box<Term>, Box<Term>),
}

fn generate(rng: &mut Rng, place: &mut usize, depth: u32, inside: Option<Regex>) -> Term {
    *place += 1;
    let (name, choice) = (
        NAMES[rng.usize(..NAMES.len())].to_owned(),
        rng.u32(if depth == 0 { 0..4 } else { 2..10 }),
    );
    let regex = [Regex::Numbered, Regex::Digits, Regex::Suffixed][rng.usize(..3)];
    let here = *place;
    let mut part = |inside| Box::new(generate(rng, place, depth - 1, inside));
    match (choice, inside) {
        (0 | 2, Some(Regex::Numbered | Regex::Suffixed)) => Term::Group(here),
        (0, _) => Term::Text(here.to_string()),
        (..4, _) => Term::Variable(name, here),
        (..7, _) => Term::Difference(part(inside), part(inside)),
        (7, _) => Term::Let(vec![(name, *part(inside))], part(inside)),
        _ => Term::Family(
            regex,
            Box::new(Term::Trace("$0:$1 ".into(), part(Some(regex)))),
            part(inside),
        ),
    }
}

impl Term {
    fn source(&self) -> String {
        match self {
            Term::Text(text) | Term::Variable(text, _) => text.clone(),
            Term::Group(_) => "$1".into(),
            Term::Trace(text, body) => format!("(print_string \"{text}\"; {})", body.source()),
            Term::Difference(left, right) => {
                format!("({} - 2 * {})", left.source(), right.source())
            }
            Term::Let(bindings, body) if bindings.is_empty() => body.source(),
            Term::Let(bindings, body) => {
                let all =
                    bindings.iter().map(|(name, value)| format!("{name} = {}", value.source()));
                format!("(let {} in {})", all.collect::<Vec<_>>().join(" and "), body.source())
            }
            Term::Family(regex, value, body) => {
                format!("(let /{}/ = {} in {})", regex.source(), value.source(), body.source())
            }
        }
    }

    /// Replaces each family by a `let`, given the name and the group of the instance that this is in.
    fn expand(&self, instance: (&str, &str), outer: &mut Vec<(String, Term)>) -> Term {
        let mut part = |term: &Term| Box::new(term.expand(instance, outer));
        match self {
            Term::Group(_) if instance.1.starts_with(char::is_numeric) => {
                Term::Text(instance.1.into())
            }
            Term::Group(place) => {
                let alias = format!("outer{place}");
                outer.push((alias.clone(), Term::Variable(instance.1.into(), *place)));
                Term::Text(alias)
            }
            Term::Trace(_, body) => {
                Term::Trace(format!("{}:{} ", instance.0, instance.1), part(body))
            }
            Term::Difference(left, right) => Term::Difference(part(left), part(right)),
            Term::Let(bindings, body) => {
                let bindings = bindings.iter().map(|(name, value)| (name.clone(), *part(value)));
                Term::Let(bindings.collect(), part(body))
            }
            Term::Family(regex, value, body) => {
                let body = part(body);
                let mut uses: Vec<_> =
                    body.free().into_iter().map(|(name, place)| (place, name)).collect();
                uses.sort();
                let instances = uses.into_iter().filter_map(|(_, name)| {
                    let mut aliases = Vec::new();
                    let value = value.expand((&name, regex.group(&name)?), &mut aliases);
                    Some((name, Term::Let(aliases, Box::new(value))))
                });
                Term::Let(instances.collect(), body)
            }
            leaf => leaf.clone(),
        }
    }

    /// The free variables of an expanded term, each with its first place.
    fn free(&self) -> BTreeMap<String, usize> {
        let (mut free, others) = match self {
            Term::Variable(name, place) => return [(name.clone(), *place)].into(),
            Term::Trace(_, body) => return body.free(),
            Term::Difference(left, right) => (left.free(), vec![&**right]),
            Term::Let(bindings, body) => {
                let mut free = body.free();
                free.retain(|name, _| bindings.iter().all(|binding| binding.0 != *name));
                (free, bindings.iter().map(|binding| &binding.1).collect())
            }
            _ => return BTreeMap::new(),
        };
        for (name, place) in others.into_iter().flat_map(Term::free) {
            free.entry(name).and_modify(|first| *first = place.min(*first)).or_insert(place);
        }
        free
    }
}

#[test]
fn a_program_behaves_as_its_expansion() {
    let mut rng = Rng::with_seed(6);
    let terms: Vec<_> = (0..300).map(|_| generate(&mut rng, &mut 0, 5, None)).collect();
    let run = |sources: &[String], engine: &str| {
        let names = NAMES.iter().zip(1..).map(|(name, value)| format!("let {name} = {value}00"));
        let program: Vec<_> = names.chain(sources.iter().cloned()).collect();
        let outcome = Folder::with(&[("a.bdy", &program.join(";;\n"))])
            .run(&format!("run a.bdy --engine {engine}"));
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        outcome.stdout
    };
    let written: Vec<_> = terms.iter().map(Term::source).collect();
    let expanded: Vec<_> =
        terms.iter().map(|term| term.expand(("", ""), &mut Vec::new()).source()).collect();
    let expected = run(&expanded, "reference");
    assert!(expected.matches(':').count() > 200, "too few instances are tried");
    for engine in ["reference", "native"] {
        let actual = run(&written, engine);
        assert_eq!(actual.lines().count(), terms.len());
        for ((actual, expected), source) in actual.lines().zip(expected.lines()).zip(&written) {
            assert_eq!(actual, expected, "{source}");
        }
    }
}
