//! The tokens of all the calculi, read on demand.
//!
//! A file is a row of phrases. A line that is not indented starts a new one, unless it plainly
//! goes on with the last. The papers' symbols are read as their ASCII spellings.

use std::ops::Range;

use super::Name;
use crate::problem::{Fallible, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    /// What stands between the quotes.
    String(&'a str),
    /// Punctuation or a keyword.
    Symbol(&'static str),
    /// The end of a phrase or of the file.
    End,
    UnclosedString,
    Unknown(char),
}

/// Spellings and what they stand for, each before its own prefixes.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("\\", "\\"), (".", "."), ("(", "("), (")", ")"), ("|->", ":="), ("->", "->"), (":=", ":="),
    ("::", ":"), ("/\\", "/\\"), ("[", "["), ("]", "]"), ("{", "{"), ("}", "}"), ("<", "<"),
    (">", ">"), (",", ","), (";", ";"), (":", ":"), ("=", "="), ("|", "|"), ("+", "+"), ("-", "-"),
    ("*", "*"), ("?", "?"), ("^", "^"), ("@", "@"), ("λ", "\\"), ("𝜆", "\\"), ("Λ", "/\\"),
    ("⟨", "<"), ("⟩", ">"), ("〈", "<"), ("〉", ">"), ("↦", ":="), ("→", "->"), ("∀", "forall"),
    ("∅", "∅"), ("−", "-"), ("×", "*"), ("∗", "*"), ("·", "·"),
];

/// A line that starts with one of these goes on with the phrase before it.
const CONTINUING: [&str; 7] = ["in", "else", "of", "|", ")", "]", ">"];

#[derive(Clone)]
pub(crate) struct Reader<'a> {
    source: &'a str,
    keywords: &'static [&'static str],
    token: Token<'a>,
    span: Range<usize>,
    /// Whether `token` starts a new phrase, and is hidden until that is begun.
    is_held: bool,
    previous_end: usize,
}

impl<'a> Reader<'a> {
    /// A reader that stands before the first phrase.
    pub fn new(source: &'a str, keywords: &'static [&'static str]) -> Self {
        let start = source.len() - source.trim_start_matches('\u{feff}').len();
        let mut reader = Reader {
            source,
            keywords,
            token: Token::End,
            span: start..start,
            is_held: false,
            previous_end: start,
        };
        reader.advance();
        reader.is_held = true;
        reader
    }

    /// Checks that the last phrase is over, and says whether another begins.
    pub fn next_phrase(&mut self) -> Fallible<bool> {
        if self.peek() != Token::End {
            return Err(self.expected("the end of the term"));
        }
        self.is_held = false;
        Ok(self.token != Token::End)
    }

    /// Checks that the text is over.
    pub fn finish(&mut self) -> Fallible<()> {
        self.is_held = false;
        match self.token {
            Token::End => Ok(()),
            _ => Err(self.expected("nothing more")),
        }
    }

    pub fn peek(&self) -> Token<'a> {
        if self.is_held { Token::End } else { self.token }
    }

