//! Values as source text that reads back.

mod code;
mod collection;
mod element;
mod literal;
mod nominal;

use std::fmt::Write;

use bindery_core::tree::{ConstructorId, Name, Tables};

use crate::value::MAX_TEXT;
use crate::{Context, Outcome, Value, View};
pub use code::{check_version, save};
pub use literal::float;
use nominal::Names;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Bindery,
    Haskell,
}

pub fn show(context: &Context, value: &Value, notation: Notation) -> Outcome<String> {
    let tables = context.tables();
    let mut printer = Printer::new(context, &tables, notation);
    printer.value(value, Place::Alone)?;
    Ok(printer.text)
}

/// What stands around a value, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Alone,
    /// Something follows that an abstraction's body would take in.
    Followed,
    Argument,
}

struct Printer<'a> {
    context: &'a Context,
    tables: &'a Tables,
    notation: Notation,
    names: Names,
    /// While code is being saved, the captured variable that is being printed.
    saving: Option<String>,
    text: String,
}

impl<'a> Printer<'a> {
    fn new(context: &'a Context, tables: &'a Tables, notation: Notation) -> Self {
        Printer {
            context,
            tables,
            notation,
            names: Names::default(),
            saving: None,
            text: String::new(),
        }
    }

    fn value(&mut self, value: &Value, place: Place) -> Outcome<()> {
        self.context.check_stack()?;
        self.context.check_interrupt()?;
        if self.text.len() > MAX_TEXT / 2 {
            return self.context.too_long();
        }
        if self.collection(value, place)? {
            return Ok(());
        }
        let view = value.view();
        let wrapped = match view {
            View::Int(number) => number < 0 && place == Place::Argument,
            View::Float(number) => number.is_sign_negative() && place == Place::Argument,
            View::Constructor(ConstructorId::CONS | ConstructorId::CODE, _) => false,
            View::Constructor(constructor, fields) => {
                place == Place::Argument && !fields.is_empty() && !self.is_bare_record(constructor)
            }
            View::Abstraction(..) => place >= Place::Followed,
            _ => false,
        };
        self.put(if wrapped { "(" } else { "" });
        match view {
            View::Constructor(ConstructorId::CONS, _)
                if self.is_haskell()
                    && value.members().all(|it| matches!(it.view(), View::Char(_))) =>
            {
                self.literal(View::Text(&value.members().map(Value::as_char).collect::<String>()))
            }
            View::Constructor(ConstructorId::CONS, _) => {
                self.several("[", value.members(), self.choose("; ", ","), "]")
            }
            View::Constructor(ConstructorId::CODE, fields) => self.code(fields),
            View::Constructor(constructor, fields) => self.constructed(constructor, fields),
            View::Tuple(fields) => self.several("(", fields, self.choose(", ", ","), ")"),
            View::Sequence(items) if self.is_haskell() => self.several("(", items, ",", ")"),
            View::Sequence(items) => self.several("{", items, ", ", "}"),
            View::Element(element) if element.tag() == Name::EMPTY => self.attribute_set(element),
            View::Element(element) => self.element(element),
            View::Abstraction(nominal, body) => self.abstraction(nominal, body),
            View::Nominal(nominal) => self.nominal(nominal),
            View::Closure { .. } => self.refuse_to_save("a function").map(|()| self.put("<fun>")),
            _ => self.literal(view),
        }?;
        self.put(if wrapped { ")" } else { "" });
        Ok(())
    }

    fn literal(&mut self, view: View) -> Outcome<()> {
        match view {
            View::Int(number) => write!(self.text, "{number}").expect("a string grows"),
            View::Float(number) => self.put(&literal::float_source(number, self.notation)),
            View::Char(character) => {
                literal::quote(
                    &mut self.text,
                    character.encode_utf8(&mut [0; 4]),
                    '\'',
                    self.notation,
                );
            }
            View::Text(text) => literal::quote(&mut self.text, text, '"', self.notation),
            _ => {}
        }
        Ok(())
    }

    fn constructed(&mut self, id: ConstructorId, fields: &[Value]) -> Outcome<()> {
        let constructor = &self.tables.constructors[id.0 as usize];
        if let Some(labels) = &constructor.labels {
            if self.is_haskell() {
                self.put(&constructor.name);
                self.put(" ");
            }
            let labelled = labels.iter().map(|label| &**label).zip(fields);
            return self.labelled("{", labelled, self.choose("; ", ", "), "}");
        }
        self.put(match (self.notation, id) {
            (Notation::Haskell, ConstructorId::FALSE) => "False",
            (Notation::Haskell, ConstructorId::TRUE) => "True",
            (Notation::Haskell, ConstructorId::NONE) => "Nothing",
            (Notation::Haskell, ConstructorId::SOME) => "Just",
            _ => &constructor.name,
        });
        if fields.len() > 1 && !self.is_haskell() {
            return self.several(" (", fields, ", ", ")");
        }
        for field in fields {
            if !self.is_haskell()
                || field.as_element().is_none_or(|element| element.tag() != Name::EMPTY)
            {
                self.put(" ");
            }
            self.value(field, Place::Argument)?;
        }
        Ok(())
    }

    fn several<'v>(
        &mut self,
        open: &str,
        values: impl IntoIterator<Item = &'v Value>,
        separator: &str,
        close: &str,
    ) -> Outcome<()> {
        self.labelled(open, values.into_iter().map(|value| ("", value)), separator, close)
    }

    fn labelled<'v>(
        &mut self,
        open: &str,
        values: impl Iterator<Item = (&'v str, &'v Value)>,
        separator: &str,
        close: &str,
    ) -> Outcome<()> {
        self.put(open);
        let mut values = values.peekable();
        while let Some((label, value)) = values.next() {
            if !label.is_empty() {
                self.put(label);
                self.put(" = ");
            }
            let last = values.peek().is_none();
            self.value(value, if last { Place::Alone } else { Place::Followed })?;
            self.put(if last { "" } else { separator });
        }
        self.put(close);
        Ok(())
    }

    fn is_bare_record(&self, constructor: ConstructorId) -> bool {
        !self.is_haskell() && self.tables.constructors[constructor.0 as usize].labels.is_some()
    }

    fn is_haskell(&self) -> bool {
        self.notation == Notation::Haskell
    }

    fn choose(&self, bindery: &'static str, haskell: &'static str) -> &'static str {
        if self.is_haskell() { haskell } else { bindery }
    }

    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }
}
