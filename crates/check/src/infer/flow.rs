//! Subsumption: a value of one type is used where another is expected.

use bindery_syntax::Span;

use super::unify::Mismatch;
use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::typed::Term;
use crate::types::{Needs, Node, Type};

impl Inference {
    /// Holds an expression to its goal, and gives the type that it then has.
    pub(super) fn meet(
        &mut self,
        (term, actual): (Term, Type),
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let Goal::Is(expected, reason) = goal else { return (term, actual) };
        let Err(mismatch) = self.flow_guessing(actual, expected, span) else {
            return (term, expected);
        };
        if self.in_xhaskell()
            && let Some(converted) = self.convert_text(&term, actual, expected, span)
        {
            return (converted, expected);
        }
        let deferred = self.defer_type_errors
            && matches!(mismatch, Mismatch::NotIncluded(..))
            && self.types.compile_test(actual, expected).is_ok();
        self.report(span, Problem::Mismatch { actual, expected, mismatch, reason, deferred });
        if deferred {
            return (self.checked(term, actual, expected, span), expected);
        }
        (Term::Error, if self.flexible(expected).is_some() { Type::ERROR } else { expected })
    }

    pub(crate) fn fits(&mut self, smaller: Type, larger: Type) -> bool {
        self.types.is_subtype(smaller, larger) == Ok(true)
    }

    /// Reports it if `actual` does not fit `expected`.
    pub(super) fn require(&mut self, actual: Type, expected: Type, reason: Reason, span: Span) {
        if let Err(mismatch) = self.flow_guessing(actual, expected, span) {
            self.report(
                span,
                Problem::Mismatch { actual, expected, mismatch, reason, deferred: false },
            );
        }
    }

    /// Decides `actual ⊆ expected`, binding variables as it must.
    pub(crate) fn flow(&mut self, actual: Type, expected: Type) -> Result<(), Mismatch> {
        let (actual, expected) = (self.types.follow(actual), self.types.follow(expected));
        if actual == expected {
            return Ok(());
        }
        match (self.flexible(actual), self.flexible(expected)) {
            (Some(first), Some(second)) => {
                return self.bind(first.max(second), self.types.variable_type(first.min(second)));
            }
            (Some(variable), None) | (None, Some(variable))
                if self.numbers.contains_key(&variable) =>
            {
                let other = if self.flexible(actual).is_some() { expected } else { actual };
                self.bind(variable, other)?;
                if self.types.variable(variable).binding.is_some() {
                    return self.flow(actual, expected);
                }
                let included = self.types.is_subtype(actual, expected)?;
                return if included {
                    Ok(())
                } else {
                    Err(Mismatch::NotIncluded(actual, expected))
                };
            }
            (None, Some(variable)) => return self.bind(variable, actual),
            (Some(variable), None) if let Some(item) = self.nominal_item(variable, expected) => {
                self.bind(variable, item)?;
                return self.flow(item, expected);
            }
            (Some(variable), None) => {
                return match self.bind(variable, expected) {
                    // `'a` fits `{'a*}`, whatever it is.
                    Err(_)
                        if self.is_regular(expected)
                            && self.types.is_subtype(actual, expected)? =>
                    {
                        Ok(())
                    }
                    outcome => outcome,
                };
            }
            (None, None) => {}
        }
        let (smaller, larger) = (self.types.expand(actual), self.types.expand(expected));
        if smaller == larger || smaller == Type::NOTHING {
            return Ok(());
        }
        if self.flexible(smaller).is_some() || self.flexible(larger).is_some() {
            return self.flow(smaller, larger);
        }
        match (self.types.node(smaller).clone(), self.types.node(larger).clone()) {
            (Node::Error, _) | (_, Node::Error) => {
                // What the error would have determined is unknown too.
                for variable in
                    [self.flexible_variables(smaller), self.flexible_variables(larger)].concat()
                {
                    self.types.variable_mut(variable).binding = Some(Type::ERROR);
                }
                Ok(())
            }
            (Node::Function(from, to), Node::Function(expected_from, expected_to)) => {
                self.flow(expected_from, from)?;
                self.flow(to, expected_to)
            }
            (Node::Abstraction(from, to), Node::Abstraction(expected_from, expected_to)) => {
                self.unify(from, expected_from)?;
                self.flow(to, expected_to)
            }
            (Node::Tuple(parts), Node::Tuple(expected_parts))
                if parts.len() == expected_parts.len() =>
            {
                parts
                    .iter()
                    .zip(expected_parts.iter())
                    .try_for_each(|(&part, &expected)| self.flow(part, expected))
            }
            (Node::Data(data, arguments), Node::Data(expected_data, expected_arguments))
                if data == expected_data && arguments.len() == expected_arguments.len() =>
            {
                let covariant = self.covariance(data);
                arguments.iter().zip(expected_arguments.iter()).zip(covariant.iter()).try_for_each(
                    |((&argument, &expected), &covariant)| {
                        if covariant {
                            self.flow(argument, expected)
                        } else {
                            self.unify(argument, expected)
                        }
                    },
                )
            }
            (Node::Code(result, needs), Node::Code(expected_result, given)) => {
                self.flow(result, expected_result)?;
                self.flow_needs(needs, given).unwrap_or(Err(Mismatch::Different(actual, expected)))
            }
            (_, Node::Apply(constructor, argument))
                if let Some((actual_constructor, last)) = self.split_application(smaller, true) =>
            {
                self.unify(actual_constructor, constructor)?;
                if actual_constructor == Type::STAR {
                    self.flow(actual, expected)
                } else {
                    self.flow_argument(constructor, last, argument)
                }
            }
            (Node::Apply(constructor, argument), _)
                if self.flexible(constructor).is_some()
                    && let Some((expected_constructor, last)) =
                        self.split_application(larger, false) =>
            {
                self.unify(constructor, expected_constructor)?;
                self.flow_argument(constructor, argument, last)
            }
            _ if self.is_regular(smaller) || self.is_regular(larger) => {
                self.flow_regular(actual, expected)
            }
            _ => Err(Mismatch::Different(actual, expected)),
        }
    }

