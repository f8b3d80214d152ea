//! Patterns as the analysis sees them: names resolved, annotations converted, binders taken out.

use bindery_core::tree::{Constant, ConstructorId, Local, Name};
use bindery_syntax::ast::Repeat;

use super::Type;

#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    Bind(Local, Box<Pattern>),
    /// `p : t`
    Typed(Box<Pattern>, Type),
    Constant(Constant),
    Range(char, char),
    /// A variant or record, whatever its type's arguments, with a pattern for each field.
    Constructor(ConstructorId, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    /// One item that is a nominal.
    Nominal,
    Or(Vec<Pattern>),
    Sequence(Vec<Pattern>),
    /// Binds nothing.
    Repeat(Box<Pattern>, Repeat),
    /// Other attributes are ignored. A named one is matched as a sequence, `{}` if it is absent.
    Element {
        tag: Option<Name>,
        attributes: Vec<(Name, Pattern)>,
        content: Box<Pattern>,
    },
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    /// It may fail after its pattern has matched, so it takes nothing away from later arms.
    pub guarded: bool,
}
