//! What inference leaves for lowering: the core language's forms, with the types that lowering
//! still has to look at.

use std::sync::Arc;

use bindery_core::tree::{Constant, ConstructorId, Local, Name, Primitive};
use bindery_syntax::Span;

use crate::types::{Needs, Pattern, Selector, Type, Variable};

/// A variable, nominal, primitive or method: an index in the checker's bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BindingId(pub u32);

impl BindingId {
    /// Until they are lowered, patterns name their variables by binding.
    pub fn in_pattern(self) -> Local {
        Local(self.0)
    }
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Arc<str>,
    pub span: Span,
    pub kind: BindingKind,
    pub scheme: Scheme,
    /// The positions in the scheme's variables that its behaviour depends on. It is compiled once
    /// for each choice of these. `None` while its definition is being checked.
    pub needed: Option<Vec<usize>>,
    pub literals: Option<Literals>,
}

/// The strings that a binding is, or gives, where its type says only `string`.
#[derive(Clone, Copy, Debug)]
pub struct Literals {
    /// How many arguments it takes first.
    pub parameters: usize,
    pub choices: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    Local,
    Nominal,
    Global,
    Primitive(Primitive),
    /// A class, and a position among its methods.
    Method(ClassId, usize),
}

#[derive(Clone, Debug)]
pub struct Scheme {
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    pub body: Type,
}

impl Scheme {
    pub fn of(body: Type) -> Scheme {
        Scheme { variables: Vec::new(), constraints: Vec::new(), body }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub predicate: Predicate,
    pub arguments: Vec<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    Class(ClassId),
    /// The type can hold nominals.
    Open,
    /// The type's values are single items.
    Item,
}

#[derive(Clone, Debug)]
pub enum Term {
    Constant(Constant),
    /// An XHaskell literal, and the method that makes it a number of any type but `Int` and
    /// `Double`.
    Number {
        value: Constant,
        conversion: BindingId,
        of: Type,
        span: Span,
    },
    /// With a type for each variable of the scheme, or none if it is used inside its own definition.
    Use(BindingId, Vec<Type>, Span),
    Function(Box<Function>),
    Call(Box<Term>, Vec<Term>, Span),
    Primitive(Primitive, Vec<Term>, Span),
    Block(Vec<Statement>, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    Match(Box<Term>, Box<Cases>),
    For(Box<Term>, Box<Cases>),
    Construct(ConstructorId, Vec<Term>),
    Tuple(Vec<Term>),
    List(Vec<Term>, Box<Term>),
    Field(Box<Term>, u32),
    Sequence(Vec<Term>),
    Element(Name, Vec<(Name, Term)>, Box<Term>),
    Path {
        subject: Box<Term>,
        input: Type,
        step: Step,
        span: Span,
    },
    /// `e :? t`
    Checked {
        value: Box<Term>,
        known: Type,
        target: Type,
        span: Span,
    },
    /// The body of a recursive XHaskell definition. If its type only wraps a function, as an action
    /// or a parser does, it is evaluated when that function is called.
    Delayed(Box<Term>, Type, Span),
    /// `X\ e`, or `new X in e` with the type of its result.
    Binder {
        nominal: BindingId,
        new: Option<Type>,
        body: Box<Term>,
        span: Span,
    },
    Unbind(Box<Unbind>),
    Rebind(Box<Rebind>),
    /// Its error is reported, so it is never lowered.
    Error,
}

impl Term {
    pub fn constant(constructor: ConstructorId) -> Term {
        Term::Construct(constructor, Vec::new())
    }

    pub fn variable(binding: BindingId, span: Span) -> Term {
        Term::Use(binding, Vec::new(), span)
    }

    /// `body`, with `binding` standing for `value`.
    pub fn with(binding: BindingId, value: Term, body: Term) -> Term {
        Term::Block(vec![Statement::Let(binding, value)], Box::new(body))
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub parameters: Vec<BindingId>,
    pub body: Term,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Let(BindingId, Term),
    Recursive(Vec<(BindingId, Term)>),
    /// `let pattern = value`: one arm, whose body is not used, and the variables that it binds.
    Destructure(Term, Box<Cases>, Vec<BindingId>),
    Effect(Term),
}

#[derive(Clone, Debug)]
pub struct Cases {
    pub input: Type,
    /// Whether a sequence, union or element takes part, so that types guide the matching.
    pub regular: bool,
    pub arms: Vec<Arm>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub head: Head,
    pub guard: Option<Term>,
    pub body: Term,
}

/// The left side of an arm. What a first-order pattern cannot say is said of its variables.
#[derive(Clone, Debug)]
pub struct Head {
    pub pattern: Pattern,
    /// Bound by `nab`.
    pub nominals: Vec<BindingId>,
    /// Outer ones first.
    pub views: Vec<View>,
    pub conditions: Vec<Condition>,
    /// The variables that the user named.
    pub variables: Vec<BindingId>,
    pub span: Span,
}

/// Matches what `slot` holds, after opening or converting it.
#[derive(Clone, Debug)]
pub struct View {
    pub slot: BindingId,
    /// For `X\ pattern`.
    pub nominal: Option<BindingId>,
    /// For a field of the other syntax's constructor: its value in this syntax.
    pub converted: Option<Term>,
    /// Whether the pattern is known to take every value.
    pub total: bool,
    pub input: Type,
    pub regular: bool,
    pub pattern: Pattern,
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// `slot` is this nominal. The first slot of a `nab` nominal chooses it.
    Is { slot: BindingId, nominal: BindingId },
    /// The second occurrence of a variable.
    Equal { slot: BindingId, variable: BindingId },
    /// `variable @ nominals` is what `slot` holds.
    Applied { slot: BindingId, variable: BindingId, nominals: Vec<BindingId> },
    /// A test of the slots.
    Holds(Term),
    /// The nominal is not free in `slot`.
    Avoids { slot: BindingId, nominal: BindingId },
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Children(Selector),
    Descendants(Selector),
    Attribute(Name),
}

#[derive(Clone, Debug)]
pub struct Unbind {
    pub needs: Needs,
    /// Takes the names of `needs`, in order.
    pub function: Function,
    /// Its source, which needs only the library and the names of `captured`.
    pub text: Arc<str>,
    pub captured: Vec<Captured>,
}

/// A variable from outside an `unbind` that is mentioned in it.
#[derive(Clone, Debug)]
pub struct Captured {
    pub name: Arc<str>,
    pub binding: BindingId,
    pub value: Term,
}

#[derive(Clone, Debug)]
pub struct Rebind {
    pub code: Term,
    /// In the order written.
    pub given: Vec<(Arc<str>, Term)>,
    /// What is passed on: the names that the static type lists, or else all that are given.
    pub passed: Needs,
    pub otherwise: Option<Term>,
    pub span: Span,
}
