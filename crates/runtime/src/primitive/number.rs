//! Integers, floats and positions.

use crate::layout::{MAX_INT, MIN_INT};
use crate::{Context, Fault, Outcome, Value, print};

pub fn divisor(context: &Context, number: i64) -> Outcome<i64> {
    if number == 0 { Err(context.fault(Fault::DivisionByZero)) } else { Ok(number) }
}

/// A count that is out of range shifts every bit out.
pub fn shift(count: i64) -> u32 {
    count.try_into().unwrap_or(u32::MAX)
}

pub fn shift_right_logical(number: i64, count: i64) -> Value {
    Value::int((number & i64::MAX).unbounded_shr(shift(count)))
}

pub fn int_to_string(number: i64) -> Value {
    let mut digits = [b'-'; 20];
    let (mut start, mut rest) = (digits.len(), number.unsigned_abs());
    while rest > 0 || start == digits.len() {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    Value::text(str::from_utf8(&digits[start - usize::from(number < 0)..]).unwrap_or_default())
}

/// OCaml's syntax: a sign, a prefix for the base, and digits with underscores among them.
pub fn parse_int(text: &str) -> Option<i64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (radix, digits) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &unsigned[2..]),
        [b'0', b'o' | b'O', ..] => (8, &unsigned[2..]),
        [b'0', b'b' | b'B', ..] => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    digits.chars().next()?.to_digit(radix)?;
    let magnitude =
        digits.chars().filter(|&digit| digit != '_').try_fold(0_i64, |number, digit| {
            number.checked_mul(radix.into())?.checked_add(digit.to_digit(radix)?.into())
        })?;
    let number = if text.starts_with('-') { -magnitude } else { magnitude };
    (MIN_INT..=MAX_INT).contains(&number).then_some(number)
}

pub fn truncate(context: &Context, number: f64) -> Outcome<i64> {
    if number.is_nan() { context.fail("nan has no integer part") } else { Ok(number as i64) }
}

/// Twelve significant digits, as in OCaml.
pub fn float_to_string(number: f64) -> String {
    let digits = format!("{number:.11e}");
    let rounded: f64 = digits.parse().unwrap_or(number);
    match digits.split_once('e') {
        Some((mantissa, exponent)) if (1e12..1e16).contains(&rounded.abs()) => {
            format!("{}e+{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.'))
        }
        _ => print::float(rounded),
    }
}

pub fn fixed(context: &Context, digits: i64, number: f64) -> Outcome<String> {
    let digits = decimals(context, digits)?;
    Ok(if number.is_finite() { format!("{number:.digits$}") } else { print::float(number) })
}

/// As C prints it, with a sign and two digits or more in the exponent.
pub fn scientific(context: &Context, digits: i64, number: f64) -> Outcome<String> {
    let digits = decimals(context, digits)?;
    Ok(match format!("{number:.digits$e}").split_once('e') {
        Some((mantissa, exponent)) => {
            format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or_default())
        }
        None => print::float(number),
    })
}

fn decimals(context: &Context, digits: i64) -> Outcome<usize> {
    match usize::try_from(digits) {
        Ok(digits @ ..=400) => Ok(digits),
        _ => context.fail(format!("a float can have 0 to 400 decimals, not {digits}")),
    }
}

/// Those of the items from `start` to before `end` that exist.
pub fn slice(sequence: &Value, start: i64, end: i64) -> Value {
    let length = sequence.items().len() as i64;
    let start = start.clamp(0, length);
    sequence.slice(start as usize..end.clamp(start, length) as usize)
}
