//! Calls, and the order in which their arguments are looked at.

use bindery_core::tree::{Constant, Primitive};
use bindery_syntax::Span;
use bindery_syntax::ast::{Expression, ExpressionKind, Literal, Name, Path};

use super::bounds::Bounds;
use super::expression::boolean;
use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::scope::{Meaning, Space};
use crate::typed::{Predicate, Term};
use crate::types::{Node, Type, Variable};

pub(super) enum Argument<'a> {
    Written(&'a Expression),
    Inferred(Term, Type, Span),
}

impl Argument<'_> {
    fn is_lambda(&self) -> bool {
        matches!(self, Argument::Written(written)
            if matches!(written.kind, ExpressionKind::Function(..) | ExpressionKind::Cases(_)))
    }

    pub fn span(&self) -> Span {
        match self {
            Argument::Written(expression) => expression.span,
            Argument::Inferred(_, _, span) => *span,
        }
    }
}

impl Inference {
    pub(super) fn binary(
        &mut self,
        operator: &Name,
        left: &Expression,
        right: &Expression,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        match &*operator.text {
            "&&" | "||" => {
                let left = Box::new(self.check(left, Type::BOOL, Reason::Plain));
                let right = Box::new(self.check(right, Type::BOOL, Reason::Plain));
                let term = if &*operator.text == "&&" {
                    Term::If(left, right, Box::new(boolean(false)))
                } else {
                    Term::If(left, Box::new(boolean(true)), right)
                };
                (term, Type::BOOL)
            }
            // As one call, the piped value can give a lambda's parameter its type.
            "|>" if self.is_library_operator(operator) => {
                let (value, piped) = self.infer(left);
                let binding = self.temporary(left.span, piped);
                let argument =
                    Argument::Inferred(Term::variable(binding, left.span), piped, left.span);
                let (call, result) = self.application(right, vec![argument], goal, right.span);
                (Term::with(binding, value, call), result)
            }
            "@@" | "$" if self.is_library_operator(operator) => {
                self.application(left, vec![Argument::Written(right)], goal, span)
            }
            _ => {
                let kind =
                    ExpressionKind::Variable(Path { modules: Vec::new(), name: operator.clone() });
                self.application(
                    &Expression { kind, span: operator.span },
                    vec![Argument::Written(left), Argument::Written(right)],
                    goal,
                    span,
                )
            }
        }
    }

    fn is_library_operator(&mut self, operator: &Name) -> bool {
        matches!(self.find(Space::Value, &operator.text), Some(Meaning::Binding(binding))
            if self.is_library(binding))
    }

