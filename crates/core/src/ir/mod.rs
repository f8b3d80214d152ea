//! The low-level IR: first-order functions whose bodies are graphs of blocks in SSA form.
//!
//! The graphs have no cycles. A loop is a function that calls itself in tail position, and the
//! code generator makes that call a jump. Between passes every edge leads to a later block, and a
//! block that a switch leads to has no other way in. So each analysis is one sweep.

mod dominators;
mod operation;
mod print;
mod statics;
mod verify;

use std::sync::Arc;

pub(crate) use dominators::Dominators;
pub use operation::*;
pub use statics::*;
pub use verify::verify;

use crate::tree::{ConstructorId, Head, Site};

/// The most arguments that one [`Operation::Apply`] passes. With the closure, they fit in registers.
pub const MAX_APPLIED: usize = 5;
/// The most results that a function returns. See [`Operation::SetResult`].
pub const MAX_RESULTS: usize = 3;

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Arc<str>,
    /// Where running out of stack is reported.
    pub site: Site,
    pub origin: Origin,
    /// The first is the entry, and its parameters are the function's.
    pub blocks: Vec<Block>,
    pub variable_count: u32,
    /// The positions of the parameters that are unboxed floats.
    pub unboxed: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A function of the source, a loop, or a specialised copy of either.
    Source,
    /// A top-level step, which runs once.
    Step,
    /// The code of a closure. It takes the closure and then the arguments, and owns them all.
    Entry,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub parameters: Vec<Variable>,
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub result: Variable,
    pub operation: Operation,
    pub arguments: Vec<Operand>,
    pub site: Site,
}

#[derive(Clone, Debug, Default)]
pub enum Exit {
    Return(Operand),
    /// A [`Call`](Operation::Call) or an [`Apply`](Operation::Apply) that uses no stack.
    Tail(Operation, Vec<Operand>, Site),
    Jump(BlockId, Vec<Operand>),
    /// No value fits two cases, except that a tag goes before [`Head::OtherElement`].
    Switch(Operand, Vec<(Case, BlockId)>, BlockId),
    /// The last instruction stopped the run.
    #[default]
    Unreachable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    Int(i64),
    Char(char),
    /// The sequence of no items.
    Empty,
    Head(Head),
    /// Any nominal.
    Nominal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Variable(Variable),
    Int(i64),
    Char(char),
    /// One without fields.
    Constructor(ConstructorId),
    /// The sequence of no items.
    Empty,
    /// The bits of an unboxed float.
    Float(u64),
    Static(StaticId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

macro_rules! indices {
    ($($name:ident)*) => {$(
        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
indices!(Variable BlockId FunctionId StaticId);

impl Function {
    /// A function with an empty entry block.
    pub(crate) fn new(name: Arc<str>, site: Site, origin: Origin) -> Function {
        let (blocks, unboxed) = (vec![Block::default()], Vec::new());
        Function { name, site, origin, blocks, variable_count: 0, unboxed }
    }

    /// A function like this one, with an empty entry block.
    pub(crate) fn header(&self) -> Function {
        let empty = Function::new(self.name.clone(), self.site, self.origin);
        Function { unboxed: self.unboxed.clone(), ..empty }
    }

    pub fn parameters(&self) -> &[Variable] {
        &self.blocks[0].parameters
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.iter().flat_map(|block| &block.instructions)
    }

    /// Every operation with its arguments, those in tail position included.
    pub fn operations(&self) -> impl Iterator<Item = (Operation, &[Operand])> {
        self.blocks.iter().flat_map(Block::operations)
    }

    /// The functions that this one calls by name, with repeats.
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.operations().filter_map(|(operation, _)| match operation {
            Operation::Call(callee) => Some(callee),
            _ => None,
        })
    }

    /// A rough measure of the machine code that it takes.
    pub fn size(&self) -> usize {
        let exit = |block: &Block| match &block.exit {
            Exit::Switch(_, cases, _) => cases.len(),
            Exit::Tail(..) => 1,
            _ => 0,
        };
        // Boxes mostly cancel out, once a body is inlined or specialised.
        let lasts = |it: &&Instruction| !matches!(it.operation, Operation::Box | Operation::Unbox);
        self.instructions().filter(lasts).count() + self.blocks.iter().map(exit).sum::<usize>()
    }

    pub(crate) fn variable(&mut self) -> Variable {
        self.variable_count += 1;
        Variable(self.variable_count - 1)
    }

    pub(crate) fn block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        BlockId(self.blocks.len() as u32 - 1)
    }

    pub(crate) fn parameter(&mut self, block: BlockId) -> Operand {
        let variable = self.variable();
        self.blocks[block.index()].parameters.push(variable);
        variable.into()
    }

    pub(crate) fn push(
        &mut self,
        block: BlockId,
        operation: Operation,
        arguments: Vec<Operand>,
        site: Site,
    ) -> Variable {
        let result = self.variable();
        let instruction = Instruction { result, operation, arguments, site };
        self.blocks[block.index()].instructions.push(instruction);
        result
    }
}

impl Block {
    pub fn operations(&self) -> impl Iterator<Item = (Operation, &[Operand])> {
        let tail = match &self.exit {
            Exit::Tail(operation, arguments, _) => Some((*operation, arguments.as_slice())),
            _ => None,
        };
        self.instructions.iter().map(|it| (it.operation, it.arguments.as_slice())).chain(tail)
    }

    /// Every operand that the block reads.
    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.instructions.iter().flat_map(|it| &it.arguments).chain(self.exit.operands())
    }
}

impl Exit {
    pub fn operands(&self) -> &[Operand] {
        match self {
            Exit::Return(value) | Exit::Switch(value, ..) => std::slice::from_ref(value),
            Exit::Tail(_, arguments, _) | Exit::Jump(_, arguments) => arguments,
            Exit::Unreachable => &[],
        }
    }

    /// With repeats, if several cases lead to one block.
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        let (cases, last) = match self {
            Exit::Jump(target, _) => (&[][..], Some(*target)),
            Exit::Switch(_, cases, otherwise) => (&cases[..], Some(*otherwise)),
            _ => (&[][..], None),
        };
        cases.iter().map(|&(_, target)| target).chain(last)
    }
}

impl Case {
    pub const TRUE: Case = Case::Head(Head::Constructor(ConstructorId::TRUE));
    pub const FALSE: Case = Case::Head(Head::Constructor(ConstructorId::FALSE));
}

impl Operand {
    pub const UNIT: Operand = Operand::Constructor(ConstructorId::UNIT);

    pub fn boolean(value: bool) -> Operand {
        Operand::Constructor(if value { ConstructorId::TRUE } else { ConstructorId::FALSE })
    }

    pub fn variable(self) -> Option<Variable> {
        match self {
            Operand::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn is_constant(self) -> bool {
        self.variable().is_none()
    }
}

impl From<Variable> for Operand {
    fn from(variable: Variable) -> Operand {
        Operand::Variable(variable)
    }
}

/// The variables among some operands.
pub fn variables<'a>(
    operands: impl IntoIterator<Item = &'a Operand>,
) -> impl Iterator<Item = Variable> {
    operands.into_iter().filter_map(|operand| operand.variable())
}
