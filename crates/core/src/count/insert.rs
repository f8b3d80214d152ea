//! Inserts the operations on counts.

use rustc_hash::FxHashMap;

use super::kinds::{Kinds, Source, word_fields};
use super::links::link_cells;
use super::liveness::{Live, Lives, liveness};
use super::reuse::{Demand, Spare};
use super::signature::{Mode, Signatures};
use crate::ir::{
    Block, BlockId, Case, Dominators, Exit, Function, FunctionId, Instruction, Known, Layout,
    Operand, Operation, Unpack, Variable, variables,
};
use crate::tree::{Head, Site, Tables};

pub(crate) fn count(
    id: FunctionId,
    function: &Function,
    signatures: &Signatures,
    tables: &Tables,
) -> Function {
    let kinds = Kinds::of(function, signatures, tables);
    let lives = liveness(function, &kinds);
    let empty = |block: &Block| Block { parameters: block.parameters.clone(), ..Block::default() };
    let blocks = function.blocks.iter().map(empty).collect();
    let mut has_parts = vec![false; function.variable_count as usize];
    for whole in function.instructions().filter_map(|it| kinds.get(it.result).source.whole()) {
        has_parts[whole.index()] = true;
    }
    let mut counter = Counter {
        id,
        signatures,
        tables,
        kinds: &kinds,
        lives: &lives,
        has_parts,
        dominators: Dominators::of(function),
        output: Function { blocks, variable_count: function.variable_count, ..function.header() },
        current: BlockId(0),
        live: Live::new(function),
        facts: FxHashMap::default(),
        spares: Vec::new(),
        demand: Demand::default(),
        arrivals: vec![Arrival::default(); function.blocks.len()],
    };
    for ((index, block), demand) in (0..).zip(&function.blocks).zip(Demand::of(function)) {
        (counter.current, counter.demand) = (BlockId(index), demand);
        counter.block(block, &lives[index as usize]);
    }
    link_cells(id, &mut counter.output, signatures);
    counter.output
}

pub(super) struct Counter<'a> {
    id: FunctionId,
    signatures: &'a Signatures,
    tables: &'a Tables,
    pub kinds: &'a Kinds,
    lives: &'a [Lives],
    has_parts: Vec<bool>,
    dominators: Dominators,
    pub output: Function,
    pub current: BlockId,
    live: Live,
    /// The latest that was found out about each variable, and where.
    facts: FxHashMap<Variable, (Fact, BlockId)>,
    pub spares: Vec<Spare>,
    pub demand: Demand,
    arrivals: Vec<Arrival>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fact {
    Word,
    Block,
    Float,
}

/// What the blocks that lead to a block hand on to it.
#[derive(Clone, Default)]
struct Arrival {
    /// All that was live at the switch that leads here.
    live: std::rc::Rc<[Variable]>,
    /// What that switch found its subject to be.
    fact: Option<(Variable, Fact)>,
    spares: Vec<(BlockId, Vec<Spare>)>,
}

