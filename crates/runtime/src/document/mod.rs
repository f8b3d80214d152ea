//! Between XML and values.

mod build;
mod data;
mod grammar;
mod write;

use std::sync::Arc;

use bindery_core::tree::{Document, TypeId};
use bindery_xml::{Input, Options, Reader};

use crate::{Context, Outcome, Value};
use build::Builder;
use grammar::Validator;
pub use write::{write, write_fragment};

/// Reads a document and validates it as a type.
pub fn read(
    context: &Context,
    type_id: TypeId,
    source: Input,
) -> Outcome<Result<Value, bindery_xml::Error>> {
    let Some(document) = document(context, type_id) else {
        let name = context.tables().types[type_id.0 as usize].name.clone();
        return context
            .fail(format!("a document cannot be read as `{name}`, which is no type of elements"));
    };
    let options = Options {
        allow: context.options.allow.clone(),
        limits: context.options.limits,
        warn: context.options.warn,
        catalog: context.options.catalog.clone(),
        ..Options::default()
    };
    Ok(match &*document {
        Document::Schema { dtd, roots } => {
            let root = (roots.len() == 1).then(|| roots[0].text().to_owned());
            let mut builder = Builder::new(Some(roots));
            let reader = Reader::new(Options { dtd: Some(dtd.clone()), root, ..options });
            reader.read(source, &mut builder).map(|()| builder.finish())
        }
        Document::Grammar(grammar) | Document::Data { grammar, .. } => {
            let mut validator = Validator::new(grammar);
            let reader = Reader::new(Options { well_formed: true, ..options });
            match (reader.read(source, &mut validator).map(|()| validator.finish()), &*document) {
                (Ok(root), Document::Data { forms, .. }) => {
                    Ok(data::from_xml(context, grammar, forms, &root)?)
                }
                (reading, _) => reading,
            }
        }
    })
}

fn document(context: &Context, type_id: TypeId) -> Option<Arc<Document>> {
    context.tables().types[type_id.0 as usize].document.clone()
}

/// The entry for a number, made when it is first needed.
#[inline]
fn cached<T: Copy, E>(
    table: &mut Vec<Option<T>>,
    index: usize,
    make: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    if let Some(&Some(entry)) = table.get(index) {
        return Ok(entry);
    }
    if table.len() <= index {
        table.resize(index + 1, None);
    }
    Ok(*table[index].insert(make()?))
}

/// `a, b or c`
fn alternatives(mut choices: Vec<String>) -> String {
    choices.sort();
    choices.dedup();
    match choices.split_last() {
        None => "nothing".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) if others.len() <= 12 => format!("{} or {last}", others.join(", ")),
        Some(_) => format!("{} or {} others", choices[..11].join(", "), choices.len() - 11),
    }
}
