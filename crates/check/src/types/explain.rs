//! Finding the place inside a witness at which it leaves a type.

use bindery_core::tree::Name;
use bindery_regular::Regex;
use bindery_syntax::ast::Dialect;

use super::{ElementType, Node, Type, Types, Witness, deeper};
use crate::problem::closest;

impl Types {
    /// Where inside the witness it goes wrong, in a sentence, if that is not plain to see:
    /// "`<p>` does not allow `<div>`", "`<img>` needs the attribute alt".
    pub fn explain(&mut self, witness: &Witness, larger: Type, dialect: Dialect) -> Option<String> {
        let larger = self.resolve(larger);
        match self.content_owner(larger).filter(|&owner| self.as_element(owner).is_some()) {
            Some(owner) => {
                let name = self.describe(owner, dialect);
                self.explain_sequence(Some(&name), witness.0, larger, dialect)
            }
            None => self.explain_sequence(None, witness.0, larger, dialect),
        }
    }

    /// The same, for a witness against the content of an element with this tag.
    pub fn explain_inside(
        &mut self,
        tag: Name,
        witness: &Witness,
        content: Type,
        dialect: Dialect,
    ) -> Option<String> {
        let content = self.resolve(content);
        self.explain_sequence(Some(&format!("<{}>", tag.text())), witness.0, content, dialect)
    }

    fn explain_sequence(
        &mut self,
        parent: Option<&str>,
        value: Type,
        larger: Type,
        dialect: Dialect,
    ) -> Option<String> {
        let values = self.factors(value);
        let mut state = self.regex(larger);
        let mut place = "first".to_string();
        for &item in &values {
            let kind = self.kind(item);
            let candidates = self.edges(state).meeting(kind);
            let mut fitting = candidates.clone();
            fitting.retain(|edge| self.is_within(item, edge.0) == Ok(true));
            let name = self.describe(item, dialect);
            if !fitting.is_empty() {
                state = self.cache.arena.union_all(fitting.iter().map(|edge| edge.1));
                place = format!("after {name}");
                continue;
            }
            if let ([(only, _)], Node::Element(element)) = (&candidates[..], self.form(item)) {
                let wanted = self.as_element(*only)?;
                let mut cause = deeper(|| self.explain_element(&name, &element, &wanted, dialect))?;
                // Only the innermost element has the fault.
                if let Some(place) = self.declaration_of(*only).strip_prefix(", ")
                    && !cause.contains(" is declared at ")
                {
                    cause += &format!("; {name} is {place}");
                }
                return Some(cause);
            }
            let subject = parent.or((values.len() > 1).then_some("the expected type"))?;
            let elsewhere = self
                .items(larger)
                .into_iter()
                .any(|own| self.is_within(item, own) == Ok(true) || self.kind(own) == kind);
            if !(elsewhere && candidates.is_empty()) {
                let advice = self.advice(item, larger, dialect).unwrap_or_default();
                return Some(format!("{subject} does not allow {name}{advice}"));
            }
            return Some(match self.needed(state, dialect) {
                Some(needed) => format!("{subject} needs {needed} before {name}"),
                None => format!("{subject} does not allow {name} {place}"),
            });
        }
        let needed = self.needed(state, dialect)?;
        Some(match values.len() {
            0 => format!("{} needs {needed}", parent?),
            _ => format!("{} needs {needed} {place}", parent.unwrap_or("the expected type")),
        })
    }

    /// What may have been meant by an element that is none of the items of `whole`.
    fn advice(&mut self, stranger: Type, whole: Type, dialect: Dialect) -> Option<String> {
        let tag = self.as_element(stranger)?.tag?;
        let mut allowed = self.items(whole);
        if !self.elements_tagged(whole, tag).is_empty() {
            return None;
        }
        if !self.is_declared(tag.text()) {
            let tags =
                allowed.iter().filter_map(|&own| Some(self.as_element(own)?.tag?.text().into()));
            return closest(tag.text(), &tags.collect::<Vec<_>>())
                .map(|meant| format!("; did you mean <{meant}>?"));
        }
        allowed.retain(|&own| {
            self.as_element(own)
                .is_some_and(|own| !self.elements_tagged(own.content, tag).is_empty())
        });
        let [parent] = allowed[..] else { return None };
        Some(format!(", except inside {}", self.describe(parent, dialect)))
    }

    fn explain_element(
        &mut self,
        name: &str,
        value: &ElementType,
        wanted: &ElementType,
        dialect: Dialect,
    ) -> Option<String> {
        let listed = value.attributes.iter().chain(&wanted.attributes);
        let mut attributes: Vec<_> = listed.map(|attribute| attribute.0).collect();
        attributes.sort_by_cached_key(|attribute| attribute.text());
        for attribute in attributes {
            let (given, allowed) = (value.attribute(attribute), wanted.attribute(attribute));
            if self.is_within(given, allowed) == Ok(false) {
                let attribute = attribute.text();
                return Some(match (given, allowed) {
                    (Type::EMPTY, _) => format!("{name} needs the attribute {attribute}"),
                    (_, Type::EMPTY) => format!("{name} does not allow the attribute {attribute}"),
                    _ => {
                        let allowed = self.show(allowed, dialect);
                        format!("the attribute {attribute} of {name} must be {allowed}")
                    }
                });
            }
        }
        self.explain_sequence(Some(name), value.content, wanted.content, dialect)
    }

    /// The items that can start a shortest way to finish, unless it may finish here.
    fn needed(&mut self, state: Regex, dialect: Dialect) -> Option<String> {
        if self.cache.arena.nullable(state) {
            return None;
        }
        let mut steps: Vec<_> = (self.steps(state).into_iter())
            .filter_map(|(item, rest)| Some((self.cache.arena.shortest_word(rest)?.len(), item)))
            .collect();
        let shortest = steps.iter().min()?.0;
        steps.retain(|step| step.0 == shortest);
        steps.dedup();
        let names: Vec<_> =
            steps.iter().take(4).map(|step| self.describe(step.1, dialect)).collect();
        Some(match &names[..] {
            [only] => only.clone(),
            _ if steps.len() > 4 => {
                format!("{} or one of {} more", names[..3].join(", "), steps.len() - 3)
            }
            _ => format!("{} or {}", names[..names.len() - 1].join(", "), names[names.len() - 1]),
        })
    }

    fn describe(&mut self, item: Type, dialect: Dialect) -> String {
        match self.form(self.unrefined(item)) {
            Node::Element(element) => match element.tag {
                Some(Name::EMPTY) => "{{…}}".into(),
                Some(tag) => format!("<{}>", tag.text()),
                None => "any element".into(),
            },
            Node::String | Node::Literal(_) => "text".into(),
            Node::Constructed(id, _) => self.constructor_name(id, dialect).into(),
            _ => self.show(item, dialect),
        }
    }
}
