//! The words for a type that does not fit, with a value that proves it.

use bindery_syntax::{Diagnostic, Span};

use crate::infer::{Inference, Mismatch, Reason};
use crate::typed::{Constraint, Predicate};
use crate::types::{Node, Type};

impl Inference {
    pub(crate) fn show<const COUNT: usize>(&mut self, subjects: [Type; COUNT]) -> [String; COUNT] {
        let mut shown = self.types.show_all(&subjects, self.file.dialect).into_iter();
        subjects.map(|_| shown.next().unwrap_or_default())
    }

    pub(crate) fn has_type(&mut self, subject: Type) -> String {
        let [shown] = self.show([subject]);
        format!("has type {shown}")
    }

    pub(super) fn show_constraint(&mut self, constraint: &Constraint) -> String {
        let arguments = self.types.show_all(&constraint.arguments, self.file.dialect);
        self.constraint_text(constraint, &arguments)
    }

    pub(crate) fn constraint_text(&self, constraint: &Constraint, arguments: &[String]) -> String {
        let Predicate::Class(class) = constraint.predicate else { return String::new() };
        let atoms = arguments.iter().map(|argument| {
            if has_outer_space(argument) {
                format!(" ({argument})")
            } else {
                format!(" {argument}")
            }
        });
        atoms.fold(self.classes[class.0 as usize].name.to_string(), |text, atom| text + &atom)
    }

    pub(super) fn describe_mismatch(
        &mut self,
        span: Span,
        actual: Type,
        expected: Type,
        mismatch: Mismatch,
        reason: Reason,
    ) -> Diagnostic {
        let (smaller, larger) = match mismatch {
            Mismatch::TooLarge(error) => {
                return self.describe(span, super::Problem::TooLarge(error));
            }
            Mismatch::Different(first, second)
            | Mismatch::NotIncluded(first, second)
            | Mismatch::Cyclic(first, second) => (first, second),
        };
        let [actual_text, expected_text, smaller_text, larger_text] =
            self.show([actual, expected, smaller, larger]);
        let included = matches!(mismatch, Mismatch::NotIncluded(..));
        let message = match reason {
            _ if matches!(mismatch, Mismatch::Cyclic(..)) => {
                "this type would have to contain itself".into()
            }
            Reason::Content(tag, _) if !tag.text().is_empty() => {
                format!("this can be content that <{}> does not allow", tag.text())
            }
            Reason::Attribute(tag, name, _) if !tag.text().is_empty() => format!(
                "this can be a value that the attribute {} of <{}> does not allow",
                name.text(),
                tag.text()
            ),
            Reason::Branches => format!(
                "this has type {actual_text}, but what comes before it has type {expected_text}"
            ),
            _ if included => format!("this can be a value that is not of type {expected_text}"),
            _ => format!("expected {expected_text}, but this has type {actual_text}"),
        };
        let mut diagnostic =
            Diagnostic::error(span, message).label(format!("has type {actual_text}"));
        match reason {
            Reason::Content(_, element) | Reason::Attribute(_, _, element) => diagnostic
                .notes
                .push(format!("expected {expected_text}{}", self.types.declaration_of(element))),
            Reason::Annotation(annotation) if annotation != span => {
                diagnostic = diagnostic.related(annotation, "expected because of this")
            }
            _ => {}
        }
        if matches!(mismatch, Mismatch::Cyclic(..)) {
            diagnostic.notes.push(format!("{smaller_text} would be {larger_text}"));
            if self.is_regular(larger) {
                diagnostic.notes.push(
                    "a recursive function that builds a sequence or element needs its result \
                     annotated"
                        .into(),
                );
            }
            return diagnostic;
        }
        let whole = smaller_text == actual_text && larger_text == expected_text;
        if !whole {
            diagnostic.notes.push(format!("{smaller_text} does not fit {larger_text}"));
        } else if actual_text == expected_text {
            diagnostic.notes.push("these are two different types with one name".into());
        }
        if included || matches!(reason, Reason::Content(..)) {
            diagnostic.notes.extend(self.proof(
                smaller,
                larger,
                if whole { reason } else { Reason::Plain },
            ));
        }
        match (self.form(smaller), self.form(larger)) {
            (Node::Function(..), other)
                if whole && !matches!(other, Node::Function(..) | Node::Abstraction(..)) =>
            {
                diagnostic.note("this is a function: is an argument missing?")
            }
            (Node::Int, Node::Float) | (Node::Float, Node::Int) if !self.file_is_haskell() => {
                diagnostic.note(
                    "floats have their own operators, such as `+.`; convert with `float_of_int` \
                     and `int_of_float`",
                )
            }
            (Node::Int, Node::String) if !self.file_is_haskell() => {
                diagnostic.note("`string_of_int` gives a number's text")
            }
            (Node::Int, _)
                if included && self.fits(Type::STRING, larger) && !self.file_is_haskell() =>
            {
                diagnostic.note("`string_of_int` gives a number's text")
            }
            _ if included && let Some(advice) = self.advice_on_text(smaller, larger) => {
                diagnostic.note(advice)
            }
            _ if included && !self.flexible_variables(smaller).is_empty() => {
                diagnostic.note("part of this type is not known here; an annotation may help")
            }
            _ => diagnostic,
        }
    }

    /// For XPath's habit of using whatever a path gives as one string.
    fn advice_on_text(&mut self, given: Type, wanted: Type) -> Option<&'static str> {
        let xml = self.types.any_xml();
        if self.file_is_haskell()
            || !self.fits(wanted, Type::OPTIONAL_STRING)
            || [given, wanted].contains(&Type::EMPTY)
        {
            None
        } else if !self.fits(Type::STRING, wanted) {
            let open = self.fits(Type::STRING, given) && self.fits(given, Type::OPTIONAL_STRING);
            open.then_some(
                "match on the string to find which it is, or test it while running with `:?`",
            )
        } else if self.fits(given, Type::OPTIONAL_STRING) {
            Some(
                "it may be absent: give `{}` an arm of its own, or use `text`, which makes it \"\"",
            )
        } else {
            self.fits(given, xml)
                .then_some("`text` joins all the text of a sequence into one string")
        }
    }

    fn file_is_haskell(&self) -> bool {
        self.file.dialect == bindery_syntax::ast::Dialect::XHaskell
    }

    /// A smallest value of `smaller` that is not one of `larger`, and what is wrong with it.
    fn proof(&mut self, smaller: Type, larger: Type, reason: Reason) -> Vec<String> {
        let Ok(Some(witness)) = self.types.counterexample(smaller, larger) else {
            return Vec::new();
        };
        let dialect = self.file.dialect;
        let (example, cause) = match reason {
            Reason::Content(tag, _) => (
                self.types.show_witness_inside(tag, &witness, dialect),
                self.types.explain_inside(tag, &witness, larger, dialect),
            ),
            _ => (
                self.types.show_witness(&witness, dialect),
                self.types.explain(&witness, larger, dialect),
            ),
        };
        [format!("for example: {example}")].into_iter().chain(cause).collect()
    }
}

fn has_outer_space(text: &str) -> bool {
    let mut depth = 0;
    text.chars().any(|character| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        character == ' ' && depth == 0
    })
}
