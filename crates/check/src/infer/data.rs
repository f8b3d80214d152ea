//! Building variants, tuples, lists and records.

use bindery_core::tree::{ConstructorId, DataId};
use bindery_syntax::Span;
use bindery_syntax::ast::{Expression, ExpressionKind, Path};

use super::application::Argument;
use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::scope::{Meaning, Space};
use crate::typed::{Function, Term};
use crate::types::{Node, Type, Variable};

/// A constructor's type, with fresh type arguments.
pub(super) struct Shape {
    pub fields: Vec<Type>,
    pub result: Type,
    pub own: Vec<Variable>,
}

impl Inference {
    pub(super) fn shape(&mut self, constructor: ConstructorId) -> Shape {
        let data = self.types.constructor(constructor).data;
        let arguments: Vec<_> =
            (0..self.types.data(data).parameters.len()).map(|_| self.fresh()).collect();
        let own = arguments.iter().filter_map(|&argument| self.flexible(argument)).collect();
        Shape {
            fields: self.types.fields(constructor, &arguments),
            result: self.types.intern(Node::Data(data, arguments.into())),
            own,
        }
    }

    /// The constructor, or for a field its record, that `path` names. As in OCaml, an expected
    /// type's own name comes before a later declaration's.
    pub(super) fn find_constructor(
        &mut self,
        space: Space,
        path: &Path,
        expected: Option<Type>,
    ) -> Option<ConstructorId> {
        let named = |this: &Self, constructor| {
            let constructor = this.types.constructor(constructor);
            match &constructor.labels {
                Some(labels) => space == Space::Field && labels.contains(&path.name.text),
                None => space == Space::Constructor && constructor.name == path.name.text,
            }
        };
        if let (true, Some(Node::Data(data, _))) =
            (path.modules.is_empty(), expected.map(|expected| self.form(expected)))
        {
            let in_scope = matches!(self.file.scope.get(space, &path.name.text), Some(Meaning::Constructor(found))
                if self.types.constructor(*found).data == data);
            if !in_scope
                && let Some(&own) = self
                    .types
                    .data(data)
                    .constructors
                    .iter()
                    .find(|&&constructor| named(self, constructor))
            {
                return Some(own);
            }
        }
        match self.lookup(space, path)? {
            Meaning::Constructor(constructor) => Some(constructor),
            _ => None,
        }
    }

    pub(super) fn construction(
        &mut self,
        path: &Path,
        arguments: Vec<Argument>,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        if let Some(nominal) = self.find_nominal(path) {
            if !arguments.is_empty() {
                return self.fail(span, Problem::NominalWithArgument(path.name.text.clone()));
            }
            return self.instantiate(nominal, path.span());
        }
        let Some(constructor) = self.find_constructor(Space::Constructor, path, goal.hint()) else {
            self.discard(arguments);
            return (Term::Error, Type::ERROR);
        };
        if let [Argument::Written(Expression { kind: ExpressionKind::Record(None, fields), .. })] =
            arguments[..]
            && self.in_xhaskell()
        {
            return self.labelled_construction(path, constructor, fields, goal, span);
        }
        let omitted = self.omitted_attributes(constructor, &arguments, path.span());
        let mut arguments: Vec<_> =
            omitted.iter().map(Argument::Written).chain(arguments).collect();
        if let Some(function) = self.native_constructor(constructor) {
            let function = self.instantiate(function, path.span());
            return self.call(function, path.span(), arguments, goal, span);
        }
        let Shape { fields, result, own } = self.shape(constructor);
        let mut given = arguments.len();
        if self.in_xhaskell() {
            if given < fields.len() {
                return self.partial_construction(
                    constructor,
                    Shape { fields, result, own },
                    arguments,
                    span,
                );
            }
        } else if given == 0
            && !fields.is_empty()
            && goal.hint().is_none_or(|hint| {
                self.flexible(hint).is_some() || matches!(self.form(hint), Node::Function(..))
            })
        {
            return self.constructor_function(constructor, &fields, result, span);
        } else if given == 1 && fields.len() > 1 {
            let Argument::Written(Expression { kind: ExpressionKind::Tuple(parts), .. }) =
                arguments[0]
            else {
                let whole = self.types.intern(Node::Tuple(fields.as_slice().into()));
                let terms = self.arguments(&[whole], result, &own, arguments, goal);
                return (
                    Term::Call(
                        Box::new(self.constructor_function(constructor, &fields, result, span).0),
                        terms,
                        span,
                    ),
                    result,
                );
            };
            given = parts.len();
            arguments = parts.iter().map(Argument::Written).collect();
        } else if given > 1 {
            return self.fail(span, Problem::CurriedConstructor(path.name.text.clone()));
        }
        if given != fields.len() {
            self.discard(arguments);
            return self.fail(span, Problem::ConstructorArity { constructor, given });
        }
        (
            Term::Construct(constructor, self.arguments(&fields, result, &own, arguments, goal)),
            result,
        )
    }

