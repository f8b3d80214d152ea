//! The values of numbers, characters and strings.

use std::sync::Arc;

use super::lexer::{self, Keyword, Kind, Token};
use super::parser::Parser;
use crate::Diagnostic;
use crate::ast::{Literal, Name};
use crate::decode::unix_lines;

/// What a backslash and the text after it stand for.
enum Escape {
    Character(char),
    Byte(u8),
    LineBreak,
}

impl Parser<'_> {
    pub fn literal(&mut self) -> Option<Literal> {
        let token = self.token;
        let literal = match token.kind {
            Kind::Number => return Some(self.number(false)),
            Kind::Char => Literal::Char(self.character(token)),
            Kind::String => Literal::String(self.string(token)),
            Kind::Keyword(Keyword::True) => Literal::Bool(true),
            Kind::Keyword(Keyword::False) => Literal::Bool(false),
            _ => return None,
        };
        self.bump();
        Some(literal)
    }

    pub fn string_name(&mut self, expected: &str) -> Name {
        if !self.at(Kind::String) {
            return self.name(Kind::String, expected);
        }
        let (span, token) = (self.token_span(), self.bump());
        Name { text: self.string(token), span }
    }

    /// Makes a `{id|…|id}` that starts here the current token. Only an expression can be one: in
    /// a type or a pattern, `{a|b}` is a choice.
    pub fn find_quoted_string(&mut self) {
        let rest = &self.text[self.token.start..];
        let is_delimiter = |byte: &u8| byte.is_ascii_lowercase() || *byte == b'_';
        let end = 1 + rest.bytes().skip(1).take_while(is_delimiter).count();
        if matches!(&rest.as_bytes()[end..], [b'|', next, ..] if !b"|>".contains(next)) {
            let (kind, length) = lexer::quoted_string(rest, &rest[1..end]);
            self.token = Token { kind, end: self.token.start + length, ..self.token };
        }
    }

    pub fn number(&mut self, negative: bool) -> Literal {
        let (span, text) = (self.token_span(), self.current());
        self.bump();
        number(&text.replace('_', ""), negative).unwrap_or_else(|cause| {
            self.report(Diagnostic::error(span, format!("`{text}` {cause}")));
            Literal::Int(0)
        })
    }

    fn character(&mut self, token: Token) -> char {
        let inside = &self.text[token.start + 1..token.end - 1];
        let Some(escaped) = inside.strip_prefix('\\') else {
            return inside.chars().next().unwrap_or_default();
        };
        match escape(escaped) {
            Some((Escape::Character(character), length)) if length == escaped.len() => character,
            Some((Escape::Byte(byte), length)) if length == escaped.len() => byte.into(),
            _ => {
                let span = self.span(token.start, token.end);
                self.report(Diagnostic::error(span, "this is not a character").note(ESCAPES));
                '?'
            }
        }
    }

    fn string(&mut self, token: Token) -> Arc<str> {
        let source = self.source(token);
        if source.starts_with('{') {
            let fence = source.find('|').unwrap_or(0) + 1;
            return unix_lines(&source[fence..source.len() - fence]).into();
        }
        let mut rest = &source[1..source.len() - 1];
        if !rest.contains(['\\', '\r']) {
            return rest.into();
        }
        let mut bytes = Vec::with_capacity(rest.len());
        while let Some((plain, escaped)) = rest.split_once('\\') {
            bytes.extend(unix_lines(plain).bytes());
            rest = escaped;
            let Some((meaning, length)) = escape(escaped) else {
                self.unknown_escape(token.end - 2 - escaped.len());
                bytes.push(b'\\');
                continue;
            };
            rest = &escaped[length..];
            match meaning {
                Escape::Character(one) => bytes.extend(one.encode_utf8(&mut [0; 4]).bytes()),
                Escape::Byte(byte) => bytes.push(byte),
                Escape::LineBreak => rest = rest.trim_start_matches([' ', '\t']),
            }
        }
        bytes.extend(unix_lines(rest).bytes());
        String::from_utf8(bytes).map(Arc::from).unwrap_or_else(|_| {
            let span = self.span(token.start, token.end);
            let error = Diagnostic::error(span, "the bytes of this string are not UTF-8");
            self.report(error.note("a character is written by its number as `\\u{e9}`"));
            Arc::default()
        })
    }

    fn unknown_escape(&mut self, backslash: usize) {
        let next = self.text[backslash + 1..].chars().next().unwrap_or_default();
        let span = self.span(backslash, backslash + 1 + next.len_utf8());
        self.report(if self.text[backslash..].starts_with("\\u{") {
            Diagnostic::error(span, "this escape is not the number of a Unicode character")
        } else {
            Diagnostic::warning(
                span,
                format!("`\\{next}` is not an escape, so the backslash stays"),
            )
            .note(ESCAPES)
        });
    }
}

const ESCAPES: &str = r#"the escapes are \\ \" \' \n \t \r \b \065 \x41 \o101 and \u{41}"#;

/// Reads what follows a backslash, and gives its length too.
fn escape(text: &str) -> Option<(Escape, usize)> {
    let code = |digits: &str, radix| {
        u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
    };
    let byte = |start, end, radix| {
        Some((Escape::Byte(code(text.get(start..end)?, radix)?.try_into().ok()?), end))
    };
    let character = match text.as_bytes() {
        [same @ (b'\\' | b'"' | b'\'' | b' '), ..] => char::from(*same),
        [b'n', ..] => '\n',
        [b't', ..] => '\t',
        [b'r', ..] => '\r',
        [b'b', ..] => '\u{8}',
        [b'\n', ..] => return Some((Escape::LineBreak, 1)),
        [b'\r', b'\n', ..] => return Some((Escape::LineBreak, 2)),
        [b'0'..=b'9', ..] => return byte(0, 3, 10),
        [b'x', ..] => return byte(1, 3, 16),
        [b'o', ..] => return byte(1, 4, 8),
        [b'u', b'{', ..] => {
            let end = text.bytes().take(9).position(|byte| byte == b'}')?;
            return Some((Escape::Character(char::from_u32(code(&text[2..end], 16)?)?), end + 1));
        }
        _ => return None,
    };
    Some((Escape::Character(character), 1))
}

pub(crate) fn number(text: &str, negative: bool) -> Result<Literal, &'static str> {
    const MALFORMED: &str = "is not a number";
    const TOO_LARGE: &str = "does not fit in an `int`, which has 63 bits";
    let (radix, digits) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'o' | b'O', ..] => (8, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        _ => (10, text),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        let float = if radix == 16 { hexadecimal_float(digits) } else { text.parse().ok() };
        let float = float.ok_or(MALFORMED)?;
        return Ok(Literal::Float(if negative { -float } else { float }));
    }
    let magnitude = i64::from_str_radix(digits, radix).map_err(|_| TOO_LARGE)?;
    let value = if negative { -magnitude } else { magnitude };
    // As in OCaml, the other bases may spell all 63 bits, sign included.
    let wrapped = (value << 1) >> 1;
    if radix == 10 && wrapped != value { Err(TOO_LARGE) } else { Ok(Literal::Int(wrapped)) }
}

fn hexadecimal_float(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * fraction.len() as i32;
    // In two steps, since the whole power can be out of range where the result is not.
    Some(digits as f64 * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2))
}
