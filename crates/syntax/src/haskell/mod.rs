//! The reader of `.xhs` files, which lowers XHaskell into the tree that Bindery's syntax gives.
//!
//! - Bindings are sorted so that each comes after those it uses (`order`).
//! - Clauses become a `match`, and `do` becomes `>>=`.
//! - `(a, b)` and `()` are sequences, and `{{…}}` is an element with an empty tag.
//! - `C {a = e}` gives `C` one argument, a record.
//! - An error abandons the top-level declaration that it is in.

mod atom;
mod build;
mod clause;
mod data;
mod declaration;
mod derive;
mod expression;
mod lexer;
mod literal;
mod module;
mod operator;
mod order;
mod parser;
mod pattern;
mod range;
mod statement;
mod types;

use crate::ast::{Dialect, Module};
use crate::{Diagnostic, FileId};

pub fn parse(text: &str, file: FileId) -> (Module, Vec<Diagnostic>) {
    let mut parser = parser::Parser::new(text, file);
    let phrases = parser.module();
    parser.refuse_endless_ranges();
    let parser::Parser { comments, mut diagnostics, .. } = parser;
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    (Module { dialect: Dialect::XHaskell, phrases, comments }, diagnostics)
}
