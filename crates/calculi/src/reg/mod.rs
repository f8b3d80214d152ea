//! λREG: a `let` whose left side is a regular expression, and binds every name that it matches.
//!
//! `match(p, body)` is taken once, when the source is read. The names that it finds become ordinary
//! binders and their groups become children of the `let`, so substitution needs no special case.

mod parse;
mod reduce;
#[cfg(test)]
mod tests;
mod typing;

use std::rc::Rc;

use crate::calculus::{Calculus, Evaluated, Options, Rule, Strategy};
use crate::machine::{Focus, Limits, Machine, Move};
use crate::problem::Fallible;
use crate::show::text::Style;
use crate::show::{Recorder, Text};
use crate::syntax::{self, Name, Operator, Precedence, Printer};

pub(crate) struct Reg {
    strategy: Strategy,
}

type Term = syntax::Term<Form>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    /// `$n` is a variable too, bound in a definition by its `let`.
    Variable(Name),
    Numeral(i64),
    String(Name),
    Constant(Constant),
    Lambda(Name),
    Apply,
    /// Its children are the definition, the body, and for each instance a term for each parameter.
    Let(Rc<Family>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Family {
    pattern: Name,
    /// The `$n` that stand as variables in the definition.
    parameters: Vec<Name>,
    instances: Vec<Instance>,
}

#[derive(Clone, Debug, PartialEq)]
struct Instance {
    name: Name,
    /// What each group matched, from group 0.
    groups: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Constant {
    Succ,
    Inc,
    Add,
}

impl Constant {
    const ALL: [Constant; 3] = [Constant::Succ, Constant::Inc, Constant::Add];

    fn named(name: &str) -> Option<Constant> {
        Self::ALL.into_iter().find(|constant| constant.name() == name)
    }

    fn name(self) -> &'static str {
        ["succ", "inc", "add"][self as usize]
    }
}

impl Calculus for Reg {
    type Operator = Form;
    const NAME: &'static str = "λREG";
    const STRATEGIES: &'static [Strategy] =
        &[Strategy::Normal, Strategy::Applicative, Strategy::Value, Strategy::Name];

    fn parse(source: &str, options: &Options) -> Fallible<(Self, Vec<Term>)> {
        let strategy = options.strategy_of::<Self>()?;
        Ok((Reg { strategy }, parse::file(source)?))
    }

    fn decide(&self, focus: Focus<Form>) -> Move<Form> {
        reduce::decide(self.strategy, focus)
    }

    /// A redex waits for the `let`s inside it, since a printed pattern would seem to bind a
    /// variable that had been moved under it.
    fn contract(&self, term: &Term) -> Option<(Rule, Term)> {
        term.children().iter().all(Term::is_settled).then(|| reduce::contract(term))?
    }

    fn reduces_in(&self, _term: &Term, child: usize) -> bool {
        child < 2
    }

    fn evaluate(&self, term: &Term, limits: Limits) -> Evaluated<Form> {
        match reduce::translate(term, limits) {
            Ok(plain) => Machine::new(self, &plain, limits).run(),
            Err(ending) => (term.clone(), ending),
        }
    }

    fn type_of(&self, term: &Term, recorder: &mut Recorder) -> Fallible<Vec<Text>> {
        Ok(vec![typing::infer(term, recorder)?])
    }

    fn translate(&self, terms: &[Term], limits: Limits) -> Fallible<String> {
        let line = |term: &Term| match reduce::translate(term, limits) {
            Ok(plain) => Ok(format!("{plain}\n")),
            Err(ending) => Err(ending.problem(term.span()).expect("a limit is a problem")),
        };
        terms.iter().map(line).collect()
    }
}

impl Operator for Form {
    fn variable(name: Name) -> Self {
        Form::Variable(name)
    }

    fn as_variable(&self) -> Option<&Name> {
        if let Form::Variable(name) = self { Some(name) } else { None }
    }

    fn binders(&self, child: usize) -> Vec<Name> {
        match (self, child) {
            (Form::Lambda(name), _) => vec![name.clone()],
            (Form::Let(family), 0) => family.parameters.clone(),
            (Form::Let(family), 1) => {
                family.instances.iter().map(|instance| instance.name.clone()).collect()
            }
            _ => Vec::new(),
        }
    }

    fn binder_mut(&mut self, child: usize, index: usize) -> Option<&mut Name> {
        match (self, child) {
            (Form::Lambda(name), _) => Some(name),
            (Form::Let(family), 0) => Some(&mut Rc::make_mut(family).parameters[index]),
            (Form::Let(family), _) => Some(&mut Rc::make_mut(family).instances[index].name),
            _ => None,
        }
    }

    /// Whether the term holds no `let`.
    fn is_settled(&self, children: &[Term]) -> bool {
        !matches!(self, Form::Let(_)) && children.iter().all(Term::is_settled)
    }

    fn precedence(&self) -> Precedence {
        match self {
            Form::Lambda(_) | Form::Let(_) => Precedence::Open,
            Form::Apply => Precedence::Application,
            _ => Precedence::Atom,
        }
    }

    fn print(term: &Term, out: &mut Printer) {
        match term.operator() {
            Form::Variable(name) => _ = out.variable(name),
            Form::Numeral(number) => _ = out.number(number),
            Form::String(content) => _ = out.string(content),
            Form::Constant(constant) => _ = out.word(Style::Constant, constant.name()),
            Form::Apply => out.application(term),
            Form::Let(family) => {
                out.keyword("let").plain(" ").word(Style::Literal, family.pattern.clone());
                out.definition(term);
            }
            Form::Lambda(name) => out.abstraction(name, term),
        }
    }
}
