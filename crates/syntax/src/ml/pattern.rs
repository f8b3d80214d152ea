//! Patterns. In braces they are regular expressions, and `as` and `:` bind tighter than `,`.

use super::lexer::{Keyword, Kind};
use super::parser::Parser;
use crate::Diagnostic;
use crate::ast::{Literal, Name, Path, Pattern, PatternKind};

/// Words that lose their special meaning once a file binds them.
const SPECIAL_WORDS: [&str; 10] =
    ["rebind", "unbind", "try", "while", "lazy", "!", "open", "class", "instance", "val"];

/// Where a pattern stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Plain,
    Sequence,
}

impl Parser<'_> {
    fn pattern_since(&self, start: usize, kind: PatternKind) -> Pattern {
        Pattern { kind, span: self.since(start) }
    }

    /// One part as it is, or several under one node.
    fn joined(
        &self,
        start: usize,
        mut parts: Vec<Pattern>,
        join: fn(Vec<Pattern>) -> PatternKind,
    ) -> Pattern {
        if parts.len() == 1 { parts.remove(0) } else { self.pattern_since(start, join(parts)) }
    }

    pub fn pattern(&mut self) -> Pattern {
        self.nested(|parser| {
            let start = parser.token.start;
            let mut first = parser.cons_pattern(Place::Plain);
            // As in OCaml, `p as x` takes in all before it, and can itself be a first operand.
            loop {
                let mut alternatives = vec![parser.tuple_pattern_after(start, first)];
                while parser.eat(Kind::Bar) {
                    let (start, first) = (parser.token.start, parser.cons_pattern(Place::Plain));
                    alternatives.push(parser.tuple_pattern_after(start, first));
                }
                let pattern = parser.joined(start, alternatives, PatternKind::Or);
                if !parser.at_keyword(Keyword::As) {
                    return pattern;
                }
                let aliased = parser.aliased(start, pattern);
                first = parser.cons_pattern_after(start, aliased, Place::Plain);
            }
        })
    }

    pub fn annotated_pattern(&mut self) -> Pattern {
        self.pattern_and_type(Self::union_type)
    }

    /// In `| x : t -> …` the type stops at the arrow.
    pub fn arm_pattern(&mut self) -> Pattern {
        self.pattern_and_type(Self::product_type)
    }

    fn pattern_and_type(&mut self, annotation: fn(&mut Self) -> crate::ast::Type) -> Pattern {
        let start = self.token.start;
        let pattern = self.pattern();
        if !self.eat(Kind::Colon) {
            return pattern;
        }
        let declared = Box::new(annotation(self));
        self.pattern_since(start, PatternKind::Annotated(Box::new(pattern), declared))
    }

    fn aliased(&mut self, start: usize, pattern: Pattern) -> Pattern {
        self.bump();
        self.wrap();
        let name = self.bound_name();
        self.pattern_since(start, PatternKind::As(Box::new(pattern), name))
    }

    fn tuple_pattern_after(&mut self, start: usize, first: Pattern) -> Pattern {
        if !self.eat(Kind::Comma) {
            return first;
        }
        let mut items = vec![first];
        items.extend(self.separated(Kind::Comma, |parser| parser.cons_pattern(Place::Plain)));
        self.pattern_since(start, PatternKind::Tuple(items))
    }

    fn cons_pattern(&mut self, place: Place) -> Pattern {
        let (start, first) = (self.token.start, self.applied_pattern(place));
        self.cons_pattern_after(start, first, place)
    }

    fn cons_pattern_after(&mut self, start: usize, first: Pattern, place: Place) -> Pattern {
        if !self.eat(Kind::DoubleColon) {
            return first;
        }
        let mut items = vec![first];
        items.extend(self.separated(Kind::DoubleColon, |parser| parser.applied_pattern(place)));
        let tail = items.pop().map(Box::new);
        self.pattern_since(start, PatternKind::List(items, tail))
    }

    fn applied_pattern(&mut self, place: Place) -> Pattern {
        let start = self.token.start;
        let is_constructor = self.at(Kind::Upper);
        let mut pattern = match self.token.kind {
            Kind::OpenParenthesis if place == Place::Sequence => self.group(),
            _ => self.pattern_atom(),
        };
        if let PatternKind::Constructor(_, arguments) = &mut pattern.kind
            && is_constructor
            && self.at_pattern()
        {
            // `Some Some x` is `Some (Some x)`, as in OCaml.
            arguments.push(if self.at(Kind::Upper) {
                self.nested(|parser| parser.applied_pattern(Place::Plain))
            } else {
                self.pattern_atom()
            });
            pattern.span = self.since(start);
        }
        while self.eat(Kind::At) {
            self.wrap();
            let mut nominals = vec![self.pattern_atom()];
            while self.at_pattern() {
                nominals.push(self.pattern_atom());
            }
            pattern = self.pattern_since(start, PatternKind::Instantiate(pattern.into(), nominals));
        }
        pattern
    }

    pub fn at_pattern(&self) -> bool {
        match self.token.kind {
            Kind::Underscore | Kind::Tag => true,
            Kind::Operator => self.current() == "-" && self.peek().kind == Kind::Number,
            Kind::Group | Kind::Keyword(Keyword::Begin) => false,
            _ => self.at_argument(),
        }
    }

    pub fn pattern_atom(&mut self) -> Pattern {
        let open = self.token;
        let kind = match open.kind {
            Kind::Underscore => {
                self.bump();
                PatternKind::Any
            }
            Kind::Lower => PatternKind::Variable(self.bound_name()),
            Kind::Upper if self.peek().kind == Kind::Backslash => {
                let nominal = self.take_name();
                self.bump();
                let body = self.nested(|parser| parser.cons_pattern(Place::Plain));
                PatternKind::Abstraction(nominal, Box::new(body))
            }
            Kind::Upper => {
                PatternKind::Constructor(self.path(Kind::Upper, "a constructor"), Vec::new())
            }
            Kind::OpenParenthesis if self.at_operator_name() => {
                PatternKind::Variable(self.bound_name())
            }
            Kind::OpenParenthesis | Kind::Keyword(Keyword::Begin) => {
                self.bump();
                if self.eat(Kind::CloseParenthesis) {
                    return self.pattern_since(open.start, PatternKind::Literal(Literal::Unit));
                }
                if self.at_keyword(Keyword::Type) {
                    self.lacks("locally abstract types", "write `let f : 'a. 'a -> … = …`");
                }
                let inner = self.annotated_pattern();
                self.close(open);
                return inner;
            }
            Kind::OpenBracket => {
                self.bump();
                if self.current().starts_with('|') {
                    self.lacks("arrays", "use a list or a sequence");
                }
                let items = self.terminated(Kind::CloseBracket, Self::pattern);
                self.close(open);
                PatternKind::List(items, None)
            }
            Kind::OpenBrace => return self.braces(),
            Kind::Tag => return self.element(),
            _ => self.literal_pattern(),
        };
        self.pattern_since(open.start.min(self.previous_end), kind)
    }

    /// A variable or an operator, where it is bound.
    pub fn bound_name(&mut self) -> Name {
        let name = match self.at_operator_name() {
            true => self.operator_name(),
            false => self.name(Kind::Lower, "a name"),
        };
        if SPECIAL_WORDS.contains(&&*name.text) {
            self.rebound.insert(&self.text[name.span.range()]);
        }
        name
    }

    fn literal_pattern(&mut self) -> PatternKind {
        let start = self.token.start;
        if matches!(self.current(), "-" | "+") && self.peek().kind == Kind::Number {
            let sign = self.bump();
            return PatternKind::Literal(self.number(self.source(sign) == "-"));
        }
        let Some(literal) = self.literal() else {
            self.unexpected("a pattern");
            return PatternKind::Error;
        };
        if !self.eat(Kind::DoubleDot) {
            return PatternKind::Literal(literal);
        }
        if let (Literal::Char(one), Some(Literal::Char(other))) = (literal, self.literal()) {
            return PatternKind::Range(one.min(other), one.max(other));
        }
        let error = Diagnostic::error(self.since(start), "a range goes between two characters");
        self.report(error.note("test a number with `when`"));
        PatternKind::Error
    }

    pub fn record_or_sequence_pattern(&mut self) -> PatternKind {
        if self.at_record() {
            let fields = self.terminated(Kind::CloseBrace, Self::field_pattern);
            return PatternKind::Record(fields.into_iter().flatten().collect());
        }
        let mut alternatives = self.alternatives();
        PatternKind::Sequence(match alternatives.len() {
            1 => alternatives.remove(0).items,
            _ => vec![self.choice(alternatives, PatternKind::Sequence)],
        })
    }

    fn field_pattern(&mut self) -> Option<(Path, Pattern)> {
        if self.eat(Kind::Underscore) {
            return None;
        }
        let field = self.path(Kind::Lower, "a field");
        let pattern = if self.eat_symbols("=") {
            self.pattern()
        } else {
            Pattern { kind: PatternKind::Variable(field.name.clone()), span: field.name.span }
        };
        Some((field, pattern))
    }

    /// `a, b | c`
    fn alternatives(&mut self) -> Vec<Alternative> {
        self.separated(Kind::Bar, |parser| {
            let (start, mut items) = (parser.token.start, Vec::new());
            while !parser.at(Kind::CloseBrace) {
                items.push(parser.nested(Self::item_pattern));
                if !parser.eat(Kind::Comma) {
                    break;
                }
            }
            Alternative { items, span: parser.since(start) }
        })
    }

    fn choice(&self, all: Vec<Alternative>, join: fn(Vec<Pattern>) -> PatternKind) -> Pattern {
        let start = all[0].span.start as usize;
        let alternatives =
            all.into_iter().map(|Alternative { mut items, span }| match items.len() {
                1 => items.remove(0),
                _ => Pattern { kind: join(items), span },
            });
        self.joined(start, alternatives.collect(), PatternKind::Or)
    }

    /// Parentheses in a sequence: `(a, b)` is a tuple, unless it is repeated.
    fn group(&mut self) -> Pattern {
        if self.peek().kind == Kind::CloseParenthesis {
            return self.pattern_atom();
        }
        let open = self.bump();
        let alternatives = self.alternatives();
        self.close(open);
        let is_repeated = self.at_repeat().is_some();
        self.choice(
            alternatives,
            if is_repeated { PatternKind::Sequence } else { PatternKind::Tuple },
        )
    }

    fn item_pattern(&mut self) -> Pattern {
        let start = self.token.start;
        let mut pattern = self.cons_pattern(Place::Sequence);
        loop {
            let kind = if let Some(repeat) = self.at_repeat() {
                self.resume(self.token.start + 1);
                PatternKind::Repeat(Box::new(pattern), repeat)
            } else if self.eat(Kind::Colon) {
                PatternKind::Annotated(Box::new(pattern), Box::new(self.union_type()))
            } else if self.eat_keyword(Keyword::As) {
                PatternKind::As(Box::new(pattern), self.bound_name())
            } else {
                return pattern;
            };
            self.wrap();
            pattern = self.pattern_since(start, kind);
        }
    }
}

struct Alternative {
    items: Vec<Pattern>,
    span: crate::Span,
}
