//! Element literals, patterns and types. Markup is read by character, and only `{…}` by token.

use std::sync::Arc;

use super::lexer::{self, Keyword, Kind, Token};
use super::parser::Parser;
use crate::ast::{
    Element, Expression, ExpressionKind, Literal, Name, Pattern, PatternKind, Type, TypeKind,
};
use crate::decode::unix_lines;
use crate::{Diagnostic, Span};

/// A kind of tree that elements and braces occur in.
pub trait Tree: Sized {
    type Kind;
    const ERROR: Self::Kind;
    fn new(kind: Self::Kind, span: Span) -> Self;
    fn text(text: Arc<str>) -> Self::Kind;
    fn element(element: Box<Element<Self>>) -> Self::Kind;
    fn inside_braces(parser: &mut Parser) -> Self::Kind;
}

macro_rules! tree {
    ($tree:ident, $kind:ident, $text:expr, $inside_braces:ident) => {
        impl Tree for $tree {
            type Kind = $kind;
            const ERROR: $kind = $kind::Error;
            fn new(kind: $kind, span: Span) -> Self {
                $tree { kind, span }
            }
            fn text(text: Arc<str>) -> $kind {
                $text(text)
            }
            fn element(element: Box<Element<Self>>) -> $kind {
                $kind::Element(element)
            }
            fn inside_braces(parser: &mut Parser) -> $kind {
                parser.$inside_braces()
            }
        }
    };
}

tree!(
    Expression,
    ExpressionKind,
    |it| ExpressionKind::Literal(Literal::String(it)),
    record_or_sequence
);
tree!(
    Pattern,
    PatternKind,
    |it| PatternKind::Literal(Literal::String(it)),
    record_or_sequence_pattern
);
tree!(Type, TypeKind, TypeKind::String, sequence_type);

pub const WHITE_SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

impl<'text> Parser<'text> {
    /// At a `<name` that is not plainly a comparison, as that of `if a <b then` is.
    pub fn at_element(&self) -> bool {
        self.at(Kind::Tag) && {
            let name_end = self.xml_name_end(self.token.end);
            let next = lexer::next(self.text, name_end, |_, _| {});
            match next.kind {
                Kind::Keyword(Keyword::Then | Keyword::Else | Keyword::In | Keyword::With) => {
                    self.text[next.end..].trim_start().starts_with(['=', '-'])
                }
                Kind::Operator => !self.source(next).starts_with(['&', '|', '+', '*']),
                kind => !matches!(kind, Kind::CloseParenthesis | Kind::DoubleSemicolon),
            }
        }
    }

    pub fn element<Node: Tree>(&mut self) -> Node {
        let mut position = self.token.start;
        let element = self.markup(&mut position);
        self.resume(position);
        element
    }

    /// The `<name>` or `<name|name>` of a path or of a schema's type.
    pub fn bare_tags(&mut self) -> Vec<Name> {
        let mut end = self.token.start;
        let tags = self.tags(&mut end);
        if self.text[end..].starts_with('>') {
            self.resume(end + 1);
        } else {
            self.fail(Diagnostic::error(self.span(end, end), "expected `>` after the name"));
            self.resume(end);
        }
        tags
    }

    /// Reads the `<` at `position` and the names that `|` joins after it. There is at least one.
    fn tags(&mut self, position: &mut usize) -> Vec<Name> {
        let (mut start, mut tags) = (*position + 1, Vec::new());
        loop {
            *position = self.xml_name_end(start);
            tags.push(self.name_at(start, *position));
            let mut bar = *position;
            if !self.skip_space(&mut bar).starts_with('|') {
                break;
            }
            start = bar + 1;
            if !lexer::starts_tag(self.skip_space(&mut start)) {
                break;
            }
        }
        if let Some(any) = tags.iter().find(|tag| &*tag.text == "_" && tags.len() > 1) {
            self.report(Diagnostic::error(any.span, "`_` is any tag, so it stands alone"));
        }
        tags
    }

    /// The XML name right after the current token.
    pub fn xml_name_token(&mut self, expected: &str) -> Name {
        let (start, end) = (self.token.end, self.xml_name_end(self.token.end));
        // In `x/@a->` and `x/@a::rest`, the last symbols start an operator.
        let end = start + self.text[start..end].trim_end_matches(['-', '.', ':']).len();
        let end = self.text[start..end].find("::").map_or(end, |length| start + length);
        if start == end {
            self.fail(Diagnostic::error(self.token_span(), format!("expected {expected}")));
        }
        self.resume(end);
        self.name_at(start, end)
    }

    fn xml_name_end(&self, start: usize) -> usize {
        let rest = &self.text[start..];
        let ends = |c: char| {
            !(c.is_alphanumeric()
                || matches!(c, '_' | '-' | '.' | ':' | '$' | '·' | '\u{300}'..='\u{36F}'))
        };
        if lexer::starts_tag(rest) { start + rest.find(ends).unwrap_or(rest.len()) } else { start }
    }

