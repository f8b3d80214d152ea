//! Reporting errors, and finding a place to go on from.

use super::lexer::{Keyword, Kind, Token};
use super::parser::Parser;
use crate::ast::Expression;
use crate::{Diagnostic, Span};

pub const NO_MUTATION: &str = "data is immutable: pass the new value to a recursive function";
pub const NO_EXCEPTIONS: &str = "return an `option` or a `result`; `failwith` stops the run";
pub const NO_MODULES: &str = "a file is a module: `import Util = \"util.bdy\"`";

impl Parser<'_> {
    /// Reports an error that leaves the parser knowing where it is.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.lost && !self.too_deep {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports an error, and no more until the parser has recovered.
    pub fn fail(&mut self, diagnostic: Diagnostic) {
        let at_end =
            matches!(self.token.kind, Kind::End | Kind::UnclosedComment | Kind::UnclosedString);
        self.expect_more(at_end);
        self.report(diagnostic);
        self.lost = true;
    }

    /// Notes whether the error about to be reported is one that more text could mend.
    pub fn expect_more(&mut self, at_end: bool) {
        self.ran_out |= at_end && self.diagnostics.is_empty();
    }

    /// Names a feature of OCaml that Bindery lacks.
    pub fn lacks(&mut self, feature: &str, instead: &str) {
        let message = format!("Bindery has no {feature}");
        self.fail(Diagnostic::error(self.token_span(), message).note(instead));
    }

    pub fn unexpected(&mut self, expected: &str) {
        if !self.lost {
            self.fail(self.unexpected_token(expected));
        }
    }

    pub fn unexpected_token(&self, expected: &str) -> Diagnostic {
        let (span, found) = (self.token_span(), self.current());
        let opening = |length| Span { end: span.start + length, ..span };
        match self.token.kind {
            Kind::UnclosedComment if found.starts_with("(*)") => {
                Diagnostic::error(opening(3), "this starts a comment, which is never closed")
                    .note("multiplication as a function is written `( * )`")
            }
            Kind::UnclosedComment => Diagnostic::error(opening(2), "this comment is never closed"),
            Kind::UnclosedString => Diagnostic::error(opening(1), "this string is never closed"),
            Kind::Invalid if found == "`" => {
                Diagnostic::error(span, "Bindery has no polymorphic variants")
                    .note("declare the constructors with `type`")
            }
            Kind::Invalid if found.starts_with('\'') => {
                Diagnostic::error(span, "this is not a character")
                    .note("a character is written `'a'`, and a string `\"abc\"`")
            }
            Kind::Invalid => {
                let code = found.chars().next().map_or(0, u32::from);
                let shown = found.escape_debug();
                Diagnostic::error(span, format!("unexpected character `{shown}` (U+{code:04X})"))
            }
            Kind::End => Diagnostic::error(
                self.since(self.previous_end),
                format!("expected {expected}, found the end of the file"),
            ),
            _ if self.at_margin(self.token) && self.at_phrase() => Diagnostic::error(
                self.since(self.previous_end),
                format!("expected {expected} before the next definition"),
            ),
            Kind::String => Diagnostic::error(span, format!("expected {expected}, found a string")),
            Kind::Keyword(_) => {
                Diagnostic::error(span, format!("expected {expected}, found the keyword `{found}`"))
            }
            _ => Diagnostic::error(span, format!("expected {expected}, found `{found}`")),
        }
    }

    /// Takes the bracket that closes `open`.
    pub fn close(&mut self, open: Token) {
        if self.reach_close(open) {
            self.bump();
        }
    }

    /// Makes the bracket that closes `open` the current token, if this definition has one.
    pub fn reach_close(&mut self, open: Token) -> bool {
        let (close, expected) = match open.kind {
            Kind::OpenParenthesis => (Kind::CloseParenthesis, "`)`"),
            Kind::OpenBracket => (Kind::CloseBracket, "`]`"),
            Kind::OpenBrace => (Kind::CloseBrace, "`}`"),
            _ => (Kind::Keyword(Keyword::End), "`end`"),
        };
        if self.at(close) {
            return true;
        }
        if !self.lost {
            let opened = self.span(open.start, open.end);
            let mut error = self.unexpected_token(expected).related(opened, "opened here");
            if self.at(Kind::Tag) && close == Kind::CloseBrace {
                error = error.note("the items of a sequence have commas between them");
            } else if self.at(Kind::Bar) && close == Kind::CloseBrace {
                error =
                    error.note("a comma ends a `match` in a sequence; put `{…}` around the arm");
            }
            self.fail(error);
        }
        let mut depth = 0_u32;
        while !self.at_boundary() {
            match self.token.kind {
                Kind::OpenParenthesis | Kind::OpenBracket | Kind::OpenBrace => depth += 1,
                kind if kind == close && depth == 0 => return true,
                Kind::CloseParenthesis | Kind::CloseBracket | Kind::CloseBrace => {
                    let Some(outer) = depth.checked_sub(1) else { break };
                    depth = outer;
                }
                // An end tag: the braces were in an element.
                Kind::Operator if self.current().starts_with("</") => break,
                _ => {}
            }
            self.skip();
        }
        false
    }

    pub fn skip_to_phrase(&mut self) {
        while !self.at_boundary() {
            self.skip();
        }
        self.lost = false;
    }

    /// Skips a token, or a whole element, whose text is not made of tokens.
    pub fn skip(&mut self) {
        if self.at_element() && !self.touches_previous() {
            self.nested(Self::element::<Expression>);
        } else {
            self.bump();
        }
    }

    fn at_boundary(&self) -> bool {
        matches!(self.token.kind, Kind::End | Kind::DoubleSemicolon)
            || (self.at_margin(self.token) && self.at_phrase())
    }

    pub fn touches_previous(&self) -> bool {
        self.token.start == self.previous_end
    }

    pub fn at_margin(&self, token: Token) -> bool {
        token.start == 0 || self.text.as_bytes()[token.start - 1] == b'\n'
    }

    pub fn starts_line(&self, token: Token) -> bool {
        let before = self.text[..token.start].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }
}
