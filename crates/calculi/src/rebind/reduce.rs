//! Call by name, with the rules that push a rebind inwards (the paper's Figure 1).

use super::shape::Shape;
use super::term::{self, Binder, Form, Term};
use super::typing::Checker;
use crate::calculus::{Rule, System};
use crate::machine::{Ending, Focus, Move};
use crate::syntax::Arithmetic;

pub(super) fn decide(system: System, Focus { term, parent, after }: Focus<Form>) -> Move<Form> {
    let is_in_context = parent.is_some_and(|parent| !matches!(parent.operator(), Form::Rebind(_)));
    let contracted = match (term.view(), after) {
        ((Form::Number(_) | Form::Lambda(_) | Form::Unbind(_), _), _) => return Move::Leave,
        ((Form::Error, _), _) if is_in_context => {
            return Move::Abort(None, "ContError", term.clone());
        }
        ((Form::Error, _), _) => return Move::Leave,
        ((Form::Variable(name), _), _) => {
            Err(Ending::stuck(term, format!("`{name}` is a free variable")))
        }
        ((Form::Sum | Form::Apply, _), None) => return Move::Enter(0, "Cont"),
        ((Form::Sum, [left, _]), Some(0)) if matches!(left.operator(), Form::Number(_)) => {
            return Move::Enter(1, "Cont");
        }
        ((Form::Sum, operands), _) => sum(term, operands),
        ((Form::Apply, children), _) => match children[0].view() {
            (Form::Lambda(binder), [body]) => apply(term, binder, body, &children[1]),
            _ => Err(misused(term, &children[0], "a function")),
        },
        ((Form::Let(binder), children), _) => apply(term, binder, &children[1], &children[0]),
        ((Form::Rebind(_), [code, ..]), _)
            if matches!(code.operator(), Form::Rebind(_) | Form::Else(_)) =>
        {
            return Move::Enter(0, "RebindRebind");
        }
        ((Form::Rebind(binders), _), _) => rebind(system, term, binders),
        ((Form::Else(_), _), None) => return Move::Try(0, "Else"),
        ((Form::Else(binders), children), _) => Ok(match children[0].operator() {
            Form::Unbind(needed) if !supplies(binders, needed) => {
                ("ElseNo", children[binders.len() + 1].clone())
            }
            _ => (
                "ElseYes",
                term.becomes(Form::Rebind(binders.clone()), &children[..=binders.len()]),
            ),
        }),
    };
    match contracted {
        Ok((rule, result)) if is_in_context && *result.operator() == Form::Error => {
            Move::Abort(Some(rule), "ContError", result)
        }
        Ok((rule, result)) => Move::Contract(rule, result),
        Err(ending) => Move::Stop(ending),
    }
}

type Contracted = Result<(Rule, Term), Ending>;

fn sum(term: &Term, operands: &[Term]) -> Contracted {
    let number = |operand: &Term| match operand.operator() {
        Form::Number(number) => Ok(*number),
        _ => Err(misused(term, operand, "a number")),
    };
    match number(&operands[0])?.checked_add(number(&operands[1])?) {
        Some(total) => Ok(("Sum", term.becomes(Form::Number(total), []))),
        None => Err(Ending::stuck(term, Arithmetic::OVERFLOW)),
    }
}

fn misused(term: &Term, value: &Term, wanted: &str) -> Ending {
    let hint = if let Form::Unbind(_) = value.operator() { " until it is rebound" } else { "" };
    Ending::stuck(term, format!("`{}` is not {wanted}{hint}", value.excerpt()))
}

fn apply(term: &Term, binder: &Binder, body: &Term, argument: &Term) -> Contracted {
    let result = body.substitute_all([(binder.name.clone(), argument.clone())]);
    Ok(("App", result.map_err(|name| capture(term, &name))?))
}

fn capture(term: &Term, name: &str) -> Ending {
    Ending::stuck(
        term,
        format!("the unbinder `{name}` would capture a free variable, and cannot be renamed"),
    )
}

/// `Γ ⊆ tenv(r)`. A type that is left out agrees with any.
fn supplies(rebinders: &[Binder], unbinders: &[Binder]) -> bool {
    unbinders.iter().all(|needed| {
        let agrees = |given: &Binder| {
            given.annotation.iter().zip(&needed.annotation).all(|(left, right)| left == right)
        };
        rebinders.iter().any(|given| given.name == needed.name && agrees(given))
    })
}

fn rebind(system: System, term: &Term, rebinders: &[Binder]) -> Contracted {
    let (code, replacements) = term.children().split_first().expect("a rebind has its code");
    let rebound = |part: &Term| term.with_child(0, part.clone());
    let application = |function: &Term, argument: &Term| {
        let (rule, argument) = match survives_rebind(function, rebinders) {
            true => ("RebindApp", rebound(argument)),
            false => ("RebindFun", argument.clone()),
        };
        (rule, code.becomes(Form::Apply, [rebound(function), argument]))
    };
    Ok(match code.view() {
        (Form::Unbind(needed), _) if system == System::Mixed && !supplies(rebinders, needed) => {
            ("RebindUnbindNo", term.becomes(Form::Error, []))
        }
        (Form::Unbind(needed), [body]) => {
            let pairs =
                rebinders.iter().map(|given| given.name.clone()).zip(replacements.iter().cloned());
            let used = pairs.filter(|(name, _)| needed.iter().any(|binder| binder.name == *name));
            let rule = if system == System::Mixed { "RebindUnbindYes" } else { "Rebind" };
            (rule, body.substitute_all(used).map_err(|name| capture(term, &name))?)
        }
        (Form::Number(_), _) => ("RebindNum", code.clone()),
        (Form::Error, _) => ("RebindError", code.clone()),
        (Form::Sum, [left, right]) => {
            ("RebindSum", code.becomes(Form::Sum, [rebound(left), rebound(right)]))
        }
        (Form::Lambda(_), _) => {
            let function = code.avoiding(term);
            ("RebindAbs", function.with_child(0, rebound(&function.children()[0])))
        }
        (Form::Apply, [function, argument]) => application(function, argument),
        (Form::Let(binder), [definition, body]) => {
            let mut binder = binder.clone();
            if binder.annotation.is_none() {
                binder.annotation = shape_of(definition).map(|shape| shape.least());
            }
            application(&code.becomes(Form::Lambda(binder), [body.clone()]), definition)
        }
        _ => {
            return Err(Ending::stuck(
                term,
                format!("a rebind cannot pass the free variable `{code}`"),
            ));
        }
    })
}

/// Whether any argument of `function` still has the parameter's type once it is rebound.
///
/// The paper's (RebindApp) always rebinds the argument. That loses the type when the parameter
/// is `code`, or needs other names, so that a statically typed term could reach `error`.
fn survives_rebind(function: &Term, rebinders: &[Binder]) -> bool {
    let Some(parameter) = shape_of(function).and_then(|shape| shape.parameter().cloned()) else {
        return true;
    };
    let supplied = rebinders
        .iter()
        .filter_map(|binder| Some((binder.name.clone(), binder.annotation.clone()?)));
    let rebound = Shape::of(&parameter).uncover();
    rebound.is_some_and(|(need, rest)| {
        need.missing_from(&supplied.collect()).is_none() && rest.contains(&parameter)
    })
}

fn shape_of(term: &Term) -> Option<Shape> {
    let mixed = |_| Checker::new(System::Mixed).infer(&term::erase(term));
    Checker::new(System::Static).infer(term).or_else(mixed).ok()
}
