//! Parsing a DOCTYPE and the declarations of its subsets.

use super::scanner::Frame;
use super::{AttributeKind, Content, Dtd, ExternalId};
use crate::entity::{Entities, Expansion, Value};
use crate::input::{Window, markup};
use crate::read::prolog;
use crate::resolve::Resolver;
use crate::source::{Fault, Locator};
use crate::{Error, ErrorKind, Place, chars};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

pub struct Parser<'a> {
    pub resolver: Resolver<'a>,
    /// No external subset or parameter entity can hide a declaration.
    pub self_contained: bool,
    /// The processing instructions met, as target and data.
    pub instructions: Vec<(String, String)>,
    /// The first general entity that a default value used before its declaration.
    pub(super) undeclared: Option<Fault>,
    pub(super) dtd: Dtd,
    pub(super) parameters: Entities,
    pub(super) expansion: Expansion,
    /// By their real paths: reading one again counts as expansion.
    pub(super) files_read: FxHashSet<PathBuf>,
    pub(super) top: Frame,
    pub(super) below: Vec<Frame>,
    pub(super) serials: usize,
    pub(super) standalone: bool,
    /// Whether the document chose any text of the current declaration.
    pub(super) own: bool,
}

pub struct Doctype {
    pub name: String,
    pub external: Option<ExternalId>,
    /// Whether the internal subset declares anything.
    pub declares: bool,
    /// Its offsets in the window.
    pub start: usize,
    pub end: usize,
}

impl Doctype {
    pub fn locate_subset(
        &self,
        window: &Window,
        resolver: Resolver,
    ) -> Result<Option<PathBuf>, Error> {
        let Some(id) = &self.external else {
            return Ok(None);
        };
        match resolver.resolve(id, &window.locator.file, false, self.start) {
            Ok(found) => Ok(Some(found.path)),
            Err(fault) => {
                let message = format!("cannot find the DTD: {}", fault.message);
                Err(window.error(Fault { message, ..fault }))
            }
        }
    }
}

