//! How documents of a type are read and written.

use std::sync::Arc;

use bindery_xml::Dtd;

use super::Name;

#[derive(Clone, Debug)]
pub enum Document {
    /// Elements of one DTD, of which `roots` may be the document's.
    Schema { dtd: Arc<Dtd>, roots: Vec<Name> },
    /// Any other type of elements.
    Grammar(Grammar),
}

/// A tree automaton. Several rules may share a tag, so a reader follows all that still fit.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    /// Indices in `rules`.
    pub roots: Vec<u32>,
}

/// One element type.
#[derive(Clone, Debug)]
pub struct Rule {
    /// `None` is any tag.
    pub tag: Option<Name>,
    pub attributes: Vec<AttributeRule>,
    /// Whether attributes that are not listed are allowed.
    pub open: bool,
    /// A non-deterministic automaton that starts in its first state.
    pub content: Vec<ContentState>,
}

#[derive(Clone, Debug)]
pub struct AttributeRule {
    pub name: Name,
    pub required: bool,
    /// `None` is any string.
    pub values: Option<Vec<Arc<str>>>,
}

#[derive(Clone, Debug, Default)]
pub struct ContentState {
    pub accepting: bool,
    pub edges: Vec<(Child, u32)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Child {
    AnyText,
    Text(Arc<str>),
    /// An index in [`Grammar::rules`].
    Element(u32),
}