    fn skip_space(&self, position: &mut usize) -> &'text str {
        let rest = self.text[*position..].trim_start_matches(WHITE_SPACE);
        *position = self.text.len() - rest.len();
        rest
    }

    /// Reads the element at `position`, and moves `position` past it.
    fn markup<Node: Tree>(&mut self, position: &mut usize) -> Node {
        let start = *position;
        let mut other_tags = self.tags(position);
        let name = other_tags.remove(0);
        let tag = &self.text[name.span.range()];
        let mut element = Element {
            tag: (tag != "_").then(|| name.clone()),
            other_tags,
            attributes: Vec::new(),
            open: false,
            content: Vec::new(),
        };
        if self.attributes(&name, &mut element, position) {
            self.open_tags.push((tag, start));
            element.content = self.content(position);
            self.open_tags.pop();
            self.end_tag(&name, position);
        }
        Node::new(Node::element(Box::new(element)), self.span(start, *position))
    }

    /// Reads the rest of a start tag, and says whether content follows.
    fn attributes<Node: Tree>(
        &mut self,
        tag: &Name,
        element: &mut Element<Node>,
        position: &mut usize,
    ) -> bool {
        let mut seen = rustc_hash::FxHashMap::default();
        loop {
            let before = *position;
            let rest = self.skip_space(position);
            let name_end = self.xml_name_end(*position);
            self.note_markup_line(before..*position, tag.span.start as usize - 1, true);
            if rest.starts_with('>') {
                *position += 1;
                return true;
            } else if rest.starts_with("/>") {
                *position += 2;
                return false;
            } else if rest.starts_with("..") {
                *position += 2;
                element.open = true;
            } else if name_end > *position && !self.is_phrase_line(*position) && !self.too_deep {
                let name = self.name_at(*position, name_end);
                *position = name_end;
                let value = self.attribute_value(&name, position);
                if let Some(first) = seen.insert(name.text.clone(), name.span) {
                    let message = format!("the attribute `{}` is given twice", name.text);
                    self.report(Diagnostic::error(name.span, message).related(first, "first here"));
                } else {
                    element.attributes.push((name, value));
                }
            } else {
                *position = before;
                self.expect_more(rest.is_empty());
                let message = format!("the tag `<{}` has no closing `>`", tag.text);
                self.fail(
                    Diagnostic::error(self.span(tag.span.start as usize - 1, before), message)
                        .note("to compare, put a space after the `<`"),
                );
                return false;
            }
        }
    }

    fn attribute_value<Node: Tree>(&mut self, name: &Name, position: &mut usize) -> Node {
        let mut start = *position;
        if self.skip_space(&mut start).starts_with('=') {
            start += 1;
            *position = start;
            let rest = self.skip_space(&mut start);
            if rest.starts_with('{') {
                *position = start;
                return self.embedded(position);
            }
            if let Some(quote) = rest.chars().next().filter(|first| matches!(first, '"' | '\''))
                && let Some(length) = rest[1..].find([quote, '<'])
                && rest[1 + length..].starts_with(quote)
            {
                *position = start + length + 2;
                let mut value = String::new();
                self.characters(start + 1, *position - 1, &mut value, |plain| {
                    unix_lines(plain).replace(['\n', '\t'], " ")
                });
                return Node::new(Node::text(value.into()), self.span(start, *position));
            }
        }
        let error =
            Diagnostic::error(name.span, format!("the attribute `{}` needs a value", name.text));
        self.fail(error.note("write `name=\"text\"`, with `&lt;` for `<`, or `name={expression}`"));
        Node::new(Node::ERROR, self.span(*position, *position))
    }

    /// `{…}` in markup. What follows the closing brace is text, and must not be read as a token.
    fn embedded<Node: Tree>(&mut self, position: &mut usize) -> Node {
        let open = Token { kind: Kind::OpenBrace, start: *position, end: *position + 1 };
        self.resume(open.end);
        let inside = Node::inside_braces(self);
        *position = if self.reach_close(open) { self.token.end } else { self.previous_end };
        let read = self.comments.partition_point(|comment| (comment.start as usize) < *position);
        self.comments.truncate(read);
        Node::new(inside, self.span(open.start, *position))
    }

    /// Reads up to an end tag, or to where one is missing.
    fn content<Node: Tree>(&mut self, position: &mut usize) -> Vec<Node> {
        let mut parts = Vec::new();
        while !self.too_deep {
            let start = *position;
            let text = self.text_run(position);
            if !text.is_empty() {
                parts.push(Node::new(Node::text(text.into()), self.span(start, *position)));
            }
            let rest = &self.text[*position..];
            if rest.starts_with('{') {
                parts.push(self.embedded(position));
            } else if rest.starts_with("</") || !rest.starts_with('<') {
                break;
            } else if lexer::starts_tag(&rest[1..]) {
                parts.push(self.nested(|parser| parser.markup(position)));
            } else {
                let span = self.span(*position, *position + 1);
                let error = Diagnostic::error(span, "expected the name of an element after `<`");
                self.fail(error.note("the character itself is written `&lt;`"));
                parts.push(Node::new(Node::ERROR, span));
                *position += 1;
            }
        }
        parts
    }

    fn end_tag(&mut self, tag: &Name, position: &mut usize) {
        let start = *position;
        if self.text[start..].starts_with("</") {
            let mut end = self.xml_name_end(start + 2);
            let closed = &self.text[start + 2..end];
            let matches = closed.is_empty() || closed == &*tag.text;
            if matches || self.open_tags.iter().all(|(open, _)| *open != closed) {
                *position = end;
                let is_complete = self.skip_space(&mut end).starts_with('>');
                if is_complete {
                    *position = end + 1;
                }
                if !matches || !is_complete {
                    let message = format!("expected `</{}>` or `</>`", tag.text);
                    let error = Diagnostic::error(self.span(start, *position), message);
                    self.fail(error.related(tag.span, "opened here"));
                }
                return;
            }
        }
        self.found_unclosed_element = true;
        self.expect_more(start == self.text.len());
        let mut error = Diagnostic::error(tag.span, format!("`<{}>` is never closed", tag.text));
        if self.text[start..].starts_with('}') {
            let hint = "its content ends here; a brace in text is written `&#125;`";
            error = error.related(self.span(start, start + 1), hint);
        }
        self.fail(error);
    }
}
