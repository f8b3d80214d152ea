//! Making two types equal.

use std::sync::Arc;

use bindery_core::tree::DataId;

use super::Inference;
use crate::types::{Node, TooLarge, Type, Variable};

/// Why one type does not fit another.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mismatch {
    /// These parts, the actual and the expected one, have different forms.
    Different(Type, Type),
    /// The first has values that the second lacks.
    NotIncluded(Type, Type),
    /// The variable would have to contain itself.
    Cyclic(Type, Type),
    TooLarge(TooLarge),
}

impl From<TooLarge> for Mismatch {
    fn from(error: TooLarge) -> Self {
        Mismatch::TooLarge(error)
    }
}

impl Inference {
    pub(super) fn unify(&mut self, first: Type, second: Type) -> Result<(), Mismatch> {
        self.flow(first, second)?;
        self.flow(second, first)
    }

    /// The variable that `subject` is, if inference may still bind it.
    pub(crate) fn flexible(&mut self, subject: Type) -> Option<Variable> {
        let subject = self.types.follow(subject);
        match *self.types.node(subject) {
            Node::Variable(variable) if !self.types.variable(variable).rigid => Some(variable),
            _ => None,
        }
    }

    pub(crate) fn flexible_variables(&self, subject: Type) -> Vec<Variable> {
        let mut variables = self.types.free_variables(subject);
        variables.retain(|&variable| !self.types.variable(variable).rigid);
        variables
    }

    pub(super) fn is_settled(&self, subject: Type) -> bool {
        !self.types.has_variables(subject) || self.flexible_variables(subject).is_empty()
    }

    pub(super) fn bind(&mut self, variable: Variable, value: Type) -> Result<(), Mismatch> {
        let (level, value) =
            (self.types.variable(variable).level, self.keep_numeric(variable, value));
        let inside = self.types.free_variables(value);
        if inside.contains(&variable) {
            let own = self.types.variable_type(variable);
            return if self.types.expand(value) == own {
                Ok(())
            } else {
                Err(Mismatch::Cyclic(own, value))
            };
        }
        if self.nominal_variables.contains(&variable) {
            let unknown = self.flexible(value);
            self.nominal_variables.extend(unknown);
        }
        for other in inside {
            let state = self.types.variable_mut(other);
            state.level = state.level.min(level);
        }
        self.types.variable_mut(variable).binding = Some(value);
        Ok(())
    }

    /// The outermost form of a type, seen through aliases and bound variables.
    pub(crate) fn form(&mut self, subject: Type) -> Node {
        let subject = self.types.expand(subject);
        self.types.node(subject).clone()
    }

    /// Whether the outermost form is one that plain ML lacks.
    pub(crate) fn is_regular(&mut self, subject: Type) -> bool {
        let subject = self.types.expand(subject);
        !matches!(
            self.types.node(subject),
            Node::Int
                | Node::Float
                | Node::Char
                | Node::String
                | Node::Error
                | Node::Variable(_)
                | Node::Data(..)
                | Node::Tuple(_)
                | Node::Function(..)
                | Node::Abstraction(..)
                | Node::Code(..)
                | Node::Apply(..)
                | Node::StarConstructor
        )
    }

    /// Whether a form that plain ML lacks occurs anywhere, so that the type has proper subtypes.
    pub(crate) fn holds_regular(&mut self, subject: Type) -> bool {
        let (mut next, mut pending, mut seen) =
            (Some(subject), Vec::new(), rustc_hash::FxHashSet::default());
        while let Some(current) = next {
            let current = self.types.expand(current);
            if self.is_regular(current) && !self.is_tuple(current)
                || matches!(self.types.node(current), Node::Code(..))
            {
                return true;
            }
            let parts = self.types.node(current).parts();
            pending.extend(parts.into_iter().filter(|&part| seen.insert(part)));
            next = pending.pop();
        }
        false
    }

    /// For each parameter of a variant or record, whether a larger argument gives a larger type.
    pub(super) fn covariance(&mut self, data: DataId) -> Arc<[bool]> {
        if let Some(known) = self.variances.get(&data) {
            return known.clone();
        }
        let parameters = self.types.data(data).parameters.clone();
        let arguments: Vec<_> =
            parameters.iter().map(|&parameter| self.types.variable_type(parameter)).collect();
        let covariant = parameters.iter().map(|&parameter| {
            // Each entry is a type that holds the parameter, and whether it stands in a positive
            // place.
            let mut pending =
                vec![(self.types.intern(Node::Data(data, arguments.as_slice().into())), true)];
            let mut seen = rustc_hash::FxHashSet::default();
            while let Some((next, positive)) = pending.pop() {
                if !self.types.free_variables(next).contains(&parameter)
                    || !seen.insert((next, positive))
                {
                    continue;
                }
                // Nested data types unfold without end; taking them as invariant is safe.
                if seen.len() > 2000 {
                    return false;
                }
                match self.form(next) {
                    Node::Variable(_) if !positive => return false,
                    Node::Data(inner, arguments) => {
                        for constructor in self.types.data(inner).constructors.clone() {
                            pending.extend(
                                self.types
                                    .fields(constructor, &arguments)
                                    .into_iter()
                                    .map(|field| (field, positive)),
                            );
                        }
                    }
                    Node::Function(from, to) => pending.extend([(from, !positive), (to, positive)]),
                    Node::Abstraction(from, to) => {
                        pending.extend([(from, false), (from, true), (to, positive)])
                    }
                    Node::Code(result, needs) => {
                        pending.push((result, positive));
                        pending.extend(
                            needs
                                .iter()
                                .flat_map(|needs| needs.iter())
                                .map(|need| (need.1, !positive)),
                        );
                    }
                    Node::Apply(..) => return false,
                    node => pending.extend(node.parts().into_iter().map(|part| (part, positive))),
                }
            }
            true
        });
        let covariant: Arc<[bool]> = covariant.collect();
        self.variances.insert(data, covariant.clone());
        covariant
    }
}
