//! Sequences: flat, sliced in constant time, and grown at either end in amortised constant time.
//!
//! A sequence holds its items, or is a window on another's, or on a buffer. A buffer has free slots
//! on both sides of those in use. The first window to reach for a free slot gets it, even if the
//! buffer is shared, since no other window sees that slot.

use std::ops::Range;

use super::Value;
use crate::layout::{self, Shape, Word, offset};
use crate::memory::Block;

/// Up to this length, copying is cheaper than a window or a buffer.
const SHORT: usize = 4;
const GROWING: usize = 16;
const OWNER: usize = 3;

impl Value {
    /// The sequence of these items, none of which is a sequence.
    #[inline]
    pub fn sequence(items: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>) -> Value {
        let items = items.into_iter();
        Value::sequence_of(items.len(), items)
    }

    #[inline]
    fn sequence_of(length: usize, mut items: impl Iterator<Item = Value>) -> Value {
        if length < 2 {
            return items.next().unwrap_or(Value::EMPTY);
        }
        let raw = [length as Word, 0, layout::EMPTY];
        let sequence = Value::with_parts(Shape::SEQUENCE, raw, length, items);
        // SAFETY: the block is the sequence just made, whose items follow.
        unsafe {
            let block = Block::at(sequence.word());
            block.field::<*mut Value>(offset::SEQUENCE_ITEMS).write(block.slot(Block::ITEMS));
        }
        sequence
    }

    pub fn slice(&self, range: Range<usize>) -> Value {
        let items = &self.items()[range];
        if items.len() == self.items().len() {
            return self.clone();
        }
        if items.len() < 2 {
            return items.first().cloned().unwrap_or(Value::EMPTY);
        }
        window(self.owner().unwrap_or(self).clone(), items.as_ptr(), items.len())
    }

    /// Joins the parts, and leaves `{}` in their places.
    pub fn concatenate(parts: &mut [Value]) -> Value {
        let (mut total, mut longest, mut base) = (0, 0, 0);
        for (index, part) in parts.iter().enumerate() {
            let length = part.items().len();
            total += length;
            if length > longest {
                (longest, base) = (length, index);
            }
        }
        if total == longest {
            return parts.get_mut(base).map_or(Value::EMPTY, Value::take);
        }
        let joined = if total < GROWING || longest < SHORT.max(total / 2) {
            Value::sequence_of(total, parts.iter().flat_map(Value::items).cloned())
        } else {
            let middle = parts[base].take();
            middle.extended(&parts[..base], &parts[base + 1..])
        };
        parts.fill(Value::EMPTY);
        joined
    }

    /// The block that holds the items of this window.
    #[inline(always)]
    pub(super) fn owner(&self) -> Option<&Value> {
        let block = self.block_of(Shape::SEQUENCE)?;
        // SAFETY: the block is a sequence.
        Some(unsafe { &*block.slot::<Value>(OWNER) }).filter(|owner| !owner.is_empty())
    }

    fn extended(self, before: &[Value], after: &[Value]) -> Value {
        let count = |parts: &[Value]| parts.iter().map(|part| part.items().len()).sum::<usize>();
        let (front, back, length) = (count(before), count(after), self.items().len());
        let (owner, start) = match self.room(front, back, [before, after]) {
            Some(start) => (self.owner().expect("a window").clone(), start),
            None => {
                let slack = |growing: bool| if growing { length } else { length / 4 };
                let start = front + slack(front > 0);
                let capacity = start + length + back + slack(back > 0);
                (Buffer::holding(self.items(), start, capacity), start)
            }
        };
        drop(self);
        let buffer = Buffer(owner.block().expect("a buffer"));
        // SAFETY: the slots on both sides of the window are free, and within the capacity.
        unsafe {
            for (parts, first) in [(before, start - front), (after, start + length)] {
                for (index, item) in parts.iter().flat_map(Value::items).enumerate() {
                    buffer.slot(first + index).write(item.clone());
                }
            }
            let used = buffer.used();
            buffer.set_used(used.start - front..used.end + back);
        }
        let first = buffer.slot(start - front);
        window(owner, first, front + length + back)
    }

    /// Where this window starts in its buffer, if it may take that many slots on each side.
    fn room(&self, front: usize, back: usize, additions: [&[Value]; 2]) -> Option<usize> {
        let buffer = Buffer(self.owner()?.block_of(Shape::BUFFER)?);
        let items = self.items();
        let start = (items.as_ptr().addr() - buffer.slot(0).addr()) / size_of::<Value>();
        let end = start + items.len();
        if start < front || end + back > buffer.capacity() {
            return None;
        }
        let used = buffer.used();
        if self.block()?.count() == 1 && buffer.0.count() == 1 {
            // SAFETY: no other window is left, so nothing sees the items outside this one.
            unsafe {
                buffer.set_used(start..end);
                for index in (used.start..start).chain(end..used.end) {
                    buffer.slot(index).drop_in_place();
                }
            }
            return Some(start);
        }
        let at_edges = (front == 0 || start == used.start) && (back == 0 || end == used.end);
        (at_edges && !buffer.may_be_held_by(additions, items.len())).then_some(start)
    }
}

fn window(owner: Value, first: *const Value, length: usize) -> Value {
    Value::with_parts(Shape::SEQUENCE, [length as Word, first as Word], 1, [owner])
}

#[derive(Clone, Copy)]
struct Buffer<'a>(Block<'a>);

impl Buffer<'_> {
    fn holding(items: &[Value], start: usize, capacity: usize) -> Value {
        assert!(start + items.len() <= capacity);
        // SAFETY: the slots marked as in use are the ones written.
        unsafe {
            let buffer = Buffer(Block::allocate(Shape::BUFFER, Block::ITEMS + capacity));
            buffer.0.slot::<usize>(1).write(capacity);
            buffer.set_used(start..start + items.len());
            for (index, item) in items.iter().enumerate() {
                buffer.slot(start + index).write(item.clone());
            }
            Value::from_word(buffer.0.address())
        }
    }

    fn slot(self, index: usize) -> *mut Value {
        self.0.slot(Block::ITEMS + index)
    }

    fn capacity(self) -> usize {
        // SAFETY: the block is a buffer.
        unsafe { self.0.slot::<usize>(1).read() }
    }

    fn used(self) -> Range<usize> {
        // SAFETY: the block is a buffer.
        let [start, end] = unsafe { self.0.slot::<[usize; 2]>(2).read() };
        start..end
    }

    /// # Safety
    /// Exactly these slots hold values by the time that the buffer is next read.
    unsafe fn set_used(self, used: Range<usize>) {
        // SAFETY: the block is a buffer.
        unsafe { self.0.slot::<[usize; 2]>(2).write([used.start, used.end]) }
    }

    /// An item that holds this buffer must not go into it: counts cannot free a cycle. The search
    /// gives up after `budget` steps, when copying the sequence would have been as cheap.
    fn may_be_held_by(self, additions: [&[Value]; 2], mut budget: usize) -> bool {
        let items = additions.into_iter().flatten().flat_map(Value::items);
        let mut pending: Vec<Block> = items.filter_map(Value::block).collect();
        while let Some(block) = pending.pop() {
            let held = block.holdings();
            if block.address() == self.0.address() || held.len() > budget {
                return true;
            }
            budget -= held.len();
            pending.extend(held.iter().filter_map(Value::block));
        }
        false
    }
}
