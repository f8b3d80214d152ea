//! The stepper, the environment machine and the printer against one another.

use fastrand::Rng;

use super::{Form, Lambda, Term, parse};
use crate::calculus::{Calculus, Strategy};
use crate::machine::{Ending, Limits, Machine};
use crate::stepper::{contract_at, redexes};

const LIMITS: Limits = Limits { steps: 60, size: 2000 };

/// Few names, so that capture is common.
fn source(rng: &mut Rng, depth: u32) -> String {
    let name = rng.choice(["x", "y", "x1"]).unwrap();
    if depth == 0 {
        return rng.choice([name, name, name, name, "2", "(-1)"]).unwrap().into();
    }
    let other_depth = rng.u32(0..depth);
    let (first, second) = (source(rng, depth - 1), source(rng, other_depth));
    match rng.u32(0..12) {
        0..=2 => format!("(\\{name}.{first})"),
        3..=5 => format!("((\\{name}.{first}) {second})"),
        6 => format!("((\\{name}.{second}) {first})"),
        7 => format!("({first} {second})"),
        8 => format!("({second} {first})"),
        9 => format!("(let {name} = {second} in {first})"),
        10 => format!("(let {name} = {first} in {second})"),
        _ => format!("({first} {} {second})", rng.choice(["+", "-", "*"]).unwrap()),
    }
}

fn terms(seed: u64, count: usize) -> impl Iterator<Item = Term> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| parse::one(&source(&mut rng, 5)).unwrap())
}

fn normal_form(term: &Term) -> Option<Term> {
    let (result, ending) = Machine::new(&Lambda { strategy: Strategy::Normal }, term, LIMITS).run();
    (!ending.is_limit()).then_some(result)
}

#[test]
fn the_environment_machine_agrees_with_the_stepper() {
    let mut compared = 0;
    for term in terms(1, 1200) {
        for &strategy in Lambda::STRATEGIES {
            let calculus = Lambda { strategy };
            let (mut slow, slow_ending) = Machine::new(&calculus, &term, LIMITS).run();
            if slow_ending.is_limit() {
                continue;
            }
            let (mut fast, fast_ending) = calculus.evaluate(&term, LIMITS);
            if strategy == Strategy::Need {
                (slow, fast) = (without_lets(&slow), without_lets(&fast));
            }
            assert!(fast.is_alpha_equivalent(&slow), "{strategy:?} on {term}: {fast} but {slow}");
            assert_eq!(
                fast_ending == Ending::Finished,
                slow_ending == Ending::Finished,
                "{strategy:?} on {term}"
            );
            compared += 1;
        }
    }
    assert!(compared > 5000);
}

fn without_lets(term: &Term) -> Term {
    let children: Vec<Term> = term.children().iter().map(without_lets).collect();
    match term.operator() {
        Form::Let(name) => children[1].substitute(name, &children[0]),
        form => term.becomes(form.clone(), children),
    }
}

#[test]
fn any_step_keeps_the_normal_form() {
    let mut compared = 0;
    for term in terms(2, 500) {
        let Some(expected) = normal_form(&term) else { continue };
        let calculus = Lambda { strategy: Strategy::Need };
        let chosen = redexes(&calculus, &term)
            .into_iter()
            .map(|position| contract_at(&calculus, &term, position).unwrap().1);
        let by_need = Machine::new(&calculus, &term, Limits { steps: 6, ..LIMITS }).run().0;
        for result in chosen.chain([by_need]).filter_map(|next| normal_form(&next)) {
            assert!(result.is_alpha_equivalent(&expected), "{term}: {result} but {expected}");
            compared += 1;
        }
    }
    assert!(compared > 1500);
}

#[test]
fn normal_order_takes_the_leftmost_outermost_redex() {
    let calculus = Lambda { strategy: Strategy::Normal };
    for term in terms(3, 300) {
        let mut machine = Machine::new(&calculus, &term, LIMITS);
        loop {
            let first = redexes(&calculus, &machine.term()).into_iter().min();
            match machine.step() {
                Ok(step) => assert_eq!(Some(step.redex), first, "{term}"),
                Err(ending) => break assert!(ending.is_limit() || first.is_none(), "{term}"),
            }
        }
    }
}

#[test]
fn a_printed_term_reads_back() {
    for term in terms(4, 1000) {
        let again = parse::one(&term.to_string()).unwrap();
        assert!(
            again.is_alpha_equivalent(&term) && again.to_string() == term.to_string(),
            "{term}"
        );
    }
}

#[test]
fn capture_is_avoided_among_many_free_variables() {
    let term = parse::one("(\\x.\\j.\\j1.x a b c d e f g h i j j1) (a b c d e f g h i j)").unwrap();
    let expected = parse::one("\\p.\\q.a b c d e f g h i j a b c d e f g h i p q").unwrap();
    assert!(normal_form(&term).unwrap().is_alpha_equivalent(&expected));
}
