//! The parser's state, and its moves over tokens.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{self, Keyword, Kind, Token};
use crate::ast::{Name, Path, Phrase, Repeat};
use crate::nesting::{Nesting, with_stack};
use crate::{Diagnostic, FileId, Span};

pub struct Parser<'text> {
    pub text: &'text str,
    file: FileId,
    pub token: Token,
    pub previous_end: usize,
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
    /// An error has been reported, and the parser has not found its footing again.
    pub lost: bool,
    nesting: Nesting,
    pub too_deep: bool,
    pub separator: Separator,
    /// The number of fields of each constructor declared so far.
    pub arities: FxHashMap<&'text str, usize>,
    /// The nominals in scope that hide a constructor.
    pub nominals: Vec<Arc<str>>,
    pub reading: Reading,
    /// Words such as `rebind` and `try` that the file has bound, and that are names from there on.
    pub rebound: FxHashSet<&'text str>,
    /// The tags of the elements being read and where they start, outermost first.
    pub open_tags: Vec<(&'text str, usize)>,
    pub found_unclosed_element: bool,
    pub text_ends_at_phrases: bool,
    /// Only the phrases before the first `;;` are read.
    pub stops_at_separator: bool,
    /// The first error is that the text ends too soon.
    pub ran_out: bool,
    /// Definitions in the first column that were read as part of the unfinished one before them.
    pub stranded: Vec<Phrase>,
    /// Kept for the formatter only.
    pub record: Option<Record>,
}

/// How the text was divided. White space between two pieces has no meaning, unless it is in markup.
#[derive(Default)]
pub struct Record {
    /// Tokens, and stretches of markup.
    pub pieces: Vec<Range<usize>>,
    pub markup_lines: Vec<MarkupLine>,
}

/// A line of markup whose indentation has no meaning.
pub struct MarkupLine {
    pub start: usize,
    /// Where the element that it is part of starts.
    pub element: usize,
    pub is_attribute: bool,
}

/// What belongs to the brackets around an expression, and so ends even a `fun` or a `match`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    None,
    Comma,
    /// A `;` before `name =`.
    Field,
    /// Between a list's brackets. As in OCaml, a `fun`, `let` or `match` takes in a `;` there.
    Member,
    /// Any `;`.
    Semicolon,
}

/// Where MLTS's own grammar and OCaml's disagree, which one to follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Bindery,
    /// `(if a then b else c, d)` is a pair.
    Mlts,
    /// Moreover, the keywords that MLTS lacks are names.
    OnlyMlts,
}

impl<'text> Parser<'text> {
    pub fn new(text: &'text str, file: FileId) -> Self {
        let mut parser = Parser {
            text,
            file,
            token: Token { kind: Kind::End, start: 0, end: 0 },
            previous_end: 0,
            comments: Vec::new(),
            diagnostics: Vec::new(),
            lost: false,
            nesting: Nesting::default(),
            too_deep: false,
            separator: Separator::None,
            arities: FxHashMap::default(),
            nominals: Vec::new(),
            reading: Reading::Bindery,
            rebound: FxHashSet::default(),
            open_tags: Vec::new(),
            found_unclosed_element: false,
            text_ends_at_phrases: false,
            stops_at_separator: false,
            ran_out: false,
            stranded: Vec::new(),
            record: None,
        };
        parser.resume(0);
        parser
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        self.diagnostics
    }

    /// Takes everything before `position` as read.
    pub fn resume(&mut self, position: usize) {
        let position = if self.too_deep { self.text.len() } else { position };
        let (file, comments) = (self.file, &mut self.comments);
        self.previous_end = position;
        if let Some(record) = &mut self.record {
            record.pieces.push(self.token.start..position);
        }
        let token = lexer::next(self.text, position, |start, end| {
            comments.push(Span { file, start: start as u32, end: end as u32 });
        });
        self.token = self.as_read(token);
    }

    fn as_read(&self, token: Token) -> Token {
        use Keyword::{As, For, Function, When};
        match token.kind {
            Kind::Keyword(As | For | Function | When) if self.reading == Reading::OnlyMlts => {
                Token { kind: Kind::Lower, ..token }
            }
            _ => token,
        }
    }

    /// Reads the scope of some nominals.
    pub fn under<Tree>(&mut self, nominals: &[Name], read: impl FnOnce(&mut Self) -> Tree) -> Tree {
        let outer = self.nominals.len();
        let hiding = nominals.iter().filter(|nominal| self.arities.contains_key(&*nominal.text));
        self.nominals.extend(hiding.map(|nominal| nominal.text.clone()));
        let tree = read(self);
        self.nominals.truncate(outer);
        tree
    }

    /// Notes white space in markup that has no meaning, if it holds a line break.
    pub fn note_markup_line(&mut self, space: Range<usize>, element: usize, is_attribute: bool) {
        if let Some(record) = &mut self.record
            && self.text[space.clone()].contains('\n')
        {
            record.pieces.push(self.token.start..space.start);
            record.markup_lines.push(MarkupLine { start: space.end, element, is_attribute });
            self.token = Token { kind: Kind::Tag, start: space.end, end: space.end };
        }
    }

    pub fn bump(&mut self) -> Token {
        let token = self.token;
        self.resume(token.end);
        token
    }

