//! The text as a row of pieces, and the spaces between them.

use std::ops::Range;

use crate::Span;
use crate::ml::lexer::{Kind, is_symbol, word_kind};

/// A token or a stretch of markup.
pub struct Piece<'text> {
    pub text: &'text str,
    pub range: Range<usize>,
    pub comments: Vec<Comment<'text>>,
    /// The line breaks between it and the piece or comment before it.
    pub newlines: usize,
    /// Whether a space goes before it, if no line starts there.
    pub spaced: bool,
}

pub struct Comment<'text> {
    pub text: &'text str,
    pub newlines: usize,
}

impl Piece<'_> {
    pub fn is_on_new_line(&self) -> bool {
        self.newlines > 0 || self.comments.iter().any(|comment| comment.newlines > 0)
    }
}

/// The last piece is empty, and holds the comments at the end of the file.
pub fn cut<'text>(
    text: &'text str,
    ranges: Vec<Range<usize>>,
    comments: &[Span],
) -> Vec<Piece<'text>> {
    let mut comments = comments.iter().map(|comment| comment.range()).peekable();
    let mut position = 0;
    let mut take = |range: &Range<usize>| {
        let newlines = text[position..range.start].matches('\n').count();
        position = range.end;
        (&text[range.clone()], newlines)
    };
    let mut pieces = Vec::new();
    for range in
        ranges.into_iter().filter(|range| !range.is_empty()).chain(Some(text.len()..text.len()))
    {
        let before = std::iter::from_fn(|| comments.next_if(|comment| comment.start < range.start));
        let comments =
            before.map(|it| take(&it)).map(|(text, newlines)| Comment { text, newlines }).collect();
        let (text, newlines) = take(&range);
        pieces.push(Piece { text, range, comments, newlines, spaced: false });
    }
    for index in 1..pieces.len() {
        let text = |index: usize| pieces.get(index).map_or("", |piece| piece.text);
        pieces[index].spaced =
            is_spaced([index.wrapping_sub(2), index - 1, index, index + 1].map(text));
    }
    pieces
}

fn is_spaced([second_last, last, this, next]: [&str; 4]) -> bool {
    let is_operator = |text: &str| is_symbols(text) || word_kind(text) == Kind::Operator;
    match (last, this) {
        ("(", _) => next == ")" && is_operator(this),
        (_, ")") => second_last == "(" && is_operator(last),
        (";" | ";;", ";" | ";;") => true,
        (".", _) => second_last.starts_with('\''),
        ("[", _) | (_, "]" | "," | ";" | ";;" | "." | "\\" | "") | ("open", "!") => false,
        _ => !last.ends_with('{') && !this.starts_with('}'),
    }
}

pub fn is_symbols(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(is_symbol)
}
