//! Values that prove a point, in source syntax.

use bindery_core::tree::{ConstructorId, Name};
use bindery_syntax::ast::Dialect;

use super::print::quoted;
use super::{ElementType, Node, Type, Types};

/// A witness is cut short after this many parts.
const LONGEST_WITNESS: usize = 40;

/// A smallest value, held as the type of that value alone. A part that has no literal, such as a
/// function, is held as its type.
#[derive(Clone, Debug)]
pub struct Witness(pub(super) Type);

struct Printer<'a> {
    types: &'a mut Types,
    dialect: Dialect,
    parts_left: usize,
}

impl Types {
    /// In source syntax; cut short if it is very long.
    pub fn show_witness(&mut self, witness: &Witness, dialect: Dialect) -> String {
        Printer { types: self, dialect, parts_left: LONGEST_WITNESS }.value(witness.0, false)
    }

    /// For example `<ol/>`, from a witness of its content.
    pub fn show_witness_inside(
        &mut self,
        tag: Name,
        witness: &Witness,
        dialect: Dialect,
    ) -> String {
        let (tag, content) = (Some(tag), witness.0);
        let element =
            self.element(ElementType { tag, attributes: Vec::new(), open: false, content });
        self.show_witness(&Witness(element), dialect)
    }

    pub fn constructor_name(&self, constructor: ConstructorId, dialect: Dialect) -> &str {
        match (constructor, dialect) {
            (ConstructorId::FALSE, Dialect::XHaskell) => "False",
            (ConstructorId::TRUE, Dialect::XHaskell) => "True",
            (ConstructorId::NONE, Dialect::XHaskell) => "Nothing",
            (ConstructorId::SOME, Dialect::XHaskell) => "Just",
            _ => &self.constructor(constructor).name,
        }
    }

    pub(super) fn factors(&self, subject: Type) -> Vec<Type> {
        match self.node(subject) {
            Node::Empty => Vec::new(),
            Node::Concat(factors) => factors.to_vec(),
            _ => vec![subject],
        }
    }
}

impl Printer<'_> {
    /// `tight` if it is an argument.
    fn value(&mut self, value: Type, tight: bool) -> String {
        let Some(parts_left) = self.parts_left.checked_sub(1) else { return "…".into() };
        self.parts_left = parts_left;
        let haskell = self.dialect == Dialect::XHaskell;
        match self.types.node(value).clone() {
            Node::Empty | Node::Concat(_) => {
                let items = self.all(&self.types.factors(value), ", ", false);
                if haskell { format!("({items})") } else { format!("{{{items}}}") }
            }
            Node::OneInt(number) => wrap(number.to_string(), tight && number < 0),
            Node::OneFloat(bits) => {
                wrap(format!("{:?}", f64::from_bits(bits)), tight && f64::from_bits(bits) < 0.0)
            }
            Node::Chars(one, _) => format!("{one:?}"),
            Node::Literal(text) => quoted(&text),
            Node::Tuple(fields) => format!("({})", self.all(&fields, ", ", false)),
            Node::Constructed(id, fields) => self.constructed(id, &fields, tight),
            Node::Element(element) => self.element(&element),
            Node::AnyItem => "_".into(),
            Node::Nominal => "X".into(),
            _ => {
                let colon = if haskell { "::" } else { ":" };
                format!("(_ {colon} {})", self.types.show(value, self.dialect))
            }
        }
    }

    fn all(&mut self, values: &[Type], separator: &str, tight: bool) -> String {
        let mut shown = Vec::new();
        for &value in values {
            let last = self.parts_left == 0;
            shown.push(self.value(value, tight));
            if last {
                break;
            }
        }
        shown.join(separator)
    }

    fn constructed(&mut self, id: ConstructorId, fields: &[Type], tight: bool) -> String {
        let haskell = self.dialect == Dialect::XHaskell;
        let constructor = self.types.constructor(id).clone();
        if id == ConstructorId::CONS {
            let (mut items, mut tail) = (vec![fields[0]], fields[1]);
            while let Node::Constructed(ConstructorId::CONS, fields) = self.types.node(tail) {
                items.push(fields[0]);
                tail = fields[1];
            }
            return format!("[{}]", self.all(&items, if haskell { ", " } else { "; " }, false));
        }
        if let Some(labels) = constructor.labels.as_ref().filter(|_| !haskell) {
            let field = |(label, &field)| format!("{label} = {}", self.value(field, false));
            return format!(
                "{{{}}}",
                Vec::from_iter(labels.iter().zip(fields).map(field)).join("; ")
            );
        }
        let name = self.types.constructor_name(id, self.dialect).to_owned();
        let arguments = match fields.len() {
            0 => return name,
            2.. if !haskell => format!("({})", self.all(fields, ", ", false)),
            _ => self.all(fields, " ", true),
        };
        wrap(format!("{name} {arguments}"), tight)
    }

    fn element(&mut self, element: &ElementType) -> String {
        let mut attributes = element.attributes.clone();
        attributes.sort_by_key(|attribute| attribute.0.text());
        if element.tag == Some(Name::EMPTY) {
            let show = |(name, value): (Name, Type)| {
                format!("{} = {}", name.text(), self.value(value, false))
            };
            return format!(
                "{{{{{}}}}}",
                Vec::from_iter(attributes.into_iter().map(show)).join(", ")
            );
        }
        let tag = element.tag.map_or("other", Name::text);
        let mut text = format!("<{tag}");
        for (name, value) in attributes {
            let value = match self.plain_text(value) {
                Some(plain) => format!("\"{plain}\""),
                None => format!("{{{}}}", self.value(value, false)),
            };
            text += &format!(" {}={value}", name.text());
        }
        if element.content == Type::EMPTY {
            return text + "/>";
        }
        text.push('>');
        let mut after_text = false;
        for child in self.types.factors(element.content) {
            if self.parts_left == 0 {
                text.push('…');
                break;
            }
            let plain = self.plain_text(child).filter(|_| !after_text);
            after_text = plain.is_some();
            text += &match (plain, self.types.node(child)) {
                (Some(plain), _) => plain,
                (None, Node::Element(_)) => self.value(child, false),
                (None, _) => format!("{{{}}}", self.value(child, false)),
            };
        }
        format!("{text}</{tag}>")
    }

    /// A string that can stand in an element literal as it is.
    fn plain_text(&self, value: Type) -> Option<String> {
        let Node::Literal(text) = self.types.node(value) else { return None };
        let special = text.contains(['<', '&', '{', '}', '"', '\\', '\n']);
        (!special && !text.trim().is_empty()).then(|| text.to_string())
    }
}

fn wrap(text: String, needed: bool) -> String {
    if needed { format!("({text})") } else { text }
}
