//! What went wrong, and where.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// A diagnostic about one text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    severity: Severity,
    message: String,
    span: Option<Range<usize>>,
    notes: Vec<String>,
    /// The name and content of the text, if that is not the file.
    origin: Option<(&'static str, String)>,
}

/// In the order of the exit statuses that they lead to, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    /// The text does not parse or has no type, or the answer to a question is no.
    Rejected,
    /// The calculus has no such operation.
    Usage,
    /// Evaluation got stuck or reached a limit.
    Failed,
}

pub(crate) type Fallible<T> = Result<T, Problem>;

impl Problem {
    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Problem(Box::new(Details {
            severity,
            message: message.into(),
            span: None,
            notes: Vec::new(),
            origin: None,
        }))
    }

    pub(crate) fn rejected(span: Range<usize>, message: impl Into<String>) -> Self {
        Problem::new(Severity::Rejected, message).at(span)
    }

    /// Gives it a place, unless it has one.
    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Says that its place is in a command-line argument.
    pub(crate) fn in_argument(mut self, name: &'static str, text: &str) -> Self {
        self.0.origin = Some((name, text.into()));
        self
    }

    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// The message with an excerpt of `source`, which is the content of the file `path`.
    pub fn render(&self, path: &str, source: &str, color: bool) -> String {
        let details = &*self.0;
        let (path, source) = match &details.origin {
            Some((name, text)) => (*name, text.as_str()),
            None => (path, source),
        };
        let level = match details.severity {
            Severity::Warning => Level::WARNING,
            _ => Level::ERROR,
        };
        let snippet = details.span.clone().map(|span| {
            let annotation = AnnotationKind::Primary.span(span);
            Snippet::source(source).path(path).annotation(annotation)
        });
        let notes = details.notes.iter().map(|note| Level::NOTE.message(note));
        let group = level.primary_title(&details.message).elements(snippet).elements(notes);
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}
