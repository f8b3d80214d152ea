//! POSIX extended regular expressions over Unicode text.
//!
//! Lazy automata find where a match ends and starts; only then, and only if the expression has
//! groups, is the matched text divided among them.

mod lazy;
mod parse;
mod set;

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

pub use crate::posix::Captures;
use crate::posix::{Anchor, Input, Matcher, Pattern};
use lazy::{Direction, LazyDfa};
pub use parse::{Cause, MAX_BOUND, MAX_DEPTH, MAX_SIZE, SyntaxError};
use set::Alphabet;
pub use set::{CharSet, SetId};

/// A compiled expression. Clones share it, and any number of threads may use it at once.
#[derive(Clone, Debug)]
pub struct TextRegex(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    source: Box<str>,
    pattern: Pattern<SetId>,
    matcher: Matcher<SetId>,
    alphabet: Alphabet,
    /// The automata that no search is using at the moment, one list for each direction.
    idle: [Mutex<Vec<LazyDfa>>; 2],
}

impl TextRegex {
    pub fn new(source: &str) -> Result<Self, SyntaxError> {
        Self::compile(source, false)
    }

    /// Like [`TextRegex::new`], but a letter also matches its other case.
    pub fn ignoring_case(source: &str) -> Result<Self, SyntaxError> {
        Self::compile(source, true)
    }

    fn compile(source: &str, ignore_case: bool) -> Result<Self, SyntaxError> {
        let (pattern, sets) = parse::parse(source, ignore_case)?;
        let matcher = Matcher::new(&pattern, MAX_SIZE)
            .map_err(|_| SyntaxError { offset: 0, cause: Cause::TooLarge })?;
        Ok(TextRegex(Arc::new(Compiled {
            source: source.into(),
            pattern,
            matcher,
            alphabet: Alphabet::new(sets),
            idle: Default::default(),
        })))
    }

    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// The parsed expression; [`TextRegex::set`] says what its atoms match.
    pub fn pattern(&self) -> &Pattern<SetId> {
        &self.0.pattern
    }

    pub fn set(&self, id: SetId) -> &CharSet {
        self.0.alphabet.set(id)
    }

    /// The number of parenthesised groups, which does not count the whole match.
    pub fn group_count(&self) -> usize {
        self.0.matcher.group_count()
    }

    /// Whether some part of `text` matches.
    pub fn is_match(&self, text: &str) -> bool {
        self.with(Direction::Forward, |dfa| dfa.occurs(&self.0, text))
    }

    /// Whether all of `text` matches.
    pub fn is_whole_match(&self, text: &str) -> bool {
        self.with(Direction::Forward, |dfa| dfa.accepts(&self.0, text))
    }

    pub fn matches_whole(&self, text: &str) -> Option<Captures> {
        self.is_whole_match(text).then(|| self.captures(text, 0..text.len()))
    }

    /// The leftmost-longest match that starts at byte `from` or later. `^` still means the start
    /// of `text`. There is no match from past the end, or from inside a character.
    pub fn find(&self, text: &str, from: usize) -> Option<Captures> {
        Some(self.captures(text, self.find_span(text, from)?))
    }

    /// Like [`TextRegex::find`], without the cost of finding the groups.
    pub fn find_span(&self, text: &str, from: usize) -> Option<Range<usize>> {
        if !text.is_char_boundary(from) {
            return None;
        }
        let end = self.with(Direction::Forward, |dfa| dfa.end(&self.0, text, from))?;
        let start = self.with(Direction::Backward, |dfa| dfa.start(&self.0, text, from..end));
        Some(start..end)
    }

    /// The spans of successive matches. An empty match right after another match is skipped.
    pub fn find_spans(&self, text: &str) -> impl Iterator<Item = Range<usize>> {
        let mut from = 0;
        let mut previous_end = None;
        std::iter::from_fn(move || {
            loop {
                let span = self.find_span(text, from)?;
                from = span.end;
                if span.is_empty() {
                    from += text[from..].chars().next().map_or(1, char::len_utf8);
                }
                if previous_end.replace(span.end) != Some(span.end) {
                    return Some(span);
                }
            }
        })
    }

    /// The groups of the match at `span`, which must come from a search of the same `text`.
    pub fn captures(&self, text: &str, span: Range<usize>) -> Captures {
        if self.group_count() == 0 {
            return Captures::new(span, 0);
        }
        let matched = &text[span.clone()];
        if matched.is_ascii() {
            let captures = self.submatches(matched.as_bytes(), text, &span);
            return captures.map_positions(|index| span.start + index);
        }
        let (mut offsets, characters): (Vec<usize>, Vec<char>) = matched.char_indices().unzip();
        offsets.push(matched.len());
        let captures = self.submatches(&characters, text, &span);
        captures.map_positions(|index| span.start + offsets[index])
    }

    fn submatches<C>(&self, characters: &[C], text: &str, span: &Range<usize>) -> Captures
    where
        C: Copy + Into<char>,
    {
        self.0.matcher.submatches(&Window {
            characters,
            alphabet: &self.0.alphabet,
            starts_text: span.start == 0,
            ends_text: span.end == text.len(),
        })
    }

    fn with<T>(&self, direction: Direction, search: impl FnOnce(&mut LazyDfa) -> T) -> T {
        let idle = &self.0.idle[direction as usize];
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = idle().pop();
        let mut dfa = taken.unwrap_or_else(|| LazyDfa::new(&self.0, direction));
        let result = search(&mut dfa);
        idle().push(dfa);
        result
    }
}

/// The characters of one match.
struct Window<'a, C> {
    characters: &'a [C],
    alphabet: &'a Alphabet,
    starts_text: bool,
    ends_text: bool,
}

impl<C: Copy + Into<char>> Input<SetId> for Window<'_, C> {
    fn length(&self) -> usize {
        self.characters.len()
    }

    fn matches(&self, atom: &SetId, index: usize) -> bool {
        self.alphabet.contains(*atom, self.characters[index].into())
    }

    fn is_at(&self, anchor: Anchor, position: usize) -> bool {
        match anchor {
            Anchor::Start => self.starts_text && position == 0,
            Anchor::End => self.ends_text && position == self.length(),
        }
    }
}
