//! Builds constants, has code compiled, and puts it in place.

use std::time::Instant;

use bindery_core::ir::{Function, Layout, Operand, Operation, Static, StaticId};
use bindery_core::tree::{Global, Name, PathStep};
use bindery_core::{Batch, Evaluation, Program};
use bindery_runtime::layout::{Word, offset};
use bindery_runtime::{Context, Outcome, Value, abi};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arena::Arena;
use crate::compile::{Compiled, Job, compile};
use crate::dump::Dump;
use crate::emit::{Environment, Stub, Symbol, constant_word};
use crate::patch;
use crate::support::Shared;
use crate::tier::{Candidates, Tier};

/// Functions start on a multiple of this, which suits instruction fetch.
const ALIGNMENT: usize = 32;

pub struct Linker {
    pub program: Program,
    arena: Option<Arena>,
    addresses: FxHashMap<Symbol, usize>,
    candidates: Candidates,
    statics: FxHashMap<StaticId, Word>,
    globals: FxHashMap<Global, usize>,
    /// Boxed, because generated code holds their addresses.
    paths: FxHashMap<PathStep, Box<PathStep>>,
    /// Why some code could not be installed. Later code might call it, so none is.
    failure: Option<String>,
}

impl Default for Linker {
    fn default() -> Linker {
        Linker {
            program: Program::new(|primitive| abi::primitive(primitive).owned.into()),
            arena: None,
            addresses: FxHashMap::default(),
            candidates: Candidates::default(),
            statics: FxHashMap::default(),
            globals: FxHashMap::default(),
            paths: FxHashMap::default(),
            failure: None,
        }
    }
}

impl Linker {
    /// Makes ready all that `root` can reach. Gives the constant, or the function's address.
    pub fn link(&mut self, context: &Context, shared: &Shared, root: Evaluation) -> Outcome<Word> {
        let start = Instant::now();
        let Batch { functions, statics } = self.program.release(root);
        let passes = start.elapsed();
        for &id in &statics {
            let value = self.build(self.program.statics.get(id));
            self.statics.insert(id, context.pin(value));
        }
        for (id, function) in &functions {
            self.note_addresses(context, function);
            if Dump::Ir.is_wanted() {
                eprintln!("{id:?} {function}");
            }
        }
        let jobs: Vec<_> = functions
            .iter()
            .map(|(id, it)| Job::Function(*id, it, self.candidates.tier(*id, it)))
            .collect();
        self.install(context, shared, &jobs)?;
        statics.into_iter().for_each(|id| self.complete_closure(id));
        if Dump::Time.is_wanted() && !jobs.is_empty() {
            let size: usize = functions.iter().map(|(_, function)| function.size()).sum();
            let (count, total) = (jobs.len(), start.elapsed());
            eprintln!(
                "{count} functions, {size} instructions: {total:.1?}, {passes:.1?} in passes"
            );
        }
        functions.into_iter().for_each(|(id, function)| self.candidates.keep(id, function));
        Ok(match root {
            Evaluation::Constant(constant) => constant_word(constant, &self.statics),
            Evaluation::Call(id) => self.addresses[&Symbol::Function(id)] as Word,
        })
    }

    /// Compiles the functions that have become hot again, and leads their old code to the new.
    pub fn promote(&mut self, context: &Context, shared: &Shared) {
        let start = Instant::now();
        let hot = self.candidates.take_hot();
        let jobs: Vec<_> = hot.iter().map(|(id, it)| Job::Function(*id, it, Tier::Hot)).collect();
        let address = |this: &Self, id| this.addresses[&Symbol::Function(id)];
        let old: Vec<_> = hot.iter().map(|&(id, _)| address(self, id)).collect();
        if self.try_install(context, shared, &jobs).is_err() {
            return self.candidates.give_up();
        }
        for (&(id, _), old) in hot.iter().zip(old) {
            let jump = patch::jump(old, address(self, id));
            if self.arena.as_mut().is_none_or(|arena| arena.write(old, &jump).is_err()) {
                return self.candidates.give_up();
            }
        }
        if Dump::Time.is_wanted() && !hot.is_empty() {
            let names: Vec<_> = hot.iter().map(|(_, function)| &*function.name).collect();
            eprintln!("hot in {:.1?}: {}", start.elapsed(), names.join(", "));
        }
    }

    pub fn stub(&mut self, context: &Context, shared: &Shared, stub: Stub) -> Outcome<usize> {
        if !self.addresses.contains_key(&Symbol::Stub(stub)) {
            self.install(context, shared, &[Job::Stub(stub)])?;
        }
        Ok(self.addresses[&Symbol::Stub(stub)])
    }

