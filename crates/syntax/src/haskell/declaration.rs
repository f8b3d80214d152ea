//! Signatures and equations, as they stand at top level and after `let` and `where`.

use rustc_hash::FxHashMap;

use super::build;
use super::clause::{Clause, Guarded};
use super::lexer::Kind;
use super::order;
use super::parser::{Parsed, Parser};
use crate::Diagnostic;
use crate::ast::{
    Arm, Binding, Expression, ExpressionKind, Name, Pattern, PatternKind, Signature, Statement,
};

#[derive(Default)]
pub struct Declarations {
    pub signatures: Vec<(Name, Signature)>,
    /// What is defined, and its clauses.
    definitions: Vec<(Pattern, Vec<Clause>)>,
}

impl Declarations {
    pub fn define(&mut self, defined: Pattern, clause: Clause) {
        if let Some((last, clauses)) = self.definitions.last_mut()
            && variable_of(last).is_some_and(|one| {
                variable_of(&defined).is_some_and(|other| one.text == other.text)
            })
            && !(clause.parameters.is_empty() && clauses[0].parameters.is_empty())
        {
            return clauses.push(clause);
        }
        self.definitions.push((defined, vec![clause]));
    }
}

pub fn variable_of(pattern: &Pattern) -> Option<&Name> {
    match &pattern.kind {
        PatternKind::Variable(name) => Some(name),
        _ => None,
    }
}

