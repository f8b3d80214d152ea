//! Writing values as XML.

use std::io::Write;
use std::path::Path;

use bindery_core::tree::{Document, TypeId};
use bindery_xml::{WriteError, Writer};

use super::cached;
use crate::{Context, Error, Outcome, Value};

/// Writes an element as a document, a string as it is, `()` as nothing, and any other sequence of
/// text and elements as bare content.
pub fn write(
    context: &Context,
    type_id: TypeId,
    value: &Value,
    out: &mut dyn Write,
    folder: &Path,
) -> Outcome<()> {
    if value.word() == Value::UNIT.word() {
        return Ok(());
    }
    if value.items().iter().all(|item| item.try_text().is_some()) {
        let written =
            value.items().iter().try_for_each(|item| out.write_all(item.as_text().as_bytes()));
        return written.map_err(|error| context.stop(Error::Output(error)));
    }
    let document = super::document(context, type_id);
    if let Some(Document::Data { grammar, forms }) = document.as_deref() {
        let root = super::data::to_xml(context, grammar, forms, value)?;
        return report(context, emit(Writer::document(out, None, folder), &root));
    }
    if value.as_element().is_none() {
        return write_fragment(context, value, out);
    }
    let dtd = match document.as_deref() {
        Some(Document::Schema { dtd, .. }) => Some(&**dtd),
        _ => None,
    };
    report(context, emit(Writer::document(out, dtd, folder), value))
}

pub fn write_fragment(context: &Context, value: &Value, out: &mut dyn Write) -> Outcome<()> {
    report(context, emit(Writer::fragment(out), value))
}

fn report(context: &Context, result: Result<(), WriteError>) -> Outcome<()> {
    match result {
        Ok(()) => Ok(()),
        Err(WriteError::Io(error)) => Err(context.stop(Error::Output(error))),
        Err(WriteError::Invalid(message)) => context.fail(format!("invalid output: {message}")),
    }
}

fn emit(mut writer: Writer<&mut dyn Write>, value: &Value) -> Result<(), WriteError> {
    let (mut tags, mut names) = (Vec::new(), Vec::new());
    let mut outer = Vec::new();
    let mut siblings = value.items().iter();
    loop {
        let Some(item) = siblings.next() else {
            let Some(rest) = outer.pop() else { return writer.finish().map(drop) };
            siblings = rest;
            writer.end()?;
            continue;
        };
        let Some(element) = item.as_element() else {
            writer.text(text(item)?)?;
            continue;
        };
        let tag = element.tag();
        let id = cached(&mut tags, tag.0 as usize, || writer.element_id(tag.text()))?;
        writer.start(id)?;
        for (name, value) in element.attributes() {
            let id = cached(&mut names, name.0 as usize, || writer.attribute_id(name.text()))?;
            writer.attribute(id, text(value)?)?;
        }
        outer.push(std::mem::replace(&mut siblings, element.content().items().iter()));
    }
}

#[inline]
fn text(value: &Value) -> Result<&str, WriteError> {
    value
        .try_text()
        .ok_or_else(|| WriteError::Invalid("XML can hold only text and elements".to_owned()))
}
