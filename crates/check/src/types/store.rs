//! The table of types, and their simplifying constructors.

use std::sync::Arc;

use bindery_core::tree::{ConstructorId, DataId, Name, Tables};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::Cache;
use super::schema::Schemas;
use super::{Alias, Data, ElementType, Node, Type, VariableState};

pub struct Types {
    /// Each with whether a variable, bound or not, occurs in it, and with its height.
    nodes: Vec<(Node, bool, u16)>,
    numbers: FxHashMap<Node, Type>,
    pub(super) variables: Vec<(VariableState, Type)>,
    pub(super) data: Vec<Data>,
    /// By constructor, in terms of its type's parameters.
    pub(super) fields: Vec<Arc<[Type]>>,
    pub(super) aliases: Vec<Alias>,
    pub tables: Tables,
    /// Whether the program can make a nominal. If it cannot, the constructors of a variant are all
    /// that can reach a pattern, which makes the types of pattern variables more exact.
    pub nominals: bool,
    /// The elements that constructors stand for, where their names do not say.
    pub tags: FxHashMap<ConstructorId, Name>,
    pub(super) schemas: Schemas,
    pub(super) cache: Cache,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Types {
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            variables: Vec::new(),
            data: Vec::new(),
            fields: Vec::new(),
            aliases: Vec::new(),
            tags: FxHashMap::default(),
            tables: Tables::default(),
            nominals: true,
            schemas: Schemas::default(),
            cache: Cache::default(),
        };
        let data = |id| Node::Data(id, Arc::from([]));
        // In the order of `Type`'s constants.
        for node in [
            Node::Nothing,
            Node::Empty,
            Node::Int,
            Node::Float,
            Node::Char,
            Node::String,
            data(DataId::UNIT),
            data(DataId::BOOL),
            Node::Error,
            Node::StarConstructor,
            Node::AnyItem,
            Node::Star(Type::ANY_ITEM),
            Node::Union([Type::STRING, Type::EMPTY].into()),
        ] {
            types.intern(node);
        }
        types.declare_built_in_data();
        types
    }
}

impl Types {
    pub fn node(&self, subject: Type) -> &Node {
        &self.nodes[subject.0 as usize].0
    }

    pub fn has_variables(&self, subject: Type) -> bool {
        self.nodes[subject.0 as usize].1
    }

    /// How deeply its parts nest, not counting what its variables are bound to.
    pub fn height(&self, subject: Type) -> u16 {
        self.nodes[subject.0 as usize].2
    }

    /// For the forms that have no constructor of their own here.
    pub fn intern(&mut self, node: Node) -> Type {
        if let Some(&known) = self.numbers.get(&node) {
            return known;
        }
        let new = self.push(node.clone());
        self.numbers.insert(node, new);
        new
    }

    pub(super) fn push(&mut self, node: Node) -> Type {
        let has_variables = matches!(node, Node::Variable(_))
            || node.parts().into_iter().any(|part| self.has_variables(part));
        let below = node.parts().into_iter().map(|part| self.height(part)).max();
        self.nodes.push((node, has_variables, below.map_or(0, |below| below.saturating_add(1))));
        Type(self.nodes.len() as u32 - 1)
    }

    pub fn function(&mut self, parameter: Type, result: Type) -> Type {
        self.intern(Node::Function(parameter, result))
    }

    pub fn list(&mut self, item: Type) -> Type {
        self.intern(Node::Data(DataId::LIST, [item].into()))
    }

    pub fn element(&mut self, mut element: ElementType) -> Type {
        element.attributes.sort_by_key(|attribute| attribute.0);
        self.intern(Node::Element(Arc::new(element)))
    }

    pub fn concat(&mut self, parts: impl IntoIterator<Item = Type>) -> Type {
        let mut factors = Vec::new();
        for part in parts {
            match self.node(part) {
                Node::Nothing | Node::Error => return part,
                Node::Empty => {}
                // Sharing a long one keeps a type that doubles at each step small.
                Node::Concat(inner) if inner.len() <= 64 => factors.extend_from_slice(inner),
                _ => factors.push(part),
            }
        }
        match factors[..] {
            [] => Type::EMPTY,
            [only] => only,
            _ => self.intern(Node::Concat(factors.into())),
        }
    }

    /// A concatenation that remembers where its parts begin and end.
    pub fn tuple(&mut self, parts: &[Type]) -> Type {
        if let [only] = parts {
            return *only;
        }
        let components: Vec<_> = parts.iter().map(|&part| self.component(part)).collect();
        self.concat(components)
    }

    fn component(&mut self, part: Type) -> Type {
        match self.node(part) {
            Node::Variable(_) | Node::Concat(_) | Node::Empty => self.intern(Node::Component(part)),
            _ => part,
        }
    }

