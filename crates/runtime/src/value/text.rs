//! Strings: short ones in the word itself, others in a block that may have room to grow.

use std::{ptr, slice, str};

use super::Value;
use crate::layout::{self, SHORT_TEXT_LIMIT, Shape, Word, offset};
use crate::memory::Block;

const _: () = assert!(cfg!(target_endian = "little") && size_of::<usize>() == 8);

/// The most bytes in a string. What makes a string longer than its inputs checks this.
pub const MAX_TEXT: usize = u32::MAX as usize - 7;

impl Value {
    #[inline]
    pub fn text(text: &str) -> Value {
        match text.len() {
            ..=SHORT_TEXT_LIMIT => Value::short_text(pack(text.as_bytes()), text.len()),
            length => Value::long_text(text, "", length),
        }
    }

    /// The string, or `""` if this is none.
    #[inline]
    pub fn as_text(&self) -> &str {
        self.try_text().unwrap_or_default()
    }

    #[inline]
    pub fn try_text(&self) -> Option<&str> {
        // SAFETY: both forms hold their length and that many bytes of UTF-8.
        unsafe {
            let bytes = if self.word() & layout::TAG_MASK == layout::SHORT_TEXT_TAG {
                let length = (self.word() as usize >> 3) & 7;
                slice::from_raw_parts(ptr::from_ref(self).cast::<u8>().add(1), length)
            } else {
                let block = self.block_of(Shape::TEXT)?;
                let length = block.field::<u32>(offset::TEXT_LENGTH).read() as usize;
                slice::from_raw_parts(block.field::<u8>(offset::TEXT_BYTES), length)
            };
            Some(str::from_utf8_unchecked(bytes))
        }
    }

    /// `self ^ more`. A string that nothing else holds grows in place, so a loop is linear.
    pub(crate) fn append_text(self, more: &str) -> Value {
        let start = self.as_text();
        let length = start.len() + more.len();
        if more.is_empty() {
            return self;
        }
        if length <= SHORT_TEXT_LIMIT {
            let bytes = (self.word() >> 8) | (pack(more.as_bytes()) << (8 * start.len()));
            return Value::short_text(bytes, length);
        }
        let Some(block) = self.block_of(Shape::TEXT).filter(|block| block.count() == 1) else {
            return Value::long_text(start, more, length);
        };
        // SAFETY: the block is a text that only we hold, and the bytes fit its capacity.
        unsafe {
            if length > block.field::<u32>(offset::TEXT_CAPACITY).read() as usize {
                let room = length.max(2 * start.len()).min(MAX_TEXT);
                return Value::long_text(start, more, room);
            }
            let end = block.field::<u8>(offset::TEXT_BYTES).add(start.len());
            end.copy_from_nonoverlapping(more.as_ptr(), more.len());
            block.field::<u32>(offset::TEXT_LENGTH).write(length as u32);
        }
        self
    }

    #[inline]
    fn short_text(bytes: Word, length: usize) -> Value {
        Value::immediate((bytes << 8) | ((length as Word) << 3) | layout::SHORT_TEXT_TAG)
    }

    #[inline]
    fn long_text(start: &str, end: &str, room: usize) -> Value {
        let length = start.len() + end.len();
        assert!(length <= room && room <= MAX_TEXT, "a string is too long");
        let words = room.div_ceil(8);
        // SAFETY: the block has room for both parts.
        unsafe {
            let block = Block::allocate(Shape::TEXT, 2 + words);
            block.field::<u32>(offset::TEXT_LENGTH).write(length as u32);
            block.field::<u32>(offset::TEXT_CAPACITY).write(8 * words as u32);
            let bytes = block.field::<u8>(offset::TEXT_BYTES);
            bytes.copy_from_nonoverlapping(start.as_ptr(), start.len());
            bytes.add(start.len()).copy_from_nonoverlapping(end.as_ptr(), end.len());
            Value::from_word(block.address())
        }
    }
}

/// Up to seven bytes as a number, by reads that may overlap rather than by a loop.
#[inline]
fn pack(bytes: &[u8]) -> Word {
    if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [low, high] = [low, high].map(|half| Word::from(u32::from_le_bytes(*half)));
        return low | (high << (8 * (bytes.len() - 4)));
    }
    let Some(last) = bytes.len().checked_sub(1) else { return 0 };
    let byte = |index: usize| Word::from(bytes[index]) << (8 * index);
    byte(0) | byte(last / 2) | byte(last)
}
