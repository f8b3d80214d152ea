//! Reads programs and terms.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::data::Data;
use super::term::{self, Form, Term, WILDCARD};
use super::types::Type;
use super::{Definition, Program};
use crate::problem::{Fallible, Problem};
use crate::syntax::{Arithmetic, Name, Reader, Scope, Token, deep};

const KEYWORDS: &[&str] = &["data", "let", "in", "case", "of", "forall", "error"];

pub(super) fn file(source: &str, has_sequences: bool) -> Fallible<(Program, Vec<Term>)> {
    let mut parser = Parser::new(source, Program::default());
    parser.has_sequences = has_sequences;
    let mut terms = Vec::new();
    let mut goes_on = parser.reader.next_phrase()?;
    while goes_on {
        if parser.reader.eat("data") {
            let data = parser.data()?;
            parser.program.data.declare(data)?;
        } else if let (Token::Name(_), Token::Symbol(":" | "=")) =
            (parser.reader.peek(), parser.reader.peek_second())
        {
            parser.definition()?;
        } else {
            terms.push(parser.term()?);
        }
        goes_on = parser.separator()?;
    }
    let program = parser.finish()?;
    if has_sequences {
        program.data.refuse_nesting()?;
    }
    Ok((program, terms))
}

pub(super) struct Parser<'a> {
    pub reader: Reader<'a>,
    pub program: Program,
    has_sequences: bool,
    /// Whether labels and type variables need no declaration, and patterns may hold a choice.
    pub is_open: bool,
    /// The type variables in scope, by the names that they were written with.
    pub types: Scope<Name>,
    pub renamed: FxHashSet<Name>,
    variables: Scope<()>,
    pub depth: usize,
    /// What can be checked only once all declarations are read.
    pub mentions: Vec<(Name, usize, Range<usize>)>,
    constructors: Vec<(Name, Range<usize>)>,
    local_definitions: Vec<(Name, Range<usize>)>,
}

impl<'a> AsMut<Reader<'a>> for Parser<'a> {
    fn as_mut(&mut self) -> &mut Reader<'a> {
        &mut self.reader
    }
}

