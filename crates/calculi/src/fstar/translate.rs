//! `Γ ⊢ e : t ⇝ E` (the thesis's Figures 5.7 and 5.8).

use super::cast::Coercions;
use super::target::{Target, binder, case, destruct, failure, variable};
use super::term::{Form, Pattern, Term};
use super::typed::{How, Typed, TypedPattern, TypedShape};
use super::types::Type;
use super::{Definition, Program, system_f, typing};
use crate::problem::Fallible;
use crate::show::Recorder;
use crate::syntax::deep;

/// A program of System F that its checker has accepted.
pub(super) struct Translation {
    pub target: Target,
    pub terms: Vec<Term>,
    /// The type of each term in System F*.
    pub types: Vec<Type>,
    /// See [`system_f::Checker::types`].
    pub annotations: rustc_hash::FxHashMap<usize, Type>,
}

pub(super) fn program(source: &Program, terms: &[Term]) -> Fallible<Translation> {
    let mut coercions = Coercions::new(source);
    let mut definitions = Vec::new();
    for (definition, typed) in source.definitions.iter().zip(typing::definitions(source)?) {
        let (declared, body) =
            (coercions.target.of(&definition.declared), expression(&mut coercions, &typed)?);
        definitions.push(Definition { name: definition.name.clone(), declared, body });
    }
    let (mut translated, mut types) = (Vec::new(), Vec::new());
    for term in terms {
        let typed = typing::Checker::new(source, &mut Recorder::new(false)).infer(term)?;
        translated.push(expression(&mut coercions, &typed)?);
        types.push(typed.of.clone());
    }
    definitions.into_iter().for_each(|definition| coercions.target.program.define(definition));
    checked(coercions.target, translated, types)
}

/// Checks Theorem 5 for this program: each term has the translation of its type.
pub(super) fn checked(
    mut target: Target,
    terms: Vec<Term>,
    types: Vec<Type>,
) -> Fallible<Translation> {
    let expected: Vec<Type> = types.iter().map(|source| target.of(source)).collect();
    let mut checker = system_f::Checker::new(&target.program);
    let mut all = terms.iter().zip(&expected);
    let verdict = checker.definitions().and_then(|()| {
        all.try_for_each(|(term, expected)| {
            checker.check(term, expected, &mut Recorder::new(false))
        })
    });
    verdict.map_err(|problem| {
        problem.note("this is a fault in Bindery: its translation to System F does not check")
    })?;
    let annotations = checker.types;
    Ok(Translation { target, terms, types, annotations })
}

fn expression(coercions: &mut Coercions, typed: &Typed) -> Fallible<Term> {
    let translated = deep(|| match &typed.how {
        How::Subsumed(inner) => {
            let value = expression(coercions, inner)?;
            Ok(coercions.up(&inner.of, &typed.of, value))
        }
        How::Case(scrutinee, arms) => translate_case(coercions, scrutinee, arms, &typed.of),
        How::Directly(parts) => {
            let parts: Vec<Term> =
                parts.iter().map(|part| expression(coercions, part)).collect::<Fallible<_>>()?;
            if let Form::Pair = typed.term.operator() {
                // Each pair is written with its whole type.
                coercions.spend(typed.of.size());
            }
            let target = &mut coercions.target;
            let form = match typed.term.operator() {
                Form::Empty => return Ok(target.build("Unit", &typed.of, parts)),
                Form::Pair => return Ok(target.build("Pair", &typed.of, parts)),
                Form::Lambda(name, annotation) => Form::Lambda(name.clone(), target.of(annotation)),
                Form::Let(name, annotation) => Form::Let(name.clone(), target.of(annotation)),
                Form::TypeApply(argument) => Form::TypeApply(target.of(argument)),
                other => other.clone(),
            };
            Ok(typed.term.becomes(form, parts))
        }
    })?;
    coercions.verdict().map_err(|problem| problem.at(typed.term.span()))?;
    Ok(translated)
}

/// Figure 5.7 passes the later arms to each arm as an argument, which a strict language would
/// evaluate first. Here they are nested instead.
fn translate_case(
    coercions: &mut Coercions,
    scrutinee: &Typed,
    arms: &[(TypedPattern, Typed)],
    result: &Type,
) -> Fallible<Term> {
    let value = expression(coercions, scrutinee)?;
    let name = match value.operator() {
        Form::Variable(name) => name.clone(),
        _ => coercions.target.numbered("v"),
    };
    let bodies: Vec<Term> =
        arms.iter().map(|(_, body)| expression(coercions, body)).collect::<Fallible<_>>()?;
    let mut attempts = Vec::new();
    for (pattern, _) in arms {
        let (wanted, translated) = translate_pattern(coercions, pattern);
        attempts.push((coercions.down(&scrutinee.of, &wanted, variable(&name)), translated));
    }
    let last = failure(coercions.target.of(result), "pattern is not exhaustive");
    let nest =
        |rest, ((attempt, pattern), body)| coercions.target.if_just(attempt, pattern, body, rest);
    let nested = attempts.into_iter().zip(bodies).rfold(last, nest);
    Ok(if let Form::Variable(_) = value.operator() {
        nested
    } else {
        case(value, vec![(binder(&name), nested)])
    })
}

/// The type that a value is cast down to, and the pattern that then takes it apart.
fn translate_pattern(coercions: &mut Coercions, pattern: &TypedPattern) -> (Type, Pattern) {
    let mut all = |parts: &[TypedPattern]| {
        parts.iter().map(|part| translate_pattern(coercions, part)).unzip()
    };
    match &pattern.shape {
        TypedShape::Variable(name) => (pattern.of.clone(), binder(name)),
        TypedShape::Constructor(name, parts) => {
            let (types, patterns): (Vec<_>, Vec<_>) = all(parts);
            let shape = coercions.shape(name, parts.len());
            (Type::data(&shape, types), destruct(&shape, patterns))
        }
        TypedShape::Sequence(parts) => {
            let (types, patterns) = all(parts);
            let target = &coercions.target;
            let nested = patterns
                .into_iter()
                .rev()
                .reduce(|rest, first| target.pattern("Pair", vec![first, rest]));
            (Type::sequence(types), nested.unwrap_or_else(|| target.pattern("Unit", Vec::new())))
        }
    }
}
