//! The canonical form that the W3C conformance suite uses to compare processors.

use crate::{Attributes, Dtd, ElementId, Rejection, Sink};

/// Collects a document with its entities expanded, its defaults applied and its attributes sorted.
#[derive(Default)]
pub struct Canonical {
    pub text: String,
    open: Vec<String>,
}

impl Canonical {
    fn escape(&mut self, text: &str) {
        for letter in text.chars() {
            match letter {
                '&' => self.text += "&amp;",
                '<' => self.text += "&lt;",
                '>' => self.text += "&gt;",
                '"' => self.text += "&quot;",
                '\t' | '\n' | '\r' => self.text += &format!("&#{};", u32::from(letter)),
                _ => self.text.push(letter),
            }
        }
    }
}

impl Sink for Canonical {
    const VERBATIM: bool = true;

    fn start(&mut self, _: ElementId, name: &str, attributes: Attributes) -> Result<(), Rejection> {
        let mut attributes: Vec<_> = attributes.collect();
        attributes.sort_by_key(|attribute| attribute.name);
        self.text += &format!("<{name}");
        for attribute in attributes {
            self.text += &format!(" {}=\"", attribute.name);
            self.escape(attribute.value);
            self.text.push('"');
        }
        self.text.push('>');
        self.open.push(format!("</{name}>"));
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<(), Rejection> {
        self.escape(text);
        Ok(())
    }

    fn end(&mut self) -> Result<(), Rejection> {
        self.text.extend(self.open.pop());
        Ok(())
    }

    fn doctype(&mut self, name: &str, declarations: &Dtd) {
        let notations = declarations.notations().map(|(notation, id)| {
            let keyword = if id.public.is_some() { "PUBLIC" } else { "SYSTEM" };
            let parts = [&id.public, &id.system].into_iter().flatten();
            let parts: String = parts.map(|part| format!(" '{part}'")).collect();
            format!("<!NOTATION {notation} {keyword}{parts}>\n")
        });
        let notations: String = notations.collect();
        if !notations.is_empty() {
            self.text += &format!("<!DOCTYPE {name} [\n{notations}]>\n");
        }
    }

    fn instruction(&mut self, target: &str, data: &str) {
        self.text += &format!("<?{target} {data}?>");
    }
}
