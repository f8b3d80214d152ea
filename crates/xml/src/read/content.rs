//! The main loop: text, references, comments and CDATA sections.
//!
//! A method that returns `Option<usize>` gives the offset after what it read, or `None` when the
//! window must move on first.

use super::Sink;
use super::validator::Validator;
use crate::chars::{space_end, token_end};
use crate::dtd::Model;
use crate::entity::{Entity, Value};
use crate::input::Window;
use crate::input::markup::{self, Reference};
use crate::resolve::Resolver;
use crate::source::{Origin, Source};
use crate::{Error, ErrorKind, Input, Place};
use rustc_hash::FxHashSet;
use std::path::PathBuf;

pub struct Parser<'a, S> {
    pub(super) validator: Validator<'a>,
    pub(super) sink: &'a mut S,
    /// Text that the sink has not been given yet.
    pub(super) pending: String,
    /// How many of the open elements started outside the current entity.
    pub(super) floor: usize,
    resolver: Resolver<'a>,
    warn: Option<fn(&Error)>,
    /// A section that the window ended in, and where it started.
    unfinished: Option<(Section, Place)>,
    files_read: FxHashSet<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Comment,
    Cdata,
}

impl<'a, S: Sink> Parser<'a, S> {
    pub fn new(
        validator: Validator<'a>,
        resolver: Resolver<'a>,
        warn: Option<fn(&Error)>,
        sink: &'a mut S,
    ) -> Self {
        Parser {
            validator,
            sink,
            pending: String::new(),
            floor: 0,
            resolver,
            warn,
            unfinished: None,
            files_read: FxHashSet::default(),
        }
    }

    /// Reads from the root's start tag to the end of the file.
    pub fn document(mut self, window: Window, at: usize) -> Result<(), Error> {
        self.file(window, at, true)?;
        self.validator.finish()
    }

    fn file(&mut self, mut window: Window, mut at: usize, first_time: bool) -> Result<(), Error> {
        loop {
            if let (Some(warn), Some(doubt)) = (self.warn, window.doubt()) {
                warn(&doubt);
            }
            let fresh = std::mem::take(&mut window.fresh);
            let source = window.source();
            if first_time {
                self.validator.expansion.credit(fresh);
            } else {
                self.validator.expansion.charge(fresh, at).map_err(|fault| source.locate(fault))?;
            }
            let used = self.content(&source, at)?;
            if source.whole {
                return self.check_closed(&source);
            }
            self.validator.note_lines(&source, self.floor);
            // Some of the line stays, for error messages.
            let dropped = window.text.floor_char_boundary(used.saturating_sub(64));
            window.advance(dropped)?;
            at = used - dropped;
        }
    }

    fn check_closed(&mut self, source: &Source) -> Result<(), Error> {
        if let Some((section, place)) = self.unfinished.take() {
            let message = match section {
                Section::Comment => markup::UNCLOSED_COMMENT,
                Section::Cdata => "this CDATA section is never closed by `]]>`",
            };
            return Err(Error::new(ErrorKind::Malformed, place, message));
        }
        if self.validator.depth() > self.floor {
            let message = format!("{} is never closed", self.validator.describe_open(source));
            return Err(source.malformed(source.text.trim_end().len(), message));
        }
        Ok(())
    }

    /// Reads as much of `source` as can be read without seeing more, and says how far that is.
    fn content(&mut self, source: &Source, mut at: usize) -> Result<usize, Error> {
        let bytes = source.text.as_bytes();
        // No tag holds a `<`, so only the last one can be cut short.
        let last_tag = match source.whole {
            true => bytes.len(),
            false => memchr::memrchr(b'<', bytes).unwrap_or(0),
        };
        if let Some((section, _)) = self.unfinished {
            at = self.section(source, section, at, at)?;
        }
        while let Some(&byte) = bytes.get(at).filter(|_| self.unfinished.is_none()) {
            let next = if byte != b'<' {
                self.characters(source, at)?
            } else if at >= last_tag && is_cut_short(&bytes[at..]) {
                None
            } else {
                match bytes.get(at + 1) {
                    Some(b'/') => Some(self.end_tag(source, at)?),
                    Some(b'!') => Some(self.open_section(source, at)?),
                    Some(b'?') => self.instruction(source, at)?,
                    _ => Some(self.start_tag(source, at)?),
                }
            };
            match next {
                Some(next) => at = next,
                None => break,
            }
        }
        Ok(at)
    }

