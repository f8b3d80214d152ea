//! Open code, and the format in which it is saved.

use bindery_core::tree::SAVED_CODE_MARK as MARK;

use super::{Notation, Place, Printer};
use crate::{Context, Outcome, Value};

const VERSION: u64 = 1;

/// A version mark, then an expression that holds all that the code captured.
pub fn save(context: &Context, code: &Value) -> Outcome<String> {
    let tables = context.tables();
    let mut printer = Printer::new(context, &tables, Notation::Bindery);
    printer.saving = Some(String::new());
    printer.put(&format!("{MARK}{VERSION} *)\n"));
    printer.value(code, Place::Alone)?;
    printer.put("\n");
    Ok(printer.text)
}

/// Text without a mark was written by hand, and is taken to be of this version.
pub fn check_version(origin: &str, text: &str) -> Result<(), String> {
    let marked = text.trim_start_matches('\u{feff}').trim_start().strip_prefix(MARK);
    let version = marked.and_then(|rest| rest.split_once("*)")).map(|(version, _)| version.trim());
    match version.filter(|version| version.starts_with(|first: char| first.is_ascii_digit())) {
        Some(version) if version.parse() != Ok(VERSION) => Err(format!(
            "{origin}: this code was saved in format {version}, but this Bindery reads only \
             format {VERSION}"
        )),
        _ => Ok(()),
    }
}

impl Printer<'_> {
    pub(super) fn code(&mut self, fields: &[Value]) -> Outcome<()> {
        let (source, captures) = (&fields[2], &fields[3]);
        let outer = self.saving.clone();
        self.put("(");
        for capture in captures.members() {
            let [name, annotation, value] = capture.fields() else { continue };
            if let Some(saving) = &mut self.saving {
                name.as_text().clone_into(saving);
            }
            self.text.extend(["let ", name.as_text()]);
            if !annotation.as_text().is_empty() {
                self.text.extend([" : ", annotation.as_text()]);
            }
            self.put(" = ");
            self.value(value, Place::Alone)?;
            self.put(" in ");
        }
        self.saving = outer;
        self.text.extend([source.as_text(), ")"]);
        Ok(())
    }

    pub(super) fn refuse_to_save(&self, what: &str) -> Outcome<()> {
        match self.saving.as_deref() {
            Some("") => self.context.fail(format!("{what} cannot be saved as text")),
            Some(name) => self.context.fail(format!(
                "this code cannot be saved as text: it captures `{name}`, which is or holds {what}"
            )),
            None => Ok(()),
        }
    }
}
