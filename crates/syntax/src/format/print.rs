//! Writing the pieces out, and deciding on each break.

use super::layout::{Break, Indent, Layout, When};

const WIDTH: usize = 100;
/// Deeper nesting is not indented further, which keeps the output linear in the input.
const DEEPEST_INDENT: usize = 80;

pub fn print(layout: &Layout) -> String {
    let mut printer = Printer {
        layout,
        totals: totals(layout),
        placed: Vec::new(),
        broken: vec![None; layout.groups.len()],
        output: String::new(),
        line: 0,
        column: 0,
        lead: 0,
        is_leading: true,
    };
    (0..layout.pieces.len()).for_each(|place| printer.piece(place));
    printer.output.truncate(printer.output.trim_end().len());
    if printer.output.is_empty() { printer.output } else { printer.output + "\n" }
}

/// The width and the certain line breaks of everything before a piece's own text.
#[derive(Clone, Copy, Default)]
struct Total {
    width: usize,
    breaks: usize,
}

fn totals(layout: &Layout) -> Vec<Total> {
    let mut total = Total::default();
    let mut totals = Vec::new();
    for (piece, before) in layout.pieces.iter().zip(&layout.breaks) {
        let is_certain = before.is_some_and(|before| match before.when {
            When::Always => true,
            When::Together(group) => layout.groups[group].is_forced,
            When::Needed(_) | When::Kept => piece.is_on_new_line(),
        });
        total.breaks +=
            usize::from(is_certain || (!piece.comments.is_empty() && piece.is_on_new_line()));
        total.width += usize::from(piece.spaced);
        total.width += piece.comments.iter().map(|it| it.text.chars().count() + 1).sum::<usize>();
        totals.push(total);
        total.width += piece.text.chars().count();
        total.breaks += usize::from(piece.text.contains('\n'));
    }
    totals
}

/// Where a piece was written.
#[derive(Clone, Copy)]
struct Placed {
    line: usize,
    column: usize,
    /// The column at which its line starts, after any opening brackets.
    lead: usize,
    /// The column of a line that starts with it.
    indent: usize,
}

struct Printer<'a> {
    layout: &'a Layout<'a>,
    totals: Vec<Total>,
    placed: Vec<Placed>,
    broken: Vec<Option<bool>>,
    output: String,
    line: usize,
    column: usize,
    lead: usize,
    /// The line holds only opening brackets so far.
    is_leading: bool,
}

impl Printer<'_> {
    fn piece(&mut self, place: usize) {
        let (piece, before) = (&self.layout.pieces[place], self.layout.breaks[place]);
        let is_broken = before.is_some_and(|before| self.is_taken(place, before));
        let indent =
            before.map_or(self.lead + 2, |before| self.indent(before.indent)).min(DEEPEST_INDENT);
        let is_padded = self.layout.pads[place].is_some_and(|group| self.is_broken(place, group));
        let mut spaced = piece.spaced || is_padded;
        let mut must_break = is_broken;
        for comment in &piece.comments {
            if comment.newlines > 0 {
                let is_closer = matches!(piece.text, "end" | ")" | "]" | "}") && is_broken;
                self.new_line(comment.newlines, indent + 2 * usize::from(is_closer));
                must_break = false;
            } else if self.column > 0 && (spaced || !self.output.ends_with(['(', '[', '{'])) {
                self.write(" ");
            }
            must_break &= self.column > 0;
            self.write(comment.text);
            spaced = !matches!(piece.text, "" | "," | ";" | ";;")
                && !piece.text.starts_with([')', ']', '}']);
        }
        if must_break || (!piece.comments.is_empty() && piece.newlines > 0) {
            self.new_line(piece.newlines, indent);
        } else if spaced {
            self.write(" ");
        }
        if self.is_leading {
            self.lead = self.column;
        }
        self.placed.push(Placed { line: self.line, column: self.column, lead: self.lead, indent });
        self.is_leading &= matches!(piece.text, "(" | "[" | "{");
        self.write(piece.text);
    }

    fn is_taken(&mut self, place: usize, before: Break) -> bool {
        let is_kept = self.layout.pieces[place].is_on_new_line();
        match before.when {
            When::Always => true,
            When::Together(group) => self.is_broken(place, group),
            When::Needed(last) => {
                let is_one_line = self.totals[last].breaks == self.totals[place].breaks;
                let gains = self.indent(before.indent) + 4 < self.column;
                is_kept || (is_one_line && gains && !self.fits(place, last))
            }
            When::Kept => is_kept,
        }
    }

    fn is_broken(&mut self, place: usize, number: usize) -> bool {
        let group = &self.layout.groups[number];
        let decision = self.broken[number].unwrap_or_else(|| {
            group.is_forced
                || self.placed.get(group.first).is_some_and(|first| first.line != self.line)
                || self.totals[group.last].breaks > self.totals[place].breaks
                || !self.fits(place, group.last)
        });
        *self.broken[number].insert(decision)
    }

    /// Whether the pieces up to `last`, and the punctuation after them, fit on this line.
    fn fits(&self, place: usize, mut last: usize) -> bool {
        let pieces = &self.layout.pieces;
        let is_punctuation = |next: &usize| {
            *next < pieces.len()
                && !pieces[*next].spaced
                && pieces[*next].comments.is_empty()
                && self.layout.breaks[*next].is_none()
        };
        last = (last + 1..last + WIDTH).take_while(is_punctuation).last().unwrap_or(last);
        let end =
            pieces[last].text.lines().next().map_or(0, |line| line.chars().take(WIDTH).count());
        self.column + 1 + self.totals[last].width + end - self.totals[place].width <= WIDTH
    }

    fn indent(&self, indent: Indent) -> usize {
        let here =
            Placed { line: self.line, column: self.column, lead: self.lead, indent: self.lead };
        let placed = |place: usize| self.placed.get(place).copied().unwrap_or(here);
        match indent {
            Indent::Margin => 0,
            Indent::Follows(place) => placed(place).indent,
            Indent::Under(place) => placed(place).column,
            Indent::Line(place, depth) => placed(place).lead + depth,
            Indent::Head(place, depth) => {
                let Placed { column, lead, .. } = placed(place);
                lead + depth + if column == lead { 0 } else { 2 }
            }
        }
    }

    /// Keeps one blank line where there were any.
    fn new_line(&mut self, newlines: usize, indent: usize) {
        if !self.output.is_empty() {
            self.output += if newlines > 1 { "\n\n" } else { "\n" };
            self.output.extend(std::iter::repeat_n(' ', indent));
        }
        (self.line, self.column, self.lead, self.is_leading) =
            (self.line + 1, indent, indent, true);
    }

    fn write(&mut self, text: &str) {
        self.output += text;
        match text.rsplit_once('\n') {
            None => self.column += text.chars().count(),
            Some((_, last)) => {
                (self.line, self.column) = (self.line + 1, last.chars().count());
                (self.lead, self.is_leading) = (last.len() - last.trim_start().len(), false);
            }
        }
    }
}
