//! The order of the steps. Instances are in scope in a whole file, so a step can reach, through a
//! method, a value that is defined after it. That value is then computed first.

use bindery_core::tree::{Global, Step};
use bindery_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use crate::problem::Problem;

impl Lowering<'_> {
    pub(super) fn ordered_steps(&mut self) -> Vec<(Step, Span)> {
        let setters: FxHashMap<Global, usize> = self
            .steps
            .iter()
            .enumerate()
            .filter_map(|(position, step)| Some((step.0.global?, position)))
            .collect();
        let mut waiting: Vec<_> = std::mem::take(&mut self.steps).into_iter().map(Some).collect();
        let (mut ordered, mut ready) = (Vec::new(), FxHashSet::default());
        for first in 0..waiting.len() {
            let mut chain = vec![first];
            while let Some(&position) = chain.last() {
                match self.first_unset(position, &mut ready, |global| {
                    setters.get(&global).copied().filter(|&setter| waiting[setter].is_some())
                }) {
                    Some(setter) if !chain.contains(&setter) => chain.push(setter),
                    blocked => {
                        let step = chain.pop().and_then(|position| waiting[position].take());
                        if let (Some(_), Some((_, span))) = (blocked, &step) {
                            self.report(*span, Problem::CyclicValue);
                        }
                        ordered.extend(step);
                    }
                }
            }
        }
        ordered
    }

    /// A step that has not run and that sets a global which the step at `position` can reach. If
    /// there is none, all that it reaches is `ready` from now on.
    fn first_unset(
        &self,
        position: usize,
        ready: &mut FxHashSet<Global>,
        setter: impl Fn(Global) -> Option<usize>,
    ) -> Option<usize> {
        let (mut pending, mut seen) = (self.step_uses[position].clone(), FxHashSet::default());
        while let Some(global) = pending.pop() {
            if !ready.contains(&global) && seen.insert(global) {
                if let Some(setter) = setter(global) {
                    return Some(setter);
                }
                pending.extend(self.function_uses.get(&global).into_iter().flatten());
            }
        }
        ready.extend(seen);
        None
    }
}
