//! Elements, as literals that give exactly the same items.

use super::literal::is_invisible;
use super::{Place, Printer};
use crate::value::Element;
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
        for item in items {
            after_text = self.child(item, after_text)?;
        }
        self.text.extend(["</", tag, ">"]);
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

fn is_plain(text: &str) -> bool {
    !text.contains(|character| is_invisible(character) || matches!(character, '{' | '}'))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