    /// A constructor as a function of its field, or of the tuple of its fields.
    fn constructor_function(
        &mut self,
        constructor: ConstructorId,
        fields: &[Type],
        result: Type,
        span: Span,
    ) -> (Term, Type) {
        let from =
            if let [only] = fields { *only } else { self.types.intern(Node::Tuple(fields.into())) };
        let parameter = self.temporary(span, from);
        let whole = Term::variable(parameter, span);
        let terms = if fields.len() == 1 {
            vec![whole]
        } else {
            (0..fields.len() as u32)
                .map(|index| Term::Field(Box::new(whole.clone()), index))
                .collect()
        };
        let function = Function {
            parameters: vec![parameter],
            body: Term::Construct(constructor, terms),
            span,
        };
        (Term::Function(Box::new(function)), self.types.function(from, result))
    }

    /// XHaskell's constructors are curried.
    fn partial_construction(
        &mut self,
        constructor: ConstructorId,
        shape: Shape,
        arguments: Vec<Argument>,
        span: Span,
    ) -> (Term, Type) {
        let (given, missing) = shape.fields.split_at(arguments.len());
        let result =
            missing.iter().rfold(shape.result, |result, &field| self.types.function(field, result));
        let terms = self.arguments(given, result, &shape.own, arguments, Goal::None);
        let parameters: Vec<_> =
            shape.fields.iter().map(|&field| self.temporary(span, field)).collect();
        let body = Term::Construct(
            constructor,
            parameters.iter().map(|&parameter| Term::variable(parameter, span)).collect(),
        );
        let function = Term::Function(Box::new(Function { parameters, body, span }));
        (
            if terms.is_empty() { function } else { Term::Call(Box::new(function), terms, span) },
            result,
        )
    }

    /// The goals of the parts of a value, if its own goal has the form that `parts` takes apart.
    pub(super) fn inner_goals(
        &mut self,
        goal: Goal,
        parts: impl FnOnce(Node) -> Option<Vec<Type>>,
    ) -> Option<Vec<Goal>> {
        let parts = parts(self.form(goal.hint()?))?;
        let inner = parts.into_iter().map(|part| match goal {
            Goal::Is(_, Reason::Annotation(span)) => Goal::Is(part, Reason::Annotation(span)),
            Goal::Is(..) => Goal::Is(part, Reason::Plain),
            _ if self.holds_regular(part) => Goal::Within(part),
            _ => Goal::None,
        });
        Some(inner.collect())
    }

    pub(super) fn tuple(&mut self, parts: &[Expression], goal: Goal) -> (Term, Type) {
        let goals = self.inner_goals(goal, |form| match form {
            Node::Tuple(expected) if expected.len() == parts.len() => Some(expected.to_vec()),
            _ => None,
        });
        let goals = goals.unwrap_or_else(|| vec![Goal::None; parts.len()]);
        let (terms, types): (_, Vec<_>) =
            parts.iter().zip(goals).map(|(part, goal)| self.expression(part, goal)).unzip();
        (Term::Tuple(terms), self.types.intern(Node::Tuple(types.into())))
    }

    pub(super) fn list(
        &mut self,
        items: &[Expression],
        tail: Option<&Expression>,
        goal: Goal,
    ) -> (Term, Type) {
        let inner = self.inner_goals(goal, |form| match form {
            Node::Data(DataId::LIST, item) => Some(item.to_vec()),
            _ => None,
        });
        let mut branches = self.branches(inner.as_ref().map_or(Goal::None, |inner| inner[0]));
        let terms: Vec<_> = items.iter().map(|item| self.branch(&mut branches, item)).collect();
        let item = if items.is_empty() { self.fresh() } else { self.join_branches(branches) };
        let list = self.types.list(item);
        let (tail, list) = match tail {
            None => (Term::constant(ConstructorId::NIL), list),
            Some(tail)
                if self.holds_regular(item)
                    || self.flexible(item).is_none() && inner.is_none() && !self.in_xhaskell() =>
            {
                // The tail may hold more than the items do.
                let (term, rest) =
                    self.expression(tail, if inner.is_some() { goal } else { Goal::None });
                match self.join(list, rest, false) {
                    Ok(joined) if matches!(self.form(joined), Node::Data(DataId::LIST, _)) => {
                        (term, joined)
                    }
                    _ => self.meet((term, rest), Goal::Is(list, Reason::Plain), tail.span),
                }
            }
            Some(tail) => (self.check(tail, list, Reason::Plain), list),
        };
        (if terms.is_empty() { tail } else { Term::List(terms, Box::new(tail)) }, list)
    }

