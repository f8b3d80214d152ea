//! A function that always returns a new tuple returns its fields instead. The tuple is made by a
//! wrapper, which callers inline, and so usually is not made at all.
//!
//! ```text
//! f:  v2 = Construct v0, v1; return v2      f':  SetResult(1) v1; return v0
//!                                           f:   v2 = Call(f') v0, v1; v3 = TakeResult(1)
//!                                                v4 = Construct v2, v3; return v4
//! ```

use rustc_hash::FxHashMap;

use super::{simplify::simplify, summarise};
use crate::ir::{
    BlockId, Exit, Function, FunctionId, Instruction, Layout, MAX_RESULTS, Operand, Operation,
    Origin, Static, Variable,
};
use crate::program::Program;
use crate::tree::Site;

/// A smaller function is inlined as it is.
const MIN_SIZE: usize = 5;

/// The wrapper, or the function itself if it does not qualify.
pub(super) fn split(program: &mut Program, id: FunctionId, mut function: Function) -> Function {
    let Some(returns) = returned_fields(program, id, &function) else { return function };
    let (size, site) = (returns[0].1.len() as u32, function.site);
    let worker = program.reserve(function.parameters().len());

    let mut wrapper = function.header();
    let arguments = function.parameters().iter().map(|_| wrapper.parameter(BlockId(0))).collect();
    let result = wrapper.variable();
    let blameless = Site { library: true, ..site };
    let call =
        Instruction { result, operation: Operation::Call(worker), arguments, site: blameless };
    push_call(&mut wrapper, BlockId(0), call, size);
    wrapper.blocks[0].exit = Exit::Return(result.into());

    for index in 0..function.blocks.len() {
        for mut instruction in std::mem::take(&mut function.blocks[index].instructions) {
            if instruction.operation == Operation::Call(id) {
                instruction.operation = Operation::Call(worker);
                push_call(&mut function, BlockId(index as u32), instruction, size);
            } else {
                function.blocks[index].instructions.push(instruction);
            }
        }
        if let Exit::Tail(operation, ..) = &mut function.blocks[index].exit {
            *operation = Operation::Call(worker);
        }
    }
    for (block, fields) in returns {
        for at in 1..size {
            function.push(block, Operation::SetResult(at), vec![fields[at as usize]], site);
        }
        function.blocks[block.index()].exit = Exit::Return(fields[0]);
    }
    let function = simplify(program, worker, &function);
    let optimised = summarise(program, worker, function);
    program.finish(worker, optimised);
    wrapper
}

/// Emits a call of the worker, with the tuple of its results in the call's own variable.
fn push_call(function: &mut Function, block: BlockId, call: Instruction, size: u32) {
    let Instruction { result, operation, arguments, site } = call;
    let mut fields = vec![function.push(block, operation, arguments, site).into()];
    for at in 1..size {
        fields.push(function.push(block, Operation::TakeResult(at), vec![], site).into());
    }
    let operation = Operation::Construct(Layout::Tuple(size));
    let tuple = Instruction { result, operation, arguments: fields, site };
    function.blocks[block.index()].instructions.push(tuple);
}

/// The fields at each return, if all are tuples of one size and the only tail calls are loops.
fn returned_fields(
    program: &Program,
    id: FunctionId,
    function: &Function,
) -> Option<Vec<(BlockId, Vec<Operand>)>> {
    let is_tuple = |operation| matches!(operation, Operation::Construct(Layout::Tuple(_)));
    let tuples: FxHashMap<Variable, &Vec<Operand>> = (function.instructions())
        .filter(|instruction| is_tuple(instruction.operation))
        .map(|instruction| (instruction.result, &instruction.arguments))
        .collect();
    let is_wrapper = function.blocks.len() == 1
        && function.instructions().any(|it| matches!(it.operation, Operation::TakeResult(_)));
    if tuples.is_empty() || is_wrapper || function.origin != Origin::Source {
        return None;
    }
    let mut returns = Vec::new();
    for (index, block) in (0..).zip(&function.blocks) {
        let fields = match &block.exit {
            Exit::Return(Operand::Variable(variable)) => *tuples.get(variable)?,
            Exit::Return(Operand::Static(constant)) => match program.statics.get(*constant) {
                Static::Built(operation, fields) if is_tuple(*operation) => fields,
                _ => return None,
            },
            Exit::Tail(Operation::Call(callee), ..) if *callee == id => continue,
            Exit::Return(_) | Exit::Tail(..) => return None,
            _ => continue,
        };
        returns.push((BlockId(index), fields.clone()));
    }
    let size = returns.first()?.1.len();
    let qualifies = (2..=MAX_RESULTS).contains(&size)
        && function.size() >= MIN_SIZE
        && returns.iter().all(|(_, fields)| fields.len() == size);
    qualifies.then_some(returns)
}
