//! Missed cases and unreachable arms of plain ML matches, with nominals and binders.
//!
//! The values are split column by column, as in Maranget's "Warnings for pattern matching". A
//! nominal is one more constructor: one of those met so far on the way down, or a new one.

use bindery_core::tree::{Constant, ConstructorId, DataId, Local};
use bindery_syntax::Span;
use bindery_syntax::ast::Dialect;
use rustc_hash::FxHashMap;

use super::Inference;
use crate::problem::{Example, Problem};
use crate::typed::{BindingId, Condition, Head};
use crate::types::Pattern;

/// How many rows the analysis of one match may look at.
const MOST_ROWS: usize = 2_000_000;

pub(super) struct Question {
    /// Each with whether it has a guard.
    pub rows: Vec<(Head, bool)>,
    pub must_cover: bool,
    pub span: Span,
}

enum Cover {
    Any,
    Or(Vec<Cover>),
    Form(Form, Vec<Cover>),
    Range(char, char),
    Nominal(BindingId),
    Abstraction(BindingId, Box<Cover>),
}

#[derive(Clone, PartialEq)]
enum Form {
    Constructor(ConstructorId),
    Constant(Constant),
    Tuple(usize),
    Abstraction,
    /// A position among the known nominals.
    Nominal(usize),
}

#[derive(Clone)]
struct Row<'a> {
    /// The next column is last.
    columns: Vec<&'a Cover>,
    arm: usize,
    /// Which known nominal each of the arm's nominals is.
    chosen: Vec<(BindingId, usize)>,
    /// Whether reaching it here could say anything new.
    relevant: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Outside(BindingId),
    Binder,
    Free,
}

struct Search<'a> {
    inference: &'a mut Inference,
    question: &'a Question,
    guarded: Vec<bool>,
    reached: Vec<bool>,
    known: Vec<(Origin, Option<DataId>)>,
    budget: usize,
}

impl Inference {
    pub(super) fn check_coverage(&mut self, question: &Question) {
        if self.source(question.span.file).library {
            return;
        }
        let covers: Vec<_> =
            question.rows.iter().map(|row| cover(&row.0, &row.0.pattern, &slots(&row.0))).collect();
        let guarded = question
            .rows
            .iter()
            .map(|(head, guarded)| *guarded || self.has_side_condition(head))
            .collect();
        let mut search = Search {
            inference: self,
            question,
            guarded,
            reached: vec![false; covers.len()],
            known: Vec::new(),
            budget: MOST_ROWS,
        };
        let rows = covers
            .iter()
            .enumerate()
            .map(|(arm, cover)| Row {
                columns: vec![cover],
                arm,
                chosen: Vec::new(),
                relevant: true,
            })
            .collect();
        let missed = search.split(rows, 1, question.must_cover);
        let Search { reached, budget, .. } = search;
        if budget == 0 {
            return self.report(question.span, Problem::CoverageUnknown);
        }
        for (row, _) in question.rows.iter().zip(reached).filter(|row| !row.1) {
            self.report(row.0.span, Problem::Unreachable(None));
        }
        if let Some(example) = missed.and_then(|mut examples| examples.pop()) {
            let dialect: Dialect = self.file.dialect;
            self.report(
                question.span,
                Problem::MissedCase {
                    example: example.show(&self.types, dialect),
                    input: None,
                    fatal: false,
                },
            );
        }
    }

    /// Whether an arm can refuse a value that has the form of its pattern.
    fn has_side_condition(&mut self, head: &Head) -> bool {
        head.views.iter().any(|view| view.regular)
            || head.conditions.iter().any(|condition| match *condition {
                Condition::Equal { .. } => true,
                Condition::Avoids { slot, nominal } => {
                    let data = self.inhabited(self.binding(nominal).scheme.body);
                    self.can_hold(self.binding(slot).scheme.body, data)
                }
                Condition::Is { .. } | Condition::Applied { .. } => false,
            })
    }
}

fn slots(head: &Head) -> FxHashMap<Local, BindingId> {
    let is = |condition: &Condition| {
        if let Condition::Is { slot, nominal } = *condition {
            Some((slot.in_pattern(), nominal))
        } else {
            None
        }
    };
    head.conditions.iter().filter_map(is).collect()
}

