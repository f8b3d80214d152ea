//! Subject reduction and progress for both systems, on random terms that are built to a type.

use fastrand::Rng;

use super::term::{self, Form, Term};
use super::types::{Context, Kind, Level, Type};
use super::typing::Checker;
use super::{Rebind, parse};
use crate::calculus::System;
use crate::machine::{Ending, Limits, Machine};
use crate::show::Recorder;

const LIMITS: Limits = Limits { steps: 200, size: 3000 };

struct Generator {
    rng: Rng,
    system: System,
    scope: Vec<(String, Type)>,
}

impl Generator {
    fn random_type(&mut self, depth: u32) -> Type {
        match self.rng.u32(0..if depth == 0 { 4 } else { 8 }) {
            0..=2 => Type::new(Kind::Int),
            3 => Type::new(Kind::Code),
            4 | 5 => Type::arrow(&self.random_type(depth - 1), self.random_type(depth - 1)),
            _ => {
                let level = self.level();
                self.random_type(depth - 1).inside(&[&level])
            }
        }
    }

    fn context(&mut self) -> Context {
        let count = self.rng.usize(0..3);
        (0..count)
            .map(|_| (self.rng.choice(["x", "y"]).unwrap().into(), self.random_type(0)))
            .collect()
    }

    fn level(&mut self) -> Level {
        (self.system == System::Static).then(|| self.context())
    }

    fn under(&mut self, context: &Context, goal: &Type, depth: u32) -> String {
        self.scope.extend(context.iter().map(|(name, bound)| (name.to_string(), bound.clone())));
        let body = self.term(goal, depth);
        self.scope.truncate(self.scope.len() - context.len());
        body
    }

    fn term(&mut self, goal: &Type, depth: u32) -> String {
        let less = depth.saturating_sub(1);
        let visible = |name: &&str| {
            self.scope
                .iter()
                .rfind(|(other, _)| other == name)
                .is_some_and(|(_, bound)| bound == goal)
        };
        let variable = ["x", "y", "f"].into_iter().find(visible);
        let (levels, base) = goal.split();
        match self.rng.u32(if depth == 0 { 8 } else { 0 }..12) {
            0..=2 => {
                let parameter = self.random_type(2);
                let cut = self.rng.usize(0..=levels.len());
                let function = Type::arrow(&parameter, base.clone().inside(&levels[cut..]))
                    .inside(&levels[..cut]);
                format!("({} {})", self.term(&function, less), self.term(&parameter, less))
            }
            3..=5 => {
                let level = self.level();
                let code = self.term(&goal.clone().inside(&[&level]), less);
                let given = level.unwrap_or_else(|| self.context());
                let given: Vec<_> = given
                    .iter()
                    .map(|(name, bound)| {
                        format!("{name}:{bound} := {}", self.term(bound, less / 2))
                    })
                    .collect();
                let other = if self.rng.u32(0..5) == 0 {
                    format!(" else {}", self.term(goal, less))
                } else {
                    String::new()
                };
                format!("({code}[{}]{other})", given.join(", "))
            }
            6 | 7 if *base.kind() == Kind::Int => {
                format!("({} + {})", self.term(goal, less), self.term(goal, less))
            }
            8 if self.system == System::Mixed && self.rng.u32(0..8) == 0 => "error".into(),
            9..=11 if variable.is_some() => variable.unwrap().into(),
            _ => self.introduction(goal, less),
        }
    }

