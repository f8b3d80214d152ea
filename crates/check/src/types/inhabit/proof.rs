//! Reading a value off the goals that are inhabited.

use std::sync::Arc;

use bindery_core::tree::Name;
use rustc_hash::FxHashMap;

use super::{GoalId, Search, Status};
use crate::types::product::Layout;
use crate::types::{ElementType, Node, Type, deeper};

#[derive(Clone)]
pub(super) enum Proof {
    End,
    /// An item, and the rest of a sequence.
    Then(GoalId, GoalId),
    Same(GoalId),
    Value(Type),
    Nominal,
    /// The goal is the sequence of the listed columns. The other columns are `{}`.
    Product(Arc<(Layout, Vec<usize>)>, GoalId),
}

impl Proof {
    pub fn own_size(&self) -> u32 {
        match self {
            Proof::End | Proof::Then(..) | Proof::Same(_) => 0,
            Proof::Value(_) | Proof::Product(..) => 1,
            // The last resort, since it cannot be written down.
            Proof::Nominal => 1000,
        }
    }
}

type Values = FxHashMap<GoalId, Type>;

impl Search<'_> {
    pub(super) fn value(&mut self, goal: GoalId, done: &mut Values) -> Type {
        if let Some(&known) = done.get(&goal) {
            return known;
        }
        let value = deeper(|| match self.proof(goal) {
            Proof::End | Proof::Then(..) => {
                let items = self.values(goal, done);
                self.types.concat(items)
            }
            Proof::Same(inner) => self.value(inner, done),
            Proof::Value(value) => value,
            Proof::Nominal => self.types.intern(Node::Nominal),
            Proof::Product(shape, fields) => {
                let (layout, columns) = &*shape;
                let filled: Vec<_> =
                    columns.iter().copied().zip(self.values(fields, done)).collect();
                self.product(layout, |column| {
                    filled.iter().find(|pair| pair.0 == column).map_or(Type::EMPTY, |pair| pair.1)
                })
            }
        });
        done.insert(goal, value);
        value
    }

    fn values(&mut self, mut goal: GoalId, done: &mut Values) -> Vec<Type> {
        let mut values = Vec::new();
        while let Proof::Then(item, rest) = self.proof(goal) {
            values.push(self.value(item, done));
            goal = rest;
        }
        values
    }

    fn proof(&mut self, goal: GoalId) -> Proof {
        match self.status(goal) {
            Status::Inhabited(_, proof) => proof.clone(),
            _ => unreachable!("a proof rests on inhabited goals alone"),
        }
    }

    fn product(&mut self, layout: &Layout, column: impl Fn(usize) -> Type) -> Type {
        match layout {
            Layout::Tuple(width) => {
                self.types.intern(Node::Tuple((0..*width).map(column).collect()))
            }
            Layout::Constructor(id) => {
                let arity = self.types.constructor(*id).arity as usize;
                self.types.intern(Node::Constructed(*id, (0..arity).map(column).collect()))
            }
            Layout::Element(tag, names) => {
                let unused = (1..).map(|count| Name::new(&"other".repeat(count)));
                let unused = unused.filter(|name| !names.contains(name)).take(1);
                let attributes = names.iter().copied().chain(unused).zip((0..).map(&column));
                self.types.element(ElementType {
                    tag: *tag,
                    attributes: attributes.filter(|pair| pair.1 != Type::EMPTY).collect(),
                    open: false,
                    content: column(names.len() + 1),
                })
            }
        }
    }
}
