//! A safe, owning handle on a value.

mod build;
mod element;
mod sequence;
mod text;

use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::num::NonZeroU64;
use std::slice;

use bindery_core::tree::ConstructorId;

use crate::binder::Nominal;
use crate::layout::{self, Shape, Word, offset};
use crate::memory::{Block, Heap};
pub use element::Element;
pub use text::MAX_TEXT;

/// One counted reference to a value.
#[repr(transparent)]
pub struct Value(NonZeroU64, PhantomData<*const ()>);

/// What a value is, and its parts.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Int(i64),
    Float(f64),
    Char(char),
    Text(&'a str),
    Tuple(&'a [Value]),
    Constructor(ConstructorId, &'a [Value]),
    Nominal(Nominal),
    Element(Element<'a>),
    /// No items, or at least two.
    Sequence(&'a [Value]),
    Closure {
        code: Word,
        arity: u32,
        captured: &'a [Value],
    },
    Abstraction(Nominal, &'a Value),
}

impl Value {
    /// # Safety
    /// `word` is a value, and the caller gives up one count on it.
    #[inline(always)]
    pub const unsafe fn from_word(word: Word) -> Value {
        // SAFETY: no value is zero.
        Value(unsafe { NonZeroU64::new_unchecked(word) }, PhantomData)
    }

    /// # Safety
    /// `word` is a value that stays alive while the result is used.
    #[inline(always)]
    pub unsafe fn borrow_word(word: Word) -> ManuallyDrop<Value> {
        // SAFETY: the result is never dropped, so it needs no count.
        ManuallyDrop::new(unsafe { Value::from_word(word) })
    }

    #[inline(always)]
    pub fn word(&self) -> Word {
        self.0.get()
    }

    #[inline(always)]
    pub fn into_word(self) -> Word {
        ManuallyDrop::new(self).word()
    }

    #[inline(always)]
    pub(crate) fn block(&self) -> Option<Block<'_>> {
        // SAFETY: the tag says that it is a block, and `self` keeps it alive.
        (self.word() & layout::TAG_MASK == 0).then(|| unsafe { Block::at(self.word()) })
    }

    #[inline(always)]
    fn block_of(&self, shape: Shape) -> Option<Block<'_>> {
        self.block().filter(|block| block.shape() == shape)
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        let word = self.word();
        let Some(block) = self.block() else {
            let payload = (word >> layout::PAYLOAD_SHIFT) as u32;
            return match (word & layout::TAG_MASK, word & 0xff) {
                (1 | 3 | 5 | 7, _) => View::Int(self.as_int()),
                (layout::NOMINAL_TAG, _) => View::Nominal(Nominal(word)),
                (layout::SHORT_TEXT_TAG, _) => View::Text(self.as_text()),
                (_, layout::CONSTANT_BYTE) => View::Constructor(ConstructorId(payload), &[]),
                (_, layout::CHAR_BYTE) => View::Char(self.as_char()),
                _ => View::Sequence(&[]),
            };
        };
        match block.shape() {
            shape if shape >= Shape::FIRST_CONSTRUCTOR => {
                let constructor = ConstructorId((shape.0 - Shape::FIRST_CONSTRUCTOR.0).into());
                View::Constructor(constructor, block.parts())
            }
            Shape::FLOAT => View::Float(self.as_float()),
            Shape::TEXT => View::Text(self.as_text()),
            Shape::SEQUENCE => View::Sequence(block.parts()),
            Shape::ELEMENT => View::Element(Element(block)),
            // SAFETY: the block is a closure.
            Shape::CLOSURE => unsafe {
                View::Closure {
                    code: block.field::<Word>(offset::CLOSURE_CODE).read(),
                    arity: block.field::<u32>(offset::CLOSURE_ARITY).read(),
                    captured: block.parts(),
                }
            },
            Shape::ABSTRACTION => {
                View::Abstraction(Nominal(block.parts()[0].word()), &block.parts()[1])
            }
            _ => View::Tuple(block.parts()),
        }
    }

    #[inline(always)]
    pub fn as_int(&self) -> i64 {
        self.word() as i64 >> 1
    }

    #[inline]
    pub fn as_char(&self) -> char {
        char::from_u32((self.word() >> layout::PAYLOAD_SHIFT) as u32).unwrap_or_default()
    }

    #[inline]
    pub fn as_float(&self) -> f64 {
        let block = self.block_of(Shape::FLOAT).expect("a float");
        // SAFETY: the block is a float.
        unsafe { block.field::<f64>(offset::FLOAT).read() }
    }

    #[inline]
    pub fn is_true(&self) -> bool {
        self.word() == layout::TRUE
    }

    /// Whether this is `{}`.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.word() == layout::EMPTY
    }

    /// The value as a sequence.
    #[inline(always)]
    pub fn items(&self) -> &[Value] {
        match self.block_of(Shape::SEQUENCE) {
            Some(block) => block.parts(),
            None if self.is_empty() => &[],
            None => slice::from_ref(self),
        }
    }

    /// The fields of a tuple, record or constructor.
    #[inline]
    pub fn fields(&self) -> &[Value] {
        self.block().map_or(&[], Block::parts)
    }

    /// The members of a list.
    pub fn members(&self) -> impl Iterator<Item = &Value> + Clone {
        let cells =
            std::iter::successors(Some(self.fields()), |cell| cell.get(1).map(Value::fields));
        cells.map_while(<[Value]>::first)
    }

    /// Takes the value, and leaves `{}`.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> Value {
        mem::replace(self, Value::EMPTY)
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        if let Some(block) = self.block() {
            // SAFETY: the count covers the new reference.
            unsafe { block.set_count(block.count() + 1) };
        }
        Value(self.0, PhantomData)
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(block) = self.block() {
            // SAFETY: this reference is going, and it is the last if the count is one.
            unsafe {
                match block.count() {
                    1 => block.destroy(Heap::current()),
                    count => block.set_count(count - 1),
                }
            }
        }
    }
}
