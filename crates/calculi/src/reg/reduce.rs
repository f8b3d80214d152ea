//! The reduction rules and the translation. Every strategy first expands the `let`s, inner ones
//! first.

use super::{Constant, Family, Form, Term};
use crate::calculus::{Rule, Strategy};
use crate::machine::{Ending, Focus, Limits, Move, Step};
use crate::syntax::{Arithmetic, deep};

pub(super) fn contract(term: &Term) -> Option<(Rule, Term)> {
    match term.view() {
        (Form::Let(family), [_, body, ..]) => {
            let names = family.instances.iter().map(|instance| instance.name.clone());
            let pairs =
                names.enumerate().map(|(index, name)| (name, instance(term, family, index)));
            Some(("Let3", body.substitute_all(pairs).expect("every binder can be renamed")))
        }
        (Form::Apply, [function, argument]) => match function.view() {
            (Form::Lambda(name), [body]) => Some(("Beta", body.substitute(name, argument))),
            _ => {
                let (left, right) = operands(term)?;
                Some(("Delta", term.becomes(Form::Numeral(left.checked_add(right)?), [])))
            }
        },
        _ => None,
    }
}

/// The two numbers that a constant with all its arguments adds.
fn operands(term: &Term) -> Option<(i64, i64)> {
    let numeral = |term: &Term| {
        if let Form::Numeral(number) = term.operator() { Some(*number) } else { None }
    };
    let (Form::Apply, [function, last]) = term.view() else { return None };
    match function.view() {
        (Form::Constant(Constant::Succ | Constant::Inc), _) => Some((numeral(last)?, 1)),
        (Form::Apply, [head, first]) if *head.operator() == Form::Constant(Constant::Add) => {
            Some((numeral(first)?, numeral(last)?))
        }
        _ => None,
    }
}

/// `σ(definition)` for one instance of the `let` that `term` is.
pub(super) fn instance(term: &Term, family: &Family, index: usize) -> Term {
    let arguments = &term.children()[2 + index * family.parameters.len()..];
    let definition = fill_strings(&term.children()[0], &family.instances[index].groups);
    let pairs = family.parameters.iter().cloned().zip(arguments.iter().cloned());
    definition.substitute_all(pairs).expect("every binder can be renamed")
}

/// Replaces `$n` in the strings that belong to this definition.
fn fill_strings(term: &Term, groups: &[String]) -> Term {
    match term.operator() {
        Form::String(content) => {
            let mut parts = content.split('$');
            let mut filled = parts.next().unwrap_or_default().to_owned();
            for part in parts {
                let rest = part.trim_start_matches(|character: char| character.is_ascii_digit());
                match part[..part.len() - rest.len()]
                    .parse()
                    .ok()
                    .and_then(|number: usize| groups.get(number))
                {
                    Some(group) => filled.extend([group, rest]),
                    None => filled.extend(["$", part]),
                }
            }
            term.becomes(Form::String(filled.into()), [])
        }
        form => (usize::from(matches!(form, Form::Let(_)))..term.children().len()).fold(
            term.clone(),
            |whole, index| {
                whole.with_child(index, deep(|| fill_strings(&term.children()[index], groups)))
            },
        ),
    }
}

/// `trans(term)`.
pub(super) fn translate(term: &Term, limits: Limits) -> Result<Term, Ending> {
    if term.is_settled() {
        return Ok(term.clone());
    }
    let children = term.children().iter().map(|child| deep(|| translate(child, limits)));
    let mut result =
        term.becomes(term.operator().clone(), children.collect::<Result<Vec<_>, _>>()?);
    if let Form::Let(family) = term.operator() {
        if family.instances.len().saturating_mul(result.children()[0].size()) > limits.size {
            return Err(Ending::TooLarge(limits.size));
        }
        result = contract(&result).expect("a `let` is a redex").1;
    }
    if result.size() > limits.size.max(term.size()) {
        Err(Ending::TooLarge(limits.size))
    } else {
        Ok(result)
    }
}

fn congruence(term: &Term, child: usize) -> Rule {
    match term.operator() {
        Form::Apply => ["AppL", "AppR"][child],
        Form::Let(_) => ["Let1", "Let2"][child],
        _ => "Lam",
    }
}

pub(super) fn decide(strategy: Strategy, Focus { term, parent, after }: Focus<Form>) -> Move<Form> {
    if !term.is_settled() {
        let mut step = Step::new("Let3", 0);
        let result = expand_innermost(term, &mut step);
        return Move::Rewrite(step, result);
    }
    let is_beta = matches!(term.view(), (Form::Apply, [function, _])
        if matches!(function.operator(), Form::Lambda(_)));
    let next = after.map_or(0, |child| child + 1);
    let enters = match term.view() {
        (Form::Lambda(_), _) => next == 0 && strategy.is_strong(),
        (Form::Apply, _) if is_beta && !strategy.is_strict() => false,
        (Form::Apply, [function, _]) if next == 1 => {
            strategy != Strategy::Name || is_constant_call(function)
        }
        (Form::Apply, _) => next == 0,
        _ => false,
    };
    if enters {
        return Move::Enter(next, congruence(term, next));
    }
    match contract(term) {
        Some((rule, result)) => Move::Contract(rule, result),
        None if parent.is_some() => Move::Leave,
        None => Move::Stop(first_clash(term, strategy.is_strong()).unwrap_or(Ending::Finished)),
    }
}

/// Whether `function` is a constant that takes one more number.
fn is_constant_call(function: &Term) -> bool {
    match function.view() {
        (Form::Apply, [head, _]) => *head.operator() == Form::Constant(Constant::Add),
        (form, _) => matches!(form, Form::Constant(_)),
    }
}

fn expand_innermost(term: &Term, step: &mut Step) -> Term {
    match term.children().iter().position(|child| !child.is_settled()) {
        Some(child) => {
            step.context.push(congruence(term, child));
            step.redex += term.offset(child);
            term.with_child(child, deep(|| expand_innermost(&term.children()[child], step)))
        }
        None => contract(term).expect("a `let` is a redex").1,
    }
}

/// An application in a result that could never be reduced, whatever its variables stand for.
fn first_clash(term: &Term, under_lambda: bool) -> Option<Ending> {
    let reason = match term.view() {
        (Form::Lambda(_), [body]) if under_lambda => return deep(|| first_clash(body, true)),
        (Form::Apply, [function, argument]) => {
            let is_no_number = match argument.view() {
                (Form::Apply, [head, _]) => *head.operator() == Form::Constant(Constant::Add),
                (form, _) => matches!(form, Form::Lambda(_) | Form::String(_) | Form::Constant(_)),
            };
            if matches!(function.operator(), Form::Numeral(_) | Form::String(_)) {
                format!("`{}` is applied, but it is not a function", function.excerpt())
            } else if is_constant_call(function) && is_no_number {
                format!(
                    "`{}` needs a numeral, but has `{}`",
                    function.excerpt(),
                    argument.excerpt()
                )
            } else if operands(term).is_some_and(|(left, right)| left.checked_add(right).is_none())
            {
                Arithmetic::OVERFLOW.into()
            } else {
                return [function, argument]
                    .into_iter()
                    .find_map(|part| deep(|| first_clash(part, under_lambda)));
            }
        }
        _ => return None,
    };
    Some(Ending::stuck(term, reason))
}
