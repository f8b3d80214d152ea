//! Reads types, patterns and data declarations.

use super::data::{Constructor, Data};
use super::parse::{Parser, is_capitalised};
use super::term::{Pattern, Shape};
use super::types::{Kind, Type, distinct};
use crate::problem::{Fallible, Problem};
use crate::syntax::{Name, Token, deep, fresh};

/// The deepest nesting of a pattern or of a written type, and the most nodes that a type may have.
const DEEPEST: usize = 200;
const LARGEST: usize = 20_000;

impl Parser<'_> {
    pub fn data(&mut self) -> Fallible<Data> {
        let start = self.reader.start();
        let name = self.capitalised("the name of a type")?;
        let span = self.reader.since(start);
        let mut parameters = Vec::new();
        while !self.reader.eat("=") {
            parameters.push(self.bind_type("`=` or a type variable")?);
        }
        let mut constructors = Vec::new();
        while constructors.is_empty() || self.reader.eat("|") {
            let name = self.capitalised("a constructor")?;
            constructors.push(Constructor { name, fields: self.type_arguments()? });
        }
        self.types.pop(parameters.len());
        Ok(Data { name, parameters, constructors, span })
    }

    /// Brings a type variable into scope, under a new name if it would hide another.
    pub fn bind_type(&mut self, what: &str) -> Fallible<Name> {
        let written = self.lower_case(what)?;
        let mut name = written.clone();
        if self.types.get(&name).is_some() || self.renamed.contains(&name) {
            name = fresh(&name, |candidate| self.program.names.contains(candidate));
            self.program.names.insert(name.clone());
            self.renamed.insert(name.clone());
        }
        self.types.push(&written, name.clone());
        Ok(name)
    }

    /// The variables after `forall` or `/\`, and the dot.
    pub fn bind_types(&mut self) -> Fallible<Vec<Name>> {
        let mut names = vec![self.bind_type("a type variable")?];
        while self.reader.eat(",") || matches!(self.reader.peek(), Token::Name(_)) {
            names.push(self.bind_type("a type variable")?);
        }
        self.dot()?;
        Ok(names)
    }

    pub fn annotation(&mut self) -> Fallible<Type> {
        self.nested(|parser| {
            if parser.reader.eat("forall") {
                let names = parser.bind_types()?;
                let body = parser.annotation()?;
                parser.types.pop(names.len());
                return Ok(names.iter().rfold(body, |body, name| Type::forall(name, &body)));
            }
            let parameter = parser.choice()?;
            if parser.reader.eat("->") {
                Ok(Type::arrow(parameter, parser.annotation()?))
            } else {
                Ok(parameter)
            }
        })
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        if self.depth == DEEPEST {
            let start = self.reader.start();
            return Err(Problem::rejected(
                start..start,
                format!("types and patterns may be nested at most {DEEPEST} deep"),
            ));
        }
        self.depth += 1;
        let result = deep(|| read(self));
        self.depth -= 1;
        result
    }

    fn choice(&mut self) -> Fallible<Type> {
        let start = self.reader.start();
        let mut alternatives = vec![self.applied_type()?];
        while self.reader.is_at("|") && !self.is_at_choice_of_patterns() {
            self.sequences_only()?;
            self.reader.advance();
            alternatives.push(self.applied_type()?);
        }
        self.bounded(Type::any_of(alternatives).expect("there is one"), start)
    }

    fn bounded(&self, read: Type, start: usize) -> Fallible<Type> {
        match read.size() {
            ..=LARGEST => Ok(read),
            _ => Err(Problem::rejected(
                self.reader.since(start),
                format!("a type may have at most {LARGEST} parts"),
            )),
        }
    }

    /// Whether the bar that comes next is followed by `x :`, which no type starts with.
    fn is_at_choice_of_patterns(&self) -> bool {
        let mut ahead = self.reader.clone();
        ahead.advance();
        while self.is_open && (ahead.eat("(") || ahead.eat("<")) {}
        self.is_open && ahead.peek_second() == Token::Symbol(":")
    }

    fn applied_type(&mut self) -> Fallible<Type> {
        let start = self.reader.start();
        match (self.reader.peek(), self.reader.peek_second()) {
            (Token::Name(name), next) if is_capitalised(name) && starts_type(next) => {
                let name = self.capitalised("a type")?;
                let arguments = self.type_arguments()?;
                Ok(self.mention(name, arguments, start))
            }
            _ => self.type_argument(false),
        }
    }

    fn type_arguments(&mut self) -> Fallible<Vec<Type>> {
        let mut arguments = Vec::new();
        while starts_type(self.reader.peek()) {
            arguments.push(self.type_argument(false)?);
        }
        Ok(arguments)
    }

    fn mention(&mut self, name: Name, arguments: Vec<Type>, start: usize) -> Type {
        self.mentions.push((name.clone(), arguments.len(), self.reader.since(start)));
        Type::data(&name, arguments)
    }

    /// In a term, `*` or `+` after a space is arithmetic.
    pub fn type_argument(&mut self, is_in_term: bool) -> Fallible<Type> {
        let start = self.reader.start();
        let mut result = match self.reader.peek() {
            Token::Name(name) if is_capitalised(name) => {
                let name = self.capitalised("a type")?;
                self.mention(name, Vec::new(), start)
            }
            Token::Name(_) => {
                let name = self.lower_case("a type")?;
                match self.types.get(&name) {
                    Some(bound) => Type::variable(bound),
                    None if self.is_open => Type::variable(&name),
                    None => {
                        return Err(Problem::rejected(
                            self.reader.since(start),
                            format!("the type variable `{name}` is not bound"),
                        ));
                    }
                }
            }
            Token::Symbol("<") => Type::sequence(self.angled(Self::annotation)?),
            _ if self.reader.eat("(") => {
                // XHaskell writes a sequence as `(a, b)`, and the thesis sometimes does here too.
                let mut parts = Vec::new();
                while !self.reader.is_at(")") && parts.is_empty() || self.reader.eat(",") {
                    parts.push(self.annotation()?);
                }
                self.reader.expect(")")?;
                Type::sequence(parts)
            }
            _ => return Err(self.reader.expected("a type")),
        };
        while let Token::Symbol(operator @ ("*" | "+" | "?")) = self.reader.peek()
            && (!is_in_term || self.reader.is_adjacent())
        {
            self.sequences_only()?;
            self.reader.advance();
            let star = Type::new(Kind::Star(result.clone()));
            result = match operator {
                "*" => star,
                "+" => Type::pair(result, star),
                _ => Type::choice(result, Type::empty()),
            };
            result = self.bounded(result, start)?;
        }
        self.bounded(result, start)
    }

    /// A pattern whose variables are distinct.
    pub fn whole_pattern(&mut self) -> Fallible<Pattern> {
        let pattern = self.pattern(false)?;
        let variables = pattern.variables();
        let first = distinct(variables.clone());
        match variables.iter().enumerate().find(|(index, name)| first.get(*index) != Some(name)) {
            Some((_, name)) => Err(Problem::rejected(
                pattern.span(),
                format!("`{name}` stands twice in this pattern"),
            )),
            None => Ok(pattern),
        }
    }

    /// Outside brackets, an arrow ends the pattern and is no part of its type.
    fn pattern(&mut self, is_bracketed: bool) -> Fallible<Pattern> {
        let start = self.reader.start();
        let mut alternatives = vec![self.nested(|parser| parser.applied_pattern(is_bracketed))?];
        while self.is_open && self.reader.eat("|") {
            alternatives.push(self.nested(|parser| parser.applied_pattern(is_bracketed))?);
        }
        Ok(match alternatives.len() {
            1 => alternatives.remove(0),
            _ => Pattern { shape: Shape::Choice(alternatives), span: self.reader.since(start) },
        })
    }

    fn applied_pattern(&mut self, is_bracketed: bool) -> Fallible<Pattern> {
        let start = self.reader.start();
        let is_bare = matches!(self.reader.peek(), Token::Name(_));
        let mut pattern = self.pattern_argument()?;
        match &mut pattern.shape {
            Shape::Variable(_, annotation @ None) if self.reader.eat(":") => {
                *annotation = Some(if is_bracketed { self.annotation()? } else { self.choice()? });
            }
            Shape::Constructor(_, types, parts) if is_bare => {
                while self.reader.eat("@") || self.is_at_type_variable() {
                    types.push(self.type_argument(false)?);
                }
                while starts_type(self.reader.peek()) {
                    parts.push(self.pattern_argument()?);
                }
            }
            _ => return Ok(pattern),
        }
        pattern.span = self.reader.since(start);
        Ok(pattern)
    }

    fn pattern_argument(&mut self) -> Fallible<Pattern> {
        let start = self.reader.start();
        let shape = match self.reader.peek() {
            Token::Name(name) if is_capitalised(name) => {
                Shape::Constructor(self.constructor()?, Vec::new(), Vec::new())
            }
            Token::Name(_) => Shape::Variable(self.lower_case("a pattern")?, None),
            Token::Symbol("<") => {
                let mut parts = self.angled(|parser| parser.pattern(true))?;
                if let Some(bare) =
                    parts.iter().find(|part| matches!(part.shape, Shape::Variable(_, None)))
                {
                    return Err(Problem::rejected(
                        bare.span(),
                        "a variable in a sequence pattern needs a type, as in `x : A*`",
                    ));
                }
                if parts.len() == 1 { parts.remove(0).shape } else { Shape::Sequence(parts) }
            }
            _ if self.reader.eat("(") => {
                let inner = self.pattern(true)?;
                return self.reader.expect(")").and(Ok(inner));
            }
            _ => return Err(self.reader.expected("a pattern")),
        };
        Ok(Pattern { shape, span: self.reader.since(start) })
    }
}

fn starts_type(token: Token) -> bool {
    matches!(token, Token::Name(_) | Token::Symbol("(" | "<"))
}
