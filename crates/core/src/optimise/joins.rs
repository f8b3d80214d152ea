//! Where branches meet, what was known in each is lost. So a value that is passed to a switch goes
//! straight to its case, and a tuple or float that every branch builds is passed in parts.
//!
//! ```text
//! b1: v1 = Construct(Some) v0; jump b3(v1)      b1: return v0
//! b2: jump b3(None)                             b2: return 0
//! b3(v2): switch v2 | Some -> b4 | _ -> b5
//! b4: v3 = Field 0 v2; return v3
//! b5: return 0
//! ```

use super::simplify::Simplifier;
use crate::ir::{
    Block, BlockId, Case, Exit, Function, Layout, Operand, Operation, Variable, variables,
};

/// A finished block of the output that does not yet know where it leads.
#[derive(Clone)]
pub(super) struct Edge {
    pub from: BlockId,
    pub arguments: Vec<Operand>,
    pub fact: Option<(Variable, Case)>,
}

impl Simplifier<'_> {
    /// Goes on where the edges meet, and gives the values that they bring.
    pub(super) fn join(&mut self, mut edges: Vec<Edge>) -> Option<Vec<Operand>> {
        if edges.len() < 2 {
            let edge = edges.pop()?;
            self.resume(&edge);
            return Some(edge.arguments);
        }
        let above =
            edges.iter().map(|edge| edge.from).reduce(|a, b| self.dominators.common(a, b))?;
        self.current = self.block(above);
        let mut passed = vec![Vec::new(); edges.len()];
        let rows: Vec<_> = edges.iter().map(|edge| &edge.arguments[..]).collect();
        let values = self.merge_all(&rows, &mut passed, 0);
        for (edge, arguments) in edges.iter().zip(passed) {
            self.output.blocks[edge.from.index()].exit = Exit::Jump(self.current, arguments);
        }
        Some(values)
    }

    /// Each edge has a row of values, and a list of what its jump passes.
    fn merge_all(
        &mut self,
        rows: &[&[Operand]],
        passed: &mut [Vec<Operand>],
        depth: usize,
    ) -> Vec<Operand> {
        let column = |at: usize| rows.iter().map(|row| row[at]).collect::<Vec<_>>();
        (0..rows[0].len()).map(|at| self.merge(&column(at), passed, depth)).collect()
    }

    fn merge(&mut self, values: &[Operand], passed: &mut [Vec<Operand>], depth: usize) -> Operand {
        if values.iter().all(|&value| value == values[0]) {
            return values[0];
        }
        let Some((builder, parts)) = self.common_builder(values).filter(|_| depth < 2) else {
            passed.iter_mut().zip(values).for_each(|(arguments, &value)| arguments.push(value));
            return self.output.parameter(self.current);
        };
        let rows: Vec<_> = parts.iter().map(Vec::as_slice).collect();
        let parts = self.merge_all(&rows, passed, depth + 1);
        self.emit(builder, parts, self.output.site).expect("building a value cannot fail")
    }

    /// A variant is left where it was built, since it may reuse a cell that died there.
    fn common_builder(&self, values: &[Operand]) -> Option<(Operation, Vec<Vec<Operand>>)> {
        let builder = self.view(values[0])?.0;
        let is_light =
            matches!(builder, Operation::Box | Operation::Construct(Layout::Tuple(..=4)));
        if !is_light || values.iter().all(|value| value.is_constant()) {
            return None;
        }
        let parts = |&value| self.view(value).filter(|it| it.0 == builder).map(|it| it.1.to_vec());
        Some((builder, values.iter().map(parts).collect::<Option<_>>()?))
    }

    pub(super) fn resume(&mut self, edge: &Edge) {
        self.current = edge.from;
        if let Some((variable, case)) = edge.fact {
            self.facts.insert(variable, (case, edge.from));
            self.narrow(variable, case == Case::TRUE);
        }
    }
}

/// Finds the blocks that each edge can pass through on its own.
pub(super) struct Passages<'a> {
    function: &'a Function,
    /// By variable.
    uses: Vec<usize>,
    /// By block.
    ways_in: Vec<usize>,
}

impl Passages<'_> {
    pub fn of(function: &Function) -> Passages<'_> {
        let mut uses = vec![0; function.variable_count as usize];
        let mut ways_in = vec![0; function.blocks.len()];
        for block in &function.blocks {
            variables(block.operands()).for_each(|variable| uses[variable.index()] += 1);
            block.exit.successors().for_each(|next| ways_in[next.index()] += 1);
        }
        Passages { function, uses, ways_in }
    }

    /// If the block only hands its parameter on, returns it or switches on it, gives the other
    /// blocks that use the parameter. They must be cases of that switch, and of no other.
    pub fn through(&self, block: &Block, parameter: Variable) -> Option<Vec<BlockId>> {
        if !block.instructions.is_empty()
            || matches!(block.exit, Exit::Tail(..))
            || block.exit.operands() != [parameter.into()]
        {
            return None;
        }
        let (mut users, mut uses) = (Vec::new(), 1);
        if let Exit::Switch(..) = block.exit {
            for case in block.exit.successors().filter(|case| self.ways_in[case.index()] == 1) {
                let used = variables(self.function.blocks[case.index()].operands());
                let count = used.filter(|&variable| variable == parameter).count();
                users.extend((count > 0).then_some(case));
                uses += count;
            }
        }
        (uses == self.uses[parameter.index()]).then_some(users)
    }
}
