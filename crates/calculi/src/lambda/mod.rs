//! The untyped λ-calculus, with integers and `let`.

mod fast;
mod need;
mod parse;
mod readback;
mod reduce;
#[cfg(test)]
mod tests;

use crate::calculus::{Calculus, Evaluated, Options, Rule, Strategy};
use crate::machine::{Focus, Limits, Machine, Move};
use crate::problem::{Fallible, Problem};
use crate::syntax::{self, Arithmetic, Name, Operator, Precedence, Printer};

pub(crate) struct Lambda {
    strategy: Strategy,
}

type Term = syntax::Term<Form>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Variable(Name),
    Number(i64),
    String(Name),
    /// Its child is the body.
    Lambda(Name),
    Apply,
    /// Its children are the definition and the body.
    Let(Name),
    Arithmetic(Arithmetic),
}

impl Calculus for Lambda {
    type Operator = Form;
    const NAME: &'static str = "the λ-calculus";
    const STRATEGIES: &'static [Strategy] =
        &[Strategy::Value, Strategy::Name, Strategy::Need, Strategy::Applicative, Strategy::Normal];

    fn parse(source: &str, options: &Options) -> Fallible<(Self, Vec<Term>)> {
        let strategy = options.strategy_of::<Self>()?;
        Ok((Lambda { strategy }, parse::file(source)?))
    }

    fn decide(&self, focus: Focus<Form>) -> Move<Form> {
        match self.strategy {
            Strategy::Need => need::decide(focus.term),
            strategy if strategy.is_strong() => reduce::strongly(strategy, focus),
            strategy => reduce::weakly(strategy, focus),
        }
    }

    fn contract(&self, term: &Term) -> Option<(Rule, Term)> {
        reduce::contract(term)
    }

    fn reduces_in(&self, _term: &Term, _child: usize) -> bool {
        true
    }

    fn evaluate(&self, term: &Term, limits: Limits) -> Evaluated<Form> {
        // Applicative order normalises a function before it is called, so closures save nothing.
        if self.strategy == Strategy::Applicative {
            return Machine::new(self, term, limits).run();
        }
        match fast::evaluate(term, self.strategy, limits) {
            // No rule applies to the result, and the rules say whether that is because it is stuck.
            Ok(result) if self.strategy == Strategy::Need => {
                Machine::new(&Lambda { strategy: Strategy::Name }, &result, limits).run()
            }
            Ok(result) => Machine::new(self, &result, limits).run(),
            Err(ending) => (term.clone(), ending),
        }
    }
}

/// Whether two λ-terms are α-equivalent.
pub fn equal(left: &str, right: &str) -> Result<bool, Problem> {
    let read = |name, text| parse::one(text).map_err(|problem| problem.in_argument(name, text));
    Ok(read("first term", left)?.is_alpha_equivalent(&read("second term", right)?))
}

impl Operator for Form {
    fn variable(name: Name) -> Self {
        Form::Variable(name)
    }

    fn as_variable(&self) -> Option<&Name> {
        match self {
            Form::Variable(name) => Some(name),
            _ => None,
        }
    }

    fn binders(&self, child: usize) -> Vec<Name> {
        match (self, child) {
            (Form::Lambda(name), 0) | (Form::Let(name), 1) => vec![name.clone()],
            _ => Vec::new(),
        }
    }

    fn binder_mut(&mut self, _child: usize, _index: usize) -> Option<&mut Name> {
        match self {
            Form::Lambda(name) | Form::Let(name) => Some(name),
            _ => None,
        }
    }

    /// Whether the term is in normal form.
    fn is_settled(&self, children: &[Term]) -> bool {
        let is_number = |term: &Term| matches!(term.operator(), Form::Number(_));
        let is_redex = match self {
            Form::Let(_) => true,
            Form::Apply => matches!(children[0].operator(), Form::Lambda(_)),
            Form::Arithmetic(_) => children.iter().all(is_number),
            _ => false,
        };
        !is_redex && children.iter().all(Term::is_settled)
    }

    fn precedence(&self) -> Precedence {
        match self {
            Form::Variable(_) | Form::String(_) => Precedence::Atom,
            Form::Number(number) => Precedence::of_number(*number),
            Form::Lambda(_) | Form::Let(_) => Precedence::Open,
            Form::Apply => Precedence::Application,
            Form::Arithmetic(operation) => operation.precedence(),
        }
    }

    fn print(term: &Term, out: &mut Printer) {
        match term.operator() {
            Form::Variable(name) => _ = out.variable(name),
            Form::Number(number) => _ = out.number(number),
            Form::String(content) => _ = out.string(content),
            Form::Lambda(name) => out.abstraction(name, term),
            Form::Apply => out.application(term),
            Form::Let(name) => {
                out.keyword("let").plain(" ").variable(name);
                out.definition(term);
            }
            Form::Arithmetic(operation) => operation.print(term, out),
        }
    }
}
