//! The default engine: machine code from Cranelift, generated while the program runs.
//!
//! Code is compiled when a step, or a call from outside, can first reach it. It belongs to one
//! engine, and holds the addresses of that engine's context, constants and globals.
//!
//! Invariants:
//! - Generated functions use Cranelift's tail convention and keep frame pointers. Rust enters them
//!   only through a stub under [`abi::protect`].
//! - A failure jumps straight back there. Its place is found from the return addresses on the
//!   stack, so code carries no sites and no clean-up.
//! - A function checks the stack before its first call that needs a frame.

mod apply;
mod arena;
mod compile;
mod dump;
mod emit;
mod link;
mod patch;
mod support;
mod tier;

use std::sync::Arc;

use bindery_core::Evaluation;
use bindery_core::tree::{Global, Unit};
use bindery_runtime::layout::Word;
use bindery_runtime::{Backend, Context, Outcome, Value, abi};

use emit::Stub;
use support::Shared;

/// Give it to [`Engine::new`](bindery_runtime::Engine::new).
#[derive(Default)]
pub struct Native {
    /// Boxed, because generated code holds its address.
    shared: Box<Shared>,
}

impl Backend for Native {
    fn load(&self, _: &Context, unit: &Arc<Unit>) -> Outcome<()> {
        self.shared.linker.borrow_mut().program.add_unit(unit);
        Ok(())
    }

    fn evaluate(&self, context: &Context, unit: &Arc<Unit>, step: usize) -> Outcome {
        let evaluation = self.shared.linker.borrow_mut().program.step(&unit.steps[step]);
        self.run(context, evaluation)
    }

    fn function(&self, context: &Context, global: Global) -> Outcome {
        let closure = self.shared.linker.borrow_mut().program.global(global);
        match closure {
            Some(closure) => self.run(context, Evaluation::Constant(closure)),
            None => context.fail("this value was never set, because its definition failed"),
        }
    }

    fn apply(&self, context: &Context, function: Value, argument: Value) -> Outcome {
        // SAFETY: the stub takes over a closure and its argument.
        unsafe {
            self.enter(context, Stub::EnterClosure, function.into_word(), argument.into_word())
        }
    }
}

impl Native {
    fn run(&self, context: &Context, evaluation: Evaluation) -> Outcome {
        let word = self.shared.linker.borrow_mut().link(context, &self.shared, evaluation)?;
        match evaluation {
            // SAFETY: constants are pinned.
            Evaluation::Constant(_) => Ok(unsafe { Value::clone(&Value::borrow_word(word)) }),
            // SAFETY: the word is the address of a function without parameters.
            Evaluation::Call(_) => unsafe { self.enter(context, Stub::EnterStep, word, 0) },
        }
    }

    /// # Safety
    /// The stub is one that Rust may call, and the words are what it takes.
    unsafe fn enter(&self, context: &Context, stub: Stub, first: Word, second: Word) -> Outcome {
        let address = self.shared.linker.borrow_mut().stub(context, &self.shared, stub)?;
        let waiting = self.shared.arguments.waiting();
        // SAFETY: the caller vouches for the stub, which has the C convention.
        let outcome = unsafe {
            let code = std::mem::transmute::<usize, abi::Generated>(address);
            abi::protect(context, code, first, second)
        };
        self.shared.arguments.abandon_after(waiting);
        outcome
    }
}
