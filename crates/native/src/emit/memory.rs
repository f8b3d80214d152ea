//! Allocation and reference counts.

use bindery_core::ir::{Known, Layout, Unpack};
use bindery_runtime::abi;
use bindery_runtime::layout::{SMALL_WORDS, Shape, offset};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Stub;
use super::assembler::{Assembler, WORD};
use crate::support::free_list;

pub fn shape(layout: Layout) -> Shape {
    match layout {
        Layout::Tuple(size) => Shape::tuple(size as usize),
        Layout::Constructor(id, _) => Shape::constructor(id),
        Layout::Closure(_) => Shape::CLOSURE,
        Layout::Unknown => unreachable!("a cell that is built has a layout"),
    }
}

pub fn field_offset(layout: Layout, at: u32) -> i32 {
    let first =
        if let Layout::Closure(_) = layout { offset::CLOSURE_CAPTURED } else { offset::FIELDS };
    first + at as i32 * WORD
}

impl Assembler<'_> {
    /// A new block with these words after its header.
    pub(super) fn build(&mut self, shape: Shape, words: &[Value]) -> Value {
        let block = self.allocate(1 + words.len());
        self.set_header(block, shape);
        (1..).zip(words).for_each(|(at, &word)| self.store(word, block, at * WORD));
        block
    }

    pub(super) fn set_header(&mut self, block: Value, shape: Shape) {
        let header = self.word(shape.header());
        self.store(header, block, 0);
    }

    fn allocate(&mut self, words: usize) -> Value {
        if !self.is_hot || words > SMALL_WORDS {
            let words = self.word(words as u64);
            return self.runtime(abi::allocate as _, &[words]);
        }
        let address = free_list(self.environment.context, words);
        let list = self.address(address);
        let first = self.load(list, 0);
        let (empty, (ready, block)) = (self.block(), self.block_with(1));
        self.ins().brif(first, ready, &[first.into()], empty, &[]);
        self.start(empty);
        self.seldom();
        let size = self.word(words as u64);
        self.call_stub(Stub::Refill, &[size]);
        let first = self.load(list, 0);
        self.jump(ready, &[first]);
        self.start(ready);
        let next = self.load(block[0], 0);
        self.store(next, list, 0);
        block[0]
    }

    /// Frees a block's own memory.
    pub(super) fn free(&mut self, block: Value, words: usize) {
        if words > SMALL_WORDS || !self.environment.is_pooled {
            let words = self.word(words as u64);
            self.runtime(abi::free as _, &[block, words]);
            return;
        }
        let list = self.address(free_list(self.environment.context, words));
        let next = self.load(list, 0);
        self.store(next, block, 0);
        self.store(block, list, 0);
    }

    pub(super) fn retain(&mut self, value: Value, known: Known) {
        if known != Known::Nothing {
            return self.add_to_count(value, 1);
        }
        if !self.is_hot {
            self.call_stub(Stub::Retain, &[value]);
            return;
        }
        let done = self.block();
        self.require_block(value, done);
        self.add_to_count(value, 1);
        self.jump(done, &[]);
        self.start(done);
    }

    pub(super) fn release(&mut self, value: Value, known: Known) {
        if !self.is_hot {
            self.call_stub(Stub::Release, &[value]);
            return;
        }
        let (last, done) = (self.block(), self.block());
        if known == Known::Nothing {
            self.require_block(value, done);
        }
        let count = self.load_half(value, offset::COUNT);
        let count = self.ins().iadd_imm_s(count, -1);
        self.store(count, value, offset::COUNT);
        self.branch(count, done, last);
        self.start(last);
        if known == Known::Float {
            self.free(value, 2);
        } else {
            self.seldom();
            self.call_stub(Stub::Destroy, &[value]);
        }
        self.jump(done, &[]);
        self.start(done);
    }

    fn add_to_count(&mut self, block: Value, change: i64) {
        let count = self.load_half(block, offset::COUNT);
        let count = self.ins().iadd_imm_s(count, change);
        self.store(count, block, offset::COUNT);
    }

    pub(super) fn unpack(&mut self, cell: Value, unpack: Unpack) -> Option<Value> {
        let size = unpack.layout.size().expect("an unpacked cell has a layout");
        let words = (field_offset(unpack.layout, size) / WORD) as usize;
        let each = |code: &mut Self, mask: u32, action: fn(&mut Self, Value, Known)| {
            for at in (0..size).filter(|at| mask >> at & 1 == 1) {
                let field = code.load(cell, field_offset(unpack.layout, at));
                action(code, field, Known::Nothing);
            }
        };
        if !self.is_hot {
            each(self, unpack.kept, Self::retain);
            self.release(cell, Known::Block);
            return None;
        }
        let count = self.load_half(cell, offset::COUNT);
        let is_unique = self.equals(count, 1);
        let (shared, (done, result)) = (self.block(), self.block_with(unpack.reuse.iter().len()));
        self.require(is_unique, shared);
        each(self, !(unpack.kept | unpack.words), Self::release);
        if unpack.reuse.is_none() {
            self.free(cell, words);
        }
        self.jump(done, unpack.reuse.map(|_| cell).as_slice());

        self.start(shared);
        self.add_to_count(cell, -1);
        each(self, unpack.kept, Self::retain);
        let copy = unpack.reuse.map(|copied| {
            let copy = self.allocate(words);
            for at in (0..size).filter(|at| copied >> at & 1 == 1) {
                let field = self.load(cell, field_offset(unpack.layout, at));
                self.store(field, copy, field_offset(unpack.layout, at));
            }
            copy
        });
        self.jump(done, copy.as_slice());
        self.start(done);
        result.first().copied()
    }
}
