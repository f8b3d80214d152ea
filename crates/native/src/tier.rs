//! Each function is compiled quickly at first, and carefully once it has run enough to repay that.
//!
//! Quick code counts its calls and the turns of its loop. When its meter runs out it has itself
//! compiled again, and then calls itself. That reaches the new code, because the old has been
//! made to start with a jump there.

use std::cell::Cell;
use std::sync::LazyLock;

use bindery_core::ir::{Function, FunctionId, Origin};
use rustc_hash::FxHashMap;

/// Compiling one instruction carefully takes about as long as quick code loses in this many calls.
const CALLS_PER_INSTRUCTION: i64 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    /// For a step, which runs once: as `Quick`, without a meter.
    Once,
    /// Calls shared stubs for counts, allocation and checks. It has the address of its meter.
    Quick(usize),
    Hot,
}

/// The functions that have only quick code.
#[derive(Default)]
pub struct Candidates {
    functions: FxHashMap<FunctionId, Function>,
    /// How many more calls each may make. Generated code holds their addresses for good.
    meters: FxHashMap<FunctionId, Box<Cell<i64>>>,
}

impl Candidates {
    /// Chooses how a new function is compiled.
    pub fn tier(&mut self, id: FunctionId, function: &Function) -> Tier {
        if function.origin == Origin::Step {
            return Tier::Once;
        }
        match allowance(function) {
            0 => Tier::Hot,
            calls => Tier::Quick(
                self.meters.entry(id).or_insert(Box::new(calls.into())).as_ptr() as usize
            ),
        }
    }

    pub fn keep(&mut self, id: FunctionId, function: Function) {
        if self.meters.contains_key(&id) {
            self.functions.insert(id, function);
        }
    }

    /// Takes the functions whose meters have run out, and with them those that are on the way
    /// there, so that they call each other directly.
    pub fn take_hot(&mut self) -> Vec<(FunctionId, Function)> {
        let is_hot = |id: &FunctionId, function: &mut Function| {
            let full = allowance(function);
            self.meters[id].get() < full - full / 8
        };
        let mut hot: Vec<_> = self.functions.extract_if(is_hot).collect();
        hot.sort_unstable_by_key(|(id, _)| *id);
        hot
    }

    /// Lets quick code go on for good, because no more can be compiled.
    pub fn give_up(&self) {
        self.meters.values().for_each(|meter| meter.set(i64::MAX));
    }
}

/// `BINDERY_HOT_AFTER` sets it for all functions, so that tests can reach either kind of code.
fn allowance(function: &Function) -> i64 {
    static FIXED: LazyLock<Option<u32>> =
        LazyLock::new(|| std::env::var("BINDERY_HOT_AFTER").ok()?.parse().ok());
    let rough_size = function.blocks.len() as i64 + i64::from(function.variable_count) / 2;
    FIXED.map_or(CALLS_PER_INSTRUCTION * (rough_size + 4), i64::from)
}
