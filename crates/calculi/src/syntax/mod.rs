//! Terms with binders, and how they are read and printed.

mod arithmetic;
mod binding;
mod printer;
mod reader;
mod scope;
mod shared;
mod term;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use binding::fresh;
pub(crate) use printer::{Precedence, Printer, excerpt};
pub(crate) use reader::{Reader, Token, is_identifier};
pub(crate) use scope::Scope;
pub(crate) use shared::{Shared, deep};
pub(crate) use term::{Name, Operator, Term};
