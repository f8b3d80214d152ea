//! Strings whose values are known. A string has its singleton type only where the context tells
//! strings apart, as an enumerated attribute does, so that plain ML never meets one.

use bindery_core::tree::{Constant, Primitive};

use super::{Goal, Inference};
use crate::typed::{BindingId, BindingKind, Literals, Term};
use crate::types::{Node, Type};

/// A definition that chooses between more strings than this is a table, not an enumeration.
const MOST_CHOICES: usize = 256;

impl Inference {
    pub(super) fn wants_literals(&mut self, goal: Goal) -> bool {
        goal.hint().is_some_and(|hint| {
            self.is_regular(hint)
                && self.types.items(hint).into_iter().any(|item| self.is_literal(item))
        })
    }

    fn is_literal(&mut self, item: Type) -> bool {
        matches!(self.form(item), Node::Literal(_))
    }

    /// A goal that asks for nothing but singleton types.
    pub(super) fn exact_strings(&mut self) -> Goal {
        Goal::Within(self.types.intern(Node::Literal("".into())))
    }

    /// Gives a variable or call the strings that it is known to be, if the goal can use them.
    pub(super) fn with_literals(
        &mut self,
        (term, found): (Term, Type),
        goal: Goal,
    ) -> (Term, Type) {
        let exact = self.known_literals(&term).filter(|_| self.wants_literals(goal));
        (term, exact.unwrap_or(found))
    }

    fn known_literals(&self, term: &Term) -> Option<Type> {
        let (callee, given) = match term {
            Term::Call(callee, arguments, _) => (&**callee, arguments.len()),
            _ => (term, 0),
        };
        let Term::Use(binding, ..) = callee else { return None };
        let literals = self.binding(*binding).literals?;
        (literals.parameters == given).then_some(literals.choices)
    }

    /// Notes the string literals that a definition chooses between, if that is all it does.
    pub(super) fn note_literals(&mut self, id: BindingId, mut value: &Term) {
        let mut parameters = 0;
        while let Term::Function(function) = value {
            parameters += function.parameters.len();
            value = &function.body;
        }
        let (mut pending, mut choices) = (vec![value], Vec::new());
        while let Some(next) = pending.pop() {
            match next {
                _ if choices.len() > MOST_CHOICES => return,
                _ if let Some(known) = self.known_literals(next) => choices.push(known),
                Term::Constant(Constant::Text(text)) => {
                    choices.push(self.types.intern(Node::Literal(text.clone())))
                }
                Term::Sequence(parts) if parts.is_empty() => choices.push(Type::EMPTY),
                Term::Block(_, result) => pending.push(result),
                Term::If(_, then, otherwise) => pending.extend([&**then, &**otherwise]),
                Term::Match(_, cases) => pending.extend(cases.arms.iter().map(|arm| &arm.body)),
                Term::Call(callee, ..)
                    if let Term::Use(binding, ..) = **callee
                        && self.binding(binding).kind
                            == BindingKind::Primitive(Primitive::Fail) => {}
                Term::Use(binding, ..) => {
                    let own = self.binding(*binding).scheme.body;
                    if !self.is_regular(own)
                        || !self.types.items(own).into_iter().all(|item| self.is_literal(item))
                    {
                        return;
                    }
                    choices.push(own);
                }
                _ => return,
            }
        }
        if !choices.is_empty() {
            let choices = self.types.union(choices);
            self.binding_mut(id).literals = Some(Literals { parameters, choices });
        }
    }
}
