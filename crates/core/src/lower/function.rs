//! Lambda lifting. Every function becomes a top-level one that first takes what it captured, and
//! a closure is such a function with some of its arguments.
//!
//! ```text
//! let add = fun y -> x + y in (add 1, add)      add  b0(v0, v1): v2 = Add v0, v1; return v2
//!                                               …    v3 = Call(add) x, 1; v4 = Closure(add) x
//! ```

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Binding, Destination, Lowerer};
use crate::ir::{self, BlockId, FunctionId, Operand, Operation, Origin, Variable};
use crate::tree::{Expression, Function, Local, Site};

/// A function that captures more is passed around as one closure, not as its captured values.
const MAX_SPREAD: usize = 6;

/// The number of parameters, with those of the functions that are its whole body.
pub(crate) fn arity(function: &Function) -> usize {
    layers(function).map(|layer| layer.parameters.len()).sum()
}

fn layers(function: &Function) -> impl Iterator<Item = &Function> {
    std::iter::successors(Some(function), |function| match &function.body {
        Expression::Function(inner) => Some(inner),
        _ => None,
    })
}

/// What a lifted function takes from the one around it.
pub(super) struct Capture {
    /// Its first arguments.
    pub values: Rc<[Operand]>,
    /// Its free variables, in terms of the parameters that receive those.
    locals: FxHashMap<Local, Binding>,
}

impl Lowerer<'_> {
    pub(super) fn function_body(mut self, function: &Function) -> ir::Function {
        let mut body = &function.body;
        for layer in layers(function) {
            for &local in &layer.parameters {
                let parameter = self.output.parameter(BlockId(0));
                self.locals.insert(local, Binding::Value(parameter));
            }
            body = &layer.body;
        }
        self.deliver(body, Destination::Return);
        self.output
    }

    /// The lifted function and its first arguments.
    pub(super) fn lift(&mut self, function: &Function) -> (FunctionId, Rc<[Operand]>) {
        let free = self.free.of_function(function);
        let capture = self.capture(&free);
        let id = self.program.reserve(capture.values.len() + arity(function));
        self.lift_as(id, function, &capture);
        (id, capture.values)
    }

    pub(super) fn define_function(&mut self, local: Local, function: &Function) {
        let (id, captured) = self.lift(function);
        let binding = if captured.len() > MAX_SPREAD {
            Binding::Value(self.emit(Operation::Closure(id), captured.to_vec()))
        } else {
            Binding::Function(id, captured)
        };
        self.locals.insert(local, binding);
    }

    /// The members of a group capture the same values, so each can call the others, or make a
    /// closure of one, from its own parameters. No closure refers to itself.
    pub(super) fn define_group(&mut self, group: &[(Local, Function)]) {
        // An arm's body may be lowered twice, and must not capture its earlier self.
        group.iter().for_each(|(local, _)| drop(self.locals.remove(local)));
        let free: Vec<_> = group.iter().map(|(_, it)| self.free.of_function(it)).collect();
        let mut capture = self.capture(&free.concat());
        let count = capture.values.len();
        let parameters: Rc<[Operand]> = (0..count as u32).map(|at| Variable(at).into()).collect();
        let mut ids = Vec::new();
        for (local, function) in group {
            let id = self.program.reserve(count + arity(function));
            capture.locals.insert(*local, Binding::Function(id, parameters.clone()));
            self.locals.insert(*local, Binding::Function(id, capture.values.clone()));
            ids.push(id);
        }
        for (id, (_, function)) in ids.into_iter().zip(group) {
            self.lift_as(id, function, &capture);
        }
    }

    fn lift_as(&mut self, id: FunctionId, function: &Function, capture: &Capture) {
        let free = self.free.of_function(function);
        let inner = self.inner(function.name.clone(), function.site, capture, &free);
        let lowered = inner.function_body(function);
        self.program.define(id, lowered);
    }

    /// Variables that are not in scope yet are left out.
    pub(super) fn capture(&self, free: &[Local]) -> Capture {
        let mut values = Vec::new();
        let mut parameters = FxHashMap::default();
        let mut pass = |operand: Operand| match operand {
            Operand::Variable(variable) => *parameters.entry(variable).or_insert_with(|| {
                values.push(operand);
                Operand::Variable(Variable(values.len() as u32 - 1))
            }),
            constant => constant,
        };
        let mut locals = FxHashMap::default();
        for local in free {
            let binding = match self.locals.get(local) {
                Some(Binding::Value(value)) => Binding::Value(pass(*value)),
                Some(Binding::Function(id, captured)) => {
                    Binding::Function(*id, captured.iter().map(|&value| pass(value)).collect())
                }
                None => continue,
            };
            locals.insert(*local, binding);
        }
        Capture { values: values.into(), locals }
    }

    /// Starts a function that has taken its captured values.
    pub(super) fn inner(
        &mut self,
        name: Arc<str>,
        site: Site,
        capture: &Capture,
        free: &[Local],
    ) -> Lowerer<'_> {
        let mut output = ir::Function::new(name, site, Origin::Source);
        for _ in capture.values.iter() {
            output.parameter(BlockId(0));
        }
        let mut inner = Lowerer::new(self.program, self.free, output);
        inner.locals.extend(free.iter().map(|local| (*local, capture.locals[local].clone())));
        inner
    }
}
