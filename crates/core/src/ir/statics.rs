//! Constants that live on the heap. Each is built once, when code that uses it is installed.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Operand, Operation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StaticId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Static {
    Text(Arc<str>),
    /// What an operation that [builds](Operation::builds) gives for these constants.
    Built(Operation, Vec<Operand>),
}

/// Equal constants have one number, and a constant's parts come before it.
#[derive(Default)]
pub struct Statics {
    values: Vec<Static>,
    numbers: FxHashMap<Static, StaticId>,
}

impl Statics {
    pub fn intern(&mut self, value: Static) -> Operand {
        Operand::Static(*self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            StaticId(self.values.len() as u32 - 1)
        }))
    }

    pub fn get(&self, id: StaticId) -> &Static {
        &self.values[id.index()]
    }
}
