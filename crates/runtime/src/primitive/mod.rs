//! The primitives, each as a C function of the context and its arguments.

mod code;
mod convention;
mod number;
mod regex;
mod sort;
mod string;
mod system;
mod table;
mod xml;

use std::cell::RefCell;
use std::mem;

use bindery_core::tree::Primitive;

use crate::layout::Word;
use crate::{Context, Outcome, Stopped, Value};
pub use table::entry;

/// An `extern "C" fn(&Context, Word, …) -> Word`, whose result is owned or `FAILED`.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub address: *const u8,
    /// A bit for each argument that is consumed, the first lowest. The others are borrowed.
    pub owned: u8,
}

#[derive(Default)]
pub struct Caches {
    regexes: RefCell<regex::Cache>,
    plans: RefCell<code::Plans>,
    cursors: RefCell<string::Cursors>,
}

impl Caches {
    /// Lets go of all values.
    pub fn release(&self) {
        self.cursors.take();
    }
}

/// Calls a primitive the way that generated code does.
pub fn call(context: &Context, primitive: Primitive, mut arguments: Vec<Value>) -> Outcome {
    assert_eq!(arguments.len(), primitive.arity(), "arguments for {primitive:?}");
    let Entry { address, owned } = entry(primitive);
    let mut words = [0; 4];
    for (index, argument) in arguments.iter_mut().enumerate() {
        words[index] =
            if owned >> index & 1 == 1 { argument.take().into_word() } else { argument.word() };
    }
    macro_rules! invoke {
        ($($type:ty: $index:literal),*) => {
            mem::transmute::<*const u8, extern "C" fn(&Context, $($type),*) -> Option<Value>>(address)(
                context, $(words[$index]),*
            )
        };
    }
    // SAFETY: the table checks that each function has its primitive's arity.
    let result = unsafe {
        match arguments.len() {
            1 => invoke!(Word: 0),
            2 => invoke!(Word: 0, Word: 1),
            3 => invoke!(Word: 0, Word: 1, Word: 2),
            _ => invoke!(Word: 0, Word: 1, Word: 2, Word: 3),
        }
    };
    result.ok_or(Stopped)
}
