//! Prints types, patterns, terms and programs.

use std::fmt;

use super::Program;
use super::data::Data;
use super::term::{Form, Pattern, Shape, Term};
use super::types::{Kind, Type};
use crate::show::Text;
use crate::show::text::{ARROW, BIG_LAMBDA, FOR_ALL, LAMBDA, LEFT_ANGLE, RIGHT_ANGLE, STAR, Style};
use crate::syntax::{Precedence, Printer, deep, fresh};

/// The loosest form of type that may stand somewhere without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Place {
    Anywhere,
    Choice,
    Application,
    Argument,
}

impl Type {
    pub(super) fn text(&self) -> Text {
        Text::build(|text| self.print(Place::Anywhere, text))
    }

    pub(super) fn print(&self, place: Place, text: &mut Text) {
        deep(|| match self.kind() {
            Kind::Variable(name) => text.variable(name),
            Kind::Bound(_) => unreachable!("a `forall` is opened before its body is printed"),
            Kind::Data(name, arguments) => {
                text.bracketed(place == Place::Argument && !arguments.is_empty(), |text| {
                    text.word(Style::Constant, name.clone());
                    arguments
                        .iter()
                        .for_each(|argument| argument.print(Place::Argument, text.plain(" ")));
                })
            }
            Kind::Arrow(parameter, result) => text.bracketed(place > Place::Anywhere, |text| {
                parameter.print(Place::Application, text);
                result.print(Place::Anywhere, text.glyph(ARROW));
            }),
            Kind::Forall(hint, body) => text.bracketed(place > Place::Anywhere, |text| {
                let free = body.free_variables();
                let name = if free.contains(&hint.0) {
                    fresh(&hint.0, |name| free.contains(&name.into()))
                } else {
                    hint.0.clone()
                };
                body.open(&Type::variable(&name))
                    .print(Place::Anywhere, text.glyph(FOR_ALL).variable(&name).plain(". "));
            }),
            Kind::Empty => text.glyph(LEFT_ANGLE).glyph(RIGHT_ANGLE),
            Kind::Pair(..) => {
                let mut rest = self;
                text.glyph(LEFT_ANGLE);
                while let Kind::Pair(first, second) = rest.kind() {
                    first.print(Place::Anywhere, text);
                    text.plain(", ");
                    rest = second;
                }
                rest.print(Place::Anywhere, text);
                text.glyph(RIGHT_ANGLE)
            }
            Kind::Choice(body, right) if *right.kind() == Kind::Empty => {
                body.print(Place::Argument, text);
                text.plain("?")
            }
            Kind::Choice(left, right) => text.bracketed(place > Place::Choice, |text| {
                left.print(Place::Application, text);
                right.print(Place::Choice, text.plain(" | "));
            }),
            Kind::Star(body) => {
                body.print(Place::Argument, text);
                text.glyph(STAR)
            }
        });
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.text().fmt(out)
    }
}

impl Pattern {
    pub(super) fn text(&self) -> Text {
        Text::build(|text| self.print(false, text))
    }

    fn print(&self, is_argument: bool, text: &mut Text) {
        match &self.shape {
            Shape::Variable(name, None) => text.variable(name),
            Shape::Variable(name, Some(annotation)) => text.bracketed(is_argument, |text| {
                annotation.print(Place::Application, text.variable(name).plain(" : "))
            }),
            Shape::Constructor(name, types, parts) => {
                text.bracketed(is_argument && types.len() + parts.len() > 0, |text| {
                    text.word(Style::Constant, name.clone());
                    types
                        .iter()
                        .for_each(|argument| argument.print(Place::Argument, text.plain(" @")));
                    parts.iter().for_each(|part| part.print(true, text.plain(" ")));
                })
            }
            Shape::Sequence(parts) => text
                .glyph(LEFT_ANGLE)
                .separated(parts, |text, part| part.print(false, text))
                .glyph(RIGHT_ANGLE),
            Shape::Choice(parts) => text.bracketed(true, |text| {
                for (index, part) in parts.iter().enumerate() {
                    part.print(true, text.plain(if index == 0 { "" } else { " | " }));
                }
            }),
        };
    }
}

