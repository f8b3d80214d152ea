//! Regular expressions over any alphabet.
//!
//! Invariants:
//!
//! - Expressions are hash-consed in an [`Arena`], so equal indices mean equal languages (but not
//!   the converse), and [`Regex::NOTHING`] is the only expression whose language is empty.
//! - Nothing recurses over an arena's expressions: they may be as deep as memory allows.
//! - Whatever can grow exponentially takes a limit, and passing it is the error [`TooLarge`].

mod arena;
mod derivative;
mod dfa;
mod inclusion;
pub mod posix;
pub mod text;

pub use arena::{Arena, Node, Regex};
pub use dfa::{Dfa, State};

/// A letter of the alphabet. What it stands for is up to the caller.
pub type Symbol = u32;

/// An automaton would need more states than its limit allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the automaton needs more than {limit} states")]
pub struct TooLarge {
    pub limit: usize,
}
