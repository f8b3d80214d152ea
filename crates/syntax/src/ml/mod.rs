//! The reader of `.bdy` and `.mlts` files: recursive descent, one token ahead.

mod atom;
mod binding;
mod braces;
mod element;
mod expression;
pub(crate) mod extent;
pub(crate) mod lexer;
mod literal;
mod parser;
mod pattern;
mod phrase;
pub(crate) mod precedence;
mod recovery;
mod text;
mod types;

use lexer::Kind;
pub(crate) use literal::number;
pub(crate) use parser::Record;
use parser::{Parser, Reading};

use crate::ast::{Dialect, Expression, Module};
use crate::{Diagnostic, FileId};

pub fn parse(text: &str, file: FileId) -> (Module, Vec<Diagnostic>) {
    parse_as(Reading::Bindery, text, file)
}

/// Reads a `.mlts` file: Bindery's syntax, and also the little else that MLTS's grammar allows.
pub fn parse_mlts(text: &str, file: FileId) -> (Module, Vec<Diagnostic>) {
    let is_read = |read: &(Module, Vec<Diagnostic>)| !read.1.iter().any(Diagnostic::is_error);
    let first = parse_as(Reading::Mlts, text, file);
    let second = (!is_read(&first)).then(|| parse_as(Reading::OnlyMlts, text, file));
    second.filter(is_read).unwrap_or(first)
}

fn parse_as(reading: Reading, text: &str, file: FileId) -> (Module, Vec<Diagnostic>) {
    let mut parser = Parser::new(text, file);
    parser.reading = reading;
    let mut phrases = parser.phrases();
    if parser.found_unclosed_element {
        // Its text ran on over the definitions after it. Read again, and stop at those.
        parser = Parser::new(text, file);
        parser.reading = reading;
        parser.text_ends_at_phrases = true;
        phrases = parser.phrases();
    }
    let comments = std::mem::take(&mut parser.comments);
    (Module { dialect: Dialect::Bindery, phrases, comments }, parser.finish())
}

/// Reads a file, and says how its text was divided.
pub fn parse_and_record(text: &str) -> Result<(Module, Record), Vec<Diagnostic>> {
    let mut parser = Parser::new(text, FileId::default());
    parser.record = Some(Record::default());
    let phrases = parser.phrases();
    if parser.diagnostics.iter().any(Diagnostic::is_error) {
        return Err(parse(text, FileId::default()).1);
    }
    let module = Module { dialect: Dialect::Bindery, phrases, comments: parser.comments };
    Ok((module, parser.record.unwrap_or_default()))
}

pub fn parse_expression(text: &str, file: FileId) -> (Expression, Vec<Diagnostic>) {
    let mut parser = Parser::new(text, file);
    let expression = parser.block();
    parser.eat(Kind::DoubleSemicolon);
    parser.expect(Kind::End, "the end of the expression");
    (expression, parser.finish())
}
