//! The DTD parser's input: a stack of texts, one for each open parameter entity.

use super::Parser;
use crate::entity::{Entity, Value};
use crate::input::{Window, markup};
use crate::source::{Fault, Locator};
use crate::{Error, ErrorKind, Input, Place, chars};
use std::ops::{Deref, Range};
use std::sync::Arc;

pub struct Frame {
    pub text: Arc<str>,
    pub at: usize,
    /// Tells one expansion from another, for the rules on proper nesting.
    pub serial: usize,
    /// `None` for an internal entity, whose errors are shown at the reference to it.
    pub locator: Option<Locator>,
    /// The entity, and where the reference to it is in the frame below.
    pub entity: Option<(Arc<Entity>, usize)>,
    /// Whether it, or a frame below it, is a file other than the document.
    pub in_file: bool,
    /// Whether the document chose this text.
    pub own: bool,
    /// Opened between declarations, so it must hold whole ones.
    pub whole: bool,
}

impl Frame {
    pub fn new(text: Arc<str>, at: usize, locator: Option<Locator>) -> Frame {
        Frame { text, at, serial: 0, locator, entity: None, in_file: true, own: false, whole: true }
    }
}

/// A piece of a frame's text, which outlives the frame.
pub struct Word {
    text: Arc<str>,
    pub range: Range<usize>,
}

impl Deref for Word {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text[self.range.clone()]
    }
}

