//! Patterns on tuples, constructors, lists and records.

use bindery_core::tree::ConstructorId;
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Path, PatternKind};

use super::Inference;
use super::pattern::Elaboration;
use crate::problem::Problem;
use crate::scope::Space;
use crate::types::{Node, Pattern, Type};

impl Inference {
    pub(super) fn tuple_places(
        &mut self,
        count: usize,
        place: Option<Type>,
        span: Span,
    ) -> Vec<Option<Type>> {
        let Some(place) = place else { return vec![None; count] };
        if let Node::Tuple(parts) = self.form(place)
            && parts.len() == count
        {
            return parts.iter().copied().map(Some).collect();
        }
        let parts: Vec<_> = (0..count).map(|_| self.fresh()).collect();
        let own = self.types.intern(Node::Tuple(parts.as_slice().into()));
        self.pattern_fits(place, own, span);
        parts.into_iter().map(Some).collect()
    }

    pub(super) fn field_places(
        &mut self,
        constructor: ConstructorId,
        place: Option<Type>,
        span: Span,
    ) -> Vec<Option<Type>> {
        if let Some(Node::Data(data, arguments)) = place.map(|place| self.form(place))
            && data == self.types.constructor(constructor).data
        {
            return self.types.fields(constructor, &arguments).into_iter().map(Some).collect();
        }
        let shape = self.shape(constructor);
        place.inspect(|&place| self.pattern_fits(place, shape.result, span));
        shape
            .fields
            .into_iter()
            .map(|field| Some(field).filter(|&field| place.is_some() || self.is_settled(field)))
            .collect()
    }

    pub(super) fn constructor_pattern(
        &mut self,
        state: &mut Elaboration,
        path: &Path,
        arguments: &[ast::Pattern],
        place: Option<Type>,
        span: Span,
    ) -> Pattern {
        let constructor = match self.find_nominal(path) {
            Some(nominal) if arguments.is_empty() => {
                return self.nominal_pattern(state, nominal, place, span);
            }
            Some(_) => {
                self.report(span, Problem::NominalWithArgument(path.name.text.clone()));
                None
            }
            None => self.find_constructor(Space::Constructor, path, place),
        };
        let Some(constructor) = constructor else { return self.broken_pattern(state, arguments) };
        let places = self.field_places(constructor, place, span);
        let completed = match arguments {
            [ast::Pattern { kind: PatternKind::Record(fields), .. }] if self.in_xhaskell() => {
                let Some(fields) = self.labelled_patterns(constructor, fields, span) else {
                    return self.broken_pattern(state, fields.iter().map(|field| &field.1));
                };
                Some(fields)
            }
            [ast::Pattern { kind: PatternKind::Tuple(parts), .. }] if places.len() > 2 => {
                self.complete_fields(constructor, parts, span)
            }
            _ => self.complete_fields(constructor, arguments, span),
        };
        let arguments = match completed.as_deref().unwrap_or(arguments) {
            [ast::Pattern { kind: PatternKind::Any, .. }] if !self.in_xhaskell() => {
                return Pattern::Constructor(constructor, vec![Pattern::Any; places.len()]);
            }
            [ast::Pattern { kind: PatternKind::Tuple(parts), .. }] if places.len() > 1 => parts,
            arguments => arguments,
        };
        if arguments.len() != places.len() {
            self.report(span, Problem::ConstructorArity { constructor, given: arguments.len() });
            return self.broken_pattern(state, arguments);
        }
        Pattern::Constructor(
            constructor,
            arguments
                .iter()
                .zip(places)
                .enumerate()
                .map(|(position, (argument, place))| {
                    self.field_pattern(state, (constructor, position), argument, place)
                })
                .collect(),
        )
    }

    /// Declares the variables below a pattern that has an error.
    pub(super) fn broken_pattern<'a>(
        &mut self,
        state: &mut Elaboration,
        parts: impl IntoIterator<Item = &'a ast::Pattern>,
    ) -> Pattern {
        for part in parts {
            self.pattern(state, part, Some(Type::ERROR));
        }
        Pattern::Any
    }

    pub(super) fn list_pattern(
        &mut self,
        state: &mut Elaboration,
        items: &[ast::Pattern],
        tail: Option<&ast::Pattern>,
        place: Option<Type>,
        span: Span,
    ) -> Pattern {
        let places = self.field_places(ConstructorId::CONS, place, span);
        let items: Vec<_> = items.iter().map(|item| self.pattern(state, item, places[0])).collect();
        let tail = tail.map_or(Pattern::Constructor(ConstructorId::NIL, Vec::new()), |tail| {
            self.pattern(state, tail, places[1])
        });
        items
            .into_iter()
            .rfold(tail, |tail, item| Pattern::Constructor(ConstructorId::CONS, vec![item, tail]))
    }

    pub(super) fn record_pattern(
        &mut self,
        state: &mut Elaboration,
        fields: &[(Path, ast::Pattern)],
        place: Option<Type>,
        span: Span,
    ) -> Pattern {
        let labels: Vec<_> = fields.iter().map(|field| &field.0).collect();
        let Some((record, positions)) = self.find_record(&labels, place, false) else {
            return self.broken_pattern(state, fields.iter().map(|field| &field.1));
        };
        let places = self.field_places(record, place, span);
        let mut patterns = vec![Pattern::Any; places.len()];
        for (field, position) in fields.iter().zip(positions) {
            patterns[position] = self.pattern(state, &field.1, places[position]);
        }
        Pattern::Constructor(record, patterns)
    }
}
