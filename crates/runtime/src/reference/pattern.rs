//! Patterns.

use bindery_core::tree::Pattern;

use super::Frame;
use crate::{Value, View, automaton};

impl Frame<'_> {
    /// Binds the pattern's variables. After a mismatch some may be left bound.
    pub(super) fn matches(&mut self, pattern: &Pattern, value: &Value) -> bool {
        match pattern {
            Pattern::Any => true,
            Pattern::Bind(local, inner) => {
                self.variables.push((*local, value.clone()));
                self.matches(inner, value)
            }
            Pattern::Constant(constant) => automaton::is_constant(value, constant),
            Pattern::Range(low, high) => automaton::is_within(value, *low, *high),
            Pattern::Constructor(wanted, patterns) => match value.view() {
                View::Constructor(found, fields) => {
                    found == *wanted && self.all_match(patterns, fields)
                }
                _ => false,
            },
            Pattern::Fields(patterns) => self.all_match(patterns, value.fields()),
            Pattern::Nominal => matches!(value.view(), View::Nominal(_)),
            Pattern::Or(choices) => {
                let scope = self.variables.len();
                choices.iter().any(|choice| {
                    self.variables.truncate(scope);
                    self.matches(choice, value)
                })
            }
            Pattern::Test(test, inner) => {
                automaton::passes(&self.context.tables(), value.items(), *test)
                    && self.matches(inner, value)
            }
            Pattern::Element { tag, attributes, content } => {
                value.as_element().is_some_and(|element| {
                    tag.is_none_or(|tag| tag == element.tag())
                        && attributes.iter().all(|(name, pattern)| {
                            self.matches(pattern, element.attribute(*name).unwrap_or(&Value::EMPTY))
                        })
                        && self.matches(content, element.content())
                })
            }
            Pattern::Items { front, middle, back } => {
                let items = value.items();
                let end = items.len().checked_sub(back.len()).filter(|&end| end >= front.len());
                end.is_some_and(|end| {
                    self.all_match(front, items)
                        && self.all_match(back, &items[end..])
                        && match middle {
                            Some(middle) => self.matches(middle, &value.slice(front.len()..end)),
                            None => end == front.len(),
                        }
                })
            }
            Pattern::Split(test, left, right) => {
                let cut = automaton::split(&self.context.tables(), value.items(), *test);
                cut.is_some_and(|cut| {
                    self.matches(left, &value.slice(0..cut))
                        && self.matches(right, &value.slice(cut..value.items().len()))
                })
            }
        }
    }

    fn all_match(&mut self, patterns: &[Pattern], values: &[Value]) -> bool {
        patterns.iter().zip(values).all(|(pattern, value)| self.matches(pattern, value))
    }
}
