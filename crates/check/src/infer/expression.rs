//! Expressions, by form.

use bindery_core::tree::{Constant, ConstructorId, Primitive};
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression, ExpressionKind, Literal, Path};

use super::application::Argument;
use super::matching::Use;
use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::scope::{Meaning, Space};
use crate::typed::{Statement, Term};
use crate::types::{Node, Type};

impl Inference {
    pub(super) fn check(
        &mut self,
        expression: &Expression,
        expected: Type,
        reason: Reason,
    ) -> Term {
        self.expression(expression, Goal::Is(expected, reason)).0
    }

    pub(super) fn infer(&mut self, expression: &Expression) -> (Term, Type) {
        self.expression(expression, Goal::None)
    }

    /// `Γ ⊢ e : t`, where `t` fits the goal. Forms with branches hand the goal on, so that an error
    /// is found where it is.
    pub(super) fn expression(&mut self, expression: &Expression, goal: Goal) -> (Term, Type) {
        let span = expression.span;
        let found = crate::with_stack(|| self.by_form(expression, goal));
        let found = self.with_literals(found, goal);
        if let Some(index) = &mut self.index {
            index.types.push((span, found.1));
        }
        self.meet(found, goal, span)
    }

    fn by_form(&mut self, expression: &Expression, goal: Goal) -> (Term, Type) {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Literal(Literal::String(text))
                if let Some(data) = goal.hint().and_then(|hint| self.as_format(hint)) =>
            {
                self.format(text, data, span)
            }
            ExpressionKind::Literal(Literal::Int(value)) if self.in_xhaskell() => {
                self.number(Constant::Int(*value), goal, span)
            }
            ExpressionKind::Literal(Literal::Float(value)) if self.in_xhaskell() => {
                self.number(Constant::Float(*value), goal, span)
            }
            ExpressionKind::Literal(literal) => self.literal(literal, goal, span),
            ExpressionKind::Variable(path) => self.variable(path),
            ExpressionKind::Constructor(_) => self.application(expression, Vec::new(), goal, span),
            ExpressionKind::Apply(callee, arguments) => self.application(
                callee,
                arguments.iter().map(Argument::Written).collect(),
                goal,
                span,
            ),
            ExpressionKind::Binary(operator, left, right) => {
                self.binary(operator, left, right, goal, span)
            }
            ExpressionKind::Function(parameters, body) => {
                self.function(parameters, None, body, goal, span)
            }
            ExpressionKind::Cases(arms) => self.function_by_cases(arms, goal, span),
            ExpressionKind::Block(statements, result) => self.block(statements, result, goal),
            ExpressionKind::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise.as_deref(), goal, span)
            }
            ExpressionKind::Match(subject, arms) => {
                let (term, input) = self.infer(subject);
                let usage = Use::Match(match (&subject.kind, &term) {
                    (ExpressionKind::Variable(_), &Term::Use(variable, ..)) => Some(variable),
                    _ => None,
                });
                let header = Span { end: subject.span.end.max(span.start), ..span };
                let (cases, result) = self.cases_for(usage, input, arms, goal, header);
                (Term::Match(Box::new(term), Box::new(cases)), result)
            }
            ExpressionKind::Tuple(parts) => self.tuple(parts, goal),
            ExpressionKind::List(items, tail) => self.list(items, tail.as_deref(), goal),
            ExpressionKind::Record(Some(base), fields) if self.in_xhaskell() => {
                self.update(base, fields, goal, span)
            }
            ExpressionKind::Record(base, fields) => {
                self.record(base.as_deref(), fields, goal, span)
            }
            ExpressionKind::Field(record, label) => self.field(record, label),
            ExpressionKind::Annotated(inner, annotation) => {
                let declared = self.annotation(annotation);
                let reason = Reason::Annotation(annotation.span);
                let term = match (&inner.kind, self.form(declared)) {
                    (ExpressionKind::Variable(_), Node::Function(..)) => {
                        let found = self.infer(inner);
                        self.share_out(found.1, declared);
                        self.meet(found, Goal::Is(declared, reason), inner.span).0
                    }
                    _ => self.check(inner, declared, reason),
                };
                self.complete_instance(&term, declared);
                (term, declared)
            }
            ExpressionKind::Checked(inner, annotation) => {
                let ((term, known), target) = (self.infer(inner), self.annotation(annotation));
                if self.flexible(known).is_some() {
                    return self.fail(inner.span, Problem::NeedsAnnotation("`:?`"));
                }
                (self.checked(term, known, target, span), target)
            }
            ExpressionKind::Sequence(parts) => {
                self.sequence(&parts.iter().collect::<Vec<_>>(), goal, span)
            }
            ExpressionKind::For(source, arm) => self.comprehension(source, arm, goal, span),
            ExpressionKind::Element(element) => self.element(element, goal, span),
            ExpressionKind::Path(subject, step) => self.path(subject, step, span),
            ExpressionKind::New(name, body) => self.new_nominal(name, body, goal, span),
            ExpressionKind::Abstraction(name, body) => self.abstraction(name, body, goal, span),
            ExpressionKind::Instantiate(abstraction, arguments) => {
                self.instantiation(abstraction, arguments, span)
            }
            ExpressionKind::Unbind(names, body) => self.unbind(names, body, goal, span),
            ExpressionKind::Rebind(rebind) => self.rebind(rebind, goal, span),
            ExpressionKind::Witness(annotation) => self.witness(annotation),
            ExpressionKind::Comprehension(result, qualifiers, gives) => {
                self.haskell_comprehension(result, qualifiers, *gives, goal, span)
            }
            ExpressionKind::Group(_) | ExpressionKind::Error => (Term::Error, Type::ERROR),
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, goal: Goal, span: Span) -> (Term, Type) {
        match literal {
            Literal::Unit => (Term::constant(ConstructorId::UNIT), Type::UNIT),
            Literal::Bool(value) => (boolean(*value), Type::BOOL),
            Literal::Int(value) => (Term::Constant(Constant::Int(*value)), Type::INT),
            Literal::Float(value) => (Term::Constant(Constant::Float(*value)), Type::FLOAT),
            Literal::Char(value) => (Term::Constant(Constant::Char(*value)), Type::CHAR),
            Literal::String(text) if self.in_xhaskell() => {
                let text = vec![Term::Constant(Constant::Text(text.clone()))];
                (Term::Primitive(Primitive::Explode, text, span), self.types.list(Type::CHAR))
            }
            Literal::String(text) => {
                let exact = self
                    .wants_literals(goal)
                    .then(|| self.types.intern(Node::Literal(text.clone())));
                (Term::Constant(Constant::Text(text.clone())), exact.unwrap_or(Type::STRING))
            }
        }
    }

    fn variable(&mut self, path: &Path) -> (Term, Type) {
        let Some(Meaning::Binding(binding)) = self.lookup(Space::Value, path) else {
            return (Term::Error, Type::ERROR);
        };
        let binding = self.native_binding(binding);
        let (term, declared) = self.instantiate(binding, path.span());
        (term, self.narrowed(binding).unwrap_or(declared))
    }

    fn block(
        &mut self,
        statements: &[ast::Statement],
        result: &Expression,
        goal: Goal,
    ) -> (Term, Type) {
        let mark = self.file.scope.mark();
        let mut checked = Vec::with_capacity(statements.len());
        for statement in statements {
            match statement {
                ast::Statement::Let(group) => checked.extend(self.let_group(group, false)),
                ast::Statement::Open(module) => self.open(module),
                ast::Statement::Effect(effect) => {
                    let (term, discarded) = self.infer(effect);
                    if self.flow(discarded, Type::UNIT).is_err() && !self.is_only_effects(discarded)
                    {
                        self.report(effect.span, Problem::Discarded(discarded));
                    }
                    checked.push(Statement::Effect(term));
                }
                ast::Statement::Family(_) => {}
            }
        }
        let (term, result) = self.expression(result, goal);
        self.file.scope.leave(mark);
        (Term::Block(checked, Box::new(term)), result)
    }

    /// Without `else`, the other branch is `()`, or `{}` if this one is a sequence.
    fn conditional(
        &mut self,
        condition: &Expression,
        then: &Expression,
        otherwise: Option<&Expression>,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let condition = self.check(condition, Type::BOOL, Reason::Plain);
        let mut branches = self.branches(goal);
        let then = self.branch(&mut branches, then);
        let otherwise = match otherwise {
            Some(otherwise) => self.branch(&mut branches, otherwise),
            None if self.are_sequences(&branches) => {
                self.add_branch(&mut branches, (Term::Sequence(Vec::new()), Type::EMPTY), span)
            }
            None => self.add_missing_else(&mut branches, span),
        };
        (
            Term::If(Box::new(condition), Box::new(then), Box::new(otherwise)),
            self.join_branches(branches),
        )
    }

    /// A value that only carries its type. Patterns on variants test what they meet, so a stand-in
    /// is safe.
    fn witness(&mut self, annotation: &ast::Type) -> (Term, Type) {
        let declared = self.annotation(annotation);
        let stand_in = match self.form(declared) {
            Node::Data(data, _) if self.types.data(data).open => {
                Term::constant(ConstructorId::UNIT)
            }
            Node::Int => Term::Constant(Constant::Int(0)),
            Node::String => Term::Constant(Constant::Text("".into())),
            Node::Empty | Node::Star(_) | Node::Error => Term::Sequence(Vec::new()),
            _ => return self.fail(annotation.span, Problem::Witness(declared)),
        };
        (stand_in, declared)
    }
}

pub(super) fn boolean(value: bool) -> Term {
    Term::constant(if value { ConstructorId::TRUE } else { ConstructorId::FALSE })
}
