//! Diagnostics as the page takes them.

use std::ops::Range;
use std::path::Path;

use serde_json::{Value, json};

use super::job::Job;
use super::tabs;
use crate::diagnostic::{Diagnostic, Severity};

/// A stretch of one of the page's editors, which count in UTF-16.
pub struct Place<'a> {
    file: &'a str,
    units: Range<usize>,
}

impl<'a> Place<'a> {
    pub fn of_bytes(file: &'a str, text: &str, bytes: Range<usize>) -> Place<'a> {
        let offset = |byte: usize| text[..text.floor_char_boundary(byte)].encode_utf16().count();
        Place { file, units: offset(bytes.start)..offset(bytes.end) }
    }
}

pub fn entry(is_error: bool, message: &str, rendered: &str, place: Option<Place>) -> Value {
    json!({
        "severity": if is_error { "error" } else { "warning" },
        "message": message,
        "rendered": rendered,
        "place": place.map(|Place { file, units }| json!({ "file": file, "start": units.start, "end": units.end })),
    })
}

pub fn of_program(job: &Job, diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.location.as_ref().and_then(|at| {
        let (file, text) = find(job, &at.file)?;
        Some(Place::of_bytes(
            file,
            text,
            byte_at(text, at.line, at.column)..byte_at(text, at.end_line, at.end_column),
        ))
    });
    entry(
        diagnostic.severity == Severity::Error,
        &diagnostic.message,
        &diagnostic.render(false),
        place,
    )
}

/// An error in the input document or in a DTD.
pub fn of_document(job: &Job, error: &bindery_xml::Error) -> Value {
    let at = error.place();
    let place = find(job, &at.file).map(|(file, text)| {
        let start = byte_at(text, at.line, at.column);
        Place::of_bytes(
            file,
            text,
            start..start + error.excerpt().map_or(0, |excerpt| excerpt.span.len()),
        )
    });
    entry(true, error.message(), &error.report(false), place)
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
