//! The set of all the types that a term has.
//!
//! There is no principal type: `<x:int | x>` is both `code` and `int^1`. But the set always has
//! one of a few shapes, on which each typing rule is a simple operation, so no search is needed.

use super::types::{Context, Kind, Level, Type};
use crate::syntax::{Name, Shared, deep};

#[derive(Clone)]
pub(super) struct Shape(Shared<Set>);

pub(super) enum Set {
    /// Every type, as `error` has.
    Any,
    /// `int` at every level.
    Int,
    /// `code` at level 0.
    Code,
    /// `(T → τ^S)^S'` for each `τ^(S·S')` in the body's set.
    Function(Type, Shape),
    /// The inner types inside one more level, and perhaps also `code`.
    Open { need: Need, inner: Shape, is_code: bool },
}

/// The levels that one rebind may be typed with.
#[derive(Clone)]
pub(super) struct Need {
    pub level: Level,
    /// An annotation fixes the context; an unbind allows any that holds its unbinders.
    pub is_exact: bool,
}

/// Two sets have no type in common, perhaps because a name would need two types.
pub(super) struct Disjoint(pub Option<(Name, Type, Type)>);

impl Shape {
    pub fn new(set: Set) -> Shape {
        Shape(Shared::new(set))
    }

    /// The supertypes of one type.
    pub fn of(least: &Type) -> Shape {
        Shape::new(match least.kind() {
            Kind::Int => Set::Int,
            Kind::Code => Set::Code,
            Kind::Arrow(parameter, result) => {
                Set::Function(parameter.clone(), deep(|| Shape::of(result)))
            }
            Kind::Open(level, inner) => Set::Open {
                need: Need { level: level.clone(), is_exact: true },
                inner: deep(|| Shape::of(inner)),
                is_code: false,
            },
        })
    }

    /// What a rebind must supply, and the types that the term has after it.
    pub fn uncover(&self) -> Option<(Need, Shape)> {
        match &*self.0 {
            Set::Any | Set::Int => Some((Need { level: None, is_exact: false }, self.clone())),
            Set::Code => None,
            Set::Function(parameter, body) => {
                let (need, body) = deep(|| body.uncover())?;
                Some((need, Shape::new(Set::Function(parameter.clone(), body))))
            }
            Set::Open { need, inner, .. } => Some((need.clone(), inner.clone())),
        }
    }

    /// The parameter's type, if it is a function at some level.
    pub fn parameter(&self) -> Option<&Type> {
        match &*self.0 {
            Set::Function(parameter, _) => Some(parameter),
            Set::Open { inner, .. } => deep(|| inner.parameter()),
            _ => None,
        }
    }

    /// The types of its application to a fitting argument.
    pub fn applied(&self) -> Option<Shape> {
        match &*self.0 {
            Set::Any => Some(self.clone()),
            Set::Int | Set::Code => None,
            Set::Function(_, body) => Some(body.clone()),
            Set::Open { need, inner, .. } => Some(Shape::new(Set::Open {
                need: need.clone(),
                inner: deep(|| inner.applied())?,
                is_code: false,
            })),
        }
    }

    pub fn contains(&self, wanted: &Type) -> bool {
        deep(|| match (&*self.0, wanted.kind()) {
            (_, Kind::Open(level, inner)) => self
                .uncover()
                .is_some_and(|(need, rest)| need.allows(level) && rest.contains(inner)),
            (_, Kind::Code) => self.is_code(),
            (Set::Any, _) | (Set::Int, Kind::Int) => true,
            (Set::Function(own, body), Kind::Arrow(parameter, result)) => {
                own == parameter && body.contains(result)
            }
            _ => false,
        })
    }

    fn is_code(&self) -> bool {
        matches!(&*self.0, Set::Any | Set::Code | Set::Open { is_code: true, .. })
    }

    /// The types that are in both sets.
    pub fn meet(&self, other: &Shape) -> Result<Shape, Disjoint> {
        let is_code = self.is_code() && other.is_code();
        let common = deep(|| match (&*self.0, &*other.0) {
            (Set::Any, _) | (Set::Int, Set::Int) => Ok(other.clone()),
            (_, Set::Any) => Ok(self.clone()),
            (Set::Function(own, left), Set::Function(parameter, right)) if own == parameter => {
                Ok(Shape::new(Set::Function(own.clone(), left.meet(right)?)))
            }
            (Set::Open { .. }, _) | (_, Set::Open { .. }) => {
                let ((first, left), (second, right)) =
                    self.uncover().zip(other.uncover()).ok_or(Disjoint(None))?;
                Ok(Shape::new(Set::Open {
                    need: first.join(second)?,
                    inner: left.meet(&right)?,
                    is_code,
                }))
            }
            _ => Err(Disjoint(None)),
        });
        if common.is_err() && is_code { Ok(Shape::new(Set::Code)) } else { common }
    }

    /// The type of least level, other than `code` if it has another.
    pub fn least(&self) -> Type {
        match &*self.0 {
            Set::Any | Set::Int => Type::new(Kind::Int),
            Set::Code => Type::new(Kind::Code),
            Set::Function(parameter, body) => Type::arrow(parameter, deep(|| body.least())),
            Set::Open { need, inner, .. } => deep(|| inner.least()).inside(&[&need.level]),
        }
    }

    /// The first few levels at which it is `code`.
    pub fn code_types(&self) -> Vec<Type> {
        const SHOWN: usize = 4;
        let (mut levels, mut found, mut current) = (Vec::new(), Vec::new(), self);
        loop {
            if current.is_code() {
                found.push(Type::new(Kind::Code).inside(&levels));
            }
            match &*current.0 {
                Set::Open { need, inner, .. } if found.len() < SHOWN => {
                    levels.push(&need.level);
                    current = inner;
                }
                _ => return found,
            }
        }
    }
}

impl Need {
    /// A name that it needs, and that `supplied` lacks or gives another type.
    pub fn missing_from(&self, supplied: &Context) -> Option<(&Name, &Type)> {
        self.level.iter().flatten().find(|(name, needed)| supplied.get(*name) != Some(needed))
    }

    fn allows(&self, level: &Level) -> bool {
        match level {
            Some(context) if !self.is_exact => self.missing_from(context).is_none(),
            _ => self.level == *level,
        }
    }

    fn join(self, other: Need) -> Result<Need, Disjoint> {
        let (Some(own), Some(others)) = (&self.level, &other.level) else {
            return Ok(if self.level.is_some() { self } else { other });
        };
        let mut all = own.clone();
        for (name, second) in others {
            if let Some(first) =
                all.insert(name.clone(), second.clone()).filter(|first| first != second)
            {
                return Err(Disjoint(Some((name.clone(), first, second.clone()))));
            }
        }
        let level = Some(all);
        match self.allows(&level) && other.allows(&level) {
            true => Ok(Need { level, is_exact: self.is_exact || other.is_exact }),
            false => Err(Disjoint(None)),
        }
    }
}
