//! Substitution without capture.

use std::cell::Cell;

use super::{Nominal, narrow, summary};
use crate::layout::{Shape, Word};
use crate::memory::Block;
use crate::{Context, Fault, Outcome, Value};

/// `abstraction @ argument`. What only the abstraction holds is changed in place.
#[inline]
pub fn instantiate(context: &Context, abstraction: Value, argument: &Value) -> Outcome {
    let Some((nominal, mut body)) = abstraction.into_abstraction() else {
        return context.fail("only an abstraction can be instantiated");
    };
    if argument.word() != nominal.0 && summary(&body) & nominal.bit() != 0 {
        let open = context.binders.borrow().bits();
        narrow(&body, open | nominal.bit());
        let substitution = Substitution::new(context, nominal, argument, narrow(argument, open));
        substitution.update(&mut body);
        if substitution.overflowed.get() {
            return Err(context.fault(Fault::Stack));
        }
    }
    Ok(body)
}

struct Substitution<'a> {
    context: &'a Context,
    nominal: Nominal,
    bit: u16,
    argument: &'a Value,
    /// The argument's summary.
    free: u16,
    /// Whether a part was left as it is for lack of stack. That spares each step a test of its
    /// callee's outcome.
    overflowed: Cell<bool>,
}

impl<'a> Substitution<'a> {
    #[inline(always)]
    fn new(context: &'a Context, nominal: Nominal, argument: &'a Value, free: u16) -> Self {
        let overflowed = Cell::new(false);
        Substitution { context, nominal, bit: nominal.bit(), argument, free, overflowed }
    }

    #[inline(always)]
    fn is_too_deep(&self) -> bool {
        let is_full = self.context.is_stack_full();
        if is_full {
            self.overflowed.set(true);
        }
        is_full
    }

    /// Substitutes in a place that is ours to change, and gives the summary of what it then holds.
    #[inline(always)]
    fn update(&self, place: &mut Value) -> u16 {
        match place.block() {
            None if place.word() == self.nominal.0 => {
                *place = self.argument.clone();
                self.free
            }
            None => summary(place),
            Some(block) if block.summary() & self.bit == 0 => block.summary(),
            Some(_) => self.update_block(place),
        }
    }

    fn update_block(&self, place: &mut Value) -> u16 {
        let block = place.block().expect("a block");
        if block.count() != 1 {
            return self.replace(place);
        }
        if self.is_too_deep() {
            return block.summary();
        }
        // SAFETY: the block has as many fields as the heap says, and only `place` reaches it.
        let seen = unsafe {
            match self.context.heap.field_count(block.shape()) {
                1 => self.update_scope(&mut *block.slot(1)),
                2 => self.update(&mut *block.slot(1)) | self.update(&mut *block.slot(2)),
                _ if block.shape() == Shape::ABSTRACTION => return self.update_abstraction(place),
                _ => return self.update_parts(place),
            }
        };
        self.settle(block, seen)
    }

    /// As `update`, for a constructor's only field. That is often an abstraction, and saves a call.
    #[inline(always)]
    fn update_scope(&self, place: &mut Value) -> u16 {
        match place.block() {
            Some(block) if self.is_affected_abstraction(block) && block.count() == 1 => {
                self.update_abstraction(place)
            }
            _ => self.update(place),
        }
    }

    #[inline(always)]
    fn is_affected_abstraction(&self, block: Block) -> bool {
        block.shape() == Shape::ABSTRACTION && block.summary() & self.bit != 0
    }

    /// For an abstraction that only `place` holds.
    #[inline(always)]
    fn update_abstraction(&self, place: &mut Value) -> u16 {
        let block = place.block().expect("an abstraction");
        debug_assert!(block.shape() == Shape::ABSTRACTION && block.count() == 1);
        // SAFETY: this is the layout of an abstraction, and nothing else reaches it.
        let [binder, body] = unsafe { &mut *block.slot::<[Value; 2]>(1) };
        let bound = Nominal(binder.word());
        if bound == self.nominal {
            return block.summary();
        }
        if self.would_capture(bound) {
            self.rename(binder, body, block.summary());
        }
        self.settle(block, self.update(body))
    }

    #[inline(never)]
    fn update_parts(&self, place: &mut Value) -> u16 {
        if !place.owns_parts() {
            return self.replace(place);
        }
        let seen = place.parts_mut().iter_mut().fold(0, |seen, part| seen | self.update(part));
        self.settle(place.block().expect("a block"), seen)
    }

    /// Gives a block that was changed in place its new summary.
    #[inline(always)]
    fn settle(&self, block: Block, seen: u16) -> u16 {
        let bits = seen & (block.summary() | self.free);
        block.set_summary(bits);
        bits
    }

    /// For a place that holds a shared block.
    #[inline(always)]
    fn replace(&self, place: &mut Value) -> u16 {
        if let Some(changed) = self.changed_block(place) {
            *place = changed;
        }
        summary(place)
    }

