//! All the code that one engine knows, compiled no further than has been needed.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::count::{Signatures, count};
use crate::ir::{
    self, Block, Exit, Function, FunctionId, Operand, Operation, Static, StaticId, Statics,
};
use crate::optimise::{self, Optimised, Specialisations};
use crate::tree::{Global, Primitive, Step, Tables, Unit};
use crate::{lower, with_stack};

pub struct Program {
    pub tables: Arc<Tables>,
    pub statics: Statics,
    pub(crate) specialisations: Specialisations,
    stages: Vec<Stage>,
    arities: Vec<usize>,
    /// The top-level functions that nothing has mentioned yet.
    declared: FxHashMap<Global, (Arc<Unit>, usize)>,
    /// The globals whose values are constants, which include all functions.
    constants: FxHashMap<Global, Operand>,
    /// The code for closures of a function with so many captured values.
    entries: FxHashMap<(FunctionId, usize), FunctionId>,
    released: FxHashSet<FunctionId>,
    released_statics: FxHashSet<StaticId>,
    signatures: Signatures,
}

enum Stage {
    Declared(Arc<Unit>, usize),
    Lowered(Function),
    /// A pass is working on it.
    Busy,
    Optimised(Rc<Optimised>),
}

/// How to get the value of a step.
#[derive(Clone, Copy)]
pub enum Evaluation {
    Constant(Operand),
    /// A function without parameters.
    Call(FunctionId),
}

/// Code and constants that are needed and have not been handed out before.
#[derive(Default)]
pub struct Batch {
    /// With their references counted.
    pub functions: Vec<(FunctionId, Function)>,
    /// Each after its parts.
    pub statics: Vec<StaticId>,
}

impl Program {
    /// `consumed` has a bit for each argument whose count a primitive takes over.
    pub fn new(consumed: fn(Primitive) -> u32) -> Program {
        Program {
            tables: Arc::default(),
            statics: Statics::default(),
            specialisations: Specialisations::default(),
            stages: Vec::new(),
            arities: Vec::new(),
            declared: FxHashMap::default(),
            constants: FxHashMap::default(),
            entries: FxHashMap::default(),
            released: FxHashSet::default(),
            released_statics: FxHashSet::default(),
            signatures: Signatures::new(consumed),
        }
    }

    pub fn add_unit(&mut self, unit: &Arc<Unit>) {
        self.tables = unit.tables.clone();
        let places = unit.functions.iter().enumerate();
        self.declared.extend(places.map(|(index, (global, _))| (*global, (unit.clone(), index))));
    }

    /// The value of a global, if it is a constant.
    pub fn global(&mut self, global: Global) -> Option<Operand> {
        if let Some((unit, index)) = self.declared.remove(&global) {
            let id = self.reserve(lower::arity(&unit.functions[index].1));
            self.stages[id.index()] = Stage::Declared(unit, index);
            let closure = self.statics.intern(Static::Built(Operation::Closure(id), Vec::new()));
            self.constants.insert(global, closure);
        }
        self.constants.get(&global).copied()
    }

    pub fn step(&mut self, step: &Step) -> Evaluation {
        let id = self.reserve(0);
        let lowered = lower::lower_step(self, &step.value);
        self.define(id, lowered);
        let optimised = self.optimised(id).expect("nothing calls a step");
        match &optimised.function.blocks[0] {
            Block { instructions, exit: Exit::Return(value), .. } if instructions.is_empty() => {
                self.constants.extend(step.global.map(|global| (global, *value)));
                Evaluation::Constant(*value)
            }
            _ => Evaluation::Call(id),
        }
    }

    /// Finishes all that an evaluation can reach.
    pub fn release(&mut self, root: Evaluation) -> Batch {
        let mut reach = Reach::default();
        match root {
            Evaluation::Constant(value) => self.reach_operand(value, &mut reach),
            Evaluation::Call(id) => self.reach_function(id, &mut reach),
        }
        // Closures come last, when it is known which of their functions are also called directly.
        while let Some(closure) = reach.closures.pop() {
            if !self.entries.contains_key(&closure) {
                let id = self.reserve(1 + self.arity(closure.0) - closure.1);
                self.entries.insert(closure, id);
                let is_called = self.released.contains(&closure.0);
                let absorb = !is_called && reach.absorbed.insert(closure.0);
                let entry = optimise::entry(self, id, closure, absorb);
                self.finish(id, entry);
                self.reach_function(id, &mut reach);
            }
        }
        let sources: Vec<_> = reach.functions.iter().map(|(id, it)| (*id, &it.function)).collect();
        self.signatures.infer(&sources, &self.tables);
        let functions = (sources.into_iter())
            .map(|(id, function)| (id, count(id, function, &self.signatures, &self.tables)))
            .inspect(|(_, function)| self.debug_verify(function))
            .collect();
        reach.statics.sort_unstable_by_key(|id| id.0);
        Batch { functions, statics: reach.statics }
    }

