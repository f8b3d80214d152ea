//! Types as sets of values, and everything that is decided about them.
//!
//! Invariants:
//!
//! - Types are hash-consed in one [`Types`], so equal indices mean equal types (not the converse).
//! - Every type is a type of sequences. An *item type* is one whose values are single items.
//! - Deciding never binds a variable. One that is still unbound is an opaque letter, which may
//!   later stand for any type of sequences.
//! - Whatever can grow exponentially has a limit, and passing it is [`TooLarge`].

mod analysis;
mod automaton;
mod cache;
mod compile;
mod count;
mod data_document;
mod declaration;
mod document;
mod eliminate;
mod explain;
mod inhabit;
mod items;
mod language;
mod naming;
mod node;
mod path;
mod pattern;
mod plain;
mod print;
mod product;
mod project;
mod refine;
mod schema;
mod store;
mod subtype;
#[cfg(test)]
mod tests;
mod variable;
mod witness;

pub use analysis::{Analysis, ArmAnalysis, Overlap};
pub use bindery_regular::TooLarge;
pub use compile::Refusal;
pub use declaration::*;
pub use node::*;
pub use path::Selector;
pub use pattern::*;
pub use print::quoted;
pub use schema::SchemaId;
pub use store::Types;
pub use variable::*;
pub use witness::Witness;

/// Runs a step of a recursion that is as deep as a type or pattern is.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
