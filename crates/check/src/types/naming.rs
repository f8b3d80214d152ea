//! Giving a long union back the names that inference has expanded.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{AliasId, Node, Type, Types};

/// A union of fewer items is plain enough, and so is an alias for fewer.
const WORTH_NAMING: usize = 5;

impl Types {
    /// The same type. If it is a union, an alias stands for each group of items that has one.
    pub(super) fn abbreviate(&mut self, subject: Type) -> Type {
        let mut left = match self.node(subject) {
            Node::Union(alternatives) if alternatives.len() >= WORTH_NAMING => {
                alternatives.to_vec()
            }
            _ => return subject,
        };
        let mut named = Vec::new();
        for alias in (0..self.aliases.len() as u32).map(AliasId) {
            let definition = self.alias(alias).definition;
            let is_union = matches!(self.form(definition), Node::Union(_));
            if is_union && self.alias(alias).parameters.is_empty() && self.is_item(definition) {
                named.push((self.items(definition), alias));
            }
        }
        // Of two names for the same items the later is the user's.
        named.sort_by_key(|(items, alias)| Reverse((items.len(), alias.0)));
        for (items, alias) in named.into_iter().filter(|own| own.0.len() >= WORTH_NAMING) {
            let items: FxHashSet<_> = items.into_iter().collect();
            if left.iter().filter(|own| items.contains(own)).count() == items.len() {
                let name = self.intern(Node::Alias(alias, [].into()));
                left.iter_mut().filter(|own| items.contains(own)).for_each(|own| *own = name);
            }
        }
        self.union(left)
    }
}
