//! What comparisons tell of integers, which shows that many steps of a counter cannot overflow.
//!
//! ```text
//! if n < 2 then … else Subtract n, 1          if n < 2 then … else Offset(-1) n
//! ```

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::simplify::Simplifier;
use crate::ir::{BlockId, Operand, Operation, Variable};
use crate::tree::Primitive;

pub(super) const INTEGERS: RangeInclusive<i64> = i64::MIN >> 1..=i64::MAX >> 1;

#[derive(Default)]
pub(super) struct Ranges {
    /// Each holds if the first operand, plus the gap, is at most the second.
    comparisons: FxHashMap<Variable, (Operand, i64, Operand)>,
    /// The latest bounds of each variable, and where they were found.
    bounds: FxHashMap<Variable, (RangeInclusive<i64>, BlockId)>,
}

impl Ranges {
    pub fn note(&mut self, result: Variable, operation: Operation, arguments: &[Operand]) {
        let (Operation::Primitive(primitive), &[left, right]) = (operation, arguments) else {
            return;
        };
        let comparison = match primitive {
            Primitive::WordLess => (left, 1, right),
            Primitive::WordLessEqual => (left, 0, right),
            Primitive::WordGreater => (right, 1, left),
            Primitive::WordGreaterEqual => (right, 0, left),
            _ => return,
        };
        self.comparisons.insert(result, comparison);
    }

    pub fn is_comparison(&self, variable: Variable) -> bool {
        self.comparisons.contains_key(&variable)
    }
}

impl Simplifier<'_> {
    /// Takes note of how a condition came out.
    pub(super) fn narrow(&mut self, condition: Variable, holds: bool) {
        let Some(&(left, gap, right)) = self.ranges.comparisons.get(&condition) else { return };
        let (lower, gap, upper) = if holds { (left, gap, right) } else { (right, 1 - gap, left) };
        let (below, above) = (self.range(lower), self.range(upper));
        let narrowed = [
            (lower, *below.start()..=(above.end() - gap).min(*below.end())),
            (upper, (below.start() + gap).max(*above.start())..=*above.end()),
        ];
        for (operand, range) in narrowed {
            self.ranges.bounds.extend(operand.variable().map(|it| (it, (range, self.current))));
        }
    }

    /// The amount, if adding it cannot overflow.
    pub(super) fn safe_offset(&self, value: Variable, amount: i64) -> Option<i32> {
        let range = self.range(value.into());
        let fits = |bound: &i64| INTEGERS.contains(&bound.saturating_add(amount));
        amount.try_into().ok().filter(|_| fits(range.start()) && fits(range.end()))
    }

    fn range(&self, operand: Operand) -> RangeInclusive<i64> {
        match operand {
            Operand::Int(number) => number..=number,
            Operand::Variable(variable) => match self.ranges.bounds.get(&variable) {
                Some((range, home)) if self.dominators.dominates(*home, self.current) => {
                    range.clone()
                }
                _ => INTEGERS,
            },
            _ => INTEGERS,
        }
    }
}
