//! From Bindery's IR to Cranelift's.
//!
//! [Hot](Tier::Hot) code has its counts, allocation and checks in line. Any other calls shared
//! stubs for them, which is slower and several times quicker to compile.

mod apply;
mod assembler;
mod calls;
mod float;
mod links;
mod memory;
mod number;
mod operation;
mod stubs;
mod switch;

use bindery_core::ir::{
    self, BlockId, Exit, Function, FunctionId, MAX_APPLIED, Operand, Origin, StaticId, Variable,
};
use bindery_core::tree::{Global, PathStep, Site, Tables};
use bindery_runtime::layout::{self, Word};
use cranelift_codegen::ir::{self as clif, Block, InstBuilder, MemFlagsData, Value, types};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;

use crate::compile::Job;
use crate::tier::Tier;
use assembler::{Assembler, Convention};
use links::Chain;
pub use stubs::Stub;

/// What generated code may refer to. A `usize` here is an address.
pub struct Environment<'a> {
    pub context: usize,
    pub shared: usize,
    pub interrupt: Option<usize>,
    /// Whether a cell may be put straight on a free list.
    pub is_pooled: bool,
    pub tables: &'a Tables,
    pub statics: &'a FxHashMap<StaticId, Word>,
    pub globals: &'a FxHashMap<Global, usize>,
    pub paths: &'a FxHashMap<PathStep, Box<PathStep>>,
    pub entries: &'a FxHashMap<(FunctionId, usize), FunctionId>,
    pub arities: &'a [usize],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Function(FunctionId),
    Stub(Stub),
}

/// What the numbers of external names and source locations stand for.
#[derive(Default)]
pub struct Emitted {
    pub symbols: Vec<Symbol>,
    pub sites: Vec<Site>,
}

pub fn emit(
    output: &mut clif::Function,
    job: Job,
    environment: &Environment,
    c: CallConv,
) -> Emitted {
    let mut assembler = Assembler::new(output, environment, c);
    match job {
        Job::Stub(stub) => assembler.define_stub(stub),
        Job::Function(id, function, tier) => {
            assembler.is_hot = tier == Tier::Hot;
            Emitter::new(&mut assembler, id, function).function(tier);
        }
    }
    assembler.emitted
}

/// The word of an operand that is not a variable.
pub fn constant_word(constant: Operand, statics: &FxHashMap<StaticId, Word>) -> Word {
    match constant {
        Operand::Int(number) => layout::int(number),
        Operand::Char(character) => layout::char(character),
        Operand::Constructor(id) => layout::constant(id),
        Operand::Empty => layout::EMPTY,
        Operand::Float(bits) => bits,
        Operand::Static(id) => statics[&id],
        Operand::Variable(_) => unreachable!("a variable is no constant"),
    }
}

struct Emitter<'a, 'b> {
    code: &'a mut Assembler<'b>,
    id: FunctionId,
    function: &'a Function,
    /// A comparison's result stays a condition, and an unboxed float a float, until a word is
    /// needed. A variable without a value is `()`.
    values: Vec<Option<Value>>,
    blocks: Vec<Block>,
    outlooks: Vec<switch::Outlook>,
    /// Whether the stack has been checked on every way here.
    is_checked: bool,
    /// Present if the function links cells.
    chain: Option<Chain>,
}

impl<'a, 'b> Emitter<'a, 'b> {
    fn new(code: &'a mut Assembler<'b>, id: FunctionId, function: &'a Function) -> Self {
        let values = vec![None; function.variable_count as usize];
        let outlooks = switch::outlooks(id, function);
        Emitter {
            code,
            id,
            function,
            values,
            blocks: Vec::new(),
            outlooks,
            is_checked: false,
            chain: None,
        }
    }

    fn function(mut self, tier: Tier) {
        let function = self.function;
        let mut arguments = self.arguments();
        self.blocks = function.blocks.iter().map(|_| self.code.block()).collect();
        for &at in &function.unboxed {
            arguments[at] = self.code.float_of_bits(arguments[at]);
        }
        self.declare_parameters(BlockId(0), |at| function.unboxed.contains(&at));
        if function.instructions().any(|it| matches!(it.operation, ir::Operation::Link(_))) {
            self.chain = Some(self.code.start_chain(self.blocks[0], &mut arguments));
        }
        self.code.jump(self.blocks[0], &arguments);
        let mut checked = vec![true; function.blocks.len()];
        checked[0] = function.origin == Origin::Step;
        for (index, block) in function.blocks.iter().enumerate() {
            self.code.start(self.blocks[index]);
            if let Exit::Unreachable = block.exit {
                self.code.make_cold(self.blocks[index]);
            }
            if index == 0 {
                if let Tier::Quick(meter) = tier {
                    self.count_call(meter);
                }
                self.code.poll_interrupt();
            }
            self.is_checked = checked[index];
            let chain = self.chain;
            for instruction in &block.instructions {
                self.code.site = instruction.site;
                self.values[instruction.result.index()] = self.instruction(instruction);
            }
            self.exit(&block.exit);
            self.chain = chain;
            block.exit.successors().for_each(|next| checked[next.index()] &= self.is_checked);
        }
    }

