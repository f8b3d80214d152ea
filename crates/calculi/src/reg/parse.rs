//! Reads λREG, and takes `match(p, body)` for each `let`.

use std::ops::Range;
use std::rc::Rc;

use bindery_regular::text::TextRegex;

use super::{Constant, Family, Form, Instance, Term};
use crate::problem::{Fallible, Problem};
use crate::syntax::{Name, Reader, Token, deep, is_identifier};

const KEYWORDS: &[&str] = &["let", "in"];

pub(super) fn file(source: &str) -> Fallible<Vec<Term>> {
    let mut parser = Parser { reader: Reader::new(source, KEYWORDS), groups: None };
    let mut terms = Vec::new();
    while parser.reader.next_phrase()? {
        terms.push(parser.term()?);
    }
    Ok(terms)
}

struct Parser<'a> {
    reader: Reader<'a>,
    /// The number of groups in the pattern of the nearest definition.
    groups: Option<usize>,
}

impl Parser<'_> {
    fn term(&mut self) -> Fallible<Term> {
        let start = self.reader.start();
        let mut function = deep(|| self.operand())?;
        while let Token::Name(_)
        | Token::Number(_)
        | Token::String(_)
        | Token::Symbol("(" | "\\" | "let") = self.reader.peek()
        {
            function = Term::new(
                Form::Apply,
                [function, deep(|| self.operand())?],
                self.reader.since(start),
            );
        }
        Ok(function)
    }

    fn operand(&mut self) -> Fallible<Term> {
        let start = self.reader.start();
        let form = match self.reader.peek() {
            Token::Number(_) => Form::Numeral(self.reader.number()?),
            Token::String(_) => Form::String(self.reader.string()?),
            Token::Name(name) => {
                self.reader.advance();
                match name.strip_prefix('$') {
                    Some(digits) => self.parameter(digits, self.reader.since(start))?,
                    None => named(name),
                }
            }
            _ if self.reader.eat("(") => {
                let inner = self.term()?;
                return self.reader.expect(")").and(Ok(inner));
            }
            _ if self.reader.eat("\\") => return self.abstraction(start),
            _ if self.reader.eat("let") => return self.family(start),
            _ => return Err(self.reader.expected("a term")),
        };
        Ok(Term::new(form, [], self.reader.since(start)))
    }

    fn parameter(&self, digits: &str, span: Range<usize>) -> Fallible<Form> {
        match (self.groups, digits.parse::<usize>()) {
            (None, _) => Err(Problem::rejected(
                span,
                format!("`${digits}` stands outside the definition of a `let`"),
            )),
            (Some(count), Ok(number)) if number <= count => {
                Ok(Form::Variable(format!("${number}").into()))
            }
            (Some(count), _) => Err(Problem::rejected(
                span,
                format!("there is no group {digits}: the pattern has {count}"),
            )),
        }
    }

    fn abstraction(&mut self, start: usize) -> Fallible<Term> {
        let name_start = self.reader.start();
        let name = self.reader.name("a variable")?;
        refuse_constant(&name, self.reader.since(name_start))?;
        let body = match self.reader.peek() {
            Token::Name(_) => deep(|| self.abstraction(start))?,
            _ => self.reader.expect(".").and_then(|()| self.term())?,
        };
        Ok(Term::new(Form::Lambda(name), [body], self.reader.since(start)))
    }

    fn family(&mut self, start: usize) -> Fallible<Term> {
        let (regex, pattern_span) = self.pattern()?;
        self.reader.expect("=")?;
        let outer = self.groups.replace(regex.group_count());
        let definition = self.term()?;
        self.groups = outer;
        self.reader.expect("in")?;
        let body = self.term()?;

        let mut parameters = definition.free_variables();
        parameters.retain(|name| name.starts_with('$'));
        let names = body.free_variables().into_iter().filter(|name| !name.starts_with('$'));
        let instances: Vec<Instance> = names.filter_map(|name| instance(&regex, name)).collect();
        let mut children = vec![definition, body];
        for instance in &instances {
            for parameter in &parameters {
                children.push(Term::new(
                    argument(instance, parameter, &pattern_span)?,
                    [],
                    pattern_span.clone(),
                ));
            }
        }
        let family = Family { pattern: regex.source().into(), parameters, instances };
        Ok(Term::new(Form::Let(Rc::new(family)), children, self.reader.since(start)))
    }

    /// Everything up to the `=`. No name holds a space, so spaces in a pattern are only layout.
    fn pattern(&mut self) -> Fallible<(TextRegex, Range<usize>)> {
        let start = self.reader.start();
        let line = self.reader.rest();
        let written = match line.find(['=', '\n']) {
            Some(end) if end > 0 && line[end..].starts_with('=') => line[..end].trim_end(),
            _ => return Err(self.reader.expected("a regular expression and `=`")),
        };
        self.reader.skip(written.len());
        let span = start..start + written.len();
        let mut characters: Vec<(usize, char)> =
            written.char_indices().filter(|(_, next)| !next.is_whitespace()).collect();
        if let [(_, '/'), inner @ .., (_, '/')] = &characters[..] {
            characters = inner.to_vec();
        }
        let source: String = characters.iter().map(|(_, character)| character).collect();
        refuse_constant(&source, span.clone())?;
        match TextRegex::new(&source) {
            Ok(_) if source.is_empty() => {
                Err(Problem::rejected(span, "an empty pattern matches no name"))
            }
            Ok(regex) => Ok((regex, span)),
            Err(error) => {
                let place = characters.get(source[..error.offset].chars().count());
                let place = place.map(|(offset, character)| {
                    start + offset..start + offset + character.len_utf8()
                });
                Err(Problem::rejected(place.unwrap_or(span), error.to_string()))
            }
        }
    }
}

fn refuse_constant(name: &str, span: Range<usize>) -> Fallible<()> {
    match Constant::named(name) {
        Some(_) => {
            Err(Problem::rejected(span, format!("`{name}` is a constant, so it cannot be bound")))
        }
        None => Ok(()),
    }
}

fn named(name: &str) -> Form {
    Constant::named(name).map_or_else(|| Form::Variable(name.into()), Form::Constant)
}

fn instance(regex: &TextRegex, name: Name) -> Option<Instance> {
    let captures = regex.matches_whole(&name)?;
    let text = |span: &Option<Range<usize>>| name[span.clone().unwrap_or_default()].to_owned();
    Some(Instance { groups: captures.spans().iter().map(text).collect(), name })
}

/// What `$n` stands for in one instance: its group, read as a token.
fn argument(instance: &Instance, parameter: &str, pattern: &Range<usize>) -> Fallible<Form> {
    let text =
        &instance.groups[parameter[1..].parse::<usize>().expect("the parser wrote the number")];
    let reason = match text.parse() {
        Ok(number) => return Ok(Form::Numeral(number)),
        _ if is_identifier(text) && !KEYWORDS.contains(&&**text) => return Ok(named(text)),
        _ if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) => {
            "does not fit in 64 bits"
        }
        _ => "is neither a numeral nor a name",
    };
    let message = format!("in `{}`, `{parameter}` is \"{text}\", which {reason}", instance.name);
    Err(Problem::rejected(pattern.clone(), message)
        .note(format!("`\"{parameter}\"` gives the text as a string")))
}
