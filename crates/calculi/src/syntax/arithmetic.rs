//! `+`, `-` and `*` on 64-bit integers.

use super::{Operator, Precedence, Printer, Reader, Term};
use crate::problem::Fallible;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
}

impl Arithmetic {
    pub const OVERFLOW: &str = "the result does not fit in 64 bits";

    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
        }
    }

    pub fn symbol(self) -> &'static str {
        ["+", "-", "*"][self as usize]
    }

    pub fn precedence(self) -> Precedence {
        match self {
            Arithmetic::Multiply => Precedence::Product,
            _ => Precedence::Sum,
        }
    }

    pub fn print<O: Operator>(self, term: &Term<O>, out: &mut Printer) {
        out.child(term, 0, self.precedence()).plain(" ").plain(self.symbol()).plain(" ");
        let tighter = match self {
            Arithmetic::Multiply => Precedence::Application,
            _ => Precedence::Product,
        };
        out.child(term, 1, tighter);
    }

    /// Reads operands joined by the three operators, which associate to the left.
    pub fn parse<'a, P: AsMut<Reader<'a>>, O: Operator>(
        parser: &mut P,
        operand: fn(&mut P) -> Fallible<Term<O>>,
        operator: fn(Arithmetic) -> O,
    ) -> Fallible<Term<O>> {
        let mut sum: Option<(Term<O>, Arithmetic)> = None;
        let start = parser.as_mut().start();
        loop {
            let first = parser.as_mut().start();
            let mut term = operand(parser)?;
            while parser.as_mut().eat("*") {
                let operands = [term, operand(parser)?];
                term = Term::new(
                    operator(Arithmetic::Multiply),
                    operands,
                    parser.as_mut().since(first),
                );
            }
            let reader = parser.as_mut();
            if let Some((left, sign)) = sum {
                term = Term::new(operator(sign), [left, term], reader.since(start));
            }
            match [Arithmetic::Add, Arithmetic::Subtract]
                .into_iter()
                .find(|sign| reader.eat(sign.symbol()))
            {
                Some(sign) => sum = Some((term, sign)),
                None => return Ok(term),
            }
        }
    }
}
