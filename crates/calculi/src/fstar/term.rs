//! Terms, patterns and values.

use std::ops::Range;
use std::rc::Rc;

use super::types::Type;
use crate::syntax::{self, Arithmetic, Name, Operator, Precedence, Printer, deep};

pub(super) type Term = syntax::Term<Form>;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// A local variable, or a definition of the program.
    Variable(Name),
    Constructor(Name),
    Number(i64),
    String(Name),
    /// `error : forall a. String -> a`.
    Error,
    Lambda(Name, Type),
    Apply,
    TypeLambda(Name),
    TypeApply(Type),
    /// The name is bound in the definition and in the body.
    Let(Name, Type),
    /// Its children are the scrutinee, then a body for each pattern.
    Case(Rc<Vec<Pattern>>),
    Empty,
    Pair,
    Arithmetic(Arithmetic),
}

/// Functions recurse over a pattern, so the parser bounds its depth.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub shape: Shape,
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// The type may be left out where the place fixes it: anywhere but in a sequence.
    Variable(Name, Option<Type>),
    /// So may the type arguments.
    Constructor(Name, Vec<Type>, Vec<Pattern>),
    /// `<p1, <p2, ...>>`, or `<>`. It never has exactly one part.
    Sequence(Vec<Pattern>),
    /// Only chapter 6's patterns have this.
    Choice(Vec<Pattern>),
}

/// A variable that may be repeated in a pattern, and is never used.
pub(super) const WILDCARD: &str = "_";

impl Pattern {
    pub fn variables(&self) -> Vec<Name> {
        match &self.shape {
            Shape::Variable(name, _) if **name == *WILDCARD => Vec::new(),
            Shape::Variable(name, _) => vec![name.clone()],
            Shape::Constructor(_, _, parts) | Shape::Sequence(parts) | Shape::Choice(parts) => {
                parts.iter().flat_map(Pattern::variables).collect()
            }
        }
    }

    fn variable_mut(&mut self, wanted: &str) -> Option<&mut Name> {
        match &mut self.shape {
            Shape::Variable(name, _) => (**name == *wanted).then_some(name),
            Shape::Constructor(_, _, parts) | Shape::Sequence(parts) | Shape::Choice(parts) => {
                parts.iter_mut().find_map(|part| part.variable_mut(wanted))
            }
        }
    }

    fn map_types(&self, change: &impl Fn(&Type) -> Type) -> Pattern {
        let all = |parts: &[Pattern]| parts.iter().map(|part| part.map_types(change)).collect();
        let shape = match &self.shape {
            Shape::Variable(name, annotation) => {
                Shape::Variable(name.clone(), annotation.as_ref().map(change))
            }
            Shape::Constructor(name, types, parts) => {
                Shape::Constructor(name.clone(), types.iter().map(change).collect(), all(parts))
            }
            Shape::Sequence(parts) => Shape::Sequence(all(parts)),
            Shape::Choice(parts) => Shape::Choice(all(parts)),
        };
        Pattern { shape, span: self.span() }
    }

    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

/// `{argument/name}term`. Nothing is reduced under a binder, so the argument is closed.
pub(super) fn substitute_type(term: &Term, name: &Name, argument: &Type) -> Term {
    let change = |within: &Type| {
        within.substitute(std::slice::from_ref(name), std::slice::from_ref(argument))
    };
    let form = match term.operator() {
        Form::TypeLambda(bound) if bound == name => return term.clone(),
        _ if term.children().is_empty() => return term.clone(),
        Form::Lambda(variable, annotation) => Form::Lambda(variable.clone(), change(annotation)),
        Form::Let(variable, annotation) => Form::Let(variable.clone(), change(annotation)),
        Form::TypeApply(applied) => Form::TypeApply(change(applied)),
        Form::Case(patterns) => {
            Form::Case(Rc::new(patterns.iter().map(|pattern| pattern.map_types(&change)).collect()))
        }
        other => other.clone(),
    };
    let children =
        term.children().iter().map(|child| deep(|| substitute_type(child, name, argument)));
    term.becomes(form, children.collect::<Vec<_>>())
}

/// The items of a value, as rule (Pat-Norm) leaves them.
pub(super) fn items(value: &Term) -> Vec<Term> {
    let mut items = Vec::new();
    let mut pending = vec![value];
    while let Some(part) = pending.pop() {
        match part.operator() {
            Form::Empty | Form::Pair => pending.extend(part.children().iter().rev()),
            _ => items.push(part.clone()),
        }
    }
    items
}

/// The value itself if it is one item, perhaps beside some `<>`.
pub(super) fn single(value: &Term) -> Option<Term> {
    match value.operator() {
        Form::Empty | Form::Pair => <[Term; 1]>::try_from(items(value)).ok().map(|[item]| item),
        _ => Some(value.clone()),
    }
}

/// `<e1, <e2, ...>>`; with one item that item, and with none `<>`.
pub(super) fn sequence(items: Vec<Term>, span: Range<usize>) -> Term {
    let pair = |rest, item| Term::new(Form::Pair, [item, rest], span.clone());
    items.into_iter().rev().reduce(pair).unwrap_or_else(|| Term::new(Form::Empty, [], span))
}

/// A constructor with what it has been applied to.
pub(super) struct Construction<'a> {
    pub name: &'a Name,
    pub types: Vec<Type>,
    pub fields: Vec<Term>,
}

