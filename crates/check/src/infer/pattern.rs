//! Patterns. Where plain ML types stand, they are unified as in ML. Below a sequence, union or
//! element there is no one type to unify with, and the analysis says afterwards what reaches each
//! variable.

use bindery_core::tree::{self, Constant};
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Literal, Name, PatternKind};

use super::{Goal, Inference};
use crate::problem::Problem;
use crate::typed::{BindingId, BindingKind, Condition, Head, Term};
use crate::types::{Pattern, Type};

/// One arm's left side, as it is being built.
pub(super) struct Elaboration {
    pub head: Head,
    /// Whether types will have to guide the matching.
    pub regular: bool,
    /// The variables that the analysis gives their types.
    pub analysed: Vec<BindingId>,
    /// Slots, and types that what reaches them must fit.
    pub pending: Vec<(BindingId, Type)>,
    /// The `X\` around this place.
    pub binders: Vec<BindingId>,
    /// In a later side of `|`: the variables of the first that are still to be seen.
    awaited: Vec<BindingId>,
}

impl Elaboration {
    pub fn new(nominals: Vec<BindingId>, span: Span) -> Elaboration {
        let head = Head {
            pattern: Pattern::Any,
            nominals,
            views: Vec::new(),
            conditions: Vec::new(),
            variables: Vec::new(),
            span,
        };
        Elaboration {
            head,
            regular: false,
            analysed: Vec::new(),
            pending: Vec::new(),
            binders: Vec::new(),
            awaited: Vec::new(),
        }
    }

    /// A variable may hold one of its rule's nominals only if it is applied to it.
    pub fn avoid(&mut self, slot: BindingId, applied: &[BindingId]) {
        let avoided = self
            .head
            .nominals
            .iter()
            .chain(&self.binders)
            .filter(|nominal| !applied.contains(nominal));
        self.head.conditions.extend(avoided.map(|&nominal| Condition::Avoids { slot, nominal }));
    }
}

pub(super) fn bound(binding: BindingId) -> Pattern {
    Pattern::Bind(binding.in_pattern(), Box::new(Pattern::Any))
}

impl Inference {
    /// `place` is the type of what the pattern meets, or `None` if only the analysis can tell.
    pub(super) fn pattern(
        &mut self,
        state: &mut Elaboration,
        pattern: &ast::Pattern,
        place: Option<Type>,
    ) -> Pattern {
        crate::with_stack(|| self.pattern_by_form(state, pattern, place))
    }

    fn pattern_by_form(
        &mut self,
        state: &mut Elaboration,
        pattern: &ast::Pattern,
        place: Option<Type>,
    ) -> Pattern {
        let span = pattern.span;
        match &pattern.kind {
            PatternKind::Any | PatternKind::Error => return Pattern::Any,
            PatternKind::Variable(name) => {
                return self.variable_pattern(state, name, Pattern::Any, place, true);
            }
            PatternKind::As(inner, name) => {
                let inner = self.pattern(state, inner, place);
                return self.variable_pattern(state, name, inner, place, false);
            }
            PatternKind::Or(sides) => return self.or_pattern(state, sides, place),
            PatternKind::Annotated(inner, annotation) => {
                return self.annotated_pattern(state, inner, annotation, place);
            }
            PatternKind::Instantiate(applied, arguments) => {
                return self.applied_pattern(state, applied, arguments, place, span);
            }
            PatternKind::Sequence(parts)
                if parts.len() == 1
                    && place.is_some_and(|place| !self.is_regular(place))
                    && self.is_item_pattern(&parts[0], place) =>
            {
                return self.pattern(state, &parts[0], place);
            }
            PatternKind::Sequence(parts)
                if self.in_xhaskell()
                    && let Some(tuple) =
                        place.and_then(|place| self.tuple_pattern(state, parts, place, span)) =>
            {
                return tuple;
            }
            PatternKind::Literal(literal)
                if self.in_xhaskell()
                    && let Some(test) = place
                        .and_then(|place| self.number_pattern(state, literal, place, span)) =>
            {
                return test;
            }
            _ => {}
        }
        if let Some(place) = place
            && (self.is_regular(place) || matches!(pattern.kind, PatternKind::Sequence(_)))
        {
            self.default_numbers(place);
        }
        let place = place.filter(|&place| !self.is_regular(place));
        state.regular |= place.is_none();
        match &pattern.kind {
            PatternKind::Literal(Literal::String(text))
                if self.in_xhaskell()
                    && place.is_none_or(|place| self.types.expand(place) != Type::STRING) =>
            {
                let characters: Vec<_> = text
                    .chars()
                    .map(|character| ast::Pattern {
                        kind: PatternKind::Literal(Literal::Char(character)),
                        span,
                    })
                    .collect();
                self.list_pattern(state, &characters, None, place, span)
            }
            PatternKind::Literal(literal) => {
                let (term, own) = match literal {
                    Literal::String(text) => {
                        (Term::Constant(Constant::Text(text.clone())), Type::STRING)
                    }
                    _ => self.literal(literal, Goal::None, span),
                };
                place.inspect(|&place| self.pattern_fits(place, own, span));
                match term {
                    Term::Constant(constant) => Pattern::Constant(constant),
                    Term::Construct(constructor, _) => {
                        Pattern::Constructor(constructor, Vec::new())
                    }
                    _ => Pattern::Any,
                }
            }
            PatternKind::Range(first, last) => {
                place.inspect(|&place| self.pattern_fits(place, Type::CHAR, span));
                if first == last {
                    Pattern::Constant(Constant::Char(*first))
                } else {
                    Pattern::Range(*first.min(last), *first.max(last))
                }
            }
            PatternKind::Constructor(path, arguments) => {
                self.constructor_pattern(state, path, arguments, place, span)
            }
            PatternKind::Tuple(parts) => {
                let places = self.tuple_places(parts.len(), place, span);
                Pattern::Tuple(
                    parts
                        .iter()
                        .zip(places)
                        .map(|(part, place)| self.pattern(state, part, place))
                        .collect(),
                )
            }
            PatternKind::List(items, tail) => {
                self.list_pattern(state, items, tail.as_deref(), place, span)
            }
            PatternKind::Record(fields) => self.record_pattern(state, fields, place, span),
            PatternKind::Abstraction(name, body) => {
                self.abstraction_pattern(state, name, body, place, span)
            }
            _ => self.regular_pattern(state, pattern, place),
        }
    }

