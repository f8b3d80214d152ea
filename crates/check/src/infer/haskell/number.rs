//! Numeric literals, which have any type of the class `Num`.
//!
//! A number is one item. So where subtyping would make its type variable a union or a repetition,
//! it becomes the numeric type in that instead.

use bindery_core::tree::Constant;
use bindery_syntax::Span;
use bindery_syntax::ast::Literal;

use crate::infer::application::Argument;
use crate::infer::pattern::{Elaboration, bound};
use crate::infer::{Goal, Inference, Resolution};
use crate::scope::{Meaning, Space};
use crate::typed::{Condition, Constraint, Predicate, Term};
use crate::types::{Node, Pattern, Type, Variable};

/// What is known of a type variable that must be numeric.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::infer) enum Number {
    Any,
    Fractional,
}

impl Number {
    pub fn default_type(self) -> Type {
        if self == Number::Any { Type::INT } else { Type::FLOAT }
    }
}

impl Inference {
    pub(in crate::infer) fn number(
        &mut self,
        value: Constant,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let expected =
            if let Goal::Is(expected, _) = goal { Some(self.types.expand(expected)) } else { None };
        let conversion = match (&value, expected) {
            (Constant::Int(_), Some(Type::INT)) => return (Term::Constant(value), Type::INT),
            (&Constant::Int(whole), Some(Type::FLOAT)) => {
                return (Term::Constant(Constant::Float(whole as f64)), Type::FLOAT);
            }
            (Constant::Int(_), _) => "fromInteger",
            (_, Some(Type::INT | Type::FLOAT)) => return (Term::Constant(value), Type::FLOAT),
            _ => "fromRational",
        };
        if let Some(Meaning::Binding(conversion)) = self.standard(Space::Value, conversion)
            && let (Term::Use(_, arguments, _), _) = self.instantiate(conversion, span)
        {
            return (Term::Number { value, conversion, of: arguments[0], span }, arguments[0]);
        }
        (Term::Error, Type::ERROR)
    }

    /// A literal that meets anything but an `Int` is compared by `==`.
    pub(in crate::infer) fn number_pattern(
        &mut self,
        state: &mut Elaboration,
        literal: &Literal,
        place: Type,
        span: Span,
    ) -> Option<Pattern> {
        let value = match *literal {
            Literal::Int(whole) => Constant::Int(whole),
            Literal::Float(fraction) => Constant::Float(fraction),
            _ => return None,
        };
        if self.types.expand(place) == Type::INT || !self.may_be_number(place) {
            return None;
        }
        let slot = self.temporary(span, place);
        let (number, found) = self.number(value, Goal::None, span);
        let operands = vec![
            Argument::Inferred(Term::variable(slot, span), place, span),
            Argument::Inferred(number, found, span),
        ];
        let (test, _) = self.call_standard("==", operands, Goal::None, span);
        state.head.conditions.push(Condition::Holds(test));
        Some(bound(slot))
    }

    /// Notes the variable that one of the prelude's numeric classes is asked of.
    pub(in crate::infer) fn note_number(&mut self, constraint: &Constraint) {
        let Predicate::Class(class) = constraint.predicate else { return };
        let class = &self.classes[class.0 as usize];
        let kind = match &*class.name {
            _ if !self.source(class.span.file).library => return,
            "Num" | "Real" | "Integral" => Number::Any,
            "Fractional" | "Floating" | "RealFrac" => Number::Fractional,
            _ => return,
        };
        if let Some(variable) = self.flexible(constraint.arguments[0]) {
            self.mark_number(variable, kind);
        }
    }

    fn mark_number(&mut self, variable: Variable, kind: Number) {
        let known = self.numbers.entry(variable).or_insert(kind);
        *known = kind.max(*known);
    }

    pub(in crate::infer) fn number_kind(&mut self, subject: Type) -> Option<Number> {
        let variable = self.flexible(subject)?;
        self.numbers.get(&variable).copied()
    }

    pub(in crate::infer) fn may_be_number(&mut self, subject: Type) -> bool {
        match self.form(subject) {
            Node::Int | Node::Float | Node::Variable(_) => true,
            Node::Data(..)
                if let Some(Meaning::Class(class)) = self.standard(Space::Class, "Num") =>
            {
                matches!(self.resolve_instance(class, &[subject]), Resolution::Found { .. })
            }
            _ => false,
        }
    }

    /// What `variable` is bound to in place of `value`.
    pub(in crate::infer) fn keep_numeric(&mut self, variable: Variable, mut value: Type) -> Type {
        let Some(&kind) = self.numbers.get(&variable) else { return value };
        if self.is_regular(value) {
            let mut items = self.types.items(value);
            items.retain(|&item| self.may_be_number(item));
            let has_default =
                items.iter().any(|&item| self.types.expand(item) == kind.default_type());
            let other = items.into_iter().find(|&item| self.types.expand(item) != Type::INT);
            value = other.filter(|_| !has_default).unwrap_or(kind.default_type());
        }
        if let Some(other) = self.flexible(value) {
            self.mark_number(other, kind);
        }
        value
    }

    /// Gives the numbers among the items of `actual` types that `expected` has.
    pub(in crate::infer) fn fit_numbers(&mut self, actual: Type, expected: Type) {
        if self.numbers.is_empty() {
            return;
        }
        let allowed = self.types.items(expected);
        for item in self.types.items(actual).into_iter().filter(|item| !allowed.contains(item)) {
            if let Some(variable) = self.flexible(item).filter(|it| self.numbers.contains_key(it)) {
                let _ = self.bind(variable, expected);
            }
        }
    }

    /// Settles the numbers in a type that is about to be looked at as a set of values.
    pub(in crate::infer) fn default_numbers(&mut self, subject: Type) {
        for variable in self.flexible_variables(subject) {
            if let Some(kind) = self.numbers.get(&variable) {
                self.types.variable_mut(variable).binding = Some(kind.default_type());
            }
        }
    }
}
