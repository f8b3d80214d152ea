//! Free variables.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Arm, Expression, Function, Guard, Local, Pattern, Statement};
use crate::with_stack;

/// Remembers the answer for each function, by its address, so that nested ones are walked once.
#[derive(Default)]
pub(super) struct Cache {
    functions: FxHashMap<*const Function, Rc<[Local]>>,
}

impl Cache {
    pub fn of_function(&mut self, function: &Function) -> Rc<[Local]> {
        if let Some(free) = self.functions.get(&std::ptr::from_ref(function)) {
            return free.clone();
        }
        let mut walk = Walk::new(self);
        walk.seen.extend(&function.parameters);
        walk.expression(&function.body);
        let free: Rc<[Local]> = walk.free.into();
        self.functions.insert(function, free.clone());
        free
    }

    pub fn of_arm(&mut self, arm: &Arm) -> Vec<Local> {
        let mut walk = Walk::new(self);
        walk.arm(arm);
        walk.free
    }
}

/// The variables that a pattern binds.
pub(super) fn bound_by(pattern: &Pattern) -> Vec<Local> {
    let mut bound = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) | Pattern::Nominal => {}
            Pattern::Bind(local, inner) => {
                bound.push(*local);
                pending.push(inner);
            }
            Pattern::Constructor(_, fields) | Pattern::Fields(fields) => pending.extend(fields),
            Pattern::Or(alternatives) => pending.extend(alternatives.first()),
            Pattern::Test(_, inner) => pending.push(inner),
            Pattern::Element { attributes, content, .. } => {
                pending.extend(attributes.iter().map(|(_, value)| value));
                pending.push(content);
            }
            Pattern::Items { front, middle, back } => {
                pending.extend(front.iter().chain(middle.as_deref()).chain(back));
            }
            Pattern::Split(_, left, right) => pending.extend([&**left, right]),
        }
    }
    bound
}

struct Walk<'a> {
    cache: &'a mut Cache,
    /// Bound or already listed. A variable is bound once, so scopes need not be left.
    seen: FxHashSet<Local>,
    free: Vec<Local>,
}

impl<'a> Walk<'a> {
    fn new(cache: &'a mut Cache) -> Self {
        Walk { cache, seen: FxHashSet::default(), free: Vec::new() }
    }

    fn expression(&mut self, expression: &Expression) {
        with_stack(|| match expression {
            Expression::Constant(_) | Expression::Global(_) => {}
            Expression::Local(local) => self.mention(*local),
            Expression::Function(function) => self.function(function),
            Expression::Call(first, rest, _) | Expression::List { items: rest, tail: first } => {
                self.expression(first);
                self.all(rest);
            }
            Expression::Primitive(_, parts, _)
            | Expression::Construct(_, parts)
            | Expression::Tuple(parts)
            | Expression::Sequence(parts) => self.all(parts),
            Expression::Block(statements, result) => {
                statements.iter().for_each(|statement| self.statement(statement));
                self.expression(result);
            }
            Expression::If(condition, then, otherwise) => self.all([&**condition, then, otherwise]),
            Expression::Match(subject, arms, _) => {
                self.expression(subject);
                arms.iter().for_each(|arm| self.arm(arm));
            }
            Expression::Field(subject, _) | Expression::Path(subject, _) => {
                self.expression(subject)
            }
            Expression::For(subject, arm) => {
                self.expression(subject);
                self.arm(arm);
            }
            Expression::Element(element) => {
                self.all(element.attributes.iter().map(|(_, value)| value));
                self.expression(&element.content);
            }
            Expression::Binder(binder) => {
                binder.opens.into_iter().for_each(|local| self.mention(local));
                self.seen.insert(binder.nominal);
                self.expression(&binder.body);
            }
        })
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(local, value) => {
                self.expression(value);
                self.seen.insert(*local);
            }
            Statement::Recursive(group) => {
                self.seen.extend(group.iter().map(|(local, _)| local));
                group.iter().for_each(|(_, function)| self.function(function));
            }
            Statement::Effect(effect) => self.expression(effect),
        }
    }

    fn arm(&mut self, arm: &Arm) {
        self.seen.extend(bound_by(&arm.pattern));
        for guard in &arm.guards {
            match guard {
                Guard::Condition(condition) => self.expression(condition),
                Guard::Match(subject, pattern) => {
                    self.expression(subject);
                    self.seen.extend(bound_by(pattern));
                }
            }
        }
        self.expression(&arm.body);
    }

    fn function(&mut self, function: &Function) {
        self.cache.of_function(function).iter().for_each(|&local| self.mention(local));
    }

    fn mention(&mut self, local: Local) {
        if self.seen.insert(local) {
            self.free.push(local);
        }
    }
}
