//! The parser's state, its moves over tokens, and the layout rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{self, Kind, Token};
use super::operator::Fixity;
use crate::ast::{Name, Path};
use crate::nesting::{Nesting, with_stack};
use crate::{Diagnostic, FileId, Span};

/// An error has been reported.
pub struct Stopped;
pub type Parsed<Tree> = Result<Tree, Stopped>;

pub struct Parser<'text> {
    pub text: &'text str,
    file: FileId,
    pub tokens: Vec<Token>,
    pub index: usize,
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
    /// A line that starts at or before this column is not part of the current item of a block.
    pub indent: usize,
    /// The token that starts the current item.
    pub item: usize,
    nesting: Nesting,
    pub fixities: FxHashMap<&'text str, Fixity>,
    /// The operators that the file gives a signature or a top-level definition.
    pub own_operators: FxHashSet<&'text str>,
    pub is_prelude: bool,
    /// A declaration had an error, so what it defines may be missing.
    pub has_abandoned: bool,
    /// Generated text has no places of its own, and takes this one.
    pub origin: Option<Span>,
    /// The size of the copies that have been made of `where` bindings.
    pub copied: usize,
    /// The ranges such as `[1 ..]` that nothing has given an end yet.
    pub endless: Vec<Span>,
}

impl<'text> Parser<'text> {
    pub fn new(text: &'text str, file: FileId) -> Self {
        let mut comments = Vec::new();
        let tokens = lexer::tokens(text, |start, end| {
            comments.push(Span { file, start: start as u32, end: end as u32 });
        });
        Parser {
            text,
            file,
            tokens,
            index: 0,
            comments,
            diagnostics: Vec::new(),
            indent: 0,
            item: 0,
            nesting: Nesting::default(),
            fixities: FxHashMap::default(),
            own_operators: FxHashSet::default(),
            is_prelude: false,
            has_abandoned: false,
            origin: None,
            copied: 0,
            endless: Vec::new(),
        }
    }

    pub fn token(&self) -> Token {
        self.tokens[self.index]
    }

    /// The token `distance` ahead. One that layout puts outside the current item reads as `End`.
    pub fn ahead(&self, distance: usize) -> (Kind, &'text str) {
        let index = self.index + distance;
        match self.tokens.get(index) {
            Some(token)
                if !token.starts_line || token.column > self.indent || index == self.item =>
            {
                (token.kind, self.source(index))
            }
            _ => (Kind::End, ""),
        }
    }