    fn introduction(&mut self, goal: &Type, depth: u32) -> String {
        let (levels, base) = goal.split();
        let (context, inner) = match (goal.kind(), base.kind()) {
            (Kind::Open(level, inner), kind) if *kind == Kind::Code || self.rng.u32(0..3) > 0 => {
                (level.clone().unwrap_or_else(|| self.context()), inner.clone())
            }
            (_, Kind::Int) => return self.rng.u32(0..10).to_string(),
            (_, Kind::Arrow(parameter, result)) => {
                let name = self.rng.choice(["x", "f"]).unwrap();
                let body = self.under(
                    &[(name.into(), parameter.clone())].into(),
                    &result.clone().inside(&levels),
                    depth,
                );
                return format!("(\\{name}:{parameter}. {body})");
            }
            _ => (self.context(), self.random_type(0)),
        };
        let binders: Vec<_> =
            context.iter().map(|(name, bound)| format!("{name}:{bound}")).collect();
        format!("<{} | {}>", binders.join(", "), self.under(&context, &inner, depth))
    }
}

fn has_type(system: System, term: &Term, goal: &Type) -> bool {
    Checker::new(system).infer(term).is_ok_and(|shape| shape.contains(goal))
}

/// Returns how many terms ended in `error`, and the rules that were used.
fn check_soundness(system: System, seed: u64) -> (usize, Vec<&'static str>) {
    let mut generator = Generator { rng: Rng::with_seed(seed), system, scope: Vec::new() };
    // The dynamic check stays on, to show that statically typed terms never fail it.
    let calculus = Rebind { system: System::Mixed };
    let (mut errors, mut rules) = (0, Vec::new());
    for _ in 0..1200 {
        let goal = generator.random_type(1);
        let term = parse::file(&generator.term(&goal, 4)).unwrap().remove(0);
        assert!(has_type(system, &term, &goal), "{term} : {goal}");
        assert!(has_type(System::Mixed, &term::erase(&term), &goal.erase()), "erasing {term}");
        assert!(
            parse::file(&term.to_string()).unwrap()[0].is_alpha_equivalent(&term),
            "printing {term}"
        );
        let mut recorder = Recorder::new(term.size() < 25);
        Checker::new(system).derive(&term, &goal, &mut recorder);
        assert_eq!(recorder.finish().unwrap().is_some(), term.size() < 25);

        let mut machine = Machine::new(&calculus, &term, LIMITS);
        let ending = loop {
            match machine.step() {
                Ok(step) => rules.push(step.rule),
                Err(ending) => break ending,
            }
            assert!(
                has_type(system, &machine.term(), &goal),
                "{term} : {goal} reduces to {}",
                machine.term()
            );
        };
        assert!(
            !goal.split().0.is_empty() || ending == Ending::Finished,
            "{term} : {goal} is {ending:?}"
        );
        errors += usize::from(*machine.term().operator() == Form::Error);
    }
    (errors, rules)
}

#[test]
fn the_mixed_system_has_subject_reduction_and_progress() {
    let (errors, rules) = check_soundness(System::Mixed, 1);
    assert!(errors > 50);
    for rule in [
        "Sum",
        "App",
        "RebindUnbindYes",
        "RebindUnbindNo",
        "RebindNum",
        "RebindSum",
        "RebindAbs",
        "RebindApp",
        "RebindFun",
        "RebindError",
        "ContError",
        "ElseYes",
        "ElseNo",
    ] {
        assert!(rules.contains(&rule), "{rule}");
    }
}

#[test]
fn the_static_system_has_them_too_and_never_reaches_error() {
    let (errors, rules) = check_soundness(System::Static, 2);
    assert_eq!(errors, 0);
    assert!(
        rules.contains(&"RebindUnbindYes")
            && !rules.contains(&"RebindUnbindNo")
            && !rules.contains(&"ElseNo")
    );
}

/// With the paper's (RebindApp), the argument would be rebound without `y`.
#[test]
fn an_argument_that_needs_other_names_is_not_rebound() {
    let term = parse::file("((\\c:int^{y:int}. c[y:int := 1]) <y:int | y>)[x:int := 2]")
        .unwrap()
        .remove(0);
    assert!(has_type(System::Static, &term, &Type::new(Kind::Int)));
    assert_eq!(
        Machine::new(&Rebind { system: System::Mixed }, &term, LIMITS).run().0.to_string(),
        "1"
    );
}
