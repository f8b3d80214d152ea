//! Types as regular expressions whose letters are item types.

use std::sync::Arc;

use bindery_core::tree::DataId;
use bindery_regular::{Node as Operator, Regex};

use super::{Node, Type, Types, deeper};

/// A coarse class of items. Items whose kinds do not [`meet`](Kind::meet) are distinct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Kind {
    pub family: Family,
    /// One tag, constructor or constant of the family.
    detail: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Any,
    Int,
    Float,
    Char,
    Text,
    Tuple(u32),
    Data(DataId),
    Element,
    Function,
    Abstraction,
    Code,
    Field,
    Letter(Type),
}

impl Kind {
    pub const ANY: Kind = Kind { family: Family::Any, detail: None };

    pub fn meet(self, other: Kind) -> Option<Kind> {
        match (self.family, other.family) {
            (Family::Any, _) => Some(other),
            (_, Family::Any) => Some(self),
            (first, second) if first != second => None,
            _ if self.detail.is_none() => Some(other),
            _ => (other.detail.is_none() || self == other).then_some(self),
        }
    }
}

/// The items that an expression can start with, each with its derivative.
pub(super) struct Edges {
    /// Those of one tag, constructor or constant, sorted by [`Kind::detail`].
    single: Vec<(Kind, Type, Regex)>,
    broad: Vec<(Kind, Type, Regex)>,
}

impl Edges {
    /// `None` unless each is one tag, constructor or constant.
    pub fn single_kinds(&self) -> Option<impl ExactSizeIterator<Item = Kind>> {
        self.broad.is_empty().then(|| self.single.iter().map(|edge| edge.0))
    }

    /// Those whose items may be of this kind, the more special ones first.
    pub fn meeting(&self, kind: Kind) -> Vec<(Type, Regex)> {
        let single = match kind.detail {
            Some(_) => {
                let from =
                    &self.single[self.single.partition_point(|own| own.0.detail < kind.detail)..];
                &from[..from.iter().take_while(|own| own.0.detail == kind.detail).count()]
            }
            None => &self.single,
        };
        let all = single.iter().chain(&self.broad);
        all.filter(|edge| edge.0.meet(kind).is_some()).map(|edge| (edge.1, edge.2)).collect()
    }
}

impl Types {
    /// The expression of a resolved type. An item keeps its alias.
    pub(super) fn regex(&mut self, subject: Type) -> Regex {
        if let Some(known) = self.cache.regexes.get(subject) {
            return known;
        }
        let expanded = self.unalias(subject);
        let regex = if let Node::Component(inner) = *self.node(subject) {
            self.regex(inner)
        } else if !is_regular(self.node(expanded)) {
            self.cache.size += 1;
            self.cache.arena.symbol(subject.0)
        } else if expanded != subject {
            self.regex(expanded)
        } else {
            let parts = self.node(subject).parts();
            self.cache.size += parts.len();
            let parts: Vec<_> = parts.into_iter().map(|part| deeper(|| self.regex(part))).collect();
            let regex = match self.node(subject) {
                Node::Concat(_) => self.cache.arena.concat_all(parts),
                Node::Union(_) => self.cache.arena.union_all(parts),
                Node::Star(_) => self.cache.arena.star(parts[0]),
                Node::Plus(_) => self.cache.arena.plus(parts[0]),
                Node::Empty => Regex::EMPTY,
                _ => Regex::NOTHING,
            };
            self.cache.written.entry(regex).or_insert(subject);
            regex
        };
        self.cache.regexes.insert(subject, regex);
        regex
    }

    pub(super) fn regex_of_any(&mut self, subjects: &[Type]) -> Regex {
        let regexes: Vec<_> = subjects.iter().map(|&subject| self.regex(subject)).collect();
        self.cache.arena.union_all(regexes)
    }

