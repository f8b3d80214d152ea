//! The nodes that lowering makes up.

use super::parser::Parser;
use crate::Span;
use crate::ast::{
    Arm, Binding, Expression, ExpressionKind, Literal, Name, Path, Pattern, PatternKind, Statement,
};

pub fn name(text: &str, span: Span) -> Name {
    Name { text: text.into(), span }
}

pub fn unqualified(name: Name) -> Path {
    Path { modules: Vec::new(), name }
}

pub fn variable(text: &str, span: Span) -> Expression {
    Expression { kind: ExpressionKind::Variable(unqualified(name(text, span))), span }
}

pub fn variable_pattern(text: &str, span: Span) -> Pattern {
    Pattern { kind: PatternKind::Variable(name(text, span)), span }
}

pub fn any(span: Span) -> Pattern {
    Pattern { kind: PatternKind::Any, span }
}

pub fn empty(span: Span) -> Expression {
    Expression { kind: ExpressionKind::Sequence(Vec::new()), span }
}

/// `f a` applied to `b` is `f a b`.
pub fn apply(head: Expression, arguments: Vec<Expression>, span: Span) -> Expression {
    let kind = match head.kind {
        ExpressionKind::Apply(inner, mut first) => {
            first.extend(arguments);
            ExpressionKind::Apply(inner, first)
        }
        _ => ExpressionKind::Apply(Box::new(head), arguments),
    };
    Expression { kind, span }
}

pub fn binary(operator: &str, left: Expression, right: Expression, span: Span) -> Expression {
    Expression {
        kind: ExpressionKind::Binary(name(operator, span), left.into(), right.into()),
        span,
    }
}

pub fn function(parameters: Vec<Pattern>, body: Expression, span: Span) -> Expression {
    Expression { kind: ExpressionKind::Function(parameters, Box::new(body)), span }
}

pub fn block(statements: Vec<Statement>, result: Expression) -> Expression {
    if statements.is_empty() {
        return result;
    }
    let span = result.span;
    Expression { kind: ExpressionKind::Block(statements, Box::new(result)), span }
}

pub fn arm(pattern: Pattern, guard: Option<Expression>, body: Expression) -> Arm {
    Arm { nominals: Vec::new(), pattern, guard, body }
}

pub fn binding(pattern: Pattern, parameters: Vec<Pattern>, value: Expression) -> Binding {
    Binding { pattern, signature: None, parameters, result: None, value, first_use: None }
}

pub fn string(text: &str, span: Span) -> Expression {
    Expression { kind: ExpressionKind::Literal(Literal::String(text.into())), span }
}

impl Parser<'_> {
    pub fn failure(&self, message: &str, span: Span) -> Expression {
        apply(self.standard("error", span), vec![string(message, span)], span)
    }

    /// A function of the prelude, whatever the file has given that name to.
    pub fn standard(&self, function: &str, span: Span) -> Expression {
        let modules = (!self.is_prelude).then(|| name("Prelude", span)).into_iter().collect();
        Expression {
            kind: ExpressionKind::Variable(Path { modules, name: name(function, span) }),
            span,
        }
    }
}
