//! Expressions in braces: records and sequences.

use super::element::Tree;
use super::expression::variable;
use super::lexer::{Keyword, Kind};
use super::parser::{Parser, Separator};
use crate::ast::{Expression, ExpressionKind, Name, Path};

impl Parser<'_> {
    /// `{…}`, in an expression, a pattern or a type.
    pub fn braces<Node: Tree>(&mut self) -> Node {
        let open = self.bump();
        let inside = Node::inside_braces(self);
        self.close(open);
        Node::new(inside, self.since(open.start))
    }

    /// After `{`, at `x =` or `x;`.
    pub fn at_record(&self) -> bool {
        let name = self.after_modules(self.token);
        name.kind == Kind::Lower && matches!(self.after(name).kind, Kind::Equals | Kind::Semicolon)
    }

    pub fn record_or_sequence(&mut self) -> ExpressionKind {
        if self.at_record() {
            return ExpressionKind::Record(None, self.fields());
        }
        let mut items = self.within(Separator::Comma, Self::items);
        if items.len() == 1 && self.eat_keyword(Keyword::With) {
            return ExpressionKind::Record(items.pop().map(Box::new), self.fields());
        }
        ExpressionKind::Sequence(items)
    }

    fn items(&mut self) -> Vec<Expression> {
        let mut items = Vec::new();
        while !self.at(Kind::CloseBrace) {
            items.push(if self.at_keyword(Keyword::Let) {
                self.block_after(self.token.start, Vec::new(), Self::remaining_items)
            } else {
                self.block()
            });
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        items
    }

    /// A `let` that starts an item is in scope up to the closing brace.
    fn remaining_items(&mut self) -> Expression {
        let start = self.token.start;
        let first = self.tuple();
        if !self.eat(Kind::Comma) || self.at(Kind::CloseBrace) {
            return first;
        }
        let mut items = vec![first];
        items.extend(self.nested(Self::items));
        self.expression_since(start, ExpressionKind::Sequence(items))
    }

    fn fields(&mut self) -> Vec<(Path, Expression)> {
        if self.at(Kind::CloseBrace) {
            self.unexpected("a field");
        }
        self.terminated(Kind::CloseBrace, |parser| {
            let field = parser.path(Kind::Lower, "a field");
            let value = parser.field_value(&field.name);
            (field, value)
        })
    }

    /// `= e`, or else the variable that has the field's name.
    pub fn field_value(&mut self, field: &Name) -> Expression {
        if self.eat_symbols("=") {
            self.within(Separator::Field, Self::tuple)
        } else if self.lost {
            Expression { kind: ExpressionKind::Error, span: field.span }
        } else {
            variable(field.clone())
        }
    }
}