    /// A closure is left without code, which may itself need the closure's address.
    fn build(&self, constant: &Static) -> Value {
        let (operation, parts) = match constant {
            Static::Text(text) => return Value::text(text),
            Static::Built(Operation::Box, parts) => {
                return Value::float(f64::from_bits(constant_word(parts[0], &self.statics)));
            }
            Static::Built(operation, parts) => (*operation, parts),
        };
        // SAFETY: each part is an immediate or a constant that has been pinned.
        let value = |&part| unsafe {
            Value::clone(&Value::borrow_word(constant_word(part, &self.statics)))
        };
        let values = parts.iter().map(value);
        match operation {
            Operation::Construct(Layout::Constructor(id, _)) => Value::construct(id, values),
            Operation::Construct(_) => Value::tuple(values),
            Operation::Closure(id) => {
                Value::closure(0, (self.program.arity(id) - parts.len()) as u32, values)
            }
            Operation::Element(tag) => {
                let present = parts[1..].chunks(2).filter(|pair| pair[1] != Operand::Empty);
                let attributes: Vec<_> = present
                    .map(|pair| (Name(value(&pair[0]).as_int() as u32), value(&pair[1])))
                    .collect();
                let count = attributes.len();
                Value::element(tag, attributes, count, value(&parts[0]))
            }
            _ => Value::concatenate(&mut values.collect::<Vec<_>>()),
        }
    }

    fn complete_closure(&self, id: StaticId) {
        if let Static::Built(Operation::Closure(target), parts) = self.program.statics.get(id) {
            let entry = self.program.entries()[&(*target, parts.len())];
            let code = (self.statics[&id] + offset::CLOSURE_CODE as Word) as *mut usize;
            // SAFETY: the constant is a closure that no running code has seen.
            unsafe { code.write(self.addresses[&Symbol::Function(entry)]) };
        }
    }

    fn note_addresses(&mut self, context: &Context, function: &Function) {
        for instruction in function.instructions() {
            match instruction.operation {
                Operation::Global(global) => {
                    self.globals.insert(global, context.global_slot(global) as usize);
                }
                Operation::Path(step) => _ = self.paths.entry(step).or_insert_with(|| step.into()),
                _ => {}
            }
        }
    }

    fn install(&mut self, context: &Context, shared: &Shared, jobs: &[Job]) -> Outcome<()> {
        self.try_install(context, shared, jobs).or_else(|reason| {
            context.fail(format!("cannot make the program's machine code: {reason}"))
        })
    }

    fn try_install(
        &mut self,
        context: &Context,
        shared: &Shared,
        jobs: &[Job],
    ) -> Result<(), String> {
        if self.failure.is_none() && !jobs.is_empty() {
            let compiled = self.compile_with_stubs(context, shared, jobs);
            self.failure = compiled.and_then(|compiled| self.place(shared, compiled, jobs)).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn compile_with_stubs(
        &self,
        context: &Context,
        shared: &Shared,
        jobs: &[Job],
    ) -> Result<Vec<Compiled>, String> {
        let environment = Environment {
            context: std::ptr::from_ref(context) as usize,
            shared: std::ptr::from_ref(shared) as usize,
            interrupt: context.interrupt_flag().map(|flag| flag as usize),
            is_pooled: context.is_pooled(),
            tables: &self.program.tables,
            statics: &self.statics,
            globals: &self.globals,
            paths: &self.paths,
            entries: self.program.entries(),
            arities: self.program.arities(),
        };
        let mut all = compile(jobs, &environment)?;
        let mut made: FxHashSet<Symbol> = all.iter().map(|compiled| compiled.symbol).collect();
        let mut searched = 0;
        while searched < all.len() {
            let targets = all[searched..].iter().flat_map(|it| &it.relocations).map(|it| it.target);
            let missing = targets.filter(|it| !self.addresses.contains_key(it) && made.insert(*it));
            let stubs: Vec<Job> = missing
                .map(|symbol| match symbol {
                    Symbol::Stub(stub) => Job::Stub(stub),
                    Symbol::Function(_) => unreachable!("a batch holds all that it calls"),
                })
                .collect();
            searched = all.len();
            all.extend(compile(&stubs, &environment)?);
        }
        Ok(all)
    }

    fn place(&mut self, shared: &Shared, all: Vec<Compiled>, jobs: &[Job]) -> Result<(), String> {
        let arena = match &mut self.arena {
            Some(arena) => arena,
            empty => empty.insert(Arena::new().map_err(|error| error.to_string())?),
        };
        let (base, mut image) = (arena.end(), Vec::new());
        for (index, compiled) in all.iter().enumerate() {
            let address = base + image.len();
            self.addresses.insert(compiled.symbol, address);
            let absolute =
                |&(start, end, site)| (address + start as usize..address + end as usize, site);
            shared.sites.borrow_mut().extend(compiled.sites.iter().map(absolute));
            image.extend(&compiled.code);
            image.resize(image.len().next_multiple_of(ALIGNMENT), 0);
            if Dump::Symbols.is_wanted() {
                let name = match jobs.get(index) {
                    Some(Job::Function(_, function, _)) => &function.name,
                    _ => "",
                };
                eprintln!("{address:x} {:x} {name} {:?}", compiled.code.len(), compiled.symbol);
            }
        }
        for compiled in &all {
            for relocation in &compiled.relocations {
                let place = self.addresses[&compiled.symbol] + relocation.offset;
                let target = self.addresses[&relocation.target] as i64 + relocation.addend;
                patch::relocate(&mut image[place - base..], place, relocation.kind, target)?;
            }
        }
        arena.append(&image).map_err(|error| error.to_string())?;
        let mut code = shared.code.borrow_mut();
        *code = if code.start == 0 { base } else { code.start }..arena.end();
        Ok(())
    }
}
