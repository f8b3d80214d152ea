//! The statements of `do` blocks and of comprehensions.

use super::build;
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::ast::{Expression, ExpressionKind, Pattern, PatternKind, Qualifier};
use crate::{Diagnostic, Span};

impl Parser<'_> {
    fn qualifier(&mut self) -> Parsed<Qualifier> {
        // Each statement will hold all those after it.
        self.wrap()?;
        if self.eat("let") {
            let statements = self.local_bindings()?;
            if self.source(self.index) != "in" {
                return Ok(Qualifier::Let(statements));
            }
            return self.let_body(statements).map(Qualifier::Guard);
        }
        if !self.at_generator() {
            return self.expression().map(Qualifier::Guard);
        }
        let pattern = self.annotated_pattern(Self::type_expression)?;
        self.expect("<-")?;
        Ok(Qualifier::Generator(pattern, self.expression()?))
    }

    /// Whether `<-` comes before anything that ends a pattern.
    pub fn at_generator(&self) -> bool {
        let mut depth = 0;
        for distance in 0.. {
            match self.ahead(distance) {
                (Kind::Reserved, "<-") => return depth == 0,
                (Kind::Reserved, "(" | "[" | "{") => depth += 1,
                (Kind::Reserved, ")" | "]" | "}") if depth > 0 => depth -= 1,
                (Kind::Reserved, "," | "|" | "=" | "->") if depth > 0 => {}
                (Kind::Reserved, "type" | "class" | "data") if depth > 0 => {}
                (Kind::Reserved, "_" | "::" | "@" | "~" | "`") => {}
                (Kind::End, _) if depth > 0 && self.tokens[self.index + distance].column > 1 => {}
                (Kind::Reserved | Kind::End, _) => break,
                _ => {}
            }
        }
        false
    }

    /// After `[ result |`.
    pub fn comprehension(&mut self, open: Span, result: Expression) -> Parsed<Expression> {
        let qualifiers = self.separated(",", Self::qualifier)?;
        Ok(self.expression_since(
            open,
            ExpressionKind::Comprehension(Box::new(result), qualifiers, None),
        ))
    }

    pub fn do_block(&mut self) -> Parsed<Expression> {
        let mut last = self.here();
        self.bump();
        let mut statements = Vec::new();
        self.block(|parser| {
            let (first, statement) = (parser.here(), parser.qualifier()?);
            last = parser.since(first);
            statements.push((statement, last));
            Ok(())
        })?;
        let Some((Qualifier::Guard(mut rest), _)) = statements.pop() else {
            return Err(
                self.report(Diagnostic::error(last, "a `do` block must end with an expression"))
            );
        };
        for (statement, span) in statements.into_iter().rev() {
            let (pattern, action) = match statement {
                Qualifier::Let(bindings) => {
                    rest = build::block(bindings, rest);
                    continue;
                }
                Qualifier::Guard(action) => (build::any(span), action),
                Qualifier::Generator(pattern, action) => (pattern, action),
            };
            let then = if can_fail(&pattern) {
                let message = build::string("a pattern in a do block does not match", span);
                let failure = build::apply(build::variable("fail", span), vec![message], span);
                let otherwise =
                    build::arm(build::any(Span { end: span.start, ..span }), None, failure);
                Expression {
                    kind: ExpressionKind::Cases(vec![build::arm(pattern, None, rest), otherwise]),
                    span,
                }
            } else {
                build::function(vec![pattern], rest, span)
            };
            rest = build::binary(">>=", action, then, span);
        }
        Ok(rest)
    }
}

/// An annotation says what the action gives, and is not taken as a test.
fn can_fail(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Any | PatternKind::Variable(_) => false,
        PatternKind::As(inner, _) | PatternKind::Annotated(inner, _) => can_fail(inner),
        PatternKind::Sequence(items) => items.iter().any(can_fail),
        _ => true,
    }
}
