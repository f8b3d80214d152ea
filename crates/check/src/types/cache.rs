//! What has been worked out about types so far.

use std::sync::Arc;

use bindery_core::tree::{DataId, Name, Test};
use bindery_regular::{Arena, Regex};
use rustc_hash::FxHashMap;

use super::automaton::Position;
use super::inhabit::{Comparison, Goals};
use super::language::{Edges, Kind};
use super::path::Axis;
use super::{ElementType, Node, Type, Types};

#[derive(Default)]
pub(super) struct Cache {
    /// Its symbols are the indices of item types.
    pub arena: Arena,
    pub regexes: ByType<Regex>,
    pub kinds: ByType<Kind>,
    /// Types whose values are known to be single items.
    pub singles: ByType<()>,
    /// Types that are known to mention no error.
    pub sound: ByType<()>,
    pub items: FxHashMap<Type, Vec<Type>>,
    /// Whether the first, a star, plainly has every item of the second.
    pub starred: FxHashMap<(Regex, Regex), bool>,
    /// These three also depend on whether there are nominals.
    pub refinements: FxHashMap<([Type; 3], bool), Type>,
    pub paths: FxHashMap<(Type, Axis, bool), Type>,
    pub contents: FxHashMap<(Type, bool), Type>,
    /// The first way in which each expression was written, other than as an alias.
    pub written: FxHashMap<Regex, Type>,
    /// How many parts of types have become expressions. The solver's limit grows with it.
    pub size: usize,
    pub edges: FxHashMap<Regex, Arc<Edges>>,
    /// By [`Search`](super::inhabit)'s purpose, and then without and with nominals.
    pub goals: [[Goals; 2]; 2],
    pub comparisons: FxHashMap<DataId, Comparison>,
    pub tagged: FxHashMap<(Type, Name), Vec<Type>>,
    pub refined_elements: FxHashMap<Type, Option<Arc<ElementType>>>,
    pub tests: FxHashMap<Position, Test>,
    /// Whether some of this rests on an alias that had no definition yet.
    provisional: bool,
}

/// A map that is dense, since most types are in it.
pub(super) struct ByType<T>(Vec<Option<T>>);

impl<T> Default for ByType<T> {
    fn default() -> Self {
        ByType(Vec::new())
    }
}

impl<T: Copy> ByType<T> {
    pub fn get(&self, key: Type) -> Option<T> {
        *self.0.get(key.0 as usize)?
    }

    pub fn insert(&mut self, key: Type, value: T) {
        let index = key.0 as usize;
        if index >= self.0.len() {
            self.0.resize(index + 1, None);
        }
        self.0[index] = Some(value);
    }
}

impl Types {
    /// The outermost form, seen through aliases.
    pub(super) fn form(&mut self, subject: Type) -> Node {
        let expanded = self.unalias(subject);
        self.node(expanded).clone()
    }

    /// As [`expand`](Self::expand), for a result that may be cached.
    pub(super) fn unalias(&mut self, subject: Type) -> Type {
        let expanded = self.expand(subject);
        self.cache.provisional |= expanded == Type::ERROR && subject != Type::ERROR;
        expanded
    }

    pub(super) fn forget_if_provisional(&mut self) {
        if self.cache.provisional {
            self.cache = Cache::default();
        }
    }
}
