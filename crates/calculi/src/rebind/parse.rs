//! Reads terms and the types of both systems.

use rustc_hash::FxHashSet;

use super::term::{Binder, Form, Term};
use super::types::{Context, Kind, Type};
use crate::problem::{Fallible, Problem};
use crate::syntax::{Reader, Scope, Token, deep};

const KEYWORDS: &[&str] = &["let", "in", "else", "error", "lambda"];
const HIGHEST_LEVEL: i64 = 100_000;

pub(super) fn file(source: &str) -> Fallible<Vec<Term>> {
    let mut parser = Parser { reader: Reader::new(source, KEYWORDS), scope: Scope::default() };
    let mut terms = Vec::new();
    while parser.reader.next_phrase()? {
        terms.push(parser.term()?);
    }
    Ok(terms)
}

struct Parser<'a> {
    reader: Reader<'a>,
    /// `t[x]` takes the annotation of the binder of `x`.
    scope: Scope<Option<Type>>,
}

impl Parser<'_> {
    fn term(&mut self) -> Fallible<Term> {
        let start = self.reader.start();
        let mut sum = deep(|| self.application())?;
        while self.reader.eat("+") {
            sum =
                Term::new(Form::Sum, [sum, deep(|| self.application())?], self.reader.since(start));
        }
        Ok(sum)
    }

    fn application(&mut self) -> Fallible<Term> {
        let start = self.reader.start();
        let mut function = self.rebinds()?;
        while let Token::Name(_)
        | Token::Number(_)
        | Token::Symbol("(" | "<" | "\\" | "lambda" | "let" | "error") = self.reader.peek()
        {
            function =
                Term::new(Form::Apply, [function, self.rebinds()?], self.reader.since(start));
        }
        Ok(function)
    }

    fn rebinds(&mut self) -> Fallible<Term> {
        let start = self.reader.start();
        let mut code = self.operand()?;
        while self.reader.eat("[") {
            let mut children = vec![code];
            let binders = self.binders("]", |parser, binder, start| {
                children.push(if parser.reader.eat(":=") {
                    parser.term()?
                } else {
                    let declared = parser.scope.get(&binder.name).cloned().flatten();
                    binder.annotation = binder.annotation.take().or(declared);
                    Term::new(Form::Variable(binder.name.clone()), [], parser.reader.since(start))
                });
                Ok(())
            })?;
            let mut form = Form::Rebind(binders.as_slice().into());
            if self.reader.eat("else") {
                children.push(self.term()?);
                form = Form::Else(binders.into());
            }
            code = Term::new(form, children, self.reader.since(start));
        }
        Ok(code)
    }

    fn operand(&mut self) -> Fallible<Term> {
        let start = self.reader.start();
        let (form, children) = match self.reader.peek() {
            Token::Name(_) => (Form::Variable(self.reader.name("a term")?), vec![]),
            Token::Number(_) => (Form::Number(self.reader.number()?), vec![]),
            _ if self.reader.is_at_negative() => (Form::Number(self.reader.number()?), vec![]),
            _ if self.reader.eat("error") => (Form::Error, vec![]),
            _ if self.reader.eat("(") => {
                let inner = self.term()?;
                return self.reader.expect(")").and(Ok(inner));
            }
            _ if self.reader.eat("\\") || self.reader.eat("lambda") => {
                return self.abstraction(start);
            }
            _ if self.reader.eat("let") => {
                let binder = self.binder()?;
                self.reader.expect("=")?;
                let definition = self.term()?;
                self.reader.expect("in")?;
                let body = self.under(std::slice::from_ref(&binder), Self::term)?;
                (Form::Let(binder), vec![definition, body])
            }
            _ if self.reader.eat("<") => {
                let binders = self.binders("|", |_, _, _| Ok(()))?;
                let body = self.under(&binders, Self::term)?;
                self.reader.expect(">")?;
                (Form::Unbind(binders.into()), vec![body])
            }
            _ => return Err(self.reader.expected("a term")),
        };
        Ok(Term::new(form, children, self.reader.since(start)))
    }

    fn abstraction(&mut self, start: usize) -> Fallible<Term> {
        let binder = self.binder()?;
        let body =
            self.under(std::slice::from_ref(&binder), |parser| match parser.reader.peek() {
                Token::Name(_) => deep(|| parser.abstraction(start)),
                _ => parser.reader.expect(".").and_then(|()| parser.term()),
            })?;
        Ok(Term::new(Form::Lambda(binder), [body], self.reader.since(start)))
    }

    fn under(
        &mut self,
        binders: &[Binder],
        read: impl FnOnce(&mut Self) -> Fallible<Term>,
    ) -> Fallible<Term> {
        binders.iter().for_each(|binder| self.scope.push(&binder.name, binder.annotation.clone()));
        let body = read(self);
        self.scope.pop(binders.len());
        body
    }

    fn binder(&mut self) -> Fallible<Binder> {
        let name = self.reader.name("a variable")?;
        let annotation = if self.reader.eat(":") { Some(self.annotation()?) } else { None };
        Ok(Binder { name, annotation })
    }

    /// Distinct binders up to `closer`. `rest` reads what follows each, given where it starts.
    fn binders(
        &mut self,
        closer: &str,
        mut rest: impl FnMut(&mut Self, &mut Binder, usize) -> Fallible<()>,
    ) -> Fallible<Vec<Binder>> {
        let mut binders = Vec::new();
        let mut names = FxHashSet::default();
        let mut goes_on = !self.reader.eat("∅") && !self.reader.is_at(closer);
        while goes_on {
            let start = self.reader.start();
            let mut binder = self.binder()?;
            if !names.insert(binder.name.clone()) {
                return Err(Problem::rejected(
                    self.reader.since(start),
                    format!("`{}` is listed twice", binder.name),
                ));
            }
            rest(self, &mut binder, start)?;
            binders.push(binder);
            goes_on = self.reader.eat(",");
        }
        self.reader.expect(closer)?;
        Ok(binders)
    }

    fn annotation(&mut self) -> Fallible<Type> {
        let parameter = deep(|| self.leveled())?;
        match self.reader.eat("->") {
            true => Ok(Type::arrow(&parameter, deep(|| self.annotation())?)),
            false => Ok(parameter),
        }
    }

    fn leveled(&mut self) -> Fallible<Type> {
        let start = self.reader.start();
        let mut result = match self.reader.peek() {
            Token::Name("int") => Type::new(Kind::Int),
            Token::Name("code") => Type::new(Kind::Code),
            _ if self.reader.eat("(") => {
                let inner = self.annotation()?;
                if !self.reader.is_at(")") {
                    return Err(self.reader.expected("`)`"));
                }
                inner
            }
            _ => return Err(self.reader.expected("a type (`int`, `code` or a function type)")),
        };
        self.reader.advance();
        if !self.reader.eat("^") {
            return Ok(result);
        }
        if let Kind::Open(..) = result.kind() {
            return Err(Problem::rejected(
                self.reader.since(start),
                "this type has a level already",
            ));
        }
        match self.reader.peek() {
            Token::Name("ε" | "ϵ") => self.reader.advance(),
            Token::Number(_) => match self.reader.number()? {
                level @ ..=HIGHEST_LEVEL => result = result.inside(&vec![&None; level as usize]),
                _ => {
                    return Err(Problem::rejected(
                        self.reader.since(start),
                        format!("a level may be at most {HIGHEST_LEVEL}"),
                    ));
                }
            },
            Token::Symbol("{" | "∅") => {
                while self.reader.is_at("{") || self.reader.is_at("∅") {
                    result = Type::new(Kind::Open(Some(self.context()?), result));
                    self.reader.eat("·");
                }
            }
            _ => return Err(self.reader.expected("a level such as `1` or `{x:int}`")),
        }
        Ok(result)
    }

    fn context(&mut self) -> Fallible<Context> {
        if self.reader.eat("∅") {
            return Ok(Context::new());
        }
        self.reader.expect("{")?;
        let binders = self.binders("}", |parser, binder, _| match binder.annotation {
            Some(_) => Ok(()),
            None => Err(parser.reader.expected("`:` and a type")),
        })?;
        Ok(binders
            .into_iter()
            .filter_map(|binder| Some((binder.name, binder.annotation?)))
            .collect())
    }
}
