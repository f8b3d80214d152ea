//! Type variables, and rewriting the types that hold them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Node, Type, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

#[derive(Clone, Debug)]
pub struct VariableState {
    pub binding: Option<Type>,
    /// The depth of the outermost `let` that can see it.
    pub level: u32,
    /// It stands for a type that the caller chooses, so inference may not bind it.
    pub rigid: bool,
    /// What the user called it, without the quote.
    pub name: Option<Arc<str>>,
}

impl Types {
    pub fn fresh(&mut self, level: u32) -> Type {
        let variable =
            self.add_variable(VariableState { binding: None, level, rigid: false, name: None });
        self.variable_type(variable)
    }

    /// A parameter of a declaration.
    pub fn parameter(&mut self, name: Option<Arc<str>>) -> Variable {
        self.add_variable(VariableState { binding: None, level: 0, rigid: true, name })
    }

    pub fn add_variable(&mut self, state: VariableState) -> Variable {
        let variable = Variable(self.variables.len() as u32);
        let as_type = self.push(Node::Variable(variable));
        self.variables.push((state, as_type));
        variable
    }

    pub fn variable_type(&self, variable: Variable) -> Type {
        self.variables[variable.0 as usize].1
    }

    pub fn variable(&self, variable: Variable) -> &VariableState {
        &self.variables[variable.0 as usize].0
    }

    pub fn variable_mut(&mut self, variable: Variable) -> &mut VariableState {
        &mut self.variables[variable.0 as usize].0
    }

    /// Follows bound variables until the outermost form is not one.
    pub fn follow(&mut self, mut subject: Type) -> Type {
        loop {
            match *self.node(subject) {
                Node::Variable(variable) => match self.variable(variable).binding {
                    Some(binding) => subject = binding,
                    None => return subject,
                },
                Node::Component(inner) => subject = inner,
                Node::Apply(constructor, argument) => {
                    let constructor = self.follow(constructor);
                    return self.apply(constructor, argument);
                }
                _ => return subject,
            }
        }
    }

    /// Replaces every bound variable by its binding.
    pub fn resolve(&mut self, subject: Type) -> Type {
        self.substitute(subject, &[])
    }

    /// Replaces every bound variable by its binding, and the listed ones by the listed types.
    pub fn substitute(&mut self, subject: Type, substitution: &[(Variable, Type)]) -> Type {
        self.substitute_shared(subject, substitution, &mut FxHashMap::default())
    }

    fn substitute_shared(
        &mut self,
        subject: Type,
        substitution: &[(Variable, Type)],
        done: &mut FxHashMap<Type, Type>,
    ) -> Type {
        if !self.has_variables(subject) {
            return subject;
        }
        if let Node::Variable(variable) = *self.node(subject) {
            return match (
                substitution.iter().find(|pair| pair.0 == variable),
                self.variable(variable).binding,
            ) {
                (Some(pair), _) => pair.1,
                (None, Some(binding)) => self.substitute_shared(binding, substitution, done),
                (None, None) => subject,
            };
        }
        if let Some(&result) = done.get(&subject) {
            return result;
        }
        let result = crate::with_stack(|| {
            self.map_parts(subject, |types, part| types.substitute_shared(part, substitution, done))
        });
        done.insert(subject, result);
        result
    }

    /// The unbound variables of a type, in order of first appearance.
    pub fn free_variables(&self, subject: Type) -> Vec<Variable> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), Vec::new());
        let mut next = Some(subject);
        while let Some(current) = next {
            if self.has_variables(current) && seen.insert(current) {
                match self.node(current) {
                    Node::Variable(variable) => match self.variable(*variable).binding {
                        Some(binding) => pending.push(binding),
                        None => found.push(*variable),
                    },
                    node => pending.extend(node.parts().into_iter().rev()),
                }
            }
            next = pending.pop();
        }
        found
    }
}
