//! Bindery's intermediate representations and their passes.
//!
//! [`tree`] is what the checker produces and the reference evaluator runs. A [`Program`] takes it
//! to [`ir`], from which machine code is generated:
//!
//! 1. `lower` compiles matches, lifts functions and turns `for` into loops;
//! 2. `optimise` folds, inlines and specialises;
//! 3. `count` decides which parameters are borrowed, and inserts reference counts and cell reuse.
//!
//! A function goes through these only if running code can reach it. No pass changes the order of
//! effects or failures, or makes an endless chain of tail calls use stack. Nothing here knows how
//! values lie in memory.

mod count;
pub mod ir;
mod lower;
mod optimise;
mod program;
pub mod tree;

pub use program::{Batch, Evaluation, Program};

/// Runs one level of a recursion whose depth the program's author chose.
fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
