//! Sorting by keys that are already computed.

use crate::compare::total;
use crate::{Context, Outcome, Value};

/// A merge sort of our own, since a comparison can fail.
pub fn by_first(context: &Context, pairs: &Value) -> Outcome {
    let mut from: Vec<_> = pairs.members().map(|pair| (&pair.fields()[0], pair)).collect();
    let mut into = Vec::with_capacity(from.len());
    let mut width = 1;
    while width < from.len() {
        context.check_interrupt()?;
        for run in from.chunks(2 * width) {
            let (mut left, mut right) = run.split_at(width.min(run.len()));
            while let ([first, ..], [second, ..]) = (left, right) {
                let side =
                    if total(context, first.0, second.0)?.is_le() { &mut left } else { &mut right };
                into.extend(side.split_off_first());
            }
            into.extend(left.iter().chain(right));
        }
        from.clear();
        std::mem::swap(&mut from, &mut into);
        width *= 2;
    }
    Ok(Value::list(from.into_iter().map(|(_, pair)| pair.clone())))
}
