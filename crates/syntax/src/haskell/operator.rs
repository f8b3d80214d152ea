//! Operators: their fixities, and what an application of one lowers to.

use super::build;
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::Span;
use crate::ast::{Expression, ExpressionKind, Path};

#[derive(Clone, Copy)]
pub struct Fixity {
    pub precedence: u8,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Copy)]
pub struct Operator {
    pub fixity: Fixity,
    pub is_constructor: bool,
    /// In tokens.
    pub length: usize,
}

impl Fixity {
    /// The least precedence that the right operand can hold without parentheses.
    pub fn right(self) -> u8 {
        self.precedence + u8::from(self.associativity != Associativity::Right)
    }

    fn standard(operator: &str) -> Fixity {
        use Associativity::{Left, Neither, Right};
        let (associativity, precedence) = match operator {
            "." => (Right, 9),
            "^" | "^^" | "**" => (Right, 8),
            "*" | "/" | "div" | "mod" | "quot" | "rem" => (Left, 7),
            "+" | "-" => (Left, 6),
            "<>" => (Right, 6),
            ":" | "++" => (Right, 5),
            "\\\\" => (Neither, 5),
            "==" | "/=" | "<" | "<=" | ">" | ">=" | "elem" | "notElem" => (Neither, 4),
            "<$>" | "<$" | "<*>" | "<*" | "*>" => (Left, 4),
            "<|>" => (Left, 3),
            "&&" => (Right, 3),
            "||" => (Right, 2),
            ">>" | ">>=" | "&" => (Left, 1),
            "on" => (Left, 0),
            "=<<" | ">=>" | "<=<" => (Right, 1),
            "$" | "$!" | "seq" => (Right, 0),
            _ => (Left, 9),
        };
        Fixity { precedence, associativity }
    }
}

impl Parser<'_> {
    /// Fixities hold in the whole file, so they are read first.
    pub fn find_operators(&mut self) {
        for index in 0..self.tokens.len() {
            let token = self.tokens[index];
            let associativity = match self.source(index) {
                "infixl" => Associativity::Left,
                "infixr" => Associativity::Right,
                "infix" => Associativity::Neither,
                "(" if self.source(index + 2) == ")" => {
                    if token.column == 1 || (token.starts_line && self.source(index + 3) == "::") {
                        self.own_operators.insert(self.source(index + 1));
                    }
                    continue;
                }
                _ => continue,
            };
            let written = self.source(index + 1).parse::<u8>().ok();
            let fixity = Fixity { precedence: written.unwrap_or(9).min(9), associativity };
            let mut next = index + usize::from(written.is_some());
            loop {
                let is_quoted = self.source(next + 1) == "`";
                self.fixities.insert(self.source(next + 1 + usize::from(is_quoted)), fixity);
                next += if is_quoted { 4 } else { 2 };
                if self.source(next) != "," {
                    break;
                }
            }
        }
    }

    pub fn next_operator(&self) -> Option<Operator> {
        let (index, length) = match self.ahead(0) {
            (Kind::Operator, _) => (self.index, 1),
            (_, "`") => (self.index + 1, 3),
            _ => return None,
        };
        let token = self.tokens[index];
        let name = &self.text[token.name_start..token.end];
        let fixity = self.fixities.get(name).copied().unwrap_or_else(|| Fixity::standard(name));
        Some(Operator { fixity, is_constructor: is_constructor(name), length })
    }

    pub fn take_operator(&mut self) -> Parsed<Path> {
        if !self.eat("`") {
            return Ok(self.take_path());
        }
        if !matches!(self.kind(), Kind::Lower | Kind::Upper) {
            return Err(self.unexpected("a name"));
        }
        let path = self.take_path();
        self.expect("`")?;
        Ok(path)
    }

    pub fn apply_operator(
        &self,
        path: Path,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        let text = &*path.name.text;
        let is_standard = path.modules.is_empty() && !self.own_operators.contains(text);
        let kind = match text {
            ":" => ExpressionKind::List(vec![left], Some(Box::new(right))),
            "$" if is_standard => return build::apply(left, vec![right], span),
            // The second action is made only after the first has run, so that it can recurse.
            ">>" if is_standard => {
                let then = build::function(vec![build::any(right.span)], right, span);
                ExpressionKind::Binary(build::name(">>=", path.name.span), left.into(), then.into())
            }
            _ if is_constructor(text) || !path.modules.is_empty() => {
                return build::apply(named(path), vec![left, right], span);
            }
            _ => ExpressionKind::Binary(path.name, Box::new(left), Box::new(right)),
        };
        Expression { kind, span }
    }
}

fn is_constructor(name: &str) -> bool {
    name.starts_with(|first: char| first == ':' || first.is_uppercase())
}

/// A variable or a constructor.
pub fn named(path: Path) -> Expression {
    let span = path.span();
    let is_constructor = is_constructor(&path.name.text);
    let kind = if is_constructor {
        ExpressionKind::Constructor(path)
    } else {
        ExpressionKind::Variable(path)
    };
    Expression { kind, span }
}
