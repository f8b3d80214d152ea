//! Sequences, `for` and run-time checks.

use bindery_core::tree::ConstructorId;
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression};
use rustc_hash::FxHashMap;

use super::matching::Use;
use super::{Goal, Inference};
use crate::problem::Problem;
use crate::typed::{Arm, Cases, Predicate, Statement, Term};
use crate::types::{self, Node, Overlap, Pattern, Type};

/// A `for` body is checked again for each type of item only if there are at most this many types,
/// and at most this many such bodies around it.
const MOST_KINDS: usize = 8;
const MOST_REFINING: u32 = 1;

/// The functions of `Seq` that give an item if their last argument has one, which no signature can
/// say.
const KEEPING_ITEMS: &[&str] = &[
    "distinct",
    "group",
    "group_adjacent",
    "group_by",
    "indexed",
    "intersperse",
    "map",
    "mapi",
    "rev",
    "sort",
    "sort_by",
];

impl Inference {
    pub(super) fn keeps_items(&self, function: &Term) -> bool {
        matches!(function, Term::Use(binding, ..)
            if self.is_from_library(*binding, "seq.bdy", KEEPING_ITEMS))
    }

    /// `{a+}` for a result of type `{a*}`, if the input has an item.
    pub(super) fn as_full_as(&mut self, result: Type, input: Type) -> Type {
        let result = self.types.resolve(result);
        match self.form(result) {
            Node::Star(item) if !self.types.is_subtype(Type::EMPTY, input).unwrap_or(true) => {
                self.types.plus(item)
            }
            _ => result,
        }
    }

    pub(super) fn sequence(
        &mut self,
        parts: &[&Expression],
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        if let [only] = parts {
            return self.expression(only, if goal.hint().is_some() { goal } else { Goal::Part });
        }
        let (terms, types): (_, Vec<_>) = parts
            .iter()
            .zip(self.part_goals(goal, parts.len()))
            .map(|(part, goal)| {
                let (term, found) = self.expression(part, goal);
                (term, self.unless_diverging(found))
            })
            .unzip();
        let whole = self.sequence_type(&types);
        let reported = self.diagnostics.len();
        let found = self.meet((Term::Sequence(terms), whole), goal, span);
        if self.diagnostics.len() > reported
            && let Some(expected) = goal.hint()
            && self.is_regular(expected)
        {
            // A part with an item that may stand nowhere is a better place to point at.
            let allowed = self.any_number_of_items(expected);
            if let Some(position) =
                types.iter().position(|&part| !self.types.is_subtype(part, allowed).unwrap_or(true))
            {
                let label = self.has_type(types[position]);
                let diagnostic = &mut self.diagnostics[reported];
                (diagnostic.span, diagnostic.label) = (parts[position].span, label);
            }
        }
        found
    }

    pub(super) fn any_number_of_items(&mut self, subject: Type) -> Type {
        let items = self.types.items(subject);
        let item = self.types.union(items);
        self.types.star(item)
    }

    /// Whether it is what a `for` gives whose body has only effects.
    pub(super) fn is_only_effects(&mut self, subject: Type) -> bool {
        self.types.items(subject) == [Type::UNIT]
    }

    pub(super) fn checked(&mut self, value: Term, known: Type, target: Type, span: Span) -> Term {
        self.need(known);
        self.need(target);
        Term::Checked { value: Box::new(value), known, target, span }
    }

