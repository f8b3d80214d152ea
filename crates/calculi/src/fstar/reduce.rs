//! The small-step semantics of the thesis's Figure 4.7, from left to right.

use super::Program;
use super::matching::Matchers;
use super::term::{Construction, Form, Term, is_error, single, substitute_type};
use crate::calculus::Rule;
use crate::machine::{Ending, Focus, Move};
use crate::syntax::{Arithmetic, Operator};

pub(super) struct Reducer {
    pub program: Program,
    pub matchers: Matchers,
}

/// How many of the first children are evaluated before the term itself.
pub(super) fn strict_children(term: &Term) -> usize {
    match term.operator() {
        Form::Apply | Form::Pair | Form::Arithmetic(_) => 2,
        Form::TypeApply(_) | Form::Let(..) | Form::Case(_) => 1,
        _ => 0,
    }
}

impl Reducer {
    pub fn new(program: Program) -> Self {
        Reducer { program, matchers: Matchers::default() }
    }

    pub fn decide(&self, Focus { term, .. }: Focus<Form>) -> Move<Form> {
        if term.is_settled() {
            return Move::Leave;
        }
        match term.children()[..strict_children(term)].iter().position(|child| !child.is_settled())
        {
            // The thesis has one congruence rule, and gives it no name.
            Some(child) => Move::Enter(child, ""),
            None => match self.contract(term) {
                Ok((rule, result)) => Move::Contract(rule, result),
                Err(reason) => Move::Stop(Ending::stuck(term, reason)),
            },
        }
    }

    /// Reduces a term that is no value, though its strict children are. The error says why it is
    /// stuck.
    pub fn contract(&self, term: &Term) -> Result<(Rule, Term), String> {
        match term.view() {
            (Form::Variable(name), _) => match self.program.definition(name) {
                Some(definition) => Ok(("Def", definition.body.clone())),
                None => Err(format!("`{name}` has no value here")),
            },
            (Form::Apply | Form::TypeApply(_), [function, ..]) => apply(term, function),
            (Form::Let(name, _), [value, body]) => {
                // The thesis's rule forgets that the value may mention its own name.
                let again = term.with_child(1, term.becomes(Form::variable(name.clone()), []));
                Ok(("Let", body.substitute(name, &value.substitute(name, &again))))
            }
            (Form::Case(patterns), [value, bodies @ ..]) => {
                for (pattern, body) in patterns.iter().zip(bodies) {
                    if let Some(bindings) = self.bindings(pattern, value) {
                        return Ok((
                            "Case",
                            body.substitute_all(bindings).expect("every binder can be renamed"),
                        ));
                    }
                }
                Err(format!("no pattern matches `{}`", value.excerpt()))
            }
            (Form::Arithmetic(operation), [left, right]) => {
                let number = |operand: &Term| match single(operand).as_ref().map(Term::operator) {
                    Some(Form::Number(number)) => Ok(*number),
                    _ => Err(format!("`{}` is not a number", operand.excerpt())),
                };
                let result =
                    operation.apply(number(left)?, number(right)?).ok_or(Arithmetic::OVERFLOW)?;
                Ok(("Arith", term.becomes(Form::Number(result), [])))
            }
            _ => unreachable!("any other term is a value once its children are"),
        }
    }
}

fn apply(term: &Term, function: &Term) -> Result<(Rule, Term), String> {
    let item = single(function).unwrap_or_else(|| function.clone());
    match (term.view(), item.view()) {
        ((Form::Apply, [_, argument]), (Form::Lambda(name, _), [body])) => {
            Ok(("Beta", body.substitute(name, argument)))
        }
        ((Form::TypeApply(argument), _), (Form::TypeLambda(name), [body])) => {
            Ok(("TBeta", substitute_type(body, name, argument)))
        }
        ((Form::Apply, [_, message]), _) if is_error(&item) => {
            Err(format!("`error` was called with {}", message.excerpt()))
        }
        _ if item.address() != function.address()
            && (Construction::of(&item).is_some() || is_error(&item)) =>
        {
            Ok(("Pat-Norm", term.with_child(0, item)))
        }
        ((Form::Apply, _), _) => Err(format!("`{}` is not a function", function.excerpt())),
        _ => Err(format!("`{}` takes no type argument", function.excerpt())),
    }
}
