//! Where a phrase ends, in text that is still being typed.

use super::lexer::{self, Keyword, Kind};
use super::parser::Parser;
use crate::FileId;

/// How far the first phrase of a text has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// There are only comments and white space.
    Blank,
    /// It needs more text.
    Unfinished,
    /// It could end here, or has an error that more text would not mend.
    Whole,
    /// It ends with the `;;` before this offset.
    Closed(usize),
}

/// Reads Bindery text up to its first `;;`.
pub fn extent(text: &str) -> Extent {
    let mut parser = Parser::new(text, FileId::default());
    if parser.at(Kind::End) {
        return Extent::Blank;
    }
    parser.stops_at_separator = true;
    parser.phrases();
    if parser.ran_out {
        // Taking `;;` as the text of an element that lacks its end would swallow all that follows.
        let gives_up = parser.found_unclosed_element && text.trim_end().ends_with(";;");
        return if gives_up { Extent::Closed(text.len()) } else { Extent::Unfinished };
    }
    match parser.token.kind {
        Kind::DoubleSemicolon => Extent::Closed(parser.token.end),
        _ if text[..parser.previous_end].ends_with(';') => Extent::Unfinished,
        _ => Extent::Whole,
    }
}

/// Whether a line could only go on with the phrase before it, or is indented as if it did.
pub fn continues_phrase(line: &str) -> bool {
    use Keyword::{And, As, Else, End, In, Of, Then, When, With};
    let first = lexer::next(line, 0, |_, _| {});
    line.starts_with([' ', '\t'])
        || match first.kind {
            Kind::Keyword(word) => {
                matches!(word, And | As | Else | End | In | Of | Then | When | With)
            }
            Kind::Operator => !line.starts_with('-') || line[first.end..].starts_with(' '),
            Kind::Lower | Kind::Upper | Kind::Number | Kind::Char | Kind::String | Kind::Tag => {
                false
            }
            Kind::OpenParenthesis | Kind::OpenBracket | Kind::OpenBrace => false,
            Kind::UnclosedString | Kind::Invalid => false,
            _ => true,
        }
}
