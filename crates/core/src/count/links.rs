//! Tail recursion modulo construction. A cell that only waits for a recursive call is built first,
//! and the call becomes a turn of a loop that fills the gap.
//!
//! ```text
//! v5 = Call(map) v0, v3                v6 = Rebuild v7, v4, ()
//! v6 = Rebuild v7, v4, v5              Link(1) v6
//! return v6                            tail Call(map) v0, v3
//! ```
//!
//! This runs after counting, when it is plain that nothing is left to do after the call.

use super::signature::Signatures;
use crate::ir::{Block, BlockId, Exit, Function, FunctionId, Operand, Operation};

pub(super) fn link_cells(id: FunctionId, function: &mut Function, signatures: &Signatures) {
    let gaps: Vec<_> = function.blocks.iter().map(|block| gap(id, block)).collect();
    // Every other way out must come back to fill the last gap, so it needs a frame.
    if !signatures.get(id).is_terminal || gaps.iter().all(Option::is_none) {
        return;
    }
    for (index, gap) in gaps.into_iter().enumerate() {
        let (here, block) = (BlockId(index as u32), &mut function.blocks[index]);
        if let Some((position, field)) = gap {
            let call = block.instructions.remove(position);
            let cell = block.instructions.last_mut().expect("the block builds a cell");
            let first = usize::from(matches!(cell.operation, Operation::Rebuild(..)));
            cell.arguments[field] = Operand::UNIT;
            let (link, cell) = (Operation::Link((field - first) as u32), cell.result.into());
            block.exit = Exit::Tail(call.operation, call.arguments, call.site);
            function.push(here, link, vec![cell], function.site);
        } else if let Exit::Tail(operation, arguments, site) = block.exit.clone()
            && operation != Operation::Call(id)
        {
            let result = function.push(here, operation, arguments, site);
            function.blocks[index].exit = Exit::Return(result.into());
        }
    }
}

/// The position of a recursive call whose result goes straight into the cell that the block
/// returns, and which argument it is there.
fn gap(id: FunctionId, block: &Block) -> Option<(usize, usize)> {
    let (cell, before) = block.instructions.split_last()?;
    let is_returned = matches!(block.exit, Exit::Return(value) if value == cell.result.into());
    if !is_returned || !matches!(cell.operation, Operation::Construct(_) | Operation::Rebuild(..)) {
        return None;
    }
    let position = before.iter().rposition(|it| !matches!(it.operation, Operation::Retain(_)))?;
    let result = before[position].result.into();
    let is_retained = before[position + 1..].iter().any(|retain| retain.arguments[0] == result);
    let mut uses = cell.arguments.iter().enumerate().filter(|(_, field)| **field == result);
    let (field, _) = uses.next()?;
    (before[position].operation == Operation::Call(id) && !is_retained && uses.next().is_none())
        .then_some((position, field))
}
