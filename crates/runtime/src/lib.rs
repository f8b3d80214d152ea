//! Values, built-ins and the reference evaluator.
//!
//! Invariants:
//! - Data is immutable and acyclic, so reference counts are exact. A block changes only while one
//!   owner holds it, or in ways that no value can observe.
//! - A [`Value`] belongs to one [`Context`]. It is made, used and dropped only while that context
//!   is entered, which [`Engine`] sees to. The safety of every `Value` method rests on this.
//! - A nominal that is free in a live value is open: its binder is still being evaluated.
//! - A block's summary covers every nominal that is free in it.
//! - Freeing never recurses. Other traversals loop on the last child, and check the stack.

pub mod abi;
mod automaton;
mod binder;
mod compare;
mod context;
mod document;
mod engine;
mod error;
pub mod layout;
mod memory;
mod options;
mod path;
mod primitive;
mod print;
mod reference;
#[cfg(test)]
mod tests;
mod value;

pub use context::Context;
pub use engine::{Backend, Engine};
pub use error::{Error, Fault, Outcome, Stopped};
pub use memory::space;
pub use options::{Capture, Options};
pub use reference::Reference;
pub use value::{Value, View};
