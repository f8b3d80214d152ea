//! The tree that both syntaxes are read into.
//!
//! Names are not resolved: a capitalised name may turn out to be a constructor or a nominal.

mod expression;
mod pattern;
mod phrase;
mod types;

use std::sync::Arc;

pub use expression::*;
pub use pattern::*;
pub use phrase::*;
pub use types::*;

use crate::Span;

#[derive(Clone, Debug)]
pub struct Module {
    pub dialect: Dialect,
    pub phrases: Vec<Phrase>,
    pub comments: Vec<Span>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// `.bdy` and `.mlts`.
    #[default]
    Bindery,
    /// `.xhs`.
    XHaskell,
}

/// A name or a string as the user wrote it. A name that a reader makes up starts with `%`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

/// `name`, `Module.name` or `Module.Schema.name`.
#[derive(Clone, Debug)]
pub struct Path {
    pub modules: Vec<Name>,
    pub name: Name,
}

impl Path {
    pub fn span(&self) -> Span {
        self.modules.first().unwrap_or(&self.name).span.to(self.name.span)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    /// Fits in 63 bits.
    Int(i64),
    Float(f64),
    Char(char),
    String(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Star,
    Plus,
    Optional,
}

/// An element literal, pattern or type, over the kind of tree that it is part of.
#[derive(Clone, Debug)]
pub struct Element<Tree> {
    /// `None` is `<_>`. XHaskell's `{{…}}` is an element with an empty tag and no content.
    pub tag: Option<Name>,
    /// The `b` and `c` of `<a|b|c>`.
    pub other_tags: Vec<Name>,
    pub attributes: Vec<(Name, Tree)>,
    /// `..` among the attributes.
    pub open: bool,
    /// The parts of the content, in order: text as string literals, `{…}` and nested elements.
    pub content: Vec<Tree>,
}
