//! The core language: untyped, with names resolved, classes and families gone, and everything
//! that depends on a type argument specialised.
//!
//! Evaluation is strict and from left to right. Every value is a sequence: of no items, of
//! several, or of one, which is then that item itself.

mod automaton;
mod document;
mod expression;
mod name;
mod primitive;
mod tables;

use std::sync::Arc;

pub use automaton::*;
pub use document::*;
pub use expression::*;
pub use name::Name;
pub use primitive::Primitive;
pub use tables::*;

/// One instalment of a program. A file with its imports is one unit; each REPL phrase and each
/// piece of loaded code adds another, which may use the globals of those before it.
#[derive(Clone, Debug)]
pub struct Unit {
    /// Extends the tables of the units before it.
    pub tables: Arc<Tables>,
    /// Closed but for globals, and in no particular order.
    pub functions: Vec<(Global, Function)>,
    /// Run in order. The checker sees to it that none reads a global that is not yet set.
    pub steps: Vec<Step>,
}

/// A program's `main`, if it takes a document.
#[derive(Clone, Copy, Debug)]
pub struct Main {
    pub function: Global,
    pub input: TypeId,
    pub output: TypeId,
    /// Where a result that cannot be written is reported.
    pub site: Site,
}

/// Evaluates `value`, and stores it if there is a global.
#[derive(Clone, Debug)]
pub struct Step {
    pub global: Option<Global>,
    pub value: Expression,
}

/// A top-level function or value, numbered densely across units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Global(pub u32);

/// Where in the source a failure is reported: a file and a range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site {
    pub file: u32,
    pub start: u32,
    pub end: u32,
    /// The place is in the built-in library, so the user's nearest call is a better one to show.
    pub library: bool,
}

/// What a running program asks of its checker. One host serves every thread.
pub trait Host: Send + Sync {
    /// The program's units after the first `known`.
    fn units(&self, known: usize) -> Vec<Arc<Unit>>;

    /// Checks `text`, read from `origin`, as an expression of the type `expected`. This adds a
    /// unit without steps, in which the returned function gives the value when applied to `()`.
    /// The error is a rendered diagnostic.
    fn load(&self, origin: &str, text: &str, expected: TypeId) -> Result<Global, String>;

    /// For each name that code with the signature `needed` takes, its position in `given`.
    /// The error says which name is missing or has the wrong type.
    fn rebind(&self, needed: Signature, given: Signature) -> Result<Vec<u32>, String>;
}

/// How saved code starts. The format's version and `*)` follow.
pub const SAVED_CODE_MARK: &str = "(* bindery code ";

/// A sorted list of names with their types, known to the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signature(pub u32);
