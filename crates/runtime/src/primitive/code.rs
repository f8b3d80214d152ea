//! Open code, and the primitives that the checker inserts.

use bindery_core::tree::{Signature, TypeId};

use super::system::permit;
use crate::print::{self, Notation};
use crate::{Context, Outcome, Value};

pub fn rebind(
    context: &Context,
    code: &Value,
    signature: i64,
    given: &Value,
) -> Result<Vec<Value>, String> {
    let needed = Signature(code.fields()[0].as_int() as u32);
    let positions = context.host.rebind(needed, Signature(signature as u32))?;
    if positions.is_empty() {
        return Ok(vec![Value::UNIT]);
    }
    let given: Vec<&Value> = given.members().collect();
    Ok(positions.iter().map(|&position| given[position as usize].clone()).collect())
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
