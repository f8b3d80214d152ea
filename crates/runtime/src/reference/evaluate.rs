//! Expressions.

use bindery_core::tree::{
    Arm, Binder, BinderKind, Element, Expression, Function, Guard, Local, Primitive, Site,
    Statement,
};

use super::{Group, Reference};
use crate::layout::{Shape, Word};
use crate::{Context, Fault, Outcome, Value, binder, path, primitive};

/// The variables of one call, the innermost last.
pub struct Frame<'a> {
    reference: &'a Reference,
    pub(super) context: &'a Context,
    pub(super) variables: Vec<(Local, Value)>,
}

/// What is left to do of an expression in tail position.
pub enum Next {
    Value(Value),
    Call(Value, Vec<Value>, Option<Site>),
}

impl<'a> Frame<'a> {
    pub fn new(reference: &'a Reference, context: &'a Context) -> Self {
        Frame { reference, context, variables: Vec::new() }
    }

    pub fn value(&mut self, expression: &Expression) -> Outcome {
        let scope = self.variables.len();
        let next = self.tail(expression)?;
        self.variables.truncate(scope);
        match next {
            Next::Value(value) => Ok(value),
            Next::Call(function, arguments, site) => {
                self.reference.call(self.context, function, arguments, site)
            }
        }
    }

    /// Each case that recurses has a function of its own, to keep this frame small.
    pub fn tail(&mut self, mut expression: &Expression) -> Outcome<Next> {
        self.context.check_stack()?;
        let value = loop {
            expression = match expression {
                Expression::Call(function, arguments, site) => {
                    return self.call(function, arguments, *site);
                }
                Expression::Block(statements, result) => {
                    self.statements(statements).map(|()| &**result)
                }
                Expression::If(condition, yes, no) => self.branch(condition, yes, no),
                Expression::Match(subject, arms, site) => self.choose(subject, arms, *site),
                Expression::Primitive(primitive, arguments, site) => {
                    break self.primitive(*primitive, arguments, *site);
                }
                Expression::Binder(binder) => break self.binder(binder),
                _ => break self.data(expression),
            }?;
        };
        value.map(Next::Value)
    }

    fn data(&mut self, expression: &Expression) -> Outcome {
        match expression {
            Expression::Constant(constant) => Ok(Value::constant(constant)),
            Expression::Local(local) => Ok(self.variable(*local).expect("in scope").clone()),
            Expression::Global(global) => self.context.global(*global),
            Expression::Function(function) => Ok(self.closure(function)),
            Expression::Construct(constructor, fields) => {
                self.values(fields).map(|fields| Value::construct(*constructor, fields))
            }
            Expression::Tuple(fields) if fields.len() > Shape::MAX_TUPLE => {
                self.context.fail(format!("a tuple has at most {} parts", Shape::MAX_TUPLE))
            }
            Expression::Tuple(fields) => self.values(fields).map(Value::tuple),
            Expression::List { items, tail } => self.list(items, tail),
            Expression::Field(record, index) => {
                self.value(record).map(|record| record.fields()[*index as usize].clone())
            }
            Expression::Sequence(parts) => {
                self.values(parts).map(|mut parts| Value::concatenate(&mut parts))
            }
            Expression::For(subject, arm) => self.comprehension(subject, arm),
            Expression::Element(element) => self.element(element),
            Expression::Path(subject, step) => {
                self.value(subject).and_then(|subject| path::follow(self.context, &subject, *step))
            }
            _ => self.value(expression),
        }
    }

