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

/// The body of `parts` and `parts_mut`, which differ only in how they borrow.
macro_rules! parts {
    ($kind:expr, $iter:ident, $($borrow:tt)+) => {
        match $kind {
            PatternKind::Any
            | PatternKind::Variable(_)
            | PatternKind::Literal(_)
            | PatternKind::Range(..)
            | PatternKind::Error => Vec::new(),
            PatternKind::Constructor(_, parts)
            | PatternKind::Tuple(parts)
            | PatternKind::Or(parts)
            | PatternKind::Sequence(parts) => parts.$iter().collect(),
            PatternKind::As(inner, _)
            | PatternKind::Annotated(inner, _)
            | PatternKind::Repeat(inner, _)
            | PatternKind::Abstraction(_, inner) => vec![$($borrow)+ **inner],
            PatternKind::List(items, tail) => {
                items.$iter().chain(tail.$iter().map(|tail| $($borrow)+ **tail)).collect()
            }
            PatternKind::Record(fields) => fields.$iter().map(|field| $($borrow)+ field.1).collect(),
            PatternKind::Instantiate(applied, arguments) => {
                [$($borrow)+ **applied].into_iter().chain(arguments).collect()
            }
            PatternKind::Element(element) => {
                let Element { attributes, content, .. } = $($borrow)+ **element;
                attributes.$iter().map(|attribute| $($borrow)+ attribute.1).chain(content).collect()
            }
        }
    };
}

impl Pattern {
    /// The patterns directly inside this one.
    pub fn parts(&self) -> Vec<&Pattern> {
        parts!(&self.kind, iter, &)
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Pattern> {
        parts!(&mut self.kind, iter_mut, &mut)
    }
}
