//! Copies a function while working out all that it can: constants, fields of cells that it saw
//! built, switches that are already decided, and calls (see [`calls`](super::calls)).
//!
//! ```text
//! b0: v2 = Construct v0, v1; jump b1(v2)          b0: switch v0 | [] -> b1 | _ -> b2
//! b1(v3): v4 = Field 0 v3
//!     switch v4 | [] -> b2 | _ -> b3
//! ```
//!
//! A block with one way in is merged with the block before it. See [`joins`](super::joins) for the
//! others.

use std::cell::LazyCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::joins::{Edge, Passages};
use super::ranges::Ranges;
use super::tidy::tidy;
use crate::ir::{
    Block, BlockId, Case, Dominators, Exit, Function, FunctionId, Operand, Operation, Variable,
};
use crate::program::Program;
use crate::tree::Site;

pub(super) fn simplify(program: &mut Program, id: FunctionId, source: &Function) -> Function {
    let (mut simplifier, parameters) = Simplifier::copying(program, id, source);
    let itself = |argument: &Operand| {
        matches!(simplifier.view(*argument), Some((Operation::Closure(it), _))
            if it == id)
    };
    simplifier.is_recursive = source.operations().any(|(operation, arguments)| {
        operation == Operation::Closure(id) || arguments.iter().any(itself)
    });
    simplifier.finish_with(source, parameters)
}

pub(super) struct Simplifier<'a> {
    pub program: &'a mut Program,
    pub id: FunctionId,
    pub output: Function,
    pub current: BlockId,
    pub dominators: Dominators,
    /// How the cells that this function builds were built.
    pub built: FxHashMap<Variable, (Operation, Vec<Operand>)>,
    /// The latest result of each repeatable operation, and where it was worked out.
    available: FxHashMap<(Operation, [Operand; 3]), (Variable, BlockId)>,
    /// The latest case that each variable was found to fit, and where.
    pub facts: FxHashMap<Variable, (Case, BlockId)>,
    /// The number of inlined bodies around the current instruction.
    pub depth: usize,
    /// The total size of the bodies inlined so far.
    pub growth: usize,
    /// The functions of the closures that this function is specialised for.
    pub expected: Vec<FunctionId>,
    /// Whether the body mentions the function itself, and so is likely to be hot.
    pub is_recursive: bool,
    /// What to inline for the function's calls of itself.
    pub own_body: Option<Rc<Function>>,
    pub ranges: Ranges,
    /// Whether an inlined body returned from several places, which a second pass may exploit.
    pub has_joined_results: bool,
}

/// The state of copying one body.
struct Copy {
    values: Vec<Operand>,
    incoming: Vec<Vec<Edge>>,
    /// For a case of a switch that was passed through, its subject. Each edge brings its own value.
    subjects: FxHashMap<BlockId, Variable>,
    /// Where the body returns, unless it is in tail position.
    results: Option<Vec<Edge>>,
    /// Stands in for the sites in the library.
    blame: Option<Site>,
}

impl<'a> Simplifier<'a> {
    /// `output` has just its entry block.
    pub fn new(program: &'a mut Program, id: FunctionId, output: Function) -> Self {
        Simplifier {
            program,
            id,
            output,
            current: BlockId(0),
            dominators: Dominators::new(),
            built: FxHashMap::default(),
            available: FxHashMap::default(),
            facts: FxHashMap::default(),
            depth: 0,
            growth: 0,
            expected: Vec::new(),
            is_recursive: false,
            own_body: None,
            ranges: Ranges::default(),
            has_joined_results: false,
        }
    }

    pub fn copying(
        program: &'a mut Program,
        id: FunctionId,
        source: &Function,
    ) -> (Self, Vec<Operand>) {
        let mut output = source.header();
        let parameters = source.parameters().iter().map(|_| output.parameter(BlockId(0))).collect();
        (Simplifier::new(program, id, output), parameters)
    }

