//! Prints terms with the parentheses that they need, and with chosen nodes marked.

use std::fmt;
use std::ops::{Deref, DerefMut};

use super::{Name, Operator, Term, deep};
use crate::show::text::LAMBDA;
use crate::show::{Mark, Text};

/// How tightly a construct holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    /// It reaches as far to the right as it can, as λ does.
    Open,
    Sum,
    Product,
    Application,
    Atom,
}

impl Precedence {
    /// A negative number is bracketed as an operand, so that its sign is no operator.
    pub fn of_number(number: i64) -> Precedence {
        if number < 0 { Precedence::Open } else { Precedence::Atom }
    }
}

pub(crate) struct Printer<'a> {
    text: Text,
    /// Sorted by position.
    marks: &'a [Mark],
    /// The position of the node that is being printed.
    position: usize,
}

impl Printer<'_> {
    /// Prints a child of the node that is being printed, bracketed if it is looser than `least`.
    pub fn child<O: Operator>(
        &mut self,
        parent: &Term<O>,
        index: usize,
        least: Precedence,
    ) -> &mut Self {
        let offset = if self.marks.is_empty() { 0 } else { parent.offset(index) };
        self.position += offset;
        deep(|| self.term(&parent.children()[index], least));
        self.position -= offset;
        self
    }

    /// Lets `print` print a child's parts, for a notation that joins it with its parent.
    pub fn within<O>(&mut self, parent: &Term<O>, index: usize, print: impl FnOnce(&mut Self)) {
        let offset = if self.marks.is_empty() { 0 } else { parent.offset(index) };
        self.position += offset;
        deep(|| print(self));
        self.position -= offset;
    }

    pub fn application<O: Operator>(&mut self, term: &Term<O>) {
        self.child(term, 0, Precedence::Application).plain(" ");
        self.child(term, 1, Precedence::Atom);
    }

    /// `\x.body`.
    pub fn abstraction<O: Operator>(&mut self, name: &Name, term: &Term<O>) {
        self.glyph(LAMBDA).variable(name).plain(".");
        self.child(term, 0, Precedence::Open);
    }

    /// The rest of a `let`: ` = definition in body`.
    pub fn definition<O: Operator>(&mut self, term: &Term<O>) {
        self.plain(" = ").indent(1);
        self.child(term, 0, Precedence::Open).indent(-1).plain(" ").keyword("in").line_break();
        self.child(term, 1, Precedence::Open);
    }

    fn term<O: Operator>(&mut self, term: &Term<O>, least: Precedence) {
        let is_bracketed = term.operator().precedence() < least;
        let mark = self.marks.binary_search_by_key(&self.position, |mark| mark.position);
        let mark = mark.ok().map(|index| self.marks[index]);
        if is_bracketed {
            self.plain("(");
        }
        if let Some(mark) = mark {
            self.open(mark);
        }
        O::print(term, self);
        if mark.is_some() {
            self.close();
        }
        if is_bracketed {
            self.plain(")");
        }
    }
}

impl Deref for Printer<'_> {
    type Target = Text;

    fn deref(&self) -> &Text {
        &self.text
    }
}

impl DerefMut for Printer<'_> {
    fn deref_mut(&mut self) -> &mut Text {
        &mut self.text
    }
}

impl<O: Operator> Term<O> {
    pub fn text(&self) -> Text {
        self.marked(&[])
    }

    pub fn marked(&self, marks: &[Mark]) -> Text {
        let mut printer = Printer { text: Text::default(), marks, position: 0 };
        printer.term(self, Precedence::Open);
        printer.text
    }

    pub fn excerpt(&self) -> String {
        excerpt(self)
    }
}

/// The start of `whole`, short enough for a message.
pub(crate) fn excerpt(whole: &impl fmt::Display) -> String {
    let mut text = whole.to_string();
    if let Some((end, _)) = text.char_indices().nth(72) {
        text.replace_range(end.., "...");
    }
    text
}

impl<O: Operator> fmt::Display for Term<O> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.text().fmt(out)
    }
}