    /// Keeps the order in which the alternatives are given, which is the order they print in.
    pub fn union(&mut self, parts: impl IntoIterator<Item = Type>) -> Type {
        let mut alternatives = Vec::new();
        for part in parts {
            match self.node(part) {
                Node::Error => return part,
                Node::Nothing => {}
                Node::Union(inner) => alternatives.extend_from_slice(inner),
                _ => alternatives.push(part),
            }
        }
        let any_string = alternatives.contains(&Type::STRING);
        let mut seen = FxHashSet::default();
        alternatives.retain(|&part| {
            seen.insert(part) && !(any_string && matches!(self.node(part), Node::Literal(_)))
        });
        match alternatives[..] {
            [] => Type::NOTHING,
            [only] => only,
            _ => self.intern(Node::Union(alternatives.into())),
        }
    }

    pub fn optional(&mut self, part: Type) -> Type {
        match *self.node(part) {
            Node::Star(_) => part,
            Node::Plus(inner) => self.star(inner),
            _ => self.union([part, Type::EMPTY]),
        }
    }

    pub fn star(&mut self, part: Type) -> Type {
        match self.node(part).clone() {
            Node::Nothing | Node::Empty => Type::EMPTY,
            Node::Error | Node::Star(_) => part,
            Node::Plus(inner) => self.star(inner),
            Node::Union(alternatives) => {
                let bare: Vec<_> = alternatives
                    .iter()
                    .map(|&alternative| match *self.node(alternative) {
                        Node::Empty => Type::NOTHING,
                        Node::Star(inner) | Node::Plus(inner) => inner,
                        _ => alternative,
                    })
                    .collect();
                let bare = self.union(bare);
                if bare == part { self.intern(Node::Star(part)) } else { self.star(bare) }
            }
            _ => self.intern(Node::Star(part)),
        }
    }

    pub fn plus(&mut self, part: Type) -> Type {
        match self.node(part) {
            Node::Nothing | Node::Empty | Node::Error | Node::Star(_) | Node::Plus(_) => part,
            Node::Union(alternatives) if alternatives.contains(&Type::EMPTY) => self.star(part),
            _ => self.intern(Node::Plus(part)),
        }
    }

    /// Gives a type constructor one more argument.
    pub fn apply(&mut self, constructor: Type, argument: Type) -> Type {
        match self.node(constructor).clone() {
            Node::Error => constructor,
            Node::StarConstructor => self.star(argument),
            Node::Data(data, arguments) if arguments.len() < self.data(data).parameters.len() => {
                self.intern(Node::Data(data, arguments.iter().copied().chain([argument]).collect()))
            }
            _ => self.intern(Node::Apply(constructor, argument)),
        }
    }

    /// Rebuilds a type with `change` applied to each of its [`parts`](Node::parts).
    pub fn map_parts(
        &mut self,
        subject: Type,
        mut change: impl FnMut(&mut Types, Type) -> Type,
    ) -> Type {
        let node = self.node(subject).clone();
        let old = node.parts();
        let parts: Vec<_> = old.iter().map(|&part| change(self, part)).collect();
        if parts == old {
            return subject;
        }
        let last = parts[parts.len() - 1];
        let node = match node {
            Node::Concat(_) => return self.concat(parts),
            Node::Union(_) => return self.union(parts),
            Node::Component(_) => return self.component(last),
            Node::Star(_) => return self.star(last),
            Node::Plus(_) => return self.plus(last),
            Node::Apply(..) => return self.apply(parts[0], last),
            Node::Data(data, _) => Node::Data(data, parts.into()),
            Node::Alias(alias, _) => Node::Alias(alias, parts.into()),
            Node::Tuple(_) => Node::Tuple(parts.into()),
            Node::Constructed(constructor, _) => Node::Constructed(constructor, parts.into()),
            Node::Field(_) => Node::Field(last),
            Node::Refined(all, _) => {
                let (all, none) = parts.split_at(all.len());
                Node::Refined(all.into(), none.into())
            }
            Node::Function(..) => Node::Function(parts[0], last),
            Node::Abstraction(..) => Node::Abstraction(parts[0], last),
            Node::Code(_, needs) => Node::Code(
                last,
                needs.map(|needs| needs.iter().map(|need| need.0.clone()).zip(parts).collect()),
            ),
            Node::Element(element) => {
                let attributes =
                    element.attributes.iter().map(|attribute| attribute.0).zip(parts).collect();
                Node::Element(Arc::new(ElementType { attributes, content: last, ..*element }))
            }
            leaf => leaf,
        };
        self.intern(node)
    }
}