impl Counter<'_> {
    fn block(&mut self, block: &Block, lives: &Lives) {
        let arrival = std::mem::take(&mut self.arrivals[self.current.index()]);
        self.facts.extend(arrival.fact.map(|(it, fact)| (it, (fact, self.current))));
        // Once the run has failed, the runtime sets the counts right.
        if let (Exit::Unreachable, [_]) = (&block.exit, &block.instructions[..])
            && !block.operations().any(|(operation, it)| self.consumes_any(operation, it))
        {
            self.output.blocks[self.current.index()].instructions = block.instructions.clone();
            return;
        }
        self.inherit_spares(arrival.spares);
        self.live.clear();
        lives.start.iter().for_each(|&variable| _ = self.live.insert(variable));
        let brought = arrival.live.iter().chain(&block.parameters).copied();
        let dying: Vec<_> =
            brought.filter(|&it| self.kinds.is_tracked(it) && self.live.insert(it)).collect();
        self.bury(&dying);
        for (instruction, ends) in block.instructions.iter().zip(&lives.ends) {
            self.instruction(instruction, ends);
        }
        let exit = self.exit(&block.exit);
        self.output.blocks[self.current.index()].exit = exit;
    }

    fn consumes_any(&self, operation: Operation, arguments: &[Operand]) -> bool {
        (0..arguments.len()).any(|at| self.signatures.mode(operation, at) == Mode::Owned)
    }

    fn instruction(&mut self, instruction: &Instruction, ends: &[Variable]) {
        let Instruction { result, operation, ref arguments, .. } = *instruction;
        self.pass_arguments(operation, arguments, ends);
        self.demand.pass(instruction);
        let instruction = self.reusing(instruction).unwrap_or_else(|| instruction.clone());
        self.output.blocks[self.current.index()].instructions.push(instruction);
        if self.kinds.is_tracked(result) {
            self.live.insert(result);
        }
        self.bury(ends);
    }

    fn exit(&mut self, exit: &Exit) -> Exit {
        let mut ends: Vec<_> = variables(exit.operands()).collect();
        match exit {
            Exit::Return(value) => self.hand_over(&[*value], |_| Mode::Owned, &ends),
            Exit::Tail(operation, arguments, site) => {
                return self.tail_call(*operation, arguments, *site, &ends);
            }
            Exit::Jump(target, arguments) => {
                ends.retain(|variable| !self.lives[target.index()].start.contains(variable));
                let parameters = self.output.blocks[target.index()].parameters.clone();
                let kinds = self.kinds;
                let is_word = |at: usize| kinds.get(parameters[at]).is_word;
                self.hand_over(
                    arguments,
                    |at| if is_word(at) { Mode::Word } else { Mode::Owned },
                    &ends,
                );
                self.bury(&ends);
                self.arrivals[target.index()].spares.push((self.current, self.spares.clone()));
            }
            Exit::Switch(subject, cases, otherwise) => self.switch(*subject, cases, *otherwise),
            Exit::Unreachable => {}
        }
        exit.clone()
    }

    fn switch(&mut self, subject: Operand, cases: &[(Case, BlockId)], otherwise: BlockId) {
        let live: std::rc::Rc<[Variable]> = self.live.members().into();
        let ways: Vec<_> = cases.iter().map(|it| (self.shown_by(it.0), it.1)).collect();
        for (fact, target) in ways.into_iter().chain([(None, otherwise)]) {
            let fact = subject.variable().zip(fact);
            let arrival = &mut self.arrivals[target.index()];
            if arrival.spares.is_empty() {
                let spares = vec![(self.current, self.spares.clone())];
                *arrival = Arrival { live: live.clone(), fact, spares };
            } else if arrival.fact != fact {
                arrival.fact = None;
            }
        }
    }

    fn shown_by(&self, case: Case) -> Option<Fact> {
        let is_word = match case {
            Case::Head(Head::Text) => return None,
            Case::Head(Head::Constructor(id)) => self.tables.constructors[id.0 as usize].arity == 0,
            Case::Head(head) => matches!(head, Head::Int | Head::Char | Head::Nominal(_)),
            _ => true,
        };
        Some(if is_word { Fact::Word } else { Fact::Block })
    }

    fn tail_call(
        &mut self,
        operation: Operation,
        arguments: &[Operand],
        site: Site,
        ends: &[Variable],
    ) -> Exit {
        self.pass_arguments(operation, arguments, ends);
        let needs_frame = match operation {
            Operation::Call(callee) if callee != self.id => {
                let callee = self.signatures.get(callee);
                // A failure in the library is reported at this call, if its frame is still there.
                (callee.is_terminal && callee.is_library && !site.library)
                    || self.live.members().iter().any(|&it| self.owns(it) && !self.is_word(it))
            }
            _ => false,
        };
        if !needs_frame {
            return Exit::Tail(operation, arguments.to_vec(), site);
        }
        let result = self.output.push(self.current, operation, arguments.to_vec(), site);
        self.bury(ends);
        Exit::Return(result.into())
    }

    fn pass_arguments(&mut self, operation: Operation, arguments: &[Operand], ends: &[Variable]) {
        let fact = match operation {
            Operation::Apply | Operation::Field(..) => Some(Fact::Block),
            Operation::Unbox => Some(Fact::Float),
            _ => None,
        };
        if let (Some(fact), [Operand::Variable(first), ..]) = (fact, arguments) {
            self.facts.insert(*first, (fact, self.current));
        }
        let signatures = self.signatures;
        self.hand_over(arguments, |at| signatures.mode(operation, at), ends);
    }

    /// Provides a count for each argument that is consumed. The count of a variable that ends here
    /// is passed on, and it is no longer live.
    fn hand_over(
        &mut self,
        arguments: &[Operand],
        mode: impl Fn(usize) -> Mode,
        ends: &[Variable],
    ) {
        let mut lent = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            match (argument.variable(), mode(at)) {
                (Some(variable), Mode::Borrowed) => lent.push(variable),
                (Some(variable), Mode::Word) => {
                    _ = self.facts.insert(variable, (Fact::Word, self.current))
                }
                _ => {}
            }
        }
        let is_spent = |it: &Variable| ends.contains(it) && !lent.contains(it);
        let mut moved = Vec::new();
        for (_, &argument) in arguments.iter().enumerate().filter(|it| mode(it.0) == Mode::Owned) {
            match argument.variable().filter(is_spent) {
                Some(variable) if self.owns(variable) && !moved.contains(&variable) => {
                    moved.push(variable);
                }
                _ => self.retain(argument),
            }
        }
        let spent_parts: Vec<_> =
            variables(arguments).filter(|it| is_spent(it) && !self.owns(*it)).collect();
        spent_parts.into_iter().for_each(|part| _ = self.live.remove(part));
        for whole in moved {
            self.heirs(whole).into_iter().for_each(|heir| self.retain(heir.into()));
            self.live.remove(whole);
        }
    }

    /// Releases those of the variables that are still live, which nothing needs any more.
    fn bury(&mut self, dying: &[Variable]) {
        let owners: Vec<_> = dying.iter().copied().filter(|&it| self.owns(it)).collect();
        let heirs_lost: Vec<_> = dying.iter().copied().filter(|&it| !self.owns(it)).collect();
        heirs_lost.into_iter().for_each(|variable| _ = self.live.remove(variable));
        for owner in owners {
            if self.live.contains(owner) {
                let heirs = self.heirs(owner);
                self.live.remove(owner);
                self.release(owner, &heirs);
            }
        }
    }

    /// Gives up a count, and gives one to each heir.
    fn release(&mut self, whole: Variable, heirs: &[Variable]) {
        let mut unpack = Unpack { layout: Layout::Unknown, kept: 0, words: 0, reuse: None };
        // The fields that are or lead to heirs, each with the heirs inside it.
        let mut fields: Vec<(Variable, u32, Vec<Variable>)> = Vec::new();
        for &heir in heirs {
            let kinds = self.kinds;
            let outermost = kinds.wholes(heir).take_while(|&it| it != whole).last().unwrap_or(heir);
            match kinds.get(outermost).source {
                Source::Field(_, at, layout) if layout.size().is_some_and(|size| size <= 32) => {
                    unpack.layout = layout;
                    match fields.iter_mut().find(|field| field.1 == at) {
                        None if outermost == heir => fields.push((heir, at, Vec::new())),
                        None => fields.push((outermost, at, vec![heir])),
                        Some(field) if field.0 == outermost => field.2.push(heir),
                        Some(_) => self.retain(heir.into()),
                    }
                }
                _ => self.retain(heir.into()),
            }
        }
        let Some(size) = unpack.layout.size() else {
            if !self.is_word(whole) {
                self.push(Operation::Release(self.known(whole)), whole.into());
            }
            return;
        };
        unpack.words = word_fields(unpack.layout, self.tables);
        for &(field, at, _) in &fields {
            *(if self.is_word(field) { &mut unpack.words } else { &mut unpack.kept }) |= 1 << at;
        }
        let is_cell = !matches!(unpack.layout, Layout::Closure(_));
        unpack.reuse = (is_cell && self.demand.exceeds(&self.spares, size)).then_some(0);
        let position = self.output.blocks[self.current.index()].instructions.len();
        let token = self.push(Operation::Unpack(unpack), whole.into());
        if unpack.reuse.is_some() {
            self.spares.push(Spare { token, cell: whole, size, block: self.current, position });
        }
        for (field, _, heirs) in fields.into_iter().filter(|field| !field.2.is_empty()) {
            crate::with_stack(|| self.release(field, &heirs));
        }
    }

    fn retain(&mut self, value: Operand) {
        match value {
            Operand::Variable(variable) if !self.is_word(variable) => {
                self.push(Operation::Retain(self.known(variable)), value);
            }
            Operand::Static(_) => _ = self.push(Operation::Retain(Known::Nothing), value),
            _ => {}
        }
    }

    /// Whether a variable is live and holds a count of its own.
    fn owns(&self, variable: Variable) -> bool {
        let is_lent = match self.kinds.root(variable) {
            Source::Parameter(at) => self.signatures.get(self.id).modes[at] != Mode::Owned,
            source => source == Source::Permanent,
        };
        self.live.contains(variable)
            && !is_lent
            && !self.kinds.wholes(variable).any(|whole| self.live.contains(whole))
    }

    /// The live variables that rely on this one's count.
    fn heirs(&self, whole: Variable) -> Vec<Variable> {
        if !self.has_parts[whole.index()] {
            return Vec::new();
        }
        let keeper = |part| self.kinds.wholes(part).find(|&it| self.live.contains(it));
        self.live.members().iter().copied().filter(|&it| keeper(it) == Some(whole)).collect()
    }

    fn fact(&self, variable: Variable) -> Option<Fact> {
        let &(fact, home) = self.facts.get(&variable)?;
        self.dominators.dominates(home, self.current).then_some(fact)
    }

    fn is_word(&self, variable: Variable) -> bool {
        self.kinds.get(variable).is_word || self.fact(variable) == Some(Fact::Word)
    }

    fn known(&self, variable: Variable) -> Known {
        match self.fact(variable) {
            Some(Fact::Float) => Known::Float,
            Some(Fact::Block) => Known::Block,
            _ if self.kinds.get(variable).is_block => Known::Block,
            _ => Known::Nothing,
        }
    }

    fn push(&mut self, operation: Operation, argument: Operand) -> Variable {
        self.output.push(self.current, operation, vec![argument], self.output.site)
    }
}
