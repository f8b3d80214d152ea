//! Attribute-list declarations.

use super::{AttributeDeclaration, AttributeId, AttributeKind, ElementId, Parser, Presence};
use crate::entity::{self, Scope};
use crate::error::quoted;
use crate::source::Fault;
use crate::{Error, Place, chars};
use std::collections::hash_map::Entry;
use std::mem::discriminant;

impl Parser<'_> {
    pub(super) fn attribute_list(&mut self, place: &Place, external: bool) -> Result<(), Error> {
        self.required_space()?;
        let element = self.element_name()?;
        while self.space()? && self.peek() != Some(b'>') {
            let place =
                if self.top.locator.is_some() { self.place(self.top.at) } else { place.clone() };
            let name = self.name("the name of an attribute, or `>`")?;
            let id = AttributeId(self.dtd.attribute_names.intern(&name));
            self.required_space()?;
            let kind = self.attribute_kind(&place)?;
            self.required_space()?;
            let presence = self.presence(&kind, &place, external)?;
            let name = self.dtd.attribute_names()[id.index()].clone();
            let index = kind
                .values()
                .filter(|values| values.len() > 32)
                .map(|values| values.iter().cloned().collect());
            self.declare(
                element,
                AttributeDeclaration { id, name, kind, presence, place, external, index },
            );
        }
        Ok(())
    }

    fn declare(&mut self, element: ElementId, attribute: AttributeDeclaration) {
        let AttributeDeclaration { name, kind, place, .. } = &attribute;
        match attribute.presence.value() {
            Some(_) if *kind == AttributeKind::Id => {
                self.invalid(
                    place,
                    format!("the ID attribute {name} must be #IMPLIED or #REQUIRED"),
                );
            }
            Some(value) if !kind.admits(value) => {
                let (value, kind) = (quoted(value), kind.description());
                self.invalid(
                    place,
                    format!("the default {value} of the attribute {name} is not {kind}"),
                );
            }
            _ => {}
        }
        let owner = &mut self.dtd.elements[element.index()];
        let position = owner.attributes.len() as u32;
        // The first declaration of an attribute binds.
        let Entry::Vacant(entry) = self.dtd.positions.entry((element, attribute.id)) else {
            return;
        };
        entry.insert(position);
        if attribute.presence != Presence::Implied {
            self.dtd.details[element.index()].needed.push(position);
        }
        let only_one = match kind {
            AttributeKind::Id => Some("ID"),
            AttributeKind::Notation(_) => Some("NOTATION"),
            _ => None,
        };
        let same_kind =
            |other: &AttributeDeclaration| discriminant(&other.kind) == discriminant(kind);
        if let Some(keyword) = only_one.filter(|_| owner.attributes.iter().rev().any(same_kind)) {
            let message = format!("<{}> has more than one {keyword} attribute", owner.name);
            self.invalid(place, message);
        }
        self.dtd.elements[element.index()].attributes.push(attribute);
    }

    fn attribute_kind(&mut self, place: &Place) -> Result<AttributeKind, Error> {
        if self.peek() == Some(b'(') {
            return Ok(AttributeKind::Enumeration(self.enumeration(false, place)?));
        }
        let keyword = self.name("an attribute type")?;
        Ok(match &*keyword {
            "CDATA" => AttributeKind::Cdata,
            "ID" => AttributeKind::Id,
            "IDREF" => AttributeKind::Idref,
            "IDREFS" => AttributeKind::Idrefs,
            "ENTITY" => AttributeKind::Entity,
            "ENTITIES" => AttributeKind::Entities,
            "NMTOKEN" => AttributeKind::Nmtoken,
            "NMTOKENS" => AttributeKind::Nmtokens,
            "NOTATION" => {
                self.required_space()?;
                AttributeKind::Notation(self.enumeration(true, place)?)
            }
            other => {
                let message = format!("{other} is not an attribute type");
                return Err(self.locate(Fault::malformed(keyword.range.start, message)));
            }
        })
    }

    fn enumeration(&mut self, names: bool, place: &Place) -> Result<Vec<Box<str>>, Error> {
        self.expect("(")?;
        let mut values: Vec<Box<str>> = Vec::new();
        while values.is_empty() || self.eat("|") {
            self.space()?;
            let value = if names {
                self.name("the name of a notation")?
            } else {
                self.token("a name token")?
            };
            values.push((*value).into());
            self.space()?;
        }
        if !self.eat(")") {
            return Err(self.expected("`|` or `)`"));
        }
        let mut sorted: Vec<&str> = values.iter().map(|value| &**value).collect();
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            self.invalid(place, format!("the value {} is listed twice", pair[0]));
        }
        Ok(values)
    }

    fn presence(
        &mut self,
        kind: &AttributeKind,
        place: &Place,
        external: bool,
    ) -> Result<Presence, Error> {
        if self.eat("#IMPLIED") {
            return Ok(Presence::Implied);
        } else if self.eat("#REQUIRED") {
            return Ok(Presence::Required);
        }
        let fixed = self.eat("#FIXED");
        if fixed {
            self.required_space()?;
        } else if !matches!(self.peek(), Some(b'"' | b'\'')) {
            return Err(self.expected("#REQUIRED, #IMPLIED, #FIXED or a default value in quotes"));
        }
        let literal = self.literal()?;
        let start = literal.range.start;
        let scope =
            Scope { tables: [&self.dtd.entities; 2], standalone: self.standalone && !external };
        let (mut value, mut unknown) = (String::new(), None);
        let expanded = self.expansion.attribute_value(&literal, scope, &mut value, &mut unknown);
        expanded.map_err(|fault| self.locate(Fault { at: start + fault.at, ..fault }))?;
        if let Some(name) = unknown {
            self.invalid(place, entity::undeclared(&name));
            if self.below.is_empty() && !self.top.in_file {
                self.undeclared.get_or_insert(Fault::malformed(start, entity::undeclared(&name)));
            }
        }
        if *kind != AttributeKind::Cdata {
            value = chars::collapse(&value);
        }
        Ok(if fixed { Presence::Fixed(value.into()) } else { Presence::Default(value.into()) })
    }
}
