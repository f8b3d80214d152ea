//! Element declarations.

use super::{Content, Details, Element, ElementId, Parser, Particle};
use crate::source::Fault;
use crate::{Error, ErrorKind, Place, chars};

/// How deeply the groups of a content model may nest.
const GROUP_DEPTH: usize = 256;

impl Parser<'_> {
    pub(super) fn element(&mut self, place: Place, external: bool) -> Result<(), Error> {
        self.required_space()?;
        let id = self.element_name()?;
        self.required_space()?;
        let content = self.content(&place)?;
        let element = &mut self.dtd.elements[id.index()];
        if element.content == Content::Undeclared {
            element.content = content;
            element.place = place;
            self.dtd.details[id.index()].external = external;
        } else {
            let message = format!("<{}> is declared twice", element.name);
            let error = Error::new(ErrorKind::Invalid, place, message).declared_at(&element.place);
            self.note(error);
        }
        Ok(())
    }

    pub(super) fn element_name(&mut self) -> Result<ElementId, Error> {
        let start = self.top.at;
        let end = chars::name_end(&self.top.text, start);
        if end == start {
            return Err(self.expected("the name of an element"));
        }
        self.top.at = end;
        let id = ElementId(self.dtd.element_names.intern(&self.top.text[start..end]));
        if id.index() == self.dtd.elements.len() {
            let element = Element {
                id,
                name: self.dtd.element_names.all()[id.index()].clone(),
                content: Content::Undeclared,
                attributes: Vec::new(),
                place: self.place(start),
            };
            self.dtd.elements.push(element);
            self.dtd.details.push(Details::default());
        }
        Ok(id)
    }

    pub(super) fn content(&mut self, place: &Place) -> Result<Content, Error> {
        let serial = self.top.serial;
        if self.eat("EMPTY") {
            return Ok(Content::Empty);
        } else if self.eat("ANY") {
            return Ok(Content::Any);
        } else if !self.eat("(") {
            return Err(self.expected("EMPTY, ANY or `(`"));
        }
        self.space()?;
        if self.eat("#PCDATA") {
            self.mixed(serial, place)
        } else {
            Ok(Content::Children(self.group(serial, 1)?))
        }
    }

    fn mixed(&mut self, serial: usize, place: &Place) -> Result<Content, Error> {
        let mut elements = Vec::new();
        self.space()?;
        while self.eat("|") {
            self.space()?;
            elements.push(self.element_name()?);
            self.space()?;
        }
        self.check_nesting(serial, "group");
        if !self.eat(")") {
            return Err(self.expected("`|` or `)*` in mixed content"));
        }
        if !self.eat("*") && !elements.is_empty() {
            return Err(self.expected("`*` after mixed content"));
        }
        let mut sorted = elements.clone();
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            let name = &self.dtd.element(pair[0]).name;
            self.invalid(place, format!("this mixed content lists <{name}> twice"));
        }
        Ok(Content::Mixed(elements))
    }

    /// The rest of a group whose `(` was in the frame `serial`.
    fn group(&mut self, serial: usize, depth: usize) -> Result<Particle, Error> {
        if depth > GROUP_DEPTH {
            let message = format!("groups nest more deeply than the limit of {GROUP_DEPTH}");
            return Err(self.locate(Fault { kind: ErrorKind::Limit, at: self.top.at, message }));
        }
        let mut parts = Vec::new();
        let mut separator = None;
        loop {
            self.space()?;
            let inner = self.top.serial;
            parts.push(if self.eat("(") {
                self.group(inner, depth + 1)?
            } else {
                let element = Particle::Element(self.element_name()?);
                self.repeated(element)
            });
            self.space()?;
            match self.peek() {
                Some(b')') => break,
                Some(next @ (b',' | b'|')) if *separator.get_or_insert(next) == next => {
                    self.top.at += 1
                }
                Some(b',' | b'|') => {
                    return Err(self.malformed("one group cannot have both `,` and `|`"));
                }
                _ => return Err(self.expected("`,`, `|` or `)`")),
            }
        }
        self.check_nesting(serial, "group");
        self.top.at += 1;
        Ok(self.repeated(match separator {
            None => parts.remove(0),
            Some(b',') => Particle::Sequence(parts),
            Some(_) => Particle::Choice(parts),
        }))
    }

    fn repeated(&mut self, particle: Particle) -> Particle {
        let wrap = match self.peek() {
            Some(b'?') => Particle::Optional,
            Some(b'*') => Particle::Star,
            Some(b'+') => Particle::Plus,
            _ => return particle,
        };
        self.top.at += 1;
        wrap(Box::new(particle))
    }
}
