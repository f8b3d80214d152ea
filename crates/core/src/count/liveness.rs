//! Which variables are live.

use super::kinds::Kinds;
use crate::ir::{Function, Variable, variables};

/// A set with constant-time changes, whose members can be listed in time to their number.
pub(super) struct Live {
    members: Vec<Variable>,
    positions: Vec<u32>,
}

const ABSENT: u32 = u32::MAX;

impl Live {
    pub fn new(function: &Function) -> Live {
        Live { members: Vec::new(), positions: vec![ABSENT; function.variable_count as usize] }
    }

    pub fn members(&self) -> &[Variable] {
        &self.members
    }

    pub fn contains(&self, variable: Variable) -> bool {
        self.positions[variable.index()] != ABSENT
    }

    /// Says whether it was absent.
    pub fn insert(&mut self, variable: Variable) -> bool {
        let is_new = !self.contains(variable);
        if is_new {
            self.positions[variable.index()] = self.members.len() as u32;
            self.members.push(variable);
        }
        is_new
    }

    /// Says whether it was present.
    pub fn remove(&mut self, variable: Variable) -> bool {
        let position = std::mem::replace(&mut self.positions[variable.index()], ABSENT);
        if position != ABSENT {
            self.members.swap_remove(position as usize);
            if let Some(moved) = self.members.get(position as usize) {
                self.positions[moved.index()] = position;
            }
        }
        position != ABSENT
    }

    pub fn clear(&mut self) {
        self.members.drain(..).for_each(|member| self.positions[member.index()] = ABSENT);
    }
}

/// The tracked variables that are live in a block.
#[derive(Clone, Default)]
pub(super) struct Lives {
    /// At the start, once its parameters are bound.
    pub start: Vec<Variable>,
    /// For each instruction, those that it is the last to mention.
    pub ends: Vec<Vec<Variable>>,
}

pub(super) fn liveness(function: &Function, kinds: &Kinds) -> Vec<Lives> {
    let mut all = vec![Lives::default(); function.blocks.len()];
    let mut live = Live::new(function);
    for (index, block) in function.blocks.iter().enumerate().rev() {
        live.clear();
        for successor in block.exit.successors() {
            all[successor.index()].start.iter().for_each(|&variable| _ = live.insert(variable));
            function.blocks[successor.index()]
                .parameters
                .iter()
                .for_each(|&it| _ = live.remove(it));
        }
        let tracked = |operands| variables(operands).filter(|&it| kinds.is_tracked(it));
        tracked(block.exit.operands()).for_each(|variable| _ = live.insert(variable));
        let mut ends = Vec::with_capacity(block.instructions.len());
        for instruction in block.instructions.iter().rev() {
            let result = instruction.result;
            let is_unused = !live.remove(result) && kinds.is_tracked(result);
            let last_uses = tracked(&instruction.arguments).filter(|&it| live.insert(it));
            ends.push(last_uses.chain(is_unused.then_some(result)).collect());
        }
        ends.reverse();
        all[index] = Lives { start: live.members().to_vec(), ends };
    }
    all
}
