//! Pairs cells that die with cells of the same size that are built later.

use super::insert::Counter;
use super::kinds::Source;
use crate::ir::{BlockId, Function, Instruction, Operand, Operation, Unpack, Variable};

/// Cells with this many fields or more are not reused.
const SIZES: usize = 16;

/// A dead cell that is waiting to be built in.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Spare {
    /// The result of the `Unpack`.
    pub token: Variable,
    /// The variable that held the cell.
    pub cell: Variable,
    pub size: u32,
    /// Where the `Unpack` is in the output.
    pub block: BlockId,
    pub position: usize,
}

/// For each size, the most cells that any path from here builds.
#[derive(Clone, Copy, Default)]
pub(super) struct Demand([u32; SIZES]);

impl Counter<'_> {
    /// Keeps the spare cells that every way in brings and that may yet be used, and frees the rest.
    pub(super) fn inherit_spares(&mut self, ways: Vec<(BlockId, Vec<Spare>)>) {
        self.spares.clear();
        for &spare in ways.first().into_iter().flat_map(|way| &way.1) {
            if ways.iter().all(|way| way.1.contains(&spare))
                && self.demand.exceeds(&self.spares, spare.size)
            {
                self.spares.push(spare);
            }
        }
        for (from, spares) in &ways {
            let block = if ways.len() == 1 { self.current } else { *from };
            for spare in spares.iter().filter(|spare| !self.spares.contains(spare)) {
                let free = Operation::Free(spare.size);
                self.output.push(block, free, vec![spare.token.into()], self.output.site);
            }
        }
    }

    /// Builds in the spare cell that already holds the most of the fields.
    pub(super) fn reusing(&mut self, instruction: &Instruction) -> Option<Instruction> {
        let Operation::Construct(layout) = instruction.operation else { return None };
        let unchanged = |spare: &Spare| {
            let holds = |&(at, field): &(u32, &Operand)| {
                let source = field.variable().map(|field| self.kinds.get(field).source);
                matches!(source, Some(Source::Field(cell, index, _))
                    if (cell, index) == (spare.cell, at))
            };
            (0..).zip(&instruction.arguments).filter(holds).fold(0u32, |mask, it| mask | 1 << it.0)
        };
        let (index, same) = (self.spares.iter().enumerate())
            .filter(|(_, spare)| Some(spare.size) == layout.size())
            .map(|(index, spare)| (index, unchanged(spare)))
            .max_by_key(|(_, same)| same.count_ones())?;
        let spare = self.spares.remove(index);
        let origin = &mut self.output.blocks[spare.block.index()].instructions[spare.position];
        if let Operation::Unpack(Unpack { reuse: Some(copied), .. }) = &mut origin.operation {
            *copied |= same;
        }
        let arguments = [&[spare.token.into()], &instruction.arguments[..]].concat();
        Some(Instruction { operation: Operation::Rebuild(layout, same), arguments, ..*instruction })
    }
}

impl Demand {
    /// The demand at the start of each block.
    pub fn of(function: &Function) -> Vec<Demand> {
        let mut all = vec![Demand::default(); function.blocks.len()];
        for (index, block) in function.blocks.iter().enumerate().rev() {
            let mut demand = Demand::default();
            for successor in block.exit.successors() {
                demand.0 =
                    std::array::from_fn(|size| demand.0[size].max(all[successor.index()].0[size]));
            }
            block.instructions.iter().filter_map(built_size).for_each(|size| demand.0[size] += 1);
            all[index] = demand;
        }
        all
    }

    /// Moves past an instruction.
    pub fn pass(&mut self, instruction: &Instruction) {
        if let Some(size) = built_size(instruction) {
            self.0[size] -= 1;
        }
    }

    /// Whether one more spare cell of this size could be used.
    pub fn exceeds(&self, spares: &[Spare], size: u32) -> bool {
        let held = spares.iter().filter(|spare| spare.size == size).count();
        held < MAX_SPARES && self.0.get(size as usize).is_some_and(|&wanted| wanted as usize > held)
    }
}

/// Of one size. Each takes a register or a stack slot.
const MAX_SPARES: usize = 4;

fn built_size(instruction: &Instruction) -> Option<usize> {
    let size = instruction.arguments.len();
    (matches!(instruction.operation, Operation::Construct(_)) && size < SIZES).then_some(size)
}
