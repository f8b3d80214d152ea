//! XHaskell's tuples, which are sequences that inference takes apart as they were written.
//!
//! A type such as `(a, Int)` is unified component by component, as in Haskell, and a component
//! stays one component when it turns out to be a sequence. Inclusion still has the last word.

use bindery_syntax::Span;
use bindery_syntax::ast::{self, PatternKind};

use crate::infer::pattern::Elaboration;
use crate::infer::{Goal, Inference};
use crate::problem::Problem;
use crate::types::{Node, Pattern, Type};

impl Inference {
    /// The type of a sequence with these parts.
    pub(in crate::infer) fn sequence_type(&mut self, parts: &[Type]) -> Type {
        if self.in_xhaskell() {
            self.types.tuple(parts)
        } else {
            self.types.concat(parts.iter().copied())
        }
    }

    /// Whether the outermost form is one that Haskell has too.
    pub(in crate::infer) fn is_tuple(&mut self, subject: Type) -> bool {
        self.in_xhaskell() && matches!(self.form(subject), Node::Empty | Node::Concat(_))
    }

    fn components(&mut self, subject: Type) -> Option<Vec<Type>> {
        match self.form(subject) {
            Node::Empty => Some(Vec::new()),
            Node::Concat(parts) => Some(parts.to_vec()),
            _ => None,
        }
    }

    /// The components, with those that are tuples replaced by theirs.
    fn leaves(&mut self, subject: Type) -> Vec<Type> {
        let (mut pending, mut leaves) = (vec![subject], Vec::new());
        while let Some(next) = pending.pop() {
            match self.components(next) {
                Some(parts) => pending.extend(parts.into_iter().rev()),
                None => leaves.push(next),
            }
        }
        leaves
    }

    fn is_unknown(&mut self, subject: Type) -> bool {
        self.flexible(subject).is_some() && self.number_kind(subject).is_none()
    }

    /// The components of two tuples side by side, if they have equally many.
    fn paired(&mut self, first: Type, second: Type) -> Option<Vec<(Type, Type)>> {
        let (mut parts, mut others) = (self.components(first)?, self.components(second)?);
        let are_alike = parts.iter().zip(&others).all(|(&part, &other)| {
            self.is_tuple(part) == self.is_tuple(other)
                || self.is_unknown(part)
                || self.is_unknown(other)
        });
        if parts.len() != others.len() || !are_alike {
            (parts, others) = (self.leaves(first), self.leaves(second));
        }
        (parts.len() == others.len()).then(|| parts.into_iter().zip(others).collect())
    }

    /// Binds the variables of two tuples. Whether one then includes the other is for the caller to
    /// decide.
    pub(in crate::infer) fn align_tuples(&mut self, actual: Type, expected: Type) {
        if self.in_xhaskell() && !(self.is_settled(actual) && self.is_settled(expected)) {
            for (part, other) in self.paired(actual, expected).unwrap_or_default() {
                let _ = crate::with_stack(|| self.flow(part, other));
            }
        }
    }

    /// Whether Haskell would make two branches' types equal, so that they are no union.
    pub(in crate::infer) fn should_agree(
        &mut self,
        first: Type,
        second: Type,
        as_union: bool,
    ) -> bool {
        if !self.in_xhaskell() || self.is_settled(first) && self.is_settled(second) {
            return false;
        }
        for (one, other) in [(first, second), (second, first)] {
            if self.number_kind(one).is_some() {
                return self.may_be_number(other) || !as_union && !self.is_regular(other);
            }
        }
        let is_plain = !self.holds_regular(first) && !self.holds_regular(second);
        is_plain
            && (self.flexible(first).is_some()
                || self.flexible(second).is_some()
                || !self.is_regular(first) && !self.is_regular(second)
                || self.paired(first, second).is_some())
    }

    /// The goal of each part of a sequence.
    pub(in crate::infer) fn part_goals(&mut self, goal: Goal, count: usize) -> Vec<Goal> {
        match goal.hint() {
            Some(hint) if self.in_xhaskell() && !self.holds_regular(hint) => {
                match self.components(hint).filter(|parts| parts.len() == count) {
                    Some(parts) => parts.into_iter().map(Goal::Within).collect(),
                    None => vec![Goal::None; count],
                }
            }
            _ => vec![goal.for_part(); count],
        }
    }

