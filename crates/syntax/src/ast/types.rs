//! Types as they are written.

use std::sync::Arc;

use super::{Element, Name, Path, Repeat};
use crate::Span;

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `_`
    Inferred,
    /// `'a`, without its quote, or `'a 'f` with arguments.
    Variable(Name, Vec<Type>),
    /// `int`, `'a list`, `Util.tree`; also `t content`, `t code` and `xml`, which can be shadowed.
    /// In an instance head it may lack its last arguments.
    Named(Path, Vec<Type>),
    /// `Html.<p>` or `Html.<ol|ul>`: the qualifier, and the tags.
    SchemaElement(Vec<Name>, Vec<Name>),
    /// `"en"`
    String(Arc<str>),
    Tuple(Vec<Type>),
    Function(Box<Type>, Box<Type>),
    /// `a => b`
    Abstraction(Box<Type>, Box<Type>),
    /// `t code {x : int}`
    Code(Box<Type>, Vec<(Name, Type)>),
    Sequence(Vec<Type>),
    Union(Vec<Type>),
    Repeat(Box<Type>, Repeat),
    /// `{*}`, or XHaskell's `(*)`: the star as a type constructor.
    Star,
    Element(Box<Element<Type>>),
    Error,
}

/// `Show 'a`
#[derive(Clone, Debug)]
pub struct Constraint {
    pub class: Path,
    pub arguments: Vec<Type>,
    pub span: Span,
}

/// A type whose variables, unless they are already in scope, are universally quantified:
/// `'a. t when Show 'a`, or an XHaskell signature.
#[derive(Clone, Debug)]
pub struct Signature {
    pub context: Vec<Constraint>,
    pub declared: Type,
}
