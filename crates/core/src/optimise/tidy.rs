//! Puts blocks in order, removes what is not used, and moves an allocation to the one block that
//! needs it.
//!
//! ```text
//! b0: v1 = Construct a, b; v2 = Field 0 c       b0: switch a | [] -> b1 | _ -> b2
//!     switch a | [] -> b2 | _ -> b1             b1: return b
//! b1: return v1                                 b2: v1 = Construct a, b; return v1
//! b2: return b
//! ```

use crate::ir::{BlockId, Exit, Function, Instruction, Operand, variables};

pub(super) fn tidy(function: &mut Function) {
    order(function);
    sweep(function);
}

/// Reverse postorder, without the blocks that cannot be reached.
fn order(function: &mut Function) {
    let mut seen = vec![false; function.blocks.len()];
    let mut finished = Vec::new();
    let mut pending = vec![(BlockId(0), false)];
    while let Some((block, is_leaving)) = pending.pop() {
        if is_leaving {
            finished.push(block);
        } else if !std::mem::replace(&mut seen[block.index()], true) {
            pending.push((block, true));
            pending.extend(function.blocks[block.index()].exit.successors().map(|it| (it, false)));
        }
    }
    let mut numbers = vec![BlockId(0); function.blocks.len()];
    for (number, block) in (0..).zip(finished.iter().rev()) {
        numbers[block.index()] = BlockId(number);
    }
    let mut old = std::mem::take(&mut function.blocks);
    function.blocks =
        finished.iter().rev().map(|it| std::mem::take(&mut old[it.index()])).collect();
    let renumber = |target: &mut BlockId| *target = numbers[target.index()];
    for block in &mut function.blocks {
        match &mut block.exit {
            Exit::Jump(target, _) => renumber(target),
            Exit::Switch(_, cases, otherwise) => {
                cases.iter_mut().for_each(|(_, target)| renumber(target));
                renumber(otherwise);
            }
            _ => {}
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Users {
    None,
    Block(usize),
    Several,
}

fn sweep(function: &mut Function) {
    let mut users = vec![Users::None; function.variable_count as usize];
    let note = |users: &mut [Users], operands: &[Operand], block: usize| {
        for variable in variables(operands) {
            let entry = &mut users[variable.index()];
            let is_first = *entry == Users::None || *entry == Users::Block(block);
            *entry = if is_first { Users::Block(block) } else { Users::Several };
        }
    };
    // Each block's instructions, last first.
    let mut kept: Vec<Vec<Instruction>> = vec![Vec::new(); function.blocks.len()];
    for index in (0..function.blocks.len()).rev() {
        let (earlier, later) = function.blocks.split_at_mut(index + 1);
        let block = &mut earlier[index];
        if let Exit::Jump(target, arguments) = &mut block.exit {
            let mut parameters = later[target.index() - index - 1].parameters.iter();
            arguments
                .retain(|_| parameters.next().is_some_and(|it| users[it.index()] != Users::None));
        }
        note(&mut users, block.exit.operands(), index);
        for instruction in block.instructions.drain(..).rev() {
            let home = match users[instruction.result.index()] {
                Users::None if instruction.operation.is_pure() => continue,
                Users::Block(user) if instruction.operation.is_movable() => user,
                _ => index,
            };
            note(&mut users, &instruction.arguments, home);
            kept[home].push(instruction);
        }
    }
    for (index, (block, mut instructions)) in function.blocks.iter_mut().zip(kept).enumerate() {
        instructions.reverse();
        block.instructions = instructions;
        if index > 0 {
            block.parameters.retain(|parameter| users[parameter.index()] != Users::None);
        }
    }
}
