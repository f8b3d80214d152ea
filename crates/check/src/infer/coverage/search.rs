//! Splitting the values until one arm takes each part, or none does.

use bindery_core::tree::{Constant, DataId};

use super::cover::{Arm, Cover, Form};
use crate::infer::Inference;
use crate::problem::Example;
use crate::typed::BindingId;

/// How many rows the analysis of one match may look at.
const MOST_ROWS: usize = 2_000_000;

pub struct Findings {
    pub reached: Vec<bool>,
    pub missed: Option<Example>,
    /// A variable that would take the missed value, if it could hold this nominal.
    pub refusing: Option<(BindingId, BindingId)>,
}

#[derive(Clone)]
struct Row<'a> {
    /// The next column is last.
    columns: Vec<&'a Cover>,
    arm: usize,
    /// Which known nominal each of the arm's nominals is.
    chosen: Vec<(BindingId, usize)>,
    /// Each of its variables that is `Avoiding` with the known nominal that it has met, or `None`
    /// for a value that was not looked into.
    held: Vec<(&'a Cover, Option<usize>)>,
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
    arms: &'a [Arm<'a>],
    reached: Vec<bool>,
    refusing: Option<(BindingId, BindingId)>,
    known: Vec<(Origin, Option<DataId>)>,
    budget: usize,
}

/// `None` if the match is too large to tell.
pub fn search(inference: &mut Inference, arms: &[Arm], must_cover: bool) -> Option<Findings> {
    let mut search = Search {
        inference,
        arms,
        reached: vec![false; arms.len()],
        refusing: None,
        known: Vec::new(),
        budget: MOST_ROWS,
    };
    let rows = arms.iter().enumerate().map(|(position, arm)| Row {
        columns: vec![&arm.cover],
        arm: position,
        chosen: Vec::new(),
        held: Vec::new(),
        relevant: true,
    });
    let missed = search.split(rows.collect(), 1, must_cover).and_then(|mut found| found.pop());
    let Search { reached, refusing, budget, .. } = search;
    (budget > 0).then_some(Findings { reached, missed, refusing })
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
                !self.arms[row.arm].guarded && row.refusal().is_none()
            });
            if wanted && !taken {
                self.refusing = rows.iter().find_map(Row::refusal);
            }
            return (wanted && !taken).then(|| vec![Example::Any; width]);
        }
        let rows = without_choices(rows);
        let outer = self.known.len();
        let (forms, other) = self.forms(&rows);
        let mut missed = None;
        if let Some(other) = &other {
            let rest = rows.iter().filter_map(|row| {
                let mut row = row.clone();
                match row.columns.pop()? {
                    Cover::Any => {}
                    Cover::Avoiding(..) if matches!(other, Example::Constant(_)) => {}
                    avoiding @ Cover::Avoiding(..) => row.held.push((avoiding, None)),
                    _ => return None,
                }
                Some(row)
            });
            missed = crate::with_stack(|| self.split(rest.collect(), width - 1, wanted));
            missed.iter_mut().for_each(|examples| examples.push(other.clone()));
        }
        for form in forms {
            let arity = self.arity(&form);
            let holding = self.holding(&rows, &form);
            let narrowed = rows
                .iter()
                .filter_map(|row| self.narrow(row, &form, &holding, other.is_some()))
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

    /// The forms that the next column tells apart, and an example of the values that have none of
    /// them.
    fn forms(&mut self, rows: &[Row]) -> (Vec<Form>, Option<Example>) {
        let (mut forms, mut data, mut nominals) = (Vec::new(), None, false);
        let mut seen = rustc_hash::FxHashSet::default();
        for &next in rows.iter().filter_map(|row| row.columns.last()) {
            match next {
                Cover::Any | Cover::Avoiding(..) | Cover::Or(_) => {}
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
        // What a variable refuses differs from one form to the next, so none is left to `other`.
        if let Some(data) = data.filter(|_| avoided(rows).next().is_some()) {
            let all = self.inference.types.data(data).constructors.iter();
            forms
                .extend(all.filter(|it| seen.insert(it.0.into())).map(|&it| Form::Constructor(it)));
            nominals |= self.inference.nominal_types.contains(&data);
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
            _ => Some(Example::Any),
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
            let head = self.arms[row.arm].head;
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

    /// Which parts of a form can hold a nominal that a row avoids.
    fn holding(&mut self, rows: &[Row], form: &Form) -> Vec<bool> {
        let (Form::Constructor(constructor), Some(_)) = (form, avoided(rows).next()) else {
            return vec![true; self.arity(form)];
        };
        let inference = &mut *self.inference;
        let data = inference.types.constructor(*constructor).data;
        let unknown = vec![inference.fresh(); inference.types.data(data).parameters.len()];
        let fields = inference.types.fields(*constructor, &unknown);
        let holds = |field| {
            avoided(rows).any(|nominal| {
                let data = inference.inhabited(inference.binding(nominal).scheme.body);
                inference.can_hold(field, data)
            })
        };
        fields.into_iter().map(holds).collect()
    }

    /// What is left of a row for the values of one form.
    fn narrow<'c>(
        &self,
        row: &Row<'c>,
        form: &Form,
        holding: &[bool],
        has_other: bool,
    ) -> Option<Row<'c>> {
        let (&next, rest) = row.columns.split_last()?;
        let (parts, chosen): (Vec<&Cover>, _) = match (next, form) {
            (Cover::Any, _) => (vec![&Cover::Any; holding.len()], None),
            (Cover::Avoiding(..), _) => {
                let parts =
                    holding.iter().rev().map(|&holds| if holds { next } else { &Cover::Any });
                (parts.collect(), None)
            }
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
                    None if self.arms[row.arm].head.nominals.contains(nominal) => {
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
        let held = match (next, form) {
            (Cover::Avoiding(..), Form::Nominal(position)) => Some((next, Some(*position))),
            _ => None,
        };
        Some(Row {
            held: row.held.iter().copied().chain(held).collect(),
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

impl Row<'_> {
    /// A variable and a nominal that it may hold but must not.
    fn refusal(&self) -> Option<(BindingId, BindingId)> {
        self.held.iter().find_map(|&(cover, met)| {
            let Cover::Avoiding(variable, nominals) = cover else { return None };
            let may_be_met = |nominal: &&BindingId| {
                let chosen = self.chosen.iter().find(|chosen| chosen.0 == **nominal);
                chosen.zip(met).is_none_or(|(chosen, met)| chosen.1 == met)
            };
            Some((*variable, *nominals.iter().find(may_be_met)?))
        })
    }
}

/// The nominals that the variables in the next column may not hold.
fn avoided(rows: &[Row]) -> impl Iterator<Item = BindingId> {
    rows.iter().flat_map(|row| match row.columns.last() {
        Some(Cover::Avoiding(_, nominals)) => nominals.iter().copied(),
        _ => [].iter().copied(),
    })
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
