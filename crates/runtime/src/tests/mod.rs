//! Tests of what source text cannot steer: sharing, summaries and the heap.

mod binder;
mod memory;
mod sequence;

use std::sync::Arc;

use bindery_core::tree::{Global, Host, Signature, TypeId, Unit};

use crate::{Context, Engine, Options, Outcome, Reference};

struct NoProgram;

impl Host for NoProgram {
    fn units(&self, _: usize) -> Vec<Arc<Unit>> {
        Vec::new()
    }

    fn load(&self, _: &str, _: &str, _: TypeId) -> Result<Global, String> {
        Err("there is no checker".to_owned())
    }

    fn rebind(&self, _: Signature, _: Signature) -> Result<Vec<u32>, String> {
        Err("there is no checker".to_owned())
    }
}

fn engine() -> Engine {
    Engine::new(Reference::default(), Arc::new(NoProgram), Options::default())
}

/// Runs a test in an engine of its own, and checks that it leaks nothing.
fn run(test: impl FnOnce(&Context) -> Outcome<()>) {
    let mut engine = engine();
    engine.enter(|context, _| test(context)).expect("the test does not fail");
    assert_eq!(engine.finish(), 0, "words leaked");
}