    /// Starts the function. The code of a closure finds in memory what registers do not hold.
    fn arguments(&mut self) -> Vec<Value> {
        let count = self.function.parameters().len();
        let passed = self.passed_count();
        let mut arguments = self.code.begin(Convention::Tail, passed);
        arguments.extend((passed..count).map(|at| self.code.prepared_argument(at - 1)));
        arguments
    }

    fn passed_count(&self) -> usize {
        let count = self.function.parameters().len();
        if self.function.origin == Origin::Entry { count.min(1 + MAX_APPLIED) } else { count }
    }

    fn give(&mut self, result: Value) {
        let result = self.chain.map_or(result, |chain| self.code.end_chain(chain, result));
        self.code.ins().return_(&[result]);
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(value) => {
                let value = self.word(*value);
                self.give(value);
            }
            Exit::Tail(ir::Operation::Call(callee), arguments, _) if *callee == self.id => {
                let mut arguments = self.passed_to(BlockId(0), arguments);
                arguments.extend(self.chain.iter().flat_map(Chain::state));
                self.code.jump(self.blocks[0], &arguments);
            }
            Exit::Tail(operation, arguments, _) => self.tail_call(*operation, arguments),
            Exit::Jump(target, arguments) => {
                let floats: Vec<_> = arguments.iter().map(|&it| self.is_float(it)).collect();
                self.declare_parameters(*target, |at| floats[at]);
                let arguments = self.passed_to(*target, arguments);
                self.code.jump(self.blocks[target.index()], &arguments);
            }
            Exit::Switch(subject, cases, otherwise) => self.switch(*subject, cases, *otherwise),
            Exit::Unreachable => self.code.unreachable(),
        }
    }

    /// The first way into a block decides which of its parameters are kept as floats.
    fn declare_parameters(&mut self, block: BlockId, is_float: impl Fn(usize) -> bool) {
        for (at, variable) in self.function.blocks[block.index()].parameters.iter().enumerate() {
            let kept_as = if is_float(at) { types::F64 } else { types::I64 };
            self.values[variable.index()].get_or_insert_with(|| {
                self.code.graph().append_block_param(self.blocks[block.index()], kept_as)
            });
        }
    }

    fn passed_to(&mut self, block: BlockId, arguments: &[Operand]) -> Vec<Value> {
        let pairs = self.function.blocks[block.index()].parameters.iter().zip(arguments);
        pairs
            .map(|(&parameter, &it)| match self.is_float(parameter.into()) {
                true => self.float(it),
                false => self.word(it),
            })
            .collect()
    }

    fn word(&mut self, operand: Operand) -> Value {
        let Operand::Variable(variable) = operand else {
            return self.code.word(constant_word(operand, self.code.environment.statics));
        };
        match self.typed(variable) {
            None => self.code.word(layout::UNIT),
            Some((condition, types::I8)) => self.code.boolean(condition),
            Some((float, types::F64)) => {
                self.code.ins().bitcast(types::I64, MemFlagsData::new(), float)
            }
            Some((word, _)) => word,
        }
    }

    fn words(&mut self, operands: &[Operand]) -> Vec<Value> {
        operands.iter().map(|&operand| self.word(operand)).collect()
    }

    /// The operand's value, if it is kept as this type.
    fn kept_as(&self, operand: Operand, wanted: clif::Type) -> Option<Value> {
        self.typed(operand.variable()?).filter(|it| it.1 == wanted).map(|it| it.0)
    }

    fn typed(&self, variable: Variable) -> Option<(Value, clif::Type)> {
        self.values[variable.index()].map(|value| (value, self.code.type_of(value)))
    }

    /// The word of an operand that is a constant.
    fn constant(&self, operand: Operand) -> Option<Word> {
        operand.is_constant().then(|| constant_word(operand, self.code.environment.statics))
    }
}
