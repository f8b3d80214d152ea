//! The words for a path that selects nothing.

use bindery_syntax::{Diagnostic, Span};

use super::unknown::with_suggestion;
use crate::infer::Inference;
use crate::typed::Step;
use crate::types::{Selector, Type};

impl Inference {
    pub(super) fn describe_empty_path(
        &mut self,
        span: Span,
        input: Type,
        step: Step,
    ) -> Diagnostic {
        let what = match step {
            Step::Attribute(name) => format!("attribute {}", name.text()),
            Step::Children(selector) => format!("child {}", self.selector_text(selector)),
            Step::Descendants(selector) => format!("descendant {}", self.selector_text(selector)),
        };
        let diagnostic = Diagnostic::warning(span, "this path never selects anything")
            .note(format!("{} has no {what}", self.show([input]).concat()));
        let (tag, present) = match step {
            Step::Attribute(name) => {
                return with_suggestion(diagnostic, name.text(), &self.attributes_among(input));
            }
            Step::Children(selector @ Selector::Tag(tag)) => {
                if self.types.descendants(input, selector).is_ok_and(|own| own != Type::EMPTY) {
                    return diagnostic
                        .note(format!("it can stand deeper, where `//<{}>` finds it", tag.text()));
                }
                (tag, self.types.children(input, Selector::AnyElement))
            }
            Step::Descendants(Selector::Tag(tag)) => {
                (tag, self.types.descendants(input, Selector::AnyElement))
            }
            _ => return diagnostic,
        };
        with_suggestion(diagnostic, tag.text(), &self.tags_among(present.unwrap_or(Type::EMPTY)))
    }

    fn selector_text(&mut self, selector: Selector) -> String {
        match selector {
            Selector::Tag(tag) => format!("<{}>", tag.text()),
            Selector::AnyElement => "element".into(),
            Selector::Type(Type::ANY_ITEM) => "text or element".into(),
            Selector::Type(selected) => self.show([selected]).concat(),
        }
    }
}
