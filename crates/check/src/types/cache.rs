//! What has been worked out about types so far.

use std::sync::Arc;

use bindery_core::tree::{DataId, Name, Test};
use bindery_regular::{Arena, Regex};
use rustc_hash::FxHashMap;

use super::automaton::Position;
use super::inhabit::{Comparison, Goals};
use super::language::Edges;
use super::{ElementType, Node, Type, Types};

#[derive(Default)]
pub(super) struct Cache {
    /// Its symbols are the indices of item types.
    pub arena: Arena,
    pub regexes: FxHashMap<Type, Regex>,
    /// The first way in which each expression was written, other than as an alias.
    pub written: FxHashMap<Regex, Type>,
    /// How many parts of types have become expressions. The solver's limit grows with it.
    pub size: usize,
    pub edges: FxHashMap<Regex, Arc<Edges>>,
    /// Without and with nominals.
    pub goals: [Goals; 2],
    pub comparisons: FxHashMap<DataId, Comparison>,
    pub tagged: FxHashMap<(Type, Name), Vec<Type>>,
    pub refined_elements: FxHashMap<Type, Option<Arc<ElementType>>>,
    pub tests: FxHashMap<Position, Test>,
    /// Whether some of this rests on an alias that had no definition yet.
    provisional: bool,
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
