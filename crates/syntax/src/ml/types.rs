//! Types, signatures and constraints.

use super::lexer::{self, Keyword, Kind, Token};
use super::parser::Parser;
use super::recovery::NO_MUTATION;
use crate::ast::{Constraint, Name, Path, Repeat, Signature, Type, TypeKind};

impl Parser<'_> {
    fn type_since(&self, start: usize, kind: TypeKind) -> Type {
        Type { kind, span: self.since(start) }
    }

    fn joined_type(
        &self,
        start: usize,
        mut all: Vec<Type>,
        join: fn(Vec<Type>) -> TypeKind,
    ) -> Type {
        if all.len() == 1 { all.remove(0) } else { self.type_since(start, join(all)) }
    }

    pub fn type_expression(&mut self) -> Type {
        self.nested(|parser| {
            let start = parser.token.start;
            let parameter = parser.product_type();
            if !parser.eat_symbols("->") {
                return parameter;
            }
            let result = parser.type_expression();
            parser.type_since(start, TypeKind::Function(Box::new(parameter), Box::new(result)))
        })
    }

    /// The type after a `:` in a pattern. It takes in `| t`, but not `| x : t` or `| Constructor`.
    pub fn union_type(&mut self) -> Type {
        let start = self.token.start;
        let mut alternatives = vec![self.type_expression()];
        while self.at(Kind::Bar) {
            let next = self.peek();
            let is_pattern = next.kind == Kind::Underscore || self.after(next).kind == Kind::Colon;
            if is_pattern || !self.starts_type(next) {
                break;
            }
            self.bump();
            alternatives.push(self.type_expression());
        }
        self.joined_type(start, alternatives, TypeKind::Union)
    }

    /// No nominal is a tuple, so `a * b => c * d` is `a * (b => (c * d))`.
    pub fn product_type(&mut self) -> Type {
        let start = self.token.start;
        let mut factors = Vec::new();
        loop {
            let start = self.token.start;
            let mut factor = self.applied_type();
            if self.eat_symbols("=>") {
                let body = Box::new(self.nested(Self::product_type));
                factor = self.type_since(start, TypeKind::Abstraction(Box::new(factor), body));
            }
            factors.push(factor);
            if !self.eat_text("*") {
                break;
            }
        }
        self.joined_type(start, factors, TypeKind::Tuple)
    }

    pub fn applied_type(&mut self) -> Type {
        let start = self.token.start;
        let mut applied = self.type_atom();
        loop {
            let kind = if self.at_type_constructor() {
                self.apply_type(vec![applied])
            } else if let Some(repeat) = self.at_repeat().filter(|it| !self.at_product(*it)) {
                self.resume(self.token.start + 1);
                TypeKind::Repeat(Box::new(applied), repeat)
            } else {
                return applied;
            };
            self.wrap();
            applied = self.type_since(start, kind);
        }
    }

    fn at_product(&self, repeat: Repeat) -> bool {
        repeat == Repeat::Star && self.current() == "*" && self.starts_type(self.peek())
    }

    fn at_type_constructor(&self) -> bool {
        self.at(Kind::TypeVariable)
            || self.at_module()
            || (self.at(Kind::Lower) && !self.at_phrase())
    }

    fn starts_type(&self, token: Token) -> bool {
        match token.kind {
            Kind::Lower => !self.starts_phrase(token),
            Kind::Upper => self.after(token).kind == Kind::Dot,
            Kind::TypeVariable | Kind::Underscore | Kind::String | Kind::Tag => true,
            kind => matches!(kind, Kind::OpenParenthesis | Kind::OpenBrace),
        }
    }

    fn apply_type(&mut self, mut arguments: Vec<Type>) -> TypeKind {
        if self.at(Kind::TypeVariable) {
            return TypeKind::Variable(self.type_variable(), arguments);
        }
        // The types of an XHaskell module start with a capital.
        let modules = self.modules();
        let kind = if self.at(Kind::Upper) { Kind::Upper } else { Kind::Lower };
        let path = Path { modules, name: self.name(kind, "the name of a type") };
        let is_code = &*path.name.text == "code" && path.modules.is_empty() && arguments.len() == 1;
        if is_code && self.at(Kind::OpenBrace) {
            return TypeKind::Code(Box::new(arguments.remove(0)), self.typed_names());
        }
        TypeKind::Named(path, arguments)
    }

    pub fn type_variable(&mut self) -> Name {
        let name = self.name(Kind::TypeVariable, "a type variable such as `'a`");
        Name { text: name.text.trim_start_matches('\'').into(), ..name }
    }

    /// `{x : int; y : int}`
    pub fn typed_names(&mut self) -> Vec<(Name, Type)> {
        let open = self.bump();
        let names = self.terminated(Kind::CloseBrace, |parser| {
            if parser.current() == "mutable" && parser.peek().kind == Kind::Lower {
                parser.lacks("mutable fields", NO_MUTATION);
                parser.bump();
            }
            let name = parser.name(Kind::Lower, "a name");
            parser.expect(Kind::Colon, "`:` and a type");
            (name, parser.type_expression())
        });
        self.close(open);
        names
    }

    fn type_atom(&mut self) -> Type {
        let start = self.token.start;
        let kind = match self.token.kind {
            Kind::Underscore => {
                self.bump();
                TypeKind::Inferred
            }
            Kind::TypeVariable => self.apply_type(Vec::new()),
            Kind::Lower if !(self.at_margin(self.token) && self.at_phrase()) => {
                self.apply_type(Vec::new())
            }
            Kind::Upper if self.at_module() && self.after_modules(self.token).kind == Kind::Tag => {
                TypeKind::SchemaElement(self.modules(), self.bare_tags())
            }
            Kind::Upper => self.apply_type(Vec::new()),
            Kind::String => TypeKind::String(self.string_name("a string").text),
            Kind::OpenParenthesis => return self.parenthesised_type(),
            Kind::OpenBrace => return self.braces(),
            Kind::Tag => return self.element(),
            _ => {
                self.unexpected("a type");
                TypeKind::Error
            }
        };
        self.type_since(start.min(self.previous_end), kind)
    }

    /// `(t)`, a group such as `(a, b | c)`, or the arguments of `(a, b) result`.
    fn parenthesised_type(&mut self) -> Type {
        let open = self.bump();
        let start = self.token.start;
        let mut items = self.separated(Kind::Comma, Self::type_expression);
        if items.len() > 1 && self.at(Kind::CloseParenthesis) {
            let span = self.since(start);
            self.bump();
            if !self.at_type_constructor() {
                return Type { kind: TypeKind::Sequence(items), span };
            }
            let applied = self.apply_type(items);
            return self.type_since(open.start, applied);
        }
        items = self.choice_after(start, items);
        let inner = self.joined_type(start, items, TypeKind::Sequence);
        self.close(open);
        inner
    }

    pub fn sequence_type(&mut self) -> TypeKind {
        if self.at(Kind::CloseBrace) {
            return TypeKind::Sequence(Vec::new());
        }
        if self.eat_text("*") {
            return TypeKind::Star;
        }
        let start = self.token.start;
        let items = self.separated(Kind::Comma, Self::type_expression);
        if self.at(Kind::Colon) {
            let error = self.unexpected_token("`}`");
            self.fail(error.note("a record type needs a name: `type point = {x : int; y : int}`"));
        }
        TypeKind::Sequence(self.choice_after(start, items))
    }

    /// `items` as they are, or if `|` follows, one union that starts with them.
    fn choice_after(&mut self, start: usize, items: Vec<Type>) -> Vec<Type> {
        if !self.at(Kind::Bar) {
            return items;
        }
        let mut alternatives = vec![self.joined_type(start, items, TypeKind::Sequence)];
        while self.eat(Kind::Bar) {
            let (start, items) =
                (self.token.start, self.separated(Kind::Comma, Self::type_expression));
            alternatives.push(self.joined_type(start, items, TypeKind::Sequence));
        }
        vec![self.type_since(start, TypeKind::Union(alternatives))]
    }

    /// At `'a 'b.`
    pub fn at_quantifier(&self) -> bool {
        let mut token = self.token;
        while token.kind == Kind::TypeVariable {
            token = self.after(token);
        }
        self.at(Kind::TypeVariable) && token.kind == Kind::Dot
    }

    /// `'a. t when Show 'a`
    pub fn signature(&mut self) -> Signature {
        if self.at_keyword(Keyword::Type) && lexer::starts_name(self.source(self.peek())) {
            self.lacks("locally abstract types", "write `let f : 'a. 'a -> … = …`");
        }
        if self.at_quantifier() {
            while self.bump().kind != Kind::Dot {}
        }
        let declared = self.type_expression();
        Signature { context: self.context(), declared }
    }

    /// `when Eq 'a, Show 'b`, or nothing.
    pub fn context(&mut self) -> Vec<Constraint> {
        let mut context = Vec::new();
        if self.eat_keyword(Keyword::When) {
            context.push(self.constraint());
            while self.eat(Kind::Comma) || self.eat_keyword(Keyword::And) {
                context.push(self.constraint());
            }
        }
        context
    }

    pub fn constraint(&mut self) -> Constraint {
        let start = self.token.start;
        let class = self.path(Kind::Upper, "the name of a class");
        let mut arguments = vec![self.nested(Self::type_atom)];
        while self.starts_type(self.token) && !self.lost {
            arguments.push(self.nested(Self::type_atom));
        }
        Constraint { class, arguments, span: self.since(start) }
    }
}
