//! Both concrete syntaxes: `\x.x y`, and the prefix one, `lam (x) app x y`. They may be mixed.

use super::{Form, Term};
use crate::problem::Fallible;
use crate::syntax::{Arithmetic, Reader, Token, deep};

const KEYWORDS: &[&str] = &["let", "in", "lam", "app"];

pub(super) fn file(source: &str) -> Fallible<Vec<Term>> {
    let mut reader = Reader::new(source, KEYWORDS);
    let mut terms = Vec::new();
    while reader.next_phrase()? {
        terms.push(term(&mut reader)?);
    }
    Ok(terms)
}

pub(super) fn one(source: &str) -> Fallible<Term> {
    let mut reader = Reader::new(source, KEYWORDS);
    reader.next_phrase()?;
    let term = term(&mut reader)?;
    reader.finish()?;
    Ok(term)
}

fn term(reader: &mut Reader) -> Fallible<Term> {
    deep(|| Arithmetic::parse(reader, application, Form::Arithmetic))
}

fn application(reader: &mut Reader) -> Fallible<Term> {
    let start = reader.start();
    let mut function = operand(reader, term)?;
    while matches!(
        reader.peek(),
        Token::Name(_)
            | Token::Number(_)
            | Token::String(_)
            | Token::Symbol("(" | "\\" | "let" | "lam" | "app")
    ) {
        let children = [function, operand(reader, term)?];
        function = Term::new(Form::Apply, children, reader.since(start));
    }
    Ok(function)
}

/// An operand of `app`, in which the body of a `lam` is one operand too.
fn prefix(reader: &mut Reader) -> Fallible<Term> {
    deep(|| operand(reader, prefix))
}

fn operand(reader: &mut Reader, lam_body: fn(&mut Reader) -> Fallible<Term>) -> Fallible<Term> {
    let start = reader.start();
    let (form, children) = match reader.peek() {
        Token::Name(_) => (Form::Variable(reader.name("a term")?), vec![]),
        Token::String(_) => (Form::String(reader.string()?), vec![]),
        Token::Number(_) => (Form::Number(reader.number()?), vec![]),
        _ if reader.is_at_negative() => (Form::Number(reader.number()?), vec![]),
        _ if reader.eat("(") => {
            let inner = term(reader)?;
            reader.expect(")")?;
            return Ok(inner);
        }
        _ if reader.eat("\\") => return abstraction(reader, start),
        _ if reader.eat("let") => return definitions(reader, start),
        _ if reader.eat("app") => (Form::Apply, vec![prefix(reader)?, prefix(reader)?]),
        _ if reader.eat("lam") => {
            reader.expect("(")?;
            let name = reader.name("a variable")?;
            reader.expect(")")?;
            (Form::Lambda(name), vec![lam_body(reader)?])
        }
        _ => return Err(reader.expected("a term")),
    };
    Ok(Term::new(form, children, reader.since(start)))
}

fn abstraction(reader: &mut Reader, start: usize) -> Fallible<Term> {
    let mut names = vec![reader.name("a variable")?];
    while !reader.eat(".") {
        names.push(reader.name("`.` or a variable")?);
    }
    let body = term(reader)?;
    Ok(names
        .into_iter()
        .rfold(body, |body, name| Term::new(Form::Lambda(name), [body], reader.since(start))))
}

fn definitions(reader: &mut Reader, start: usize) -> Fallible<Term> {
    let mut definitions = Vec::new();
    loop {
        let name = reader.name("a variable")?;
        reader.expect("=")?;
        definitions.push((name, term(reader)?));
        if !reader.eat(";") || reader.is_at("in") {
            break;
        }
    }
    reader.expect("in")?;
    let body = term(reader)?;
    let define = |body, (name, definition)| {
        Term::new(Form::Let(name), [definition, body], reader.since(start))
    };
    Ok(definitions.into_iter().rfold(body, define))
}
