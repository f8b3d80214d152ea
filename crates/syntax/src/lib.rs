//! Bindery's two concrete syntaxes, parsed into one tree.
//!
//! Invariants:
//!
//! - Parsing always returns a tree. What could not be read is an `Error` node, and has a diagnostic.
//! - Source nested deeper than [`NESTING_LIMIT`] is refused, so later passes may recurse on a large
//!   stack.
//! - Nothing here reads files or resolves names.

pub mod ast;
mod decode;
mod diagnostic;
mod format;
mod haskell;
mod ml;
mod nesting;
mod span;
pub mod walk;

pub use decode::decode;
pub use diagnostic::{Diagnostic, Severity};
pub use format::format;
pub use ml::extent::{Extent, continues_phrase, extent};
pub use ml::parse_mlts;
pub use nesting::NESTING_LIMIT;
pub use span::{FileId, Span};

/// Reads a whole file.
pub fn parse(text: &str, file: FileId, dialect: ast::Dialect) -> (ast::Module, Vec<Diagnostic>) {
    match dialect {
        ast::Dialect::Bindery => ml::parse(text, file),
        ast::Dialect::XHaskell => haskell::parse(text, file),
    }
}

/// Reads text that holds one Bindery expression, and perhaps a closing `;;`.
pub fn parse_expression(text: &str, file: FileId) -> (ast::Expression, Vec<Diagnostic>) {
    ml::parse_expression(text, file)
}
