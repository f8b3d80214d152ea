//! Nominals and abstractions.
//!
//! An abstraction is a nominal and a body, so making one takes constant time. So does opening one,
//! when the binder that opens it can take over its nominal: that is, unless the nominal is open.
//!
//! Each nominal has one of sixteen bits, and a block's summary has the bits of the nominals that
//! may be free in it. Summaries start full and are narrowed in two ways: a traversal records what
//! it saw, and a whole value can hold only nominals that are open.

mod escape;
mod open;
mod substitute;

use bindery_core::tree::DataId;

use crate::layout::{self, Word};
use crate::{Context, Outcome, Value, View};
pub use open::Binders;
pub use substitute::instantiate;

/// The word of a nominal: its tag, its bit's number, 16 bits of type and 40 of serial number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Nominal(pub(crate) Word);

impl Nominal {
    fn new(serial: u64, data: DataId, bit_number: u32) -> Nominal {
        let data = Word::from(data.0) << layout::PAYLOAD_SHIFT;
        Nominal((serial << 24) | data | (Word::from(bit_number) << 3) | layout::NOMINAL_TAG)
    }

    pub fn data(self) -> DataId {
        layout::nominal_data(self.0)
    }

    #[inline(always)]
    pub(crate) fn value(self) -> Value {
        Value::immediate(self.0)
    }

    #[inline(always)]
    fn serial(self) -> usize {
        (self.0 >> 24) as usize
    }

    #[inline(always)]
    fn bit_number(self) -> usize {
        (self.0 >> 3) as usize & 15
    }

    #[inline(always)]
    fn bit(self) -> u16 {
        1 << self.bit_number()
    }
}

/// Starts a binder, with the nominal of the abstraction `hint` if that is not open.
#[inline]
pub fn open(context: &Context, data: DataId, hint: &Value) -> Value {
    let mut binders = context.binders.borrow_mut();
    let nominal = match hint.view() {
        View::Abstraction(own, _) if own.data() == data && !binders.is_open(own) => own,
        _ => binders.fresh(data, 0),
    };
    binders.push(nominal);
    nominal.value()
}

#[inline]
pub fn close(context: &Context) -> Nominal {
    context.binders.borrow_mut().pop()
}

#[inline]
pub fn close_abstraction(context: &Context, body: Value) -> Value {
    let nominal = close(context);
    abstract_over(context, nominal, body)
}

pub fn close_checked(context: &Context, result: &Value, name: &str) -> Outcome<()> {
    let nominal = close(context);
    if escape::escapes(context, nominal, result)? {
        return context
            .fail(format!("the nominal {name} escapes its scope: it is free in the result"));
    }
    Ok(())
}

#[inline]
pub fn abstract_over(context: &Context, nominal: Nominal, body: Value) -> Value {
    let free = summary(&body) & context.binders.borrow().bits_besides(nominal);
    let abstraction = Value::abstraction(nominal, body);
    narrow(&abstraction, free);
    abstraction
}

pub use escape::{first_free, occurs};

#[inline(always)]
fn summary(value: &Value) -> u16 {
    match value.block() {
        Some(block) => block.summary(),
        None if value.word() & layout::TAG_MASK == layout::NOMINAL_TAG => {
            Nominal(value.word()).bit()
        }
        None => 0,
    }
}

/// Records that no nominal outside `bits` is free in the value, and gives its summary.
#[inline(always)]
fn narrow(value: &Value, bits: u16) -> u16 {
    let narrowed = summary(value) & bits;
    if let Some(block) = value.block() {
        block.set_summary(narrowed);
    }
    narrowed
}
