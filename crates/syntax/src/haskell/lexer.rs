//! Haskell's tokens, each with what the layout rule needs to know about it.

use crate::ml::lexer::{starts_name, word_length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// These three may be qualified.
    Lower,
    Upper,
    Operator,
    Number,
    Char,
    String,
    /// A keyword, a reserved operator or punctuation.
    Reserved,
    /// Text that is no token, and why.
    Invalid(&'static str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    /// Where the name starts, after its `Module.`.
    pub name_start: usize,
    pub end: usize,
    /// Counted from 1, with tab stops 8 apart.
    pub column: usize,
    pub starts_line: bool,
}

const KEYWORDS: [&str; 21] = [
    "_", "case", "class", "data", "deriving", "do", "else", "if", "import", "in", "infix",
    "infixl", "infixr", "instance", "let", "module", "newtype", "of", "then", "type", "where",
];
const RESERVED_OPERATORS: [&str; 10] = ["..", "::", "=", "\\", "|", "<-", "->", "@", "~", "=>"];

/// All tokens, the last being `End`. Comments go to `comment`.
pub fn tokens(text: &str, mut comment: impl FnMut(usize, usize)) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut start = if text.starts_with('\u{FEFF}') { 3 } else { 0 };
    let (mut column, mut starts_line) = (1, true);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let mut is_token = false;
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if let Some(length) = comment_length(rest, start) {
            comment(start, start + length);
            length
        } else {
            let (kind, qualifier, length) = token(rest);
            let (name_start, end) = (start + qualifier, start + length);
            tokens.push(Token { kind, start, name_start, end, column, starts_line });
            is_token = true;
            length
        };
        for character in rest[..length].chars() {
            match character {
                '\n' => (column, starts_line) = (1, true),
                '\t' => column += 8 - (column - 1) % 8,
                _ => column += 1,
            }
        }
        starts_line &= !is_token;
        start += length;
    }
    let end = start;
    tokens.push(Token {
        kind: Kind::End,
        start,
        name_start: end,
        end,
        column: 0,
        starts_line: true,
    });
    tokens
}

fn is_symbol(character: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(character)
}

fn symbols_length(text: &str) -> usize {
    text.find(|character| !is_symbol(character)).unwrap_or(text.len())
}

fn comment_length(text: &str, position: usize) -> Option<usize> {
    let is_dashes = text.starts_with("--") && !text.trim_start_matches('-').starts_with(is_symbol);
    if is_dashes || (position == 0 && text.starts_with("#!")) {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    let (mut depth, mut index) = (0, 0);
    loop {
        match text.as_bytes()[index..] {
            [b'{', b'-', ..] => (depth, index) = (depth + 1, index + 2),
            _ if depth == 0 => return (index > 0).then_some(index),
            [b'-', b'}', ..] if depth == 1 => return Some(index + 2),
            [b'-', b'}', ..] => (depth, index) = (depth - 1, index + 2),
            [] => return None,
            _ => index += 1,
        }
    }
}

/// A token's kind, the length of its qualifier, and its whole length.
fn token(text: &str) -> (Kind, usize, usize) {
    let mut qualifier = 0;
    while text[qualifier..].starts_with(char::is_uppercase) {
        let end = qualifier + word_length(&text[qualifier..]).max(1);
        match text.get(end..).and_then(|rest| rest.strip_prefix('.')) {
            Some(name) if starts_name(name) => qualifier = end + 1,
            Some(name) if name.starts_with(is_symbol) && !name.starts_with('.') => {
                qualifier = end + 1
            }
            _ => break,
        }
    }
    let rest = &text[qualifier..];
    let reserved = |words: &[&str], length, otherwise| {
        let is_reserved = qualifier == 0 && words.contains(&&rest[..length]);
        (if is_reserved { Kind::Reserved } else { otherwise }, length)
    };
    let first = rest.chars().next().unwrap_or_default();
    let (kind, length) = match first {
        '{' if rest.starts_with("{-") => {
            (Kind::Invalid("this comment is never closed"), rest.len())
        }
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '`' => (Kind::Reserved, 1),
        '0'..='9' => (Kind::Number, number_length(rest)),
        '"' => quoted(rest, b'"', Kind::String, "this string is not closed on its line"),
        '\'' => quoted(rest, b'\'', Kind::Char, "this character is not closed"),
        _ if is_symbol(first) => {
            reserved(&RESERVED_OPERATORS, symbols_length(rest), Kind::Operator)
        }
        _ if starts_name(rest) && first.is_uppercase() => (Kind::Upper, word_length(rest)),
        _ if starts_name(rest) => reserved(&KEYWORDS, word_length(rest), Kind::Lower),
        _ => (Kind::Invalid("this character has no meaning here"), first.len_utf8()),
    };
    (kind, qualifier, qualifier + length)
}

fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut length = 1;
    loop {
        match bytes[length..] {
            [b'.', b'0'..=b'9', ..] => {}
            [b'+' | b'-', b'0'..=b'9', ..]
                if bytes[length - 1] | 0x20 == b'e' && bytes[1] != b'x' => {}
            [byte, ..] if byte.is_ascii_alphanumeric() || byte == b'_' => {}
            _ => return length,
        }
        length += 1;
    }
}

fn quoted(text: &str, quote: u8, kind: Kind, unclosed: &'static str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let mut index = 1;
    loop {
        match bytes[index..] {
            [] | [b'\n', ..] => return (Kind::Invalid(unclosed), index),
            [b'\\', next, ..] if next.is_ascii_whitespace() => {
                index += 1 + gap_length(&text[index + 1..]);
            }
            [b'\\', _, ..] => index += 2,
            [byte, ..] if byte == quote => return (kind, index + 1),
            _ => index += 1,
        }
    }
}

/// White space after a backslash is left out of a string, with the backslash that may end it.
pub fn gap_length(text: &str) -> usize {
    let rest = text.trim_ascii_start();
    text.len() - rest.strip_prefix('\\').unwrap_or(rest).len()
}
