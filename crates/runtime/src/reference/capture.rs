//! The variables that a function mentions and does not bind.

use std::collections::BTreeSet;

use bindery_core::tree::{Arm, Expression, Function, Guard, Local, Pattern, Statement};

/// Each variable is bound once, so those that are free are those used and bound nowhere inside.
pub fn free_variables(functions: &[(Option<Local>, &Function)]) -> Vec<Local> {
    let mut variables = Variables::default();
    for (name, function) in functions {
        variables.bound.extend(name);
        variables.function(function);
    }
    variables.used.difference(&variables.bound).copied().collect()
}

#[derive(Default)]
struct Variables {
    used: BTreeSet<Local>,
    bound: BTreeSet<Local>,
}

impl Variables {
    fn function(&mut self, function: &Function) {
        self.bound.extend(&function.parameters);
        self.expression(&function.body);
    }

    fn all<'a>(&mut self, expressions: impl IntoIterator<Item = &'a Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        match expression {
            Expression::Constant(_) | Expression::Global(_) => {}
            Expression::Local(local) => self.used.extend([local]),
            Expression::Function(function) => self.function(function),
            Expression::Call(last, parts, _) | Expression::List { items: parts, tail: last } => {
                self.all(parts.iter().chain([&**last]));
            }
            Expression::Primitive(_, parts, _)
            | Expression::Construct(_, parts)
            | Expression::Tuple(parts)
            | Expression::Sequence(parts) => self.all(parts),
            Expression::Block(statements, result) => {
                statements.iter().for_each(|statement| self.statement(statement));
                self.expression(result);
            }
            Expression::If(condition, yes, no) => self.all([&**condition, yes, no]),
            Expression::Match(subject, arms, _) => {
                self.expression(subject);
                arms.iter().for_each(|arm| self.arm(arm));
            }
            Expression::For(subject, arm) => {
                self.expression(subject);
                self.arm(arm);
            }
            Expression::Field(subject, _) | Expression::Path(subject, _) => {
                self.expression(subject)
            }
            Expression::Element(element) => {
                self.all(
                    element.attributes.iter().map(|(_, value)| value).chain([&element.content]),
                );
            }
            Expression::Binder(binder) => {
                self.bound.insert(binder.nominal);
                self.expression(&binder.body);
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(local, value) => {
                self.bound.insert(*local);
                self.expression(value);
            }
            Statement::Recursive(functions) => {
                for (local, function) in functions {
                    self.bound.insert(*local);
                    self.function(function);
                }
            }
            Statement::Effect(effect) => self.expression(effect),
        }
    }

    fn arm(&mut self, arm: &Arm) {
        self.pattern(&arm.pattern);
        for guard in &arm.guards {
            match guard {
                Guard::Condition(condition) => self.expression(condition),
                Guard::Match(subject, pattern) => {
                    self.expression(subject);
                    self.pattern(pattern);
                }
            }
        }
        self.expression(&arm.body);
    }

    fn pattern(&mut self, pattern: &Pattern) {
        let parts: Vec<&Pattern> = match pattern {
            Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) | Pattern::Nominal => vec![],
            Pattern::Bind(local, inner) => {
                self.bound.insert(*local);
                vec![inner]
            }
            Pattern::Constructor(_, parts) | Pattern::Fields(parts) | Pattern::Or(parts) => {
                parts.iter().collect()
            }
            Pattern::Test(_, inner) => vec![inner],
            Pattern::Element { attributes, content, .. } => {
                attributes.iter().map(|(_, value)| value).chain([&**content]).collect()
            }
            Pattern::Items { front, middle, back } => {
                front.iter().chain(middle.as_deref()).chain(back).collect()
            }
            Pattern::Split(_, left, right) => vec![left, right],
        };
        parts.into_iter().for_each(|part| self.pattern(part));
    }
}
