//! Expressions, from `;` down to application.

use super::lexer::{Keyword, Kind};
use super::parser::{Parser, Reading, Separator};
use super::precedence::Level;
use super::recovery::{NO_EXCEPTIONS, NO_MUTATION};
use crate::Diagnostic;
use crate::ast::{
    Arm, Expression, ExpressionKind, Literal, Name, Path, Phrase, PhraseKind, Rebind, Statement,
};

impl Parser<'_> {
    pub fn expression_since(&self, start: usize, kind: ExpressionKind) -> Expression {
        Expression { kind, span: self.since(start) }
    }

    /// A whole expression, with its `let … in` and `;`.
    pub fn block(&mut self) -> Expression {
        self.block_after(self.token.start, Vec::new(), Self::tuple)
    }

    /// A block between two words, which no separator outside it can end.
    pub fn enclosed(&mut self) -> Expression {
        self.within(Separator::None, Self::block)
    }

    /// The body of a binder or an `unbind`, which in a list ends with the member.
    fn scope(&mut self) -> Expression {
        match self.separator {
            Separator::Member => self.within(Separator::Semicolon, Self::block),
            _ => self.block(),
        }
    }

    pub fn block_after(
        &mut self,
        start: usize,
        mut statements: Vec<Statement>,
        part: fn(&mut Self) -> Expression,
    ) -> Expression {
        let result = loop {
            if self.at_keyword(Keyword::Let) {
                match self.local_definition(&mut statements) {
                    Some(error) => break error,
                    None => continue,
                }
            }
            let expression = part(self);
            if !self.at(Kind::Semicolon)
                || self.separator == Separator::Semicolon
                || self.at_next_field()
            {
                break expression;
            }
            self.bump();
            if !self.at_expression() {
                break expression;
            }
            statements.push(Statement::Effect(expression));
        };
        if statements.is_empty() {
            return result;
        }
        self.expression_since(start, ExpressionKind::Block(statements, Box::new(result)))
    }

    /// `let … in`. Where the `in` is missing, gives the error that ends the block.
    fn local_definition(&mut self, statements: &mut Vec<Statement>) -> Option<Expression> {
        let (keyword, before) = (self.token, self.previous_end);
        let statement = self.nested(Self::definition);
        if self.eat_keyword(Keyword::In) {
            statements.push(statement);
            return None;
        }
        if self.at_margin(keyword) {
            let message = "expected an expression before the next definition";
            let mut error = Diagnostic::error(self.span(before, before), message);
            if self.text[..before].ends_with(';') {
                error = error.note("a `;` goes between expressions; remove this one");
            }
            self.fail(error);
            let span = self.since(keyword.start);
            self.stranded.push(Phrase { kind: PhraseKind::from(statement), span });
            return Some(Expression {
                kind: ExpressionKind::Error,
                span: self.span(before, before),
            });
        }
        let opened = self.span(keyword.start, keyword.end);
        self.fail(self.unexpected_token("`in`").related(opened, "for this `let`"));
        statements.push(statement);
        Some(self.expression_since(self.previous_end, ExpressionKind::Error))
    }

    fn at_next_field(&self) -> bool {
        self.separator == Separator::Field && {
            let name = self.after_modules(self.peek());
            name.kind == Kind::Lower && self.after(name).kind == Kind::Equals
        }
    }

    pub fn tuple(&mut self) -> Expression {
        let start = self.token.start;
        let first = self.operators(Level::Or);
        if self.separator == Separator::Comma || !self.eat(Kind::Comma) {
            return first;
        }
        let mut items = vec![first];
        items.extend(self.separated(Kind::Comma, |parser| parser.operators(Level::Or)));
        self.expression_since(start, ExpressionKind::Tuple(items))
    }

    /// Operands joined by operators of level `loosest` or tighter.
    pub fn operators(&mut self, loosest: Level) -> Expression {
        self.nested(|parser| {
            let start = parser.token.start;
            let mut left = parser.operand();
            while let Some(level) = parser.infix().filter(|level| *level >= loosest) {
                let kind = if level == Level::Cons {
                    let mut items = vec![left];
                    while parser.eat(Kind::DoubleColon) {
                        items.push(parser.operators(Level::Sum));
                    }
                    let tail = items.pop().map(Box::new);
                    ExpressionKind::List(items, tail)
                } else {
                    let operator = parser.take_name();
                    if level.right() != level {
                        parser.wrap();
                    }
                    let right = parser.operators(level.right());
                    ExpressionKind::Binary(operator, Box::new(left), Box::new(right))
                };
                left = parser.expression_since(start, kind);
            }
            left
        })
    }

    fn infix(&mut self) -> Option<Level> {
        match self.token.kind {
            Kind::Operator if matches!(self.current(), ":=" | "<-") => {
                self.lacks("references or assignment", NO_MUTATION);
                None
            }
            Kind::Operator | Kind::Equals | Kind::DoubleColon | Kind::Tag => {
                Level::of(self.current())
            }
            _ => None,
        }
    }

    pub fn at_expression(&self) -> bool {
        use Keyword::{For, Fun, Function, If, Let, Match, New};
        match self.token.kind {
            Kind::Keyword(Let | Fun | Function | If | Match | For | New) | Kind::Tag => true,
            Kind::Operator if matches!(self.current(), "-" | "-." | "+" | "+.") => true,
            _ => self.at_argument(),
        }
    }

    fn operand(&mut self) -> Expression {
        let start = self.token.start;
        let kind = match (self.token.kind, self.current()) {
            (Kind::Keyword(Keyword::Let), _) => return self.block(),
            (Kind::Keyword(Keyword::Fun), _) => self.function(),
            (Kind::Keyword(Keyword::Function), _) => {
                self.bump();
                ExpressionKind::Cases(self.arms())
            }
            (Kind::Keyword(Keyword::Match), _) => {
                self.bump();
                let subject = Box::new(self.enclosed());
                let found = self.expect_keyword(Keyword::With, "`with`") || self.at(Kind::Bar);
                if found {
                    ExpressionKind::Match(subject, self.arms())
                } else {
                    ExpressionKind::Error
                }
            }
            (Kind::Keyword(Keyword::If), _) => self.conditional(),
            (Kind::Keyword(Keyword::For), _) => self.comprehension(),
            (Kind::Keyword(Keyword::New), _) => {
                self.bump();
                self.new_nominal()
            }
            (Kind::Operator, "-" | "-." | "+" | "+.") => self.signed(),
            (Kind::Lower, "unbind") if self.at_special_word() => self.unbind(),
            (Kind::Lower, "rebind") if self.at_special_word() => self.rebind(),
            (Kind::Lower, word @ ("try" | "while" | "lazy")) if self.at_special_word() => {
                match word {
                    "try" => self.lacks("exceptions", NO_EXCEPTIONS),
                    "while" => self.lacks("`while` loops", "write a recursive function"),
                    _ => self.lacks("lazy values", "delay a computation with `fun () -> …`"),
                }
                self.bump();
                ExpressionKind::Error
            }
            _ => return self.application(),
        };
        self.expression_since(start, kind)
    }

    /// Whether a word that can also be a name has its special meaning here.
    fn at_special_word(&self) -> bool {
        use Keyword::{Begin, False, Fun, If, Let, Match, True};
        let next = self.peek();
        match self.current() {
            "unbind" if next.kind == Kind::OpenBrace => {
                let third = self.after(self.after(next)).kind;
                matches!(third, Kind::Colon | Kind::Keyword(Keyword::In))
                    || !self.rebound.contains("unbind")
            }
            "unbind" => false,
            word if self.rebound.contains(word) => false,
            _ => match next.kind {
                Kind::Keyword(keyword) => {
                    matches!(keyword, Begin | False | True | Fun | If | Let | Match)
                }
                Kind::Operator => self.source(next) == "!",
                Kind::Lower | Kind::Upper | Kind::Number | Kind::String | Kind::Group => true,
                kind => matches!(kind, Kind::OpenParenthesis | Kind::OpenBrace),
            },
        }
    }

    fn signed(&mut self) -> ExpressionKind {
        let sign = self.take_name();
        let negative = sign.text.starts_with('-');
        if self.at(Kind::Number) {
            let literal = self.number(negative);
            if sign.text.len() > 1 && matches!(literal, Literal::Int(_)) {
                self.report(Diagnostic::error(sign.span, "this sign is for a float, not an int"));
            }
            return ExpressionKind::Literal(literal);
        }
        let operand = self.operators(Level::Negation);
        if !negative {
            return operand.kind;
        }
        let negate = variable(Name { text: format!("~{}", sign.text).into(), span: sign.span });
        ExpressionKind::Apply(Box::new(negate), vec![operand])
    }

    fn function(&mut self) -> ExpressionKind {
        self.bump();
        let parameters = self.parameters();
        if parameters.is_empty() {
            self.unexpected("a parameter");
        }
        let result = self.eat(Kind::Colon).then(|| self.applied_type());
        if !self.expect_symbols("->") {
            return ExpressionKind::Error;
        }
        let mut body = self.block();
        if let Some(result) = result {
            let span = body.span;
            body = Expression { kind: ExpressionKind::Annotated(body.into(), result.into()), span };
        }
        ExpressionKind::Function(parameters, Box::new(body))
    }

    fn conditional(&mut self) -> ExpressionKind {
        self.bump();
        let condition = self.enclosed();
        if !self.expect_keyword(Keyword::Then, "`then`") {
            return ExpressionKind::Error;
        }
        let consequence = self.tuple();
        let takes_commas = self.reading == Reading::Bindery
            || matches!(consequence.kind, ExpressionKind::Tuple(_))
                && !self.text[consequence.span.range()].starts_with('(');
        let alternative = self
            .eat_keyword(Keyword::Else)
            .then(|| Box::new(if takes_commas { self.tuple() } else { self.operators(Level::Or) }));
        ExpressionKind::If(Box::new(condition), Box::new(consequence), alternative)
    }

    fn comprehension(&mut self) -> ExpressionKind {
        self.bump();
        let nominals = self.nab();
        let pattern = self.annotated_pattern();
        if self.at(Kind::Equals) {
            self.lacks("counting loops", "`for x in items -> …` maps over a sequence");
        }
        if !self.expect_keyword(Keyword::In, "`in`") {
            return ExpressionKind::Error;
        }
        let items = self.enclosed();
        ExpressionKind::For(Box::new(items), Box::new(self.arm_after(nominals, pattern)))
    }

    /// `X Y in e`, after `new`.
    fn new_nominal(&mut self) -> ExpressionKind {
        let nominal = self.name(Kind::Upper, "a nominal, which starts with a capital");
        let start = self.token.start;
        let body = if self.at(Kind::Upper) {
            let inner = self
                .under(std::slice::from_ref(&nominal), |parser| parser.nested(Self::new_nominal));
            self.expression_since(start, inner)
        } else if self.expect_keyword(Keyword::In, "`in`") {
            self.under(std::slice::from_ref(&nominal), Self::scope)
        } else {
            return ExpressionKind::Error;
        };
        ExpressionKind::New(nominal, Box::new(body))
    }

    fn unbind(&mut self) -> ExpressionKind {
        self.bump();
        let names = self.typed_names();
        if !self.expect_keyword(Keyword::In, "`in`") {
            return ExpressionKind::Error;
        }
        ExpressionKind::Unbind(names, Box::new(self.scope()))
    }

    fn rebind(&mut self) -> ExpressionKind {
        self.bump();
        let code = self.enclosed();
        self.expect_keyword(Keyword::With, "`with`");
        let open = self.token;
        if !self.expect(Kind::OpenBrace, "`{` and the values of the names") {
            return ExpressionKind::Error;
        }
        let given = self.terminated(Kind::CloseBrace, |parser| {
            let name = parser.name(Kind::Lower, "a name");
            let value = parser.field_value(&name);
            (name, value)
        });
        self.close(open);
        let otherwise = self.eat_keyword(Keyword::Else).then(|| self.tuple());
        ExpressionKind::Rebind(Box::new(Rebind { code, given, otherwise }))
    }

    fn arms(&mut self) -> Vec<Arm> {
        self.eat(Kind::Bar);
        self.separated(Kind::Bar, |parser| parser.arm(Vec::new()))
    }

    fn arm(&mut self, mut nominals: Vec<Name>) -> Arm {
        nominals.extend(self.nab());
        if self.at_parenthesised_arm() {
            let open = self.bump();
            let arm = self.nested(|parser| parser.within(Separator::None, |it| it.arm(nominals)));
            self.close(open);
            return arm;
        }
        if self.current() == "exception" && self.peek().kind == Kind::Upper {
            self.lacks("exceptions", NO_EXCEPTIONS);
        }
        let pattern = self.arm_pattern();
        self.arm_after(nominals, pattern)
    }

    fn arm_after(&mut self, nominals: Vec<Name>, pattern: crate::ast::Pattern) -> Arm {
        let guard = self.eat_keyword(Keyword::When).then(|| self.under(&nominals, Self::enclosed));
        let body = if self.expect_symbols("->") {
            self.under(&nominals, Self::block)
        } else {
            self.expression_since(self.previous_end, ExpressionKind::Error)
        };
        Arm { nominals, pattern, guard, body }
    }

    /// `nab X Y in`, any number of times.
    fn nab(&mut self) -> Vec<Name> {
        let mut nominals = Vec::new();
        while self.current() == "nab" && self.peek().kind == Kind::Upper {
            self.bump();
            while self.at(Kind::Upper) {
                nominals.push(self.take_name());
            }
            self.expect_keyword(Keyword::In, "`in`");
        }
        nominals
    }

    /// MLTS allows `(pattern -> body)`.
    fn at_parenthesised_arm(&self) -> bool {
        let (mut token, mut depth) = (self.token, 0);
        loop {
            match token.kind {
                Kind::OpenParenthesis => depth += 1,
                _ if depth == 0 => return false,
                Kind::CloseParenthesis => depth -= 1,
                Kind::Arrow => return true,
                Kind::Colon | Kind::Tag | Kind::DoubleSemicolon | Kind::End => return false,
                Kind::Keyword(Keyword::Let) => return false,
                _ => {}
            }
            token = self.after(token);
        }
    }
}

pub fn variable(name: Name) -> Expression {
    let span = name.span;
    Expression { kind: ExpressionKind::Variable(Path { modules: Vec::new(), name }), span }
}
