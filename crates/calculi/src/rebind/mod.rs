//! The λ-calculus with unbind and rebind, and its mixed and static type systems.

mod derive;
mod parse;
mod reduce;
mod shape;
mod term;
#[cfg(test)]
mod tests;
mod types;
mod typing;

use crate::calculus::{Calculus, Options, Strategy, System};
use crate::machine::{Focus, Limits, Move};
use crate::problem::Fallible;
use crate::show::{Recorder, Text};
use term::{Form, Term};
use typing::Checker;

pub(crate) struct Rebind {
    system: System,
}

impl Calculus for Rebind {
    type Operator = Form;
    const NAME: &'static str = "unbind and rebind";
    const STRATEGIES: &'static [Strategy] = &[Strategy::Name];

    fn parse(source: &str, options: &Options) -> Fallible<(Self, Vec<Term>)> {
        options.strategy_of::<Self>()?;
        Ok((Rebind { system: options.system }, parse::file(source)?))
    }

    fn decide(&self, focus: Focus<Form>) -> Move<Form> {
        reduce::decide(self.system, focus)
    }

    fn type_of(&self, term: &Term, recorder: &mut Recorder) -> Fallible<Vec<Text>> {
        let term = match self.system {
            System::Mixed => term::erase(term),
            System::Static => term.clone(),
        };
        let mut checker = Checker::new(self.system);
        let shape = checker.infer(&term)?;
        let least = shape.least();
        checker.derive(&term, &least, recorder);
        let mut lines = vec![least.text()];
        let mut others = shape.code_types();
        others.retain(|other| *other != least);
        if !others.is_empty() {
            let mut line = Text::prose("also: ");
            line.separated(others, |line, other| _ = line.append(other.text()));
            lines.push(line);
        }
        Ok(lines)
    }

    fn translate(&self, terms: &[Term], _limits: Limits) -> Fallible<String> {
        Ok(terms.iter().map(|term| format!("{}\n", term::erase(term))).collect())
    }
}
