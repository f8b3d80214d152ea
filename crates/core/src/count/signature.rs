//! Decides which parameters a function borrows, and which are words.
//!
//! A parameter is borrowed unless the function stores it, returns it or could reuse its cell.
//! Borrowing leaves the caller work to do after the call, so a tail call may then need a frame.
//! That is harmless if the callee is *terminal*: its tail calls lead only to other terminal
//! functions or round its own loop. Any other function owns all its parameters.

use rustc_hash::FxHashMap;

use super::kinds::{Kinds, Source};
use crate::ir::{Exit, Function, FunctionId, Layout, Operand, Operation, Origin, variables};
use crate::tree::{Primitive, Tables};

pub(crate) struct Signatures {
    functions: FxHashMap<FunctionId, Signature>,
    consumed: fn(Primitive) -> u32,
}

pub(super) struct Signature {
    pub modes: Vec<Mode>,
    returns_word: bool,
    pub is_terminal: bool,
    pub is_library: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Borrowed,
    Owned,
    /// The argument has no count, or the program would be ill-typed.
    Word,
}

impl Signatures {
    pub fn new(consumed: fn(Primitive) -> u32) -> Signatures {
        Signatures { functions: FxHashMap::default(), consumed }
    }

    pub(super) fn get(&self, id: FunctionId) -> &Signature {
        &self.functions[&id]
    }

    pub(super) fn returns_word(&self, id: FunctionId) -> bool {
        self.get(id).returns_word
    }

    /// How an operation takes the argument at a position.
    pub(super) fn mode(&self, operation: Operation, at: usize) -> Mode {
        match operation {
            Operation::Call(callee) => self.get(callee).modes[at],
            _ if operation.takes_words() => Mode::Word,
            Operation::Primitive(primitive) if (self.consumed)(primitive) >> at & 1 == 1 => {
                Mode::Owned
            }
            _ if operation.consumes() => Mode::Owned,
            _ => Mode::Borrowed,
        }
    }

    /// Adds functions that call only each other and those added before. Callees should come first.
    pub fn infer(&mut self, batch: &[(FunctionId, &Function)], tables: &Tables) {
        for &(id, function) in batch {
            let modes = vec![Mode::Borrowed; function.parameters().len()];
            let is_library = function.site.library;
            self.functions.insert(
                id,
                Signature { modes, returns_word: false, is_terminal: false, is_library },
            );
        }
        self.settle(batch, |this, id, function| {
            let is_terminal = function.blocks.iter().all(|block| match block.exit {
                Exit::Tail(Operation::Call(callee), ..) => {
                    callee == id || this.get(callee).is_terminal
                }
                Exit::Tail(..) => false,
                _ => true,
            });
            std::mem::replace(&mut this.entry(id).is_terminal, is_terminal) != is_terminal
        });
        self.settle(batch, |this, id, function| {
            let kinds = Kinds::of(function, this, tables);
            let words = function.parameters().iter().map(|&it| kinds.get(it).is_word);
            this.raise(id, words.collect(), Mode::Word)
        });
        batch.iter().for_each(|&(id, _)| self.entry(id).returns_word = true);
        self.settle(batch, |this, id, function| {
            let is_wrong = this.returns_word(id) && !this.all_returns_are_words(function, tables);
            this.entry(id).returns_word &= !is_wrong;
            is_wrong
        });
        self.settle(batch, |this, id, function| {
            let owned = this.owned_parameters(id, function, tables);
            this.raise(id, owned, Mode::Owned)
        });
    }

