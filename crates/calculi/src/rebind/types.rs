//! The types of both systems. `τ^k` is `τ` inside `k` levels, and the outermost is rebound first.

use std::collections::BTreeMap;
use std::fmt;

use crate::show::Text;
use crate::show::text::{ARROW, Style};
use crate::syntax::{Name, Shared, deep};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Type(Shared<Kind>);

#[derive(Debug, PartialEq)]
pub(super) enum Kind {
    Int,
    Code,
    Arrow(Type, Type),
    /// A term that has the inner type after one more rebind.
    Open(Level, Type),
}

/// The names that a rebind must supply; the mixed system does not say.
pub(super) type Level = Option<Context>;

pub(super) type Context = BTreeMap<Name, Type>;

impl Type {
    pub(super) fn new(kind: Kind) -> Type {
        Type(Shared::new(kind))
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.0
    }

    pub(super) fn arrow(parameter: &Type, result: Type) -> Type {
        Type::new(Kind::Arrow(parameter.clone(), result))
    }

    /// This type inside `levels`, of which the first is the outermost.
    pub(super) fn inside(self, levels: &[&Level]) -> Type {
        levels.iter().rfold(self, |inner, level| Type::new(Kind::Open((*level).clone(), inner)))
    }

    /// Its levels from the outermost in, and what is inside them all.
    pub(super) fn split(&self) -> (Vec<&Level>, &Type) {
        let (mut levels, mut base) = (Vec::new(), self);
        while let Kind::Open(level, inner) = base.kind() {
            levels.push(level);
            base = inner;
        }
        (levels, base)
    }

    /// `|T|`: each stack of contexts becomes its length.
    pub(super) fn erase(&self) -> Type {
        match self.kind() {
            Kind::Int | Kind::Code => self.clone(),
            Kind::Arrow(parameter, result) => {
                deep(|| Type::arrow(&parameter.erase(), result.erase()))
            }
            Kind::Open(_, inner) => deep(|| inner.erase()).inside(&[&None]),
        }
    }

    /// Whether every level names what it needs.
    pub(super) fn is_static(&self) -> bool {
        deep(|| match self.kind() {
            Kind::Int | Kind::Code => true,
            Kind::Arrow(parameter, result) => parameter.is_static() && result.is_static(),
            Kind::Open(level, inner) => {
                level.as_ref().is_some_and(|context| context.values().all(Type::is_static))
                    && inner.is_static()
            }
        })
    }

    pub(super) fn text(&self) -> Text {
        Text::build(|text| self.print(false, text))
    }

    pub(super) fn print(&self, is_parameter: bool, text: &mut Text) {
        let (levels, base) = self.split();
        match base.kind() {
            Kind::Arrow(parameter, result) => {
                text.bracketed(is_parameter || !levels.is_empty(), |text| {
                    deep(|| parameter.print(true, text));
                    deep(|| result.print(false, text.glyph(ARROW)));
                })
            }
            Kind::Int => text.word(Style::Constant, "int"),
            _ => text.word(Style::Constant, "code"),
        };
        match levels.iter().rev().map(|level| level.as_ref()).collect::<Option<Vec<_>>>() {
            _ if levels.is_empty() => text,
            Some(stack) => text
                .superscript(|text| stack.iter().for_each(|context| print_context(context, text))),
            None => text.superscript(|text| _ = text.number(levels.len())),
        };
    }
}

pub(super) fn print_context(context: &Context, text: &mut Text) {
    text.plain("{").separated(context, |text, (name, bound)| {
        deep(|| bound.print(false, text.variable(name).plain(":")));
    });
    text.plain("}");
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.text().fmt(out)
    }
}