    fn values(&mut self, expressions: &[Expression]) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(expressions.len());
        for expression in expressions {
            values.push(self.value(expression)?);
        }
        Ok(values)
    }

    fn call(
        &mut self,
        function: &Expression,
        arguments: &[Expression],
        site: Site,
    ) -> Outcome<Next> {
        Ok(Next::Call(self.value(function)?, self.values(arguments)?, Some(site)))
    }

    fn primitive(&mut self, primitive: Primitive, arguments: &[Expression], site: Site) -> Outcome {
        let arguments = self.values(arguments)?;
        self.at(site, primitive::call(self.context, primitive, arguments))
    }

    fn statements(&mut self, statements: &[Statement]) -> Outcome<()> {
        for statement in statements {
            match statement {
                Statement::Let(local, value) => {
                    let value = self.value(value)?;
                    self.variables.push((*local, value));
                }
                Statement::Recursive(functions) => self.recursive(functions),
                Statement::Effect(effect) => drop(self.value(effect)?),
            }
        }
        Ok(())
    }

    fn branch<'e>(
        &mut self,
        condition: &Expression,
        yes: &'e Expression,
        no: &'e Expression,
    ) -> Outcome<&'e Expression> {
        Ok(if self.value(condition)?.is_true() { yes } else { no })
    }

    fn choose<'e>(
        &mut self,
        subject: &Expression,
        arms: &'e [Arm],
        site: Site,
    ) -> Outcome<&'e Expression> {
        let subject = self.value(subject)?;
        let scope = self.variables.len();
        for arm in arms {
            if self.takes(arm, &subject)? {
                return Ok(&arm.body);
            }
            self.variables.truncate(scope);
        }
        self.at(site, Err(self.context.fault(Fault::NoMatch)))
    }

    fn takes(&mut self, arm: &Arm, subject: &Value) -> Outcome<bool> {
        let mut taken = self.matches(&arm.pattern, subject);
        for guard in &arm.guards {
            taken = taken
                && match guard {
                    Guard::Condition(condition) => self.value(condition)?.is_true(),
                    Guard::Match(subject, pattern) => {
                        let subject = self.value(subject)?;
                        self.matches(pattern, &subject)
                    }
                };
        }
        Ok(taken)
    }

    fn comprehension(&mut self, subject: &Expression, arm: &Arm) -> Outcome {
        let subject = self.value(subject)?;
        let scope = self.variables.len();
        let mut parts = Vec::new();
        for item in subject.items() {
            self.context.check_interrupt()?;
            if self.takes(arm, item)? {
                parts.push(self.value(&arm.body)?);
            }
            self.variables.truncate(scope);
        }
        Ok(Value::concatenate(&mut parts))
    }

    fn list(&mut self, items: &[Expression], tail: &Expression) -> Outcome {
        let items = self.values(items)?;
        Ok(items.into_iter().rfold(self.value(tail)?, |tail, head| Value::cons(head, tail)))
    }

    fn element(&mut self, element: &Element) -> Outcome {
        let mut attributes = Vec::new();
        for (name, value) in &element.attributes {
            attributes.push((*name, self.value(value)?));
        }
        attributes.retain(|(_, value)| !value.is_empty());
        let count = attributes.len();
        Ok(Value::element(element.tag, attributes, count, self.value(&element.content)?))
    }

    fn binder(&mut self, binder: &Binder) -> Outcome {
        let context = self.context;
        let hint = binder.opens.and_then(|local| self.variable(local));
        let nominal = binder::open(context, binder.data, hint.unwrap_or(&Value::UNIT));
        self.variables.push((binder.nominal, nominal));
        let body = self.value(&binder.body)?;
        match binder.kind {
            BinderKind::Abstraction => return Ok(binder::close_abstraction(context, body)),
            BinderKind::New => {
                self.at(binder.site, binder::close_checked(context, &body, &binder.name))?
            }
            BinderKind::NewUnchecked => drop(binder::close(context)),
        }
        Ok(body)
    }

    fn closure(&self, function: &Function) -> Value {
        let (code, group) = self.reference.group(&[(None, function)]);
        Value::closure(code, 0, self.captures(&group))
    }

    fn recursive(&mut self, functions: &[(Local, Function)]) {
        let functions: Vec<_> = functions.iter().map(|(name, it)| (Some(*name), it)).collect();
        if !functions.is_empty() {
            let (number, group) = self.reference.group(&functions);
            self.bind_group(number, &group, &self.captures(&group));
        }
    }

    fn captures(&self, group: &Group) -> Vec<Value> {
        group
            .captured
            .iter()
            .map(|&local| self.variable(local).expect("in scope").clone())
            .collect()
    }

    pub(super) fn bind_group(&mut self, number: Word, group: &Group, captured: &[Value]) {
        for (index, (name, _)) in group.functions.iter().enumerate() {
            let closure =
                || Value::closure(((index as Word) << 32) | number, 0, captured.iter().cloned());
            self.variables.extend(name.map(|name| (name, closure())));
        }
    }

    pub fn bind_all(&mut self, locals: &[Local], values: impl IntoIterator<Item = Value>) {
        self.variables.extend(locals.iter().copied().zip(values));
    }

    fn variable(&self, wanted: Local) -> Option<&Value> {
        self.variables.iter().rfind(|(local, _)| *local == wanted).map(|(_, value)| value)
    }

    fn at<T>(&self, site: Site, outcome: Outcome<T>) -> Outcome<T> {
        outcome.inspect_err(|_| {
            self.context.locate(site);
        })
    }
}
