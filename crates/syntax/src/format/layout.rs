//! Where lines may start. Places are the numbers of pieces.

use super::piece::{self, Piece};
use crate::Span;
use crate::ast::Module;
use crate::ml::Record;
use crate::walk::Scope;

pub struct Layout<'text> {
    pub pieces: Vec<Piece<'text>>,
    /// For each piece, whether a line may start with it.
    pub breaks: Vec<Option<Break>>,
    pub groups: Vec<Group>,
    /// For each piece, the group that puts a space before it when broken.
    pub pads: Vec<Option<usize>>,
    pub scope: Scope,
}

#[derive(Clone, Copy)]
pub struct Break {
    pub when: When,
    pub indent: Indent,
}

#[derive(Clone, Copy, PartialEq)]
pub enum When {
    Always,
    /// With the other breaks of this group.
    Together(usize),
    /// If the author broke the line here, or the text up to this piece does not fit.
    Needed(usize),
    /// Only if the author broke the line here.
    Kept,
}

#[derive(Clone, Copy)]
pub enum Indent {
    Margin,
    /// Wherever a line that started with this piece would.
    Follows(usize),
    /// The column of this piece.
    Under(usize),
    /// So far in from the line that holds this piece.
    Line(usize, usize),
    /// So far in from this piece if it leads its line, and otherwise from two columns into that
    /// line.
    Head(usize, usize),
}

/// Pieces whose breaks are all taken, unless they fit on one line.
pub struct Group {
    pub first: usize,
    pub last: usize,
    pub is_forced: bool,
}

impl<'text> Layout<'text> {
    pub fn of(text: &'text str, module: &mut Module, record: Record) -> Self {
        let pieces = piece::cut(text, record.pieces, &module.comments);
        let (breaks, pads) = (vec![None; pieces.len()], vec![None; pieces.len()]);
        let mut layout =
            Layout { pieces, breaks, pads, groups: Vec::new(), scope: Scope::default() };
        module.phrases.iter_mut().for_each(|phrase| layout.phrase(phrase));
        for line in record.markup_lines {
            let (place, element) = (layout.at(line.start), layout.at(line.element));
            let closes = ["</", ">", "/>"].iter().any(|end| layout.text(place).starts_with(end));
            let depth = if closes { 0 } else { 2 + 2 * usize::from(line.is_attribute) };
            layout.add(place, When::Always, Indent::Line(element, depth));
        }
        layout.add(layout.pieces.len() - 1, When::Always, Indent::Margin);
        layout
    }

    /// The piece that holds the byte at `position`, or else the next one.
    fn at(&self, position: usize) -> usize {
        self.pieces.partition_point(|piece| piece.range.end <= position).min(self.pieces.len() - 1)
    }

    pub fn text(&self, place: usize) -> &'text str {
        self.pieces.get(place).map_or("", |piece| piece.text)
    }

    /// The first and last piece of a node.
    pub fn inner(&self, span: Span) -> (usize, usize) {
        (self.at(span.start as usize), self.at((span.end as usize).saturating_sub(1)))
    }

    /// The same, with the parentheses around it.
    pub fn outer(&self, span: Span) -> (usize, usize) {
        let (mut first, mut last) = self.inner(span);
        while matches!(
            (self.text(first.wrapping_sub(1)), self.text(last + 1)),
            ("(", ")") | ("begin", "end")
        ) {
            (first, last) = (first - 1, last + 1);
        }
        (first, last)
    }

    pub fn is_bare(&self, span: Span) -> bool {
        self.inner(span) == self.outer(span)
    }

    pub fn group(&mut self, first: usize, last: usize) -> usize {
        self.groups.push(Group { first, last, is_forced: false });
        self.groups.len() - 1
    }

    pub fn add(&mut self, place: usize, when: When, indent: Indent) {
        if let When::Together(group) = when {
            self.groups[group].is_forced |= self.pieces[place].is_on_new_line();
        }
        self.breaks[place] = Some(Break { when, indent });
    }

    /// A break before a node, taken if it does not fit.
    pub fn before(&mut self, span: Span, indent: Indent) {
        let (first, last) = self.outer(span);
        self.add(first, When::Needed(last), indent);
    }

    /// A break before the operator in front of a node. One after the operator moves there.
    pub fn before_operator(&mut self, operand: Span, indent: Indent) {
        let (first, last) = self.outer(operand);
        let is_after = self.pieces[first].newlines > 0 && self.pieces[first].comments.is_empty();
        self.add(first - 1, if is_after { When::Always } else { When::Needed(last) }, indent);
    }

    pub fn glue(&mut self, place: usize) {
        self.pieces[place].spaced = false;
    }

    /// Items that start at `starts`, from `first` to `last`, in brackets or not.
    pub fn items(&mut self, (first, last): (usize, usize), starts: &[usize], fills: bool) {
        let Some(&head) = starts.first() else { return };
        let group = self.group(first, last);
        let is_embedded = first < head && self.text(first).len() > 1;
        let indent = if is_embedded { Indent::Head(head, 0) } else { Indent::Under(head) };
        for (index, &start) in starts.iter().enumerate().skip(1) {
            let end = starts.get(index + 1).map_or(last, |next| next - 1);
            self.add(start, if fills { When::Needed(end) } else { When::Together(group) }, indent);
        }
        if first == head {
            return;
        }
        if self.pieces[first + 1].is_on_new_line() {
            self.add(first + 1, When::Always, Indent::Line(first, 2));
            self.add(last, When::Always, Indent::Line(first, 0));
        } else if starts.len() > 1 && !fills && matches!(self.text(first), "{" | "[") {
            (self.pads[first + 1], self.pads[last]) = (Some(group), Some(group));
        }
    }

    pub fn starts(&self, spans: impl IntoIterator<Item = Span>) -> Vec<usize> {
        spans.into_iter().map(|span| self.outer(span).0).collect()
    }
}
