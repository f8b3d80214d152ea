//! Running a program, on either back end.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use bindery_core::tree::{Global, Host, Main, Unit};
use bindery_xml::Input;

use crate::print::{self, Notation};
use crate::{Context, Error, Options, Outcome, Value, document, space};

/// Address space: only the part that a recursion reaches takes memory.
const STACK_BYTES: usize = 1 << 30;
/// Left below the limit for whatever does not check it: primitives, and checking and compiling
/// loaded code.
const STACK_RESERVE: usize = 16 << 20;

/// A way to run the core language. The values that it keeps must be [pinned](Context::pin).
pub trait Backend {
    /// Takes in a unit, without running it. A running program may cause this, by loading code.
    fn load(&self, context: &Context, unit: &Arc<Unit>) -> Outcome<()>;

    /// The value of one of a loaded unit's steps.
    fn evaluate(&self, context: &Context, unit: &Arc<Unit>, step: usize) -> Outcome;

    /// The closure of a top-level function.
    fn function(&self, context: &Context, global: Global) -> Outcome;

    fn apply(&self, context: &Context, function: Value, argument: Value) -> Outcome;
}

/// One program with its heap. It stays usable after an error.
pub struct Engine {
    context: Box<Context>,
    /// How many units have had their steps run.
    started: usize,
    /// The last input and output. Freeing them waits for the next run, which often never comes.
    garbage: Vec<Value>,
}

impl Engine {
    pub fn new(backend: impl Backend + 'static, host: Arc<dyn Host>, options: Options) -> Engine {
        let context = Box::new(Context::new(Box::new(backend), host, options));
        Engine { context, started: 0, garbage: Vec::new() }
    }

    /// Runs the steps of the host's new units. After an error, the rest of them never run.
    pub fn run_pending(&mut self) -> Result<(), Error> {
        let first = self.started;
        let result = self.enter(|context, _| {
            context.load_units()?;
            let units = context.units.borrow()[first..].to_vec();
            for unit in &units {
                for (index, step) in unit.steps.iter().enumerate() {
                    let value = context.backend.evaluate(context, unit, index)?;
                    if let Some(global) = step.global {
                        context.set_global(global, value);
                    }
                }
            }
            Ok(())
        });
        self.started = self.context.units.borrow().len();
        result
    }

    /// Whether another engine can do what this one has done, without harm and to the same effect.
    pub fn is_repeatable(&self) -> bool {
        !self.context.has_acted.get()
    }

    /// Runs the steps that another engine has run already, without printing again.
    pub fn repeat_pending(&mut self) -> Result<(), Error> {
        self.context.muted.set(true);
        let result = self.run_pending();
        self.context.muted.set(false);
        result
    }

    /// A global's value in source syntax.
    pub fn show_global(&mut self, global: Global) -> Result<String, Error> {
        self.enter(|context, _| print::show(context, &context.global(global)?, Notation::Bindery))
    }

    /// Reads `source`, applies `main`, and writes the result. A DTD that has only a path is named
    /// relative to `folder`, where the result is going.
    pub fn transform(
        &mut self,
        main: Main,
        source: Input,
        destination: &mut dyn Write,
        folder: &Path,
    ) -> Result<(), Error> {
        self.enter(|context, garbage| {
            let document = document::read(context, main.input, source)?;
            let document = document.map_err(|error| context.stop(Error::Document(error)))?;
            let function = context.global(main.function)?;
            garbage.push(document.clone());
            let result = context.backend.apply(context, function, document)?;
            context.flush()?;
            if let Err(stopped) =
                document::write(context, main.output, &result, destination, folder)
            {
                context.locate(main.site);
                return Err(stopped);
            }
            garbage.push(result);
            Ok(())
        })
    }

    /// Frees everything, and says how many words of memory were leaked. Dropping is faster.
    pub fn finish(mut self) -> usize {
        let _entered = self.context.heap.enter();
        self.garbage.clear();
        self.context.release();
        self.context.heap.words_in_use()
    }

    pub(crate) fn enter<T>(
        &mut self,
        run: impl FnOnce(&Context, &mut Vec<Value>) -> Outcome<T>,
    ) -> Result<T, Error> {
        let (context, garbage) = (&*self.context, &mut self.garbage);
        let _entered = context.heap.enter();
        garbage.clear();
        let wanted = context
            .options
            .memory_limit
            .map_or(STACK_BYTES, |limit| limit.saturating_add(STACK_RESERVE).min(STACK_BYTES));
        let stack = space::affordable(wanted, 8);
        let outcome = stacker::grow(stack, || {
            context.stack_limit.set(stack_pointer() - stack + STACK_RESERVE.min(stack / 4));
            run(context, garbage)
        });
        let result = outcome.map_err(|_| context.take_error());
        let flushed = context.flush().map_err(|_| context.take_error());
        if let Err(error) = &result {
            garbage.clear();
            if let (Error::Interrupted, Some(flag)) = (error, &context.options.interrupt) {
                flag.store(false, Ordering::Relaxed);
            }
        }
        context.settle();
        result.and_then(|value| flushed.map(|()| value))
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        let _entered = self.context.heap.enter();
        self.garbage.drain(..).for_each(std::mem::forget);
        self.context.settle();
        self.context.abandon();
    }
}

#[inline(never)]
fn stack_pointer() -> usize {
    let marker = 0u8;
    std::hint::black_box(&raw const marker).addr()
}
