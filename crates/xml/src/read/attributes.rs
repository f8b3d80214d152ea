//! Normalising, defaulting and validating attributes.

use super::Attributes;
use super::sink::Slot;
use super::validator::{Rules, Validator};
use crate::dtd::{AttributeDeclaration, AttributeKind, Model, Presence};
use crate::entity::Value;
use crate::error::quoted;
use crate::names::Names;
use crate::source::Source;
use crate::{AttributeId, ElementId, Error, ErrorKind, Place, chars};
use rustc_hash::{FxHashMap, FxHashSet};

/// The IDs seen, and the references that still wait for theirs.
#[derive(Default)]
pub struct Links {
    ids: FxHashSet<Box<str>>,
    waiting: FxHashMap<Box<str>, Vec<Place>>,
}

/// The defaults that the internal subset sets beside a given DTD.
pub fn subset_defaults<'a>(
    rules: &Rules<'a>,
    elements: &mut Names,
    attributes: &mut Names,
) -> FxHashMap<ElementId, Vec<(AttributeId, &'a AttributeDeclaration)>> {
    let mut defaults: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for element in rules.subset.map_or(&[][..], |subset| subset.elements()) {
        for attribute in element.attributes.iter().filter(|found| found.presence.value().is_some())
        {
            let owner = ElementId(elements.intern(&element.name));
            let id = AttributeId(attributes.intern(&attribute.name));
            if !rules.validating || rules.dtd.attribute(owner, id).is_some() {
                defaults.entry(owner).or_default().push((id, attribute));
            }
        }
    }
    defaults
}

