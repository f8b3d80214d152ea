//! Bindery's intermediate representations and their passes.
//!
//! [`tree`] is what the checker produces and the reference evaluator runs.

pub mod tree;
