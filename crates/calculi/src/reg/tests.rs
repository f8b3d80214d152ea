//! The paper's two theorems, on random terms.

use fastrand::Rng;

use super::{Form, Reg, Term, parse, reduce, typing};
use crate::calculus::Strategy;
use crate::machine::{Limits, Machine};
use crate::show::Recorder;
use crate::stepper::{contract_at, redexes};

const LIMITS: Limits = Limits { steps: 100, size: 5000 };
const CALCULUS: Reg = Reg { strategy: Strategy::Normal };

fn source(rng: &mut Rng, depth: u32, is_definition: bool) -> String {
    if depth == 0 {
        let atoms = ["i1", "i1", "i2", "j1", "gi1", "gj1", "x", "succ", "3", "$1", "$1"];
        return (*rng.choice(&atoms[..if is_definition { 11 } else { 9 }]).unwrap()).into();
    }
    let name = rng.choice(["x", "i1", "j1"]).unwrap();
    let other_depth = rng.u32(0..depth);
    let first = source(rng, depth - 1, is_definition);
    match rng.u32(0..8) {
        0 | 1 => format!("(\\{name}.{first})"),
        2 | 3 => format!("((\\{name}.{first}) {})", source(rng, other_depth, is_definition)),
        4 => format!("({} {first})", source(rng, other_depth, is_definition)),
        _ => {
            let pattern = rng.choice(["i([0-9]+)", "g(.+)", "([ij]1)", "(i|j)[12]"]).unwrap();
            format!("(let {pattern} = {} in {first})", source(rng, other_depth, true))
        }
    }
}

fn terms(seed: u64, count: usize) -> impl Iterator<Item = Term> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| parse::file(&source(&mut rng, 4, false)).unwrap().remove(0))
}

fn translated(term: &Term) -> Term {
    reduce::translate(term, LIMITS).unwrap()
}

/// Every `M'` with `M → M'`, also by a β that moves a term under a pattern.
fn reducts(term: &Term) -> Vec<Term> {
    let inner = term.children().iter().enumerate().take(2);
    let inner = inner.flat_map(|(index, child)| {
        reducts(child).into_iter().map(move |next| term.with_child(index, next))
    });
    inner.chain(reduce::contract(term).map(|(_, next)| next)).collect()
}

/// Whether `goal` is at most `steps` β-steps away.
fn reaches(term: &Term, goal: &Term, steps: u32) -> bool {
    term.is_alpha_equivalent(goal)
        || steps > 0 && reducts(term).iter().any(|next| reaches(next, goal, steps - 1))
}

/// Theorem 1. A step in a definition is one step in each use of each instance.
#[test]
fn the_translation_is_sound() {
    let mut checked = 0;
    for term in terms(1, 700) {
        let before = translated(&term);
        for next in reducts(&term) {
            let after = translated(&next);
            assert!((0..=4).any(|steps| reaches(&before, &after, steps)), "{term} -> {next}");
            checked += 1;
        }
    }
    assert!(checked > 2000);
}

fn type_of(source: &str) -> Option<String> {
    let term = parse::file(source).unwrap().remove(0);
    typing::infer(&term, &mut Recorder::new(false)).ok().map(|text| text.to_string())
}

/// Theorem 2, with the free variables bound so that their types are compared too.
#[test]
fn the_translation_keeps_types() {
    let (mut same, mut untyped) = (0, 0);
    for term in terms(2, 1500) {
        let close = |body, name| term.becomes(Form::Lambda(name), [body]);
        let closed = term.free_variables().into_iter().fold(term.clone(), close);
        let plain = translated(&closed);
        let before = type_of(&closed.to_string());
        // Giving both terms one type tells whether the translation has every type of the source.
        let both = format!("(\\same. (\\a b. a) (same ({closed})) (same ({plain}))) (\\z. z)");
        assert_eq!(type_of(&both), before, "{term}");
        if uses_each_instance_once(&closed) {
            assert_eq!(type_of(&plain.to_string()), before, "{term}");
            same += usize::from(before.is_some());
            untyped += usize::from(before.is_none());
        }
    }
    assert!(same > 300 && untyped > 100, "{same} {untyped}");
}

fn uses_each_instance_once(term: &Term) -> bool {
    term.nodes().all(|node| match node.view() {
        (Form::Let(family), [_, body, ..]) => family.instances.iter().all(|each| {
            let body = translated(body);
            let larger = body.substitute(
                &each.name,
                &body.becomes(Form::Lambda("z".into()), [body.becomes(Form::Numeral(0), [])]),
            );
            larger.size() == body.size() + 1
        }),
        _ => true,
    })
}

#[test]
fn theorem_2_fails_backwards_for_an_instance_that_is_dropped_or_copied() {
    for source in ["let i([0-9]+) = $1 $1 in let unused = i5 in 0", "let id = \\x. x in id id"] {
        let plain = translated(&parse::file(source).unwrap()[0]);
        assert!(type_of(source).is_none() && type_of(&plain.to_string()).is_some());
    }
}

#[test]
fn every_step_that_is_shown_reads_back() {
    for term in terms(3, 300) {
        let stepped = Machine::new(&CALCULUS, &term, Limits { steps: 1, ..LIMITS }).run().0;
        let chosen = redexes(&CALCULUS, &term)
            .into_iter()
            .map(|position| contract_at(&CALCULUS, &term, position).unwrap().1);
        for next in chosen.chain([stepped]) {
            let again = parse::file(&next.to_string()).unwrap().remove(0);
            assert!(translated(&again).is_alpha_equivalent(&translated(&next)), "{term} -> {next}");
        }
    }
}
