//! Bindery's two concrete syntaxes, parsed into one tree.
//!
//! Invariants:
//!
//! - Parsing always returns a tree. What could not be read is an `Error` node, and has a diagnostic.
//! - Nothing here reads files or resolves names.

pub mod ast;
mod diagnostic;
mod span;

pub use diagnostic::{Diagnostic, Severity};
pub use span::{FileId, Span};
