//! The reader of `.bdy` and `.mlts` files: recursive descent, one token ahead.

mod atom;
mod binding;
mod braces;
mod element;
mod expression;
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
use parser::Parser;

use crate::ast::{Dialect, Expression, Module};
use crate::{Diagnostic, FileId};

pub fn parse(text: &str, file: FileId) -> (Module, Vec<Diagnostic>) {
    let mut parser = Parser::new(text, file);
    let mut phrases = parser.phrases();
    if parser.found_unclosed_element {
        // Its text ran on over the definitions after it. Read again, and stop at those.
        parser = Parser::new(text, file);
        parser.text_ends_at_phrases = true;
        phrases = parser.phrases();
    }
    let comments = std::mem::take(&mut parser.comments);
    (Module { dialect: Dialect::Bindery, phrases, comments }, parser.finish())
}

pub fn parse_expression(text: &str, file: FileId) -> (Expression, Vec<Diagnostic>) {
    let mut parser = Parser::new(text, file);
    let expression = parser.block();
    parser.eat(Kind::DoubleSemicolon);
    parser.expect(Kind::End, "the end of the expression");
    (expression, parser.finish())
}
