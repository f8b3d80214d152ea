//! What an editor wants to know about each place. It is recorded only when asked for.

use bindery_syntax::Span;

use crate::scope::Entry;
use crate::types::Type;

#[derive(Debug, Default)]
pub struct Index {
    /// Expressions and their types, inner ones first.
    pub types: Vec<(Span, Type)>,
    /// Names, and where they are declared.
    pub definitions: Vec<(Span, Target)>,
    /// Element literals, and the types among whose items they must be.
    pub literals: Vec<(Span, Type)>,
    /// The names that could stand in place of the [`PROBE`](crate::editor::PROBE), nearest first.
    pub visible: Vec<Entry>,
    /// The text of each phrase that is not a `let` or an expression, in all the user's files.
    pub declarations: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Source(Span),
    /// An element type, which a DTD may declare.
    Element(Type),
}