    /// Ends the output with a body.
    pub fn finish_with(mut self, source: &Function, arguments: Vec<Operand>) -> Function {
        self.copy(source, arguments, true, None);
        tidy(&mut self.output);
        if !self.has_joined_results {
            return self.output;
        }
        let (mut second, parameters) = Simplifier::copying(self.program, self.id, &self.output);
        second.growth = self.growth;
        second.copy(&self.output, parameters, true, None);
        tidy(&mut second.output);
        second.output
    }

    /// Copies a body to the current block, and gives the places from which it returns.
    pub fn copy(
        &mut self,
        source: &Function,
        arguments: Vec<Operand>,
        is_tail: bool,
        blame: Option<Site>,
    ) -> Vec<Edge> {
        let mut copy = Copy {
            values: vec![Operand::UNIT; source.variable_count as usize],
            incoming: vec![Vec::new(); source.blocks.len()],
            subjects: FxHashMap::default(),
            results: (!is_tail).then(Vec::new),
            blame,
        };
        let passages = LazyCell::new(|| Passages::of(source));
        copy.incoming[0].push(self.edge(arguments));
        for (index, block) in source.blocks.iter().enumerate() {
            let mut edges = std::mem::take(&mut copy.incoming[index]);
            if edges.len() > 1
                && let [parameter] = block.parameters[..]
                && let Some(users) = passages.through(block, parameter)
            {
                copy.subjects.extend(users.into_iter().map(|user| (user, parameter)));
                edges.retain(|edge| !self.pass_through(&mut copy, block, edge));
            }
            if let Some(values) = self.join(edges) {
                copy.bind(&block.parameters, &values);
                copy.bind(copy.subject(BlockId(index as u32)).as_slice(), &values);
                self.copy_block(&mut copy, block);
            }
        }
        copy.results.unwrap_or_default()
    }

    /// Sends one edge on through an empty block, if that copies no switch.
    fn pass_through(&mut self, copy: &mut Copy, block: &Block, edge: &Edge) -> bool {
        copy.bind(&block.parameters, &edge.arguments);
        self.resume(edge);
        if let Exit::Switch(subject, ..) = block.exit
            && self.head(copy.value(subject)).is_none()
        {
            return false;
        }
        self.copy_exit(copy, &block.exit);
        true
    }

    fn copy_block(&mut self, copy: &mut Copy, block: &Block) {
        for instruction in &block.instructions {
            let arguments = copy.all(&instruction.arguments);
            let site = copy.site(instruction.site);
            let Some(value) = self.emit(instruction.operation, arguments, site) else { return };
            copy.values[instruction.result.index()] = value;
        }
        self.copy_exit(copy, &block.exit);
    }

    fn copy_exit(&mut self, copy: &mut Copy, exit: &Exit) {
        match exit {
            Exit::Return(value) => {
                let value = copy.value(*value);
                match &mut copy.results {
                    Some(results) => results.push(self.edge(vec![value])),
                    None => self.exit(Exit::Return(value)),
                }
            }
            Exit::Tail(operation, arguments, site) => {
                let (arguments, site) = (copy.all(arguments), copy.site(*site));
                let result = self.call(*operation, arguments, site, copy.results.is_none());
                if let Some((value, results)) = result.zip(copy.results.as_mut()) {
                    results.push(self.edge(vec![value]));
                }
            }
            Exit::Jump(target, arguments) => {
                let edge = self.edge(copy.all(arguments));
                copy.incoming[target.index()].push(edge);
            }
            Exit::Switch(subject, cases, otherwise) => {
                self.copy_switch(copy, copy.value(*subject), cases, *otherwise);
            }
            Exit::Unreachable => {}
        }
    }

