//! A thin layer over Cranelift's instruction builder, in terms of words.

use bindery_core::tree::Site;
use bindery_runtime::layout::{self, Word, offset};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{
    self as clif, AbiParam, Block, BlockArg, ExtFuncData, ExternalName, FuncRef, InsertBuilder,
    Inst, InstBuilder, InstructionData, MemFlagsData, SigRef, Signature, SourceLoc, StackSlot,
    StackSlotData, StackSlotKind, TrapCode, UserExternalName, Value, types,
};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;

use super::{Emitted, Environment, Symbol};

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();
pub const WORD: i32 = size_of::<Word>() as i32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Convention {
    /// With one result. That of a Rust function that has none is ignored.
    C,
    /// As `C`, with floats for words.
    Floats,
    /// With one result.
    Tail,
    /// With no result. The callee saves every register, so a rare call costs the caller nothing.
    Preserving,
}

pub struct Assembler<'a> {
    cursor: FuncCursor<'a>,
    pub environment: &'a Environment<'a>,
    c: CallConv,
    pub is_hot: bool,
    /// Where a failure of the code now being emitted is reported.
    pub site: Site,
    pub emitted: Emitted,
    signatures: FxHashMap<(Convention, usize), SigRef>,
    functions: FxHashMap<(Symbol, bool), FuncRef>,
    scratch: Option<StackSlot>,
}

impl<'a> Assembler<'a> {
    pub fn new(
        output: &'a mut clif::Function,
        environment: &'a Environment<'a>,
        c: CallConv,
    ) -> Self {
        Assembler {
            cursor: FuncCursor::new(output),
            environment,
            c,
            is_hot: true,
            site: Site::default(),
            emitted: Emitted::default(),
            signatures: FxHashMap::default(),
            functions: FxHashMap::default(),
            scratch: None,
        }
    }

    /// Starts the function, and gives its parameters.
    pub fn begin(&mut self, convention: Convention, count: usize) -> Vec<Value> {
        self.cursor.func.signature = self.describe(convention, count);
        let (entry, parameters) = self.block_with(count);
        self.start(entry);
        parameters
    }

    pub fn ins(&mut self) -> InsertBuilder<'_, &mut FuncCursor<'a>> {
        self.cursor.ins()
    }

    pub fn graph(&mut self) -> &mut clif::DataFlowGraph {
        &mut self.cursor.func.dfg
    }

    pub fn type_of(&self, value: Value) -> clif::Type {
        self.cursor.func.dfg.value_type(value)
    }

    pub fn block(&mut self) -> Block {
        self.graph().make_block()
    }

    pub fn block_with(&mut self, count: usize) -> (Block, Vec<Value>) {
        let block = self.block();
        (block, (0..count).map(|_| self.graph().append_block_param(block, types::I64)).collect())
    }

    pub fn start(&mut self, block: Block) {
        self.cursor.func.layout.append_block(block);
        self.cursor.goto_bottom(block);
    }

    pub fn make_cold(&mut self, block: Block) {
        self.cursor.func.layout.set_cold(block);
    }

    pub fn jump(&mut self, target: Block, arguments: &[Value]) {
        let arguments: Vec<BlockArg> = arguments.iter().map(|&value| value.into()).collect();
        self.ins().jump(target, &arguments);
    }

    /// Cranelift puts `no` next, so that should be the likelier.
    pub fn branch(&mut self, condition: Value, yes: Block, no: Block) {
        self.ins().brif(condition, yes, &[], no, &[]);
    }

    /// A branch that falls through to `yes`.
    pub fn branch_likely(&mut self, condition: Value, yes: Block, no: Block) {
        let opposite = self.negate(condition);
        self.branch(opposite, no, yes);
    }

