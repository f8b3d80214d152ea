//! Choosing the variables of one inclusion, where there is no call to collect bounds from.

use super::Inference;
use super::bounds::Bounds;
use super::unify::Mismatch;
use crate::typed::{Predicate, Term};
use crate::types::{Node, Type, Variable};

impl Inference {
    /// In `(f : {(a | b)*} -> {b*})`, where `f` takes `{('c | 'd)*}`, only the result can say which
    /// variable gets which items.
    pub(super) fn share_out(&mut self, function: Type, declared: Type) {
        let mut bounds = Bounds::new(self.flexible_variables(function));
        self.collect_bounds(&mut bounds, function, declared);
        if !bounds.shared.is_empty() {
            self.apply_bounds(bounds, &[]);
        }
    }

    /// In `(f : {a} -> t)`, where `f` takes `{'c | a}`, nothing has asked for a `'c`. It is then
    /// `a`, so that the annotation is an instance of the type of `f`.
    pub(super) fn complete_instance(&mut self, term: &Term, mut declared: Type) {
        let Term::Use(binding, arguments, _) = term else { return };
        let scheme = self.binding(*binding).scheme.clone();
        let substitution: Vec<_> =
            scheme.variables.into_iter().zip(arguments.iter().copied()).collect();
        let mut general = self.types.substitute(scheme.body, &substitution);
        while let (Node::Function(own, rest), Node::Function(given, later)) =
            (self.form(general), self.form(declared))
        {
            let items = if self.is_regular(own) && self.is_settled(given) {
                self.types.items(given)
            } else {
                Vec::new()
            };
            let any = self.types.union(items);
            for item in self.types.items(own).into_iter().filter(|_| any != Type::NOTHING) {
                if let Some(variable) = self.flexible(item) {
                    let _ = self.bind(variable, any);
                }
            }
            (general, declared) = (rest, later);
        }
    }

    /// Whether something that works item by item has been given this variable.
    fn stands_for_items(&mut self, variable: Variable) -> bool {
        let wanted = self.file.wanted.iter().filter(|wanted| wanted.0.predicate == Predicate::Item);
        let subjects: Vec<_> = wanted.map(|wanted| wanted.0.arguments[0]).collect();
        subjects.into_iter().any(|subject| self.flexible(subject) == Some(variable))
    }

    /// Chooses the variables of `expected` so that it holds `actual`.
    pub(super) fn solve_expected(&mut self, actual: Type, expected: Type) -> Result<(), Mismatch> {
        if self.types.is_subtype(actual, expected)? {
            return Ok(());
        }
        let mut bounds = Bounds::new(self.flexible_variables(expected));
        bounds.in_sequence.fill(true);
        self.collect_bounds(&mut bounds, actual, expected);
        self.apply_bounds(bounds, &[]);
        Ok(())
    }

    /// Chooses the variables of `actual`, such as an unannotated parameter's, so that it fits.
    pub(super) fn solve_actual(&mut self, actual: Type, expected: Type) -> Result<(), Mismatch> {
        let items = self.types.items(actual);
        for &item in &items {
            if let Some(variable) = self.flexible(item)
                && let Some(inhabited) = self.nominal_item(variable, expected)
            {
                self.bind(variable, inhabited)?;
            }
        }
        let unknown: Vec<_> = items.iter().filter_map(|&item| self.flexible(item)).collect();
        let allowed = self.types.items(expected);
        let any = self.types.union(allowed.iter().copied());
        // The largest choice that works is the most useful one.
        let whole = [expected, self.types.star(any), self.types.plus(any)];
        let single = unknown.iter().any(|&variable| self.stands_for_items(variable));
        let candidates = whole.into_iter().filter(|_| !single).chain([any]).chain(allowed);
        for candidate in candidates.take(if unknown.is_empty() { 0 } else { 64 }) {
            let substitution: Vec<_> =
                unknown.iter().map(|&variable| (variable, candidate)).collect();
            let attempt = self.types.substitute(actual, &substitution);
            if self.types.is_subtype(attempt, expected)? {
                return unknown.into_iter().try_for_each(|variable| self.bind(variable, candidate));
            }
        }
        let mut bounds = Bounds::new(self.flexible_variables(actual));
        bounds.in_sequence.fill(true);
        self.collect_bounds(&mut bounds, actual, expected);
        self.apply_bounds(bounds, &[]);
        Ok(())
    }
}