    /// Whether braces around this pattern say nothing.
    fn is_item_pattern(&mut self, pattern: &ast::Pattern, place: Option<Type>) -> bool {
        matches!(pattern.kind, PatternKind::Annotated(..) | PatternKind::Constructor(..))
            && place.is_some_and(|place| self.flexible(place).is_some())
    }

    /// A sequence, repetition or element.
    fn regular_pattern(
        &mut self,
        state: &mut Elaboration,
        pattern: &ast::Pattern,
        place: Option<Type>,
    ) -> Pattern {
        state.regular = true;
        if let Some(unknown) = place.and_then(|place| self.flexible(place))
            && self.types.variable(unknown).name.is_none()
        {
            self.report(pattern.span, Problem::NeedsAnnotation("this pattern"));
            self.types.variable_mut(unknown).binding = Some(Type::ERROR);
        }
        match &pattern.kind {
            PatternKind::Sequence(parts) => self.sequence_pattern(state, parts),
            PatternKind::Repeat(inner, repeat) => {
                let known = state.head.variables.len();
                let inner = self.pattern(state, inner, None);
                if let Some(&variable) = state.head.variables.get(known) {
                    self.report(self.binding(variable).span, Problem::VariableUnderRepeat);
                    return Pattern::Any;
                }
                Pattern::Repeat(Box::new(inner), *repeat)
            }
            PatternKind::Element(element) => {
                self.forbid_repeats(
                    "attribute",
                    element.attributes.iter().map(|attribute| &attribute.0),
                );
                let attributes: Vec<_> = element
                    .attributes
                    .iter()
                    .map(|(name, value)| {
                        (tree::Name::new(&name.text), self.pattern(state, value, None))
                    })
                    .collect();
                let content = Box::new(self.sequence_pattern(state, &element.content));
                let tagged = |tag| Pattern::Element {
                    tag,
                    attributes: attributes.clone(),
                    content: content.clone(),
                };
                let mut choices: Vec<_> = super::element::tags_of(element).map(tagged).collect();
                if choices.len() == 1 { choices.remove(0) } else { Pattern::Or(choices) }
            }
            _ => Pattern::Any,
        }
    }

    fn sequence_pattern(&mut self, state: &mut Elaboration, parts: &[ast::Pattern]) -> Pattern {
        match parts {
            [only] => self.pattern(state, only, None),
            _ => Pattern::Sequence(
                parts.iter().map(|part| self.pattern(state, part, None)).collect(),
            ),
        }
    }

    pub(super) fn pattern_fits(&mut self, place: Type, own: Type, span: Span) {
        if self.flow(place, own).is_err() {
            self.report(span, Problem::PatternMismatch { input: place, own });
        }
    }

