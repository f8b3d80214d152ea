//! A loop that builds its result from the outside in. See
//! [`Link`](bindery_core::ir::Operation::Link).

use bindery_runtime::Fault;
use bindery_runtime::layout::{Word, offset};
use cranelift_codegen::ir::{Block, InstBuilder, StackSlot, Value, types};

use super::assembler::{Assembler, WORD};

/// The loop stands for a recursion, so an endless one must fail in the same way, and before memory
/// runs out. This is about as deep as the stack would let it go.
const MAX_LINKS: Word = 1 << 25;

#[derive(Clone, Copy)]
pub struct Chain {
    /// Holds the outermost cell.
    result: StackSlot,
    /// The address of the word that is still to be filled.
    gap: Value,
    /// How many more cells may be linked.
    allowance: Value,
}

impl Chain {
    /// What each turn of the loop passes to the next, after the arguments.
    pub fn state(&self) -> [Value; 2] {
        [self.gap, self.allowance]
    }
}

impl Assembler<'_> {
    /// Adds the state to the parameters of the loop's first block, and to its first arguments.
    pub(super) fn start_chain(&mut self, header: Block, arguments: &mut Vec<Value>) -> Chain {
        let result = self.slot();
        arguments.extend([self.ins().stack_addr(types::I64, result, 0), self.word(MAX_LINKS)]);
        let [gap, allowance] =
            [(); 2].map(|()| self.graph().append_block_param(header, types::I64));
        Chain { result, gap, allowance }
    }

    pub(super) fn link(&mut self, chain: Chain, cell: Value, field: u32) -> Chain {
        self.store(cell, chain.gap, 0);
        let gap = self.ins().iadd_imm_s(cell, i64::from(offset::FIELDS + field as i32 * WORD));
        let allowance = self.ins().iadd_imm_s(chain.allowance, -1);
        self.fail_unless(allowance, Some(Fault::Stack));
        Chain { gap, allowance, ..chain }
    }

    /// Fills the last gap, and gives the whole result.
    pub(super) fn end_chain(&mut self, chain: Chain, last: Value) -> Value {
        self.store(last, chain.gap, 0);
        let result = self.ins().stack_addr(types::I64, chain.result, 0);
        self.load(result, 0)
    }
}
