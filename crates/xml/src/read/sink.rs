//! What the reader tells its user.

use crate::{AttributeId, Dtd, ElementId};

/// Why a sink refuses an event. The reader adds the place and stops.
pub type Rejection = String;

/// Receives a document's events, in the same pass that validates it.
pub trait Sink {
    /// When false, `text` is never called, and long text costs no memory.
    const TEXT: bool = true;
    /// When true, white space in element content is kept and `instruction` is called.
    const VERBATIM: bool = false;

    fn start(&mut self, id: ElementId, name: &str, attributes: Attributes)
    -> Result<(), Rejection>;

    /// A whole run of text, never empty: joined across references, CDATA sections, comments and
    /// processing instructions. Validation drops the white space in element content.
    fn text(&mut self, text: &str) -> Result<(), Rejection>;

    fn end(&mut self) -> Result<(), Rejection>;

    /// A reference to an entity with no declaration, where that is not a well-formedness error and
    /// the reader is not validating. Its text is unknown, so by default it is refused.
    fn skipped(&mut self, entity: &str) -> Result<(), Rejection> {
        Err(format!("the entity &{entity}; is not declared"))
    }

    /// The document's own declarations, once they are read.
    fn doctype(&mut self, _name: &str, _declarations: &Dtd) {}

    fn instruction(&mut self, _target: &str, _data: &str) {}
}

/// Ignores everything: for validation alone.
impl Sink for () {
    const TEXT: bool = false;

    #[inline]
    fn start(&mut self, _: ElementId, _: &str, _: Attributes) -> Result<(), Rejection> {
        Ok(())
    }

    #[inline]
    fn text(&mut self, _: &str) -> Result<(), Rejection> {
        Ok(())
    }

    #[inline]
    fn end(&mut self) -> Result<(), Rejection> {
        Ok(())
    }

    #[inline]
    fn skipped(&mut self, _: &str) -> Result<(), Rejection> {
        Ok(())
    }
}

/// An attribute, with its value normalised.
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    pub id: AttributeId,
    pub name: &'a str,
    pub value: &'a str,
    /// Supplied by a declaration rather than written in the tag.
    pub defaulted: bool,
}

/// A tag's attributes: those written, in order, then those defaulted.
#[derive(Clone)]
pub struct Attributes<'a> {
    pub(super) slots: std::slice::Iter<'a, Slot>,
    pub(super) names: &'a [std::sync::Arc<str>],
    pub(super) source: &'a str,
    pub(super) scratch: &'a str,
}

/// Where an attribute's value lies: in the source when it needed no change, else in the scratch.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub id: AttributeId,
    pub start: usize,
    pub end: usize,
    pub in_scratch: bool,
    pub defaulted: bool,
}

impl Slot {
    #[inline]
    pub fn value<'a>(&self, source: &'a str, scratch: &'a str) -> &'a str {
        &(if self.in_scratch { scratch } else { source })[self.start..self.end]
    }
}

impl<'a> Iterator for Attributes<'a> {
    type Item = Attribute<'a>;

    #[inline]
    fn next(&mut self) -> Option<Attribute<'a>> {
        let slot = self.slots.next()?;
        Some(Attribute {
            id: slot.id,
            name: &self.names[slot.id.index()],
            value: slot.value(self.source, self.scratch),
            defaulted: slot.defaulted,
        })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.slots.size_hint()
    }
}

impl ExactSizeIterator for Attributes<'_> {}