impl<'a> Parser<'a> {
    pub fn new(resolver: Resolver<'a>) -> Parser<'a> {
        Parser {
            resolver,
            self_contained: true,
            instructions: Vec::new(),
            undeclared: None,
            dtd: Dtd::empty(),
            parameters: Entities::default(),
            expansion: Expansion::new(resolver.limits),
            top: Frame::new("".into(), 0, Some(Locator::new(Path::new("").into()))),
            files_read: FxHashSet::default(),
            below: Vec::new(),
            serials: 0,
            standalone: false,
            own: false,
        }
    }

    /// Parses the DOCTYPE at `start`, with its internal subset.
    pub fn doctype(
        &mut self,
        window: &mut Window,
        start: usize,
        standalone: bool,
    ) -> Result<Doctype, Error> {
        let text = prolog::through_doctype(window, start)?;
        self.expansion.credit(text.len());
        self.standalone = standalone;
        let frame = Frame::new(text, start + "<!DOCTYPE".len(), Some(window.locator.clone()));
        self.top = Frame { in_file: false, own: true, ..frame };
        self.required_space()?;
        let name = self.name("the name of the root element")?.to_owned();
        let mut external = None;
        if self.space()? && !matches!(self.peek(), Some(b'[' | b'>')) {
            external = Some(self.external_id(false)?);
            self.self_contained = false;
            self.space()?;
        }
        let mut declares = false;
        if self.eat("[") {
            declares = self.declarations()?;
            self.expect("]")?;
            self.space()?;
        }
        self.expect(">")?;
        if let Some(fault) = self.undeclared.take().filter(|_| self.self_contained || standalone) {
            return Err(self.locate(fault));
        }
        Ok(Doctype { name, external, declares, start, end: self.top.at })
    }

    pub fn external_subset(&mut self, window: Window) -> Result<(), Error> {
        self.top = self.file_frame(window, 0)?;
        self.declarations()?;
        match self.peek() {
            Some(_) => Err(self.expected("a declaration")),
            None => Ok(()),
        }
    }

    /// Makes the checks that need every declaration.
    pub fn finish(self) -> Dtd {
        let mut dtd = self.dtd;
        let mut faults: Vec<(&Place, String)> = Vec::new();
        let mut uses: Vec<(&Place, &str)> = Vec::new();
        for entity in dtd.entities.values() {
            if let Value::Unparsed { notation } = &entity.value {
                uses.push((&entity.place, notation));
            }
        }
        uses.sort_by_key(|(place, _)| (&place.file, place.line, place.column));
        for element in &dtd.elements {
            for attribute in &element.attributes {
                if let AttributeKind::Notation(names) = &attribute.kind {
                    uses.extend(names.iter().map(|name| (&attribute.place, &**name)));
                    if element.content == Content::Empty {
                        let message = format!(
                            "<{}> is EMPTY, so it cannot have a NOTATION attribute",
                            element.name
                        );
                        faults.push((&attribute.place, message));
                    }
                }
            }
        }
        uses.retain(|(_, name)| !dtd.notations.contains_key(*name));
        faults.extend(
            uses.iter()
                .map(|&(place, name)| (place, format!("the notation {name} is not declared"))),
        );
        let faults = faults
            .into_iter()
            .map(|(place, message)| Error::new(ErrorKind::Invalid, place.clone(), message));
        let faults: Vec<Error> = faults.collect();
        dtd.faults.extend(faults);
        dtd
    }

    /// Parses up to the end of the subset or a `]`, and says whether anything was declared.
    fn declarations(&mut self) -> Result<bool, Error> {
        // For each open INCLUDE section: the frame of its `<![`, and how many frames held whole
        // declarations then.
        let mut sections: Vec<(usize, usize)> = Vec::new();
        let mut whole_frames = 0;
        let mut declares = false;
        loop {
            self.top.at = chars::space_end(self.top.text.as_bytes(), self.top.at);
            let in_section = sections.last().is_some_and(|&(_, frames)| frames == whole_frames);
            match self.peek() {
                None if self.top.whole && in_section => {
                    return Err(self.expected("`]]>` to close a conditional section"));
                }
                None if self.below.is_empty() => return Ok(declares),
                None => {
                    whole_frames -= usize::from(self.top.whole);
                    self.close();
                }
                Some(b'%') => {
                    declares = true;
                    whole_frames += usize::from(self.open(true)?);
                }
                Some(b']') if in_section => {
                    self.check_nesting(sections.pop().unwrap_or_default().0, "conditional section");
                    self.expect("]]>")?;
                }
                Some(b']') if self.below.is_empty() => return Ok(declares),
                _ if self.rest().starts_with("<![") => {
                    let serial = self.top.serial;
                    if self.conditional_section()? {
                        sections.push((serial, whole_frames));
                    }
                }
                _ if self.rest().starts_with("<!--") => self.comment()?,
                _ if self.rest().starts_with("<?") => self.instruction()?,
                _ => {
                    declares = true;
                    self.declaration()?;
                }
            }
        }
    }

    fn comment(&mut self) -> Result<(), Error> {
        let end = markup::comment_end(&self.top.text, self.top.at + 4)
            .map_err(|fault| self.locate(fault))?;
        self.top.at = end.ok_or_else(|| self.malformed(markup::UNCLOSED_COMMENT))?;
        Ok(())
    }

    fn instruction(&mut self) -> Result<(), Error> {
        let found =
            markup::instruction(&self.top.text, self.top.at).map_err(|fault| self.locate(fault))?;
        let found = found.ok_or_else(|| self.malformed(markup::UNCLOSED_INSTRUCTION))?;
        self.instructions.push((found.target.to_owned(), found.data.to_owned()));
        self.top.at = found.end;
        Ok(())
    }

    /// Opens an INCLUDE section and says so, or skips an IGNORE section.
    fn conditional_section(&mut self) -> Result<bool, Error> {
        if !self.top.in_file && self.below.is_empty() {
            return Err(self.malformed("the internal subset cannot hold a conditional section"));
        }
        let serial = self.top.serial;
        self.expect("<![")?;
        self.space()?;
        let include = self.eat("INCLUDE");
        if !include && !self.eat("IGNORE") {
            return Err(self.expected("INCLUDE or IGNORE"));
        }
        self.space()?;
        self.check_nesting(serial, "conditional section");
        self.expect("[")?;
        let mut depth = usize::from(!include);
        while depth > 0 {
            match memchr::memchr2(b'<', b']', self.rest().as_bytes()) {
                Some(length) => self.top.at += length,
                None if self.top.whole => {
                    return Err(self.malformed("this section is never closed by `]]>`"));
                }
                None => {
                    self.close();
                    continue;
                }
            }
            if self.eat("<![") {
                depth += 1;
            } else if self.eat("]]>") {
                depth -= 1;
            } else {
                self.top.at += 1;
            }
        }
        Ok(include)
    }

    fn declaration(&mut self) -> Result<(), Error> {
        let serial = self.top.serial;
        let place = self.place(self.top.at);
        let external = self.top.in_file || !self.below.is_empty();
        self.own = self.top.own;
        if self.eat("<!ENTITY") {
            self.entity(place, external)?;
        } else if self.eat("<!ATTLIST") {
            self.attribute_list(&place, external)?;
        } else if self.eat("<!ELEMENT") {
            self.element(place, external)?;
        } else if self.eat("<!NOTATION") {
            self.notation(&place)?;
        } else if self.top.in_file
            && self.peek() == Some(b'<')
            && chars::name_end(self.rest(), 1) > 1
        {
            return Err(self.malformed(
                "expected a declaration, found a tag: this is not a DTD, nor a document with a \
                 DOCTYPE",
            ));
        } else if self.top.in_file
            && self.top.locator.is_some()
            && self.top.text[..self.top.at].trim().is_empty()
        {
            // A document can name any file as its DTD, so none of this one is quoted.
            let message = "this file is not a DTD: it does not start with a declaration";
            return Err(Error::new(ErrorKind::Malformed, place, message));
        } else {
            return Err(
                self.expected("a declaration (<!ELEMENT, <!ATTLIST, <!ENTITY or <!NOTATION)")
            );
        }
        self.space()?;
        self.check_nesting(serial, "declaration");
        self.expect(">")
    }

    fn notation(&mut self, place: &Place) -> Result<(), Error> {
        self.required_space()?;
        let name = self.name("the name of a notation")?;
        self.required_space()?;
        let id = self.external_id(true)?;
        if self.dtd.notations.contains_key(&*name) {
            self.invalid(place, format!("the notation {} is declared twice", &*name));
        } else {
            self.dtd.notations.insert((*name).into(), id);
        }
        Ok(())
    }
}
