//! A term with its typing made explicit, which is what the translation reads.

use super::term::Term;
use super::types::Type;
use crate::syntax::{Name, Shared};

pub(super) type Typed = Shared<Node>;

pub(super) struct Node {
    pub term: Term,
    pub of: Type,
    pub how: How,
}

pub(super) enum How {
    /// By the rule for the term's own form, from the typings of its children.
    Directly(Vec<Typed>),
    /// By rule (Sub).
    Subsumed(Typed),
    Case(Typed, Vec<(TypedPattern, Typed)>),
}

pub(super) struct TypedPattern {
    /// The type that the thesis's Figure 4.3 gives it.
    pub of: Type,
    pub shape: TypedShape,
}

pub(super) enum TypedShape {
    Variable(Name),
    Constructor(Name, Vec<TypedPattern>),
    Sequence(Vec<TypedPattern>),
}

impl TypedPattern {
    pub fn bindings(&self) -> Vec<(&Name, &Type)> {
        match &self.shape {
            TypedShape::Variable(name) if **name == *super::term::WILDCARD => Vec::new(),
            TypedShape::Variable(name) => vec![(name, &self.of)],
            TypedShape::Constructor(_, parts) | TypedShape::Sequence(parts) => {
                parts.iter().flat_map(TypedPattern::bindings).collect()
            }
        }
    }
}