impl Parser<'_> {
    pub fn declarations(&mut self) -> Parsed<Declarations> {
        let mut declarations = Declarations::default();
        self.nested(|parser| parser.block(|parser| parser.declaration(&mut declarations)))?;
        Ok(declarations)
    }

    /// The block after `let`.
    pub fn local_bindings(&mut self) -> Parsed<Vec<Statement>> {
        let declarations = self.declarations()?;
        let groups = order::sort(self.bindings(declarations), Vec::new());
        Ok(groups.into_iter().map(|group| Statement::Let(group.bindings)).collect())
    }

    pub fn declaration(&mut self, declarations: &mut Declarations) -> Parsed<()> {
        if matches!(self.current(), "infix" | "infixl" | "infixr") {
            self.bump();
            if self.kind() == Kind::Number {
                self.bump();
            }
            self.separated(",", |parser| match parser.next_operator() {
                Some(_) => parser.take_operator(),
                None => Err(parser.unexpected("an operator")),
            })?;
            return Ok(());
        }
        let length = self.variable_length();
        if length > 0 && matches!(self.ahead(length).1, "::" | ",") {
            let names = self.separated(",", Self::variable)?;
            self.expect("::")?;
            let signature = self.signature()?;
            declarations.signatures.extend(names.into_iter().map(|name| (name, signature.clone())));
            return Ok(());
        }
        let (defined, parameters) = self.left_side(length)?;
        declarations.define(defined, self.right_side(parameters, "=")?);
        Ok(())
    }

    /// The number of tokens in `name` or `(operator)`, or 0 at neither.
    pub fn variable_length(&self) -> usize {
        match (self.ahead(0), self.ahead(1).0, self.ahead(2).1) {
            ((Kind::Lower, _), ..) => 1,
            ((_, "("), Kind::Operator, ")") => 3,
            _ => 0,
        }
    }

    pub fn variable(&mut self) -> Parsed<Name> {
        match self.at("(") {
            true => self.bracketed(")", |parser| parser.name(Kind::Operator, "an operator")),
            false => self.name(Kind::Lower, "a name"),
        }
    }

    /// `f p q`, `p + q`, or a pattern.
    fn left_side(&mut self, name_length: usize) -> Parsed<(Pattern, Vec<Pattern>)> {
        let as_pattern = |name: Name| build::variable_pattern(&name.text, name.span);
        let start = self.index;
        if name_length > 0 {
            let name = self.variable()?;
            if (self.next_operator().is_none() || self.at_bang()) && !self.at("@") {
                return Ok((as_pattern(name), self.parameters()?));
            }
            self.index = start;
        }
        if self.at_infix_head() {
            let (defined, mut parameters) =
                self.bracketed(")", |parser| parser.nested(|it| it.left_side(0)))?;
            parameters.extend(self.parameters()?);
            return Ok((defined, parameters));
        }
        let left = self.pattern(0)?;
        if self.next_operator().is_none() {
            return Ok((left, Vec::new()));
        }
        let operator = self.take_operator()?.name;
        Ok((as_pattern(operator), vec![left, self.pattern(0)?]))
    }

    /// At the `(f . g)` of `(f . g) x = …`.
    fn at_infix_head(&self) -> bool {
        let (kind, operator) = self.ahead(2);
        self.at("(")
            && self.ahead(1).0 == Kind::Lower
            && (kind == Kind::Operator && !operator.starts_with(':')
                || operator == "`" && self.ahead(3).0 == Kind::Lower)
    }

    /// `= e` or guards, and `where`. In a `case`, `equals` is `->`.
    fn right_side(&mut self, parameters: Vec<Pattern>, equals: &str) -> Parsed<Clause> {
        self.nested(|parser| {
            let mut bodies = Vec::new();
            while parser.at("|") || bodies.is_empty() {
                let guard = if parser.eat("|") { Some(parser.guard()?) } else { None };
                let is_guarded = guard.is_some();
                parser.expect(equals)?;
                bodies.push(Guarded { guard, body: parser.expression()? });
                parser.wrap()?;
                if !is_guarded {
                    break;
                }
            }
            let mut locals = Vec::new();
            if parser.eat("where") {
                let declarations = parser.declarations()?;
                locals = order::sort(parser.bindings(declarations), Vec::new());
            }
            Ok(Clause { parameters, bodies, locals })
        })
    }

    fn guard(&mut self) -> Parsed<Expression> {
        if self.at_generator() || self.at("let") {
            return Err(self.unread("pattern guards", "use `case`, or `where`"));
        }
        let (first, condition) = (self.here(), self.operators(0)?);
        if !self.eat(",") {
            return Ok(condition);
        }
        let rest = self.nested(Self::guard)?;
        Ok(build::binary("&&", condition, rest, self.since(first)))
    }

    /// The block after `of`.
    pub fn alternatives(&mut self) -> Parsed<Vec<Arm>> {
        let mut arms = Vec::new();
        self.block(|parser| {
            let pattern = parser.annotated_pattern(Self::applied_type)?;
            let clause = parser.right_side(Vec::new(), "->")?;
            arms.extend(parser.arms(pattern, clause));
            Ok(())
        })?;
        if arms.is_empty() { Err(self.unexpected("a pattern")) } else { Ok(arms) }
    }

    /// Each definition as one binding, with its signature.
    pub fn bindings(&mut self, declarations: Declarations) -> Vec<Binding> {
        let mut signatures = FxHashMap::default();
        for (name, signature) in declarations.signatures {
            if let Some((first, _)) = signatures.insert(name.text.clone(), (name.span, signature)) {
                let error =
                    Diagnostic::error(name.span, format!("`{}` has two signatures", name.text));
                self.report(error.related(first, "the first"));
            }
        }
        let mut defined = FxHashMap::default();
        let mut bindings = Vec::new();
        for (mut pattern, clauses) in declarations.definitions {
            let names = order::bound_by(&mut pattern);
            for name in &names {
                if let Some(first) = defined.insert(name.clone(), pattern.span) {
                    let error =
                        Diagnostic::error(pattern.span, format!("`{name}` is defined twice"))
                            .related(first, "first here")
                            .note("the clauses of a function stand together");
                    self.report(error);
                }
            }
            let mut binding = self.binding(pattern, clauses);
            let signature = names.iter().filter_map(|name| signatures.remove(name)).last();
            if variable_of(&binding.pattern).is_some() {
                binding.signature = signature.map(|(_, signature)| signature);
            }
            bindings.push(binding);
        }
        for (name, (span, signature)) in signatures {
            if !self.has_abandoned {
                self.report(Diagnostic::error(
                    span,
                    format!("`{name}` has a signature but no definition"),
                ));
            }
            let value = Expression { kind: ExpressionKind::Error, span };
            let binding = build::binding(build::variable_pattern(&name, span), Vec::new(), value);
            bindings.push(Binding { signature: Some(signature), ..binding });
        }
        bindings
    }
}
