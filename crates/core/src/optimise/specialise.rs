//! Copies a function for the shape of its arguments: a known closure that it calls, a tuple or
//! record that it only takes apart, or a float. The copy takes the parts, so nothing is allocated
//! to pass them.
//!
//! ```text
//! v1 = Closure(add) v0                   v2 = Call(fold') v0, 0, list
//! v2 = Call(fold) v1, 0, list            where fold' is fold with add inlined
//! ```

use rustc_hash::FxHashMap;

use super::simplify::Simplifier;
use super::{Optimised, conclude};
use crate::ir::{BlockId, Function, FunctionId, Layout, Operand, Operation};
use crate::program::Program;

const MAX_SIZE: usize = 300;
/// For a whole program, in the units of [`Function::size`].
const MAX_TOTAL_SIZE: usize = 50_000;
const MAX_PARAMETERS: usize = 12;
/// A record with more fields is better updated in place.
const MAX_RECORD: u32 = 4;
/// Of closures in closures.
const MAX_SHAPE_DEPTH: usize = 3;
/// Of copies made for calls in copies.
const MAX_NESTING: usize = 12;

#[derive(Default)]
pub(crate) struct Specialisations {
    copies: FxHashMap<(FunctionId, Vec<Shape>), FunctionId>,
    total_size: usize,
    nesting: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Any,
    Built(Operation, Vec<Shape>),
}

/// What a function would gain by knowing of a parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interest {
    None,
    Closure,
    Tuple,
    Float,
}

impl Interest {
    fn is_met_by(self, builder: Operation, program: &Program) -> bool {
        match (self, builder) {
            (Interest::Closure, Operation::Closure(_)) | (Interest::Float, Operation::Box) => true,
            (Interest::Tuple, Operation::Construct(Layout::Constructor(id, size))) => {
                size <= MAX_RECORD && program.tables.constructors[id.0 as usize].labels.is_some()
            }
            (Interest::Tuple, Operation::Construct(_)) => true,
            _ => false,
        }
    }
}

impl Optimised {
    /// Whether it calls itself with a value that it has just built, and will only take apart.
    pub(super) fn builds_for_itself(&self, id: FunctionId, program: &Program) -> bool {
        if !self.calls_itself || self.size > MAX_SIZE {
            return false;
        }
        let builders: FxHashMap<Operand, Operation> = (self.function.instructions())
            .filter(|it| it.operation.builds())
            .map(|it| (it.result.into(), it.operation))
            .collect();
        let calls = self.function.operations().filter(|it| it.0 == Operation::Call(id));
        calls.flat_map(|(_, arguments)| arguments.iter().zip(&self.interests)).any(
            |(it, interest)| {
                builders.get(it).is_some_and(|&builder| interest.is_met_by(builder, program))
            },
        )
    }
}

pub(super) fn interests(program: &Program, id: FunctionId, function: &Function) -> Vec<Interest> {
    let parameters = function.parameters();
    let positions: FxHashMap<Operand, usize> =
        parameters.iter().enumerate().map(|(at, &parameter)| (parameter.into(), at)).collect();
    let mut interests = vec![Interest::None; parameters.len()];
    // A closure must be the same all through a recursion, or each call would need its own copy.
    let mut varies = vec![false; parameters.len()];
    let mut escapes = vec![false; parameters.len()];
    for (operation, arguments) in function.operations() {
        for (at, argument) in arguments.iter().enumerate() {
            let position = positions.get(argument).copied();
            if operation == Operation::Call(id) {
                varies[at] |= position != Some(at);
                continue;
            }
            let Some(position) = position else { continue };
            let interest = match operation {
                Operation::Apply if at == 0 => Interest::Closure,
                Operation::Field(_, Layout::Tuple(_) | Layout::Unknown) => Interest::Tuple,
                Operation::Unbox => Interest::Float,
                Operation::Call(callee) => {
                    program.finished(callee).map_or(Interest::None, |it| it.interests[at])
                }
                _ => Interest::None,
            };
            match interest {
                Interest::None => escapes[position] = true,
                interest => interests[position] = interest,
            }
        }
    }
    for (at, interest) in interests.iter_mut().enumerate() {
        match interest {
            Interest::Closure if varies[at] => *interest = Interest::None,
            Interest::Tuple if escapes[at] => *interest = Interest::None,
            _ => {}
        }
    }
    interests
}

