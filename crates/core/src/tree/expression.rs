//! Expressions and patterns.

use std::sync::Arc;

use super::{ConstructorId, DataId, Global, Name, Primitive, Site, Test};

/// A variable. It is bound once in its top-level function or step, except that each side of an
/// `Or` binds the same ones. Numbers are small and start afresh in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(pub u32);

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Arc<str>,
    /// At least one.
    pub parameters: Vec<Local>,
    pub body: Expression,
    /// Where running out of stack in this function is reported.
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Constant(Constant),
    Local(Local),
    Global(Global),
    Function(Box<Function>),
    /// Functions are curried: there may be fewer or more arguments than the callee has parameters.
    Call(Box<Expression>, Vec<Expression>, Site),
    /// With exactly as many arguments as the primitive takes.
    Primitive(Primitive, Vec<Expression>, Site),
    Block(Vec<Statement>, Box<Expression>),
    If(Box<Expression>, Box<Expression>, Box<Expression>),
    /// Takes the first arm that matches, and fails if none does.
    Match(Box<Expression>, Vec<Arm>, Site),
    /// A variant or a record, with all its fields.
    Construct(ConstructorId, Vec<Expression>),
    Tuple(Vec<Expression>),
    /// `items` put before the list `tail`.
    List {
        items: Vec<Expression>,
        tail: Box<Expression>,
    },
    /// A field of a value that is known to have it: a tuple, a record or open code.
    Field(Box<Expression>, u32),
    /// The concatenation of the parts.
    Sequence(Vec<Expression>),
    /// The concatenation of the arm's results for those items that match it.
    For(Box<Expression>, Box<Arm>),
    Element(Box<Element>),
    Path(Box<Expression>, PathStep),
    Binder(Box<Binder>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Int(i64),
    Float(f64),
    Char(char),
    Text(Arc<str>),
}

#[derive(Clone, Debug)]
pub enum Statement {
    Let(Local, Expression),
    Recursive(Vec<(Local, Function)>),
    Effect(Expression),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    /// Tried in order. Each sees the variables of those before it.
    pub guards: Vec<Guard>,
    pub body: Expression,
}

#[derive(Clone, Debug)]
pub enum Guard {
    Condition(Expression),
    Match(Expression, Pattern),
}

#[derive(Clone, Debug)]
pub struct Element {
    /// The empty name is XHaskell's `{{…}}`, whose attributes may hold any value.
    pub tag: Name,
    /// Distinct names, in the order written. One whose value is `{}` is left out.
    pub attributes: Vec<(Name, Expression)>,
    pub content: Expression,
}

/// Applies to every item, in document order. The children of an element are its content; those of
/// a declared constructor are its fields, less any `{{…}}`. Other items have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathStep {
    Children(Selector),
    Descendants(Selector),
    Attribute(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selector {
    Tag(Name),
    AnyElement,
    /// The items that pass, each taken as a sequence of one.
    Test(Test),
}

/// Evaluates `body` with `nominal` bound to a nominal that is free in no live value.
#[derive(Clone, Debug)]
pub struct Binder {
    pub kind: BinderKind,
    pub nominal: Local,
    /// The name that the user gave it.
    pub name: Arc<str>,
    /// The variant type that it inhabits.
    pub data: DataId,
    /// An abstraction in scope, of the same type of nominal, that `body` goes on to open at
    /// `nominal`. If its own nominal is not open, taking that one makes the opening free.
    pub opens: Option<Local>,
    pub body: Expression,
    pub site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinderKind {
    /// `X\ e`: the result is the abstraction.
    Abstraction,
    /// `new X in e`: fails if the nominal is free in the result.
    New,
    /// `new X in e`, where the result cannot hold the nominal.
    NewUnchecked,
}

/// Any pattern but `Fields` may meet any value.
#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    Bind(Local, Box<Pattern>),
    Constant(Constant),
    /// Inclusive.
    Range(char, char),
    Constructor(ConstructorId, Vec<Pattern>),
    /// A value that is known to be a tuple or record with this many fields.
    Fields(Vec<Pattern>),
    /// Any nominal.
    Nominal,
    /// The first that matches.
    Or(Vec<Pattern>),
    /// Passes the test, and then matches the pattern.
    Test(Test, Box<Pattern>),
    /// An absent attribute is matched as `{}`.
    Element {
        tag: Option<Name>,
        attributes: Vec<(Name, Pattern)>,
        content: Box<Pattern>,
    },
    /// One item for each of `front` and `back`; what lies between matches `middle`, or is empty.
    /// They are matched in that order, and each may rely on those before it having matched.
    Items {
        front: Vec<Pattern>,
        middle: Option<Box<Pattern>>,
        back: Vec<Pattern>,
    },
    /// Cuts the sequence where the automaton says (see [`State::rest`](super::State::rest)), and
    /// matches the two sides. No other cut is tried.
    Split(Test, Box<Pattern>, Box<Pattern>),
}