    /// `None` if the code may need a name that is not given.
    fn flow_needs(
        &mut self,
        needs: Option<Needs>,
        given: Option<Needs>,
    ) -> Option<Result<(), Mismatch>> {
        let Some(given) = given else { return Some(Ok(())) };
        for (name, needed) in needs?.iter() {
            if let Err(mismatch) =
                self.flow(given.iter().find(|given| given.0 == *name)?.1, *needed)
            {
                return Some(Err(mismatch));
            }
        }
        Some(Ok(()))
    }

    /// Compares `argument constructor` with `expected constructor`.
    fn flow_argument(
        &mut self,
        constructor: Type,
        argument: Type,
        expected: Type,
    ) -> Result<(), Mismatch> {
        let constructor = self.types.follow(constructor);
        let applied = self.types.apply(constructor, argument);
        if matches!(self.types.node(applied), Node::Apply(..)) {
            return self.unify(argument, expected);
        }
        let expected = self.types.apply(constructor, expected);
        self.flow(applied, expected)
    }

    /// A type as a constructor with its last argument. If it may be widened, any sequence is a star.
    pub(super) fn split_application(&mut self, subject: Type, widen: bool) -> Option<(Type, Type)> {
        match self.form(subject) {
            Node::Apply(constructor, argument) => Some((constructor, argument)),
            Node::Star(item) => Some((Type::STAR, item)),
            Node::Data(data, arguments) => {
                let (last, others) = arguments.split_last()?;
                Some((self.types.intern(Node::Data(data, others.into())), *last))
            }
            _ if widen && self.is_regular(subject) => Some((Type::STAR, subject)),
            _ => None,
        }
    }

    fn flow_regular(&mut self, actual: Type, expected: Type) -> Result<(), Mismatch> {
        self.align_tuples(actual, expected);
        if !self.is_settled(expected) {
            self.solve_expected(actual, expected)?;
        }
        if self.types.is_subtype(actual, expected)? {
            return Ok(());
        }
        if !self.is_settled(actual) {
            self.fit_numbers(actual, expected);
            self.solve_actual(actual, expected)?;
            if self.types.is_subtype(actual, expected)? {
                return Ok(());
            }
        }
        Err(Mismatch::NotIncluded(actual, expected))
    }
}
