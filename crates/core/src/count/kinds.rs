//! What each variable is, as far as counts go.

use super::signature::{Mode, Signatures};
use crate::ir::{Exit, Function, Layout, Operand, Operation, Origin, Variable, Yield};
use crate::tree::Tables;

pub(super) struct Kinds {
    kinds: Vec<Kind>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Kind {
    /// It never has a count.
    pub is_word: bool,
    /// It is surely on the heap.
    pub is_block: bool,
    pub source: Source,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Source {
    /// It comes with a count.
    #[default]
    Owned,
    /// The function's parameter at this position.
    Parameter(usize),
    /// It outlives the call.
    Permanent,
    Field(Variable, u32, Layout),
    /// Some other part of that value.
    Part(Variable),
}

impl Source {
    pub fn whole(self) -> Option<Variable> {
        match self {
            Source::Field(whole, ..) | Source::Part(whole) => Some(whole),
            _ => None,
        }
    }
}

impl Kinds {
    pub fn of(function: &Function, signatures: &Signatures, tables: &Tables) -> Kinds {
        let count = function.variable_count as usize;
        let mut kinds = Kinds { kinds: vec![Kind::default(); count] };
        let mut homes = vec![usize::MAX; count];
        // Whether each block's parameters have been passed nothing but words.
        let mut passed: Vec<Vec<bool>> =
            function.blocks.iter().map(|block| vec![true; block.parameters.len()]).collect();
        for (index, block) in function.blocks.iter().enumerate() {
            for (at, parameter) in block.parameters.iter().enumerate() {
                homes[parameter.index()] = index;
                let kind = &mut kinds.kinds[parameter.index()];
                if index == 0 {
                    kind.source = Source::Parameter(at);
                    kind.is_word = function.unboxed.contains(&at);
                    kind.is_block = at == 0 && function.origin == Origin::Entry;
                } else {
                    kind.is_word = passed[index][at];
                }
            }
            for instruction in &block.instructions {
                homes[instruction.result.index()] = index;
                kinds.kinds[instruction.result.index()] =
                    result_kind(instruction.operation, &instruction.arguments, signatures, tables);
            }
            // Only a test can narrow a variable's type, and no test lies within a block.
            for (operation, arguments) in block.operations() {
                for (at, argument) in arguments.iter().enumerate() {
                    if let Some(variable) = argument.variable()
                        && homes[variable.index()] == index
                        && signatures.mode(operation, at) == Mode::Word
                    {
                        kinds.kinds[variable.index()].is_word = true;
                    }
                }
            }
            if let Exit::Jump(target, arguments) = &block.exit {
                for (is_word, &argument) in passed[target.index()].iter_mut().zip(arguments) {
                    *is_word &= kinds.is_word(argument);
                }
            }
        }
        kinds
    }

    pub fn get(&self, variable: Variable) -> Kind {
        self.kinds[variable.index()]
    }

    pub fn is_word(&self, operand: Operand) -> bool {
        match operand {
            Operand::Variable(variable) => self.get(variable).is_word,
            Operand::Static(_) => false,
            _ => true,
        }
    }

    /// Whether it matters when the variable dies. A field that is a word still tells the layout
    /// of its cell.
    pub fn is_tracked(&self, variable: Variable) -> bool {
        let kind = self.get(variable);
        kind.source != Source::Permanent && (!kind.is_word || kind.source.whole().is_some())
    }

    /// The values that a variable is part of, nearest first.
    pub fn wholes(&self, variable: Variable) -> impl Iterator<Item = Variable> {
        let whole = |variable: &Variable| self.get(*variable).source.whole();
        std::iter::successors(whole(&variable), whole)
    }

    /// Where the outermost value around a variable comes from.
    pub fn root(&self, variable: Variable) -> Source {
        self.get(self.wholes(variable).last().unwrap_or(variable)).source
    }
}

fn result_kind(
    operation: Operation,
    arguments: &[Operand],
    signatures: &Signatures,
    tables: &Tables,
) -> Kind {
    let source = match (operation.yields(), operation, arguments.first()) {
        (Yield::Word | Yield::Owned, ..) => Source::Owned,
        (Yield::Part, Operation::Field(at, layout), Some(Operand::Variable(cell))) => {
            Source::Field(*cell, at, layout)
        }
        (Yield::Part, _, Some(Operand::Variable(whole))) => Source::Part(*whole),
        (Yield::Part | Yield::Permanent, ..) => Source::Permanent,
    };
    let is_word = match operation {
        Operation::Call(callee) => signatures.returns_word(callee),
        Operation::Field(at, layout) => at < 32 && word_fields(layout, tables) >> at & 1 == 1,
        _ => operation.yields() == Yield::Word,
    };
    Kind { is_word, is_block: operation.builds() && operation != Operation::Concatenate, source }
}

/// A bit for each field whose declared type has no values on the heap.
pub(super) fn word_fields(layout: Layout, tables: &Tables) -> u32 {
    match layout {
        Layout::Constructor(id, _) => tables.constructors[id.0 as usize].words,
        _ => 0,
    }
}