impl Parser<'_> {
    pub(super) fn rest(&self) -> &str {
        &self.top.text[self.top.at..]
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.top.text.as_bytes().get(self.top.at).copied()
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        if found {
            self.top.at += token.len();
        }
        found
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn take(&mut self, end: usize, what: &str) -> Result<Word, Error> {
        if end == self.top.at {
            return Err(self.expected(what));
        }
        let start = std::mem::replace(&mut self.top.at, end);
        Ok(Word { text: self.top.text.clone(), range: start..end })
    }

    pub(super) fn name(&mut self, what: &str) -> Result<Word, Error> {
        self.take(chars::name_end(&self.top.text, self.top.at), what)
    }

    pub(super) fn token(&mut self, what: &str) -> Result<Word, Error> {
        self.take(chars::token_end(&self.top.text, self.top.at), what)
    }

    pub(super) fn literal(&mut self) -> Result<Word, Error> {
        let literal = markup::literal(&self.top.text, self.top.at);
        let length = literal.map_err(|fault| self.locate(fault))?.len();
        let start = self.top.at + 1;
        self.top.at = start + length + 1;
        Ok(Word { text: self.top.text.clone(), range: start..start + length })
    }

    /// Skips the white space inside a declaration, and says whether there was any. Parameter
    /// entities open and close here, and both count as space.
    pub(super) fn space(&mut self) -> Result<bool, Error> {
        let mut skipped = false;
        loop {
            let end = chars::space_end(self.top.text.as_bytes(), self.top.at);
            skipped |= end > self.top.at;
            self.top.at = end;
            match self.peek() {
                None if !self.top.whole => self.close(),
                Some(b'%') if chars::name_end(&self.top.text, end + 1) > end + 1 => {
                    self.require_file()?;
                    self.open(false)?;
                }
                _ => return Ok(skipped),
            }
            skipped = true;
        }
    }

    pub(super) fn required_space(&mut self) -> Result<(), Error> {
        if self.space()? { Ok(()) } else { Err(self.expected("a space")) }
    }

    pub(super) fn require_file(&self) -> Result<(), Error> {
        if self.top.in_file {
            return Ok(());
        }
        Err(self.malformed(
            "in the internal subset, a parameter entity cannot be used inside a declaration",
        ))
    }

    /// Reads `%name;` and goes on in its text. Says whether the entity is declared.
    pub(super) fn open(&mut self, whole: bool) -> Result<bool, Error> {
        let start = self.top.at;
        self.top.at += 1;
        let name = self.name("the name of a parameter entity after `%`")?;
        self.expect(";")?;
        self.self_contained = false;
        let Some(entity) = self.parameters.get(&*name).cloned() else {
            let message = format!("the parameter entity %{}; is not declared", &*name);
            if self.standalone && self.below.is_empty() && !self.top.in_file {
                return Err(self.locate(Fault::malformed(start, message)));
            }
            self.note(self.locate(Fault { kind: ErrorKind::Invalid, at: start, message }));
            return Ok(false);
        };
        self.expansion.enter(&entity, start).map_err(|fault| self.locate(fault))?;
        let frame = match &entity.value {
            Value::File(id) => {
                let found = self.resolver.resolve(id, &entity.place.file, entity.own, start);
                let found = found.map_err(|fault| self.locate(fault))?;
                let window = Window::open(Input::Path(&found.path), self.resolver.limits)?;
                Frame { own: entity.own && !found.cataloged, ..self.file_frame(window, start)? }
            }
            Value::Text(text) => Frame {
                own: entity.own,
                in_file: self.top.in_file,
                ..Frame::new(text.clone(), 0, None)
            },
            Value::Unparsed { .. } => unreachable!("a parameter entity has no notation"),
        };
        self.serials += 1;
        self.own |= frame.own;
        let frame = Frame { serial: self.serials, entity: Some((entity, start)), whole, ..frame };
        self.below.push(std::mem::replace(&mut self.top, frame));
        Ok(true)
    }

    pub(super) fn close(&mut self) {
        if let Some(frame) = self.below.pop() {
            self.top = frame;
            self.own |= self.top.own;
            self.expansion.leave();
        }
    }

    pub(super) fn file_frame(&mut self, mut window: Window, at: usize) -> Result<Frame, Error> {
        window.read_to_end()?;
        let start = window.declaration(markup::Entity::External)?.end;
        let path = &*window.locator.file;
        if !self.files_read.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            self.expansion.charge(window.fresh, at).map_err(|fault| self.locate(fault))?;
        } else {
            self.dtd.files.push(path.to_owned());
            self.expansion.credit(window.fresh);
        }
        Ok(Frame::new(window.text.into(), start, Some(window.locator)))
    }

    /// The innermost file, and the offset in it that stands for `at` in the top frame.
    fn in_file(&self, mut at: usize) -> (&Locator, &str, usize) {
        for frame in std::iter::once(&self.top).chain(self.below.iter().rev()) {
            match (&frame.locator, &frame.entity) {
                (Some(locator), _) => return (locator, &frame.text, at),
                (None, Some((_, reference))) => at = *reference,
                (None, None) => {}
            }
        }
        unreachable!("the lowest frame is a file")
    }

    pub(super) fn place(&self, at: usize) -> Place {
        let (locator, text, at) = self.in_file(at);
        locator.place(text, at)
    }

    pub(super) fn locate(&self, mut fault: Fault) -> Error {
        if let (None, Some((entity, _))) = (&self.top.locator, &self.top.entity) {
            fault.message += &format!(" (in the parameter entity %{};)", entity.name);
        }
        let (locator, text, at) = self.in_file(fault.at);
        locator.error(text, Fault { at, ..fault })
    }

    pub(super) fn malformed(&self, message: &str) -> Error {
        self.locate(Fault::malformed(self.top.at, message))
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        self.locate(Fault::expected(&self.top.text, self.top.at, what))
    }

    /// Notes a broken validity constraint, and lets parsing go on.
    pub(super) fn invalid(&mut self, place: &Place, message: String) {
        self.note(Error::new(ErrorKind::Invalid, place.clone(), message));
    }

    pub(super) fn note(&mut self, fault: Error) {
        // Entities can multiply one mistake a million times.
        if self.dtd.faults.len() < 1000 {
            self.dtd.faults.push(fault);
        }
    }

    /// Checks that what began in the frame `serial` ends in it.
    pub(super) fn check_nesting(&mut self, serial: usize, what: &str) {
        if self.top.serial != serial {
            let message = format!("this {what} starts and ends in different entities");
            self.invalid(&self.place(self.top.at), message);
        }
    }
}