impl Validator<'_> {
    /// Reads the attribute name at `at`, and gives its end.
    #[inline(always)]
    pub fn attribute_name(
        &mut self,
        source: &Source,
        at: usize,
    ) -> Result<(AttributeId, usize), Error> {
        let context = 4 * self.top.id.index() + self.slots.len();
        let Some((number, end)) = self.attributes.read(context, source.text, at) else {
            return Err(source.expected(at, "an attribute, `>` or `/>`"));
        };
        let id = AttributeId(number);
        if id.index() == self.last_tag.len() {
            self.last_tag.push(0);
        }
        if !self.claim(id) {
            return Err(source
                .malformed(at, format!("the attribute {} is given twice", &source.text[at..end])));
        }
        Ok((id, end))
    }

    /// Notes that the current tag has this attribute, and says whether that is news.
    #[inline]
    fn claim(&mut self, id: AttributeId) -> bool {
        std::mem::replace(&mut self.last_tag[id.index()], self.tags) != self.tags
    }

    /// Adds an attribute to the current tag.
    #[inline(always)]
    pub fn attribute(&mut self, mut slot: Slot, source: &Source, at: usize) -> Result<(), Error> {
        match self.rules.dtd.attribute(self.top.id, slot.id) {
            Some(declaration) => {
                let settled = !matches!(declaration.presence, Presence::Fixed(_))
                    && match &declaration.kind {
                        AttributeKind::Cdata => true,
                        AttributeKind::Enumeration(_) => {
                            declaration.admits(slot.value(source.text, &self.scratch))
                        }
                        _ => false,
                    };
                if !settled {
                    self.check_value(declaration, &mut slot, source, at)?;
                }
            }
            None if self.rules.validating => self.undeclared_attribute(slot.id, source, at)?,
            None => {}
        }
        self.slots.push(slot);
        Ok(())
    }

    fn check_value(
        &mut self,
        declaration: &AttributeDeclaration,
        slot: &mut Slot,
        source: &Source,
        at: usize,
    ) -> Result<(), Error> {
        let AttributeDeclaration { name, kind, .. } = declaration;
        let value = slot.value(source.text, &self.scratch);
        if *kind != AttributeKind::Cdata && !chars::is_collapsed(value) {
            *slot = self.store(slot.id, &chars::collapse(value), slot.defaulted);
            if declaration.external && self.rules.validating {
                self.not_standalone(&format!("trimming the attribute {name}"), source, at)?;
            }
        }
        if !self.rules.validating {
            return Ok(());
        }
        let value = slot.value(source.text, &self.scratch);
        let (problem, expected) = match (&declaration.presence, kind.values()) {
            (Presence::Fixed(fixed), _) if **fixed != *value => {
                ("differs from its fixed value".to_owned(), vec![quoted(fixed)])
            }
            (_, Some(values)) if !declaration.admits(value) => {
                ("is not allowed".to_owned(), values.iter().map(|value| quoted(value)).collect())
            }
            _ if !declaration.admits(value) => {
                (format!("is not {}", kind.description()), Vec::new())
            }
            _ => match self.links.note(kind, value, &self.rules, || source.place(at)) {
                Ok(()) => return Ok(()),
                Err(problem) => (problem.to_owned(), Vec::new()),
            },
        };
        let message = format!("{name}={} on <{}> {problem}", quoted(value), self.top_name());
        self.report(source.invalid(at, message).expecting(expected).declared_at(&declaration.place))
    }

    #[cold]
    fn undeclared_attribute(
        &mut self,
        id: AttributeId,
        source: &Source,
        at: usize,
    ) -> Result<(), Error> {
        if let Model::Undeclared = self.top.model {
            return Ok(());
        }
        let element = self.rules.dtd.element(self.top.id);
        let name = &self.attributes.names.all()[id.index()];
        let mut message = format!("<{}> has no attribute {name}", element.name);
        let in_subset = self.rules.subset.and_then(|subset| {
            let owner = ElementId(subset.element_names.find(&element.name)?);
            subset.attribute(owner, AttributeId(subset.attribute_names.find(name)?))
        });
        if in_subset.is_some() {
            message += " in the given DTD, which the internal subset cannot extend";
        }
        let expected = element.attributes.iter().map(|found| found.name.to_string()).collect();
        self.report(source.invalid(at, message).expecting(expected).declared_at(&element.place))
    }

    /// Adds the defaults of the attributes that the current tag leaves out.
    #[inline(always)]
    pub fn supply_attributes(&mut self, source: &Source, at: usize) -> Result<(), Error> {
        if !self.subset_defaults.is_empty() {
            self.supply_from_subset(source, at)?;
        }
        let dtd = self.rules.dtd;
        for declaration in dtd.needed(self.top.id) {
            if self.claim(declaration.id) {
                self.supply(declaration.id, declaration, source, at)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn supply_from_subset(&mut self, source: &Source, at: usize) -> Result<(), Error> {
        for (id, declaration) in self.subset_defaults.get(&self.top.id).cloned().unwrap_or_default()
        {
            if self.claim(id) {
                self.supply(id, declaration, source, at)?;
            }
        }
        Ok(())
    }

    fn supply(
        &mut self,
        id: AttributeId,
        declaration: &AttributeDeclaration,
        source: &Source,
        at: usize,
    ) -> Result<(), Error> {
        let name = &declaration.name;
        let Some(value) = declaration.presence.value() else {
            if !self.rules.validating {
                return Ok(());
            }
            let message = format!("<{}> lacks the required attribute {name}", self.top_name());
            return self.report(source.invalid(at, message).declared_at(&declaration.place));
        };
        // Long or numerous defaults multiply the input as entities do.
        if value.len() > 256 || self.slots.len() > 64 {
            self.expansion.charge(value.len(), at).map_err(|fault| source.locate(fault))?;
        }
        if self.rules.scope.standalone && declaration.external && self.rules.validating {
            self.not_standalone(&format!("the default of the attribute {name}"), source, at)?;
        }
        let slot = self.store(id, value, true);
        self.attribute(slot, source, at)
    }

    fn store(&mut self, id: AttributeId, value: &str, defaulted: bool) -> Slot {
        let start = self.scratch.len();
        self.scratch.push_str(value);
        Slot { id, start, end: self.scratch.len(), in_scratch: true, defaulted }
    }

    #[inline]
    pub fn attributes<'t>(&'t self, source: &'t str) -> Attributes<'t> {
        Attributes {
            slots: self.slots.iter(),
            names: self.attributes.names.all(),
            source,
            scratch: &self.scratch,
        }
    }

    /// Reports the references whose ID never came.
    pub fn finish(&mut self) -> Result<(), Error> {
        let waiting = std::mem::take(&mut self.links.waiting);
        let mut dangling: Vec<(&Place, &str)> = waiting
            .iter()
            .flat_map(|(id, places)| places.iter().map(move |place| (place, &**id)))
            .collect();
        dangling.sort_by_key(|&(place, id)| (&place.file, place.line, place.column, id));
        dangling.into_iter().try_for_each(|(place, id)| {
            let message = format!("no element has the ID {}", quoted(id));
            self.report(Error::new(ErrorKind::Invalid, place.clone(), message))
        })
    }
}

impl Links {
    /// Records what a value of the right form names, or says what is wrong with it.
    fn note(
        &mut self,
        kind: &AttributeKind,
        value: &str,
        rules: &Rules,
        place: impl Fn() -> Place,
    ) -> Result<(), &'static str> {
        match kind {
            AttributeKind::Id => {
                if !self.ids.insert(value.into()) {
                    return Err("repeats an earlier ID");
                }
                self.waiting.remove(value);
            }
            AttributeKind::Idref | AttributeKind::Idrefs => {
                for id in value.split(' ').filter(|&id| !self.ids.contains(id)) {
                    self.waiting.entry(id.into()).or_default().push(place());
                }
            }
            AttributeKind::Entity | AttributeKind::Entities => {
                let is_unparsed = |name| {
                    rules
                        .scope
                        .get(name)
                        .is_some_and(|entity| matches!(entity.value, Value::Unparsed { .. }))
                };
                if !value.split(' ').all(is_unparsed) {
                    return Err("does not name an unparsed entity");
                }
            }
            _ => {}
        }
        Ok(())
    }
}