    /// The code for a closure that has been released.
    pub fn entries(&self) -> &FxHashMap<(FunctionId, usize), FunctionId> {
        &self.entries
    }

    pub fn arity(&self, id: FunctionId) -> usize {
        self.arities[id.index()]
    }

    /// By the function's number.
    pub fn arities(&self) -> &[usize] {
        &self.arities
    }

    fn reach_function(&mut self, id: FunctionId, reach: &mut Reach) {
        if !self.released.insert(id) {
            return;
        }
        let optimised = self.optimised(id).expect("no pass is under way");
        for (operation, arguments) in optimised.function.operations() {
            match operation {
                Operation::Call(callee) => with_stack(|| self.reach_function(callee, reach)),
                Operation::Closure(target) => reach.closures.push((target, arguments.len())),
                _ => {}
            }
        }
        for &operand in optimised.function.blocks.iter().flat_map(Block::operands) {
            self.reach_operand(operand, reach);
        }
        reach.functions.push((id, optimised));
    }

    fn reach_operand(&mut self, operand: Operand, reach: &mut Reach) {
        let Operand::Static(_) = operand else { return };
        let mut pending = vec![operand];
        while let Some(operand) = pending.pop() {
            let Operand::Static(id) = operand else { continue };
            if !self.released_statics.insert(id) {
                continue;
            }
            reach.statics.push(id);
            if let Static::Built(operation, parts) = self.statics.get(id) {
                pending.extend(parts);
                if let Operation::Closure(target) = operation {
                    reach.closures.push((*target, parts.len()));
                }
            }
        }
    }

    /// A number for a function that the caller goes on to define or finish.
    pub(crate) fn reserve(&mut self, arity: usize) -> FunctionId {
        self.stages.push(Stage::Busy);
        self.arities.push(arity);
        FunctionId(self.stages.len() as u32 - 1)
    }

    pub(crate) fn define(&mut self, id: FunctionId, lowered: Function) {
        self.stages[id.index()] = Stage::Lowered(lowered);
    }

    pub(crate) fn finish(&mut self, id: FunctionId, optimised: Optimised) -> Rc<Optimised> {
        self.debug_verify(&optimised.function);
        let optimised = Rc::new(optimised);
        self.stages[id.index()] = Stage::Optimised(optimised.clone());
        optimised
    }

    /// Optimises a function if that has not begun. `None` means that it is under way.
    pub(crate) fn optimised(&mut self, id: FunctionId) -> Option<Rc<Optimised>> {
        let stage = &mut self.stages[id.index()];
        let lowered = match std::mem::replace(stage, Stage::Busy) {
            Stage::Declared(unit, index) => lower::lower_function(self, &unit.functions[index].1),
            Stage::Lowered(lowered) => lowered,
            Stage::Busy => return None,
            Stage::Optimised(optimised) => {
                *stage = Stage::Optimised(optimised.clone());
                return Some(optimised);
            }
        };
        with_stack(|| optimise::optimise(self, id, lowered));
        self.optimised(id)
    }

    pub(crate) fn finished(&self, id: FunctionId) -> Option<&Optimised> {
        match &self.stages[id.index()] {
            Stage::Optimised(optimised) => Some(optimised),
            _ => None,
        }
    }

    fn debug_verify(&self, function: &Function) {
        if cfg!(debug_assertions)
            && let Err(fault) = ir::verify(function, |id| self.arity(id))
        {
            panic!("invalid IR: {fault}\n{function}");
        }
    }
}

#[derive(Default)]
struct Reach {
    /// Callees before their callers, except around a cycle.
    functions: Vec<(FunctionId, Rc<Optimised>)>,
    statics: Vec<StaticId>,
    closures: Vec<(FunctionId, usize)>,
    absorbed: FxHashSet<FunctionId>,
}
