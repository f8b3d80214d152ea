//! Steps and derivations as text, HTML and LaTeX.

mod derivation;
pub mod html;
mod latex;
mod parts;
mod plain;
pub(crate) mod text;

use std::io::{self, Write};
use std::str::FromStr;

use crate::calculus::named;
pub(crate) use derivation::{Derivation, Recorder};
pub(crate) use text::{Mark, Text};

named! {
    /// How steps and derivations are written.
    Format {
        #[default]
        Text = "text",
        /// A whole document, with `bussproofs` trees.
        Latex = "latex",
        /// A whole page that loads nothing.
        Html = "html",
        /// The content of that page, for a page that has [`html::STYLE`].
        Fragment = "fragment",
    }
}

/// A document that is being written.
pub(crate) struct Report<'a> {
    format: Format,
    out: &'a mut dyn Write,
    /// Whether a blank line must come before the next part, in text.
    needs_gap: bool,
    /// How many parts have been cut out of derivations.
    parts: usize,
}

impl<'a> Report<'a> {
    pub fn begin(format: Format, title: &str, out: &'a mut dyn Write) -> io::Result<Self> {
        match format {
            Format::Text | Format::Fragment => {}
            Format::Latex => out.write_all(latex::PREAMBLE.as_bytes())?,
            Format::Html => out.write_all(html::head(title).as_bytes())?,
        }
        Ok(Report { format, out, needs_gap: false, parts: 0 })
    }

    pub fn begin_trace(&mut self) -> io::Result<()> {
        match self.format {
            Format::Text => self.gap(true),
            Format::Latex => Ok(()),
            Format::Html | Format::Fragment => writeln!(self.out, "<section class=\"trace\">"),
        }
    }

    /// A term of a reduction, and the rule that rewrites its marked part.
    pub fn line(&mut self, is_first: bool, term: &Text, rule: Option<&str>) -> io::Result<()> {
        let line = match self.format {
            Format::Text => plain::line(is_first, term, rule),
            Format::Latex => latex::line(is_first, term, rule),
            Format::Html | Format::Fragment => html::line(is_first, term, rule),
        };
        writeln!(self.out, "{line}")
    }

    pub fn end_trace(&mut self, ending: &str) -> io::Result<()> {
        match self.format {
            Format::Text => writeln!(self.out, "-- {ending}"),
            Format::Latex => writeln!(self.out, "\\Ending{{{}}}", latex::words(ending)),
            Format::Html | Format::Fragment => {
                writeln!(self.out, "<p class=\"ending\">{}</p>\n</section>", html::escape(ending))
            }
        }
    }

    /// Some lines, and the derivation that backs them.
    pub fn statement(&mut self, lines: &[Text], derivation: Option<&Derivation>) -> io::Result<()> {
        let text = match self.format {
            Format::Text => {
                self.gap(derivation.is_some())?;
                plain::statement(lines, derivation)
            }
            Format::Latex => latex::statement(lines, derivation, &mut self.parts),
            Format::Html | Format::Fragment => html::statement(lines, derivation, &mut self.parts),
        };
        self.out.write_all(text.as_bytes())
    }

    pub fn finish(self) -> io::Result<()> {
        match self.format {
            Format::Text | Format::Fragment => Ok(()),
            Format::Latex => writeln!(self.out, "\\end{{document}}"),
            Format::Html => writeln!(self.out, "</body>\n</html>"),
        }
    }

    fn gap(&mut self, needs_gap_after: bool) -> io::Result<()> {
        if std::mem::replace(&mut self.needs_gap, needs_gap_after) {
            writeln!(self.out)?;
        }
        Ok(())
    }
}