    /// `for`, whose type is the input's with each item replaced by what the body makes of it.
    pub(super) fn comprehension(
        &mut self,
        source: &Expression,
        arm: &ast::Arm,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let (term, input) = self.infer(source);
        if let Some(unknown) = self.flexible(input) {
            let item = self.types.fresh(self.types.variable(unknown).level);
            self.types.variable_mut(unknown).binding = Some(self.types.star(item));
        }
        let input = self.types.resolve(input);
        let items = if input == Type::ERROR { vec![input] } else { self.types.items(input) };
        let item = self.types.union(items.iter().copied());
        if self.types.has_variables(item) {
            self.want(Predicate::Item, vec![item], source.span);
        }
        let (cases, body) =
            self.cases_for(Use::Filter, item, std::slice::from_ref(arm), goal.for_part(), span);
        let body = self.unless_diverging(body);
        let overlaps: Vec<_> = items.iter().map(|&item| self.overlap(item, &cases)).collect();
        let mut bodies = FxHashMap::default();
        let takes_any = goal.hint().is_some_and(|hint| {
            self.is_unordered(hint) && self.types.is_subtype(Type::EMPTY, hint) == Ok(true)
        });
        let in_any_order = takes_any || self.is_unordered(input);
        if !in_any_order && self.file.refining <= MOST_REFINING {
            let taken = items.iter().zip(&overlaps).filter(|own| *own.1 != Overlap::Never);
            for kind in self.kinds(taken.map(|own| *own.0).collect(), &cases) {
                let item = self.types.union(kind.iter().copied());
                let result = self.result_for(item, arm, goal, span).unwrap_or(body);
                bodies.extend(kind.into_iter().map(|item| (item, result)));
            }
        }
        let mut results = FxHashMap::default();
        for (item, overlap) in items.into_iter().zip(overlaps) {
            let result = bodies.get(&item).copied().unwrap_or(body);
            let result = match overlap {
                Overlap::Never => Type::EMPTY,
                Overlap::Sometimes => self.types.optional(result),
                Overlap::Always => result,
            };
            results.insert(self.types.resolve(item), result);
        }
        let unknown = self.types.star(body);
        let result = self
            .types
            .map_items(input, &mut |_, item| results.get(&item).copied().unwrap_or(unknown));
        let term = Term::For(Box::new(term), Box::new(cases));
        if matches!(goal, Goal::Is(expected, _) if self.types.expand(expected) == Type::UNIT)
            && self.is_only_effects(result)
        {
            let unit = Box::new(Term::constant(ConstructorId::UNIT));
            return (Term::Block(vec![Statement::Effect(term)], unit), Type::UNIT);
        }
        (term, self.types.simplest(result))
    }

    /// Whether a type is `{a*}` or `{a+}` for single items `a`.
    fn is_unordered(&mut self, subject: Type) -> bool {
        matches!(self.form(subject), Node::Star(inner) | Node::Plus(inner)
            if self.types.is_item(inner))
    }

    /// The groups of items for which a `for` body is checked again: each item on its own if they are
    /// few. Otherwise, if the body is a match on the item, those that can reach the same arms.
    fn kinds(&mut self, items: Vec<Type>, cases: &Cases) -> Vec<Vec<Type>> {
        if items.len() <= MOST_KINDS {
            return if items.len() < 2 {
                Vec::new()
            } else {
                items.chunks(1).map(Vec::from).collect()
            };
        }
        let [Arm { head, body: Term::Match(subject, inner), .. }] = &cases.arms[..] else {
            return Vec::new();
        };
        if !matches!(**subject, Term::Use(variable, ..) if head.variables == [variable]) {
            return Vec::new();
        }
        let rule = |arm: &Arm| types::Arm {
            pattern: arm.head.pattern.clone(),
            guarded: arm.guard.is_some(),
        };
        let arms: Vec<_> = inner.arms.iter().map(rule).collect();
        self.types.group_by_arms(items, &arms).unwrap_or_default()
    }

    fn overlap(&mut self, item: Type, cases: &Cases) -> Overlap {
        let [arm] = &cases.arms[..] else { return Overlap::Sometimes };
        let overlap = match &arm.head.pattern {
            Pattern::Any => Overlap::Always,
            Pattern::Bind(_, inner) if matches!(**inner, Pattern::Any) => Overlap::Always,
            pattern => self.types.overlap(item, pattern).unwrap_or_else(|error| {
                self.report(arm.head.span, Problem::TooLarge(error));
                Overlap::Sometimes
            }),
        };
        // What a type variable's items are is not known yet, and a nominal matches no constructor.
        let open = match overlap {
            Overlap::Never => {
                self.types.has_variables(item) || self.pattern_has_variables(&arm.head.pattern)
            }
            Overlap::Always => {
                arm.guard.is_some()
                    || arm.head.is_refutable()
                    || matches!(self.form(item), Node::Data(data, _)
                        if self.nominal_types.contains(&data) && matches!(arm.head.pattern, Pattern::Constructor(..)))
            }
            Overlap::Sometimes => true,
        };
        if open { Overlap::Sometimes } else { overlap }
    }

    /// The type of a `for` body when its item is known to be of one kind. Only the type is kept, so
    /// there is no answer if the body's behaviour could depend on it.
    fn result_for(&mut self, item: Type, arm: &ast::Arm, goal: Goal, span: Span) -> Option<Type> {
        if self.types.has_variables(item) {
            return None;
        }
        let uses = self.file.specialised_uses;
        let arms = std::slice::from_ref(arm);
        let (_, result) =
            self.trial(|this| this.cases_for(Use::Filter, item, arms, goal.for_part(), span))?;
        let result = self.unless_diverging(result);
        (uses == self.file.specialised_uses && self.is_settled(result)).then_some(result)
    }
}
