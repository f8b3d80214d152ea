//! Located errors.

use std::fmt;
use std::io;
use std::path::Path;
use std::sync::Arc;

/// Why a document, DTD or catalog was not accepted. One word wide, to keep results cheap.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    place: Place,
    message: String,
    expected: Vec<String>,
    declared: Option<Place>,
    excerpt: Option<Excerpt>,
}

/// Every kind but `Unreadable` means that the input was read and rejected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The file that was asked for cannot be read.
    Unreadable,
    /// A DTD or entity that the input names is missing, remote or out of bounds.
    Unresolved,
    /// The input is not well-formed.
    Malformed,
    /// The input breaks a validity constraint, or a sink rejected it.
    Invalid,
    /// The input passes one of the [`Limits`](crate::Limits).
    Limit,
}

/// A position. Lines and columns count from 1, in characters; line 0 stands for the whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: Arc<Path>,
    pub line: usize,
    pub column: usize,
}

/// The source line of an error, cut short where it is long.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub text: String,
    /// The bytes of `text` to underline.
    pub span: std::ops::Range<usize>,
}

impl Error {
    pub fn new(kind: ErrorKind, place: Place, message: impl Into<String>) -> Self {
        Error(Box::new(Details {
            kind,
            place,
            message: message.into(),
            expected: Vec::new(),
            declared: None,
            excerpt: None,
        }))
    }

    pub fn unreadable(file: &Path, cause: &io::Error) -> Self {
        let message = format!("cannot read the file: {}", describe(cause));
        Error::new(ErrorKind::Unreadable, Place::whole(file), message)
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub fn place(&self) -> &Place {
        &self.0.place
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What would have been valid here: tags or attribute values.
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }

    /// The declaration that was broken.
    pub fn declared(&self) -> Option<&Place> {
        self.0.declared.as_ref()
    }

    pub fn excerpt(&self) -> Option<&Excerpt> {
        self.0.excerpt.as_ref()
    }

    /// [`expected`](Self::expected) as a short phrase, such as `<a>, <b> or </c>`.
    pub fn expectation(&self) -> Option<String> {
        const SHOWN: usize = 12;
        let (last, others) = self.0.expected.split_last()?;
        Some(match others.len() {
            0 => last.clone(),
            1..=SHOWN => format!("{} or {last}", others.join(", ")),
            count => {
                let shown = others[..SHOWN - 1].join(", ");
                format!("{shown}, {} others or {last}", count + 1 - SHOWN)
            }
        })
    }

    pub(crate) fn expecting(mut self, expected: Vec<String>) -> Self {
        self.0.expected = expected;
        self
    }

    pub(crate) fn declared_at(mut self, place: &Place) -> Self {
        self.0.declared = Some(place.clone());
        self
    }

    pub(crate) fn showing(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpt = Some(excerpt);
        self
    }
}

/// An I/O error without its number.
pub fn describe(cause: &io::Error) -> String {
    let text = cause.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    let mut letters = words.chars();
    let first = letters.next().map(|first| first.to_ascii_lowercase());
    first.into_iter().chain(letters).collect()
}

/// A value from the input, quoted and short enough for a message.
pub(crate) fn quoted(value: &str) -> String {
    match value.char_indices().nth(60) {
        Some((cut, _)) => format!("{:?}…", &value[..cut]),
        None => format!("{value:?}"),
    }
}

impl Place {
    pub fn whole(file: &Path) -> Self {
        Place { file: file.into(), line: 0, column: 0 }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}", self.file.display()),
            line => write!(f, "{}:{line}:{}", self.file.display(), self.column),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.0.place, self.0.message)?;
        match self.expectation() {
            Some(expected) => write!(f, "; expected {expected}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}