    /// Applies a rule until it changes nothing. After a change, the callers are tried again.
    fn settle(
        &mut self,
        batch: &[(FunctionId, &Function)],
        rule: impl Fn(&mut Self, FunctionId, &Function) -> bool,
    ) {
        let mut callers: FxHashMap<FunctionId, Vec<usize>> = FxHashMap::default();
        for (index, (_, function)) in batch.iter().enumerate() {
            function.callees().for_each(|callee| callers.entry(callee).or_default().push(index));
        }
        let mut is_pending = vec![true; batch.len()];
        let mut pending: std::collections::VecDeque<usize> = (0..batch.len()).collect();
        while let Some(index) = pending.pop_front() {
            is_pending[index] = false;
            let (id, function) = batch[index];
            if rule(self, id, function) {
                let affected = callers.get(&id).into_iter().flatten();
                pending
                    .extend(affected.filter(|&&it| !std::mem::replace(&mut is_pending[it], true)));
            }
        }
    }

    fn entry(&mut self, id: FunctionId) -> &mut Signature {
        self.functions.get_mut(&id).expect("the function is in the batch")
    }

    /// Gives a mode to the chosen parameters that are still borrowed, and says if there were any.
    fn raise(&mut self, id: FunctionId, chosen: Vec<bool>, raised: Mode) -> bool {
        let modes = self.entry(id).modes.iter_mut().zip(chosen);
        let changing = modes.filter(|(mode, is_chosen)| *is_chosen && **mode == Mode::Borrowed);
        changing.map(|(mode, _)| *mode = raised).count() > 0
    }

    fn all_returns_are_words(&self, function: &Function, tables: &Tables) -> bool {
        let kinds = Kinds::of(function, self, tables);
        function.blocks.iter().all(|block| match block.exit {
            Exit::Return(value) => kinds.is_word(value),
            Exit::Tail(Operation::Call(callee), ..) => self.returns_word(callee),
            Exit::Tail(..) => false,
            _ => true,
        })
    }

    fn owned_parameters(&self, id: FunctionId, function: &Function, tables: &Tables) -> Vec<bool> {
        let signature = self.get(id);
        if function.origin == Origin::Entry || !signature.is_terminal {
            return vec![true; signature.modes.len()];
        }
        let kinds = Kinds::of(function, self, tables);
        let mut owned = vec![false; signature.modes.len()];
        let mut own = |source| {
            if let Source::Parameter(at) = source {
                owned[at] = true;
            }
        };
        let built_sizes = (function.instructions()).fold(0u64, |sizes, it| match it.operation {
            Operation::Construct(layout) => sizes | size_bit(layout),
            _ => sizes,
        });
        for (operation, arguments) in function.operations() {
            for (at, argument) in arguments.iter().enumerate() {
                let Some(variable) = argument.variable().filter(|_| !kinds.is_word(*argument))
                else {
                    continue;
                };
                let is_consumed = self.mode(operation, at) == Mode::Owned;
                match operation {
                    Operation::Field(_, layout) if size_bit(layout) & built_sizes != 0 => {
                        own(kinds.root(variable));
                    }
                    // These may work in place, which a part can only allow if the whole is owned.
                    Operation::Call(_) | Operation::Concatenate | Operation::Primitive(_)
                        if is_consumed =>
                    {
                        own(kinds.root(variable));
                    }
                    _ if is_consumed => own(kinds.get(variable).source),
                    _ => {}
                }
            }
        }
        for block in &function.blocks {
            if let Exit::Return(_) | Exit::Jump(..) = block.exit {
                variables(block.exit.operands()).for_each(|it| own(kinds.get(it).source));
            }
        }
        // A loop has no frame in which to release what it passes to its next turn.
        let outlives_turn = |argument: Operand| match argument.variable() {
            Some(variable) if !kinds.is_word(argument) => match kinds.root(variable) {
                Source::Parameter(at) => signature.modes[at] != Mode::Owned,
                source => source == Source::Permanent,
            },
            _ => true,
        };
        for block in &function.blocks {
            if let Exit::Tail(operation, arguments, _) = &block.exit
                && *operation == Operation::Call(id)
            {
                owned
                    .iter_mut()
                    .zip(arguments)
                    .for_each(|(it, &value)| *it |= !outlives_turn(value));
            }
        }
        owned
    }
}

fn size_bit(layout: Layout) -> u64 {
    layout.size().and_then(|size| 1u64.checked_shl(size)).unwrap_or(0)
}