impl Simplifier<'_> {
    /// A copy of the callee that suits these arguments, and what to pass to it.
    pub(super) fn specialise(
        &mut self,
        callee: FunctionId,
        general: &Optimised,
        arguments: &[Operand],
    ) -> Option<(FunctionId, Vec<Operand>)> {
        let mut parts = Vec::new();
        let shapes = self.shapes(arguments, &general.interests, 0, &mut parts);
        if shapes.iter().all(|shape| *shape == Shape::Any) || parts.len() > MAX_PARAMETERS {
            return None;
        }
        let key = (callee, shapes);
        let table = &mut self.program.specialisations;
        if let Some(&copy) = table.copies.get(&key) {
            return Some((copy, parts));
        }
        if general.size > MAX_SIZE
            || table.total_size > MAX_TOTAL_SIZE
            || table.nesting > MAX_NESTING
        {
            return None;
        }
        table.total_size += general.size;
        table.nesting += 1;
        let id = self.program.reserve(parts.len());
        self.program.specialisations.copies.insert(key.clone(), id);
        copy_for(self.program, id, general, &key.1);
        self.program.specialisations.nesting -= 1;
        Some((id, parts))
    }

    fn shapes(
        &mut self,
        values: &[Operand],
        interests: &[Interest],
        depth: usize,
        parts: &mut Vec<Operand>,
    ) -> Vec<Shape> {
        let interest = |at: usize| interests.get(at).copied().unwrap_or(Interest::None);
        (0..values.len()).map(|at| self.shape(values[at], interest(at), depth, parts)).collect()
    }

    fn shape(
        &mut self,
        value: Operand,
        interest: Interest,
        depth: usize,
        parts: &mut Vec<Operand>,
    ) -> Shape {
        let view = self.view(value).filter(|view| interest.is_met_by(view.0, self.program));
        let Some((operation, inside)) = view.filter(|_| depth < MAX_SHAPE_DEPTH) else {
            parts.push(value);
            return Shape::Any;
        };
        let inside = inside.to_vec();
        let function = match operation {
            Operation::Closure(function) => self.program.optimised(function),
            _ => None,
        };
        let interests = function.as_ref().map_or(&[][..], |function| &function.interests);
        Shape::Built(operation, self.shapes(&inside, interests, depth + 1, parts))
    }

    /// Adds parameters for the parts of a shape, and puts them together.
    fn assemble(&mut self, shape: &Shape, is_unboxed: bool) -> Operand {
        let Shape::Built(operation, inside) = shape else {
            let at = self.output.parameters().len();
            self.output.unboxed.extend(is_unboxed.then_some(at));
            return self.output.parameter(BlockId(0));
        };
        if let Operation::Closure(function) = operation {
            self.expected.push(*function);
        }
        let parts =
            inside.iter().map(|shape| self.assemble(shape, *operation == Operation::Box)).collect();
        self.emit(*operation, parts, self.output.site).expect("building a value cannot fail")
    }
}

fn copy_for(program: &mut Program, id: FunctionId, general: &Optimised, shapes: &[Shape]) {
    let source = &general.function;
    let output = Function::new(format!("{}'", source.name).into(), source.site, source.origin);
    let mut simplifier = Simplifier::new(program, id, output);
    simplifier.is_recursive = general.calls_itself;
    let arguments = (shapes.iter().enumerate())
        .map(|(at, shape)| simplifier.assemble(shape, source.unboxed.contains(&at)))
        .collect();
    let function = simplifier.finish_with(source, arguments);
    conclude(program, id, function);
}
