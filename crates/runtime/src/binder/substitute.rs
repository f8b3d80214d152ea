//! Substitution without capture.

use super::{Nominal, narrow, summary};
use crate::layout::Shape;
use crate::memory::Block;
use crate::{Context, Outcome, Value, View};

/// `abstraction @ argument`. What only the abstraction holds is changed in place.
#[inline]
pub fn instantiate(context: &Context, abstraction: Value, argument: &Value) -> Outcome {
    let View::Abstraction(nominal, body) = abstraction.view() else {
        return context.fail("only an abstraction can be instantiated");
    };
    let mut body = body.clone();
    drop(abstraction);
    if argument.word() != nominal.0 {
        let open = context.binders.borrow().bits();
        narrow(&body, open | nominal.bit());
        let free = narrow(argument, open);
        Substitution { context, nominal, argument, free }.update(&mut body)?;
    }
    Ok(body)
}

struct Substitution<'a> {
    context: &'a Context,
    nominal: Nominal,
    argument: &'a Value,
    /// The argument's summary.
    free: u16,
}

impl Substitution<'_> {
    /// Substitutes in a place that is ours to change.
    #[inline(always)]
    fn update(&self, place: &mut Value) -> Outcome<()> {
        if summary(place) & self.nominal.bit() == 0 {
            return Ok(());
        }
        if place.owns_parts() {
            return self.update_block(place);
        }
        if let Some(changed) = self.changed(place)? {
            *place = changed;
        }
        Ok(())
    }

    fn update_block(&self, place: &mut Value) -> Outcome<()> {
        self.context.check_stack()?;
        let limit = summary(place) | self.free;
        if let Some(bound) = binder(place) {
            if bound == self.nominal {
                return Ok(());
            }
            if self.would_capture(bound) {
                self.rename(place, bound)?;
            }
        }
        let start = usize::from(binder(place).is_some());
        let mut seen = 0;
        for part in &mut place.parts_mut()[start..] {
            self.update(part)?;
            seen |= summary(part);
        }
        set_summary(place, seen & limit);
        Ok(())
    }

    /// The result of substituting in a shared value, unless that changes nothing.
    #[inline(always)]
    fn changed(&self, value: &Value) -> Outcome<Option<Value>> {
        match value.block() {
            None => Ok((value.word() == self.nominal.0).then(|| self.argument.clone())),
            Some(block) if block.summary() & self.nominal.bit() == 0 => Ok(None),
            Some(block) => self.changed_block(value, block),
        }
    }

    fn changed_block(&self, value: &Value, block: Block) -> Outcome<Option<Value>> {
        self.context.check_stack()?;
        // Other shapes than constructors and tuples have no fields.
        match self.context.heap.field_count(block.shape()) {
            1 => self.changed_fields::<1>(block),
            2 => self.changed_fields::<2>(block),
            3 => self.changed_fields::<3>(block),
            _ => match binder(value) {
                Some(bound) => self.changed_abstraction(value, bound),
                None => self.changed_parts(value),
            },
        }
    }

    /// What `changed_parts` does, for the blocks that syntax is mostly made of.
    #[inline(always)]
    fn changed_fields<const COUNT: usize>(&self, block: Block) -> Outcome<Option<Value>> {
        // SAFETY: the caller looked up how many fields the block has.
        let fields = unsafe { &*block.slot::<[Value; COUNT]>(1) };
        let mut results = [const { None }; COUNT];
        let mut seen = 0;
        for (field, result) in fields.iter().zip(&mut results) {
            *result = self.changed(field)?;
            seen |= summary(result.as_ref().unwrap_or(field));
        }
        if results.iter().all(Option::is_none) {
            block.set_summary(block.summary() & seen);
            return Ok(None);
        }
        let fields =
            results.into_iter().zip(fields).map(|(new, old)| new.unwrap_or_else(|| old.clone()));
        let copy = Value::with_parts(block.shape(), [], COUNT, fields);
        set_summary(&copy, seen & (block.summary() | self.free));
        Ok(Some(copy))
    }

    #[inline(never)]
    fn changed_parts(&self, value: &Value) -> Outcome<Option<Value>> {
        let limit = summary(value) | self.free;
        let parts = value.fields();
        let mut seen = 0;
        for (index, part) in parts.iter().enumerate() {
            let Some(first) = self.changed(part)? else {
                seen |= summary(part);
                continue;
            };
            seen |= summary(&first);
            let mut copy = value.copy();
            let places = copy.parts_mut();
            places[index] = first;
            for (part, place) in parts.iter().zip(places).skip(index + 1) {
                if let Some(changed) = self.changed(part)? {
                    *place = changed;
                }
                seen |= summary(place);
            }
            set_summary(&copy, seen & limit);
            return Ok(Some(copy));
        }
        narrow(value, seen);
        Ok(None)
    }

    #[inline(always)]
    fn changed_abstraction(&self, value: &Value, bound: Nominal) -> Outcome<Option<Value>> {
        let body = &value.fields()[1];
        if bound == self.nominal {
            return Ok(None);
        }
        if self.would_capture(bound) {
            let mut copy = value.copy();
            set_summary(&copy, summary(value));
            self.update_block(&mut copy)?;
            return Ok(Some(copy));
        }
        let Some(body) = self.changed(body)? else {
            narrow(value, summary(body));
            return Ok(None);
        };
        let free = summary(&body) & (summary(value) | self.free);
        let abstraction = Value::abstraction(bound, body);
        set_summary(&abstraction, free);
        Ok(Some(abstraction))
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

    /// Gives an abstraction that is ours a fresh nominal.
    #[cold]
    fn rename(&self, abstraction: &mut Value, bound: Nominal) -> Outcome<()> {
        let avoid = summary(abstraction) | self.nominal.bit();
        let fresh = self.context.binders.borrow_mut().fresh(bound.data(), avoid);
        let argument = &fresh.value();
        let renaming =
            Substitution { context: self.context, nominal: bound, argument, free: fresh.bit() };
        let parts = abstraction.parts_mut();
        parts[0] = fresh.value();
        renaming.update(&mut parts[1])
    }
}

#[inline(always)]
fn binder(value: &Value) -> Option<Nominal> {
    let block = value.block().filter(|block| block.shape() == Shape::ABSTRACTION)?;
    Some(Nominal(block.parts()[0].word()))
}

#[inline(always)]
fn set_summary(value: &Value, bits: u16) {
    if let Some(block) = value.block() {
        block.set_summary(bits);
    }
}
