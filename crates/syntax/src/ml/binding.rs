//! What follows `let`, at top level or before `in`.

use super::lexer::{Keyword, Kind};
use super::parser::Parser;
use super::recovery::{NO_EXCEPTIONS, NO_MODULES};
use crate::Diagnostic;
use crate::ast::{
    Binding, Bindings, Expression, ExpressionKind, Family, Name, Pattern, PatternKind, PhraseKind,
    Statement,
};

impl Parser<'_> {
    pub fn definition(&mut self) -> Statement {
        self.bump();
        if self.at(Kind::Lower) && matches!(self.current(), "open" | "module" | "exception") {
            let next = self.peek();
            if next.kind == Kind::Upper || self.source(next) == "!" {
                match self.current() {
                    "open" => return Statement::Open(self.opened()),
                    "module" => self.lacks("local modules", NO_MODULES),
                    _ => self.lacks("exceptions", NO_EXCEPTIONS),
                }
            }
        }
        if self.current().starts_with(['*', '+']) {
            self.lacks("binding operators", "call the function: `bind m (fun x -> …)`");
        }
        let recursive = self.eat_keyword(Keyword::Rec);
        if self.current().starts_with('/') {
            if recursive {
                let error = Diagnostic::error(self.token_span(), "a family cannot be recursive");
                self.report(error.note("its definition may hold a `let rec` of its own"));
            }
            return Statement::Family(self.family());
        }
        let bindings = self.separated(Kind::Keyword(Keyword::And), Self::binding);
        Statement::Let(Bindings { recursive, bindings })
    }

    /// `open M`
    pub fn opened(&mut self) -> crate::ast::Path {
        self.bump();
        self.eat_text("!");
        self.path(Kind::Upper, "the name of a module")
    }

    pub fn binding(&mut self) -> Binding {
        let pattern = self.pattern();
        let is_variable = matches!(pattern.kind, PatternKind::Variable(_));
        let parameters = if is_variable { self.parameters() } else { Vec::new() };
        let (mut signature, mut result) = (None, None);
        if self.eat(Kind::Colon) {
            if is_variable && parameters.is_empty() {
                let is_quantified = self.at_quantifier();
                let written = self.signature();
                if is_quantified || !written.context.is_empty() {
                    signature = Some(written);
                } else {
                    result = Some(written.declared);
                }
            } else {
                result = Some(self.type_expression());
            }
        }
        Binding { pattern, signature, parameters, result, value: self.value(), first_use: None }
    }

    pub fn parameters(&mut self) -> Vec<Pattern> {
        let mut parameters = Vec::new();
        while self.at_pattern() {
            parameters.push(self.nested(Self::pattern_atom));
        }
        if matches!(self.current(), "~" | "?") {
            self.lacks_labels();
        }
        parameters
    }

    fn value(&mut self) -> Expression {
        if self.expect_symbols("=") {
            self.enclosed()
        } else {
            self.expression_since(self.previous_end, ExpressionKind::Error)
        }
    }

    fn family(&mut self) -> Family {
        let regex = self.regex();
        let parameters = self.parameters();
        let result = self.eat(Kind::Colon).then(|| self.type_expression());
        let value = self.value();
        if self.at_keyword(Keyword::And) {
            let message = "a family takes a `let` of its own, without `and`";
            self.fail(Diagnostic::error(self.token_span(), message));
        }
        Family { regex, parameters, result, value }
    }

    /// No name holds a slash, so the expression ends at the next one that is not escaped.
    fn regex(&mut self) -> Name {
        let start = self.token.start + 1;
        let mut escaped = false;
        let end = self.text[start..].find(|character| {
            let ends = character == '\n' || (character == '/' && !escaped);
            escaped = character == '\\' && !escaped;
            ends
        });
        let end = end.map_or(self.text.len(), |length| start + length);
        if self.text[end..].starts_with('/') {
            self.resume(end + 1);
            return self.name_at(start, end);
        }
        let message = "this regular expression has no closing `/`";
        self.fail(Diagnostic::error(self.span(start - 1, end), message));
        self.resume(end);
        self.name_at(start, start)
    }
}

impl From<Statement> for PhraseKind {
    fn from(statement: Statement) -> Self {
        match statement {
            Statement::Let(bindings) => PhraseKind::Let(bindings),
            Statement::Family(family) => PhraseKind::Family(family),
            Statement::Open(module) => PhraseKind::Open(module),
            Statement::Effect(expression) => PhraseKind::Expression(expression),
        }
    }
}