    pub fn peek_second(&self) -> Token<'a> {
        let mut ahead = self.clone();
        ahead.advance();
        ahead.peek()
    }

    pub fn is_at(&self, symbol: &str) -> bool {
        matches!(self.peek(), Token::Symbol(found) if found == symbol)
    }

    /// Whether no space stands before the next token.
    pub fn is_adjacent(&self) -> bool {
        self.span.start == self.previous_end
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.is_at(symbol);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, symbol: &str) -> Fallible<()> {
        match self.eat(symbol) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{symbol}`"))),
        }
    }

    /// A name that can be bound.
    pub fn name(&mut self, what: &str) -> Fallible<Name> {
        match self.peek() {
            Token::Name(name) if !name.starts_with('$') => {
                self.advance();
                Ok(name.into())
            }
            _ => Err(self.expected(what)),
        }
    }

    /// Whether a minus sign and a number come next.
    pub fn is_at_negative(&self) -> bool {
        self.is_at("-") && matches!(self.peek_second(), Token::Number(_))
    }

    pub fn number(&mut self) -> Fallible<i64> {
        let start = self.start();
        let sign = if self.eat("-") { "-" } else { "" };
        let Token::Number(digits) = self.peek() else {
            return Err(self.expected("a number"));
        };
        self.advance();
        let too_large =
            |_| Problem::rejected(self.since(start), "this number does not fit in 64 bits");
        format!("{sign}{digits}").parse().map_err(too_large)
    }

    pub fn string(&mut self) -> Fallible<Name> {
        let Token::String(written) = self.peek() else {
            return Err(self.expected("a string"));
        };
        let mut text = String::new();
        let mut characters = written.chars();
        while let Some(character) = characters.next() {
            text.push(match character {
                '\\' => match characters.next() {
                    Some('n') => '\n',
                    Some('r') => '\r',
                    Some('t') => '\t',
                    Some(same @ ('\\' | '"')) => same,
                    _ => {
                        return Err(Problem::rejected(
                            self.span.clone(),
                            r#"a string's escapes are \n, \r, \t, \\ and \""#,
                        ));
                    }
                },
                other => other,
            });
        }
        self.advance();
        Ok(text.into())
    }

    /// The text from the next token on, for a notation that has other tokens.
    pub fn rest(&self) -> &'a str {
        if self.is_held { "" } else { &self.source[self.span.start..] }
    }

    /// Goes on after the first `length` bytes of [`Reader::rest`].
    pub fn skip(&mut self, length: usize) {
        self.span.end = self.span.start + length;
        self.advance();
    }

    /// Where the next token starts.
    pub fn start(&self) -> usize {
        self.span.start
    }

    /// From `start` to the end of the last token that was read.
    pub fn since(&self, start: usize) -> Range<usize> {
        start..self.previous_end.max(start)
    }

    pub fn expected(&self, what: &str) -> Problem {
        let here = self.span.clone();
        match self.peek() {
            Token::UnclosedString => {
                Problem::rejected(here, "this string is not closed on its line")
            }
            Token::Unknown(character) => {
                Problem::rejected(here, format!("unexpected character {character:?}"))
            }
            Token::End => {
                let end = self.previous_end;
                let problem =
                    Problem::rejected(end..end, format!("expected {what}, but the term ends here"));
                match self.is_held && self.token != Token::End {
                    true => {
                        problem.note("a term goes on over the next line only if that is indented")
                    }
                    false => problem,
                }
            }
            _ => {
                let found = super::excerpt(&&self.source[here.clone()]);
                Problem::rejected(here, format!("expected {what}, but found `{found}`"))
            }
        }
    }

    pub fn advance(&mut self) {
        let previous = self.token;
        self.previous_end = self.span.end;
        let mut rest = self.source[self.span.end..].trim_start();
        while rest.starts_with("--") {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        let start = self.source.len() - rest.len();
        let (token, length) = self.scan(rest);
        self.token = token;
        self.span = start..start + length;
        self.is_held = self.source[..start].ends_with('\n')
            && previous != Token::Symbol("in")
            && !matches!(token, Token::Symbol(symbol) if CONTINUING.contains(&symbol));
    }

    fn scan(&self, rest: &'a str) -> (Token<'a>, usize) {
        let Some(first) = rest.chars().next() else {
            return (Token::End, 0);
        };
        let prefix = |from: usize, belongs: fn(char) -> bool| {
            &rest[..rest[from..].find(|next| !belongs(next)).map_or(rest.len(), |end| from + end)]
        };
        let is_digit = |character: char| character.is_ascii_digit();
        if first.is_ascii_digit() {
            let digits = prefix(0, is_digit);
            (Token::Number(digits), digits.len())
        } else if first == '$' && rest[1..].starts_with(is_digit) {
            let name = prefix(1, is_digit);
            (Token::Name(name), name.len())
        } else if starts_name(first) {
            let name = prefix(0, continues_name);
            let keyword = self.keywords.iter().find(|keyword| **keyword == name);
            (keyword.map_or(Token::Name(name), |keyword| Token::Symbol(keyword)), name.len())
        } else if first == '"' {
            scan_string(rest)
        } else {
            match SYMBOLS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
                Some((spelling, symbol)) => (Token::Symbol(symbol), spelling.len()),
                None => (Token::Unknown(first), first.len_utf8()),
            }
        }
    }
}

impl<'a> AsMut<Reader<'a>> for Reader<'a> {
    fn as_mut(&mut self) -> &mut Reader<'a> {
        self
    }
}

fn scan_string(rest: &str) -> (Token<'_>, usize) {
    let mut is_escaped = false;
    for (index, byte) in rest.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => break,
            b'"' if !is_escaped => return (Token::String(&rest[1..index]), index + 1),
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    (Token::UnclosedString, 1)
}

fn starts_name(character: char) -> bool {
    character == '_' || character.is_alphabetic() && !matches!(character, 'λ' | 'Λ' | '𝜆')
}

fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_numeric() || character == '\''
}

pub(crate) fn is_identifier(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}
