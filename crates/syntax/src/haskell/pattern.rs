//! Patterns.

use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::Span;
use crate::ast::{Pattern, PatternKind, Type};

impl Parser<'_> {
    fn pattern_since(&self, first: Span, kind: PatternKind) -> Pattern {
        Pattern { kind, span: self.since(first) }
    }

    /// A pattern, and perhaps `::` with the type that `annotation` reads.
    pub fn annotated_pattern(
        &mut self,
        annotation: fn(&mut Self) -> Parsed<Type>,
    ) -> Parsed<Pattern> {
        let (first, pattern) = (self.here(), self.pattern(0)?);
        if !self.eat("::") {
            return Ok(pattern);
        }
        let kind = PatternKind::Annotated(Box::new(pattern), Box::new(annotation(self)?));
        Ok(self.pattern_since(first, kind))
    }

    pub fn typed_pattern(&mut self) -> Parsed<Pattern> {
        self.annotated_pattern(Self::type_expression)
    }

    /// Patterns joined by constructors of precedence `loosest` or more.
    pub fn pattern(&mut self, loosest: u8) -> Parsed<Pattern> {
        self.nested(|parser| {
            let (first, mut left) = (parser.here(), parser.applied_pattern()?);
            while let Some(operator) = parser.next_operator()
                && operator.is_constructor
                && operator.fixity.precedence >= loosest
            {
                parser.wrap()?;
                let kind = if parser.at(":") {
                    let mut items = vec![left];
                    while parser.eat(":") {
                        items.push(parser.pattern(operator.fixity.precedence + 1)?);
                    }
                    let tail = items.pop().map(Box::new);
                    PatternKind::List(items, tail)
                } else {
                    let path = parser.take_operator()?;
                    PatternKind::Constructor(
                        path,
                        vec![left, parser.pattern(operator.fixity.right())?],
                    )
                };
                left = parser.pattern_since(first, kind);
            }
            Ok(left)
        })
    }

    fn applied_pattern(&mut self) -> Parsed<Pattern> {
        let first = self.here();
        if self.at("-") && self.ahead(1).0 == Kind::Number {
            self.bump();
            let literal = self.literal(true)?;
            return Ok(self.pattern_since(first, PatternKind::Literal(literal)));
        }
        let is_constructor = self.kind() == Kind::Upper;
        let mut pattern = self.pattern_atom()?;
        if is_constructor && let PatternKind::Constructor(_, fields) = &mut pattern.kind {
            fields.extend(self.parameters()?);
            pattern.span = self.since(first);
        }
        Ok(pattern)
    }

    pub fn parameters(&mut self) -> Parsed<Vec<Pattern>> {
        let mut parameters = Vec::new();
        while self.at_atom() || matches!(self.current(), "_" | "~") || self.at_bang() {
            parameters.push(self.pattern_atom()?);
        }
        Ok(parameters)
    }

    /// Everything is strict, so the `!` of `f !x` changes nothing.
    pub fn at_bang(&self) -> bool {
        self.at("!")
            && !self.touches_previous()
            && self.tokens[self.index + 1].start == self.token().end
    }

    fn pattern_atom(&mut self) -> Parsed<Pattern> {
        let first = self.here();
        let kind = match (self.kind(), self.current()) {
            _ if self.at_literal() => PatternKind::Literal(self.literal(false)?),
            (Kind::Lower, _) => {
                let name = self.name(Kind::Lower, "a pattern")?;
                match self.eat("@") {
                    true => PatternKind::As(Box::new(self.nested(Self::pattern_atom)?), name),
                    false => PatternKind::Variable(name),
                }
            }
            (Kind::Upper, _) => {
                let (path, mut fields, open) = (self.take_path(), Vec::new(), self.here());
                if self.at_attributes() {
                    let attributes = self.attributes("=", Self::typed_pattern)?;
                    fields.push(self.pattern_since(open, PatternKind::Element(attributes)));
                } else if self.at("{") {
                    let labelled = self.labelled(Self::typed_pattern)?;
                    fields.push(self.pattern_since(open, PatternKind::Record(labelled)));
                }
                PatternKind::Constructor(path, fields)
            }
            (_, "_") => {
                self.bump();
                PatternKind::Any
            }
            (_, "!") => {
                self.bump();
                return self.nested(Self::pattern_atom);
            }
            (_, "~") => return Err(self.unread("lazy patterns", "evaluation is strict")),
            (_, "[") => PatternKind::List(self.patterns_in("]")?, None),
            (_, "(") => match self.patterns_in(")")? {
                mut only if only.len() == 1 => return Ok(only.remove(0)),
                items => PatternKind::Sequence(items),
            },
            _ => return Err(self.unexpected("a pattern")),
        };
        Ok(self.pattern_since(first, kind))
    }

    fn patterns_in(&mut self, close: &str) -> Parsed<Vec<Pattern>> {
        self.bracketed(close, |parser| {
            if parser.at(close) {
                return Ok(Vec::new());
            }
            parser.separated(",", |parser| {
                let first = parser.here();
                let mut alternatives = parser.separated("|", Self::typed_pattern)?;
                Ok(match alternatives.len() {
                    1 => alternatives.remove(0),
                    _ => parser.pattern_since(first, PatternKind::Or(alternatives)),
                })
            })
        })
    }
}
