//! The values of Haskell's numbers, characters and strings.

use super::lexer::{Kind, gap_length};
use super::parser::{Parsed, Parser};
use crate::ast::Literal;

impl Parser<'_> {
    pub fn at_literal(&self) -> bool {
        matches!(self.kind(), Kind::Number | Kind::Char | Kind::String)
            || (self.kind() == Kind::Upper && matches!(self.current(), "True" | "False"))
    }

    pub fn literal(&mut self, negative: bool) -> Parsed<Literal> {
        let text = self.current();
        let value = match self.kind() {
            Kind::Number => crate::ml::number(&text.replace('_', ""), negative),
            Kind::Upper => Ok(Literal::Bool(text == "True")),
            kind => {
                unescape(&text[1..text.len() - 1]).and_then(|value| match (kind, value.parse()) {
                    (Kind::String, _) => Ok(Literal::String(value.into())),
                    (_, Ok(only)) => Ok(Literal::Char(only)),
                    _ => Err("is not one character; an infix function goes between backquotes"),
                })
            }
        };
        let literal = value.map_err(|cause| self.fail(format!("`{text}` {cause}")))?;
        self.bump();
        Ok(literal)
    }
}

fn unescape(mut text: &str) -> Result<String, &'static str> {
    let mut value = String::new();
    while let Some((plain, escaped)) = text.split_once('\\') {
        value += plain;
        let (character, length) = escape(escaped).ok_or("has an unknown escape")?;
        value.extend(character);
        text = &escaped[length..];
    }
    Ok(value + text)
}

const CONTROLS: &str = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI \
                        DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP";

/// What follows a backslash stands for at most one character. Gives its length too.
fn escape(text: &str) -> Option<(Option<char>, usize)> {
    let number = |start: usize, radix| {
        let end = text.len() - text[start..].trim_start_matches(|c: char| c.is_digit(radix)).len();
        Some((Some(char::from_u32(u32::from_str_radix(&text[start..end], radix).ok()?)?), end))
    };
    let first = text.chars().next()?;
    if let Some(index) = "abtnvfr".find(first) {
        return Some((Some(char::from(7 + index as u8)), 1));
    }
    match first {
        '\\' | '"' | '\'' => Some((Some(first), 1)),
        '&' => Some((None, 1)),
        '0'..='9' => number(0, 10),
        'x' => number(1, 16),
        'o' => number(1, 8),
        _ if first.is_ascii_whitespace() => Some((None, gap_length(text))),
        _ => {
            let mut names = CONTROLS.split(' ').zip(0_u8..).chain([("DEL", 127)]);
            let (name, code) = names.find(|(name, _)| text.starts_with(name))?;
            Some((Some(code.into()), name.len()))
        }
    }
}
