//! What is known about the variables that are bound around a node.

use rustc_hash::FxHashMap;

use super::Name;

/// A stack of bindings with lookup in constant time.
pub(crate) struct Scope<T> {
    /// Each with the level of the binding that it hides.
    bindings: Vec<(Name, T, Option<usize>)>,
    levels: FxHashMap<Name, usize>,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Scope { bindings: Vec::new(), levels: FxHashMap::default() }
    }
}

impl<T> Scope<T> {
    pub fn push(&mut self, name: &Name, value: T) {
        let hidden = self.levels.insert(name.clone(), self.bindings.len());
        self.bindings.push((name.clone(), value, hidden));
    }

    pub fn pop(&mut self, count: usize) {
        for (name, _, hidden) in self.bindings.drain(self.bindings.len() - count..).rev() {
            match hidden {
                Some(level) => self.levels.insert(name, level),
                None => self.levels.remove(&name),
            };
        }
    }

    pub fn depth(&self) -> usize {
        self.bindings.len()
    }

    /// How many bindings lie outside that of `name`.
    pub fn level(&self, name: &str) -> Option<usize> {
        self.levels.get(name).copied()
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        Some(&self.bindings[self.level(name)?].1)
    }

    /// The bindings that no other hides, from the outside in.
    pub fn visible(&self) -> impl Iterator<Item = (&Name, &T)> {
        let bindings = self.bindings.iter().enumerate();
        let visible = bindings.filter(|(level, (name, ..))| self.level(name) == Some(*level));
        visible.map(|(_, (name, value, _))| (name, value))
    }
}
