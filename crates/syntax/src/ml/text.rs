//! The text of element literals: references, comments, CDATA sections and white space.

use super::element::WHITE_SPACE;
use super::lexer;
use super::parser::Parser;
use crate::Diagnostic;
use crate::decode::unix_lines;

impl Parser<'_> {
    /// Reads up to the next tag or brace. White space that holds a line break, with nothing else
    /// between two pieces of markup, is dropped.
    pub fn text_run(&mut self, position: &mut usize) -> String {
        let mut text = String::new();
        loop {
            let (start, end) = (*position, self.plain_text_end(*position));
            let plain = &self.text[start..end];
            if plain.contains(['\n', '\r']) && plain.trim_matches(WHITE_SPACE).is_empty() {
                self.note_markup_line(
                    start..end,
                    self.open_tags.last().map_or(0, |tag| tag.1),
                    false,
                );
            } else {
                self.characters(start, end, &mut text, unix_lines);
            }
            *position = end;
            let rest = &self.text[end..];
            let sections = [("<!--", "-->"), ("<![CDATA[", "]]>")];
            let Some((open, close)) = sections.into_iter().find(|it| rest.starts_with(it.0)) else {
                return text;
            };
            let Some((inside, _)) = rest[open.len()..].split_once(close) else {
                let span = self.span(end, end + open.len());
                self.expect_more(true);
                self.fail(Diagnostic::error(span, format!("this `{open}` has no `{close}`")));
                *position = self.text.len();
                return text;
            };
            if close == "]]>" {
                text.push_str(&unix_lines(inside));
            }
            *position += open.len() + inside.len() + close.len();
        }
    }

    fn plain_text_end(&self, start: usize) -> usize {
        let ends = |index: &usize| match self.text.as_bytes()[*index] {
            b'<' | b'{' | b'}' => true,
            b'\n' => self.text_ends_at_phrases && self.is_phrase_line(index + 1),
            b';' => self.text_ends_at_phrases && self.text[*index..].starts_with(";;"),
            _ => false,
        };
        (start..self.text.len()).find(ends).unwrap_or(self.text.len())
    }

    /// Whether a definition seems to start at `position`, in the first column.
    pub fn is_phrase_line(&self, position: usize) -> bool {
        let rest = &self.text[position..];
        if !self.text[..position].ends_with('\n') || !lexer::starts_name(rest) {
            return false;
        }
        let word = lexer::next(self.text, position, |_, _| {});
        self.starts_phrase(word) && !self.text[word.end..].trim_start().starts_with(['=', '-'])
    }

    /// Appends the text from `start` to `end`, with its references replaced.
    pub fn characters(
        &mut self,
        start: usize,
        end: usize,
        text: &mut String,
        normalise: fn(&str) -> String,
    ) {
        let mut rest = &self.text[start..end];
        while let Some((plain, after)) = rest.split_once('&') {
            text.push_str(&normalise(plain));
            let ampersand = end - after.len() - 1;
            let length =
                after.find(|c: char| !c.is_alphanumeric() && c != '#').unwrap_or(after.len());
            let is_reference = length > 0 && after[length..].starts_with(';');
            rest = if is_reference { &after[length + 1..] } else { after };
            let span = self.span(ampersand, end - rest.len());
            match reference(&after[..length]).filter(|_| is_reference) {
                Some(character) => text.push(character),
                None => self.report(match (is_reference, after.starts_with('#')) {
                    (false, _) => Diagnostic::error(span, "an `&` in text is written `&amp;`"),
                    (true, true) => {
                        Diagnostic::error(span, "this is not a character that XML allows")
                    }
                    (true, false) => {
                        Diagnostic::error(span, format!("unknown entity `&{};`", &after[..length]))
                            .note("a literal knows `&lt;`, `&gt;`, `&amp;`, `&quot;` and `&apos;`")
                            .note("write the character itself, or its number as in `&#160;`")
                    }
                }),
            }
        }
        text.push_str(&normalise(rest));
    }
}

fn reference(name: &str) -> Option<char> {
    let code = match name {
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "amp" => return Some('&'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        _ => match name.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        },
    };
    char::from_u32(code).filter(
        |character| matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..),
    )
}
