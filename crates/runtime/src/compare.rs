//! Structural order, up to the renaming of bound nominals.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::binder::Nominal;
use crate::value::Element;
use crate::{Context, Outcome, Value, View};

#[inline]
pub fn equal(context: &Context, left: &Value, right: &Value) -> Outcome<bool> {
    if left.block().is_none() || right.block().is_none() {
        return Ok(left.word() == right.word());
    }
    if let (Some(left), Some(right)) = (left.try_text(), right.try_text()) {
        return Ok(left == right);
    }
    Ok(partial(context, left, right)? == Some(Ordering::Equal))
}

/// There is no answer if a NaN decides it.
#[inline]
pub fn partial(context: &Context, left: &Value, right: &Value) -> Outcome<Option<Ordering>> {
    if let Some(order) = quickly(left, right) {
        return Ok(Some(order));
    }
    let mut comparison = Comparison::new(context, false);
    let order = comparison.values(left, right)?;
    Ok((!comparison.unordered).then_some(order))
}

/// A NaN equals itself, and is less than other floats.
#[inline]
pub fn total(context: &Context, left: &Value, right: &Value) -> Outcome<Ordering> {
    match quickly(left, right) {
        Some(order) => Ok(order),
        None => Comparison::new(context, true).values(left, right),
    }
}

#[inline(always)]
fn quickly(left: &Value, right: &Value) -> Option<Ordering> {
    if left.word() & right.word() & 1 == 1 {
        return Some(left.as_int().cmp(&right.as_int()));
    }
    Some(left.try_text()?.cmp(right.try_text()?))
}

struct Comparison<'a> {
    context: &'a Context,
    total: bool,
    unordered: bool,
    /// For each side, how many binders lie outside the one that binds a nominal.
    levels: [FxHashMap<Nominal, usize>; 2],
    depth: usize,
    /// Whether a pair of the binders passed has different nominals.
    renamed: bool,
}

impl<'a> Comparison<'a> {
    fn new(context: &'a Context, total: bool) -> Self {
        Comparison {
            context,
            total,
            unordered: false,
            levels: Default::default(),
            depth: 0,
            renamed: false,
        }
    }

    fn values<'v>(&mut self, mut left: &'v Value, mut right: &'v Value) -> Outcome<Ordering> {
        self.context.check_stack()?;
        loop {
            let (left_parts, right_parts) = match (left.view(), right.view()) {
                (View::Tuple(first), View::Tuple(second)) => (first, second),
                (View::Constructor(one, first), View::Constructor(other, second))
                    if one == other =>
                {
                    (first, second)
                }
                (View::Sequence(_), _) | (_, View::Sequence(_)) => (left.items(), right.items()),
                (first, second) => return self.others(first, second),
            };
            if left.word() == right.word() && !self.renamed {
                return Ok(Ordering::Equal);
            }
            let same_length = left_parts.len() == right_parts.len();
            let common = left_parts.len().min(right_parts.len());
            let looping = usize::from(same_length && common > 0);
            for index in 0..common - looping {
                let (first, second) = (&left_parts[index], &right_parts[index]);
                let order = match quickly(first, second) {
                    Some(order) => order,
                    None => self.values(first, second)?,
                };
                if order.is_ne() {
                    return Ok(order);
                }
            }
            if looping == 0 {
                return Ok(left_parts.len().cmp(&right_parts.len()));
            }
            (left, right) = (&left_parts[common - 1], &right_parts[common - 1]);
        }
    }

    fn others(&mut self, left: View, right: View) -> Outcome<Ordering> {
        Ok(match (left, right) {
            (View::Int(left), View::Int(right)) => left.cmp(&right),
            (View::Char(left), View::Char(right)) => left.cmp(&right),
            (View::Text(left), View::Text(right)) => left.cmp(right),
            (View::Float(left), View::Float(right)) => self.floats(left, right),
            (View::Constructor(left, _), View::Constructor(right, _)) => left.cmp(&right),
            (View::Nominal(left), View::Nominal(right)) => {
                self.level(0, left).cmp(&self.level(1, right))
            }
            (View::Element(left), View::Element(right)) => self.elements(left, right)?,
            (View::Abstraction(one, left), View::Abstraction(other, right)) => {
                self.abstractions([one, other], left, right)?
            }
            (View::Closure { .. }, View::Closure { .. }) => {
                return self.context.fail("functions cannot be compared");
            }
            _ => rank(left).cmp(&rank(right)),
        })
    }

    fn floats(&mut self, left: f64, right: f64) -> Ordering {
        left.partial_cmp(&right).unwrap_or_else(|| {
            self.unordered = !self.total;
            if self.total { right.is_nan().cmp(&left.is_nan()) } else { Ordering::Less }
        })
    }

    /// Nominals are ordered from the outermost binder in.
    fn level(&self, side: usize, nominal: Nominal) -> (bool, Option<usize>) {
        match self.levels[side].get(&nominal) {
            Some(&level) => (true, Some(level)),
            None => (false, self.context.binders.borrow().depth_of(nominal)),
        }
    }

    fn abstractions(
        &mut self,
        nominals: [Nominal; 2],
        left: &Value,
        right: &Value,
    ) -> Outcome<Ordering> {
        let shadowed = [0, 1].map(|side| self.levels[side].insert(nominals[side], self.depth));
        let renamed = self.renamed;
        self.renamed |= nominals[0] != nominals[1];
        self.depth += 1;
        let order = self.values(left, right);
        self.depth -= 1;
        self.renamed = renamed;
        for side in 0..2 {
            match shadowed[side] {
                Some(level) => self.levels[side].insert(nominals[side], level),
                None => self.levels[side].remove(&nominals[side]),
            };
        }
        order
    }

    /// By tag, then by attributes in the order of their names, then by content.
    fn elements(&mut self, left: Element, right: Element) -> Outcome<Ordering> {
        if left.tag() != right.tag() {
            return Ok(left.tag().text().cmp(right.tag().text()));
        }
        let [first, second] = [left, right].map(|element| {
            let mut sorted: Vec<_> =
                element.attributes().map(|(name, value)| (name.text(), value)).collect();
            sorted.sort_unstable_by_key(|&(name, _)| name);
            sorted
        });
        for (one, other) in first.iter().zip(&second) {
            let order =
                if one.0 == other.0 { self.values(one.1, other.1)? } else { one.0.cmp(other.0) };
            if order.is_ne() {
                return Ok(order);
            }
        }
        if first.len() != second.len() {
            return Ok(first.len().cmp(&second.len()));
        }
        self.values(left.content(), right.content())
    }
}

/// Orders items of different kinds.
fn rank(view: View) -> u8 {
    match view {
        View::Int(_) => 0,
        View::Float(_) => 1,
        View::Char(_) => 2,
        View::Text(_) => 3,
        View::Tuple(_) => 4,
        View::Nominal(_) => 5,
        View::Constructor(..) => 6,
        View::Element(_) => 7,
        View::Abstraction(..) => 8,
        View::Closure { .. } => 9,
        View::Sequence(_) => 10,
    }
}
