//! Printed terms and judgements, before a format is chosen.

use std::fmt;

use crate::syntax::Name;

#[derive(Clone, Debug, Default)]
pub(crate) struct Text(pub(super) Vec<Piece>);

#[derive(Clone, Debug)]
pub(super) enum Piece {
    /// ASCII punctuation and spaces.
    Plain(&'static str),
    Glyph(&'static Glyph),
    Keyword(&'static str),
    Word(Style, Name),
    /// The start of a marked node.
    Open(Mark),
    Close,
    /// The start of a superscript.
    Raise,
    Lower,
    /// A space, or a new line where the text is laid out as a program.
    Break,
    /// Changes the indentation of the breaks that follow.
    Indent(isize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Variable,
    /// A constant, a constructor or the name of a type.
    Constant,
    Number,
    /// A string or a regular expression, as it is written.
    Literal,
    Prose,
}

/// A symbol as each format spells it.
#[derive(Debug)]
pub(crate) struct Glyph {
    pub(super) ascii: &'static str,
    pub(super) unicode: &'static str,
    pub(super) latex: &'static str,
}

const fn glyph(ascii: &'static str, unicode: &'static str, latex: &'static str) -> Glyph {
    Glyph { ascii, unicode, latex }
}

pub(crate) const LAMBDA: &Glyph = &glyph("\\", "λ", "\\lambda ");
pub(crate) const BIG_LAMBDA: &Glyph = &glyph("/\\", "Λ", "\\Lambda ");
pub(crate) const FOR_ALL: &Glyph = &glyph("forall ", "∀", "\\forall ");
pub(crate) const ARROW: &Glyph = &glyph(" -> ", " → ", "\\to ");
pub(crate) const MAPS_TO: &Glyph = &glyph(" := ", " ↦ ", "\\mapsto ");
pub(crate) const LEFT_ANGLE: &Glyph = &glyph("<", "⟨", "\\langle ");
pub(crate) const RIGHT_ANGLE: &Glyph = &glyph(">", "⟩", "\\rangle ");
pub(crate) const TURNSTILE: &Glyph = &glyph("|- ", "⊢ ", "{}\\vdash ");
pub(crate) const SUBTYPE: &Glyph = &glyph(" <= ", " ≤ ", "\\leq ");
pub(crate) const STAR: &Glyph = &glyph("*", "*", "{}^{*}");

/// A redex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub position: usize,
    /// Whether it is the one that is reduced next.
    pub is_next: bool,
}

impl Mark {
    pub fn next(position: usize) -> Mark {
        Mark { position, is_next: true }
    }

    pub fn other(position: usize) -> Mark {
        Mark { position, is_next: false }
    }
}

impl Text {
    pub fn build(write: impl FnOnce(&mut Text)) -> Text {
        let mut text = Text::default();
        write(&mut text);
        text
    }

    pub fn prose(words: &str) -> Text {
        Text(vec![Piece::Word(Style::Prose, words.into())])
    }

    /// `context ⊢ subject : type`.
    pub fn judgement<'a>(
        context: impl Iterator<Item = (&'a Name, Text)>,
        subject: Text,
        typed: Text,
    ) -> Text {
        let mut text = Text::default();
        text.separated(context, |text, (name, bound)| {
            text.variable(name).plain(":").append(bound);
        });
        if !text.0.is_empty() {
            text.plain(" ");
        }
        text.glyph(TURNSTILE).append(subject).plain(" : ").append(typed);
        text
    }

    pub fn plain(&mut self, punctuation: &'static str) -> &mut Self {
        self.push(Piece::Plain(punctuation))
    }

    pub fn glyph(&mut self, glyph: &'static Glyph) -> &mut Self {
        self.push(Piece::Glyph(glyph))
    }

    pub fn keyword(&mut self, keyword: &'static str) -> &mut Self {
        self.push(Piece::Keyword(keyword))
    }

    pub fn variable(&mut self, name: &Name) -> &mut Self {
        self.push(Piece::Word(Style::Variable, name.clone()))
    }

    pub fn word(&mut self, style: Style, word: impl Into<Name>) -> &mut Self {
        self.push(Piece::Word(style, word.into()))
    }

    pub fn number(&mut self, number: impl ToString) -> &mut Self {
        self.word(Style::Number, number.to_string())
    }

    pub fn string(&mut self, content: &str) -> &mut Self {
        let escapes = [('\\', "\\\\"), ('"', "\\\""), ('\n', "\\n"), ('\r', "\\r"), ('\t', "\\t")];
        let escaped =
            escapes.iter().fold(content.to_owned(), |text, (from, to)| text.replace(*from, to));
        self.word(Style::Literal, format!("\"{escaped}\""))
    }

    /// Writes `items` with commas between them.
    pub fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.plain(", ");
            }
            write(self, item);
        }
        self
    }

    /// Writes something, in parentheses if it `needs` them.
    pub fn bracketed(&mut self, needs: bool, write: impl FnOnce(&mut Self)) -> &mut Self {
        if needs {
            self.plain("(");
        }
        write(self);
        if needs { self.plain(")") } else { self }
    }

    pub fn superscript(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        write(self.push(Piece::Raise));
        self.push(Piece::Lower)
    }

    pub fn line_break(&mut self) -> &mut Self {
        self.push(Piece::Break)
    }

    pub fn indent(&mut self, levels: isize) -> &mut Self {
        self.push(Piece::Indent(levels))
    }

    pub fn open(&mut self, mark: Mark) {
        self.push(Piece::Open(mark));
    }

    pub fn close(&mut self) {
        self.push(Piece::Close);
    }

    pub fn append(&mut self, other: Text) -> &mut Self {
        self.0.extend(other.0);
        self
    }

    /// As ASCII, with each break starting an indented line.
    pub fn laid_out(&self) -> String {
        const DEEPEST: isize = 30;
        let mut text = String::new();
        let mut level = 1;
        for piece in &self.0 {
            match piece {
                Piece::Indent(change) => level += change,
                Piece::Break => {
                    text.truncate(text.trim_end().len());
                    text.push('\n');
                    text.extend(std::iter::repeat_n("  ", level.clamp(1, DEEPEST) as usize));
                }
                _ => text.push_str(piece.ascii()),
            }
        }
        text
    }

    /// The number of characters, as ASCII.
    pub(super) fn width(&self) -> usize {
        self.0.iter().map(|piece| piece.ascii().chars().count()).sum()
    }

    fn push(&mut self, piece: Piece) -> &mut Self {
        self.0.push(piece);
        self
    }
}

impl Piece {
    pub(super) fn ascii(&self) -> &str {
        match self {
            Piece::Plain(text) | Piece::Keyword(text) => text,
            Piece::Glyph(glyph) => glyph.ascii,
            Piece::Word(_, word) => word,
            Piece::Raise => "^",
            Piece::Break => " ",
            Piece::Open(_) | Piece::Close | Piece::Lower | Piece::Indent(_) => "",
        }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0.iter().map(Piece::ascii).collect::<String>())
    }
}
