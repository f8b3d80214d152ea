//! Whether a nominal is free in a value.

use std::mem;

use rustc_hash::FxHashSet;

use super::{Nominal, narrow, summary};
use crate::layout::Word;
use crate::{Context, Outcome, Value, View};

/// Whether a nominal that has just been closed is free in its binder's result.
///
/// If no open nominal shares its bit, summaries settle that. Otherwise they may lead through the
/// whole result at every level of a deep nest, so the exact set of free nominals is found instead,
/// and kept for the check at the next level out.
pub fn escapes(context: &Context, nominal: Nominal, result: &Value) -> Outcome<bool> {
    let open = context.binders.borrow().bits();
    if narrow(result, open | nominal.bit()) & nominal.bit() == 0 {
        return Ok(false);
    }
    if open & nominal.bit() == 0 {
        let found = occurs(context, nominal, result)?;
        narrow(result, if found { u16::MAX } else { open });
        return Ok(found);
    }
    let memo = &mut context.binders.borrow_mut().memo;
    let mut census = Census { context, memo, visited: Vec::new(), weight: 0 };
    let free = census.free_in(result)?;
    let (found, weight) = (free.contains(&nominal), census.weight);
    memo.insert(Known { value: result.clone(), free, weight });
    Ok(found)
}

pub fn occurs(context: &Context, nominal: Nominal, value: &Value) -> Outcome<bool> {
    let mut search = Search { context, nominal, cleared: FxHashSet::default() };
    Ok(search.look(value)? == Found::It)
}

/// The leftmost nominal of `spare`'s type that is free in `value` and not in `claimed`, or else
/// `spare`.
pub fn first_free(context: &Context, value: &Value, claimed: &Value, spare: Nominal) -> Outcome {
    let (mut pending, mut seen) = (vec![value], FxHashSet::default());
    while let Some(next) = pending.pop() {
        if summary(next) == 0 || !seen.insert(next.word()) {
            continue;
        }
        let nominal = Nominal(next.word());
        if next.block().is_some() {
            pending.extend(scope(next).1.iter().rev());
        } else if nominal.data() == spare.data()
            && occurs(context, nominal, value)?
            && !occurs(context, nominal, claimed)?
        {
            return Ok(nominal.value());
        }
    }
    Ok(spare.value())
}

/// Which nominals with the bit that is sought are free in a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Found {
    None,
    Only(Nominal),
    Several,
    It,
}

struct Search<'a> {
    context: &'a Context,
    nominal: Nominal,
    /// Shared blocks that lack the nominal, though their summaries cannot say so.
    cleared: FxHashSet<Word>,
}

impl Search<'_> {
    fn look(&mut self, value: &Value) -> Outcome<Found> {
        let bit = self.nominal.bit();
        if summary(value) & bit == 0 {
            return Ok(Found::None);
        }
        let Some(block) = value.block() else {
            let found = Nominal(value.word());
            return Ok(if found == self.nominal { Found::It } else { Found::Only(found) });
        };
        if block.count() > 1 && self.cleared.contains(&value.word()) {
            return Ok(Found::Several);
        }
        self.context.check_stack()?;
        let (bound, parts) = scope(value);
        if bound == Some(self.nominal) {
            return Ok(Found::Several);
        }
        let (mut found, mut seen) = (Found::None, 0);
        for part in parts {
            found = match (found, self.look(part)?) {
                (_, Found::It) => return Ok(Found::It),
                (found, Found::None) | (Found::None, found) => found,
                (one, other) if one == other => one,
                _ => Found::Several,
            };
            seen |= summary(part);
        }
        if bound.is_some_and(|bound| found == Found::Only(bound)) {
            found = Found::None;
        }
        narrow(value, if found == Found::None { seen & !bit } else { seen });
        if found != Found::None && block.count() > 1 {
            self.cleared.insert(value.word());
        }
        Ok(found)
    }
}

/// The nominal that a block binds, and the parts in its scope.
#[inline]
fn scope(value: &Value) -> (Option<Nominal>, &[Value]) {
    match value.view() {
        View::Abstraction(nominal, body) => (Some(nominal), std::slice::from_ref(body)),
        _ => (None, value.fields()),
    }
}

/// The free nominals of a few recent results. Holding a result keeps it from changing.
#[derive(Default)]
pub struct Memo(Vec<Known>);

struct Known {
    value: Value,
    free: FxHashSet<Nominal>,
    /// How many blocks it took to find out.
    weight: usize,
}

impl Memo {
    const CAPACITY: usize = 8;
    /// What is lighter than this is cheaper to find again than to hold.
    const MIN_WEIGHT: usize = 16;

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    fn insert(&mut self, known: Known) {
        self.0.retain(|known| known.value.block().is_some_and(|block| block.count() > 1));
        if known.weight >= Self::MIN_WEIGHT {
            if self.0.len() == Self::CAPACITY {
                self.0.sort_unstable_by_key(|known| known.weight);
                self.0.swap_remove(0);
            }
            self.0.push(known);
        }
    }

    fn take(&mut self, value: &Value) -> Option<Known> {
        let index = self.0.iter().position(|known| known.value.word() == value.word())?;
        Some(self.0.swap_remove(index))
    }
}

struct Census<'a> {
    context: &'a Context,
    memo: &'a mut Memo,
    /// For each scope that is being searched, the shared blocks already counted in it.
    visited: Vec<FxHashSet<Word>>,
    weight: usize,
}

impl Census<'_> {
    fn free_in(&mut self, value: &Value) -> Outcome<FxHashSet<Nominal>> {
        let mut free = FxHashSet::default();
        self.visited.push(FxHashSet::default());
        self.add(value, &mut free)?;
        self.visited.pop();
        Ok(free)
    }

    fn add(&mut self, value: &Value, free: &mut FxHashSet<Nominal>) -> Outcome<()> {
        if summary(value) == 0 {
            return Ok(());
        }
        let Some(block) = value.block() else {
            free.insert(Nominal(value.word()));
            return Ok(());
        };
        self.context.check_stack()?;
        if block.count() > 1 {
            let known = self.memo.take(value);
            let first = self.visited.last_mut().is_some_and(|visited| visited.insert(value.word()));
            if let Some(known) = known {
                self.weight += known.weight;
                merge(free, known.free);
                return Ok(());
            }
            if !first {
                return Ok(());
            }
        }
        self.weight += 1;
        match scope(value) {
            (Some(bound), body) => {
                let mut inner = self.free_in(&body[0])?;
                inner.remove(&bound);
                if inner.is_empty() {
                    narrow(value, 0);
                }
                merge(free, inner);
            }
            (None, parts) => {
                parts.iter().try_for_each(|part| self.add(part, free))?;
                narrow(value, parts.iter().fold(0, |seen, part| seen | summary(part)));
            }
        }
        Ok(())
    }
}

/// Moves the smaller set into the larger.
fn merge(free: &mut FxHashSet<Nominal>, mut more: FxHashSet<Nominal>) {
    if more.len() > free.len() {
        mem::swap(free, &mut more);
    }
    free.extend(more);
}