    /// Declares a variable, or finds it again on another side of `|`. `None` if it is a repetition.
    pub(super) fn pattern_variable(
        &mut self,
        state: &mut Elaboration,
        name: &Name,
        found: Type,
    ) -> Option<BindingId> {
        if let Some(position) =
            state.awaited.iter().position(|&variable| self.binding(variable).name == name.text)
        {
            let variable = state.awaited.swap_remove(position);
            let known = self.binding(variable).scheme.body;
            match self.join(known, found, false) {
                Ok(joined) => self.binding_mut(variable).scheme.body = joined,
                Err(_) => {
                    self.report(name.span, Problem::PatternMismatch { input: found, own: known })
                }
            }
            state.head.variables.push(variable);
            return Some(variable);
        }
        if let Some(first) = self.named_variable(state, name) {
            self.report(
                name.span,
                Problem::Repeated {
                    what: "variable",
                    name: name.text.clone(),
                    first: self.binding(first).span,
                },
            );
            return None;
        }
        let variable = self.new_binding(name, BindingKind::Local, found);
        state.head.variables.push(variable);
        Some(variable)
    }

    fn named_variable(&self, state: &Elaboration, name: &Name) -> Option<BindingId> {
        state
            .head
            .variables
            .iter()
            .copied()
            .find(|&variable| self.binding(variable).name == name.text)
    }

    fn variable_pattern(
        &mut self,
        state: &mut Elaboration,
        name: &Name,
        inner: Pattern,
        place: Option<Type>,
        alone: bool,
    ) -> Pattern {
        // MLTS takes its patterns from logic programming, where a variable may stand twice.
        if alone
            && self.source(self.file.id).has_extension("mlts")
            && let Some(variable) = self.named_variable(state, name)
        {
            let (slot, found) = self.slot(state, place, name.span);
            self.pattern_fits(found, self.binding(variable).scheme.body, name.span);
            state.head.conditions.push(Condition::Equal { slot, variable });
            return bound(slot);
        }
        let Some(variable) = self.pattern_variable(state, name, place.unwrap_or(Type::NOTHING))
        else {
            return inner;
        };
        if place.is_none_or(|place| self.is_regular(place) && self.holds_regular(place)) {
            state.analysed.push(variable);
        }
        let exempt = if alone { Vec::new() } else { state.head.nominals.clone() };
        state.avoid(variable, &exempt);
        Pattern::Bind(variable.in_pattern(), Box::new(inner))
    }

    /// A nameless variable for what stands at `place`, and its type.
    pub(super) fn slot(
        &mut self,
        state: &mut Elaboration,
        place: Option<Type>,
        span: Span,
    ) -> (BindingId, Type) {
        let found = place.unwrap_or_else(|| self.fresh());
        let slot = self.temporary(span, found);
        if place.is_none() {
            state.pending.push((slot, found));
        }
        (slot, found)
    }

    fn or_pattern(
        &mut self,
        state: &mut Elaboration,
        sides: &[ast::Pattern],
        place: Option<Type>,
    ) -> Pattern {
        let Some((first, others)) = sides.split_first() else { return Pattern::Any };
        let known = state.head.variables.len();
        let mut patterns = vec![self.pattern(state, first, place)];
        let variables = state.head.variables.split_off(known);
        let outer = std::mem::take(&mut state.awaited);
        let mut uneven = false;
        for side in others {
            state.awaited.clone_from(&variables);
            patterns.push(self.pattern(state, side, place));
            let extra = state
                .head
                .variables
                .split_off(known)
                .into_iter()
                .filter(|variable| !variables.contains(variable));
            if let Some(variable) = extra.chain(state.awaited.iter().copied()).next() {
                self.report(side.span, Problem::OneSided(self.binding(variable).name.clone()));
                uneven = true;
            }
        }
        state.awaited = outer;
        state.head.variables.extend(variables);
        if uneven { patterns.swap_remove(0) } else { Pattern::Or(patterns) }
    }

    /// In plain ML an annotation declares a type. Anywhere else it tests for it.
    fn annotated_pattern(
        &mut self,
        state: &mut Elaboration,
        inner: &ast::Pattern,
        annotation: &ast::Type,
        place: Option<Type>,
    ) -> Pattern {
        let declared = self.annotation(annotation);
        if let Some(place) = place {
            let open = self.flexible(place).is_some() || self.flexible(declared).is_some();
            let mut is_plain = |it| !self.is_regular(it) || !self.holds_regular(it);
            if open || is_plain(place) && is_plain(declared) {
                if self.flow(place, declared).is_ok() {
                    return self.pattern(state, inner, Some(declared));
                }
                if !self.holds_regular(place) {
                    self.report(
                        inner.span.to(annotation.span),
                        Problem::PatternMismatch { input: place, own: declared },
                    );
                    return self.pattern(state, inner, Some(declared));
                }
            }
        }
        state.regular = true;
        place.inspect(|&place| self.default_numbers(place));
        let inner = self.pattern(state, inner, None);
        if let Pattern::Bind(variable, _) = inner {
            self.file.annotations.insert(BindingId(variable.0), declared);
        }
        Pattern::Typed(Box::new(inner), declared)
    }
}
