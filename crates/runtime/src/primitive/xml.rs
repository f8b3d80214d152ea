//! Documents that the program itself reads and writes, and elements of any name.

use std::path::Path;

use bindery_core::tree::{Name, TypeId};
use bindery_xml::{AtomicFile, Input, describe, is_name};
use rustc_hash::FxHashMap;

use super::system::{change, note_reading, permit};
use crate::{Context, Error, Outcome, Value, document};

type Reading = Result<Value, bindery_xml::Error>;

pub fn read(context: &Context, type_id: TypeId, file: &str) -> Outcome<Reading> {
    permit(context)?;
    note_reading(context, file);
    let source = if file == "-" { Input::Stdin } else { Input::Path(Path::new(file)) };
    document::read(context, type_id, source)
}

pub fn parse(context: &Context, type_id: TypeId, text: &str) -> Outcome<Reading> {
    // A DOCTYPE can name files.
    if context.options.sandbox && text.contains("<!DOCTYPE") {
        permit(context)?;
    }
    let source = Input::Text { text, name: Path::new("<string>") };
    document::read(context, type_id, source)
}

pub fn demand(context: &Context, reading: Reading) -> Outcome {
    reading.map_err(|error| context.stop(Error::Document(error)))
}

pub fn offer(reading: Reading) -> Result<Value, String> {
    reading.map_err(|error| error.to_string())
}

pub fn write(context: &Context, type_id: TypeId, path: &Path, value: &Value) -> Outcome<()> {
    let file = &path.to_string_lossy();
    if file == "-" {
        return context.print(&to_string(context, Some(type_id), value)?);
    }
    context.flush()?;
    let mut output = change(context, "write", file, || AtomicFile::create(path))?;
    let folder = path.parent().unwrap_or(Path::new(""));
    if document::write(context, type_id, value, &mut output, folder).is_err() {
        return match context.take_error() {
            Error::Output(error) => {
                context.fail(format!("cannot write {file}: {}", describe(&error)))
            }
            error => Err(context.stop(error)),
        };
    }
    change(context, "write", file, || output.commit())
}

/// A whole document of a type, or else bare content.
pub fn to_string(context: &Context, type_id: Option<TypeId>, value: &Value) -> Outcome<String> {
    let mut bytes = Vec::new();
    match type_id {
        Some(type_id) => document::write(context, type_id, value, &mut bytes, Path::new(""))?,
        None => document::write_fragment(context, value, &mut bytes)?,
    }
    Ok(String::from_utf8(bytes).expect("the writer writes UTF-8"))
}

pub fn attributes(element: &Value) -> Vec<(&str, Value)> {
    let attributes = element.as_element().into_iter().flat_map(|element| element.attributes());
    attributes.map(|(name, value)| (name.text(), value.clone())).collect()
}

/// Of attributes with one name, the last gives the value.
pub fn element(context: &Context, tag: &str, given: &Value, content: Value) -> Outcome {
    let name = |text: &str| match is_name(text) {
        true => Ok(Name::new(text)),
        false => context.fail(format!("{text:?} is not an XML name")),
    };
    let mut attributes = Vec::new();
    let mut positions = FxHashMap::default();
    for pair in given.members().map(Value::fields) {
        let attribute = (name(pair[0].as_text())?, pair[1].clone());
        let position = *positions.entry(attribute.0).or_insert(attributes.len());
        match attributes.get_mut(position) {
            Some(earlier) => *earlier = attribute,
            None => attributes.push(attribute),
        }
    }
    Ok(Value::element(name(tag)?, attributes, positions.len(), content))
}