    /// The inverse of [`regex`](Self::regex).
    pub(super) fn type_of(&mut self, regex: Regex) -> Type {
        let result = match (self.cache.arena.node(regex).clone(), self.cache.written.get(&regex)) {
            (Operator::Nothing, _) => return Type::NOTHING,
            (Operator::Empty, _) => return Type::EMPTY,
            (Operator::Symbol(symbol), _) => return Type(symbol),
            (_, Some(&written)) => return written,
            (Operator::Concat(..), _) => {
                let factors = self.cache.arena.factors(regex);
                let factors = self.types_of(&factors);
                self.tidy_concat(factors)
            }
            (Operator::Union(alternatives), _) => {
                let alternatives = self.types_of(&alternatives);
                self.tidy_union(alternatives)
            }
            (Operator::Star(operand), _) => {
                let operand = deeper(|| self.type_of(operand));
                self.star(operand)
            }
            (Operator::Plus(operand), _) => {
                let operand = deeper(|| self.type_of(operand));
                self.plus(operand)
            }
        };
        self.cache.written.insert(regex, result);
        result
    }

    fn types_of(&mut self, regexes: &[Regex]) -> Vec<Type> {
        regexes.iter().map(|&regex| deeper(|| self.type_of(regex))).collect()
    }

    pub(super) fn is_nullable(&mut self, subject: Type) -> bool {
        let regex = self.regex(subject);
        self.cache.arena.nullable(regex)
    }

    /// The pairs of a first item and a partial derivative.
    pub(super) fn steps(&mut self, regex: Regex) -> Vec<(Type, Regex)> {
        let form = self.cache.arena.linear_form(regex);
        form.iter().map(|&(symbol, rest)| (Type(symbol), rest)).collect()
    }

    pub(super) fn edges(&mut self, regex: Regex) -> Arc<Edges> {
        if let Some(known) = self.cache.edges.get(&regex) {
            return known.clone();
        }
        let derivatives = self.cache.arena.derivatives(regex).into_iter();
        let (mut single, mut broad): (Vec<_>, Vec<_>) = derivatives
            .map(|(symbol, rest)| (self.kind(Type(symbol)), Type(symbol), rest))
            .partition(|edge| edge.0.detail.is_some());
        single.sort_unstable_by_key(|edge| (edge.0.detail, edge.1));
        broad.sort_by_key(|edge| edge.0.family == Family::Any);
        let edges = Arc::new(Edges { single, broad });
        self.cache.edges.insert(regex, edges.clone());
        edges
    }

    pub(super) fn kind(&mut self, item: Type) -> Kind {
        if let Some(known) = self.cache.kinds.get(item) {
            return known;
        }
        let kind = self.find_kind(item);
        if !self.has_variables(item) {
            self.cache.kinds.insert(item, kind);
        }
        kind
    }

    fn find_kind(&mut self, item: Type) -> Kind {
        let item = self.unalias(item);
        let (family, detail) = match self.node(item) {
            Node::AnyItem | Node::Nominal => (Family::Any, None),
            Node::Int => (Family::Int, None),
            Node::OneInt(_) => (Family::Int, Some(item.0)),
            Node::Float => (Family::Float, None),
            Node::OneFloat(_) => (Family::Float, Some(item.0)),
            Node::Char | Node::Chars(..) => (Family::Char, None),
            Node::String => (Family::Text, None),
            Node::Literal(_) => (Family::Text, Some(item.0)),
            Node::Tuple(fields) => (Family::Tuple(fields.len() as u32), None),
            Node::Data(data, _) => (Family::Data(*data), None),
            Node::Constructed(id, _) => (Family::Data(self.constructor(*id).data), Some(id.0)),
            Node::Element(element) => (Family::Element, element.tag.map(|tag| tag.0)),
            Node::Function(..) => (Family::Function, None),
            Node::Abstraction(..) => (Family::Abstraction, None),
            Node::Code(..) => (Family::Code, None),
            Node::Field(_) => (Family::Field, None),
            Node::Refined(all, _) => {
                let all = all.clone();
                return self.kind_of_all(&all).unwrap_or_else(|| self.kind(all[0]));
            }
            _ => (Family::Letter(item), None),
        };
        Kind { family, detail }
    }

    /// `None` if no item can be of all these types.
    pub(super) fn kind_of_all(&mut self, items: &[Type]) -> Option<Kind> {
        items.iter().try_fold(Kind::ANY, |kind, &item| kind.meet(self.kind(item)))
    }
}

/// Whether a form is an operator of regular expressions, as opposed to an item.
pub(super) fn is_regular(node: &Node) -> bool {
    use Node::{Concat, Empty, Nothing, Plus, Star, Union};
    matches!(node, Nothing | Empty | Concat(_) | Union(_) | Star(_) | Plus(_))
}
