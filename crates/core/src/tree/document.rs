//! How documents of a type are read and written.

use std::sync::Arc;

use bindery_xml::Dtd;

use super::{ConstructorId, Name};

#[derive(Clone, Debug)]
pub enum Document {
    /// Elements of one DTD, of which `roots` may be the document's.
    Schema { dtd: Arc<Dtd>, roots: Vec<Name> },
    /// Any other type of elements.
    Grammar(Grammar),
    /// XHaskell's data types, whose constructors stand for elements. Each rule has its form.
    Data { grammar: Grammar, forms: Vec<Form> },
}

/// How an element becomes a constructor's value.
#[derive(Clone, Debug)]
pub struct Form {
    pub constructor: ConstructorId,
    /// If the first field is `{{…}}`, what each of the rule's attributes is read as.
    pub attributes: Option<Vec<Scalar>>,
    /// The other fields, which divide the content between them.
    pub fields: Vec<FieldForm>,
}

#[derive(Clone, Debug)]
pub struct FieldForm {
    pub content: Vec<ContentState>,
    pub text: Scalar,
    /// The field is one string, however many pieces of text there are, and even if there are none.
    pub is_joined: bool,
}

/// What a piece of text is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Characters,
    Int,
    Float,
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
