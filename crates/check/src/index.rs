//! What an editor wants to know about each place. It is recorded only when asked for.

use bindery_syntax::Span;

use crate::types::Type;

#[derive(Debug, Default)]
pub struct Index {
    /// Expressions and their types, inner ones first.
    pub types: Vec<(Span, Type)>,
    /// Names, and where they are declared.
    pub definitions: Vec<(Span, Target)>,
    /// Element literals, and the element types that their context allows them.
    pub literals: Vec<(Span, Vec<Type>)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Source(Span),
    /// An element type, which a DTD may declare.
    Element(Type),
}
