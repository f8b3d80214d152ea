//! Expressions.

use super::{Element, Literal, Name, Path, Pattern, Signature, Type};
use crate::Span;

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Literal(Literal),
    /// Operators are variables too: `+`, and `~-` and `~-.` for negation.
    Variable(Path),
    /// A constructor or a nominal. Its arguments come from an `Apply` around it.
    Constructor(Path),
    Apply(Box<Expression>, Vec<Expression>),
    /// An operator between operands. `&&` and `||` evaluate the right one only if they must.
    Binary(Name, Box<Expression>, Box<Expression>),
    /// `fun p q -> e`
    Function(Vec<Pattern>, Box<Expression>),
    /// `function | p -> e`
    Cases(Vec<Arm>),
    /// A run of `let … in` and `e;` before a result, kept flat however long it is.
    Block(Vec<Statement>, Box<Expression>),
    If(Box<Expression>, Box<Expression>, Option<Box<Expression>>),
    Match(Box<Expression>, Vec<Arm>),
    Tuple(Vec<Expression>),
    /// `[a; b]`, or `a :: b :: rest` with a tail.
    List(Vec<Expression>, Option<Box<Expression>>),
    /// `{x = 1}`, or `{base with x = 1}`.
    Record(Option<Box<Expression>>, Vec<(Path, Expression)>),
    Field(Box<Expression>, Path),
    /// `(e : t)`
    Annotated(Box<Expression>, Box<Type>),
    /// `(e :? t)`
    Checked(Box<Expression>, Box<Type>),
    Sequence(Vec<Expression>),
    /// `for p in e when c -> body`
    For(Box<Expression>, Box<Arm>),
    /// XHaskell's `[e | p <- items, c]`. Only the checker can tell what it gives.
    Comprehension(Box<Expression>, Vec<Qualifier>, Option<Collection>),
    Element(Box<Element<Expression>>),
    Path(Box<Expression>, Box<Step>),
    /// `new X in e`
    New(Name, Box<Expression>),
    /// `X\ e`
    Abstraction(Name, Box<Expression>),
    /// `r @ t u`
    Instantiate(Box<Expression>, Vec<Expression>),
    /// `unbind {x : int} in e`
    Unbind(Vec<(Name, Type)>, Box<Expression>),
    /// `rebind e with {x = 1} else d`
    Rebind(Box<Rebind>),
    /// `$1`, in the definition of a family.
    Group(u32),
    /// XHaskell's way to pass a type: the `Book` of `library // Book`, where `//` is a method.
    Witness(Box<Type>),
    Error,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Let(Bindings),
    Family(Family),
    /// `let open List in`
    Open(Path),
    /// `e;`
    Effect(Expression),
}

#[derive(Clone, Debug)]
pub enum Qualifier {
    Generator(Pattern, Expression),
    Guard(Expression),
    Let(Vec<Statement>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    List,
    Sequence,
}

/// `let [rec] … and …`
#[derive(Clone, Debug)]
pub struct Bindings {
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

/// `pattern parameters : result = value`. With parameters or a signature, the pattern is a variable.
#[derive(Clone, Debug)]
pub struct Binding {
    pub pattern: Pattern,
    pub signature: Option<Signature>,
    pub parameters: Vec<Pattern>,
    pub result: Option<Type>,
    pub value: Expression,
    /// For an instance of a family, the use that asked for it.
    pub first_use: Option<Span>,
}

/// `let /regex/ = value`
#[derive(Clone, Debug)]
pub struct Family {
    /// The text between the slashes.
    pub regex: Name,
    pub parameters: Vec<Pattern>,
    pub result: Option<Type>,
    pub value: Expression,
}

/// `nab X Y in pattern when guard -> body`
#[derive(Clone, Debug)]
pub struct Arm {
    pub nominals: Vec<Name>,
    pub pattern: Pattern,
    pub guard: Option<Expression>,
    pub body: Expression,
}

#[derive(Clone, Debug)]
pub enum Step {
    /// `/`
    Children(Selector),
    /// `//`
    Descendants(Selector),
    /// `/@name`
    Attribute(Name),
}

#[derive(Clone, Debug)]
pub enum Selector {
    /// `<a>` or `<a|b>`
    Tags(Vec<Name>),
    /// `<_>`
    AnyElement,
    /// `_`: text as well as elements.
    Everything,
    /// XHaskell selects by type.
    Type(Type),
}

#[derive(Clone, Debug)]
pub struct Rebind {
    pub code: Expression,
    pub given: Vec<(Name, Expression)>,
    pub otherwise: Option<Expression>,
}
