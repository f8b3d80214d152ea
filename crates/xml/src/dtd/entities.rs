//! Entity declarations and external identifiers.

use super::{ExternalId, Parser};
use crate::entity::{Entity, Value};
use crate::input::markup::{self, Reference};
use crate::source::Fault;
use crate::{Error, Place};
use std::collections::hash_map::Entry;
use std::sync::Arc;

impl Parser<'_> {
    pub(super) fn entity(&mut self, place: Place, external: bool) -> Result<(), Error> {
        self.required_space()?;
        let parameter = self.eat("%");
        if parameter {
            self.required_space()?;
        }
        let name: Arc<str> = (*self.name("the name of an entity")?).into();
        self.required_space()?;
        let value = if matches!(self.peek(), Some(b'"' | b'\'')) {
            Value::Text(self.entity_value()?.into())
        } else {
            let id = self.external_id(false)?;
            if self.space()? && !parameter && self.eat("NDATA") {
                self.required_space()?;
                Value::Unparsed { notation: (*self.name("the name of a notation")?).into() }
            } else {
                Value::File(id)
            }
        };
        let table = if parameter { &mut self.parameters } else { &mut self.dtd.entities };
        if let Entry::Vacant(entry) = table.entry(name.clone()) {
            let entity = Arc::new(Entity { name, value, place, external, own: self.own });
            entry.insert(entity.clone());
            if parameter {
                self.dtd.parameters.push(entity);
            }
        }
        Ok(())
    }

    /// The replacement text of a literal: parameter entities and character references are
    /// replaced, and general entities wait until the entity is used.
    fn entity_value(&mut self) -> Result<String, Error> {
        let literal = self.literal()?.range;
        self.top.at = literal.start;
        let depth = self.below.len();
        let mut value = String::with_capacity(literal.len());
        loop {
            let outermost = self.below.len() == depth;
            let end = if outermost { literal.end } else { self.top.text.len() };
            let rest = &self.top.text[self.top.at..end];
            let length = memchr::memchr2(b'%', b'&', rest.as_bytes()).unwrap_or(rest.len());
            value.push_str(&rest[..length]);
            self.top.at += length;
            match rest.as_bytes().get(length) {
                None if outermost => break,
                None => self.close(),
                Some(b'%') => {
                    self.require_file()?;
                    self.open(false)?;
                }
                Some(_) => {
                    let reference = markup::reference(&self.top.text, self.top.at);
                    let (reference, end) = reference.map_err(|fault| self.locate(fault))?;
                    match reference {
                        Reference::Character(letter) => value.push(letter),
                        _ => value.push_str(&self.top.text[self.top.at..end]),
                    }
                    self.top.at = end;
                }
            }
        }
        self.top.at += 1;
        Ok(value)
    }

    pub(super) fn external_id(&mut self, system_optional: bool) -> Result<ExternalId, Error> {
        let mut public = None;
        if self.eat("PUBLIC") {
            self.required_space()?;
            let literal = self.literal()?;
            let allowed = |letter: char| {
                letter.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(letter)
            };
            if let Some(at) = literal.find(|letter| !allowed(letter)) {
                let message = "a public identifier cannot hold this character";
                return Err(self.locate(Fault::malformed(literal.range.start + at, message)));
            }
            public = Some(crate::catalog::normal_public(&literal));
            let spaced = self.space()?;
            if system_optional && self.peek() == Some(b'>') {
                return Ok(ExternalId { public, system: None });
            }
            if !spaced {
                return Err(self.expected("a space and a system identifier"));
            }
        } else if self.eat("SYSTEM") {
            self.required_space()?;
        } else {
            return Err(self.expected("SYSTEM or PUBLIC"));
        }
        Ok(ExternalId { public, system: Some(self.literal()?.to_owned()) })
    }
}