impl Construction<'_> {
    pub fn of(term: &Term) -> Option<Construction<'_>> {
        let (mut types, mut fields, mut head) = (Vec::new(), Vec::new(), term);
        loop {
            match head.operator() {
                Form::Apply => fields.push(head.children()[1].clone()),
                Form::TypeApply(argument) => types.push(argument.clone()),
                Form::Constructor(name) => {
                    types.reverse();
                    fields.reverse();
                    return Some(Construction { name, types, fields });
                }
                _ => return None,
            }
            head = &head.children()[0];
        }
    }

    pub fn build(self, span: Range<usize>) -> Term {
        let head = Term::new(Form::Constructor(self.name.clone()), [], span);
        let head = self
            .types
            .into_iter()
            .fold(head, |head, argument| head.becomes(Form::TypeApply(argument), [head.clone()]));
        self.fields
            .into_iter()
            .fold(head, |head, field| head.becomes(Form::Apply, [head.clone(), field]))
    }
}

/// A value as a result is shown: sequences are flat, and constructors have no type arguments.
pub(super) fn normal_form(value: &Term) -> Term {
    let item = |item: Term| match Construction::of(&item) {
        Some(Construction { name, fields, .. }) => {
            let fields = fields.iter().map(|field| deep(|| normal_form(field))).collect();
            Construction { name, types: Vec::new(), fields }.build(item.span())
        }
        None => item,
    };
    sequence(items(value).into_iter().map(item).collect(), value.span())
}

impl Operator for Form {
    fn variable(name: Name) -> Self {
        Form::Variable(name)
    }

    fn as_variable(&self) -> Option<&Name> {
        if let Form::Variable(name) = self { Some(name) } else { None }
    }

    fn binders(&self, child: usize) -> Vec<Name> {
        match self {
            Form::Lambda(name, _) | Form::Let(name, _) => vec![name.clone()],
            Form::Case(patterns) if child > 0 => patterns[child - 1].variables(),
            _ => Vec::new(),
        }
    }

    fn binder_mut(&mut self, child: usize, index: usize) -> Option<&mut Name> {
        let name = self.binders(child).swap_remove(index);
        match self {
            Form::Lambda(name, _) | Form::Let(name, _) => Some(name),
            Form::Case(patterns) => Rc::make_mut(patterns)[child - 1].variable_mut(&name),
            _ => None,
        }
    }

    /// Whether the term is a value.
    fn is_settled(&self, children: &[Term]) -> bool {
        let is_construction = |head: &Term| match head.operator() {
            Form::Constructor(_) => true,
            Form::Apply | Form::TypeApply(_) => !is_error(head),
            _ => false,
        };
        let are_values = children.iter().all(Term::is_settled);
        match self {
            Form::Variable(_) | Form::Let(..) | Form::Case(_) | Form::Arithmetic(_) => false,
            Form::TypeApply(_) if matches!(children[0].operator(), Form::Error) => true,
            Form::Apply | Form::TypeApply(_) => are_values && is_construction(&children[0]),
            Form::Pair => are_values,
            _ => true,
        }
    }

    fn precedence(&self) -> Precedence {
        match self {
            Form::Lambda(..) | Form::TypeLambda(_) | Form::Let(..) | Form::Case(_) => {
                Precedence::Open
            }
            Form::Apply | Form::TypeApply(_) => Precedence::Application,
            Form::Arithmetic(operation) => operation.precedence(),
            Form::Number(number) => Precedence::of_number(*number),
            _ => Precedence::Atom,
        }
    }

    fn print(term: &Term, out: &mut Printer) {
        super::print::term(term, out);
    }
}

/// Whether `term` is `error`, with or without its type argument.
pub(super) fn is_error(term: &Term) -> bool {
    match term.view() {
        (Form::TypeApply(_), [head]) => matches!(head.operator(), Form::Error),
        (form, _) => matches!(form, Form::Error),
    }
}
