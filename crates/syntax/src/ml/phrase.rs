//! What a file holds at top level.

use super::lexer::{Keyword, Kind, Token};
use super::parser::Parser;
use super::recovery::{NO_EXCEPTIONS, NO_MODULES};
use crate::Diagnostic;
use crate::ast::{
    Binding, Class, ConstructorDeclaration, Instance, Name, Phrase, PhraseKind, SchemaSource, Type,
    TypeDeclaration, TypeDefinition, TypeKind,
};

impl Parser<'_> {
    pub fn phrases(&mut self) -> Vec<Phrase> {
        let mut phrases = Vec::new();
        loop {
            while !self.stops_at_separator && self.eat(Kind::DoubleSemicolon) {}
            if self.at(Kind::End) || self.at(Kind::DoubleSemicolon) {
                return phrases;
            }
            let start = self.token.start;
            let kind = self.phrase();
            if !matches!(self.token.kind, Kind::End | Kind::DoubleSemicolon) && !self.at_phrase() {
                let mut error = self.unexpected_token("`;;` or the next definition");
                if self.starts_line(self.token) && self.at_expression() {
                    error = error.note("an expression at top level needs `;;` before it");
                }
                self.fail(error);
            }
            phrases.push(Phrase { kind, span: self.since(start) });
            phrases.extend(self.stranded.drain(..).rev());
            if self.lost {
                if self.token.start == start {
                    self.bump();
                }
                self.skip_to_phrase();
            }
        }
    }

    pub fn at_phrase(&self) -> bool {
        self.starts_phrase(self.token)
    }

    /// Whether `token` starts a definition, and so is not one more argument in the one before.
    pub fn starts_phrase(&self, token: Token) -> bool {
        if token.kind != Kind::Lower {
            return matches!(token.kind, Kind::Keyword(Keyword::Let | Keyword::Type));
        }
        let before_capital = || self.after(token).kind == Kind::Upper;
        let third = || self.after(self.after(token));
        match self.source(token) {
            "schema" | "import" if before_capital() => {
                let value = self.after(third());
                let has_source = value.kind == Kind::String || self.source(value) == "public";
                self.at_margin(token) || (third().kind == Kind::Equals && has_source)
            }
            "open" if self.source(self.after(token)) == "!" => true,
            "open" | "class" | "instance" if before_capital() => {
                self.at_margin(token) || !self.rebound.contains(self.source(token))
            }
            "exception" | "include" => self.at_margin(token) && before_capital(),
            "module" => {
                self.at_margin(token)
                    && (before_capital() || self.source(self.after(token)) == "type")
            }
            "val" | "external" if self.starts_line(token) || !self.rebound.contains("val") => {
                match self.after(token).kind {
                    Kind::Lower => third().kind == Kind::Colon,
                    Kind::OpenParenthesis => {
                        matches!(third().kind, Kind::Operator | Kind::Equals)
                            && self.after(self.after(third())).kind == Kind::Colon
                    }
                    _ => false,
                }
            }
            _ => false,
        }
    }

    fn phrase(&mut self) -> PhraseKind {
        let start = self.token.start;
        if !self.at_phrase() {
            return PhraseKind::Expression(self.block());
        }
        match self.current() {
            "let" => {
                let definition = self.definition();
                if !self.eat_keyword(Keyword::In) {
                    return definition.into();
                }
                PhraseKind::Expression(self.block_after(start, vec![definition], Self::tuple))
            }
            "type" => {
                self.bump();
                PhraseKind::Types(
                    self.separated(Kind::Keyword(Keyword::And), Self::type_declaration),
                )
            }
            "open" => PhraseKind::Open(self.opened()),
            "import" => {
                let name = self.module_name();
                let file = self.string_name("the name of a file, in quotes");
                if self.lost { PhraseKind::Error } else { PhraseKind::Import { name, file } }
            }
            "schema" => {
                let name = self.module_name();
                let source = if self.eat_text("public") {
                    SchemaSource::Public(self.string_name("a public identifier, in quotes"))
                } else {
                    SchemaSource::File(self.string_name("`public` or the name of a DTD, in quotes"))
                };
                if self.lost { PhraseKind::Error } else { PhraseKind::Schema { name, source } }
            }
            "class" => PhraseKind::Class(self.class()),
            "instance" => PhraseKind::Instance(self.instance()),
            "external" => {
                self.bump();
                let name = self.bound_name();
                self.expect(Kind::Colon, "`:`");
                let declared = self.type_expression();
                self.expect_symbols("=");
                PhraseKind::External { name, declared, primitive: self.string_name("a string") }
            }
            word => {
                match word {
                    "exception" => self.lacks("exceptions", NO_EXCEPTIONS),
                    "val" => self.lacks("`val` outside a class", "write `let name : type = …`"),
                    _ => self.lacks("nested modules, signatures or functors", NO_MODULES),
                }
                PhraseKind::Error
            }
        }
    }

    /// `import Name =` or `schema Name =`
    fn module_name(&mut self) -> Name {
        self.bump();
        let name = self.take_name();
        self.expect_symbols("=");
        name
    }

    fn type_declaration(&mut self) -> TypeDeclaration {
        let open = self.token;
        let parameters = match open.kind {
            Kind::TypeVariable => vec![self.type_variable()],
            Kind::OpenParenthesis => {
                self.bump();
                let parameters = self.separated(Kind::Comma, |parser| {
                    let _variance = parser.eat_text("+") || parser.eat_text("-");
                    parser.type_variable()
                });
                self.close(open);
                parameters
            }
            _ => Vec::new(),
        };
        let name = self.name(Kind::Lower, "the name of a type, which starts with a small letter");
        let definition = if !self.eat_symbols("=") {
            TypeDefinition::Abstract
        } else if self.eat(Kind::Bar) || (self.at(Kind::Upper) && !self.at_module()) {
            TypeDefinition::Variant(self.separated(Kind::Bar, Self::constructor_declaration))
        } else if self.at_record_type() {
            TypeDefinition::Record(self.typed_names())
        } else {
            let aliased = self.type_expression();
            if self.at(Kind::Bar) {
                let error =
                    Diagnostic::error(self.token_span(), "a choice of types goes in braces");
                self.fail(error.note("write `{a | b}`, or start each constructor with a capital"));
            }
            TypeDefinition::Alias(aliased)
        };
        TypeDeclaration { name, parameters, definition }
    }

    fn at_record_type(&self) -> bool {
        let first = self.peek();
        self.at(Kind::OpenBrace)
            && first.kind == Kind::Lower
            && (self.after(first).kind == Kind::Colon || self.source(first) == "mutable")
    }

    fn constructor_declaration(&mut self) -> ConstructorDeclaration {
        let written = self.current();
        let name = self.name(Kind::Upper, "a constructor, which starts with a capital");
        let mut fields = Vec::new();
        if self.at(Kind::Colon) {
            self.lacks("generalised algebraic data types", "write `Constructor of type`");
        } else if self.eat_keyword(Keyword::Of) {
            let start = self.token.start;
            fields = match self.type_expression() {
                Type { kind: TypeKind::Tuple(fields), span } if span == self.since(start) => fields,
                only => vec![only],
            };
        }
        self.arities.insert(written, fields.len());
        ConstructorDeclaration { name, fields, tag: None, labels: Vec::new() }
    }

    fn class(&mut self) -> Class {
        let open = self.bump();
        let name = self.take_name();
        let mut parameters = vec![self.type_variable()];
        while self.at(Kind::TypeVariable) {
            parameters.push(self.type_variable());
        }
        let superclasses = self.context();
        self.expect_keyword(Keyword::With, "`with`");
        let (mut methods, mut defaults) = (Vec::new(), Vec::new());
        while self.at_member() {
            if self.eat_text("val") {
                let name = self.bound_name();
                self.expect(Kind::Colon, "`:`");
                methods.push((name, self.signature()));
            } else {
                defaults.extend(self.methods());
            }
        }
        self.close(open);
        Class { name, parameters, superclasses, methods, defaults }
    }

    fn instance(&mut self) -> Instance {
        let open = self.bump();
        let head = self.constraint();
        let context = self.context();
        self.expect_keyword(Keyword::With, "`with`");
        let mut methods = Vec::new();
        while self.at_member() && self.at_keyword(Keyword::Let) {
            methods.extend(self.methods());
        }
        self.close(open);
        Instance { head, context, methods }
    }

    fn at_member(&self) -> bool {
        matches!(self.current(), "let" | "val") && !(self.lost && self.at_margin(self.token))
    }

    /// A method always sees the class's methods, so `rec` adds nothing.
    fn methods(&mut self) -> Vec<Binding> {
        self.bump();
        self.eat_keyword(Keyword::Rec);
        self.separated(Kind::Keyword(Keyword::And), Self::binding)
    }
}
