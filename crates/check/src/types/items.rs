//! The items that a type is made of.

use std::sync::Arc;

use bindery_core::tree::Name;
use bindery_regular::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::language::is_regular;
use super::{ElementType, Node, Type, Types, deeper};

/// Up to this many items, looking at each is as quick as anything cleverer.
pub(super) const FEW_ITEMS: usize = 12;

impl Types {
    /// The distinct item types (and variables) in a type, each under its own alias if it has one.
    pub fn items(&mut self, subject: Type) -> Vec<Type> {
        let subject = self.resolve(subject);
        if let Some(known) = self.cache.items.get(&subject) {
            return known.clone();
        }
        let (mut pending, mut items, mut seen) = (vec![subject], Vec::new(), FxHashSet::default());
        while let Some(part) = pending.pop() {
            let part = self.follow(part);
            if seen.insert(part) {
                match self.form(part) {
                    form if is_regular(&form) => pending.extend(form.parts().into_iter().rev()),
                    _ => items.push(part),
                }
            }
        }
        if items.len() > FEW_ITEMS {
            self.cache.items.insert(subject, items.clone());
        }
        items
    }

    /// Those [`items`](Self::items) of a type of single items that `wanted` may start with.
    pub(super) fn items_starting(&mut self, subject: Type, wanted: Regex) -> Vec<Type> {
        let (mut items, wanted) = (self.items(subject), self.edges(wanted));
        if items.len() > FEW_ITEMS
            && let Some(kinds) = wanted.single_kinds().filter(|kinds| kinds.len() < items.len())
        {
            let regex = self.regex(subject);
            let edges = self.edges(regex);
            items = kinds.flat_map(|kind| edges.meeting(kind)).map(|edge| edge.0).collect();
            items.sort_unstable();
            items.dedup();
        }
        items
    }

    /// The same shape, with each of the [`items`](Self::items) replaced. `change` sees each once.
    pub fn map_items(
        &mut self,
        subject: Type,
        change: &mut dyn FnMut(&mut Types, Type) -> Type,
    ) -> Type {
        let subject = self.resolve(subject);
        self.map_shared(subject, change, &mut FxHashMap::default())
    }

    /// As [`map_items`](Self::map_items), up to the first failure.
    pub(super) fn try_map_items<E>(
        &mut self,
        subject: Type,
        mut change: impl FnMut(&mut Types, Type) -> Result<Type, E>,
    ) -> Result<Type, E> {
        let mut changed = FxHashMap::default();
        for item in self.items(subject) {
            changed.insert(item, change(self, item)?);
        }
        Ok(self.map_items(subject, &mut |_, item| changed[&item]))
    }

    fn map_shared(
        &mut self,
        subject: Type,
        change: &mut dyn FnMut(&mut Types, Type) -> Type,
        done: &mut FxHashMap<Type, Type>,
    ) -> Type {
        let subject = self.follow(subject);
        if let Some(&known) = done.get(&subject) {
            return known;
        }
        let form = self.form(subject);
        let result = if is_regular(&form) {
            let old = form.parts();
            let new: Vec<_> =
                old.iter().map(|&part| deeper(|| self.map_shared(part, change, done))).collect();
            match form {
                _ if new == old => subject,
                Node::Concat(_) => self.tidy_concat(new),
                Node::Union(_) => self.tidy_union(new),
                Node::Star(_) => self.star(new[0]),
                _ => self.plus(new[0]),
            }
        } else {
            change(self, subject)
        };
        done.insert(subject, result);
        result
    }

    /// Whether every value is one item. A variable counts as one.
    pub fn is_item(&mut self, subject: Type) -> bool {
        if self.cache.singles.get(subject).is_some() {
            return true;
        }
        let single = match self.form(subject) {
            Node::Union(alternatives) => alternatives.iter().all(|&part| self.is_item(part)),
            Node::Nothing => true,
            form => !is_regular(&form),
        };
        if single && !self.has_variables(subject) {
            self.cache.singles.insert(subject, ());
        }
        single
    }