    pub(super) fn application<'a>(
        &mut self,
        callee: &'a Expression,
        mut arguments: Vec<Argument<'a>>,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        match &callee.kind {
            ExpressionKind::Apply(inner, first) => {
                arguments.splice(..0, first.iter().map(Argument::Written));
                return self.application(inner, arguments, goal, span);
            }
            ExpressionKind::Constructor(path) => {
                return self.construction(path, arguments, goal, span);
            }
            _ => {}
        }
        let function = self.infer(callee);
        self.call(function, callee.span, arguments, goal, span)
    }

    pub(super) fn call(
        &mut self,
        (function, whole): (Term, Type),
        callee: Span,
        mut arguments: Vec<Argument>,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        if let (Term::Use(binding, ..), [Argument::Written(condition)]) =
            (&function, &arguments[..])
            && matches!(condition.kind, ExpressionKind::Literal(Literal::Bool(false)))
            && self.is_from_library(*binding, "pervasives.bdy", &["assert"])
        {
            return self.absurdity(span);
        }
        let mut source = None;
        if self.keeps_items(&function)
            && let Some(last) = arguments.pop_if(|last| !last.is_lambda())
        {
            let span = last.span();
            let (term, found) = self.argument(last, Goal::None);
            arguments.push(Argument::Inferred(term, found, span));
            source = Some(found);
        }
        let (own, pure) = match &function {
            Term::Use(binding, instance, _) => {
                let pure = self.binding(*binding).needed.as_ref().is_some_and(Vec::is_empty);
                (instance.iter().filter_map(|&argument| self.flexible(argument)).collect(), pure)
            }
            _ => (Vec::new(), false),
        };
        let (mut function, mut result, mut taken) = (function, whole, 0);
        while !arguments.is_empty() {
            let parameters = self.parameters(&mut result, arguments.len());
            if parameters.is_empty() {
                if !matches!(self.form(result), Node::Error | Node::Nothing) {
                    self.report(
                        callee,
                        Problem::NotFunction { callee: whole, taken, extra: arguments[0].span() },
                    );
                }
                self.discard(arguments);
                return (Term::Error, Type::ERROR);
            }
            taken += parameters.len();
            let rest = arguments.split_off(parameters.len());
            if let Some(variable) = self.flexible(result)
                && pure
                && own.contains(&variable)
                && !parameters
                    .iter()
                    .any(|&parameter| self.types.free_variables(parameter).contains(&variable))
            {
                self.file.diverging.insert(variable);
            }
            let terms = self.arguments(
                &parameters,
                result,
                &own,
                arguments,
                if rest.is_empty() { goal } else { Goal::None },
            );
            function = Term::Call(Box::new(function), terms, span);
            arguments = rest;
        }
        (function, source.map_or(result, |source| self.as_full_as(result, source)))
    }

    /// As in OCaml, `assert false` has every type.
    fn absurdity(&mut self, span: Span) -> (Term, Type) {
        let (message, result) = (Constant::Text("assertion failed".into()), self.fresh());
        let variable = self.flexible(result);
        self.file.diverging.extend(variable);
        (Term::Primitive(Primitive::Fail, vec![Term::Constant(message)], span), result)
    }

    /// Checks arguments that have no function to go to, for the errors inside them.
    pub(super) fn discard(&mut self, arguments: Vec<Argument>) {
        for argument in arguments {
            self.argument(argument, Goal::Is(Type::ERROR, Reason::Plain));
        }
    }

    /// Takes up to `count` parameters off a function type.
    fn parameters(&mut self, function: &mut Type, count: usize) -> Vec<Type> {
        let mut parameters = Vec::new();
        if let Some(unknown) = self.flexible(*function) {
            let level = self.types.variable(unknown).level;
            // One call with all the arguments builds no partial application.
            let types: Vec<_> = (0..=count).map(|_| self.types.fresh(level)).collect();
            let whole = types.into_iter().rev().reduce(|to, from| self.types.function(from, to));
            self.types.variable_mut(unknown).binding = whole;
        }
        while parameters.len() < count
            && let Node::Function(from, to) = self.form(*function)
        {
            parameters.push(from);
            *function = to;
        }
        parameters
    }

    fn argument(&mut self, argument: Argument, goal: Goal) -> (Term, Type) {
        match argument {
            Argument::Written(expression) => self.expression(expression, goal),
            Argument::Inferred(term, actual, span) => self.meet((term, actual), goal, span),
        }
    }

    /// Checks the arguments of a function or constructor, and chooses its type arguments, `own`.
    /// Lambdas come last, so that the other arguments can give their parameters types.
    pub(super) fn arguments(
        &mut self,
        parameters: &[Type],
        result: Type,
        own: &[Variable],
        arguments: Vec<Argument>,
        goal: Goal,
    ) -> Vec<Term> {
        if own.is_empty() {
            return arguments
                .into_iter()
                .zip(parameters)
                .map(|(argument, &parameter)| {
                    self.argument(argument, Goal::Is(parameter, Reason::Plain)).0
                })
                .collect();
        }
        let all_limits = self.limits(result, own, goal);
        // As a hint, a plain type would only turn an argument's errors into unions.
        let mut limits: Vec<_> =
            all_limits.iter().copied().filter(|limit| self.holds_regular(limit.1)).collect();
        let mut terms = vec![Term::Error; parameters.len()];
        let (mut inferred, mut lambdas) = (Vec::new(), Vec::new());
        for (position, (argument, &parameter)) in arguments.into_iter().zip(parameters).enumerate()
        {
            match argument {
                Argument::Written(lambda) if argument.is_lambda() => {
                    lambdas.push((position, lambda))
                }
                _ if self.is_settled(parameter)
                    || self.is_list_comprehension(&argument, parameter)
                    || self.as_format(parameter).is_some() =>
                {
                    terms[position] = self.argument(argument, Goal::Is(parameter, Reason::Plain)).0
                }
                _ => {
                    let (span, hint) = (argument.span(), self.hint(parameter, &limits));
                    let found = self.argument(argument, hint);
                    limits.extend(self.limits_from_function(found.1, parameter, own));
                    inferred.push((position, self.as_annotated(found, parameter), span));
                }
            }
        }
        let mut involved =
            inferred.iter().flat_map(|(position, found, _)| [found.1, parameters[*position]]);
        let mut accumulators = Vec::new();
        if !all_limits.is_empty() || involved.any(|subject| self.holds_regular(subject)) {
            let mut bounds = Bounds::new(own.to_vec());
            for (position, found, _) in &inferred {
                self.collect_bounds(&mut bounds, found.1, parameters[*position]);
            }
            let still_growing: Vec<_> = lambdas
                .iter()
                .flat_map(|&(position, lambda)| {
                    self.bound_by_lambda(&mut bounds, lambda, parameters[position])
                })
                .collect();
            bounds.limit(&all_limits);
            accumulators = self.apply_bounds(bounds, &still_growing);
        }
        // What is sure comes first, so that it can give the lambdas' other parameters their types.
        let (sure, growing): (Vec<_>, Vec<_>) = inferred.into_iter().partition(|(position, ..)| {
            accumulators.iter().all(|(variable, _)| {
                !self.types.free_variables(parameters[*position]).contains(variable)
            })
        });
        for (position, found, span) in sure {
            terms[position] =
                self.meet(found, Goal::Is(parameters[position], Reason::Plain), span).0;
        }
        let expected = lambdas.iter().map(|&(position, lambda)| (lambda, parameters[position]));
        self.widen(accumulators, &expected.collect::<Vec<_>>());
        for (position, found, span) in growing {
            terms[position] =
                self.meet(found, Goal::Is(parameters[position], Reason::Plain), span).0;
        }
        for (position, lambda) in lambdas {
            let goal = Goal::Is(parameters[position], Reason::Plain);
            let found = match self.hint_for_result(parameters[position], &limits) {
                Some(hint) => self.expression(lambda, Goal::Within(hint)),
                None => self.expression(lambda, goal),
            };
            terms[position] = self.meet(found, goal, lambda.span).0;
        }
        terms
    }

    /// An instance is chosen by a variable's annotation, and not by the part of it that happens to
    /// reach the variable, or the arm that it is used in.
    fn as_annotated(&mut self, (term, found): (Term, Type), parameter: Type) -> (Term, Type) {
        if let Term::Use(binding, ..) = term
            && let Some(annotation) =
                self.file.annotations.get(&binding).copied().or_else(|| self.unnarrowed(binding))
            && self.file.wanted.iter().rev().any(|wanted| {
                wanted.0.arguments.contains(&parameter) && wanted.0.predicate != Predicate::Item
            })
        {
            return (term, annotation);
        }
        (term, found)
    }

    /// The upper bounds that the goal puts on the type arguments. In plain ML it fixes them
    /// outright.
    fn limits(&mut self, result: Type, own: &[Variable], goal: Goal) -> Vec<(Variable, Type)> {
        let Some(expected) = goal.hint().filter(|&expected| self.flexible(expected).is_none())
        else {
            return Vec::new();
        };
        let is_sequence = self.is_regular(result) || self.flexible(result).is_some();
        let expected = match goal {
            Goal::Is(..) if !self.holds_regular(expected) && !self.holds_regular(result) => {
                // A mismatch is reported when the whole call meets its goal.
                if self.number_kind(result).is_none() || self.may_be_number(expected) {
                    let _ = self.flow(result, expected);
                }
                return Vec::new();
            }
            // The action in a monad is simply given the type that is asked for.
            Goal::Is(..)
                if matches!(self.form(result), Node::Apply(..))
                    && !self.is_regular(expected)
                    && self.is_settled(expected) =>
            {
                let _ = self.flow(result, expected);
                return Vec::new();
            }
            Goal::Within(_)
                if is_sequence && self.is_regular(expected) && self.holds_regular(expected) =>
            {
                self.any_number_of_items(expected)
            }
            _ => expected,
        };
        let mut bounds = Bounds::new(own.to_vec());
        self.collect_bounds(&mut bounds, result, expected);
        let mut limits = bounds.upper_bounds();
        let in_sequence = self.holds_regular(result);
        limits.retain(|limit| {
            self.is_settled(limit.1) && (in_sequence || self.holds_regular(limit.1))
        });
        limits
    }

    /// What a function that is passed accepts, as a hint for the arguments after it.
    fn limits_from_function(
        &mut self,
        function: Type,
        parameter: Type,
        own: &[Variable],
    ) -> Vec<(Variable, Type)> {
        if !matches!(self.form(function), Node::Function(from, _) if self.is_regular(from)) {
            return Vec::new();
        }
        let mut bounds = Bounds::new(own.to_vec());
        self.collect_bounds(&mut bounds, function, parameter);
        let mut limits = bounds.upper_bounds();
        limits.retain(|limit| self.is_settled(limit.1) && self.is_regular(limit.1));
        limits
    }

    fn hint(&mut self, parameter: Type, limits: &[(Variable, Type)]) -> Goal {
        if limits.is_empty() {
            return Goal::None;
        }
        let hint = self.types.substitute(parameter, limits);
        if self.is_settled(hint) { Goal::Within(hint) } else { Goal::None }
    }

    /// A function type with its result, if that is still open, as large as the limits allow.
    fn hint_for_result(&mut self, function: Type, limits: &[(Variable, Type)]) -> Option<Type> {
        let Node::Function(from, to) = self.form(function) else {
            let open: Vec<_> = limits
                .iter()
                .copied()
                .filter(|limit| self.types.variable(limit.0).binding.is_none())
                .collect();
            return self.hint(function, &open).hint().filter(|_| !self.is_settled(function));
        };
        let to = self.hint_for_result(to, limits)?;
        Some(self.types.function(from, to))
    }

    /// Notes a lambda's annotations, and gives the variables that its result will flow into.
    fn bound_by_lambda(
        &mut self,
        bounds: &mut Bounds,
        lambda: &Expression,
        mut expected: Type,
    ) -> Vec<Variable> {
        let mut written = match &lambda.kind {
            ExpressionKind::Function(parameters, _) => parameters.iter(),
            _ => [].iter(),
        };
        while let Node::Function(from, to) = self.form(expected) {
            if let Some(declared) = written.next().and_then(|it| self.parameter_shape(it)) {
                self.collect_bounds(bounds, from, declared);
            }
            expected = to;
        }
        self.flexible_variables(expected)
    }
}
