//! Types. A variable that a `forall` binds is an index, so equality is α-equivalence.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::FxBuildHasher;

use crate::syntax::{Name, Shared, deep};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Type(Shared<Node>);

#[derive(Debug, PartialEq, Eq)]
struct Node {
    hash: u64,
    size: usize,
    is_nullable: bool,
    has_variables: bool,
    kind: Kind,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Variable(Name),
    /// The variable of the `forall` that is this many further out.
    Bound(usize),
    Data(Name, Vec<Type>),
    Arrow(Type, Type),
    Forall(Hint, Type),
    Empty,
    Pair(Type, Type),
    Choice(Type, Type),
    Star(Type),
}

/// A name that is kept only for printing.
#[derive(Clone, Debug, Eq)]
pub(super) struct Hint(pub Name);

impl PartialEq for Hint {
    fn eq(&self, _other: &Hint) -> bool {
        true
    }
}

impl Hash for Hint {
    fn hash<H: Hasher>(&self, _state: &mut H) {}
}

impl Hash for Type {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Kind {
    pub fn parts(&self) -> Vec<&Type> {
        match self {
            Kind::Variable(_) | Kind::Bound(_) | Kind::Empty => Vec::new(),
            Kind::Data(_, arguments) => arguments.iter().collect(),
            Kind::Forall(_, body) | Kind::Star(body) => vec![body],
            Kind::Arrow(left, right) | Kind::Pair(left, right) | Kind::Choice(left, right) => {
                vec![left, right]
            }
        }
    }
}

impl Type {
    pub(super) fn new(kind: Kind) -> Type {
        let parts = kind.parts();
        Type(Shared::new(Node {
            hash: FxBuildHasher.hash_one(&kind),
            size: parts.iter().fold(1, |size, part| part.size().saturating_add(size)),
            is_nullable: match &kind {
                Kind::Empty | Kind::Star(_) => true,
                Kind::Pair(left, right) => left.is_nullable() && right.is_nullable(),
                Kind::Choice(left, right) => left.is_nullable() || right.is_nullable(),
                _ => false,
            },
            has_variables: matches!(kind, Kind::Variable(_) | Kind::Bound(_))
                || parts.iter().any(|part| part.0.has_variables),
            kind,
        }))
    }

    pub(super) fn variable(name: &Name) -> Type {
        Type::new(Kind::Variable(name.clone()))
    }

    pub(super) fn named(name: &str) -> Type {
        Type::data(&name.into(), Vec::new())
    }

    pub(super) fn data(name: &Name, arguments: Vec<Type>) -> Type {
        Type::new(Kind::Data(name.clone(), arguments))
    }

    pub(super) fn arrow(parameter: Type, result: Type) -> Type {
        Type::new(Kind::Arrow(parameter, result))
    }

    pub(super) fn empty() -> Type {
        Type::new(Kind::Empty)
    }

    pub(super) fn pair(first: Type, second: Type) -> Type {
        Type::new(Kind::Pair(first, second))
    }

    pub(super) fn choice(left: Type, right: Type) -> Type {
        Type::new(Kind::Choice(left, right))
    }

    /// `<t1, <t2, ...>>`; with one item that item, and with none `<>`.
    pub(super) fn sequence(items: Vec<Type>) -> Type {
        items
            .into_iter()
            .rev()
            .reduce(|rest, item| Type::pair(item, rest))
            .unwrap_or_else(Type::empty)
    }

    /// `t1 | (t2 | ...)`, if there are any.
    pub(super) fn any_of(alternatives: Vec<Type>) -> Option<Type> {
        alternatives.into_iter().rev().reduce(|rest, first| Type::choice(first, rest))
    }

    /// `forall name. body`.
    pub(super) fn forall(name: &Name, body: &Type) -> Type {
        let bind = |kind: &Kind, depth| {
            (*kind == Kind::Variable(name.clone())).then(|| Type::new(Kind::Bound(depth)))
        };
        Type::new(Kind::Forall(Hint(name.clone()), body.replace(0, &bind)))
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub(super) fn size(&self) -> usize {
        self.0.size
    }

    /// `<> ∈ t`.
    pub(super) fn is_nullable(&self) -> bool {
        self.0.is_nullable
    }

    pub(super) fn is_label(&self) -> bool {
        !matches!(self.kind(), Kind::Empty | Kind::Pair(..) | Kind::Choice(..) | Kind::Star(_))
    }

    /// The body of a `forall`, with `argument` for its variable.
    pub(super) fn open(&self, argument: &Type) -> Type {
        self.replace(0, &|kind, depth| (*kind == Kind::Bound(depth)).then(|| argument.clone()))
    }

    pub(super) fn substitute(&self, names: &[Name], arguments: &[Type]) -> Type {
        self.replace(0, &|kind, _| match kind {
            Kind::Variable(name) => {
                Some(arguments[names.iter().position(|other| other == name)?].clone())
            }
            _ => None,
        })
    }

    fn replace(&self, depth: usize, variable: &dyn Fn(&Kind, usize) -> Option<Type>) -> Type {
        match self.kind() {
            _ if !self.0.has_variables => self.clone(),
            kind @ (Kind::Variable(_) | Kind::Bound(_)) => {
                variable(kind, depth).unwrap_or_else(|| self.clone())
            }
            kind => self.map(|part| {
                part.replace(depth + usize::from(matches!(kind, Kind::Forall(..))), variable)
            }),
        }
    }

    /// The same outermost form, with each part changed.
    pub(super) fn map(&self, mut change: impl FnMut(&Type) -> Type) -> Type {
        let mut part = |part: &Type| deep(|| change(part));
        Type::new(match self.kind() {
            Kind::Variable(_) | Kind::Bound(_) | Kind::Empty => return self.clone(),
            Kind::Data(name, arguments) => {
                Kind::Data(name.clone(), arguments.iter().map(part).collect())
            }
            Kind::Arrow(left, right) => Kind::Arrow(part(left), part(right)),
            Kind::Forall(hint, body) => Kind::Forall(hint.clone(), part(body)),
            Kind::Pair(left, right) => Kind::Pair(part(left), part(right)),
            Kind::Choice(left, right) => Kind::Choice(part(left), part(right)),
            Kind::Star(body) => Kind::Star(part(body)),
        })
    }

    /// Its parts in preorder, without those inside the ones that `enter` refuses.
    pub(super) fn walk(&self, enter: impl Fn(&Type) -> bool) -> impl Iterator<Item = &Type> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            if enter(part) {
                pending.extend(part.kind().parts().into_iter().rev());
            }
            Some(part)
        })
    }

    /// `Σ(t)`, in order of first occurrence.
    pub(super) fn labels(&self) -> Vec<Type> {
        distinct(self.walk(|part| !part.is_label()).filter(|part| part.is_label()).cloned())
    }

    pub(super) fn free_variables(&self) -> Vec<Name> {
        distinct(self.walk(|part| part.0.has_variables).filter_map(|part| match part.kind() {
            Kind::Variable(name) => Some(name.clone()),
            _ => None,
        }))
    }

    /// The parts of a choice, however it is nested.
    pub(super) fn alternatives(&self) -> Vec<Type> {
        let is_choice = |part: &Type| matches!(part.kind(), Kind::Choice(..));
        self.walk(is_choice).filter(|part| !is_choice(part)).cloned().collect()
    }
}

/// The first occurrence of each item.
pub(super) fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}