    pub fn after(&self, token: Token) -> Token {
        self.as_read(lexer::next(self.text, token.end, |_, _| {}))
    }

    pub fn peek(&self) -> Token {
        self.after(self.token)
    }

    pub fn source(&self, token: Token) -> &'text str {
        &self.text[token.start..token.end]
    }

    pub fn current(&self) -> &'text str {
        self.source(self.token)
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    pub fn at_keyword(&self, keyword: Keyword) -> bool {
        self.at(Kind::Keyword(keyword))
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    pub fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        self.eat(Kind::Keyword(keyword))
    }

    /// Takes a word or an operator that has no kind of its own.
    pub fn eat_text(&mut self, text: &str) -> bool {
        self.current() == text && self.eat(self.token.kind)
    }

    /// Takes the first symbols of an operator: in a type, `*|` is two tokens.
    pub fn eat_symbols(&mut self, symbols: &str) -> bool {
        let found = self.current().starts_with(symbols);
        if found {
            self.resume(self.token.start + symbols.len());
        }
        found
    }

    pub fn at_repeat(&self) -> Option<Repeat> {
        match self.current().as_bytes().first()? {
            b'*' => Some(Repeat::Star),
            b'+' => Some(Repeat::Plus),
            b'?' => Some(Repeat::Optional),
            _ => None,
        }
    }

    pub fn expect(&mut self, kind: Kind, expected: &str) -> bool {
        self.eat(kind) || {
            self.unexpected(expected);
            false
        }
    }

    pub fn expect_keyword(&mut self, keyword: Keyword, expected: &str) -> bool {
        self.expect(Kind::Keyword(keyword), expected)
    }

    pub fn expect_symbols(&mut self, symbols: &str) -> bool {
        let is_longer = self.at(Kind::DoubleArrow) || self.current() == "==";
        (!is_longer && self.eat_symbols(symbols)) || {
            self.unexpected(&format!("`{symbols}`"));
            false
        }
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end.max(start) as u32 }
    }

    pub fn token_span(&self) -> Span {
        self.span(self.token.start, self.token.end)
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: usize) -> Span {
        self.span(start, self.previous_end)
    }

    pub fn name_at(&self, start: usize, end: usize) -> Name {
        Name { text: self.text[start..end].into(), span: self.span(start, end) }
    }

    pub fn take_name(&mut self) -> Name {
        let token = self.bump();
        self.name_at(token.start, token.end)
    }

    pub fn name(&mut self, kind: Kind, expected: &str) -> Name {
        if self.at(kind) {
            return self.take_name();
        }
        self.unexpected(expected);
        Name { text: "%missing".into(), span: self.since(self.previous_end) }
    }

    pub fn at_module(&self) -> bool {
        self.at(Kind::Upper) && self.peek().kind == Kind::Dot
    }

    /// `A.B.`
    pub fn modules(&mut self) -> Vec<Name> {
        let mut modules = Vec::new();
        while self.at_module() {
            modules.push(self.take_name());
            self.bump();
        }
        modules
    }

    pub fn path(&mut self, kind: Kind, expected: &str) -> Path {
        Path { modules: self.modules(), name: self.name(kind, expected) }
    }

    /// The first token from `token` on that is not part of an `A.B.`.
    pub fn after_modules(&self, mut token: Token) -> Token {
        while token.kind == Kind::Upper {
            let dot = self.after(token);
            if dot.kind != Kind::Dot {
                break;
            }
            token = self.after(dot);
        }
        token
    }

    /// One or more items with a token between them.
    pub fn separated<Item>(
        &mut self,
        separator: Kind,
        mut item: impl FnMut(&mut Self) -> Item,
    ) -> Vec<Item> {
        let mut items = vec![item(self)];
        while self.eat(separator) {
            items.push(item(self));
        }
        items
    }

    /// Any number of items before `close`, with `;` between them and perhaps after them.
    pub fn terminated<Item>(
        &mut self,
        close: Kind,
        mut item: impl FnMut(&mut Self) -> Item,
    ) -> Vec<Item> {
        let mut items = Vec::new();
        while !self.at(close) {
            items.push(item(self));
            if !self.eat(Kind::Semicolon) {
                break;
            }
        }
        items
    }

    pub fn within<Tree>(
        &mut self,
        separator: Separator,
        read: impl FnOnce(&mut Self) -> Tree,
    ) -> Tree {
        let outer = std::mem::replace(&mut self.separator, separator);
        let tree = read(self);
        self.separator = outer;
        tree
    }

    /// Every recursion of the parser passes through here.
    pub fn nested<Tree>(&mut self, read: impl FnOnce(&mut Self) -> Tree) -> Tree {
        let outer = self.nesting.enter();
        self.check_depth();
        let tree = with_stack(|| read(self));
        self.nesting.leave(outer);
        tree
    }

    /// Counts a node that is put on top of the tree just read.
    pub fn wrap(&mut self) {
        self.nesting.wrap();
        self.check_depth();
    }

    fn check_depth(&mut self) {
        if self.nesting.exceeded() && !self.too_deep {
            self.diagnostics.push(Nesting::error(self.token_span()));
            self.too_deep = true;
            self.resume(self.text.len());
        }
    }
}
