//! A function that always returns a new tuple or float gets a *worker*, a copy that returns the
//! parts instead. Callers that do not inline the function call the worker and put the parts
//! together themselves, which usually comes to nothing.
//!
//! ```text
//! f:  v2 = Construct v0, v1; return v2      f':  SetResult(1) v1; return v0
//! v5 = Call(f) v3, v4                       v6 = Call(f') v3, v4; v7 = TakeResult(1)
//!                                           v5 = Construct v6, v7
//! ```

use rustc_hash::FxHashMap;

use super::simplify::{Simplifier, simplify};
use super::summarise;
use crate::ir::{
    BlockId, Exit, Function, FunctionId, Instruction, Layout, MAX_RESULTS, Operand, Operation,
    Origin, Static, Variable,
};
use crate::program::Program;
use crate::tree::Site;

/// A smaller function is inlined anyway.
const MIN_SIZE: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct Worker {
    id: FunctionId,
    /// What puts the results together.
    builder: Operation,
    count: u32,
}

/// Makes the function's worker, if it qualifies for one.
pub(super) fn split(program: &mut Program, id: FunctionId, source: &Function) -> Option<Worker> {
    let (builder, returns) = returned_parts(program, id, source)?;
    let count = returns[0].1.len() as u32;
    let worker = Worker { id: program.reserve(source.parameters().len()), builder, count };
    let mut function = source.clone();
    for index in 0..function.blocks.len() {
        for instruction in std::mem::take(&mut function.blocks[index].instructions) {
            if instruction.operation == Operation::Call(id) {
                let Instruction { result, arguments, site, .. } = instruction;
                let parts = worker.push_call(&mut function, BlockId(index as u32), arguments, site);
                let whole = Instruction { result, operation: builder, arguments: parts, site };
                function.blocks[index].instructions.push(whole);
            } else {
                function.blocks[index].instructions.push(instruction);
            }
        }
        if let Exit::Tail(operation, ..) = &mut function.blocks[index].exit {
            *operation = Operation::Call(worker.id);
        }
    }
    for (block, parts) in returns {
        for at in 1..count {
            function.push(block, Operation::SetResult(at), vec![parts[at as usize]], source.site);
        }
        function.blocks[block.index()].exit = Exit::Return(parts[0]);
    }
    let function = simplify(program, worker.id, &function);
    let optimised = summarise(program, worker.id, function, None);
    program.finish(worker.id, optimised);
    Some(worker)
}

impl Worker {
    /// Gives the results.
    fn push_call(
        self,
        function: &mut Function,
        block: BlockId,
        arguments: Vec<Operand>,
        site: Site,
    ) -> Vec<Operand> {
        let first = function.push(block, Operation::Call(self.id), arguments, site);
        let others =
            (1..self.count).map(|at| function.push(block, Operation::TakeResult(at), vec![], site));
        [first].into_iter().chain(others).map(Operand::from).collect()
    }
}

impl Simplifier<'_> {
    /// This is never a tail call. That costs one frame, as a worker's only tail calls are its loop.
    pub(super) fn call_worker(
        &mut self,
        worker: Worker,
        arguments: Vec<Operand>,
        site: Site,
    ) -> Option<Operand> {
        let parts = worker.push_call(&mut self.output, self.current, arguments, site);
        self.emit(worker.builder, parts, site)
    }
}

type Returns = Vec<(BlockId, Vec<Operand>)>;

/// The parts at each return, if all are built alike and the only tail calls are loops.
fn returned_parts(
    program: &Program,
    id: FunctionId,
    function: &Function,
) -> Option<(Operation, Returns)> {
    let is_small = |operation| match operation {
        Operation::Construct(Layout::Tuple(size)) => (2..=MAX_RESULTS).contains(&(size as usize)),
        other => other == Operation::Box,
    };
    let built: FxHashMap<Variable, &Instruction> = (function.instructions())
        .filter(|instruction| is_small(instruction.operation))
        .map(|instruction| (instruction.result, instruction))
        .collect();
    let is_worker = || function.operations().any(|it| matches!(it.0, Operation::SetResult(_)));
    let is_trivial = || function.size() < MIN_SIZE && function.callees().all(|callee| callee != id);
    if built.is_empty() || function.origin != Origin::Source || is_worker() || is_trivial() {
        return None;
    }
    let (mut builder, mut returns) = (None, Vec::new());
    for (index, block) in (0..).zip(&function.blocks) {
        let (operation, parts) = match &block.exit {
            Exit::Return(Operand::Variable(variable)) => {
                built.get(variable).map(|it| (it.operation, &it.arguments))?
            }
            Exit::Return(Operand::Static(constant)) => match program.statics.get(*constant) {
                Static::Built(operation, parts) if is_small(*operation) => (*operation, parts),
                _ => return None,
            },
            Exit::Tail(Operation::Call(callee), ..) if *callee == id => continue,
            Exit::Return(_) | Exit::Tail(..) => return None,
            _ => continue,
        };
        if *builder.get_or_insert(operation) != operation {
            return None;
        }
        returns.push((BlockId(index), parts.clone()));
    }
    Some((builder?, returns))
}
