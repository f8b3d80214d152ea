//! What a DTD declares.

use crate::Place;
use crate::chars::{is_name, is_token};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// An element name: its index in [`Dtd::elements`](super::Dtd::elements). A reader or writer
/// numbers the names that its DTD lacks from there on, afresh for each document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ElementId(pub u32);

/// An attribute name, whatever element it is on: its index in
/// [`Dtd::attribute_names`](super::Dtd::attribute_names). Other names are numbered from there on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeId(pub u32);

impl ElementId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl AttributeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An element that the DTD declares or mentions.
#[derive(Debug)]
pub struct Element {
    pub id: ElementId,
    pub name: Arc<str>,
    pub content: Content,
    /// In order of declaration, each name once.
    pub attributes: Vec<AttributeDeclaration>,
    /// Its declaration, or else its first mention.
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// Mentioned but never declared: no valid document holds it.
    Undeclared,
    Empty,
    /// Text and any declared element.
    Any,
    /// Text and these elements, in any order.
    Mixed(Vec<ElementId>),
    Children(Particle),
}

/// A regular expression over elements, at most 256 groups deep.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Particle {
    Element(ElementId),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
    Optional(Box<Particle>),
    Star(Box<Particle>),
    Plus(Box<Particle>),
}

#[derive(Clone, Debug)]
pub struct AttributeDeclaration {
    pub id: AttributeId,
    pub name: Arc<str>,
    pub kind: AttributeKind,
    pub presence: Presence,
    pub place: Place,
    /// Declared in the external subset or a parameter entity.
    pub(crate) external: bool,
    /// The listed values, when there are too many to search one by one.
    pub(crate) index: Option<FxHashSet<Box<str>>>,
}

impl AttributeDeclaration {
    /// Whether a normalised value is of this attribute's type.
    #[inline]
    pub(crate) fn admits(&self, value: &str) -> bool {
        self.index.as_ref().map_or_else(|| self.kind.admits(value), |index| index.contains(value))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AttributeKind {
    Cdata,
    Id,
    Idref,
    Idrefs,
    Entity,
    Entities,
    Nmtoken,
    Nmtokens,
    Notation(Vec<Box<str>>),
    Enumeration(Vec<Box<str>>),
}

/// Values are normalised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Presence {
    Required,
    Implied,
    Fixed(Box<str>),
    Default(Box<str>),
}

impl Presence {
    /// The value that the attribute has when it is left out.
    pub fn value(&self) -> Option<&str> {
        match self {
            Presence::Fixed(value) | Presence::Default(value) => Some(value),
            Presence::Required | Presence::Implied => None,
        }
    }
}

/// A parameter entity whose text is part of a content model, such as `#PCDATA | em | strong`.
#[derive(Clone, Debug)]
pub struct Fragment {
    pub name: Arc<str>,
    /// Whether it holds `#PCDATA`.
    pub text: bool,
    /// Its elements. With `text`, a `Choice` of them, under a `Star` if the entity has one.
    pub particle: Particle,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ExternalId {
    pub public: Option<String>,
    pub system: Option<String>,
}

impl std::fmt::Display for ExternalId {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let parts = [&self.public, &self.system].into_iter().flatten();
        let parts: Vec<String> = parts.map(|part| format!("{part:?}")).collect();
        f.write_str(&parts.join(" or "))
    }
}

impl AttributeKind {
    /// Whether a normalised value has the right form.
    #[inline]
    pub fn admits(&self, value: &str) -> bool {
        match self {
            AttributeKind::Cdata => true,
            AttributeKind::Id | AttributeKind::Idref | AttributeKind::Entity => is_name(value),
            AttributeKind::Idrefs | AttributeKind::Entities => value.split(' ').all(is_name),
            AttributeKind::Nmtoken => is_token(value),
            AttributeKind::Nmtokens => value.split(' ').all(is_token),
            AttributeKind::Notation(values) | AttributeKind::Enumeration(values) => {
                values.iter().any(|allowed| **allowed == *value)
            }
        }
    }

    /// What the values are, for messages.
    pub fn description(&self) -> &'static str {
        match self {
            AttributeKind::Cdata => "any text",
            AttributeKind::Id => "a name (ID)",
            AttributeKind::Idref => "a name (IDREF)",
            AttributeKind::Idrefs => "a list of names (IDREFS)",
            AttributeKind::Entity => "a name (ENTITY)",
            AttributeKind::Entities => "a list of names (ENTITIES)",
            AttributeKind::Nmtoken => "a name token (NMTOKEN)",
            AttributeKind::Nmtokens => "a list of name tokens (NMTOKENS)",
            AttributeKind::Notation(_) | AttributeKind::Enumeration(_) => {
                "one of the listed values"
            }
        }
    }

    /// The values, if they are listed.
    pub fn values(&self) -> Option<&[Box<str>]> {
        match self {
            AttributeKind::Notation(values) | AttributeKind::Enumeration(values) => Some(values),
            _ => None,
        }
    }
}
