//! Diagnostics as data, and as text.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use bindery_check::Source;
use bindery_syntax::Span;

/// An error or warning about a program, a document or a run.
///
/// It displays as the command prints it, with the source that it is about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the program or document from being used.
    pub severity: Severity,
    /// What is wrong, in one sentence.
    pub message: String,
    /// Where it is, if it is anywhere.
    pub location: Option<Location>,
    /// What is said of that place, such as its type. May be empty.
    pub label: String,
    /// Other places that explain it.
    pub related: Vec<(Location, String)>,
    /// What was expected, a counterexample, advice.
    pub notes: Vec<String>,
}

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// It cannot be used.
    Error,
    /// It can be used, but may not do what was meant.
    Warning,
}

/// A stretch of a file. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// As it was named, or `<library>/…` for the built-in library.
    pub file: PathBuf,
    /// The first line.
    pub line: usize,
    /// The first column.
    pub column: usize,
    /// The last line.
    pub end_line: usize,
    /// The column just after the stretch.
    pub end_column: usize,
    /// The file's text and the bytes in it, if it is at hand.
    excerpt: Option<(Arc<str>, Range<usize>)>,
}

impl Location {
    pub(crate) fn in_source(source: &Source, span: Span) -> Location {
        let text = &source.text;
        let range = text.floor_char_boundary(span.start as usize)
            ..text.floor_char_boundary(span.end.max(span.start) as usize);
        let position = |offset: usize| {
            (
                text[..offset].matches('\n').count() + 1,
                text[line_start(text, offset)..offset].chars().count() + 1,
            )
        };
        let ((line, column), (end_line, end_column)) = (position(range.start), position(range.end));
        let file = if source.library {
            Path::new("<library>").join(&source.path)
        } else {
            source.path.clone()
        };
        Location { file, line, column, end_line, end_column, excerpt: Some((text.clone(), range)) }
    }

    pub(crate) fn point(file: &Path, line: usize, column: usize) -> Location {
        Location {
            file: file.to_owned(),
            line,
            column,
            end_line: line,
            end_column: column,
            excerpt: None,
        }
    }
}

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>, location: Option<Location>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            location,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(crate) fn from_checker(
        diagnostic: &bindery_syntax::Diagnostic,
        sources: &[Source],
    ) -> Diagnostic {
        let locate = |span: Span| Location::in_source(&sources[span.file.0 as usize], span);
        Diagnostic {
            severity: if diagnostic.is_error() { Severity::Error } else { Severity::Warning },
            message: diagnostic.message.clone(),
            location: Some(locate(diagnostic.span)),
            label: diagnostic.label.clone(),
            related: diagnostic
                .related
                .iter()
                .map(|(span, message)| (locate(*span), message.clone()))
                .collect(),
            notes: diagnostic.notes.clone(),
        }
    }

    pub(crate) fn from_document(error: &bindery_xml::Error) -> Diagnostic {
        let place = error.place();
        let location = Location::point(&place.file, place.line.max(1), place.column.max(1));
        Diagnostic {
            notes: error.expectation().into_iter().collect(),
            ..Diagnostic::error(error.message(), Some(location))
        }
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        let primary = self
            .location
            .iter()
            .map(|location| (location, self.label.as_str(), AnnotationKind::Primary));
        let mut marks: Vec<_> = primary
            .chain(
                self.related
                    .iter()
                    .map(|(location, label)| (location, label.as_str(), AnnotationKind::Context)),
            )
            .collect();
        while let Some(&(first, ..)) = marks.first() {
            let Some((text, _)) = &first.excerpt else {
                let origin = annotate_snippets::Origin::path(first.file.to_string_lossy())
                    .line(first.line)
                    .char_column(first.column);
                group = group.element(origin);
                marks.remove(0);
                continue;
            };
            let (here, elsewhere): (Vec<_>, _) = marks.into_iter().partition(|mark| {
                mark.0.excerpt.as_ref().is_some_and(|excerpt| Arc::ptr_eq(&excerpt.0, text))
            });
            marks = elsewhere;
            // Only the lines that are marked are handed over, so that a long file costs nothing.
            let range_of = |location: &Location| {
                location.excerpt.as_ref().map_or(0..0, |excerpt| excerpt.1.clone())
            };
            let earliest = here
                .iter()
                .map(|mark| mark.0)
                .min_by_key(|location| range_of(location).start)
                .unwrap_or(first);
            let (start, last) = (
                line_start(text, range_of(earliest).start),
                here.iter().map(|mark| range_of(mark.0).end).max().unwrap_or(0),
            );
            let end = text[last..].find('\n').map_or(text.len(), |newline| last + newline);
            let annotations = here.iter().map(|&(location, label, kind)| {
                let range = range_of(location);
                kind.span(range.start - start..range.end - start)
                    .label(Some(label).filter(|label| !label.is_empty()))
            });
            group = group.element(
                Snippet::source(&text[start..end])
                    .line_start(earliest.line)
                    .path(first.file.to_string_lossy())
                    .annotations(annotations),
            );
        }
        group = group
            .elements(self.notes.iter().map(|note| Level::NOTE.no_name().message(note.as_str())));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.render(false))
    }
}