pub(super) fn term(term: &Term, out: &mut Printer) {
    match term.operator() {
        Form::Variable(name) => _ = out.variable(name),
        Form::Constructor(name) => _ = out.word(Style::Constant, name.clone()),
        Form::Number(number) => _ = out.number(number),
        Form::String(content) => _ = out.string(content),
        Form::Error => _ = out.keyword("error"),
        Form::Apply => out.application(term),
        Form::Arithmetic(operation) => operation.print(term, out),
        Form::TypeApply(argument) => {
            argument.print(Place::Argument, out.child(term, 0, Precedence::Application).plain(" @"))
        }
        Form::Lambda(name, annotation) => {
            let place = if let Kind::Forall(..) = annotation.kind() {
                Place::Choice
            } else {
                Place::Anywhere
            };
            annotation.print(place, out.glyph(LAMBDA).variable(name).plain(" : "));
            out.plain(". ");
            out.child(term, 0, Precedence::Open);
        }
        Form::TypeLambda(name) => {
            out.glyph(BIG_LAMBDA).variable(name);
            out.plain(". ");
            out.child(term, 0, Precedence::Open);
        }
        Form::Let(name, annotation) => {
            annotation
                .print(Place::Anywhere, out.keyword("let").plain(" ").variable(name).plain(" : "));
            out.definition(term);
        }
        Form::Case(patterns) => {
            out.keyword("case").plain(" ");
            out.child(term, 0, Precedence::Sum).plain(" ").keyword("of");
            for (index, pattern) in patterns.iter().enumerate() {
                out.line_break().plain(if index == 0 { "" } else { "| " });
                pattern.print(false, out);
                out.glyph(ARROW).indent(1);
                // An arm that reached to the right would take the arms after it.
                let least =
                    if index + 1 < patterns.len() { Precedence::Sum } else { Precedence::Open };
                out.child(term, index + 1, least).indent(-1);
            }
        }
        Form::Empty => _ = out.glyph(LEFT_ANGLE).glyph(RIGHT_ANGLE),
        Form::Pair => {
            out.glyph(LEFT_ANGLE);
            pair_items(term, out);
            out.glyph(RIGHT_ANGLE);
        }
    }
}

fn pair_items(pair: &Term, out: &mut Printer) {
    out.child(pair, 0, Precedence::Open).plain(", ");
    match &pair.children()[1] {
        rest if matches!(rest.operator(), Form::Pair) => {
            out.within(pair, 1, |out| pair_items(rest, out))
        }
        _ => _ = out.child(pair, 1, Precedence::Open),
    }
}

pub(super) fn program(program: &Program, terms: &[Term]) -> String {
    let data: String =
        program.data.all.iter().map(|data| format!("{}\n", declaration(data))).collect();
    let definitions = program.definitions.iter().map(|definition| {
        let name = &definition.name;
        format!(
            "\n{name} : {}\n{name} = {}\n",
            definition.declared,
            definition.body.text().laid_out()
        )
    });
    let terms = terms.iter().map(|term| format!("\n{}\n", term.text().laid_out()));
    std::iter::once(data).chain(definitions).chain(terms).collect::<String>().trim_start().into()
}

fn declaration(data: &Data) -> Text {
    let mut text = Text::default();
    text.keyword("data").plain(" ").word(Style::Constant, data.name.clone());
    data.parameters.iter().for_each(|parameter| _ = text.plain(" ").variable(parameter));
    for (index, constructor) in data.constructors.iter().enumerate() {
        text.plain(if index == 0 { " = " } else { " | " })
            .word(Style::Constant, constructor.name.clone());
        constructor.fields.iter().for_each(|field| field.print(Place::Argument, text.plain(" ")));
    }
    text
}