    /// The result of substituting in a shared value, unless that changes nothing.
    #[inline(always)]
    fn changed(&self, value: &Value) -> Option<Value> {
        match value.block() {
            None => (value.word() == self.nominal.0).then(|| self.argument.clone()),
            Some(block) if block.summary() & self.bit == 0 => None,
            Some(_) => self.changed_block(value),
        }
    }

    fn changed_block(&self, value: &Value) -> Option<Value> {
        let block = value.block().filter(|_| !self.is_too_deep())?;
        // SAFETY: the block has as many fields as the heap says, or is an abstraction.
        unsafe {
            match self.context.heap.field_count(block.shape()) {
                1 => {
                    let field = &*block.slot::<Value>(1);
                    let result = match field.block() {
                        Some(inner) if self.is_affected_abstraction(inner) => {
                            self.changed_abstraction(field, &*inner.slot(1))
                        }
                        _ => self.changed(field),
                    };
                    self.rebuilt(block, [field], [result])
                }
                2 => {
                    let [first, second] = &*block.slot::<[Value; 2]>(1);
                    self.rebuilt(
                        block,
                        [first, second],
                        [self.changed(first), self.changed(second)],
                    )
                }
                _ if block.shape() == Shape::ABSTRACTION => {
                    self.changed_abstraction(value, &*block.slot(1))
                }
                _ => self.changed_parts(value),
            }
        }
    }

    /// A copy of a block with those of its fields that have changed, if any has.
    #[inline(always)]
    fn rebuilt<const COUNT: usize>(
        &self,
        block: Block,
        fields: [&Value; COUNT],
        mut results: [Option<Value>; COUNT],
    ) -> Option<Value> {
        if results.iter().all(Option::is_none) {
            let seen = fields.iter().fold(0, |seen, field| seen | summary(field));
            block.set_summary(block.summary() & seen);
            return None;
        }
        let mut seen = 0;
        let fields: [_; COUNT] = std::array::from_fn(|index| {
            let field = results[index].take().unwrap_or_else(|| fields[index].clone());
            seen |= summary(&field);
            field
        });
        Some(self.build(block.shape(), fields, seen & (block.summary() | self.free)))
    }

    #[inline(always)]
    fn build<const COUNT: usize>(&self, shape: Shape, fields: [Value; COUNT], bits: u16) -> Value {
        let start = self.context.heap.allocate(1 + COUNT);
        // SAFETY: the header and the fields fill the block, and its shape is that of the original.
        unsafe {
            start.write(shape.header_with(bits));
            start.add(1).cast::<[Value; COUNT]>().write(fields);
            Value::from_word(start.as_ptr() as Word)
        }
    }

    #[inline(never)]
    fn changed_parts(&self, value: &Value) -> Option<Value> {
        let limit = summary(value) | self.free;
        let parts = value.fields();
        let mut seen = 0;
        for (index, part) in parts.iter().enumerate() {
            let Some(first) = self.changed(part) else {
                seen |= summary(part);
                continue;
            };
            seen |= summary(&first);
            let mut copy = value.copy();
            let places = copy.parts_mut();
            places[index] = first;
            for (part, place) in parts.iter().zip(places).skip(index + 1) {
                if let Some(changed) = self.changed(part) {
                    *place = changed;
                }
                seen |= summary(place);
            }
            set_summary(&copy, seen & limit);
            return Some(copy);
        }
        narrow(value, seen);
        None
    }

    #[inline(always)]
    fn changed_abstraction(&self, value: &Value, [binder, body]: &[Value; 2]) -> Option<Value> {
        let bound = Nominal(binder.word());
        if bound == self.nominal {
            return None;
        }
        if self.would_capture(bound) {
            return Some(self.changed_with_renaming(value));
        }
        let Some(body) = self.changed(body) else {
            narrow(value, summary(body));
            return None;
        };
        let bits = summary(&body) & (summary(value) | self.free);
        Some(self.build(Shape::ABSTRACTION, [bound.value(), body], bits))
    }

    #[cold]
    fn changed_with_renaming(&self, abstraction: &Value) -> Value {
        let mut copy = abstraction.copy();
        set_summary(&copy, summary(abstraction));
        self.update_abstraction(&mut copy);
        copy
    }

    /// Whether the nominal may be free in the argument.
    #[inline(always)]
    fn would_capture(&self, bound: Nominal) -> bool {
        self.free & bound.bit() != 0
            && match self.argument.block() {
                Some(_) => self.context.binders.borrow().is_open(bound),
                None => self.argument.word() == bound.0,
            }
    }

    /// Gives an abstraction that is ours, with this summary, a fresh nominal.
    #[cold]
    fn rename(&self, binder: &mut Value, body: &mut Value, bits: u16) {
        let bound = Nominal(binder.word());
        let fresh = self.context.binders.borrow_mut().fresh(bound.data(), bits | self.bit);
        *binder = fresh.value();
        let renaming = Substitution::new(self.context, bound, binder, fresh.bit());
        renaming.update(body);
        self.overflowed.update(|earlier| earlier || renaming.overflowed.get());
    }
}

#[inline(always)]
fn set_summary(value: &Value, bits: u16) {
    if let Some(block) = value.block() {
        block.set_summary(bits);
    }
}