    /// A pattern that has a part for each component of a tuple. Any other is left to POSIX rules.
    pub(in crate::infer) fn tuple_pattern(
        &mut self,
        state: &mut Elaboration,
        written: &[ast::Pattern],
        place: Type,
        span: Span,
    ) -> Option<Pattern> {
        if let Some(unknown) = self.flexible(place).filter(|_| self.number_kind(place).is_none()) {
            let level = self.types.variable(unknown).level;
            let parts: Vec<_> = written.iter().map(|_| self.types.fresh(level)).collect();
            self.types.variable_mut(unknown).binding = Some(self.types.tuple(&parts));
            self.file.guessed_tuples.insert(place);
        }
        let (mut parts, mut places): (Vec<_>, _) =
            (written.iter().collect(), self.components(place)?);
        if parts.len() != places.len() {
            (parts, places) = (flattened(written), self.leaves(place));
        }
        if parts.len() != places.len()
            || !parts.iter().zip(&places).all(|(part, &place)| self.takes_whole(part, place))
        {
            if self.file.guessed_tuples.remove(&place)
                && let Node::Variable(guess) = *self.types.node(place)
            {
                self.report(span, Problem::NeedsAnnotation("this pattern"));
                self.types.variable_mut(guess).binding = Some(Type::ERROR);
            }
            return None;
        }
        if parts.is_empty() {
            return Some(Pattern::Any);
        }
        state.regular = true;
        let parts = parts.into_iter().zip(places).map(|(part, place)| {
            Pattern::Typed(Box::new(self.pattern(state, part, Some(place))), place)
        });
        Some(Pattern::Sequence(parts.collect()))
    }

    /// The type that a lambda's parameter shows, if it is annotated or a tuple.
    pub(in crate::infer) fn parameter_shape(&mut self, pattern: &ast::Pattern) -> Option<Type> {
        match &pattern.kind {
            PatternKind::Annotated(_, annotation) => Some(self.annotation(annotation)),
            PatternKind::Sequence(parts) if self.in_xhaskell() && parts.len() > 1 => {
                let shape = |part| {
                    crate::with_stack(|| self.parameter_shape(part)).unwrap_or_else(|| self.fresh())
                };
                let parts: Vec<_> = parts.iter().map(shape).collect();
                Some(self.types.tuple(&parts))
            }
            _ => None,
        }
    }

    /// Whether a part of a pattern is meant for this component, and for no more or less.
    fn takes_whole(&mut self, part: &ast::Pattern, place: Type) -> bool {
        match &part.kind {
            _ if self.flexible(place).is_some() => true,
            PatternKind::Any | PatternKind::Variable(_) => true,
            PatternKind::As(inner, _) => self.takes_whole(inner, place),
            PatternKind::Or(sides) => sides.iter().all(|side| self.takes_whole(side, place)),
            PatternKind::Sequence(parts) => self.components(place).is_some_and(|places| {
                parts.len() == places.len()
                    && parts
                        .iter()
                        .zip(places)
                        .all(|(part, place)| crate::with_stack(|| self.takes_whole(part, place)))
            }),
            PatternKind::Annotated(_, annotation) => {
                let declared = self.annotation(annotation);
                self.same_type(declared, place)
                    || !self.is_settled(place)
                        && !self.holds_regular(place)
                        && !self.holds_regular(declared)
            }
            _ => self.types.is_item(place),
        }
    }
}

fn flattened(parts: &[ast::Pattern]) -> Vec<&ast::Pattern> {
    let (mut pending, mut leaves): (Vec<_>, _) = (parts.iter().rev().collect(), Vec::new());
    while let Some(next) = pending.pop() {
        match &next.kind {
            PatternKind::Sequence(inner) => pending.extend(inner.iter().rev()),
            _ => leaves.push(next),
        }
    }
    leaves
}
