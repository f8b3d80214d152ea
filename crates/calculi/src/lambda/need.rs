//! Call by need, in which a `let` holds each shared argument.
//!
//! ```text
//! (Need-Share)  (\x.M) N                     ->  let x = N in M
//! (Need-Value)  let x = V in M               ->  M{x <- V}
//! (Need-Drop)   let x = N in M               ->  M                           x not free in M
//! (Need-Lift)   (let x = N in A) M           ->  let x = N in A M            likewise for + - *
//! (Need-Assoc)  let y = (let x = N in A) in E[y]  ->  let x = N in let y = A in E[y]
//! ```
//!
//! An answer `A` is a value under some `let`s. A definition is reduced once its variable is needed.

use super::reduce::{blocked, congruence, contract};
use super::{Form, Term};
use crate::calculus::Rule;
use crate::machine::{Ending, Move, Step};
use crate::syntax::deep;

enum Found<'a> {
    Answer,
    /// The term goes on only with the value of this variable.
    Needs(&'a Term),
    /// Its context is listed from the inside out.
    Step(Step, Term),
    Stop(Ending),
}

pub(super) fn decide(term: &Term) -> Move<Form> {
    match search(term) {
        Found::Answer => Move::Leave,
        Found::Needs(variable) if variable.address() == term.address() => Move::Leave,
        Found::Needs(variable) => {
            Move::Stop(Ending::Open(variable.span(), format!("`{variable}` is a free variable")))
        }
        Found::Step(mut step, result) => {
            step.context.reverse();
            Move::Rewrite(step, result)
        }
        Found::Stop(ending) => Move::Stop(ending),
    }
}

fn search(term: &Term) -> Found<'_> {
    match term.view() {
        (Form::Variable(_), _) => Found::Needs(term),
        (Form::Apply, [function, argument]) => match function.view() {
            (Form::Lambda(name), [body]) => step(
                "Need-Share",
                term.becomes(Form::Let(name.clone()), [argument.clone(), body.clone()]),
            ),
            _ => operand(term, 0).unwrap_or_else(|| Found::Stop(blocked(term))),
        },
        (Form::Arithmetic(_), [left, _]) => operand(term, 0)
            .or_else(|| matches!(left.operator(), Form::Number(_)).then(|| operand(term, 1))?)
            .or_else(|| contract(term).map(|(rule, result)| step(rule, result)))
            .unwrap_or_else(|| Found::Stop(blocked(term))),
        (Form::Let(name), [_, body]) if !body.mentions(name) => step("Need-Drop", body.clone()),
        (Form::Let(name), [definition, body]) if is_value(definition) => {
            step("Need-Value", body.substitute(name, definition))
        }
        (Form::Let(name), _) => match inside(term, 1) {
            Found::Needs(variable) if *variable.operator() == Form::Variable(name.clone()) => {
                match inside(term, 0) {
                    Found::Answer => step("Need-Assoc", lift(term, 0)),
                    other => other,
                }
            }
            other => other,
        },
        _ => Found::Answer,
    }
}

fn is_value(term: &Term) -> bool {
    matches!(
        term.operator(),
        Form::Variable(_) | Form::Number(_) | Form::String(_) | Form::Lambda(_)
    )
}

fn step<'a>(rule: Rule, result: Term) -> Found<'a> {
    Found::Step(Step::new(rule, 0), result)
}

/// What happens before a child is a value, unless it is one.
fn operand(term: &Term, child: usize) -> Option<Found<'_>> {
    match inside(term, child) {
        Found::Answer if is_value(&term.children()[child]) => None,
        Found::Answer => Some(step("Need-Lift", lift(term, child))),
        other => Some(other),
    }
}

fn inside(term: &Term, child: usize) -> Found<'_> {
    match deep(|| search(&term.children()[child])) {
        Found::Step(mut step, result) => {
            step.context.push(congruence(term, child));
            step.redex += term.offset(child);
            Found::Step(step, term.with_child(child, result))
        }
        other => other,
    }
}

/// Moves the `let` that is a child of `term` out around it.
fn lift(term: &Term, child: usize) -> Term {
    let inner = term.children()[child].avoiding(term);
    inner.with_child(1, term.with_child(child, inner.children()[1].clone()))
}
