//! Values that a plain ML match misses, written as patterns.

use bindery_core::tree::{Constant, ConstructorId};
use bindery_syntax::ast::Dialect;

use crate::types::{Types, quoted};

#[derive(Clone)]
pub(crate) enum Example {
    Any,
    Constant(Constant),
    Constructor(ConstructorId, Vec<Example>),
    Tuple(Vec<Example>),
    Abstraction(usize, Box<Example>),
    /// Its number, and whether it is free.
    Nominal(usize, bool),
}

struct Printer<'a> {
    types: &'a Types,
    dialect: Dialect,
    free: Vec<String>,
    /// The nominals' numbers, in the order in which they were met.
    named: Vec<usize>,
}

impl Example {
    pub fn show(&self, types: &Types, dialect: Dialect) -> String {
        let mut printer = Printer { types, dialect, free: Vec::new(), named: Vec::new() };
        let text = printer.show(self, false, 0);
        if printer.free.is_empty() {
            text
        } else {
            format!("nab {} in {text}", printer.free.join(" "))
        }
    }
}

impl Printer<'_> {
    fn nominal_name(&mut self, number: usize) -> String {
        let order = self.named.iter().position(|&named| named == number).unwrap_or_else(|| {
            self.named.push(number);
            self.named.len() - 1
        });
        ["X", "Y", "Z", "W"].get(order).map_or_else(|| format!("X{order}"), |name| name.to_string())
    }

    fn all(&mut self, parts: &[Example], as_arguments: bool, depth: usize) -> Vec<String> {
        parts.iter().map(|part| self.show(part, as_arguments, depth + 1)).collect()
    }

    fn show(&mut self, example: &Example, as_argument: bool, depth: usize) -> String {
        let compound = match example {
            _ if depth > 40 => return "…".into(),
            Example::Any => return "_".into(),
            Example::Constant(Constant::Int(value)) => return value.to_string(),
            Example::Constant(Constant::Float(value)) => return format!("{value:?}"),
            Example::Constant(Constant::Char(value)) => {
                return format!("{value:?}").replace("\\0", "\\000");
            }
            Example::Constant(Constant::Text(text)) => return quoted(text),
            Example::Tuple(parts) => {
                return format!("({})", self.all(parts, false, depth).join(", "));
            }
            Example::Nominal(number, free) => {
                let name = self.nominal_name(*number);
                if *free && !self.free.contains(&name) {
                    self.free.push(name.clone());
                }
                return name;
            }
            Example::Abstraction(number, body) => {
                format!("{}\\ {}", self.nominal_name(*number), self.show(body, false, depth + 1))
            }
            Example::Constructor(ConstructorId::CONS, parts) => {
                let (mut members, mut rest) = (Vec::new(), example);
                while let Example::Constructor(ConstructorId::CONS, parts) = rest {
                    members.push(&parts[0]);
                    rest = &parts[1];
                }
                if matches!(rest, Example::Constructor(ConstructorId::NIL, _)) {
                    let shown: Vec<_> =
                        members.into_iter().map(|one| self.show(one, false, depth + 1)).collect();
                    let separator = if self.dialect == Dialect::XHaskell { ", " } else { "; " };
                    return format!("[{}]", shown.join(separator));
                }
                let cons = if self.dialect == Dialect::XHaskell { ":" } else { "::" };
                format!(
                    "{} {cons} {}",
                    self.show(&parts[0], true, depth + 1),
                    self.show(&parts[1], false, depth + 1)
                )
            }
            Example::Constructor(constructor, parts) => {
                let name = self.types.constructor_name(*constructor, self.dialect);
                let constructor = self.types.constructor(*constructor);
                match &constructor.labels {
                    Some(labels) => {
                        let fields: Vec<_> = labels
                            .iter()
                            .zip(self.all(parts, false, depth))
                            .map(|(label, part)| format!("{label} = {part}"))
                            .collect();
                        return format!("{{{}}}", fields.join("; "));
                    }
                    None if parts.is_empty() => return name.into(),
                    None if parts.len() == 1 || self.dialect == Dialect::XHaskell => {
                        format!("{name} {}", self.all(parts, true, depth).join(" "))
                    }
                    None => format!("{name} ({})", self.all(parts, false, depth).join(", ")),
                }
            }
        };
        if as_argument { format!("({compound})") } else { compound }
    }
}
