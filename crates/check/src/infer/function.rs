//! Functions.

use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression, Literal, Pattern, PatternKind};

use super::{Goal, Inference, Reason};
use crate::typed::{BindingId, BindingKind, Cases, Function, Term};
use crate::types::{Node, Type};

impl Inference {
    pub(super) fn function(
        &mut self,
        patterns: &[Pattern],
        result: Option<&ast::Type>,
        body: &Expression,
        mut goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let mark = self.file.scope.mark();
        let (mut parameters, mut matches) = (Vec::new(), Vec::new());
        for pattern in patterns {
            let (parameter, cases) = self.parameter(pattern, &mut goal);
            parameters.push(parameter);
            matches.extend(cases.map(|cases| (parameter, cases)));
        }
        if let Some(annotation) = result {
            goal = Goal::Is(self.annotation(annotation), Reason::Annotation(annotation.span));
        }
        let (mut body, mut whole) = self.expression(body, goal);
        self.file.scope.leave(mark);
        for (parameter, mut cases) in matches.into_iter().rev() {
            cases.arms[0].body = body;
            body = Term::Match(Box::new(Term::variable(parameter, cases.span)), Box::new(cases));
        }
        for &parameter in parameters.iter().rev() {
            whole = self.types.function(self.binding(parameter).scheme.body, whole);
        }
        (Term::Function(Box::new(Function { parameters, body, span })), whole)
    }

    /// `function | p -> e`
    pub(super) fn function_by_cases(
        &mut self,
        arms: &[ast::Arm],
        mut goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let input = self.take_parameter(&mut goal).unwrap_or_else(|| self.fresh());
        let parameter = self.temporary(span, input);
        let keyword = Span { end: span.end.min(span.start + "function".len() as u32), ..span };
        let (cases, result) = self.cases(input, arms, goal, keyword);
        let body = Term::Match(Box::new(Term::variable(parameter, span)), Box::new(cases));
        (
            Term::Function(Box::new(Function { parameters: vec![parameter], body, span })),
            self.types.function(input, result),
        )
    }

    /// Turns the goal of a function into that of its body, and gives the parameter's type.
    fn take_parameter(&mut self, goal: &mut Goal) -> Option<Type> {
        let (from, to) = match goal.hint().map(|hint| self.form(hint)) {
            Some(Node::Function(from, to)) => (from, to),
            Some(Node::Error) => (Type::ERROR, Type::ERROR),
            _ => {
                *goal = Goal::None;
                return None;
            }
        };
        *goal = match *goal {
            Goal::Is(_, reason) => Goal::Is(to, reason),
            _ => Goal::Within(to),
        };
        Some(from)
    }

    /// Brings a parameter's variables into scope. Its annotation declares a type, and tests nothing.
    fn parameter(&mut self, pattern: &Pattern, goal: &mut Goal) -> (BindingId, Option<Cases>) {
        let offered = self.take_parameter(goal);
        let (pattern, input) = match &pattern.kind {
            PatternKind::Annotated(inner, annotation) => {
                let declared = self.annotation(annotation);
                // An XHaskell clause is a match, even if it is the only one.
                let tests = self.in_xhaskell()
                    && offered.is_some_and(|offered| {
                        self.is_settled(offered)
                            && (self.holds_regular(offered) || self.holds_regular(declared))
                            && (self.is_regular(offered) || self.is_regular(declared))
                            && !self.same_type(offered, declared)
                    });
                if tests { (pattern, None) } else { (&**inner, Some(declared)) }
            }
            PatternKind::Literal(Literal::Unit) => (pattern, Some(Type::UNIT)),
            _ => (pattern, None),
        };
        if let (Some(offered), Some(declared)) = (offered, input) {
            // A mismatch is reported when the whole function meets its goal.
            let _ = self.flow(offered, declared);
        }
        let input = input.or(offered).unwrap_or_else(|| self.fresh());
        if let PatternKind::Sequence(parts) = &pattern.kind
            && self.flexible(input).is_some()
            && let Some(shown) = self.annotated_parts(parts)
        {
            self.require(shown, input, Reason::Plain, pattern.span);
        }
        match &pattern.kind {
            PatternKind::Variable(name) => {
                let parameter = self.new_binding(name, BindingKind::Local, input);
                self.bring_into_scope(parameter);
                (parameter, None)
            }
            PatternKind::Any => (self.temporary(pattern.span, input), None),
            PatternKind::Literal(Literal::Unit) if input == Type::UNIT => {
                (self.temporary(pattern.span, input), None)
            }
            _ => {
                let cases = self.single_case(input, pattern);
                cases.arms[0]
                    .head
                    .variables
                    .iter()
                    .for_each(|&variable| self.bring_into_scope(variable));
                (self.temporary(pattern.span, input), Some(cases))
            }
        }
    }

    /// The type of `{a : int, b : string*}`, where every part has its own.
    fn annotated_parts(&mut self, parts: &[Pattern]) -> Option<Type> {
        let parts = parts.iter().map(|part| match &part.kind {
            PatternKind::Annotated(_, annotation) => Some(self.annotation(annotation)),
            _ => None,
        });
        let parts: Vec<_> = parts.collect::<Option<_>>()?;
        Some(self.types.concat(parts))
    }

    /// As much of a recursive binding's type as its header shows.
    pub(super) fn header_type(
        &mut self,
        parameters: &[Pattern],
        result: Option<&ast::Type>,
    ) -> Type {
        let parameters: Vec<_> = parameters
            .iter()
            .map(|parameter| match &parameter.kind {
                PatternKind::Annotated(_, annotation) => self.annotation(annotation),
                _ => self.fresh(),
            })
            .collect();
        let result = match result {
            Some(annotation) => self.annotation(annotation),
            None => self.fresh(),
        };
        parameters
            .into_iter()
            .rfold(result, |result, parameter| self.types.function(parameter, result))
    }
}
