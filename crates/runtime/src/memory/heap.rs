//! The allocator: a free list for each small size, filled from large chunks.

use std::alloc::{self, Layout};
use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::ptr::{self, NonNull};

use rustc_hash::FxHashMap;

use super::budget::Budget;
use crate::layout::{SMALL_WORDS, Shape, Word};

/// How many words one refill puts on a free list.
const BATCH_WORDS: usize = 512;
const FIRST_CHUNK_WORDS: usize = 32 << 10;
/// The size of a huge page. Chunks have it once a program has shown that it needs memory.
const HUGE_CHUNK_WORDS: usize = 256 << 10;
const SMALL_CHUNKS: usize = 4;

thread_local! {
    static CURRENT: Cell<*const Heap> = const { Cell::new(ptr::null()) };
}

#[repr(C)]
pub struct Heap {
    /// By size in words. Generated code pushes and pops these itself.
    pub(super) free: [Cell<*mut Word>; SMALL_WORDS + 1],
    /// The number of fields, by shape.
    field_counts: Box<[Cell<u16>; 1 << 16]>,
    /// Memory that is on no free list and in no block.
    pub(super) spare: RefCell<Vec<Range<*mut Word>>>,
    pub(super) chunks: RefCell<Vec<(*mut Word, Layout)>>,
    /// The words in small blocks, free or not.
    pub(super) carved: Cell<usize>,
    /// The size of each block that came from the system's allocator.
    pub(super) large: RefCell<FxHashMap<*mut Word, usize>>,
    /// Whether small blocks too come from the system, where a memory checker can watch them.
    pub(crate) unpooled: bool,
    pub budget: Budget,
}

/// Makes a heap the thread's own until it is dropped.
pub struct Entered(*const Heap);

impl Heap {
    pub fn new(limit: Option<usize>) -> Heap {
        // SAFETY: zero is a valid count. Pages that no shape uses are never touched.
        let field_counts = unsafe { Box::<[Cell<u16>; 1 << 16]>::new_zeroed().assume_init() };
        for arity in 0..=Shape::MAX_TUPLE {
            field_counts[usize::from(Shape::tuple(arity).0)].set(arity as u16);
        }
        Heap {
            free: [const { Cell::new(ptr::null_mut()) }; SMALL_WORDS + 1],
            field_counts,
            spare: RefCell::default(),
            chunks: RefCell::default(),
            carved: Cell::new(0),
            large: RefCell::default(),
            unpooled: std::env::var_os("BINDERY_SYSTEM_ALLOCATOR").is_some(),
            budget: Budget::new(limit),
        }
    }

    pub fn enter(&self) -> Entered {
        Entered(CURRENT.replace(self))
    }

    #[inline(always)]
    pub fn current<'a>() -> &'a Heap {
        let heap = CURRENT.get();
        debug_assert!(!heap.is_null(), "a value was used outside its engine");
        // SAFETY: values are used only while their context, which owns the heap, is entered.
        unsafe { &*heap }
    }

    #[inline(always)]
    pub fn field_count(&self, shape: Shape) -> usize {
        self.field_counts[usize::from(shape.0)].get().into()
    }

    pub fn declare(&self, shape: Shape, field_count: u16) {
        self.field_counts[usize::from(shape.0)].set(field_count);
    }

    /// Uninitialised memory for a block.
    #[inline(always)]
    pub fn allocate(&self, words: usize) -> NonNull<Word> {
        if let Some(list) = self.free.get(words)
            && let Some(block) = NonNull::new(list.get())
        {
            // SAFETY: a free block's first word is the link to the next.
            list.set(unsafe { block.cast::<*mut Word>().read() });
            return block;
        }
        self.allocate_slowly(words)
    }

    /// # Safety
    /// `block` came from [`Heap::allocate`] with this size, and is not used again.
    #[inline(always)]
    pub unsafe fn free(&self, block: NonNull<Word>, words: usize) {
        match self.free.get(words) {
            Some(list) if !self.unpooled => {
                // SAFETY: the block is ours now, and has at least one word.
                unsafe { block.cast::<*mut Word>().write(list.replace(block.as_ptr())) }
            }
            _ => self.free_large(block.as_ptr()),
        }
    }

