//! Diagnostics as the page takes them.

use std::ops::Range;
use std::path::Path;

use serde_json::{Value, json};

use super::job::Job;
use super::tabs;
use crate::diagnostic::{Diagnostic, Location, Severity};

/// A stretch of one of the page's editors, which count in UTF-16.
pub fn place(file: &str, text: &str, bytes: Range<usize>) -> Value {
    let before = |byte: usize| &text[..text.floor_char_boundary(byte)];
    let [start, end] = [bytes.start, bytes.end].map(|byte| before(byte).encode_utf16().count());
    json!({ "file": file, "line": before(bytes.start).split('\n').count(), "start": start, "end": end })
}

pub fn entry(is_error: bool, message: &str, notes: &[String], place: Option<Value>) -> Value {
    let severity = if is_error { "error" } else { "warning" };
    json!({ "severity": severity, "message": message, "notes": notes, "place": place })
}

pub fn of_program(job: &Job, diagnostic: &Diagnostic) -> Value {
    let shown = |at: &Location| format!("{}:{}", at.file.display(), at.line);
    let place = diagnostic.location.as_ref().and_then(|at| {
        let (file, text) = find(job, &at.file)?;
        Some(place(
            file,
            text,
            byte_at(text, at.line, at.column)..byte_at(text, at.end_line, at.end_column),
        ))
    });
    let elsewhere = diagnostic
        .location
        .iter()
        .filter(|_| place.is_none())
        .map(|at| format!("at {}", shown(at)));
    let label = Some(diagnostic.label.clone()).filter(|label| !label.is_empty());
    let related = diagnostic.related.iter().map(|(at, label)| format!("{}: {label}", shown(at)));
    let notes: Vec<_> =
        elsewhere.chain(label).chain(related).chain(diagnostic.notes.iter().cloned()).collect();
    entry(diagnostic.severity == Severity::Error, &diagnostic.message, &notes, place)
}

/// An error in the input document or in a DTD.
pub fn of_document(job: &Job, error: &bindery_xml::Error) -> Value {
    let at = error.place();
    let place = find(job, &at.file).map(|(file, text)| {
        let start = byte_at(text, at.line, at.column);
        place(file, text, start..start + error.excerpt().map_or(0, |excerpt| excerpt.span.len()))
    });
    let expected = error.expectation().map(|expected| format!("expected {expected}"));
    let declared =
        error.declared().map(|at| format!("declared at {}:{}", at.file.display(), at.line));
    entry(true, error.message(), &Vec::from_iter(expected.into_iter().chain(declared)), place)
}

/// The name and text of the editor that a path means.
fn find<'a>(job: &'a Job, path: &Path) -> Option<(&'a str, &'a str)> {
    match tabs::name_of(path).as_str() {
        Job::INPUT => Some((Job::INPUT, job.text("input"))),
        name => job.files.get_key_value(name).map(|(name, text)| (name.as_str(), text.as_str())),
    }
}

/// Lines and columns count from 1.
fn byte_at(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    start + text[start..].chars().take(column.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
}
