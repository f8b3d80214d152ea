//! Freeing a value, without recursion.
//!
//! A free list hands blocks out in the order in which they were freed. For a large value that
//! order jumps all over the heap, and whatever is built next would miss the cache at every cell,
//! and worse each time round. So the blocks of a large value go on the lists in address order.

use std::ptr::NonNull;

use rustc_hash::FxHashMap;

use super::{Block, Heap};
use crate::Value;
use crate::layout::{SMALL_WORDS, Shape, Word};

/// This many blocks stay in the cache in any order.
const UNSORTED: usize = 8192;
/// The bytes of address space that one bitmap covers.
const REGION: usize = 1 << 18;
const BITMAP_WORDS: usize = REGION / size_of::<Word>() / 64;

impl Block<'_> {
    /// Frees the block, and all that only it holds.
    ///
    /// # Safety
    /// No other reference to the block is left.
    pub unsafe fn destroy(self, heap: &Heap) {
        let mut dead = Dead { next: self.address(), shape: self.shape(), waiting: 0 };
        for _ in 0..UNSORTED {
            // SAFETY: there is a next block, and it is freed after its contents are read.
            unsafe {
                let (block, words) = dead.take(heap);
                heap.free(block, words);
            }
            if dead.next == 0 {
                return;
            }
        }
        // SAFETY: the rest are as dead as the first.
        unsafe { free_in_order(dead, heap) }
    }
}

/// Blocks that nothing refers to. Those after the next are chained through their headers, which
/// keep the shape in the low bits.
struct Dead {
    /// Zero if there are none.
    next: Word,
    shape: Shape,
    waiting: Word,
}

impl Dead {
    /// Releases what the next block holds, and gives it with its size.
    ///
    /// # Safety
    /// There is a next block.
    #[inline(always)]
    unsafe fn take(&mut self, heap: &Heap) -> (NonNull<Word>, usize) {
        // SAFETY: only the header of a dead block is overwritten, once its shape has been read.
        unsafe {
            let block = Block::at(std::mem::take(&mut self.next));
            let (words, held) = block.contents(self.shape, heap);
            for child in held.iter().rev().filter_map(Value::block) {
                if child.count() > 1 {
                    child.set_count(child.count() - 1);
                    continue;
                }
                if self.next != 0 {
                    (self.next as *mut Word).write((self.waiting << 13) | Word::from(self.shape.0));
                    self.waiting = self.next;
                }
                (self.next, self.shape) = (child.address(), child.shape());
            }
            if self.next == 0 && self.waiting != 0 {
                let link = (self.waiting as *const Word).read();
                *self = Dead {
                    next: self.waiting,
                    shape: Shape(link as u16),
                    waiting: (link >> 16) << 3,
                };
            }
            (NonNull::new_unchecked(block.slot(0)), words)
        }
    }
}

/// Marks each block in a bitmap, with its size in place of its header, and then sweeps.
///
/// # Safety
/// As for [`Block::destroy`].
#[cold]
unsafe fn free_in_order(mut dead: Dead, heap: &Heap) {
    let mut regions: Vec<(usize, Box<[u64; BITMAP_WORDS]>)> = Vec::new();
    let mut positions = FxHashMap::default();
    // Most blocks lie in a region that was met lately.
    let mut recent = [(usize::MAX, 0); 64];
    while dead.next != 0 {
        // SAFETY: there is a next block, and it is ours once its contents are read.
        let address = unsafe {
            let (block, words) = dead.take(heap);
            if words > SMALL_WORDS || heap.unpooled {
                heap.free(block, words);
                continue;
            }
            block.write(words as Word);
            block.as_ptr() as usize
        };
        let (region, bit) = (address / REGION, address % REGION / size_of::<Word>());
        let cached = &mut recent[region % 64];
        if cached.0 != region {
            let position = positions.entry(region).or_insert_with(|| {
                regions.push((region, Box::new([0; BITMAP_WORDS])));
                regions.len() - 1
            });
            *cached = (region, *position);
        }
        regions[cached.1].1[bit / 64] |= 1 << (bit % 64);
    }
    regions.sort_unstable_by_key(|(region, _)| *region);
    for (region, bitmap) in regions.iter().rev() {
        for (index, mut bits) in bitmap.iter().copied().enumerate().rev() {
            while let Some(bit) = bits.checked_ilog2() {
                bits ^= 1 << bit;
                let address = region * REGION + (64 * index + bit as usize) * size_of::<Word>();
                // SAFETY: the bit stands for a dead block, which holds its size.
                unsafe {
                    let block = NonNull::new_unchecked(address as *mut Word);
                    heap.free(block, block.read() as usize);
                }
            }
        }
    }
}
