//! Local definitions. One that needs type arguments is lowered after the rest of its block, when
//! its uses are known.

use bindery_core::tree::{self, Expression, Local};
use bindery_syntax::Span;

use super::{Lowering, unit};
use crate::typed::{BindingId, Statement, Term};
use crate::types::Type;

/// The copies of a local definition that have been asked for.
#[derive(Default)]
pub(super) struct Copies {
    asked: Vec<(Vec<Type>, Local)>,
    /// It is recursive and not a function, so each use computes it.
    delayed: bool,
}

enum Slot<'a> {
    Done(tree::Statement),
    Waiting { members: Vec<(BindingId, &'a Term)>, recursive: bool },
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, statements: &[Statement], result: &Term) -> Expression {
        let mut slots = Vec::new();
        let mut rest = None;
        for (position, statement) in statements.iter().enumerate() {
            match statement {
                Statement::Effect(effect) => {
                    slots.push(Slot::Done(tree::Statement::Effect(self.term(effect))))
                }
                Statement::Let(binding, value) if !self.is_generic(*binding) => {
                    let value = match value {
                        Term::Function(_) => {
                            Expression::Function(Box::new(self.as_function(*binding, value)))
                        }
                        _ => self.term(value),
                    };
                    slots.push(Slot::Done(tree::Statement::Let(self.declare(*binding), value)));
                }
                Statement::Recursive(members)
                    if members.iter().all(|member| {
                        !self.is_generic(member.0) && matches!(member.1, Term::Function(_))
                    }) =>
                {
                    let locals: Vec<_> =
                        members.iter().map(|member| self.declare(member.0)).collect();
                    let functions =
                        members.iter().map(|(binding, value)| self.as_function(*binding, value));
                    slots.push(Slot::Done(tree::Statement::Recursive(
                        locals.into_iter().zip(functions).collect(),
                    )));
                }
                Statement::Let(binding, value) => {
                    slots.push(self.wait(vec![(*binding, value)], false))
                }
                Statement::Recursive(members) => slots.push(
                    self.wait(members.iter().map(|member| (member.0, &member.1)).collect(), true),
                ),
                Statement::Destructure(value, cases, _) => {
                    let value = self.term(value);
                    rest = Some(self.matching(value, cases, &mut |this, _| {
                        crate::with_stack(|| this.block(&statements[position + 1..], result))
                    }));
                    break;
                }
            }
        }
        let result = rest.unwrap_or_else(|| self.term(result));
        let mut lowered = Vec::new();
        for slot in slots.into_iter().rev() {
            match slot {
                Slot::Done(statement) => lowered.push(statement),
                Slot::Waiting { members, recursive } => {
                    lowered.extend(self.copies(&members, recursive))
                }
            }
        }
        lowered.reverse();
        if lowered.is_empty() { result } else { Expression::Block(lowered, Box::new(result)) }
    }

    fn is_generic(&self, binding: BindingId) -> bool {
        self.inference.binding(binding).needed.as_ref().is_some_and(|needed| !needed.is_empty())
    }

    fn wait<'a>(&mut self, members: Vec<(BindingId, &'a Term)>, recursive: bool) -> Slot<'a> {
        for &(binding, value) in &members {
            self.frame.generic.insert(
                binding,
                Copies {
                    asked: Vec::new(),
                    delayed: recursive && !matches!(value, Term::Function(_)),
                },
            );
        }
        Slot::Waiting { members, recursive }
    }

    pub(super) fn local_copy(
        &mut self,
        binding: BindingId,
        needed: Vec<Type>,
        span: Span,
    ) -> Expression {
        let copies = &self.frame.generic[&binding];
        let (delayed, count) = (copies.delayed, copies.asked.len());
        let local = match copies.asked.iter().find(|copy| copy.0 == needed).map(|copy| copy.1) {
            Some(local) => local,
            None if self.inference.diagnostics.last().is_some_and(|last| last.is_error())
                || !self.allows_copy(binding, &needed, count, span) =>
            {
                return unit();
            }
            None => {
                let local = self.new_local();
                self.frame.generic.entry(binding).or_default().asked.push((needed, local));
                local
            }
        };
        if delayed {
            Expression::Call(Box::new(Expression::Local(local)), vec![unit()], self.site(span))
        } else {
            Expression::Local(local)
        }
    }

    /// Lowers every copy that is asked for, also by the copies themselves.
    fn copies(&mut self, members: &[(BindingId, &Term)], recursive: bool) -> Vec<tree::Statement> {
        let (mut served, mut functions, mut statements) =
            (vec![0; members.len()], Vec::new(), Vec::new());
        while let Some(position) = (0..members.len()).find(|&position| {
            served[position] < self.frame.generic[&members[position].0].asked.len()
        }) {
            let (binding, value) = members[position];
            let (needed, local) = self.frame.generic[&binding].asked[served[position]].clone();
            served[position] += 1;
            let outer = self.frame.substitution.len();
            self.frame.substitution.extend(self.substitution_for(binding, &needed));
            if recursive {
                functions.push((local, self.as_function(binding, value)));
            } else {
                statements.push(tree::Statement::Let(local, self.term(value)));
            }
            self.frame.substitution.truncate(outer);
        }
        statements.extend((!functions.is_empty()).then_some(tree::Statement::Recursive(functions)));
        statements
    }
}
