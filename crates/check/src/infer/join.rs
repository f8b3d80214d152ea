//! The type of an expression with several branches.

use bindery_core::tree::ConstructorId;
use bindery_syntax::Span;
use bindery_syntax::ast::{Expression, ExpressionKind};

use super::bounds::same_head;
use super::unify::Mismatch;
use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::typed::Term;
use crate::types::{Node, Type};

/// The branches of an `if`, a `match` or a list, as they are checked one by one.
pub(super) struct Branches {
    /// The goal of each branch.
    goal: Goal,
    types: Vec<(Type, Span)>,
    /// Whether different types make a union rather than an error.
    as_union: bool,
}

impl Inference {
    pub(super) fn branches(&mut self, goal: Goal) -> Branches {
        let goal = match goal {
            // Binding the variable to the first branch's type could leave no room for the others.
            Goal::Is(expected, _) if self.flexible(expected).is_some() => Goal::None,
            Goal::Is(expected, _) if !self.is_settled(expected) && self.holds_regular(expected) => {
                Goal::None
            }
            goal => goal,
        };
        let as_union =
            matches!(goal, Goal::Within(_)) || matches!(goal, Goal::Part) && !self.in_xhaskell();
        Branches { goal, types: Vec::new(), as_union }
    }

    pub(super) fn branch(&mut self, branches: &mut Branches, expression: &Expression) -> Term {
        let (term, actual) = self.expression(expression, branches.goal);
        branches.as_union |= matches!(expression.kind, ExpressionKind::Sequence(_));
        branches.types.push((actual, result_span(expression)));
        term
    }

    pub(super) fn add_branch(
        &mut self,
        branches: &mut Branches,
        branch: (Term, Type),
        span: Span,
    ) -> Term {
        let (term, actual) = self.meet(branch, branches.goal, span);
        branches.types.push((actual, span));
        term
    }

    /// The `()` of an `if` without `else`.
    pub(super) fn add_missing_else(&mut self, branches: &mut Branches, span: Span) -> Term {
        if let Some(&(then, _)) = branches.types.first()
            && self.flow(Type::UNIT, then).is_err()
        {
            self.report(span, Problem::MissingElse(then));
        }
        Term::constant(ConstructorId::UNIT)
    }

    /// Whether the branches so far are sequences.
    pub(super) fn are_sequences(&mut self, branches: &Branches) -> bool {
        branches.as_union || branches.types.iter().any(|branch| self.is_regular(branch.0))
    }

    pub(super) fn join_branches(&mut self, branches: Branches) -> Type {
        if let Goal::Is(expected, _) = branches.goal {
            return expected;
        }
        let as_union = self.are_sequences(&branches);
        let mut joined = Type::NOTHING;
        for (actual, span) in branches.types {
            let actual = if as_union { self.unless_diverging(actual) } else { actual };
            match self.join(joined, actual, as_union) {
                Ok(larger) => joined = larger,
                Err(mismatch) => self.report(
                    span,
                    Problem::Mismatch {
                        actual,
                        expected: joined,
                        mismatch,
                        reason: Reason::Branches,
                        deferred: false,
                    },
                ),
            }
        }
        joined
    }

    /// In plain ML `failwith "…"` has any type. Among sequences it has the empty one.
    pub(super) fn unless_diverging(&mut self, subject: Type) -> Type {
        match self.flexible(subject) {
            Some(variable) if self.file.diverging.contains(&variable) => Type::NOTHING,
            _ => subject,
        }
    }

    /// A type that holds both. Plain ML types must agree, unless `as_union`.
    pub(super) fn join(
        &mut self,
        first: Type,
        second: Type,
        as_union: bool,
    ) -> Result<Type, Mismatch> {
        let (first, second) = (self.types.follow(first), self.types.follow(second));
        if first == second || second == Type::NOTHING {
            return Ok(first);
        }
        if first == Type::NOTHING {
            return Ok(second);
        }
        if self.should_agree(first, second, as_union) && self.flow(second, first).is_ok() {
            return Ok(first);
        }
        let (form, other) = (self.form(first), self.form(second));
        let regular = self.is_regular(first) || self.is_regular(second);
        if !regular
            && same_head(&form, &other)
            && (self.holds_regular(first) || self.holds_regular(second))
        {
            match (&form, &other) {
                (Node::Tuple(parts), Node::Tuple(others)) => {
                    let parts = parts
                        .iter()
                        .zip(others.iter())
                        .map(|(&part, &other)| self.join_inside(part, other));
                    let parts = parts.collect::<Result<_, _>>()?;
                    return Ok(self.types.intern(Node::Tuple(parts)));
                }
                (Node::Data(data, parts), Node::Data(_, others))
                    if self.covariance(*data).iter().all(|&covariant| covariant) =>
                {
                    let parts = parts
                        .iter()
                        .zip(others.iter())
                        .map(|(&part, &other)| self.join_inside(part, other));
                    let parts = parts.collect::<Result<_, _>>()?;
                    return Ok(self.types.intern(Node::Data(*data, parts)));
                }
                (Node::Code(result, needs), Node::Code(other, other_needs)) => {
                    let result = self.join_inside(*result, *other)?;
                    let needs = self.join_needs(needs.clone(), other_needs.clone());
                    return Ok(self.types.intern(Node::Code(result, needs)));
                }
                (Node::Function(from, to), Node::Function(other_from, other_to)) => {
                    let from = if self.flow(*from, *other_from).is_ok() {
                        *from
                    } else {
                        self.flow(*other_from, *from).map(|()| *other_from)?
                    };
                    let to = self.join_inside(*to, *other_to)?;
                    return Ok(self.types.function(from, to));
                }
                _ => {}
            }
        }
        if !regular
            && (!as_union
                || same_head(&form, &other) && !(self.is_settled(first) && self.is_settled(second)))
        {
            match self.flow(second, first) {
                Ok(()) => return Ok(first),
                Err(mismatch) if !as_union => return Err(mismatch),
                Err(_) => {}
            }
        }
        Ok(if self.types.is_subtype(second, first)? {
            first
        } else if self.types.is_subtype(first, second)? {
            second
        } else {
            self.types.union([first, second])
        })
    }

    /// Joins two arguments of one constructor. An unknown one, as in `None` or `[]`, takes the
    /// other.
    fn join_inside(&mut self, first: Type, second: Type) -> Result<Type, Mismatch> {
        if self.flexible(first).is_some() || self.flexible(second).is_some() {
            self.flow(second, first)?;
            return Ok(first);
        }
        self.join(first, second, false)
    }
}

/// The part of an expression that gives its value.
fn result_span(expression: &Expression) -> Span {
    match &expression.kind {
        ExpressionKind::Block(_, result) => result_span(result),
        _ => expression.span,
    }
}