    /// An item type's form, if it is an element type. For a refined one, the least that holds it.
    pub fn as_element(&mut self, item: Type) -> Option<Arc<ElementType>> {
        let item = self.resolve(item);
        match self.form(item) {
            Node::Element(element) => Some(element),
            Node::Refined(all, _) => {
                if let Some(known) = self.cache.refined_elements.get(&item) {
                    return known.clone();
                }
                let base = self.as_element(all[0]);
                let narrowed =
                    base.map(|base| self.narrow_element(item, &base).map_or(base, Arc::new));
                self.cache.refined_elements.insert(item, narrowed.clone());
                narrowed
            }
            _ => None,
        }
    }

    /// The [`items`](Self::items) of `subject` that can be an element with this tag.
    pub fn elements_tagged(&mut self, subject: Type, tag: Name) -> Vec<Type> {
        let subject = self.resolve(subject);
        if let Some(known) = self.cache.tagged.get(&(subject, tag)) {
            return known.clone();
        }
        let wanted = self.any_element(Some(tag));
        let wanted = self.kind(wanted);
        let mut items = self.items(subject);
        items.retain(|&item| self.kind(item).meet(wanted).is_some());
        self.cache.tagged.insert((subject, tag), items.clone());
        items
    }

    /// Every element with this tag, or with any.
    pub fn any_element(&mut self, tag: Option<Name>) -> Type {
        self.element(ElementType { tag, attributes: Vec::new(), open: true, content: Type::ANY })
    }

    /// The type that a refined item came from.
    pub(super) fn unrefined(&self, item: Type) -> Type {
        match self.node(item) {
            Node::Refined(all, _) => self.unrefined(all[0]),
            _ => item,
        }
    }

    /// A concatenation in which neighbours such as `a, a*` are merged.
    pub(super) fn tidy_concat(&mut self, parts: Vec<Type>) -> Type {
        let whole = self.concat(parts);
        let Node::Concat(factors) = self.node(whole).clone() else { return whole };
        let mut merged: Vec<Type> = Vec::new();
        for mut factor in factors.iter().copied() {
            while let Some(&last) = merged.last() {
                let (first, second) = (self.repetition(last), self.repetition(factor));
                let both_needed = !first.optional && !second.optional;
                if first.body != second.body || both_needed || !(first.many || second.many) {
                    break;
                }
                merged.pop();
                let optional = first.optional && second.optional;
                factor = if optional { self.star(first.body) } else { self.plus(first.body) };
            }
            merged.push(factor);
        }
        self.concat(merged)
    }

    /// A union without such alternatives as the `a` of `a | a+`, and with `{}` last.
    pub(super) fn tidy_union(&mut self, parts: Vec<Type>) -> Type {
        let whole = self.union(parts);
        let Node::Union(alternatives) = self.node(whole).clone() else { return whole };
        let repeated = alternatives.iter().filter_map(|&part| match *self.node(part) {
            Node::Star(body) | Node::Plus(body) => Some(body),
            _ => None,
        });
        let repeated: FxHashSet<_> = repeated.chain([Type::EMPTY]).collect();
        let rest = self.union(alternatives.iter().copied().filter(|part| !repeated.contains(part)));
        let optional = alternatives.contains(&Type::EMPTY) && !self.is_nullable(rest);
        if optional { self.optional(rest) } else { rest }
    }

    pub(super) fn repetition(&mut self, subject: Type) -> Repetition {
        let (body, optional, many) = match self.node(subject).clone() {
            Node::Star(body) => (body, true, true),
            Node::Plus(body) => (body, false, true),
            Node::Union(alternatives) if alternatives.contains(&Type::EMPTY) => {
                let rest = alternatives.iter().copied().filter(|&part| part != Type::EMPTY);
                (self.union(rest), true, false)
            }
            _ => (subject, false, false),
        };
        Repetition { body, optional, many }
    }
}

/// A type read as `body`, `body?`, `body+` or `body*`.
pub(super) struct Repetition {
    pub body: Type,
    pub optional: bool,
    pub many: bool,
}
