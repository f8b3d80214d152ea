//! How Rust's types stand for a primitive's arguments and result.

use std::cmp::Ordering;

use bindery_core::tree::TypeId;

use crate::abi::Borrowed;
use crate::layout::{MAX_INT, MIN_INT};
use crate::value::MAX_TEXT;
use crate::{Context, Fault, Outcome, Value};

pub trait Argument<'a> {
    const OWNED: bool = false;

    fn read(value: &'a mut Borrowed) -> Self;
}

impl Argument<'_> for Value {
    const OWNED: bool = true;

    #[inline(always)]
    fn read(value: &mut Borrowed) -> Self {
        value.take()
    }
}

macro_rules! arguments {
    ($($type:ty: |$value:ident| $read:expr,)*) => {$(
        impl<'a> Argument<'a> for $type {
            #[inline(always)]
            fn read($value: &'a mut Borrowed) -> Self {
                $read
            }
        }
    )*};
}

arguments! {
    &'a Value: |value| value,
    &'a str: |value| value.as_text(),
    i64: |value| value.as_int(),
    f64: |value| value.as_float(),
    char: |value| value.as_char(),
    bool: |value| value.is_true(),
    TypeId: |value| TypeId(value.as_int() as u32),
}

pub trait Answer {
    fn value(self, context: &Context) -> Outcome;
}

macro_rules! answers {
    ($($type:ty: |$answer:pat_param, $context:pat_param| $value:expr,)*) => {$(
        impl Answer for $type {
            #[inline(always)]
            fn value(self, $context: &Context) -> Outcome {
                let $answer = self;
                $value
            }
        }
    )*};
}

answers! {
    Value: |value, _| Ok(value),
    (): |(), _| Ok(Value::UNIT),
    bool: |truth, _| Ok(Value::bool(truth)),
    char: |character, _| Ok(Value::char(character)),
    f64: |number, _| Ok(Value::float(number)),
    usize: |number, _| Ok(Value::int(number as i64)),
    Ordering: |order, _| Ok(Value::int(order as i64)),
    i64: |number, context| match number {
        MIN_INT..=MAX_INT => Ok(Value::int(number)),
        _ => Err(context.fault(Fault::Overflow)),
    },
    &str: |text, context| match text.len() {
        ..=MAX_TEXT => Ok(Value::text(text)),
        _ => context.too_long(),
    },
    String: |text, context| text.as_str().value(context),
}

impl<T: Answer> Answer for Outcome<T> {
    #[inline(always)]
    fn value(self, context: &Context) -> Outcome {
        self?.value(context)
    }
}

impl<T: Answer> Answer for Option<T> {
    fn value(self, context: &Context) -> Outcome {
        Ok(Value::option(self.map(|answer| answer.value(context)).transpose()?))
    }
}

impl<T: Answer> Answer for Result<T, String> {
    fn value(self, context: &Context) -> Outcome {
        Ok(Value::result(match self {
            Ok(answer) => Ok(answer.value(context)?),
            Err(message) => Err(message),
        }))
    }
}

/// As a list.
impl<T: Answer> Answer for Vec<T> {
    fn value(self, context: &Context) -> Outcome {
        self.into_iter()
            .try_rfold(Value::NIL, |tail, head| Ok(Value::cons(head.value(context)?, tail)))
    }
}

impl<T: Answer, U: Answer> Answer for (T, U) {
    fn value(self, context: &Context) -> Outcome {
        Ok(Value::tuple([self.0.value(context)?, self.1.value(context)?]))
    }
}
