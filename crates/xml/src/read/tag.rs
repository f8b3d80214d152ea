//! Start tags and end tags.

use super::Sink;
use super::content::Parser;
use super::sink::Slot;
use crate::chars::{name_end, space_end};
use crate::entity::LESS_THAN_IN_VALUE;
use crate::input::markup;
use crate::source::{Fault, Source};
use crate::{ElementId, Error};

/// The bytes that end the plain part of an attribute value.
static STOPS: [bool; 256] = {
    let mut table = [false; 256];
    let stops = b"\"'<&\t\n\r";
    let mut index = 0;
    while index < stops.len() {
        table[stops[index] as usize] = true;
        index += 1;
    }
    table
};

impl<S: Sink> Parser<'_, S> {
    #[inline]
    pub(super) fn start_tag(&mut self, source: &Source, start: usize) -> Result<usize, Error> {
        let text = source.text;
        let bytes = text.as_bytes();
        let Some((number, mut at)) =
            self.validator.elements.read(self.validator.previous, text, start + 1)
        else {
            let message = "this `<` starts no tag; write `&lt;` for the character itself";
            return Err(source.malformed(start, message));
        };
        let (id, name) = (ElementId(number), &text[start + 1..at]);
        self.flush(source, start)?;
        self.validator.open(id, source, start)?;
        let (end, empty) = loop {
            let next = space_end(bytes, at);
            match bytes[next..] {
                [b'>', ..] => break (next + 1, false),
                [b'/', b'>', ..] => break (next + 2, true),
                _ if next > at => at = self.attribute(source, next)?,
                _ => return Err(source.expected(at, "a space, `>` or `/>` in this tag")),
            }
        };
        self.validator.supply_attributes(source, start)?;
        let attributes = self.validator.attributes(text);
        self.sink.start(id, name, attributes).map_err(|message| source.invalid(start, message))?;
        if empty {
            self.close(source, start)?;
        }
        Ok(end)
    }

    #[inline]
    fn attribute(&mut self, source: &Source, at: usize) -> Result<usize, Error> {
        let bytes = source.text.as_bytes();
        let (id, after_name) = self.validator.attribute_name(source, at)?;
        let mut slot =
            Slot { id, start: after_name + 2, end: 0, in_scratch: false, defaulted: false };
        let mut end = None;
        if let [b'=', quote @ (b'"' | b'\''), ref rest @ ..] = bytes[after_name..]
            && let Some(length) = rest.iter().position(|&byte| STOPS[usize::from(byte)])
            && rest[length] == quote
        {
            slot.end = slot.start + length;
            end = Some(slot.end + 1);
        }
        let end = match end {
            Some(end) => end,
            None => self.unusual_value(source, after_name, &mut slot)?,
        };
        self.validator.attribute(slot, source, at)?;
        Ok(end)
    }

    /// Reads `= "value"` of any form into the scratch.
    #[inline(never)]
    fn unusual_value(
        &mut self,
        source: &Source,
        at: usize,
        slot: &mut Slot,
    ) -> Result<usize, Error> {
        let open = markup::equals(source.text, at).map_err(|fault| source.locate(fault))?;
        let raw = markup::literal(source.text, open).map_err(|fault| {
            // The same message whether or not the window reaches a later quote.
            match source.text[open..]
                .find('<')
                .filter(|_| source.text[open..].starts_with(['"', '\'']))
            {
                Some(length) => source.malformed(open + length, LESS_THAN_IN_VALUE),
                None => source.locate(fault),
            }
        })?;
        let validator = &mut self.validator;
        let mut unknown = None;
        slot.in_scratch = true;
        slot.start = validator.scratch.len();
        validator
            .expansion
            .attribute_value(raw, validator.rules.scope, &mut validator.scratch, &mut unknown)
            .map_err(|fault| source.locate(Fault { at: open + 1 + fault.at, ..fault }))?;
        slot.end = validator.scratch.len();
        if let Some(name) = unknown {
            self.undeclared(&name, source, open + 1)?;
        }
        Ok(open + raw.len() + 2)
    }

    #[inline]
    pub(super) fn end_tag(&mut self, source: &Source, start: usize) -> Result<usize, Error> {
        let bytes = source.text.as_bytes();
        if self.validator.depth() > self.floor
            && let Some(length) = self
                .validator
                .elements
                .names
                .prefix_of(self.validator.top.id.0, &bytes[start + 2..])
        {
            let at = space_end(bytes, start + 2 + length);
            if bytes.get(at) == Some(&b'>') {
                self.flush(source, start)?;
                self.close(source, start)?;
                return Ok(at + 1);
            }
        }
        Err(self.bad_end_tag(source, start))
    }

    #[cold]
    fn bad_end_tag(&self, source: &Source, start: usize) -> Error {
        let end = name_end(source.text, start + 2);
        let name = &source.text[start + 2..end];
        if name.is_empty() {
            source.expected(end, "a name after `</`")
        } else if self.validator.depth() == 0 {
            source.malformed(start, format!("</{name}> closes nothing"))
        } else if self.validator.depth() == self.floor {
            source.malformed(
                start,
                format!("</{name}> closes nothing that started in the same entity"),
            )
        } else if name == self.validator.top_name() {
            source.expected(space_end(source.text.as_bytes(), end), "`>`")
        } else {
            let open = self.validator.describe_open(source);
            source.malformed(start, format!("</{name}> does not close {open}"))
        }
    }

    #[inline(always)]
    fn close(&mut self, source: &Source, at: usize) -> Result<(), Error> {
        self.validator.close(source, at)?;
        self.sink.end().map_err(|message| source.invalid(at, message))
    }
}
