//! Types and contexts. `*`, `+` and `?` bind tighter than application, and `|` tighter than `->`.

use super::build::{name, unqualified};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::ast::{Constraint, Element, Name, Repeat, Signature, Type, TypeKind};
use crate::{Diagnostic, Span};

impl Parser<'_> {
    fn type_since(&self, first: Span, kind: TypeKind) -> Type {
        Type { kind, span: self.since(first) }
    }

    pub fn signature(&mut self) -> Parsed<Signature> {
        if self.eat("forall") {
            while self.kind() == Kind::Lower {
                self.bump();
            }
            self.expect(".")?;
        }
        let first = self.type_expression()?;
        if !self.eat("=>") {
            return Ok(Signature { context: Vec::new(), declared: first });
        }
        let written = match first.kind {
            TypeKind::Sequence(all) => all,
            _ => vec![first],
        };
        let context =
            written.into_iter().map(|each| self.constraint(each)).collect::<Parsed<_>>()?;
        Ok(Signature { context, declared: self.type_expression()? })
    }

    pub fn constraint(&mut self, written: Type) -> Parsed<Constraint> {
        match written.kind {
            TypeKind::Named(class, arguments) if !arguments.is_empty() => {
                Ok(Constraint { class, arguments, span: written.span })
            }
            _ => {
                Err(self.report(Diagnostic::error(written.span, "expected a class and its types")))
            }
        }
    }

    pub fn type_expression(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let (first, parameter) = (parser.here(), parser.union_type()?);
            if !parser.eat_symbols("->") {
                return Ok(parameter);
            }
            let result = parser.type_expression()?;
            Ok(parser.type_since(first, TypeKind::Function(parameter.into(), result.into())))
        })
    }

    pub fn union_type(&mut self) -> Parsed<Type> {
        let first = self.here();
        let mut alternatives = self.separated("|", Self::applied_type)?;
        Ok(match alternatives.len() {
            1 => alternatives.remove(0),
            _ => self.type_since(first, TypeKind::Union(alternatives)),
        })
    }

    pub fn applied_type(&mut self) -> Parsed<Type> {
        let (first, mut head) = (self.here(), self.repeated_type()?);
        while self.at_type() {
            let argument = self.repeated_type()?;
            head.kind = match head.kind {
                TypeKind::Named(_, ref mut arguments)
                | TypeKind::Variable(_, ref mut arguments) => {
                    arguments.push(argument);
                    head.kind
                }
                TypeKind::Star => TypeKind::Repeat(Box::new(argument), Repeat::Star),
                _ => {
                    let error = Diagnostic::error(head.span, "this type takes no arguments");
                    return Err(
                        self.report(error.note("the parts of a sequence have commas between them"))
                    );
                }
            };
            head.span = self.since(first);
        }
        Ok(head)
    }

    pub fn at_type(&self) -> bool {
        matches!(self.kind(), Kind::Lower | Kind::Upper)
            || matches!(self.current(), "(" | "[" | "_")
    }

    pub fn repeated_type(&mut self) -> Parsed<Type> {
        let (first, mut repeated) = (self.here(), self.type_atom()?);
        let repeats = [("*", Repeat::Star), ("+", Repeat::Plus), ("?", Repeat::Optional)];
        while let Some((_, repeat)) =
            repeats.into_iter().find(|(symbol, _)| self.eat_symbols(symbol))
        {
            self.wrap()?;
            repeated = self.type_since(first, TypeKind::Repeat(Box::new(repeated), repeat));
        }
        Ok(repeated)
    }

    pub fn type_atom(&mut self) -> Parsed<Type> {
        let first = self.here();
        let kind = match (self.kind(), self.current()) {
            (Kind::Lower, "forall") => {
                return Err(self.unread("higher-rank types", "`forall` may only start a signature"));
            }
            // A qualified small name is a type of a `.bdy` module.
            (Kind::Lower, text) if !text.contains('.') => {
                TypeKind::Variable(self.take_path().name, Vec::new())
            }
            (Kind::Lower | Kind::Upper, _) => TypeKind::Named(self.take_path(), Vec::new()),
            (_, "_") => {
                self.bump();
                TypeKind::Inferred
            }
            (_, "[") => {
                let item = self.bracketed("]", |parser| parser.types_before("]"))?;
                if item.len() > 1 {
                    return Err(self.report(Diagnostic::error(
                        self.since(first),
                        "a list has one type of item",
                    )));
                }
                TypeKind::Named(unqualified(name("list", first)), item)
            }
            (_, "(") if self.ahead(1).1 == "*" => {
                self.bracketed(")", |parser| parser.expect("*"))?;
                TypeKind::Star
            }
            (_, "(") => match self.bracketed(")", |parser| parser.types_before(")"))? {
                mut only if only.len() == 1 => return Ok(only.remove(0)),
                items => TypeKind::Sequence(items),
            },
            _ => return Err(self.unexpected("a type")),
        };
        Ok(self.type_since(first, kind))
    }

    fn types_before(&mut self, close: &str) -> Parsed<Vec<Type>> {
        if self.at(close) { Ok(Vec::new()) } else { self.separated(",", Self::type_expression) }
    }

    pub fn at_attributes(&self) -> bool {
        self.at("{") && self.ahead(1).1 == "{"
    }

    /// `{{name = …, …}}`, with `between` after each name.
    pub fn attributes<Tree>(
        &mut self,
        between: &str,
        value: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Box<Element<Tree>>> {
        let tag = Some(name("", self.here()));
        let attribute = |parser: &mut Self| {
            let name = parser.attribute_name()?;
            parser.expect(between)?;
            Ok((name, value(parser)?))
        };
        let attributes = self.bracketed("}", |parser| {
            parser.bracketed("}", |parser| match parser.at("}") {
                true => Ok(Vec::new()),
                false => parser.separated(",", attribute),
            })
        })?;
        Ok(Box::new(Element {
            tag,
            other_tags: Vec::new(),
            attributes,
            open: false,
            content: Vec::new(),
        }))
    }

    /// Any XML name, such as `class`, `xml:lang` or `http-equiv`.
    fn attribute_name(&mut self) -> Parsed<Name> {
        if !crate::ml::lexer::starts_name(self.current()) {
            return Err(self.unexpected("the name of an attribute"));
        }
        let (first, mut text) = (self.here(), String::new());
        let is_part = |text: &str| {
            !matches!(text, "" | "::")
                && text.chars().all(|c| c.is_alphanumeric() || "_'-:.".contains(c))
        };
        while text.is_empty() || (self.touches_previous() && is_part(self.current())) {
            text += self.current();
            self.bump();
        }
        Ok(name(&text, self.since(first)))
    }
}
