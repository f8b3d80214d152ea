//! Raw access to a block.

use std::marker::PhantomData;
use std::ptr::NonNull;
use std::slice;

use super::Heap;
use crate::Value;
use crate::layout::{Shape, Word, offset};

/// A block that stays alive for `'a`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Block<'a>(NonNull<Word>, PhantomData<&'a Value>);

impl<'a> Block<'a> {
    /// Where the items start in a sequence that holds its own, and in a buffer. A buffer's other
    /// words are its capacity, and the first and one past the last slot in use.
    pub const ITEMS: usize = 4;

    /// # Safety
    /// `word` is the address of a block that lives for `'a`.
    #[inline(always)]
    pub unsafe fn at(word: Word) -> Self {
        // SAFETY: a block's address is not zero.
        Block(unsafe { NonNull::new_unchecked(word as *mut Word) }, PhantomData)
    }

    /// # Safety
    /// The caller fills in the rest of the block, as its shape says, before anything reads it.
    #[inline(always)]
    pub unsafe fn allocate(shape: Shape, words: usize) -> Self {
        let start = Heap::current().allocate(words);
        // SAFETY: every block has a header.
        unsafe { start.write(shape.header()) };
        Block(start, PhantomData)
    }

    #[inline(always)]
    pub fn address(self) -> Word {
        self.0.as_ptr() as Word
    }

    /// The address of a word; the header is the first.
    #[inline(always)]
    pub fn slot<T>(self, index: usize) -> *mut T {
        self.0.as_ptr().wrapping_add(index).cast()
    }

    #[inline(always)]
    pub fn field<T>(self, offset: i32) -> *mut T {
        self.0.as_ptr().wrapping_byte_offset(offset as isize).cast()
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        // SAFETY: every block has a header.
        unsafe { self.field::<u32>(offset::COUNT).read() }
    }

    /// # Safety
    /// The count must stay at least the number of references.
    #[inline(always)]
    pub unsafe fn set_count(self, count: u32) {
        // SAFETY: every block has a header.
        unsafe { self.field::<u32>(offset::COUNT).write(count) }
    }

    #[inline(always)]
    pub fn shape(self) -> Shape {
        // SAFETY: every block has a header.
        Shape(unsafe { self.field::<u16>(offset::SHAPE).read() })
    }

    #[inline(always)]
    pub fn summary(self) -> u16 {
        // SAFETY: every block has a header.
        unsafe { self.field::<u16>(offset::SUMMARY).read() }
    }

    #[inline(always)]
    pub fn set_summary(self, summary: u16) {
        // SAFETY: every block has a header, and no reference to it is ever made.
        unsafe { self.field::<u16>(offset::SUMMARY).write(summary) }
    }

    /// The values that this block's value is made of. Those of a sequence are its items.
    #[inline(always)]
    pub fn parts(self) -> &'a [Value] {
        let shape = self.shape();
        // SAFETY: these are the layouts of `layout`.
        unsafe {
            if shape == Shape::SEQUENCE {
                let items = self.field::<*const Value>(offset::SEQUENCE_ITEMS).read();
                return slice::from_raw_parts(
                    items,
                    self.field::<usize>(offset::SEQUENCE_LENGTH).read(),
                );
            }
            self.contents(shape, Heap::current()).1
        }
    }

    /// The size in words, and the values that the block holds a count on.
    ///
    /// # Safety
    /// `shape` is the block's.
    #[inline(always)]
    pub unsafe fn contents(self, shape: Shape, heap: &Heap) -> (usize, &'a [Value]) {
        // SAFETY: these are the layouts of `layout`.
        unsafe {
            let values = |start, count| slice::from_raw_parts(self.slot::<Value>(start), count);
            let ending_in = |start, count| (start + count, values(start, count));
            let half = |offset| self.field::<u32>(offset).read() as usize;
            let word = |index| self.slot::<usize>(index).read();
            if shape >= Shape::FIRST_TUPLE {
                return ending_in(1, heap.field_count(shape));
            }
            match shape {
                Shape::ABSTRACTION => ending_in(1, 2),
                Shape::ELEMENT => ending_in(2, 1 + 2 * half(offset::ELEMENT_ATTRIBUTE_COUNT)),
                Shape::CLOSURE => ending_in(3, half(offset::CLOSURE_CAPTURED_COUNT)),
                Shape::TEXT => (2 + half(offset::TEXT_CAPACITY).div_ceil(8), &[]),
                Shape::SEQUENCE if values(3, 1)[0].is_empty() => ending_in(Self::ITEMS, word(1)),
                Shape::SEQUENCE => ending_in(3, 1),
                Shape::BUFFER => {
                    (Self::ITEMS + word(1), values(Self::ITEMS + word(2), word(3) - word(2)))
                }
                _ => (2, &[]),
            }
        }
    }

    /// The values that the block holds a count on.
    pub fn holdings(self) -> &'a [Value] {
        // SAFETY: the shape is read from the block.
        unsafe { self.contents(self.shape(), Heap::current()).1 }
    }
}
