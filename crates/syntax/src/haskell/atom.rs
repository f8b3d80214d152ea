//! The expressions that can be arguments.

use super::build;
use super::lexer::Kind;
use super::operator::named;
use super::parser::{Parsed, Parser};
use crate::Span;
use crate::ast::{Expression, ExpressionKind, Path};

impl Parser<'_> {
    pub fn at_atom(&self) -> bool {
        matches!(self.kind(), Kind::Lower | Kind::Upper)
            || self.at_literal()
            || self.at("(")
            || self.at("[")
    }

    pub fn atom(&mut self) -> Parsed<Expression> {
        let (first, mut atom) = (self.here(), self.plain_atom()?);
        while self.at("{") {
            self.wrap()?;
            let fields = self.labelled(Self::expression)?;
            atom = if matches!(atom.kind, ExpressionKind::Constructor(_)) {
                let record = self.expression_since(first, ExpressionKind::Record(None, fields));
                build::apply(atom, vec![record], self.since(first))
            } else {
                self.expression_since(first, ExpressionKind::Record(Some(atom.into()), fields))
            };
        }
        Ok(atom)
    }

    /// `{label = …, …}`
    pub fn labelled<Tree>(
        &mut self,
        value: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Vec<(Path, Tree)>> {
        self.bracketed("}", |parser| {
            if parser.at("}") {
                return Ok(Vec::new());
            }
            parser.separated(",", |parser| {
                if parser.at("..") {
                    return Err(parser.unread("record wildcards", "write each `field = variable`"));
                } else if parser.kind() != Kind::Lower {
                    return Err(parser.unexpected("a field"));
                }
                let label = parser.take_path();
                parser.expect("=")?;
                Ok((label, value(parser)?))
            })
        })
    }

    fn plain_atom(&mut self) -> Parsed<Expression> {
        let first = self.here();
        match (self.kind(), self.current()) {
            _ if self.at_literal() => {
                let literal = self.literal(false)?;
                Ok(self.expression_since(first, ExpressionKind::Literal(literal)))
            }
            (Kind::Lower, _) => Ok(named(self.take_path())),
            (Kind::Upper, _) => {
                let (constructor, open) = (named(self.take_path()), self.here());
                if !self.at_attributes() {
                    return Ok(constructor);
                }
                let attributes = ExpressionKind::Element(self.attributes("=", Self::expression)?);
                let attributes = self.expression_since(open, attributes);
                Ok(build::apply(constructor, vec![attributes], self.since(first)))
            }
            (_, "(") => {
                let mut inner = self.bracketed(")", |parser| parser.parenthesised(first))?;
                if inner.span.start == first.start {
                    inner.span = self.since(first);
                }
                Ok(inner)
            }
            (_, "[") => {
                let inner = self.bracketed("]", |parser| parser.list(first))?;
                Ok(Expression { span: self.since(first), ..inner })
            }
            _ => Err(self.unexpected("an expression")),
        }
    }

    /// After `(`: an expression, a sequence, an operator or a section.
    fn parenthesised(&mut self, open: Span) -> Parsed<Expression> {
        let (left, right) = (build::variable("%left", open), build::variable("%right", open));
        let parameters =
            |names: &[&str]| names.iter().map(|it| build::variable_pattern(it, open)).collect();
        if self.at(")") {
            return Ok(build::empty(open));
        }
        if self.eat(",") {
            let pair = Expression { kind: ExpressionKind::Sequence(vec![left, right]), span: open };
            return Ok(build::function(parameters(&["%left", "%right"]), pair, open));
        }
        if let Some(operator) = self.next_operator() {
            if self.ahead(operator.length).1 == ")" {
                let path = self.take_operator()?;
                if !matches!(&*path.name.text, ":" | "&&" | "||") {
                    return Ok(named(path));
                }
                let applied = self.apply_operator(path, left, right, open);
                return Ok(build::function(parameters(&["%left", "%right"]), applied, open));
            }
            if !self.at("-") {
                let (path, right) =
                    (self.take_operator()?, self.operators(operator.fixity.right())?);
                let applied = self.apply_operator(path, left, right, self.since(open));
                return Ok(build::function(parameters(&["%left"]), applied, open));
            }
        }
        let mut items = self.separated(",", Self::expression)?;
        if items.len() > 1 {
            return Ok(self.expression_since(open, ExpressionKind::Sequence(items)));
        }
        let inner = items.remove(0);
        if self.next_operator().is_none() {
            return Ok(inner);
        }
        let path = self.take_operator()?;
        let applied = self.apply_operator(path, inner, right, self.since(open));
        Ok(build::function(parameters(&["%right"]), applied, open))
    }

    /// After `[`: a list, a range or a comprehension.
    fn list(&mut self, open: Span) -> Parsed<Expression> {
        let mut items =
            if self.at("]") { Vec::new() } else { self.separated(",", Self::expression)? };
        if items.len() == 1 && self.eat("|") {
            return self.comprehension(open, items.remove(0));
        }
        if !(matches!(items.len(), 1 | 2) && self.at("..")) {
            return Ok(self.expression_since(open, ExpressionKind::List(items, None)));
        }
        if self.ahead(1).1 == "]" {
            return self.open_range(open, items);
        }
        self.bump();
        items.push(self.expression()?);
        let function = if items.len() == 2 { "enumFromTo" } else { "enumFromThenTo" };
        Ok(build::apply(self.standard(function, open), items, self.since(open)))
    }
}
