//! Entities, the cost of expanding them, and attribute values.

use crate::dtd::ExternalId;
use crate::input::markup::{self, Reference};
use crate::source::Fault;
use crate::{ErrorKind, Limits, Place};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub type Entities = FxHashMap<Arc<str>, Arc<Entity>>;

#[derive(Debug)]
pub struct Entity {
    pub name: Arc<str>,
    pub value: Value,
    /// Relative system identifiers start from this place's file.
    pub place: Place,
    /// Declared in the external subset or a parameter entity.
    pub external: bool,
    /// The document had a hand in the declaration, so it may not name just any file.
    pub own: bool,
}

#[derive(Debug)]
pub enum Value {
    Text(Arc<str>),
    File(ExternalId),
    Unparsed { notation: Box<str> },
}

/// The general entities that a reference can see.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// The first declaration wins.
    pub tables: [&'a Entities; 2],
    /// Only declarations in the internal subset itself count.
    pub standalone: bool,
}

impl<'a> Scope<'a> {
    pub fn get(&self, name: &str) -> Option<&'a Entity> {
        self.tables.iter().find_map(|table| table.get(name)).map(|entity| &**entity)
    }

    /// The entity of a reference at `at`, if it is declared.
    pub fn referred(&self, name: &str, at: usize) -> Result<Option<&'a Entity>, Fault> {
        let problem = match self.get(name) {
            Some(Entity { value: Value::Unparsed { .. }, .. }) => {
                "is unparsed, so only an ENTITY attribute can name it"
            }
            Some(entity) if self.standalone && entity.external => {
                "is declared outside the document, which says standalone=\"yes\""
            }
            found => return Ok(found),
        };
        Err(Fault::malformed(at, format!("the entity &{name}; {problem}")))
    }
}

pub fn undeclared(name: &str) -> String {
    format!("the entity &{name}; is not declared")
}

/// Watches expansion for cycles, depth and volume.
pub struct Expansion {
    limits: Limits,
    read: usize,
    spent: usize,
    open: Vec<Arc<str>>,
}

impl Expansion {
    /// What a reference costs beyond its text, so that empty entities are not free.
    const OVERHEAD: usize = 16;

    pub fn new(limits: &Limits) -> Expansion {
        Expansion { limits: *limits, read: 0, spent: 0, open: Vec::new() }
    }

    /// Notes input read for the first time, which raises the allowance.
    pub fn credit(&mut self, bytes: usize) {
        self.read += bytes;
    }

    pub fn charge(&mut self, bytes: usize, at: usize) -> Result<(), Fault> {
        let Limits { expansion, amplification, .. } = self.limits;
        self.spent += bytes + Self::OVERHEAD;
        if self.spent <= expansion.saturating_add(self.read.saturating_mul(amplification)) {
            return Ok(());
        }
        let message = format!(
            "entity expansion passes the limit of {expansion} bytes plus {amplification} times \
             the input"
        );
        Err(Fault { kind: ErrorKind::Limit, at, message })
    }

    pub fn enter(&mut self, entity: &Entity, at: usize) -> Result<(), Fault> {
        let name = &entity.name;
        if self.open.iter().any(|open| Arc::ptr_eq(open, name)) {
            return Err(Fault::malformed(at, format!("the entity {name} refers to itself")));
        }
        let limit = self.limits.entity_depth;
        if self.open.len() >= limit {
            let message = format!("entities nest more deeply than the limit of {limit}");
            return Err(Fault { kind: ErrorKind::Limit, at, message });
        }
        self.open.push(name.clone());
        match &entity.value {
            Value::Text(text) => self.charge(text.len(), at),
            // Opening a file takes about as long as expanding this much.
            _ => self.charge(512, at),
        }
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// Appends the value of the attribute literal `raw`, with references replaced and each white
    /// space character made a space. Notes the names of undeclared entities in `unknown`.
    pub fn attribute_value(
        &mut self,
        raw: &str,
        scope: Scope,
        value: &mut String,
        unknown: &mut Option<String>,
    ) -> Result<(), Fault> {
        let special = |byte: &u8| matches!(byte, b'<' | b'&' | b'\t' | b'\n' | b'\r');
        let mut at = 0;
        while let Some(length) = raw.as_bytes()[at..].iter().position(special) {
            value.push_str(&raw[at..at + length]);
            let start = at + length;
            at = start + 1;
            match raw.as_bytes()[start] {
                b'<' => return Err(Fault::malformed(start, LESS_THAN_IN_VALUE)),
                b'&' => {
                    let reference;
                    (reference, at) = markup::reference(raw, start)?;
                    match reference {
                        Reference::Character(letter) | Reference::Predefined(letter) => {
                            value.push(letter)
                        }
                        Reference::Entity(name) => self
                            .entity_in_value(name, scope, value, unknown)
                            .map_err(|fault| Fault { at: start, ..fault })?,
                    }
                }
                _ => value.push(' '),
            }
        }
        value.push_str(&raw[at..]);
        Ok(())
    }

    fn entity_in_value(
        &mut self,
        name: &str,
        scope: Scope,
        value: &mut String,
        unknown: &mut Option<String>,
    ) -> Result<(), Fault> {
        let Some(entity) = scope.referred(name, 0)? else {
            unknown.get_or_insert_with(|| name.to_owned());
            return Ok(());
        };
        let Value::Text(text) = &entity.value else {
            let message =
                format!("an attribute value cannot refer to the external entity &{name};");
            return Err(Fault::malformed(0, message));
        };
        self.enter(entity, 0)?;
        self.attribute_value(text, scope, value, unknown)?;
        self.leave();
        Ok(())
    }
}

pub const LESS_THAN_IN_VALUE: &str =
    "an attribute value cannot hold `<`; write `&lt;`, or look for a missing quote";
