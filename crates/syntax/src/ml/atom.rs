//! Application, and the expressions that can be arguments.

use super::expression::variable;
use super::lexer::{self, Keyword, Kind};
use super::parser::{Parser, Separator};
use super::precedence::Level;
use super::recovery::NO_MUTATION;
use crate::Diagnostic;
use crate::ast::{Expression, ExpressionKind, Literal, Name, Path, Selector, Statement, Step};

const NO_ARRAYS: &str = "use a list, a sequence or a `Map`";

impl Parser<'_> {
    /// `f a b`, and then any number of `@ t u`.
    pub fn application(&mut self) -> Expression {
        let start = self.token.start;
        let mut head = self.postfixed(Separator::None);
        if self.at_argument() {
            let mut arguments = Vec::new();
            if self.arity(&head) > 0 {
                arguments.push(self.fields_of(&head));
            }
            while self.at_argument() {
                arguments.push(self.argument(false));
            }
            head = self.expression_since(start, ExpressionKind::Apply(Box::new(head), arguments));
        }
        while self.eat(Kind::At) {
            self.wrap();
            let mut terms = vec![self.argument(true)];
            while self.at_argument() {
                terms.push(self.argument(true));
            }
            head = self.expression_since(start, ExpressionKind::Instantiate(Box::new(head), terms));
        }
        head
    }

    fn arity(&self, expression: &Expression) -> usize {
        match &expression.kind {
            ExpressionKind::Constructor(path)
                if path.modules.is_empty() && !self.nominals.contains(&path.name.text) =>
            {
                self.arities.get(&*path.name.text).copied().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// Between the fields of a constructor, a comma ends even `new X in e`, as it does in MLTS.
    fn fields_of(&mut self, constructor: &Expression) -> Expression {
        let several = self.arity(constructor) > 1;
        self.postfixed(if several { Separator::Comma } else { Separator::None })
    }

    /// The `App (m, n)` of `r @ App (m, n)` is one argument, as is that of `f App(m, n)`.
    fn argument(&mut self, is_term: bool) -> Expression {
        let start = self.token.start;
        let head = self.postfixed(Separator::None);
        let is_bare = head.span.start as usize == start;
        let touches = self.at(Kind::OpenParenthesis) && self.touches_previous();
        if is_bare && (touches || is_term) && self.arity(&head) > 0 && self.at_argument() {
            let fields = vec![self.fields_of(&head)];
            return self.expression_since(start, ExpressionKind::Apply(Box::new(head), fields));
        }
        head
    }

    pub fn at_argument(&self) -> bool {
        match self.token.kind {
            Kind::Lower => !self.at_phrase(),
            Kind::Upper | Kind::Number | Kind::Char | Kind::String | Kind::Group => true,
            Kind::OpenParenthesis | Kind::OpenBracket | Kind::OpenBrace => true,
            Kind::Keyword(Keyword::True | Keyword::False | Keyword::Begin) => true,
            Kind::Tag => !self.touches_previous() && self.at_element(),
            Kind::Operator => self.at_prefix_operator(),
            _ => false,
        }
    }

    fn at_prefix_operator(&self) -> bool {
        self.current().starts_with(['!', '~', '?']) && self.current() != "!="
    }

    /// An atom with its fields and path steps.
    fn postfixed(&mut self, separator: Separator) -> Expression {
        let start = self.token.start;
        let mut expression = self.atom(separator);
        loop {
            let kind = if self.at(Kind::Dot) {
                if matches!(self.peek().kind, Kind::OpenParenthesis | Kind::OpenBracket) {
                    self.lacks("indexing with `.(…)` or `.[…]`", "use `List.nth` or `String.get`");
                }
                self.bump();
                ExpressionKind::Field(Box::new(expression), self.path(Kind::Lower, "a field"))
            } else if let Some(step) = self.step() {
                ExpressionKind::Path(Box::new(expression), Box::new(step))
            } else {
                return expression;
            };
            self.wrap();
            expression = self.expression_since(start, kind);
        }
    }

    fn step(&mut self) -> Option<Step> {
        if self.at(Kind::SlashAt) {
            return Some(Step::Attribute(self.xml_name_token("the name of an attribute")));
        }
        if !self.at(Kind::Operator) || !matches!(self.current(), "/" | "//") {
            return None;
        }
        if self.peek().kind == Kind::SlashAt {
            let error = Diagnostic::error(self.token_span(), "`//` selects elements only");
            self.fail(error.note("the attributes of all descendants are `x//<_>/@name`"));
        }
        if !matches!(self.peek().kind, Kind::Tag | Kind::Underscore) {
            return None;
        }
        let slashes = self.bump();
        let selector = match self.eat(Kind::Underscore) {
            true => Selector::Everything,
            false => match self.bare_tags() {
                tags if &*tags[0].text == "_" => Selector::AnyElement,
                tags => Selector::Tags(tags),
            },
        };
        Some(match self.source(slashes) {
            "/" => Step::Children(selector),
            _ => Step::Descendants(selector),
        })
    }

    fn atom(&mut self, separator: Separator) -> Expression {
        let open = self.token;
        if self.at(Kind::OpenBrace) {
            self.find_quoted_string();
        }
        let kind = match self.token.kind {
            Kind::Lower if !(self.at_margin(open) && self.at_phrase() && open.start > 0) => {
                if self.text[open.end..].starts_with('\\') {
                    let message = "a nominal starts with a capital";
                    self.fail(Diagnostic::error(self.token_span(), message));
                }
                return variable(self.take_name());
            }
            Kind::Upper if self.peek().kind == Kind::Backslash => {
                let nominal = self.take_name();
                self.bump();
                let body = self.under(std::slice::from_ref(&nominal), |parser| {
                    parser.within(Separator::Comma, |parser| parser.operators(Level::Or))
                });
                ExpressionKind::Abstraction(nominal, Box::new(body))
            }
            Kind::Upper => self.qualified(),
            Kind::Group => {
                let number = self.current()[1..].parse().unwrap_or(u32::MAX);
                self.bump();
                ExpressionKind::Group(number)
            }
            Kind::OpenParenthesis if self.at_operator_name() => {
                return variable(self.operator_name());
            }
            Kind::OpenParenthesis | Kind::Keyword(Keyword::Begin) => {
                return self.within(separator, Self::parenthesised);
            }
            Kind::OpenBracket => {
                self.bump();
                if self.current().starts_with('|') {
                    self.lacks("arrays", NO_ARRAYS);
                }
                let items = self.within(Separator::Member, |parser| {
                    parser.terminated(Kind::CloseBracket, Self::tuple)
                });
                self.close(open);
                ExpressionKind::List(items, None)
            }
            Kind::OpenBrace => return self.braces(),
            Kind::Tag => return self.element(),
            Kind::Operator if self.at_prefix_operator() => self.prefixed(),
            _ => self.literal().map(ExpressionKind::Literal).unwrap_or_else(|| {
                self.unexpected("an expression");
                ExpressionKind::Error
            }),
        };
        self.expression_since(open.start.min(self.previous_end), kind)
    }

    fn prefixed(&mut self) -> ExpressionKind {
        match self.current() {
            "!" if !self.rebound.contains("!") => self.lacks("references", NO_MUTATION),
            "~" | "?" => self.lacks_labels(),
            _ => {}
        }
        let operator = variable(self.take_name());
        let operand = self.nested(|parser| parser.atom(Separator::None));
        if self.lost {
            return ExpressionKind::Error;
        }
        ExpressionKind::Apply(Box::new(operator), vec![operand])
    }

    pub fn lacks_labels(&mut self) {
        self.lacks(
            "labelled or optional arguments",
            "give arguments by position, as in `Option.value x 0`; pass a record or an `option`",
        );
    }

    /// `C`, `M.C`, `M.x`, `M.( + )` or `M.(e)`.
    fn qualified(&mut self) -> ExpressionKind {
        let mut modules = self.modules();
        match self.token.kind {
            Kind::Upper => ExpressionKind::Constructor(Path { modules, name: self.take_name() }),
            Kind::OpenParenthesis if self.at_operator_name() => {
                ExpressionKind::Variable(Path { modules, name: self.operator_name() })
            }
            Kind::OpenParenthesis | Kind::OpenBracket | Kind::OpenBrace => {
                let name = modules.remove(modules.len() - 1);
                let body = self.atom(Separator::None);
                ExpressionKind::Block(vec![Statement::Open(Path { modules, name })], body.into())
            }
            Kind::Lower => ExpressionKind::Variable(Path { modules, name: self.take_name() }),
            _ => {
                self.unexpected("a name from this module");
                ExpressionKind::Error
            }
        }
    }

    /// At `( + )`.
    pub fn at_operator_name(&self) -> bool {
        let rest = self.text[self.token.end..].trim_start();
        if !self.at(Kind::OpenParenthesis) || rest.starts_with('(') {
            return false;
        }
        let operator = lexer::next(rest, 0, |_, _| {});
        matches!(operator.kind, Kind::Operator | Kind::Equals)
            && rest[operator.end..].trim_start().starts_with(')')
    }

    pub fn operator_name(&mut self) -> Name {
        self.bump();
        let name = self.take_name();
        self.bump();
        name
    }

    fn parenthesised(&mut self) -> Expression {
        let open = self.bump();
        if self.at(Kind::CloseParenthesis) || self.at_keyword(Keyword::End) {
            self.close(open);
            return self.expression_since(open.start, ExpressionKind::Literal(Literal::Unit));
        }
        let start = self.token.start;
        let mut inner = self.block();
        if self.eat(Kind::Comma) {
            let mut fields = vec![inner];
            fields.extend(self.separated(Kind::Comma, Self::block));
            inner = self.expression_since(start, ExpressionKind::Tuple(fields));
        }
        let kind = if self.eat(Kind::Colon) || self.eat_text(":>") {
            ExpressionKind::Annotated(Box::new(inner), Box::new(self.type_expression()))
        } else if self.eat_text(":?") {
            ExpressionKind::Checked(Box::new(inner), Box::new(self.type_expression()))
        } else {
            self.close(open);
            return inner;
        };
        self.close(open);
        self.expression_since(open.start, kind)
    }
}