    fn copy_switch(
        &mut self,
        copy: &mut Copy,
        subject: Operand,
        cases: &[(Case, BlockId)],
        otherwise: BlockId,
    ) {
        if let Some(target) = self.decide(subject, cases, otherwise) {
            let edge = self.edge(copy.subject(target).map(|_| subject).into_iter().collect());
            return copy.incoming[target.index()].push(edge);
        }
        let is_comparison = subject.variable().is_some_and(|it| self.ranges.is_comparison(it));
        let other =
            (is_comparison && cases.len() == 1 && cases[0].0 == Case::TRUE).then_some(Case::FALSE);
        // Each target gets a block of its own, where counts can be adjusted on the way.
        let mut ways: FxHashMap<BlockId, BlockId> = FxHashMap::default();
        let mut way = |target: BlockId, case: Option<Case>| {
            let arguments = copy.subject(target).map(|_| subject).into_iter().collect();
            let edges = &mut copy.incoming[target.index()];
            if let Some(&from) = ways.get(&target) {
                edges.last_mut().expect("this switch added one").fact = None;
                return from;
            }
            let from = self.block(self.current);
            edges.push(Edge { from, arguments, fact: subject.variable().zip(case) });
            ways.insert(target, from);
            from
        };
        let cases = cases.iter().map(|&(case, target)| (case, way(target, Some(case)))).collect();
        let otherwise = way(otherwise, other);
        self.exit(Exit::Switch(subject, cases, otherwise));
    }

    /// The result of an operation, or `None` if it never gives one.
    pub fn emit(
        &mut self,
        operation: Operation,
        mut arguments: Vec<Operand>,
        site: Site,
    ) -> Option<Operand> {
        if matches!(operation, Operation::Call(_) | Operation::Apply) {
            return self.call(operation, arguments, site, false);
        }
        let mut operation = operation;
        if let Some(value) = self.fold(&mut operation, &mut arguments) {
            return Some(value);
        }
        if let Some(value) = self.earlier(operation, &arguments) {
            return Some(value);
        }
        let result = self.output.push(self.current, operation, arguments.clone(), site);
        self.ranges.note(result, operation, &arguments);
        if operation.is_repeatable() {
            self.available.insert(key(operation, &arguments), (result, self.current));
        } else if operation.builds() {
            self.built.insert(result, (operation, arguments));
        }
        (!operation.stops()).then_some(result.into())
    }

    /// The result that a repeatable operation has already given on the way here.
    pub fn earlier(&self, operation: Operation, arguments: &[Operand]) -> Option<Operand> {
        let key = operation.is_repeatable().then(|| key(operation, arguments))?;
        let &(result, home) = self.available.get(&key)?;
        self.dominators.dominates(home, self.current).then_some(result.into())
    }

    /// A case that the variable has been found to fit on the way here.
    pub fn fact(&self, variable: Variable) -> Option<Case> {
        let &(case, home) = self.facts.get(&variable)?;
        self.dominators.dominates(home, self.current).then_some(case)
    }

    pub fn exit(&mut self, exit: Exit) {
        self.output.blocks[self.current.index()].exit = exit;
    }

    fn edge(&self, arguments: Vec<Operand>) -> Edge {
        Edge { from: self.current, arguments, fact: None }
    }

    pub fn block(&mut self, dominator: BlockId) -> BlockId {
        self.dominators.push(dominator);
        self.output.block()
    }
}

impl Copy {
    fn value(&self, operand: Operand) -> Operand {
        operand.variable().map_or(operand, |variable| self.values[variable.index()])
    }

    fn all(&self, operands: &[Operand]) -> Vec<Operand> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    fn bind(&mut self, parameters: &[Variable], values: &[Operand]) {
        for (parameter, &value) in parameters.iter().zip(values) {
            self.values[parameter.index()] = value;
        }
    }

    fn subject(&self, case: BlockId) -> Option<Variable> {
        self.subjects.get(&case).copied()
    }

    fn site(&self, site: Site) -> Site {
        self.blame.filter(|_| site.library).unwrap_or(site)
    }
}

fn key(operation: Operation, arguments: &[Operand]) -> (Operation, [Operand; 3]) {
    (operation, std::array::from_fn(|at| arguments.get(at).copied().unwrap_or(Operand::UNIT)))
}
