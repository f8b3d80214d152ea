//! What comes before the root element.

use super::Sink;
use crate::Error;
use crate::chars::space_end;
use crate::input::{Window, markup};
use crate::source::Fault;
use std::sync::Arc;

const DOCTYPE: &str = "<!DOCTYPE";

/// Steps over space, comments and processing instructions. Afterwards the window holds enough to
/// tell what comes next.
pub fn miscellany<S: Sink>(
    window: &mut Window,
    mut at: usize,
    sink: &mut S,
) -> Result<usize, Error> {
    loop {
        let text = window.text.as_str();
        at = space_end(text.as_bytes(), at);
        let (end, unclosed) = if text[at..].starts_with("<!--") {
            let end = markup::comment_end(text, at + 4).map_err(|fault| window.error(fault))?;
            (end, markup::UNCLOSED_COMMENT)
        } else if text[at..].starts_with("<?") {
            let found = markup::instruction(text, at).map_err(|fault| window.error(fault))?;
            if let Some(found) = found.as_ref().filter(|_| S::VERBATIM) {
                sink.instruction(found.target, found.data);
            }
            (found.map(|found| found.end), markup::UNCLOSED_INSTRUCTION)
        } else if text.len() - at >= DOCTYPE.len() || window.is_whole() {
            return Ok(at);
        } else {
            (None, "")
        };
        at = match end {
            Some(end) => end,
            None if window.is_whole() => return Err(window.error(Fault::malformed(at, unclosed))),
            None => window.advance(at).map(|()| 0)?,
        };
    }
}

pub fn is_doctype(window: &Window, at: usize) -> bool {
    window.text[at..].starts_with(DOCTYPE)
}

/// Where the DOCTYPE is, if this is a document that has one. Nothing is dropped from the window.
pub fn find_doctype(window: &mut Window) -> Result<Option<usize>, Error> {
    loop {
        let bytes = window.text.as_bytes();
        let mut at = space_end(bytes, 0);
        while let Some(end) = aside_end(&window.text, at) {
            at = space_end(bytes, end);
        }
        if bytes.len() - at >= DOCTYPE.len() || window.is_whole() {
            return Ok(is_doctype(window, at).then_some(at));
        }
        window.advance(0)?;
    }
}

/// The window's text up to the end of the DOCTYPE at `start`, reading on as far as that takes.
pub fn through_doctype(window: &mut Window, start: usize) -> Result<Arc<str>, Error> {
    loop {
        match doctype_end(&window.text, start) {
            // The rest of the line is for error messages.
            Some(end) => return Ok(window.text[..window.text.floor_char_boundary(end + 80)].into()),
            None if window.is_whole() => return Ok(window.text.as_str().into()),
            None => window.advance(0)?,
        }
    }
}

/// Checks nothing: the DTD parser will.
fn doctype_end(text: &str, mut at: usize) -> Option<usize> {
    let mut in_subset = false;
    loop {
        at = match *text.as_bytes().get(at)? {
            b'"' | b'\'' => at + markup::literal(text, at).ok()?.len() + 2,
            b'<' => aside_end(text, at).unwrap_or(at + 1),
            b'>' if !in_subset => return Some(at + 1),
            byte => {
                in_subset = byte == b'[' || in_subset && byte != b']';
                at + 1
            }
        };
    }
}

/// If a comment or processing instruction starts at `at`: its end, or else the end of `text`.
fn aside_end(text: &str, at: usize) -> Option<usize> {
    let mut pairs = [("<!--", "-->"), ("<?", "?>")].into_iter();
    let (inside, close) =
        pairs.find_map(|(open, close)| Some((text[at..].strip_prefix(open)?, close)))?;
    let after = inside.split_once(close).map_or("", |(_, after)| after);
    Some(text.len() - after.len())
}
