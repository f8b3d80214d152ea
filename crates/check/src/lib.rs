//! Bindery's type checker, and lowering to the core language.
//!
//! `infer` checks a file and leaves typed terms, asking [`types`] whatever is a question about sets
//! of values. `lower` then specialises those terms into a unit of the core language.
//!
//! Invariants:
//!
//! - Nothing here does I/O: sources and schemas come through a [`Loader`].
//! - An error gives what it is about the type `Type::ERROR`, which fits everywhere, so one mistake
//!   is reported once and checking goes on.
//! - Only a program without errors is lowered.

mod checker;
pub mod editor;
pub mod families;
mod index;
mod infer;
mod lower;
mod problem;
mod scope;
mod source;
mod typed;
pub mod types;
mod walk;

pub use checker::{Checked, Checker, Checkpoint, Declaration, Options};
pub use source::{Loader, Source};

/// Runs a step of a recursion that is as deep as the program is.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, step)
}