    pub fn source(&self, index: usize) -> &'text str {
        self.tokens.get(index).map_or("", |token| &self.text[token.start..token.end])
    }

    pub fn kind(&self) -> Kind {
        self.ahead(0).0
    }

    pub fn current(&self) -> &'text str {
        self.ahead(0).1
    }

    pub fn at(&self, text: &str) -> bool {
        self.current() == text
    }

    pub fn bump(&mut self) {
        self.index = (self.index + 1).min(self.tokens.len() - 1);
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.bump();
        }
        found
    }

    /// Takes the first symbols of an operator: in a type, `*|` is two tokens.
    pub fn eat_symbols(&mut self, symbols: &str) -> bool {
        let Some(rest) = self.current().strip_prefix(symbols).filter(|rest| !rest.is_empty())
        else {
            return self.eat(symbols);
        };
        let token = &mut self.tokens[self.index];
        token.start = token.end - rest.len();
        (token.name_start, token.starts_line) = (token.start, false);
        true
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn touches_previous(&self) -> bool {
        self.index > 0 && self.tokens[self.index - 1].end == self.token().start
    }

    fn span(&self, start: usize, end: usize) -> Span {
        self.origin.unwrap_or(Span {
            file: self.file,
            start: start as u32,
            end: end.max(start) as u32,
        })
    }

    /// The current token.
    pub fn here(&self) -> Span {
        self.span(self.token().start, self.token().end)
    }

    /// From the start of `first` to the end of what has been taken.
    pub fn since(&self, first: Span) -> Span {
        let previous = self.tokens[self.index.saturating_sub(1)].end;
        // The current token may have lost its first symbols.
        let taken = self.text[previous.min(self.token().start)..self.token().start]
            .ends_with(['*', '?', '+']);
        self.span(first.start as usize, if taken { self.token().start } else { previous })
    }

    /// The current token, with its qualifier.
    pub fn take_path(&mut self) -> Path {
        let Token { start, name_start, end, .. } = self.token();
        let name =
            |start, end| Name { text: self.text[start..end].into(), span: self.span(start, end) };
        let modules = (name_start > start).then(|| name(start, name_start - 1));
        let path = Path { modules: modules.into_iter().collect(), name: name(name_start, end) };
        self.bump();
        path
    }

    /// An unqualified name.
    pub fn name(&mut self, kind: Kind, expected: &str) -> Parsed<Name> {
        if self.kind() != kind || self.token().name_start > self.token().start {
            return Err(self.unexpected(expected));
        }
        Ok(self.take_path().name)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) -> Stopped {
        self.diagnostics.push(diagnostic);
        Stopped
    }

    pub fn fail(&mut self, message: impl Into<String>) -> Stopped {
        self.report(Diagnostic::error(self.here(), message))
    }

    /// Names a part of Haskell that is not read.
    pub fn unread(&mut self, feature: &str, instead: &str) -> Stopped {
        let message = format!("Bindery does not read Haskell's {feature}");
        self.report(Diagnostic::error(self.here(), message).note(instead))
    }

    pub fn unexpected(&mut self, expected: &str) -> Stopped {
        let here = self.here();
        let after_previous =
            Span { start: self.since(Span::default()).end, ..self.since(Span::default()) };
        self.report(match (self.kind(), self.token().kind) {
            (_, Kind::Invalid(cause)) => Diagnostic::error(here, cause),
            (_, Kind::End) => Diagnostic::error(
                after_previous,
                format!("expected {expected}, found the end of the file"),
            ),
            (Kind::End, _) => Diagnostic::error(after_previous, format!("expected {expected}"))
                .related(here, "this line is not indented enough to go on with the one before"),
            _ => {
                Diagnostic::error(here, format!("expected {expected}, found `{}`", self.current()))
            }
        })
    }

    pub fn separated<Item>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<Item>,
    ) -> Parsed<Vec<Item>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn indented<Tree>(
        &mut self,
        indent: usize,
        read: impl FnOnce(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        let outer = std::mem::replace(&mut self.indent, indent);
        let tree = read(self);
        self.indent = outer;
        tree
    }

    /// Takes an opening bracket, what `read` reads, and `close`. Between them only a line in the
    /// first column ends an item.
    pub fn bracketed<Tree>(
        &mut self,
        close: &str,
        read: impl FnOnce(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        self.bump();
        let tree = self.indented(self.indent.min(1), read)?;
        self.indented(0, |parser| parser.eat(close).then_some(()).ok_or(Stopped))
            .or_else(|_| self.expect(close))?;
        Ok(tree)
    }

    /// The items after `where`, `let`, `do` or `of`: in braces, or lined up under the first.
    pub fn block(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        if self.source(self.index) == "{" {
            self.bump();
            return self.indented(0, |parser| {
                loop {
                    while parser.eat(";") {}
                    if parser.eat("}") {
                        return Ok(());
                    }
                    item(parser)?;
                    if !parser.at(";") && !parser.at("}") {
                        return Err(parser.unexpected("`;` or `}`"));
                    }
                }
            });
        }
        if self.kind() == Kind::End {
            return Ok(());
        }
        self.indented(self.token().column, |parser| {
            loop {
                if matches!(
                    parser.source(parser.index),
                    "in" | "where" | "then" | "else" | ")" | "]" | "}" | ","
                ) {
                    return Ok(());
                }
                parser.item = parser.index;
                item(parser)?;
                let has_semicolon = parser.eat(";");
                let next = parser.token();
                let is_lined_up = next.starts_line && next.column == parser.indent;
                if !(is_lined_up || has_semicolon && parser.kind() != Kind::End) {
                    return Ok(());
                }
            }
        })
    }

    /// Every recursion of the parser passes through here.
    pub fn nested<Tree>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Tree>) -> Parsed<Tree> {
        let outer = self.nesting.enter();
        let tree = self.check_depth().and_then(|()| with_stack(|| read(self)));
        self.nesting.leave(outer);
        tree
    }

    /// Counts a node that is put on top of the tree just read.
    pub fn wrap(&mut self) -> Parsed<()> {
        self.nesting.wrap();
        self.check_depth()
    }

    fn check_depth(&mut self) -> Parsed<()> {
        if self.nesting.exceeded() { Err(self.report(Nesting::error(self.here()))) } else { Ok(()) }
    }
}