pub(super) fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl<'a> Parser<'a> {
    fn new(source: &'a str, program: Program) -> Self {
        Parser {
            reader: Reader::new(source, KEYWORDS),
            program,
            has_sequences: true,
            is_open: false,
            types: Scope::default(),
            renamed: FxHashSet::default(),
            variables: Scope::default(),
            depth: 0,
            mentions: Vec::new(),
            constructors: Vec::new(),
            local_definitions: Vec::new(),
        }
    }

    /// Reads a command-line argument, and declares the labels in it that `program` lacks.
    pub fn argument<T>(
        source: &'a str,
        program: &mut Program,
        read: fn(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let mut parser = Parser::new(source, std::mem::take(program));
        parser.is_open = true;
        parser.reader.next_phrase()?;
        let result = read(&mut parser)?;
        parser.reader.finish()?;
        *program = parser.finish()?;
        Ok(result)
    }

    fn finish(mut self) -> Fallible<Program> {
        for (name, count, span) in self.mentions {
            match self.program.data.arity(&name) {
                None if self.is_open => {
                    self.program.data.declare(Data { span, ..Data::record(&name, count) })?
                }
                None => {
                    return Err(Problem::rejected(
                        span,
                        format!("the type `{name}` is not declared"),
                    )
                    .note(format!("`data {name} = {name}` declares a label")));
                }
                Some(arity) if arity != count => {
                    return Err(Problem::rejected(
                        span,
                        format!("`{name}` takes {arity} type argument(s), but has {count}"),
                    ));
                }
                Some(_) => {}
            }
        }
        for (name, span) in self.constructors {
            if self.program.data.constructor(&name).is_none() {
                return Err(Problem::rejected(
                    span,
                    format!("the constructor `{name}` is not declared"),
                ));
            }
        }
        match self
            .local_definitions
            .into_iter()
            .find(|(name, _)| self.program.definition(name).is_some())
        {
            Some((name, span)) => {
                Err(Problem::rejected(span, format!("a `let` cannot hide the definition `{name}`")))
            }
            None => Ok(self.program),
        }
    }

    /// Moves on to the next phrase, which may follow a semicolon.
    fn separator(&mut self) -> Fallible<bool> {
        Ok(self.reader.eat(";") && self.reader.peek() != Token::End || self.reader.next_phrase()?)
    }

    /// `name : type = body`, or a signature and an equation as two phrases.
    fn definition(&mut self) -> Fallible<()> {
        let start = self.reader.start();
        let name = self.lower_case("a variable")?;
        let span = self.reader.since(start);
        if self.program.definition(&name).is_some() {
            return Err(Problem::rejected(span, format!("`{name}` is defined twice")));
        }
        if !self.reader.eat(":") {
            return Err(Problem::rejected(
                span,
                format!("`{name}` needs a signature before it, as in `{name} : A -> A`"),
            ));
        }
        let declared = self.annotation()?;
        if !self.reader.is_at("=") {
            if !self.separator()? || self.reader.peek() != Token::Name(&name) {
                return Err(Problem::rejected(
                    span,
                    format!("this signature must be followed by `{name} = ...`"),
                ));
            }
            self.reader.advance();
        }
        self.reader.expect("=")?;
        let body = self.term()?;
        self.program.define(Definition { name, declared, body });
        Ok(())
    }

    fn term(&mut self) -> Fallible<Term> {
        deep(|| Arithmetic::parse(self, Self::application, Form::Arithmetic))
    }

    fn application(&mut self) -> Fallible<Term> {
        let start = self.reader.start();
        let mut head = self.operand()?;
        loop {
            let (form, children) = match self.reader.peek() {
                _ if self.reader.eat("@") || self.is_at_type_variable() => {
                    (Form::TypeApply(self.type_argument(true)?), vec![head])
                }
                Token::Name(_)
                | Token::Number(_)
                | Token::String(_)
                | Token::Symbol("(" | "<" | "\\" | "/\\" | "let" | "case" | "error") => {
                    (Form::Apply, vec![head, self.operand()?])
                }
                _ => return Ok(head),
            };
            head = Term::new(form, children, self.reader.since(start));
        }
    }

    /// The thesis writes `f a` for `f @a`, which is clear unless `a` is also a variable.
    pub fn is_at_type_variable(&self) -> bool {
        matches!(self.reader.peek(), Token::Name(name)
            if self.has_sequences && self.types.get(name).is_some() && self.variables.get(name).is_none())
    }

    fn operand(&mut self) -> Fallible<Term> {
        let start = self.reader.start();
        let (form, children) = match self.reader.peek() {
            Token::Name(name) if is_capitalised(name) => {
                (Form::Constructor(self.constructor()?), vec![])
            }
            Token::Name(name) if name != WILDCARD => {
                (Form::Variable(self.lower_case("a term")?), vec![])
            }
            Token::String(_) => (Form::String(self.reader.string()?), vec![]),
            Token::Number(_) => (Form::Number(self.reader.number()?), vec![]),
            Token::Symbol("<") => {
                return Ok(term::sequence(self.angled(Self::term)?, self.reader.since(start)));
            }
            _ if self.reader.is_at_negative() => (Form::Number(self.reader.number()?), vec![]),
            _ if self.reader.eat("error") => (Form::Error, vec![]),
            _ if self.reader.eat("(") => {
                let inner = self.term()?;
                return self.reader.expect(")").and(Ok(inner));
            }
            _ if self.reader.eat("\\") => {
                let (name, annotation) = self.annotated()?;
                self.dot()?;
                let body = self.under(std::slice::from_ref(&name))?;
                (Form::Lambda(name, annotation), vec![body])
            }
            _ if self.reader.eat("/\\") => {
                let names = self.bind_types()?;
                let body = self.term()?;
                self.types.pop(names.len());
                let span = self.reader.since(start);
                return Ok(names.into_iter().rfold(body, |body, name| {
                    Term::new(Form::TypeLambda(name), [body], span.clone())
                }));
            }
            _ if self.reader.eat("let") => {
                let (name, annotation) = self.annotated()?;
                self.local_definitions.push((name.clone(), self.reader.since(start)));
                self.reader.expect("=")?;
                let definition = self.under(std::slice::from_ref(&name))?;
                self.reader.expect("in")?;
                let body = self.under(std::slice::from_ref(&name))?;
                (Form::Let(name, annotation), vec![definition, body])
            }
            _ if self.reader.eat("case") => self.case()?,
            _ => return Err(self.reader.expected("a term")),
        };
        Ok(Term::new(form, children, self.reader.since(start)))
    }

    fn case(&mut self) -> Fallible<(Form, Vec<Term>)> {
        let mut children = vec![self.term()?];
        let mut patterns = Vec::new();
        self.reader.expect("of")?;
        while self.reader.eat("|") || patterns.is_empty() {
            let pattern = self.whole_pattern()?;
            self.reader.expect("->")?;
            children.push(self.under(&pattern.variables())?);
            patterns.push(pattern);
        }
        Ok((Form::Case(Rc::new(patterns)), children))
    }

    fn under(&mut self, names: &[Name]) -> Fallible<Term> {
        names.iter().for_each(|name| self.variables.push(name, ()));
        let body = self.term();
        self.variables.pop(names.len());
        body
    }

    /// `x : t` or `(x : t)`.
    fn annotated(&mut self) -> Fallible<(Name, Type)> {
        let is_bracketed = self.reader.eat("(");
        let name = self.lower_case("a variable")?;
        if !self.reader.eat(":") {
            return Err(self.reader.expected(&format!("`:` and the type of `{name}`")));
        }
        let annotation = self.annotation()?;
        if is_bracketed {
            self.reader.expect(")")?;
        }
        Ok((name, annotation))
    }

    /// The dot after a binder, which the thesis leaves out before a keyword or another binder.
    pub fn dot(&mut self) -> Fallible<()> {
        match self.reader.peek() {
            Token::Symbol("\\" | "/\\" | "case" | "let") => Ok(()),
            _ => self.reader.expect("."),
        }
    }

    /// `<item, ..., item>`.
    pub fn angled<T>(&mut self, item: impl Fn(&mut Self) -> Fallible<T>) -> Fallible<Vec<T>> {
        self.sequences_only()?;
        self.reader.expect("<")?;
        let mut items = Vec::new();
        while !self.reader.eat(">") {
            if !items.is_empty() && !self.reader.eat(",") {
                return Err(self.reader.expected("`,` or `>`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn sequences_only(&self) -> Fallible<()> {
        let start = self.reader.start();
        match self.has_sequences {
            true => Ok(()),
            false => Err(Problem::rejected(
                start..start,
                "System F has no sequences; a `.fstar` file does",
            )),
        }
    }

    pub fn constructor(&mut self) -> Fallible<Name> {
        let start = self.reader.start();
        let name = self.capitalised("a constructor")?;
        self.constructors.push((name.clone(), self.reader.since(start)));
        Ok(name)
    }

    pub fn capitalised(&mut self, what: &str) -> Fallible<Name> {
        self.name(true, what)
    }

    pub fn lower_case(&mut self, what: &str) -> Fallible<Name> {
        self.name(false, what)
    }

    fn name(&mut self, wants_capital: bool, what: &str) -> Fallible<Name> {
        if matches!(self.reader.peek(), Token::Name(name) if is_capitalised(name) != wants_capital)
        {
            return Err(self.reader.expected(what));
        }
        let name = self.reader.name(what)?;
        self.program.names.insert(name.clone());
        Ok(name)
    }
}
