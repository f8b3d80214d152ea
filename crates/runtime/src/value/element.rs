//! Elements.

use bindery_core::tree::Name;

use super::Value;
use crate::layout::{Shape, Word, offset};
use crate::memory::Block;

#[derive(Clone, Copy)]
pub struct Element<'a>(pub(super) Block<'a>);

impl Value {
    /// The attributes have distinct names, and none is `{}`.
    #[inline]
    pub fn element(
        tag: Name,
        attributes: impl IntoIterator<Item = (Name, Value)>,
        attribute_count: usize,
        content: Value,
    ) -> Value {
        let mut attributes = attributes.into_iter();
        // SAFETY: each word is written before the block becomes a value.
        unsafe {
            let block = Block::allocate(Shape::ELEMENT, 3 + 2 * attribute_count);
            block.slot::<Word>(1).write(((attribute_count as Word) << 32) | Word::from(tag.0));
            block.slot::<Value>(2).write(content);
            for index in 0..attribute_count {
                let (name, value) = attributes.next().expect("as many attributes as counted");
                block.slot::<[Value; 2]>(3 + 2 * index).write([Value::int(name.0.into()), value]);
            }
            Value::from_word(block.address())
        }
    }

    #[inline(always)]
    pub fn as_element(&self) -> Option<Element<'_>> {
        self.block_of(Shape::ELEMENT).map(Element)
    }
}

impl<'a> Element<'a> {
    #[inline(always)]
    pub fn tag(self) -> Name {
        // SAFETY: the block is an element.
        Name(unsafe { self.0.field::<u32>(offset::ELEMENT_TAG).read() })
    }

    #[inline(always)]
    pub fn content(self) -> &'a Value {
        // SAFETY: the block is an element.
        unsafe { &*self.0.field::<Value>(offset::ELEMENT_CONTENT) }
    }

    /// In the order written.
    #[inline]
    pub fn attributes(self) -> impl ExactSizeIterator<Item = (Name, &'a Value)> {
        // SAFETY: the block is an element.
        let pairs = unsafe {
            let count = self.0.field::<u32>(offset::ELEMENT_ATTRIBUTE_COUNT).read() as usize;
            std::slice::from_raw_parts(
                self.0.field::<[Value; 2]>(offset::ELEMENT_ATTRIBUTES),
                count,
            )
        };
        pairs.iter().map(|[name, value]| (Name(name.as_int() as u32), value))
    }

    #[inline]
    pub fn attribute(self, name: Name) -> Option<&'a Value> {
        self.attributes().find(|&(found, _)| found == name).map(|(_, value)| value)
    }
}