    #[inline]
    fn characters(&mut self, source: &Source, at: usize) -> Result<Option<usize>, Error> {
        let bytes = source.text.as_bytes();
        if let Model::Children(_) | Model::Document = self.validator.top.model {
            let end = space_end(bytes, at);
            if end > at {
                if self.validator.rules.scope.standalone {
                    self.validator.check_standalone_space(source, at)?;
                }
                if S::VERBATIM && self.validator.depth() > 0 {
                    self.pending.push_str(&source.text[at..end]);
                }
                return Ok(Some(end));
            }
        }
        let end = match bytes[at] {
            b'&' => return self.reference(source, at),
            b']' if bytes[at..].starts_with(b"]]>") => {
                return Err(source.malformed(at, "text cannot hold `]]>`; write `]]&gt;`"));
            }
            b']' if bytes.len() - at < 3 && !source.whole => return Ok(None),
            _ => text_end(bytes, at + 1),
        };
        self.validator.allow_text(source, at, "text")?;
        if S::TEXT {
            let text = &source.text[at..end];
            let before_tag =
                matches!(bytes[end..], [b'<', next, ..] if next != b'!' && next != b'?');
            if before_tag && self.pending.is_empty() {
                self.sink.text(text).map_err(|message| source.invalid(at, message))?;
            } else {
                self.pending.push_str(text);
            }
        }
        Ok(Some(end))
    }

    fn reference(&mut self, source: &Source, at: usize) -> Result<Option<usize>, Error> {
        let text = source.text;
        let name = at + 1 + usize::from(text[at + 1..].starts_with('#'));
        if !source.whole && token_end(text, name) == text.len() {
            return Ok(None);
        }
        let (reference, end) = markup::reference(text, at).map_err(|fault| source.locate(fault))?;
        match reference {
            Reference::Character(letter) | Reference::Predefined(letter) => {
                self.validator.allow_text(source, at, "text")?;
                if S::TEXT {
                    self.pending.push(letter);
                }
            }
            Reference::Entity(name) => {
                if self.validator.depth() == 0 {
                    self.validator.allow_text(source, at, "a reference")?;
                }
                self.validator.allow_markup(source, at, "a reference")?;
                let entity = self.validator.rules.scope.referred(name, at);
                match entity.map_err(|fault| source.locate(fault))? {
                    Some(entity) => self.entity(entity, source, at)?,
                    None => self.undeclared(name, source, at)?,
                }
            }
        }
        Ok(Some(end))
    }

    pub(super) fn undeclared(
        &mut self,
        name: &str,
        source: &Source,
        at: usize,
    ) -> Result<(), Error> {
        let message = crate::entity::undeclared(name);
        if self.validator.rules.self_contained {
            Err(source.malformed(at, message))
        } else if self.validator.rules.validating {
            self.validator.report(source.invalid(at, message))
        } else {
            self.sink.skipped(name).map_err(|message| source.invalid(at, message))
        }
    }

    #[inline(never)]
    fn entity(&mut self, entity: &Entity, parent: &Source, at: usize) -> Result<(), Error> {
        self.validator.expansion.enter(entity, at).map_err(|fault| parent.locate(fault))?;
        let floor = std::mem::replace(&mut self.floor, self.validator.depth());
        match &entity.value {
            Value::Text(text) => {
                let origin = Origin::Entity { name: &entity.name, parent, at };
                let source = Source { text, whole: true, origin };
                self.content(&source, 0)?;
                self.check_closed(&source)?;
            }
            Value::File(id) => {
                let found = self.resolver.resolve(id, &entity.place.file, entity.own, at);
                let path = found.map_err(|fault| parent.locate(fault))?.path;
                let mut window = Window::open(Input::Path(&path), self.resolver.limits)?;
                let start = window.declaration(markup::Entity::External)?.end;
                let first_time = self.files_read.insert(path.canonicalize().unwrap_or_default());
                self.file(window, start, first_time)?;
            }
            Value::Unparsed { .. } => unreachable!("a reference to an unparsed entity is refused"),
        }
        self.floor = floor;
        self.validator.expansion.leave();
        Ok(())
    }

