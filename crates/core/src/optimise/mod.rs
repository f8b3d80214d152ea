//! The passes between lowering and reference counting.
//!
//! A function is optimised when something first calls it, so callees are finished before their
//! callers, except around a cycle.

mod calls;
mod fold;
mod joins;
mod ranges;
mod results;
mod simplify;
mod specialise;
mod tails;
mod tidy;

use std::rc::Rc;

use crate::ir::{Block, BlockId, Exit, Function, FunctionId, Layout, Operand, Operation, Origin};
use crate::program::Program;
use results::Worker;
use simplify::Simplifier;
use specialise::Interest;
pub(crate) use specialise::Specialisations;

/// A finished function, with what its callers want to know.
pub(crate) struct Optimised {
    pub function: Function,
    size: usize,
    calls_itself: bool,
    is_costly: bool,
    interests: Vec<Interest>,
    worker: Option<Worker>,
}

pub(crate) fn optimise(program: &mut Program, id: FunctionId, mut lowered: Function) {
    tidy::tidy(&mut lowered);
    let function = simplify::simplify(program, id, &lowered);
    conclude(program, id, function);
}

/// Finishes a function that has been simplified.
fn conclude(program: &mut Program, id: FunctionId, mut function: Function) {
    tails::spread(&mut function);
    let function = calls::unroll(program, id, function);
    let first = finish(program, id, function);
    // Now that it is finished, its calls of itself can go to a copy that takes what they build.
    if first.builds_for_itself(id, program) {
        let peeled = simplify::simplify(program, id, &first.function);
        finish(program, id, peeled);
    }
}

fn finish(program: &mut Program, id: FunctionId, function: Function) -> Rc<Optimised> {
    let worker = results::split(program, id, &function);
    let optimised = summarise(program, id, function, worker);
    program.finish(id, optimised)
}

fn summarise(
    program: &Program,
    id: FunctionId,
    function: Function,
    worker: Option<Worker>,
) -> Optimised {
    let is_costly = is_costly(&function);
    let calls_itself = function.callees().any(|callee| callee == id);
    let interests = specialise::interests(program, id, &function);
    Optimised { size: function.size(), calls_itself, is_costly, interests, function, worker }
}

/// Whether the function spends most of its time in the runtime.
fn is_costly(function: &Function) -> bool {
    /// A costly operation takes about as long as this many others.
    const COST: usize = 12;
    let succeeding = function.blocks.iter().filter(|it| !matches!(it.exit, Exit::Unreachable));
    let costly = succeeding.flat_map(Block::operations).filter(|it| it.0.is_costly()).count();
    COST * costly > function.size()
}

/// The code for a closure of `target` with `captured` values. If `absorb`, it takes in the body.
pub(crate) fn entry(
    program: &mut Program,
    id: FunctionId,
    (target, captured): (FunctionId, usize),
    absorb: bool,
) -> Optimised {
    let callee: Rc<Optimised> = program.optimised(target).expect("no pass is under way");
    let source = &callee.function;
    let name = format!("{} (closure)", source.name).into();
    let mut output = Function::new(name, source.site, Origin::Entry);
    let closure = output.parameter(BlockId(0));
    let field = |at| Operation::Field(at, Layout::Closure(captured as u32));
    let mut arguments: Vec<Operand> = (0..captured as u32)
        .map(|at| output.push(BlockId(0), field(at), vec![closure], source.site).into())
        .collect();
    arguments.resize_with(source.parameters().len(), || output.parameter(BlockId(0)));
    let function = if absorb && !callee.calls_itself {
        Simplifier::new(program, id, output).finish_with(source, arguments)
    } else {
        // The caller of the closure is the place to blame, not the function's own definition.
        let site = crate::tree::Site { library: true, ..source.site };
        output.blocks[0].exit = Exit::Tail(Operation::Call(target), arguments, site);
        simplify::simplify(program, id, &output)
    };
    summarise(program, id, function, None)
}