fn cover(head: &Head, pattern: &Pattern, nominals: &FxHashMap<Local, BindingId>) -> Cover {
    let all = |parts: &[Pattern]| {
        crate::with_stack(|| parts.iter().map(|part| cover(head, part, nominals)).collect())
    };
    match pattern {
        Pattern::Bind(slot, _) if let Some(&nominal) = nominals.get(slot) => {
            Cover::Nominal(nominal)
        }
        Pattern::Bind(slot, _)
            if let Some(view) = head.views.iter().find(|view| view.slot.in_pattern() == *slot) =>
        {
            let inner =
                if view.regular { Cover::Any } else { cover(head, &view.pattern, nominals) };
            match view.nominal {
                Some(nominal) => Cover::Abstraction(nominal, Box::new(inner)),
                None => inner,
            }
        }
        Pattern::Bind(_, inner) => cover(head, inner, nominals),
        Pattern::Constant(Constant::Char(character)) => Cover::Range(*character, *character),
        Pattern::Range(first, last) => Cover::Range(*first, *last),
        Pattern::Constant(constant) => Cover::Form(Form::Constant(constant.clone()), Vec::new()),
        Pattern::Constructor(constructor, fields) => {
            Cover::Form(Form::Constructor(*constructor), all(fields))
        }
        Pattern::Tuple(parts) => Cover::Form(Form::Tuple(parts.len()), all(parts)),
        Pattern::Or(sides) => Cover::Or(all(sides)),
        _ => Cover::Any,
    }
}

