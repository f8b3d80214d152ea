//! Open code, and the primitives that the checker inserts.

use bindery_core::tree::{Signature, TypeId};
use rustc_hash::FxHashMap;

use super::system::permit;
use crate::print::{self, Notation};
use crate::{Context, Outcome, Value};

/// What the host has said of each needed and given signature.
pub type Plans = FxHashMap<(Signature, Signature), Result<Vec<u32>, String>>;

pub fn rebind(
    context: &Context,
    code: &Value,
    signature: i64,
    given: &Value,
) -> Result<Vec<Value>, String> {
    let key = (Signature(code.fields()[0].as_int() as u32), Signature(signature as u32));
    let mut plans = context.caches.plans.borrow_mut();
    let plan = plans.entry(key).or_insert_with(|| context.host.rebind(key.0, key.1));
    let positions = plan.as_ref().map_err(String::clone)?;
    if positions.is_empty() {
        return Ok(vec![Value::UNIT]);
    }
    // Both signatures are sorted by name, so the positions rise.
    let wanted = given.members().zip(0..).filter(|(_, position)| positions.contains(position));
    Ok(wanted.map(|(value, _)| value.clone()).collect())
}

pub fn load(
    context: &Context,
    expected: TypeId,
    origin: &str,
    text: &str,
) -> Outcome<Result<Value, String>> {
    permit(context)?;
    match print::check_version(origin, text)
        .and_then(|()| context.host.load(origin, text, expected))
    {
        Ok(function) => context.load_units().and_then(|()| context.global(function)).map(Ok),
        Err(diagnostic) => Ok(Err(diagnostic)),
    }
}

pub fn display(context: &Context, value: &Value) -> Outcome<()> {
    if value.word() == Value::UNIT.word() {
        return Ok(());
    }
    context.print(&(print::show(context, value, Notation::Bindery)? + "\n"))
}

pub fn fail_check(context: &Context, value: &Value, expected: &str) -> Outcome {
    let mut shown = print::show(context, value, Notation::Bindery)?;
    if let Some((cut, _)) = shown.char_indices().nth(200) {
        shown.replace_range(cut.., "…");
    }
    context.fail(format!("the value {shown} does not have the type {expected}"))
}
