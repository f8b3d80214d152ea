//! The terms, and how they are printed.

use std::rc::Rc;

use super::types::Type;
use crate::show::Text;
use crate::show::text::{LAMBDA, LEFT_ANGLE, MAPS_TO, RIGHT_ANGLE};
use crate::syntax::{self, Arithmetic, Name, Operator, Precedence, Printer, deep};

pub(super) type Term = syntax::Term<Form>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Variable(Name),
    Number(i64),
    Sum,
    Lambda(Binder),
    Apply,
    /// Stands for an application of a λ. Its children are the definition and the body.
    Let(Binder),
    Unbind(Rc<[Binder]>),
    /// Its children are the code, then a term for each rebinder.
    Rebind(Rc<[Binder]>),
    /// Its children are those of a rebind, then the alternative.
    Else(Rc<[Binder]>),
    Error,
}

/// A name with its type, which may be left out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Binder {
    pub name: Name,
    pub annotation: Option<Type>,
}

/// `|t|`: the term of the mixed system that a term of the static one stands for.
pub(super) fn erase(term: &Term) -> Term {
    let one = |binder: &Binder| Binder {
        name: binder.name.clone(),
        annotation: binder.annotation.as_ref().map(Type::erase),
    };
    let form = match term.operator() {
        Form::Lambda(binder) => Form::Lambda(one(binder)),
        Form::Let(binder) => Form::Let(one(binder)),
        Form::Unbind(binders) => Form::Unbind(binders.iter().map(one).collect()),
        Form::Rebind(binders) => Form::Rebind(binders.iter().map(one).collect()),
        Form::Else(binders) => Form::Else(binders.iter().map(one).collect()),
        other => other.clone(),
    };
    term.becomes(
        form,
        term.children().iter().map(|child| deep(|| erase(child))).collect::<Vec<_>>(),
    )
}

impl Operator for Form {
    const HAS_FIXED_BINDERS: bool = true;

    fn variable(name: Name) -> Self {
        Form::Variable(name)
    }

    fn as_variable(&self) -> Option<&Name> {
        if let Form::Variable(name) = self { Some(name) } else { None }
    }

    fn binders(&self, child: usize) -> Vec<Name> {
        match (self, child) {
            (Form::Lambda(binder), _) | (Form::Let(binder), 1) => vec![binder.name.clone()],
            (Form::Unbind(binders), _) => {
                binders.iter().map(|binder| binder.name.clone()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// An unbinder is found by its name, so it cannot be renamed.
    fn binder_mut(&mut self, _child: usize, _index: usize) -> Option<&mut Name> {
        match self {
            Form::Lambda(binder) | Form::Let(binder) => Some(&mut binder.name),
            _ => None,
        }
    }

    fn precedence(&self) -> Precedence {
        match self {
            Form::Lambda(_) | Form::Let(_) | Form::Else(_) => Precedence::Open,
            Form::Number(number) => Precedence::of_number(*number),
            Form::Sum => Precedence::Sum,
            Form::Apply => Precedence::Application,
            _ => Precedence::Atom,
        }
    }

    fn print(term: &Term, out: &mut Printer) {
        match term.operator() {
            Form::Variable(name) => _ = out.variable(name),
            Form::Number(number) => _ = out.number(number),
            Form::Error => _ = out.keyword("error"),
            Form::Sum => Arithmetic::Add.print(term, out),
            Form::Apply => out.application(term),
            Form::Lambda(binder) => {
                binder.print(out.glyph(LAMBDA));
                out.plain(if binder.annotation.is_some() { ". " } else { "." });
                out.child(term, 0, Precedence::Open);
            }
            Form::Let(binder) => {
                binder.print(out.keyword("let").plain(" "));
                out.definition(term);
            }
            Form::Unbind(binders) => {
                out.glyph(LEFT_ANGLE)
                    .separated(binders.iter(), |text, binder| binder.print(text))
                    .plain(" | ");
                out.child(term, 0, Precedence::Open).glyph(RIGHT_ANGLE);
            }
            Form::Rebind(binders) | Form::Else(binders) => {
                out.child(term, 0, Precedence::Atom).plain("[");
                print_rebinders(term, binders, out);
                out.plain("]");
                if let Form::Else(_) = term.operator() {
                    out.plain(" ").keyword("else").plain(" ");
                    out.child(term, binders.len() + 1, Precedence::Open);
                }
            }
        }
    }
}

fn print_rebinders(term: &Term, binders: &[Binder], out: &mut Printer) {
    for (index, binder) in binders.iter().enumerate() {
        binder.print(out.plain(if index == 0 { "" } else { ", " }));
        out.glyph(MAPS_TO);
        out.child(term, index + 1, Precedence::Open);
    }
}

impl Binder {
    pub fn print(&self, text: &mut Text) {
        text.variable(&self.name);
        if let Some(annotation) = &self.annotation {
            annotation.print(false, text.plain(":"));
        }
    }
}
