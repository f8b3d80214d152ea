//! Building values from a reader's events.

use bindery_core::tree::Name;
use bindery_xml::{Attributes, ElementId, Rejection, Sink};

use super::{alternatives, cached};
use crate::Value;
use crate::value::MAX_TEXT;

pub struct Builder<'a> {
    /// The tags that the root may have, if that is for the builder to check.
    roots: Option<&'a [Name]>,
    tags: Vec<Option<Name>>,
    attribute_names: Vec<Option<Name>>,
    open: Vec<Open>,
    /// The children and attributes of all open elements, the innermost last.
    items: Vec<Value>,
    attributes: Vec<(Name, Value)>,
}

struct Open {
    tag: Name,
    first_item: usize,
    first_attribute: usize,
}

impl<'a> Builder<'a> {
    pub fn new(roots: Option<&'a [Name]>) -> Self {
        Builder {
            roots,
            tags: Vec::new(),
            attribute_names: Vec::new(),
            open: Vec::new(),
            items: Vec::new(),
            attributes: Vec::new(),
        }
    }

    pub fn finish(mut self) -> Value {
        self.items.pop().expect("a document has a root")
    }

    #[inline]
    pub fn tag(&mut self, id: ElementId, name: &str) -> Result<Name, Rejection> {
        cached(&mut self.tags, id.index(), || Ok(Name::new(name)))
    }

    /// The tag of the innermost open element.
    pub fn current(&self) -> Option<Name> {
        self.open.last().map(|open| open.tag)
    }

    pub fn current_attributes(&self) -> &[(Name, Value)] {
        &self.attributes[self.open.last().map_or(0, |open| open.first_attribute)..]
    }
}

impl Sink for Builder<'_> {
    #[inline]
    fn start(
        &mut self,
        id: ElementId,
        name: &str,
        attributes: Attributes,
    ) -> Result<(), Rejection> {
        let tag = self.tag(id, name)?;
        if let Some(roots) = self.roots.take().filter(|roots| !roots.contains(&tag)) {
            let expected =
                alternatives(roots.iter().map(|root| format!("<{}>", root.text())).collect());
            return Err(format!("the root element is <{name}>; expected {expected}"));
        }
        self.open.push(Open {
            tag,
            first_item: self.items.len(),
            first_attribute: self.attributes.len(),
        });
        for attribute in attributes {
            let intern = || Ok::<_, Rejection>(Name::new(attribute.name));
            let name = cached(&mut self.attribute_names, attribute.id.index(), intern)?;
            self.attributes.push((name, Value::text(attribute.value)));
        }
        Ok(())
    }

    #[inline]
    fn text(&mut self, text: &str) -> Result<(), Rejection> {
        if text.len() > MAX_TEXT {
            return Err("this text is longer than 4 GiB".to_owned());
        }
        self.items.push(Value::text(text));
        Ok(())
    }

    #[inline]
    fn end(&mut self) -> Result<(), Rejection> {
        let open = self.open.pop().expect("tags are balanced");
        let content = match self.items.len() - open.first_item {
            1 => self.items.pop().unwrap_or(Value::EMPTY),
            _ => Value::sequence(self.items.drain(open.first_item..)),
        };
        self.items.push(match self.attributes.len() - open.first_attribute {
            0 => Value::element(open.tag, [], 0, content),
            count => Value::element(
                open.tag,
                self.attributes.drain(open.first_attribute..),
                count,
                content,
            ),
        });
        Ok(())
    }
}
