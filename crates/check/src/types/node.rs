//! The forms of types.

use std::sync::Arc;

use bindery_core::tree::{ConstructorId, DataId, Name};

use super::{AliasId, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(pub(super) u32);

impl Type {
    /// No values: the type of what never returns.
    pub const NOTHING: Type = Type(0);
    /// `{}`
    pub const EMPTY: Type = Type(1);
    pub const INT: Type = Type(2);
    pub const FLOAT: Type = Type(3);
    pub const CHAR: Type = Type(4);
    pub const STRING: Type = Type(5);
    pub const UNIT: Type = Type(6);
    pub const BOOL: Type = Type(7);
    /// The type of what has an error that is already reported. It fits everywhere.
    pub const ERROR: Type = Type(8);
    /// The star as a type constructor.
    pub const STAR: Type = Type(9);
    pub(crate) const ANY_ITEM: Type = Type(10);
    /// Every sequence.
    pub(super) const ANY: Type = Type(11);
    /// `{string?}`
    pub const OPTIONAL_STRING: Type = Type(12);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Nothing,
    Empty,
    Int,
    Float,
    Char,
    String,
    Error,
    /// One string.
    Literal(Arc<str>),
    Variable(Variable),
    /// A variant or record. With too few arguments it is a type constructor.
    Data(DataId, Arc<[Type]>),
    Tuple(Arc<[Type]>),
    Function(Type, Type),
    Abstraction(Type, Type),
    /// `t code {…}` with its names sorted, or `t code`.
    Code(Type, Option<Needs>),
    Element(Arc<ElementType>),
    /// Two or more, none of them `Empty`, `Nothing` or a `Concat`.
    Concat(Arc<[Type]>),
    /// Two or more distinct ones, none of them `Nothing` or a `Union`. `t?` is `t | {}`.
    Union(Arc<[Type]>),
    Star(Type),
    Plus(Type),
    /// A name for another type. All recursion but that of variants goes through one.
    Alias(AliasId, Arc<[Type]>),
    /// The same as what it holds: a component of an XHaskell tuple, kept from being merged with
    /// the others. It is a variable, a `Concat` or `Empty`.
    Component(Type),
    /// A type constructor that is still a variable, with one argument.
    Apply(Type, Type),
    StarConstructor,
    /// The items that are in all of the first types, and in none of the second. A pattern variable
    /// may have a refined element type; the first type is then the one it came from.
    Refined(Arc<[Type]>, Arc<[Type]>),

    // The rest describe patterns and witnesses. No expression has such a type.
    AnyItem,
    OneInt(i64),
    /// By its bits.
    OneFloat(u64),
    /// Inclusive.
    Chars(char, char),
    /// One constructor, with these types for its fields.
    Constructed(ConstructorId, Arc<[Type]>),
    Nominal,
    /// A sequence boxed as one item, so that a product can be treated as a sequence of its fields.
    Field(Type),
}

pub type Needs = Arc<[(Arc<str>, Type)]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ElementType {
    /// `None` is any tag. The empty name is XHaskell's `{{…}}`, whose attributes have any types.
    pub tag: Option<Name>,
    /// Sorted by name. An attribute's value is a sequence, and is `{}` when it is absent.
    pub attributes: Vec<(Name, Type)>,
    /// Whether other attributes, with any string, are allowed.
    pub open: bool,
    pub content: Type,
}

impl Node {
    /// The types directly inside this one. Aliases are not expanded.
    pub fn parts(&self) -> Vec<Type> {
        match self {
            Node::Data(_, parts)
            | Node::Tuple(parts)
            | Node::Concat(parts)
            | Node::Union(parts)
            | Node::Constructed(_, parts)
            | Node::Alias(_, parts) => parts.to_vec(),
            Node::Refined(all, none) => all.iter().chain(none.iter()).copied().collect(),
            Node::Function(first, second)
            | Node::Abstraction(first, second)
            | Node::Apply(first, second) => vec![*first, *second],
            Node::Star(part)
            | Node::Plus(part)
            | Node::Component(part)
            | Node::Field(part)
            | Node::Code(part, None) => {
                vec![*part]
            }
            Node::Code(result, Some(needs)) => {
                needs.iter().map(|need| need.1).chain([*result]).collect()
            }
            Node::Element(element) => element
                .attributes
                .iter()
                .map(|attribute| attribute.1)
                .chain([element.content])
                .collect(),
            _ => Vec::new(),
        }
    }
}