    #[inline(never)]
    fn open_section(&mut self, source: &Source, at: usize) -> Result<usize, Error> {
        let rest = &source.text[at..];
        if rest.starts_with("<!--") {
            self.validator.allow_markup(source, at, "a comment")?;
            self.section(source, Section::Comment, at, at + 4)
        } else if rest.starts_with("<![CDATA[") {
            self.validator.allow_text(source, at, "a CDATA section")?;
            self.section(source, Section::Cdata, at, at + 9)
        } else if rest.starts_with("<!DOCTYPE") {
            Err(source.malformed(at, "there can be only one DOCTYPE, before the root element"))
        } else if !self.validator.has_root() {
            Err(source.malformed(at, "expected `<!DOCTYPE`, a comment or the root element"))
        } else {
            Err(source.malformed(at, "expected `<!--` or `<![CDATA[`"))
        }
    }

    /// Reads on from `at` in a section that opened at `start`. These may be of any length.
    fn section(
        &mut self,
        source: &Source,
        section: Section,
        start: usize,
        at: usize,
    ) -> Result<usize, Error> {
        let text = source.text;
        let end = match section {
            Section::Comment => {
                markup::comment_end(text, at).map_err(|fault| source.locate(fault))?
            }
            Section::Cdata => {
                memchr::memmem::find(&text.as_bytes()[at..], b"]]>").map(|length| at + length + 3)
            }
        };
        // The last two bytes may be the start of the closing delimiter.
        let inside = end
            .map_or(text.floor_char_boundary(text.len().saturating_sub(2)).max(at), |end| end - 3);
        if S::TEXT && section == Section::Cdata {
            self.pending.push_str(&text[at..inside]);
        }
        if end.is_some() {
            self.unfinished = None;
        } else {
            self.unfinished.get_or_insert_with(|| (section, source.place(start)));
        }
        Ok(end.unwrap_or(inside))
    }

    #[inline(never)]
    fn instruction(&mut self, source: &Source, at: usize) -> Result<Option<usize>, Error> {
        let found = match markup::instruction(source.text, at)
            .map_err(|fault| source.locate(fault))?
        {
            Some(found) => found,
            None if source.whole => return Err(source.malformed(at, markup::UNCLOSED_INSTRUCTION)),
            None => return Ok(None),
        };
        self.validator.allow_markup(source, at, "a processing instruction")?;
        if S::VERBATIM {
            self.flush(source, at)?;
            self.sink.instruction(found.target, found.data);
        }
        Ok(Some(found.end))
    }

    #[inline]
    pub(super) fn flush(&mut self, source: &Source, at: usize) -> Result<(), Error> {
        if S::TEXT && !self.pending.is_empty() {
            self.sink.text(&self.pending).map_err(|message| source.invalid(at, message))?;
            self.pending.clear();
        }
        Ok(())
    }
}

/// The next `<`, `&` or `]`. Most text is short, so one word is tried before the vector search.
#[inline]
fn text_end(bytes: &[u8], at: usize) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    if let Some(&word) = bytes[at..].first_chunk() {
        let word = u64::from_le_bytes(word);
        let find = |byte: u8| {
            let difference = word ^ (ONES * u64::from(byte));
            difference.wrapping_sub(ONES) & !difference & (ONES << 7)
        };
        let found = find(b'<') | find(b'&') | find(b']');
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
    }
    memchr::memchr3(b'<', b'&', b']', &bytes[at..]).map_or(bytes.len(), |length| at + length)
}

/// Whether the markup that `rest` starts with needs more of the file before it can be read.
#[cold]
fn is_cut_short(rest: &[u8]) -> bool {
    if matches!(rest.get(1), Some(b'!' | b'?')) {
        return rest.len() < "<![CDATA[".len();
    }
    let mut quote = None;
    !rest.iter().any(|&byte| {
        match quote {
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        byte == b'>' && quote.is_none()
    })
}
