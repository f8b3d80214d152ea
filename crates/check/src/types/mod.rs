//! Types as sets of values, and everything that is decided about them.
//!
//! Invariants:
//!
//! - Types are hash-consed in one [`Types`], so equal indices mean equal types (not the converse).
//! - Every type is a type of sequences. An *item type* is one whose values are single items.
//! - Deciding never binds a variable. One that is still unbound is an opaque letter, which may
//!   later stand for any type of sequences.
//! - Whatever can grow exponentially has a limit, and passing it is [`TooLarge`].

mod declaration;
mod node;
mod pattern;
mod pending;
mod store;
mod variable;

pub use bindery_regular::TooLarge;
pub use declaration::*;
pub use node::*;
pub use pattern::*;
pub use pending::*;
pub use store::Types;
pub use variable::*;
