//! Decides `⊢ t ≤ t'`.
//!
//! Each label of `t` is a symbol, and a label of `t'` stands for all of those that are its
//! subtypes. What is left is inclusion of regular languages. This is rule (LN) made complete: an
//! item goes on with *every* monomial whose label accepts it, not with just one.

use bindery_regular::{Arena, Regex, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::data::Declarations;
use super::types::{Kind, Type};
use crate::problem::{Fallible, Problem, Severity};
use crate::syntax::{deep, fresh};

/// The most pairs of derivatives in one inclusion, and the most inclusions for one question.
const LIMIT: usize = 200_000;

pub(super) struct Subtyper<'a> {
    pub data: &'a Declarations,
    /// The pairs of labels that are being proved, or were proved assuming earlier ones.
    assumed: FxHashSet<(Type, Type)>,
    trail: Vec<(Type, Type)>,
    refuted: FxHashSet<(Type, Type)>,
    depth: usize,
    work: usize,
}

pub(super) fn too_hard() -> Problem {
    Problem::new(
        Severity::Failed,
        format!("deciding this subtyping passes the limit of {LIMIT} derivatives"),
    )
}

impl<'a> Subtyper<'a> {
    pub fn new(data: &'a Declarations) -> Self {
        Subtyper {
            data,
            assumed: FxHashSet::default(),
            trail: Vec::new(),
            refuted: FxHashSet::default(),
            depth: 0,
            work: 0,
        }
    }

    pub fn holds(&mut self, smaller: &Type, larger: &Type) -> Fallible<bool> {
        Ok(self.counterexample(smaller, larger)?.is_none())
    }

    /// A shortest sequence of labels that `smaller` allows and `larger` does not.
    pub fn counterexample(&mut self, smaller: &Type, larger: &Type) -> Fallible<Option<Type>> {
        if smaller == larger {
            return Ok(None);
        }
        self.work = if self.depth == 0 { 0 } else { self.work + 1 };
        if self.work > LIMIT || smaller.size().max(larger.size()) > 20 * LIMIT {
            return Err(too_hard());
        }
        let alphabet = smaller.labels();
        let arena = &mut Arena::new();
        let symbols: Vec<Regex> =
            (0..alphabet.len()).map(|index| arena.symbol(index as Symbol)).collect();
        let mut accepted = FxHashMap::default();
        for label in larger.labels() {
            let mut members = Vec::new();
            for (candidate, symbol) in alphabet.iter().zip(&symbols) {
                members.extend(self.label_holds(candidate, &label)?.then_some(*symbol));
            }
            accepted.insert(label, arena.union_all(members));
        }
        let left = regex(smaller, &alphabet.iter().cloned().zip(symbols).collect(), arena);
        let right = regex(larger, &accepted, arena);
        let word =
            arena.counterexample(left, right, LIMIT + smaller.size()).map_err(|_| too_hard())?;
        Ok(word.map(|word| {
            Type::sequence(word.iter().map(|&symbol| alphabet[symbol as usize].clone()).collect())
        }))
    }

    /// `⊢lab smaller ≤ larger`.
    pub fn label_holds(&mut self, smaller: &Type, larger: &Type) -> Fallible<bool> {
        if smaller == larger || !are_alike(smaller, larger) {
            return Ok(smaller == larger);
        }
        let goal = (smaller.clone(), larger.clone());
        if self.refuted.contains(&goal) || !self.assumed.insert(goal.clone()) {
            return Ok(!self.refuted.contains(&goal));
        }
        let start = self.trail.len();
        self.trail.push(goal.clone());
        self.depth += 1;
        let premises = self.premises(smaller, larger);
        let verdict = premises
            .iter()
            .map(|(left, right)| deep(|| self.holds(left, right)))
            .find(|verdict| *verdict != Ok(true));
        self.depth -= 1;
        let Some(verdict) = verdict else { return Ok(true) };
        for withdrawn in self.trail.drain(start..) {
            self.assumed.remove(&withdrawn);
        }
        verdict?;
        self.refuted.insert(goal);
        Ok(false)
    }

    /// The premises of rule (T), (Arrow) or (Forall) for two labels that are alike.
    pub fn premises(&self, smaller: &Type, larger: &Type) -> Vec<(Type, Type)> {
        match (smaller.kind(), larger.kind()) {
            (Kind::Arrow(from, to), Kind::Arrow(other_from, other_to)) => {
                vec![(other_from.clone(), from.clone()), (to.clone(), other_to.clone())]
            }
            (Kind::Forall(_, left), Kind::Forall(_, right)) => {
                let variable = common_variable(smaller, larger);
                vec![(left.open(&variable), right.open(&variable))]
            }
            (Kind::Data(name, left), Kind::Data(_, right)) => {
                let constructors = self
                    .data
                    .get(name)
                    .into_iter()
                    .flat_map(|data| data.constructors.iter().map(move |each| (data, each)));
                constructors
                    .flat_map(|(data, each)| {
                        data.fields(each, left).into_iter().zip(data.fields(each, right))
                    })
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Those of `labels` that accept every value of `label`.
    pub fn accepting(&mut self, label: &Type, labels: Vec<Type>) -> Fallible<Vec<Type>> {
        let mut accepting = Vec::new();
        for candidate in labels {
            accepting.extend(self.label_holds(label, &candidate)?.then_some(candidate));
        }
        Ok(accepting)
    }
}

/// Whether two labels have the same outermost form, so that one value could have both.
pub(super) fn are_alike(left: &Type, right: &Type) -> bool {
    match (left.kind(), right.kind()) {
        (Kind::Data(first, _), Kind::Data(second, _)) => first == second,
        (Kind::Arrow(..), Kind::Arrow(..)) | (Kind::Forall(..), Kind::Forall(..)) => true,
        _ => left == right,
    }
}

/// A variable with which both of two `forall` types can be opened.
pub(super) fn common_variable(left: &Type, right: &Type) -> Type {
    let taken = [left.free_variables(), right.free_variables()].concat();
    Type::variable(&match left.kind() {
        Kind::Forall(hint, _) if !taken.contains(&hint.0) => hint.0.clone(),
        _ => fresh("a", |name| taken.contains(&name.into())),
    })
}

fn regex(whole: &Type, labels: &FxHashMap<Type, Regex>, arena: &mut Arena) -> Regex {
    let parts = if whole.is_label() { return labels[whole] } else { whole.kind().parts() };
    let parts: Vec<Regex> =
        parts.into_iter().map(|part| deep(|| regex(part, labels, arena))).collect();
    match whole.kind() {
        Kind::Choice(..) => arena.union_all(parts),
        Kind::Star(_) => arena.star(parts[0]),
        _ => arena.concat_all(parts),
    }
}
