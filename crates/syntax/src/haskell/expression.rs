//! Expressions, from `::` down to application.

use super::build;
use super::lexer::Kind;
use super::operator::Associativity;
use super::parser::{Parsed, Parser};
use crate::Span;
use crate::ast::{Expression, ExpressionKind, Selector, Statement, Step};

const NEGATION: u8 = 6;

impl Parser<'_> {
    pub fn expression_since(&self, first: Span, kind: ExpressionKind) -> Expression {
        Expression { kind, span: self.since(first) }
    }

    pub fn expression(&mut self) -> Parsed<Expression> {
        let (first, inner) = (self.here(), self.operators(0)?);
        if !self.eat("::") {
            return Ok(inner);
        }
        let declared = self.type_expression()?;
        if self.at("=>") {
            return Err(self.unread("contexts on expressions", "give a `let` the signature"));
        }
        Ok(self.expression_since(first, ExpressionKind::Annotated(inner.into(), declared.into())))
    }

    /// Operands joined by operators of precedence `loosest` or more.
    pub fn operators(&mut self, loosest: u8) -> Parsed<Expression> {
        self.nested(|parser| {
            let (first, mut left) = (parser.here(), parser.operand()?);
            let mut unchained = None;
            loop {
                if parser.at_step() {
                    parser.wrap()?;
                    left = parser.step(first, left)?;
                    continue;
                }
                let Some(operator) = parser.next_operator() else { return Ok(left) };
                let fixity = operator.fixity;
                let is_section = parser.ahead(operator.length).1 == ")";
                if fixity.precedence < loosest || is_section {
                    return Ok(left);
                }
                if unchained == Some(fixity.precedence) {
                    return Err(parser.fail("these operators do not chain; add parentheses"));
                }
                unchained =
                    (fixity.associativity == Associativity::Neither).then_some(fixity.precedence);
                if fixity.associativity != Associativity::Right {
                    parser.wrap()?;
                }
                let path = parser.take_operator()?;
                let mut right = parser.operators(fixity.right())?;
                if matches!(&*path.name.text, "/" | "//") {
                    right = as_witness(right);
                }
                left = parser.apply_operator(path, left, right, parser.since(first));
            }
        })
    }

    /// At `/` or `//` before a type.
    fn at_step(&self) -> bool {
        let is_type = match self.ahead(1) {
            (Kind::Upper, _) => !matches!(self.ahead(2).0, Kind::Number | Kind::Lower),
            (_, "(") => self.ahead(2).0 == Kind::Upper && self.ahead(3).1 == "|",
            _ => false,
        };
        matches!(self.current(), "/" | "//") && is_type
    }

    fn step(&mut self, first: Span, subject: Expression) -> Parsed<Expression> {
        let (operator, selected) = (self.take_path().name, self.type_atom()?);
        let kind = if self.own_operators.contains(&*operator.text) {
            let witness =
                Expression { span: selected.span, kind: ExpressionKind::Witness(selected.into()) };
            ExpressionKind::Binary(operator, subject.into(), witness.into())
        } else {
            let axis = if &*operator.text == "/" { Step::Children } else { Step::Descendants };
            ExpressionKind::Path(subject.into(), axis(Selector::Type(selected)).into())
        };
        Ok(self.expression_since(first, kind))
    }

    fn operand(&mut self) -> Parsed<Expression> {
        let first = self.here();
        let kind = if self.eat("\\") {
            if self.eat("case") {
                ExpressionKind::Cases(self.alternatives()?)
            } else {
                let parameters = self.parameters()?;
                if parameters.is_empty() {
                    return Err(self.unexpected("a parameter"));
                }
                self.expect("->")?;
                ExpressionKind::Function(parameters, Box::new(self.expression()?))
            }
        } else if self.eat("let") {
            let statements = self.local_bindings()?;
            return self.let_body(statements);
        } else if self.eat("if") {
            let condition = self.expression()?;
            let (consequence, alternative) = (self.branch("then")?, self.branch("else")?);
            ExpressionKind::If(condition.into(), consequence.into(), Some(alternative.into()))
        } else if self.eat("case") {
            let subject = self.expression()?;
            self.expect("of")?;
            ExpressionKind::Match(Box::new(subject), self.alternatives()?)
        } else if self.at("do") {
            return self.do_block();
        } else if self.eat("-") {
            return self.negation(first);
        } else {
            return self.application();
        };
        Ok(self.expression_since(first, kind))
    }

    /// `in e`
    pub fn let_body(&mut self, statements: Vec<Statement>) -> Parsed<Expression> {
        Ok(build::block(statements, self.branch("in")?))
    }

    /// An expression after a keyword, which may line up with the statements of a `do`.
    fn branch(&mut self, keyword: &str) -> Parsed<Expression> {
        if self.at(";") && self.source(self.index + 1) == keyword {
            self.bump();
        }
        self.indented(0, |parser| Ok(parser.eat(keyword)))?
            .then_some(())
            .map_or_else(|| self.expect(keyword), Ok)?;
        self.expression()
    }

    fn negation(&mut self, first: Span) -> Parsed<Expression> {
        if self.kind() == Kind::Number {
            self.index += 1;
            let is_whole =
                self.next_operator().is_none_or(|next| next.fixity.precedence <= NEGATION);
            self.index -= 1;
            if is_whole {
                let literal = self.literal(true)?;
                return Ok(self.expression_since(first, ExpressionKind::Literal(literal)));
            }
        }
        let operand = self.operators(NEGATION + 1)?;
        Ok(build::apply(self.standard("negate", first), vec![operand], self.since(first)))
    }

    fn application(&mut self) -> Parsed<Expression> {
        let (first, head) = (self.here(), self.atom()?);
        let mut arguments = Vec::new();
        while self.at_atom() {
            arguments.push(self.atom()?);
        }

        Ok(if arguments.is_empty() {
            head
        } else {
            self.bounded_application(head, arguments, self.since(first))
        })
    }
}

/// `x // (undefined :: Book)` is the long way to write `x // Book`.
fn as_witness(operand: Expression) -> Expression {
    let is_undefined = |inner: &Expression| {
        matches!(&inner.kind, ExpressionKind::Variable(path)
            if &*path.name.text == "undefined")
    };
    match operand.kind {
        ExpressionKind::Annotated(inner, declared) if is_undefined(&inner) => {
            Expression { kind: ExpressionKind::Witness(declared), ..operand }
        }
        _ => operand,
    }
}
