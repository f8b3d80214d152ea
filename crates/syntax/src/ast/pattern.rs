//! Patterns.

use super::{Element, Literal, Name, Path, Repeat, Type};
use crate::Span;

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Any,
    Variable(Name),
    Literal(Literal),
    /// `'a' .. 'z'`
    Range(char, char),
    /// A constructor or a nominal. Bindery gives at most one argument, XHaskell one for each field.
    Constructor(Path, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    /// `[a; b]`, or `a :: b :: rest` with a tail.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    Record(Vec<(Path, Pattern)>),
    Or(Vec<Pattern>),
    As(Box<Pattern>, Name),
    Annotated(Box<Pattern>, Box<Type>),
    Sequence(Vec<Pattern>),
    Repeat(Box<Pattern>, Repeat),
    /// `<a/>` and `<a></a>` have no content parts, and match empty content only.
    Element(Box<Element<Pattern>>),
    /// `X\ p`
    Abstraction(Name, Box<Pattern>),
    /// `r @ X Y`. The checker says why, if the parts are anything but a variable and nominals.
    Instantiate(Box<Pattern>, Vec<Pattern>),
    Error,
}
