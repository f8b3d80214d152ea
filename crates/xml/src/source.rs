//! Turning offsets into places. Lines are counted only when a place is asked for.

use crate::{Error, ErrorKind, Excerpt, Place, chars};
use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

/// An error that knows only its offset in some text.
#[derive(Debug)]
pub struct Fault {
    pub kind: ErrorKind,
    pub at: usize,
    pub message: String,
}

impl Fault {
    #[cold]
    pub fn malformed(at: usize, message: impl Into<String>) -> Fault {
        Fault { kind: ErrorKind::Malformed, at, message: message.into() }
    }

    #[cold]
    pub fn expected(text: &str, at: usize, what: &str) -> Fault {
        let found = match text[at..].chars().next() {
            None => "the end of the input".to_owned(),
            Some('\n') => "a line break".to_owned(),
            Some(' ' | '\t') => "a space".to_owned(),
            Some(letter) if letter.is_ascii_graphic() => format!("`{letter}`"),
            Some(letter) => format!("{letter:?} (U+{:04X})", u32::from(letter)),
        };
        Fault::malformed(at, format!("expected {what}, found {found}"))
    }
}

/// The line and column of an offset.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    offset: usize,
    line: usize,
    column: usize,
}

/// Where a stretch of text lies in its file. Asking for places in order takes linear time overall.
#[derive(Clone, Debug)]
pub struct Locator {
    pub file: Arc<Path>,
    start: Mark,
    latest: Cell<Mark>,
}

impl Locator {
    pub fn new(file: Arc<Path>) -> Locator {
        let start = Mark { offset: 0, line: 1, column: 1 };
        Locator { file, start, latest: Cell::new(start) }
    }

    /// Notes that the text is about to lose its first `length` bytes.
    pub fn discard(&mut self, text: &str, length: usize) {
        self.start = Mark { offset: 0, ..self.mark(text, length) };
        self.latest.set(self.start);
    }

    fn mark(&self, text: &str, offset: usize) -> Mark {
        let latest = self.latest.get();
        let from = if latest.offset <= offset { latest } else { self.start };
        let between = &text[from.offset..offset];
        let mark = match memchr::memrchr(b'\n', between.as_bytes()) {
            Some(last) => Mark {
                offset,
                line: from.line + memchr::memchr_iter(b'\n', between.as_bytes()).count(),
                column: between[last..].chars().count(),
            },
            None => Mark { offset, line: from.line, column: from.column + between.chars().count() },
        };
        self.latest.set(mark);
        mark
    }

    pub fn place(&self, text: &str, offset: usize) -> Place {
        let Mark { line, column, .. } = self.mark(text, offset);
        Place { file: self.file.clone(), line, column }
    }

    pub fn error(&self, text: &str, fault: Fault) -> Error {
        Error::new(fault.kind, self.place(text, fault.at), fault.message)
            .showing(excerpt(text, fault.at))
    }
}

/// The line around `at`, with the word or the tag's name that starts there underlined.
fn excerpt(text: &str, at: usize) -> Excerpt {
    const REACH: usize = 60;
    let before = &text[text.ceil_char_boundary(at.saturating_sub(REACH))..at];
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = &text[at..text.floor_char_boundary(at + REACH)];
    let after = after.split('\n').next().unwrap_or_default();
    let opener = ["</", "<!", "<?", "<", "&#", "&", "%"]
        .into_iter()
        .find(|opener| after.starts_with(opener));
    let first = after.chars().next().map_or(0, char::len_utf8);
    let length = chars::token_end(after, opener.map_or(first, str::len));
    Excerpt { text: [before, after].concat(), span: before.len()..before.len() + length }
}

/// Text that the reader is working through.
pub struct Source<'a> {
    pub text: &'a str,
    /// Whether the entity ends where `text` does.
    pub whole: bool,
    pub origin: Origin<'a>,
}

pub enum Origin<'a> {
    File(&'a Locator),
    /// An internal entity, whose errors are shown at the reference to it.
    Entity {
        name: &'a str,
        parent: &'a Source<'a>,
        at: usize,
    },
}

impl Source<'_> {
    pub fn place(&self, at: usize) -> Place {
        match self.origin {
            Origin::File(locator) => locator.place(self.text, at),
            Origin::Entity { parent, at, .. } => parent.place(at),
        }
    }

    #[cold]
    pub fn locate(&self, mut fault: Fault) -> Error {
        if let Origin::Entity { name, .. } = self.origin {
            fault.message += &format!(" (in the entity &{name};)");
        }
        let mut source = self;
        loop {
            match source.origin {
                Origin::File(locator) => return locator.error(source.text, fault),
                Origin::Entity { parent, at, .. } => (source, fault.at) = (parent, at),
            }
        }
    }

    #[cold]
    pub fn error(&self, kind: ErrorKind, at: usize, message: impl Into<String>) -> Error {
        let message = message.into();
        self.locate(Fault { kind, at, message })
    }

    #[cold]
    pub fn malformed(&self, at: usize, message: impl Into<String>) -> Error {
        self.error(ErrorKind::Malformed, at, message)
    }

    #[cold]
    pub fn invalid(&self, at: usize, message: impl Into<String>) -> Error {
        self.error(ErrorKind::Invalid, at, message)
    }

    #[cold]
    pub fn expected(&self, at: usize, what: &str) -> Error {
        self.locate(Fault::expected(self.text, at, what))
    }
}