    /// The words in blocks that are not free.
    pub fn words_in_use(&self) -> usize {
        let mut words = self.carved.get() + self.large.borrow().values().sum::<usize>();
        for (size, list) in self.free.iter().enumerate() {
            let mut next = list.get();
            while !next.is_null() {
                words = words.checked_sub(size).expect("a block was freed twice");
                // SAFETY: a free block's first word is the link to the next.
                next = unsafe { next.cast::<*mut Word>().read() };
            }
        }
        words
    }

    #[cold]
    fn allocate_slowly(&self, words: usize) -> NonNull<Word> {
        if words > SMALL_WORDS || self.unpooled {
            self.budget.take(words * size_of::<Word>());
            let block = system_allocate(words_layout(words));
            self.large.borrow_mut().insert(block.as_ptr(), words);
            return block;
        }
        let (start, count) = self.carve(words);
        let mut next = ptr::null_mut();
        for index in (0..count).rev() {
            // SAFETY: `carve` gave room for `count` blocks.
            unsafe {
                let block = start.add(index * words);
                block.cast::<*mut Word>().write(next);
                next = block;
            }
        }
        self.free[words].set(next);
        self.allocate(words)
    }

    /// Room for some blocks of one size, and how many.
    fn carve(&self, words: usize) -> (*mut Word, usize) {
        let mut spare = self.spare.borrow_mut();
        loop {
            let run = spare.pop().unwrap_or_else(|| self.new_chunk());
            let room = (run.end.addr() - run.start.addr()) / size_of::<Word>();
            let count = room.min(BATCH_WORDS) / words;
            if count > 0 {
                spare.push(run.start.wrapping_add(count * words)..run.end);
                self.carved.set(self.carved.get() + count * words);
                return (run.start, count);
            }
        }
    }

    fn new_chunk(&self) -> Range<*mut Word> {
        let mut chunks = self.chunks.borrow_mut();
        // Aligning a huge chunk wastes as much address space again.
        let huge = chunks.len() >= SMALL_CHUNKS && !super::space::is_capped();
        let words = if huge { HUGE_CHUNK_WORDS } else { FIRST_CHUNK_WORDS };
        let mut layout = words_layout(words);
        if huge {
            layout = layout.align_to(layout.size()).expect("a power of two");
        }
        self.budget.take(layout.size());
        let start = system_allocate(layout).as_ptr();
        #[cfg(target_os = "linux")]
        if huge {
            // SAFETY: the range is ours, and the advice changes only how it is paged.
            unsafe { libc::madvise(start.cast(), layout.size(), libc::MADV_HUGEPAGE) };
        }
        chunks.push((start, layout));
        start..start.wrapping_add(words)
    }

    #[cold]
    pub(super) fn free_large(&self, block: *mut Word) {
        let words = self.large.borrow_mut().remove(&block).expect("a block was freed twice");
        self.budget.give_back(words * size_of::<Word>());
        // SAFETY: the table holds exactly the blocks allocated with this layout.
        unsafe { alloc::dealloc(block.cast(), words_layout(words)) }
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        let large = self.large.take().into_iter().map(|(at, words)| (at, words_layout(words)));
        for (start, layout) in self.chunks.take().into_iter().chain(large) {
            // SAFETY: each was allocated with this layout, and no value outlives its heap.
            unsafe { alloc::dealloc(start.cast(), layout) }
        }
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        CURRENT.set(self.0);
    }
}

fn words_layout(words: usize) -> Layout {
    Layout::array::<Word>(words).expect("a block fits the address space")
}

fn system_allocate(layout: Layout) -> NonNull<Word> {
    // SAFETY: every block has a header, so the size is not zero.
    let start = unsafe { alloc::alloc(layout) };
    NonNull::new(start.cast()).unwrap_or_else(|| alloc::handle_alloc_error(layout))
}