    /// The record that has these labels, and the position of each. Of several, one that has no
    /// others is best.
    pub(super) fn find_record(
        &mut self,
        labels: &[&Path],
        expected: Option<Type>,
        complete: bool,
    ) -> Option<(ConstructorId, Vec<usize>)> {
        self.forbid_repeats("field", labels.iter().map(|label| &label.name));
        let deciding = labels.iter().find(|label| !label.modules.is_empty()).or(labels.first())?;
        let nearest = self.find_constructor(Space::Field, deciding, expected)?;
        let positions = |record: ConstructorId| -> Result<Vec<usize>, &Path> {
            let declared = self.types.constructor(record).labels.as_deref().unwrap_or_default();
            labels
                .iter()
                .map(|&label| {
                    declared.iter().position(|known| *known == label.name.text).ok_or(label)
                })
                .collect()
        };
        let fits = |&record: &ConstructorId| {
            positions(record).is_ok()
                && (!complete || self.types.constructor(record).arity as usize == labels.len())
        };
        let record = [nearest]
            .into_iter()
            .chain((0..nearest.0).rev().map(ConstructorId))
            .find(fits)
            .unwrap_or(nearest);
        match positions(record) {
            Ok(positions) => Some((record, positions)),
            Err(label) => {
                self.report(
                    label.name.span,
                    Problem::ForeignField { record, label: label.name.text.clone() },
                );
                None
            }
        }
    }

    pub(super) fn record(
        &mut self,
        base: Option<&Expression>,
        written: &[(Path, Expression)],
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let base = base.map(|base| (self.infer(base), base.span));
        let labels: Vec<_> = written.iter().map(|field| &field.0).collect();
        let values = written.iter().map(|field| Argument::Written(&field.1)).collect();
        let Some((record, positions)) = self.find_record(
            &labels,
            base.as_ref().map(|base| base.0.1).or(goal.hint()),
            base.is_none(),
        ) else {
            self.discard(values);
            return (Term::Error, Type::ERROR);
        };
        let Shape { fields, result, own } = self.shape(record);
        let kept: Vec<_> =
            (0..fields.len()).filter(|position| !positions.contains(position)).collect();
        let mut terms = vec![Term::Error; fields.len()];
        let mut temporaries = Vec::new();
        if let Some((base, base_span)) = base {
            let old = self.shape(record);
            let binding = self.temporary(base_span, old.result);
            temporaries
                .push((binding, self.meet(base, Goal::Is(old.result, Reason::Plain), base_span).0));
            for position in kept {
                self.require(old.fields[position], fields[position], Reason::Plain, base_span);
                terms[position] =
                    Term::Field(Box::new(Term::variable(binding, base_span)), position as u32);
            }
        } else if !kept.is_empty() {
            self.report(span, Problem::MissingFields { record, positions: kept });
        }
        let parameters: Vec<_> = positions.iter().map(|&position| fields[position]).collect();
        let in_order = positions.is_sorted();
        for (&position, value) in
            positions.iter().zip(self.arguments(&parameters, result, &own, values, goal))
        {
            terms[position] = if in_order {
                value
            } else {
                let binding = self.temporary(span, fields[position]);
                temporaries.push((binding, value));
                Term::variable(binding, span)
            };
        }
        let whole = temporaries
            .into_iter()
            .rfold(Term::Construct(record, terms), |body, (binding, value)| {
                Term::with(binding, value, body)
            });
        (whole, result)
    }

    pub(super) fn field(&mut self, subject: &Expression, label: &Path) -> (Term, Type) {
        let found = self.infer(subject);
        let Some((record, positions)) = self.find_record(&[label], Some(found.1), false) else {
            return (Term::Error, Type::ERROR);
        };
        let shape = self.shape(record);
        let (term, _) = self.meet(found, Goal::Is(shape.result, Reason::Plain), subject.span);
        (Term::Field(Box::new(term), positions[0] as u32), shape.fields[positions[0]])
    }
}
