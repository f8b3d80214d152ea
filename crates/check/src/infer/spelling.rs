//! Tags and attributes in a pattern that the value's type does not have.

use std::sync::Arc;

use bindery_core::tree::Name;

use super::Inference;
use crate::problem::closest;
use crate::types::{Pattern, Type};

/// What a name in a pattern was looked for in.
struct Sought {
    name: Name,
    among: Type,
    is_tag: bool,
    found: bool,
}

impl Inference {
    /// The first such name, in words. One rule often serves many contexts, so a tag counts only if
    /// no schema declares it, and an attribute only if none of the pattern's elements has it.
    pub(super) fn misspelling(&mut self, input: Type, pattern: &Pattern) -> Option<String> {
        let mut all = Vec::new();
        self.seek_names(input, pattern, &mut all);
        let is_found = |sought: &Sought| {
            all.iter()
                .any(|own| own.found && (own.name, own.is_tag) == (sought.name, sought.is_tag))
        };
        let &Sought { name, among, is_tag, .. } =
            all.iter().find(|own| !own.found && !is_found(own))?;
        let (text, candidates) = if is_tag {
            (format!("no element here can be <{}>", name.text()), self.tags_among(among))
        } else {
            let owner = self.show([among]).concat();
            (format!("{owner} has no attribute {}", name.text()), self.attributes_among(among))
        };
        Some(match closest(name.text(), &candidates) {
            Some(meant) => format!("{text}; did you mean `{meant}`?"),
            None => text,
        })
    }

    fn seek_names(&mut self, input: Type, pattern: &Pattern, all: &mut Vec<Sought>) {
        let (tag, attributes, content) = match pattern {
            Pattern::Element { tag, attributes, content } => (*tag, attributes, content),
            Pattern::Constructor(..) | Pattern::Tuple(_) => return,
            _ => {
                let mut parts = pattern.children().into_iter();
                return crate::with_stack(|| {
                    parts.by_ref().for_each(|own| self.seek_names(input, own, all))
                });
            }
        };
        if tag == Some(Name::EMPTY) || self.types.has_variables(input) {
            return;
        }
        let items = match tag {
            Some(tag) => self.types.elements_tagged(input, tag),
            None => self.types.items(input),
        };
        let elements: Vec<_> = items.iter().filter_map(|&own| self.types.as_element(own)).collect();
        if elements.is_empty() {
            let unknown = tag.filter(|tag| !self.types.is_declared(tag.text()));
            return all.extend(unknown.map(|name| Sought {
                name,
                among: input,
                is_tag: true,
                found: false,
            }));
        }
        for &(name, _) in attributes {
            let found = elements
                .iter()
                .any(|own| own.open || own.attributes.iter().any(|own| own.0 == name));
            all.push(Sought { name, among: self.types.union(items.clone()), is_tag: false, found });
        }
        let inside = self.types.union(elements.iter().map(|own| own.content));
        crate::with_stack(|| self.seek_names(inside, content, all));
    }

    pub(crate) fn tags_among(&mut self, subject: Type) -> Vec<Arc<str>> {
        let items = self.types.items(subject).into_iter();
        items.filter_map(|item| Some(self.types.as_element(item)?.tag?.text().into())).collect()
    }

    pub(crate) fn attributes_among(&mut self, subject: Type) -> Vec<Arc<str>> {
        let elements =
            self.types.items(subject).into_iter().filter_map(|own| self.types.as_element(own));
        elements.flat_map(|own| own.attributes.clone()).map(|own| own.0.text().into()).collect()
    }
}
