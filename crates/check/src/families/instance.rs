//! One instance of a family: its definition, with the groups filled in.

use std::sync::Arc;

use bindery_regular::text::TextRegex;
use bindery_syntax::ast::{
    Binding, Bindings, Expression, ExpressionKind, Family, Literal, Name, Path, Pattern,
    PatternKind, Statement, Type, TypeKind,
};
use bindery_syntax::walk::{self, Scope, Visitor};
use bindery_syntax::{Diagnostic, Span};

const LARGEST_INT: i64 = (1 << 62) - 1;

/// The instance for a use of `name`, and its number of expressions.
pub fn make(
    family: &Family,
    regex: &TextRegex,
    name: &Name,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Binding, usize) {
    let captures = regex.matches_whole(&name.text);
    let group = |index| captures.as_ref()?.get(index).map(|range| &name.text[range]);
    let texts = (0..=regex.group_count()).map(|index| group(index).unwrap_or("")).collect();
    let mut filler = Filler::new(family, texts, Some(name), diagnostics);
    let Family { parameters, result, value, .. } = filler.fill();
    let mut binding = Binding { parameters, result, value, ..super::failed(family, name) };
    if !filler.aliases.is_empty() {
        put_under(&mut binding, filler.aliases);
    }
    (binding, filler.size)
}

/// Reports the groups that the regular expression does not have, whether or not it matches a name.
pub fn check_groups(family: &Family, regex: &TextRegex, diagnostics: &mut Vec<Diagnostic>) {
    Filler::new(family, vec![""; regex.group_count() + 1], None, diagnostics).fill();
}

pub fn is_variable(text: &str) -> bool {
    text.starts_with(|first: char| first == '_' || (first.is_alphabetic() && !first.is_uppercase()))
}

struct Filler<'a> {
    family: &'a Family,
    /// What each group matched; the first is the whole name.
    texts: Vec<&'a str>,
    /// `None` while only the numbers of the groups are checked.
    name: Option<&'a Name>,
    diagnostics: &'a mut Vec<Diagnostic>,
    scope: Scope,
    /// An `open` or an inner family has been passed, and might take any variable.
    may_capture: bool,
    /// Variables from outside the family, under names that nothing in the definition can capture.
    aliases: Vec<Binding>,
    size: usize,
}

impl<'a> Filler<'a> {
    fn new(
        family: &'a Family,
        texts: Vec<&'a str>,
        name: Option<&'a Name>,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let (scope, aliases) = (Scope::default(), Vec::new());
        Filler { family, texts, name, diagnostics, scope, may_capture: false, aliases, size: 0 }
    }

    fn fill(&mut self) -> Family {
        let mut copy = self.family.clone();
        walk::function(self, &mut copy.parameters, copy.result.as_mut(), &mut copy.value);
        copy
    }

    fn group(&mut self, number: usize, span: Span) -> Option<&'a str> {
        let text = self.texts.get(number).copied();
        if text.is_none() && self.name.is_none() {
            let has = match self.texts.len() - 1 {
                0 => "has no groups".to_owned(),
                1 => "has one group".to_owned(),
                count => format!("has {count} groups"),
            };
            let error = Diagnostic::error(span, format!("this family has no group ${number}"));
            self.diagnostics.push(error.related(self.family.regex.span, has));
        }
        text
    }

    fn refuse(&mut self, span: Span, message: String) {
        if let Some(name) = self.name {
            let error = Diagnostic::error(span, format!("in `{}`, {message}", name.text));
            self.diagnostics.push(error.related(name.span, "used here"));
        }
    }

    /// A bare `$n`.
    fn token(&mut self, number: usize, span: Span) -> ExpressionKind {
        let Some(text) = self.group(number, span) else { return ExpressionKind::Error };
        let problem = if is_variable(text) && text != "_" {
            return self.outer_variable(Name { text: text.into(), span });
        } else if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
            format!("is neither a number nor a variable; `\"${number}\"` gives the text")
        } else if let Ok(value @ ..=LARGEST_INT) = text.parse() {
            return ExpressionKind::Literal(Literal::Int(value));
        } else {
            "does not fit in an `int`".to_owned()
        };
        self.refuse(span, format!("${number} is \"{text}\", which {problem}"));
        ExpressionKind::Error
    }

    fn outer_variable(&mut self, name: Name) -> ExpressionKind {
        let variable = |name| ExpressionKind::Variable(Path { modules: Vec::new(), name });
        if !self.may_capture && self.scope.depth_of(&name.text).is_none() {
            return variable(name);
        }
        let span = name.span;
        let alias = Name { text: format!("%{}", span.start).into(), span };
        self.aliases.push(Binding {
            value: Expression { kind: variable(name), span },
            first_use: None,
            ..super::failed(self.family, &alias)
        });
        variable(alias)
    }

    fn interpolate(&mut self, text: &mut Arc<str>, span: Span) {
        let mut pieces = text.split('$');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let after = piece.trim_start_matches(|digit: char| digit.is_ascii_digit());
            filled += match &piece[..piece.len() - after.len()] {
                "" => "$",
                digits => self.group(digits.parse().unwrap_or(usize::MAX), span).unwrap_or("_"),
            };
            filled += after;
        }
        *text = filled.into();
    }
}

impl Visitor for Filler<'_> {
    fn scope(&mut self) -> &mut Scope {
        &mut self.scope
    }

    fn expression(&mut self, expression: &mut Expression) {
        self.size += 1;
        match &mut expression.kind {
            ExpressionKind::Group(number) => {
                expression.kind = self.token(*number as usize, expression.span);
            }
            ExpressionKind::Literal(Literal::String(text)) => {
                self.interpolate(text, expression.span)
            }
            _ => walk::expression(self, expression),
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        match &mut pattern.kind {
            PatternKind::Literal(Literal::String(text)) => self.interpolate(text, pattern.span),
            _ => walk::pattern(self, pattern),
        }
    }

    fn written_type(&mut self, written: &mut Type) {
        match &mut written.kind {
            TypeKind::String(text) => self.interpolate(text, written.span),
            _ => walk::written_type(self, written),
        }
    }

    /// The groups in an inner family's definition are its own.
    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Family(inner) => {
                self.may_capture = true;
                self.size += (inner.value.span.end - inner.value.span.start) as usize;
            }
            Statement::Open(_) => self.may_capture = true,
            _ => walk::statement(self, statement),
        }
    }

    fn xml_name(&mut self, name: &mut Name) {
        if !name.text.contains('$') {
            return;
        }
        self.interpolate(&mut name.text, name.span);
        let starts_well =
            name.text.starts_with(|first: char| first.is_alphabetic() || first == '_');
        if !starts_well || name.text.contains('\'') {
            self.refuse(name.span, format!("this is \"{}\", which is not an XML name", name.text));
        }
    }
}

/// Turns `f x : t = e` into `f = let aliases in fun x -> (e : t)`.
fn put_under(binding: &mut Binding, aliases: Vec<Binding>) {
    let span = binding.value.span;
    let boxed = |kind| Box::new(Expression { kind, span });
    let mut kind = std::mem::replace(&mut binding.value.kind, ExpressionKind::Error);
    if let Some(result) = binding.result.take() {
        kind = ExpressionKind::Annotated(boxed(kind), Box::new(result));
    }
    if !binding.parameters.is_empty() {
        kind = ExpressionKind::Function(std::mem::take(&mut binding.parameters), boxed(kind));
    }
    let aliases = Statement::Let(Bindings { recursive: false, bindings: aliases });
    binding.value.kind = ExpressionKind::Block(vec![aliases], boxed(kind));
}