impl<'a> Search<'a> {
    /// Marks the rows that some value reaches. If `wanted`, gives values for the `width` columns,
    /// the next one last, that no row takes.
    fn split<'c>(
        &mut self,
        rows: Vec<Row<'c>>,
        width: usize,
        wanted: bool,
    ) -> Option<Vec<Example>> {
        self.budget = self.budget.saturating_sub(rows.len() + 1);
        if self.budget == 0
            || !wanted && rows.iter().all(|row| !row.relevant || self.reached[row.arm])
        {
            return None;
        }
        if width == 0 || rows.is_empty() {
            let taken = rows.iter().any(|row| {
                self.reached[row.arm] = true;
                !self.guarded[row.arm]
            });
            return (wanted && !taken).then(|| vec![Example::Any; width]);
        }
        let rows = without_choices(rows);
        let outer = self.known.len();
        let (forms, other) = self.forms(&rows);
        let mut missed = None;
        if let Some(other) = &other {
            let rest = rows
                .iter()
                .filter(|row| matches!(row.columns.last(), Some(Cover::Any)))
                .map(|row| Row { columns: row.columns[..width - 1].to_vec(), ..row.clone() });
            missed = crate::with_stack(|| self.split(rest.collect(), width - 1, wanted));
            missed.iter_mut().for_each(|examples| examples.push(other.clone()));
        }
        for form in forms {
            let arity = self.arity(&form);
            let narrowed = rows
                .iter()
                .filter_map(|row| self.narrow(row, &form, arity, other.is_some()))
                .collect();
            let found = crate::with_stack(|| {
                self.split(narrowed, width - 1 + arity, wanted && missed.is_none())
            });
            if let Some(mut examples) = found {
                let parts = examples.drain(width - 1..).rev().collect();
                examples.push(self.example(form, parts));
                missed = Some(examples);
            }
        }
        self.known.truncate(outer);
        missed
    }

    /// The forms that the next column tells apart, and an example of the values that have none of them.
    fn forms(&mut self, rows: &[Row]) -> (Vec<Form>, Option<Example>) {
        let (mut forms, mut data, mut nominals) = (Vec::new(), None, false);
        let mut seen = rustc_hash::FxHashSet::default();
        for &next in rows.iter().filter_map(|row| row.columns.last()) {
            match next {
                Cover::Any | Cover::Or(_) => {}
                Cover::Form(Form::Tuple(count), _) => return (vec![Form::Tuple(*count)], None),
                Cover::Abstraction(nominal, _) => {
                    let data =
                        self.inference.inhabited(self.inference.binding(*nominal).scheme.body);
                    self.known.push((Origin::Binder, data));
                    return (vec![Form::Abstraction], None);
                }
                Cover::Form(form @ Form::Constructor(constructor), _) => {
                    data = Some(self.inference.types.constructor(*constructor).data);
                    forms.extend(seen.insert(i64::from(constructor.0)).then(|| form.clone()));
                }
                Cover::Form(form @ Form::Constant(Constant::Int(value)), _) => {
                    forms.extend(seen.insert(*value).then(|| form.clone()))
                }
                Cover::Form(form, _) => forms.extend((!forms.contains(form)).then(|| form.clone())),
                // One character stands for each stretch that the ranges treat alike.
                Cover::Range(first, last) => {
                    let edges =
                        ['a', *first].into_iter().chain((*last..=char::MAX).nth(1)).chain(['\0']);
                    forms.extend(
                        edges
                            .filter(|&edge| seen.insert(edge as i64))
                            .map(|edge| Form::Constant(Constant::Char(edge))),
                    );
                }
                Cover::Nominal(nominal) => {
                    nominals = true;
                    data = data
                        .or(self.inference.inhabited(self.inference.binding(*nominal).scheme.body));
                }
            }
        }
        let other = match (forms.first(), data) {
            (_, Some(data)) => {
                let unlisted = self
                    .inference
                    .types
                    .data(data)
                    .constructors
                    .iter()
                    .find(|constructor| !seen.contains(&i64::from(constructor.0)));
                let unlisted = unlisted.map(|&constructor| {
                    Example::Constructor(
                        constructor,
                        vec![Example::Any; self.arity(&Form::Constructor(constructor))],
                    )
                });
                unlisted.or((!nominals && self.inference.nominal_types.contains(&data))
                    .then_some(Example::Nominal(self.known.len(), true)))
            }
            (Some(Form::Constant(Constant::Char(_))), _) => None,
            (Some(Form::Constant(Constant::Int(_))), _) => (0..)
                .find(|value| !seen.contains(value))
                .map(|value| Example::Constant(Constant::Int(value))),
            (Some(Form::Constant(Constant::Text(_))), _) => (0..)
                .map(|length| Constant::Text("*".repeat(length).into()))
                .find(|text| !forms.contains(&Form::Constant(text.clone())))
                .map(Example::Constant),
            _ => (!nominals).then_some(Example::Any),
        };
        if nominals {
            self.add_nominals(rows, data);
            forms.extend(
                (0..self.known.len())
                    .filter(|&position| self.known[position].1 == data)
                    .map(Form::Nominal),
            );
        }
        (forms, other)
    }

    /// Makes known the nominals from outside the match that the next column names, and a new one.
    fn add_nominals(&mut self, rows: &[Row], data: Option<DataId>) {
        for row in rows {
            let head = &self.question.rows[row.arm].0;
            if let Some(Cover::Nominal(nominal)) = row.columns.last()
                && !head.nominals.contains(nominal)
                && head.views.iter().all(|view| view.nominal != Some(*nominal))
                && !self.known.contains(&(Origin::Outside(*nominal), data))
            {
                self.known.push((Origin::Outside(*nominal), data));
            }
        }
        self.known.push((Origin::Free, data));
    }

    fn arity(&self, form: &Form) -> usize {
        match form {
            Form::Constructor(constructor) => {
                self.inference.types.constructor(*constructor).arity as usize
            }
            Form::Tuple(count) => *count,
            Form::Abstraction => 1,
            Form::Constant(_) | Form::Nominal(_) => 0,
        }
    }

    /// What is left of a row for the values of one form.
    fn narrow<'c>(
        &self,
        row: &Row<'c>,
        form: &Form,
        arity: usize,
        has_other: bool,
    ) -> Option<Row<'c>> {
        let (&next, rest) = row.columns.split_last()?;
        let (parts, chosen): (Vec<&Cover>, _) = match (next, form) {
            (Cover::Any, _) => (vec![&Cover::Any; arity], None),
            (Cover::Form(own, parts), _) if own == form => (parts.iter().rev().collect(), None),
            (Cover::Range(first, last), Form::Constant(Constant::Char(character)))
                if (first..=last).contains(&character) =>
            {
                (Vec::new(), None)
            }
            (Cover::Abstraction(nominal, body), Form::Abstraction) => {
                (vec![body], Some((*nominal, self.known.len() - 1)))
            }
            (Cover::Nominal(nominal), Form::Nominal(position)) => {
                let origin = self.known[*position].0;
                let fits = match row
                    .chosen
                    .iter()
                    .find(|chosen| chosen.0 == *nominal || chosen.1 == *position)
                {
                    Some(&chosen) => chosen == (*nominal, *position),
                    None if self.question.rows[row.arm].0.nominals.contains(nominal) => {
                        origin != Origin::Binder
                    }
                    None => origin == Origin::Outside(*nominal),
                };
                (Vec::new(), Some(fits.then_some((*nominal, *position))?))
            }
            _ => return None,
        };
        // A row that takes anything here is reached by the other values, if by any.
        let relevant = row.relevant && !(has_other && matches!(next, Cover::Any));
        Some(Row {
            columns: [rest, &parts].concat(),
            arm: row.arm,
            chosen: row.chosen.iter().copied().chain(chosen).collect(),
            relevant,
        })
    }

    fn example(&self, form: Form, mut parts: Vec<Example>) -> Example {
        match form {
            Form::Constructor(constructor) => Example::Constructor(constructor, parts),
            Form::Constant(constant) => Example::Constant(constant),
            Form::Tuple(_) => Example::Tuple(parts),
            Form::Abstraction => Example::Abstraction(
                self.known.len() - 1,
                Box::new(parts.pop().unwrap_or(Example::Any)),
            ),
            Form::Nominal(position) => {
                Example::Nominal(position, self.known[position].0 != Origin::Binder)
            }
        }
    }
}

/// One row for each side of the `|` in the next column.
fn without_choices(mut pending: Vec<Row>) -> Vec<Row> {
    let mut rows = Vec::with_capacity(pending.len());
    pending.reverse();
    while let Some(row) = pending.pop() {
        match row.columns.split_last() {
            Some((Cover::Or(sides), rest)) => pending.extend(
                sides
                    .iter()
                    .rev()
                    .map(|side| Row { columns: [rest, &[side]].concat(), ..row.clone() }),
            ),
            _ => rows.push(row),
        }
    }
    rows
}
