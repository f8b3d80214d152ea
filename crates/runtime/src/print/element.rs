//! Elements as literals. Texts that touch are shown as one, as in a document, except in saved code.

use super::literal::is_invisible;
use super::{Place, Printer};
use crate::value::{Element, MAX_TEXT};
use crate::{Outcome, Value};

impl Printer<'_> {
    pub(super) fn element(&mut self, element: Element) -> Outcome<()> {
        let tag = element.tag().text();
        self.put("<");
        self.put(tag);
        for (name, value) in element.attributes() {
            self.text.extend([" ", name.text(), "="]);
            match value.try_text().filter(|text| is_plain(text)) {
                Some(text) => {
                    let escaped = escape(text).replace('"', "&quot;");
                    self.text.extend(["\"", &escaped, "\""]);
                }
                None => self.several("{", value.items(), ", ", "}")?,
            }
        }
        let items = element.content().items();
        if items.is_empty() {
            self.put("/>");
            return Ok(());
        }
        self.put(">");
        let mut after_text = false;
        let joins = self.saving.is_none();
        for run in items.chunk_by(|one, next| joins && is_text(one) && is_text(next)) {
            if joins && is_text(&run[0]) {
                self.joined_text(run)?;
            } else {
                after_text = self.child(&run[0], after_text)?;
            }
        }
        self.text.extend(["</", tag, ">"]);
        Ok(())
    }

    fn joined_text(&mut self, run: &[Value]) -> Outcome<()> {
        if run.iter().map(|item| item.as_text().len()).sum::<usize>() > MAX_TEXT / 2 {
            return self.context.too_long();
        }
        let text: String = run.iter().map(Value::as_text).collect();
        if !text.is_empty() {
            self.child(&Value::text(&text), false)?;
        }
        Ok(())
    }

    /// Says whether it was written as bare text, which the next text must not run into.
    fn child(&mut self, item: &Value, after_text: bool) -> Outcome<bool> {
        match item.try_text() {
            Some(text) if !after_text && !text.is_empty() && is_plain(text) => {
                self.put(&escape(text));
                return Ok(true);
            }
            _ if item.as_element().is_some() => self.value(item, Place::Alone)?,
            _ => self.several("{", [item], "", "}")?,
        }
        Ok(false)
    }

    /// XHaskell's `{{…}}`.
    pub(super) fn attribute_set(&mut self, element: Element) -> Outcome<()> {
        if element.attributes().len() == 0 && self.is_haskell() {
            return Ok(());
        }
        let attributes = element.attributes().map(|(name, value)| (name.text(), value));
        self.labelled("{{", attributes, ", ", "}}")
    }
}

fn is_text(item: &Value) -> bool {
    item.try_text().is_some()
}

fn is_plain(text: &str) -> bool {
    !text.contains(|character| is_invisible(character) || matches!(character, '{' | '}'))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
