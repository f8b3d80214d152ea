//! Call by value, call by name, normal order and applicative order.

use super::{Form, Term};
use crate::calculus::{Rule, Strategy};
use crate::machine::{Ending, Focus, Move};
use crate::syntax::Arithmetic;

pub(super) fn contract(term: &Term) -> Option<(Rule, Term)> {
    match term.view() {
        (Form::Apply, [function, argument]) => match function.view() {
            (Form::Lambda(name), [body]) => Some(("E-AppAbs", body.substitute(name, argument))),
            _ => None,
        },
        (Form::Let(name), [definition, body]) => Some(("E-Let", body.substitute(name, definition))),
        (Form::Arithmetic(operation), [left, right]) => match (left.operator(), right.operator()) {
            (Form::Number(left), Form::Number(right)) => {
                Some(("E-Arith", term.becomes(Form::Number(operation.apply(*left, *right)?), [])))
            }
            _ => None,
        },
        _ => None,
    }
}

/// The congruence rule that reduces inside a child.
pub(super) fn congruence(term: &Term, child: usize) -> Rule {
    match term.operator() {
        Form::Apply => ["E-App1", "E-App2"][child],
        Form::Let(_) => ["E-Let1", "E-Let2"][child],
        Form::Arithmetic(_) => ["E-Arith1", "E-Arith2"][child],
        _ => "E-Abs",
    }
}

/// Call by value and by name, which stop at a λ.
pub(super) fn weakly(strategy: Strategy, Focus { term, after, .. }: Focus<Form>) -> Move<Form> {
    let enter = |child| Move::Enter(child, congruence(term, child));
    let first = term.children().first().map(Term::operator);
    match (term.operator(), after, first) {
        (Form::Apply | Form::Arithmetic(_), None, _) => enter(0),
        (Form::Let(_), None, _) if strategy.is_strict() => enter(0),
        (Form::Apply, Some(0), Some(Form::Lambda(_))) if strategy.is_strict() => enter(1),
        (Form::Arithmetic(_), Some(0), Some(Form::Number(_))) => enter(1),
        (Form::Apply | Form::Arithmetic(_) | Form::Let(_), ..) => match contract(term) {
            Some((rule, result)) => Move::Contract(rule, result),
            None => Move::Stop(blocked(term)),
        },
        _ => Move::Leave,
    }
}

/// Normal order takes the leftmost outermost redex, applicative order the leftmost innermost.
pub(super) fn strongly(
    strategy: Strategy,
    Focus { term, parent, after }: Focus<Form>,
) -> Move<Form> {
    let children = term.children();
    let next = (after.map_or(0, |child| child + 1)..children.len())
        .find(|&child| !children[child].is_settled());
    if (next.is_none() || !strategy.is_strict())
        && let Some((rule, result)) = contract(term)
    {
        return Move::Contract(rule, result);
    }
    match next {
        Some(child) => Move::Enter(child, congruence(term, child)),
        None if parent.is_some() => Move::Leave,
        None => Move::Stop(term.nodes().find_map(clash).unwrap_or(Ending::Finished)),
    }
}

/// Why no rule applies to an application or an operation whose needed operands are values.
pub(super) fn blocked(term: &Term) -> Ending {
    let needed = match term.children() {
        [first, second]
            if matches!(term.operator(), Form::Arithmetic(_))
                && matches!(first.operator(), Form::Number(_)) =>
        {
            second
        }
        children => &children[0],
    };
    match needed.operator() {
        Form::Variable(name) => Ending::Open(needed.span(), format!("`{name}` is a free variable")),
        _ => clash(term).expect("a closed value of the right kind makes a redex"),
    }
}

/// Why a node that is no redex could never become one, whatever its variables stand for.
fn clash(term: &Term) -> Option<Ending> {
    let reason = match term.view() {
        (Form::Apply, [function, _])
            if matches!(function.operator(), Form::Number(_) | Form::String(_)) =>
        {
            format!("`{}` is applied, but it is not a function", function.excerpt())
        }
        (Form::Arithmetic(operation), operands) => {
            let is_wrong =
                |operand: &&Term| matches!(operand.operator(), Form::Lambda(_) | Form::String(_));
            match operands.iter().find(is_wrong) {
                Some(operand) => format!(
                    "`{}` needs numbers, but has `{}`",
                    operation.symbol(),
                    operand.excerpt()
                ),
                None if operands
                    .iter()
                    .all(|operand| matches!(operand.operator(), Form::Number(_))) =>
                {
                    Arithmetic::OVERFLOW.into()
                }
                None => return None,
            }
        }
        _ => return None,
    };
    Some(Ending::stuck(term, reason))
}
