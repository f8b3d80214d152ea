//! Strings. Positions count characters.

use crate::value::MAX_TEXT;
use crate::{Context, Outcome, Value};

/// Shorter strings are just scanned.
const LONG: usize = 48;

/// The last places visited in a few long strings, so that walking one by index is linear.
#[derive(Default)]
pub struct Cursors(Vec<(Value, Cursor)>);

#[derive(Clone, Copy)]
struct Cursor {
    length: usize,
    index: usize,
    byte: usize,
}

impl Cursor {
    fn new(text: &str) -> Cursor {
        Cursor { length: text.chars().count(), index: 0, byte: 0 }
    }

    /// Where a character starts, or the text ends.
    fn seek(&mut self, text: &str, index: i64) -> Option<usize> {
        let index = usize::try_from(index).ok().filter(|&index| index <= self.length)?;
        if self.length == text.len() {
            return Some(index);
        }
        if index < self.index / 2 {
            (self.index, self.byte) = (0, 0);
        }
        let ahead = text[self.byte..].chars().take(index.saturating_sub(self.index));
        let behind = text[..self.byte].chars().rev().take(self.index.saturating_sub(index));
        self.byte += ahead.map(char::len_utf8).sum::<usize>();
        self.byte -= behind.map(char::len_utf8).sum::<usize>();
        self.index = index;
        Some(self.byte)
    }
}

fn with_cursor<T>(context: &Context, text: &Value, visit: impl FnOnce(&mut Cursor) -> T) -> T {
    if text.as_text().len() < LONG {
        return visit(&mut Cursor::new(text.as_text()));
    }
    let cursors = &mut context.caches.cursors.borrow_mut().0;
    match cursors.iter().position(|(known, _)| known.word() == text.word()) {
        Some(position) => cursors[..=position].rotate_right(1),
        None => {
            cursors.truncate(3);
            cursors.insert(0, (text.clone(), Cursor::new(text.as_text())));
        }
    }
    visit(&mut cursors[0].1)
}

pub fn length(context: &Context, text: &Value) -> usize {
    with_cursor(context, text, |cursor| cursor.length)
}

pub fn get(context: &Context, value: &Value, index: i64) -> Outcome<char> {
    let text = value.as_text();
    let start = with_cursor(context, value, |cursor| cursor.seek(text, index));
    match start.and_then(|start| text[start..].chars().next()) {
        Some(character) => Ok(character),
        None => {
            let length = length(context, value);
            context
                .fail(format!("String.get: index {index} is outside a string of length {length}"))
        }
    }
}

pub fn sub<'a>(context: &Context, value: &'a Value, start: i64, count: i64) -> Outcome<&'a str> {
    let text = value.as_text();
    let range = with_cursor(context, value, |cursor| {
        Some(cursor.seek(text, start)?..cursor.seek(text, start + count)?)
    });
    match range.and_then(|range| text.get(range)) {
        Some(part) => Ok(part),
        None => context.fail(format!(
            "String.sub: {count} characters from index {start} are not within a string of length {}",
            length(context, value)
        )),
    }
}

pub fn find(context: &Context, part: &str, value: &Value, from: i64) -> Option<usize> {
    let text = value.as_text();
    let rest = &text[with_cursor(context, value, |cursor| cursor.seek(text, from))?..];
    let found = memchr::memmem::find(rest.as_bytes(), part.as_bytes())?;
    Some(from as usize + rest[..found].chars().count())
}

#[inline]
pub fn concatenate(context: &Context, start: Value, end: &str) -> Outcome {
    if start.as_text().len() + end.len() > MAX_TEXT {
        return context.too_long();
    }
    Ok(start.append_text(end))
}

pub fn join(context: &Context, separator: &str, parts: &Value) -> Outcome<String> {
    let length: usize = parts.members().map(|part| part.as_text().len() + separator.len()).sum();
    if length > MAX_TEXT {
        return context.too_long();
    }
    let mut joined = String::with_capacity(length);
    parts.members().for_each(|part| joined.extend([part.as_text(), separator]));
    joined.truncate(length.saturating_sub(separator.len()));
    Ok(joined)
}

pub fn repeat(context: &Context, count: i64, text: &str) -> Outcome<String> {
    match usize::try_from(count) {
        Ok(count) if count.saturating_mul(text.len()) > MAX_TEXT => context.too_long(),
        Ok(count) => Ok(text.repeat(count)),
        Err(_) => context.fail(format!("a string cannot be repeated {count} times")),
    }
}

/// An empty separator divides the text into its characters.
pub fn split<'a>(separator: &str, text: &'a str) -> Vec<&'a str> {
    text.split(separator).filter(|part| !(separator.is_empty() && part.is_empty())).collect()
}