    pub fn negate(&mut self, condition: Value) -> Value {
        let graph = &self.cursor.func.dfg;
        match graph.value_def(condition).inst().map(|inst| graph.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
                self.ins().icmp(cond.complement(), left, right)
            }
            Some(InstructionData::FloatCompare { cond, args: [left, right], .. }) => {
                self.ins().fcmp(cond.complement(), left, right)
            }
            _ => self.equals(condition, 0),
        }
    }

    /// Goes on if the condition holds, and otherwise to the block.
    pub fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.block();
        self.branch_likely(condition, next, otherwise);
        self.start(next);
    }

    /// Emits both branches, and gives the word of whichever runs.
    pub fn choose(
        &mut self,
        condition: Value,
        yes: impl FnOnce(&mut Self) -> Value,
        no: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (otherwise, (join, result)) = (self.block(), self.block_with(1));
        self.require(condition, otherwise);
        let value = yes(self);
        self.jump(join, &[value]);
        self.start(otherwise);
        let value = no(self);
        self.jump(join, &[value]);
        self.start(join);
        result[0]
    }

    /// Marks the current block as seldom run.
    pub fn seldom(&mut self) {
        let block = self.cursor.current_block().expect("a block has been started");
        self.make_cold(block);
    }

    pub fn unreachable(&mut self) {
        self.ins().trap(TrapCode::unwrap_user(1));
    }

    pub fn word(&mut self, word: Word) -> Value {
        self.ins().iconst(types::I64, word as i64)
    }

    pub fn address(&mut self, address: usize) -> Value {
        self.word(address as Word)
    }

    pub fn load(&mut self, base: Value, offset: i32) -> Value {
        self.ins().load(types::I64, TRUSTED, base, offset)
    }

    pub fn load_half(&mut self, base: Value, offset: i32) -> Value {
        self.ins().load(types::I32, TRUSTED, base, offset)
    }

    pub fn load_at(&mut self, address: usize) -> Value {
        let base = self.address(address);
        self.load(base, 0)
    }

    pub fn store(&mut self, value: Value, base: Value, offset: i32) {
        self.ins().store(TRUSTED, value, base, offset);
    }

    pub fn equals(&mut self, value: Value, word: Word) -> Value {
        self.ins().icmp_imm_s(IntCC::Equal, value, word as i64)
    }

    /// Not zero if the value is an immediate.
    pub fn tag(&mut self, value: Value) -> Value {
        self.ins().band_imm_s(value, layout::TAG_MASK as i64)
    }

    /// Goes on if the value is a block.
    pub fn require_block(&mut self, value: Value, otherwise: Block) {
        let (tag, next) = (self.tag(value), self.block());
        self.branch(tag, otherwise, next);
        self.start(next);
    }

    pub fn shape(&mut self, block: Value) -> Value {
        self.ins().uload16(types::I64, TRUSTED, block, offset::SHAPE)
    }

    /// The value `true` if the condition is one, and `false` if it is zero.
    pub fn boolean(&mut self, condition: Value) -> Value {
        let (yes, no) = (self.word(layout::TRUE), self.word(layout::FALSE));
        self.ins().select(condition, yes, no)
    }

    /// A word in the frame.
    pub fn slot(&mut self) -> StackSlot {
        let word = StackSlotData::new(StackSlotKind::ExplicitSlot, WORD as u32, 3);
        self.cursor.func.create_sized_stack_slot(word)
    }

    /// Puts words in the frame until the next such call, and gives their address.
    pub fn spill(&mut self, words: &[Value]) -> Value {
        let function = &mut *self.cursor.func;
        let empty = StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3);
        let slot = *self.scratch.get_or_insert_with(|| function.create_sized_stack_slot(empty));
        let size = &mut function.sized_stack_slots[slot].size;
        *size = (*size).max(size_of::<Word>() as u32 * words.len() as u32);
        for (at, &word) in (0..).zip(words) {
            self.ins().stack_store(types::I64, word, slot, at * WORD);
        }
        self.ins().stack_addr(types::I64, slot, 0)
    }

    /// Has failures in a call reported at the current site, and gives its result if it has one.
    pub fn located(&mut self, call: Inst) -> Option<Value> {
        // A site that is nowhere would hide a better one further out.
        if self.site.end > 0 {
            self.cursor.func.set_srcloc(call, SourceLoc::new(self.emitted.sites.len() as u32));
            self.emitted.sites.push(self.site);
        }
        self.graph().inst_results(call).first().copied()
    }

    pub fn signature(&mut self, convention: Convention, count: usize) -> SigRef {
        if let Some(&signature) = self.signatures.get(&(convention, count)) {
            return signature;
        }
        let description = self.describe(convention, count);
        let signature = self.cursor.func.import_signature(description);
        self.signatures.insert((convention, count), signature);
        signature
    }

    /// A name for generated code. One that is `near` can only be called.
    pub fn import(&mut self, symbol: Symbol, count: usize, near: bool) -> FuncRef {
        if let Some(&function) = self.functions.get(&(symbol, near)) {
            return function;
        }
        let convention = match symbol {
            Symbol::Function(_) => Convention::Tail,
            Symbol::Stub(stub) => stub.convention(),
        };
        let signature = self.signature(convention, count);
        let name = UserExternalName::new(0, self.emitted.symbols.len() as u32);
        self.emitted.symbols.push(symbol);
        let name = ExternalName::User(self.cursor.func.declare_imported_user_function(name));
        let data = ExtFuncData { name, signature, colocated: near, patchable: false };
        let function = self.cursor.func.import_function(data);
        self.functions.insert((symbol, near), function);
        function
    }

    pub fn address_of(&mut self, symbol: Symbol) -> Value {
        let function = self.import(symbol, 0, false);
        self.ins().func_addr(types::I64, function)
    }

    fn describe(&self, convention: Convention, count: usize) -> Signature {
        let (call_conv, results) = match convention {
            Convention::C | Convention::Floats => (self.c, 1),
            Convention::Tail => (CallConv::Tail, 1),
            Convention::Preserving => (CallConv::PreserveAll, 0),
        };
        let word =
            AbiParam::new(if convention == Convention::Floats { types::F64 } else { types::I64 });
        Signature { params: vec![word; count], returns: vec![word; results], call_conv }
    }
}
