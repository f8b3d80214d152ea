//! Putting the heap right after generated code has jumped out of its frames.
//!
//! Those frames' references are lost, so counts are too high. Counting again from the roots costs
//! nothing until a run fails, and spares every call its clean-up code.

use std::ptr;

use rustc_hash::FxHashSet;

use super::{Block, Heap};
use crate::Value;
use crate::layout::Word;

impl Heap {
    /// Frees all that the roots do not reach.
    ///
    /// # Safety
    /// The roots are the only references from outside the heap that will be used or dropped.
    pub unsafe fn recover<'a>(&self, roots: impl Iterator<Item = &'a Value>) {
        let mut reached = FxHashSet::default();
        let mut live = Vec::new();
        let mut pending: Vec<Block> = roots.filter_map(Value::block).collect();
        while let Some(block) = pending.pop() {
            let first = reached.insert(block.slot::<Word>(0));
            // SAFETY: this visits each reference once, so the count ends up exact.
            unsafe { block.set_count(if first { 1 } else { block.count() + 1 }) };
            if first {
                // SAFETY: the shape is read from the block.
                let (words, held) = unsafe { block.contents(block.shape(), self) };
                pending.extend(held.iter().filter_map(Value::block));
                if !self.large.borrow().contains_key(&block.slot(0)) {
                    live.push((block.slot::<Word>(0), words));
                }
            }
        }
        let large: Vec<_> = self.large.borrow().keys().copied().collect();
        for block in large.into_iter().filter(|block| !reached.contains(block)) {
            self.free_large(block);
        }
        self.keep_only(live);
    }

    /// Makes the gaps between these small blocks spare.
    fn keep_only(&self, mut live: Vec<(*mut Word, usize)>) {
        live.sort_unstable();
        self.free.iter().for_each(|list| list.set(ptr::null_mut()));
        self.carved.set(live.iter().map(|(_, words)| words).sum());
        let mut spare = self.spare.borrow_mut();
        spare.clear();
        for &(mut start, layout) in self.chunks.borrow().iter() {
            let end = start.wrapping_byte_add(layout.size());
            let first = live.partition_point(|&(block, _)| block < start);
            for &(block, words) in live[first..].iter().take_while(|&&(block, _)| block < end) {
                if start < block {
                    spare.push(start..block);
                }
                start = block.wrapping_add(words);
            }
            spare.push(start..end);
        }
    }
}
