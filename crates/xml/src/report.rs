//! Errors as people read them.

use crate::Error;
use unicode_width::UnicodeWidthStr;

impl Error {
    /// The message, its place, the line underlined, and what was expected; with ANSI colours if
    /// asked.
    pub fn report(&self, colour: bool) -> String {
        let paint = |code: &str, text: &str| match colour {
            true => format!("\x1b[{code}m{text}\x1b[0m"),
            false => text.to_owned(),
        };
        let (red, blue) = (|text: &str| paint("1;91", text), |text: &str| paint("1;94", text));
        let line = self.place().line.to_string();
        let margin = " ".repeat(line.len());
        let mut report = format!("{}: {}\n", red("error"), paint("1", &visible(self.message())));
        report += &format!("{margin}{} {}\n", blue("-->"), self.place());
        if let Some(excerpt) = self.excerpt().filter(|excerpt| !excerpt.text.is_empty()) {
            let bar = blue("|");
            let indent = " ".repeat(visible(&excerpt.text[..excerpt.span.start]).width());
            let carets = "^".repeat(excerpt.text[excerpt.span.clone()].width().max(1));
            report +=
                &format!("{margin} {bar}\n{} {bar} {}\n", blue(&line), visible(&excerpt.text));
            report += &format!("{margin} {bar} {indent}{}\n", red(&carets));
        }
        if let Some(expected) = self.expectation() {
            report += &format!("{margin} {} expected {expected}\n", blue("="));
        }
        if let Some(declared) = self.declared() {
            report += &format!("{margin} {} declared at {declared}\n", blue("="));
        }
        report
    }
}

/// Text from a document, made safe for a terminal.
fn visible(text: &str) -> String {
    text.replace('\t', "    ")
        .replace(|letter: char| letter.is_control() && letter != '\n', "\u{FFFD}")
}
