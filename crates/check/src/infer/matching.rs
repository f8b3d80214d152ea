//! Matches: their arms' variables, and whether they take every value.

use bindery_syntax::ast::{self, Name, PatternKind};
use bindery_syntax::{Diagnostic, Span};

use super::coverage::{Question, RegularQuestion};
use super::pattern::Elaboration;
use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::typed::{Arm, BindingId, Cases, Condition, Head, Term};
use crate::types::{self, Analysis, ArmAnalysis, Pattern, Type};

/// An arm with binders under `|` becomes one arm for each choice of sides, up to this many.
const MOST_SIDES: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    /// Every value must have an arm. With the variable that holds the value, if one does.
    Match(Option<BindingId>),
    /// What does not match is skipped.
    Filter,
}

/// The left side of an arm, as written.
struct Written<'a> {
    nominals: &'a [Name],
    pattern: &'a ast::Pattern,
    guarded: bool,
}

impl Head {
    /// Whether it can fail after its first-order pattern has matched.
    pub fn is_refutable(&self) -> bool {
        let mut chosen = Vec::new();
        self.views.iter().any(|view| !view.total)
            || self.conditions.iter().any(|condition| match condition {
                Condition::Applied { .. } => false,
                Condition::Is { nominal, .. } if self.nominals.contains(nominal) => {
                    chosen.push(nominal);
                    chosen.len() > 1
                }
                _ => true,
            })
    }
}

impl Inference {
    pub(super) fn cases(
        &mut self,
        input: Type,
        arms: &[ast::Arm],
        goal: Goal,
        span: Span,
    ) -> (Cases, Type) {
        self.cases_for(Use::Match(None), input, arms, goal, span)
    }

    pub(super) fn cases_for(
        &mut self,
        usage: Use,
        input: Type,
        arms: &[ast::Arm],
        goal: Goal,
        span: Span,
    ) -> (Cases, Type) {
        let sides: Vec<_> = arms.iter().map(|arm| self.separate_sides(arm)).collect();
        let rules: Vec<_> = arms
            .iter()
            .zip(&sides)
            .flat_map(|(arm, sides)| {
                sides
                    .as_deref()
                    .unwrap_or(std::slice::from_ref(&arm.pattern))
                    .iter()
                    .map(move |pattern| (arm, pattern))
            })
            .collect();
        let written: Vec<_> = rules
            .iter()
            .map(|&(arm, pattern)| Written {
                nominals: &arm.nominals,
                pattern,
                guarded: arm.guard.is_some(),
            })
            .collect();
        let (heads, regular) = self.heads(usage, input, &written, span);
        let mut branches = self.branches(goal);
        let mut checked = Vec::new();
        for ((arm, _), (head, reach)) in rules.into_iter().zip(heads) {
            if reach.is_none() && self.file.refining > 0 {
                continue;
            }
            let mark = self.file.scope.mark();
            head.nominals
                .iter()
                .chain(&head.variables)
                .for_each(|&binding| self.bring_into_scope(binding));
            let outer = self.file.narrowed.len();
            if let (Use::Match(Some(variable)), Some(reach)) = (usage, reach) {
                self.narrow(variable, input, reach);
            }
            let guard =
                arm.guard.as_ref().map(|guard| self.check(guard, Type::BOOL, Reason::Plain));
            let body = self.branch(&mut branches, &arm.body);
            self.file.narrowed.truncate(outer);
            self.file.scope.leave(mark);
            checked.push(Arm { head, guard, body });
        }
        (Cases { input, regular, arms: checked, span }, self.join_branches(branches))
    }

    /// The match of a `let` or a parameter. Its body is left for the caller to fill in.
    pub(super) fn single_case(&mut self, input: Type, pattern: &ast::Pattern) -> Cases {
        let (heads, regular) = self.heads(
            Use::Match(None),
            input,
            &[Written { nominals: &[], pattern, guarded: false }],
            pattern.span,
        );
        let arms = heads
            .into_iter()
            .map(|(head, _)| Arm { head, guard: None, body: Term::Error })
            .collect();
        Cases { input, regular, arms, span: pattern.span }
    }

    /// Each arm's left side with what reaches it, if anything does, and whether the match is
    /// regular.
    fn heads(
        &mut self,
        usage: Use,
        input: Type,
        written: &[Written],
        span: Span,
    ) -> (Vec<(Head, Option<Type>)>, bool) {
        let reported = self.diagnostics.len();
        // An input narrowed to one kind of item still meets the arms for the other kinds.
        let tests_type =
            usage == Use::Filter && matches!(written[0].pattern.kind, PatternKind::Annotated(..));
        let analysed = (self.file.refining > 0 || tests_type) && self.is_settled(input);
        let mut states = Vec::new();
        for rule in written {
            self.forbid_repeats("nominal", rule.nominals);
            let mark = self.file.scope.mark();
            let mut state = Elaboration::new(
                rule.nominals.iter().map(|name| self.nominal(name, None)).collect(),
                rule.pattern.span,
            );
            state.head.pattern =
                self.pattern(&mut state, rule.pattern, Some(input).filter(|_| !analysed));
            self.file.scope.leave(mark);
            states.push(state);
        }
        let sound = !self.diagnostics[reported..].iter().any(|diagnostic| diagnostic.is_error())
            && !self.holds_error(input);
        let regular = analysed || states.iter().any(|state| state.regular);
        let mut reachable = vec![Some(input); states.len()];
        if !regular {
            if sound {
                let rows = states
                    .iter()
                    .zip(written)
                    .map(|(state, rule)| (state.head.clone(), rule.guarded))
                    .collect();
                self.file.coverage.push(Question { rows, must_cover: usage != Use::Filter, span });
            }
        } else {
            let arms: Vec<_> = states
                .iter()
                .zip(written)
                .map(|(state, rule)| types::Arm {
                    pattern: state.head.pattern.clone(),
                    guarded: rule.guarded || state.head.is_refutable(),
                })
                .collect();
            let analysis = if sound { self.analyse(input, &arms, span) } else { None };
            for (position, state) in states.iter_mut().enumerate() {
                self.take_types(
                    state,
                    input,
                    analysis.as_ref().map(|analysis| &analysis.arms[position].variables[..]),
                );
            }
            if let Some(analysis) = analysis {
                let exact = !arms.iter().any(|arm| self.pattern_has_variables(&arm.pattern));
                let reach = |arm: &ArmAnalysis| {
                    arm.reachable.then_some(if exact { arm.reach } else { input })
                };
                reachable = analysis.arms.iter().map(reach).collect();
                if self.types.nominals && usage != Use::Filter && analysis.missing.is_none() {
                    let sure = arms.into_iter().filter(|arm| !arm.guarded);
                    let patterns = sure.map(|arm| arm.pattern).collect();
                    self.file.regular_coverage.push(RegularQuestion { input, patterns, span });
                }
                self.report_analysis(usage, input, analysis, &states, span);
            }
        }
        (states.into_iter().map(|state| state.head).zip(reachable).collect(), regular)
    }

    fn analyse(&mut self, input: Type, arms: &[types::Arm], span: Span) -> Option<Analysis> {
        self.need(input);
        for arm in arms {
            annotations(&arm.pattern).into_iter().for_each(|annotation| self.need(annotation));
        }
        self.types
            .analyse(input, arms)
            .map_err(|error| self.report(span, Problem::TooLarge(error)))
            .ok()
    }

    pub(super) fn holds_error(&mut self, subject: Type) -> bool {
        let subject = self.types.follow(subject);
        let mut pending = vec![subject];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(next) = pending.pop() {
            let next = self.types.follow(next);
            if self.types.expand(next) == Type::ERROR {
                return true;
            }
            pending.extend(
                self.types.node(next).parts().into_iter().filter(|&part| seen.insert(part)),
            );
        }
        false
    }

    pub(super) fn pattern_has_variables(&self, pattern: &Pattern) -> bool {
        annotations(pattern)
            .into_iter()
            .any(|annotation| !self.types.free_variables(annotation).is_empty())
    }

    /// Gives the analysed variables what reaches them. Without an analysis there was an error.
    fn take_types(
        &mut self,
        state: &mut Elaboration,
        input: Type,
        reaching: Option<&[(bindery_core::tree::Local, Type)]>,
    ) {
        let reaches = |binding: BindingId| {
            reaching
                .and_then(|reaching| reaching.iter().find(|found| found.0 == binding.in_pattern()))
                .map_or(Type::ERROR, |found| found.1)
        };
        for variable in std::mem::take(&mut state.analysed) {
            let mut own = reaches(variable);
            if !self.loose.is_empty()
                && self.loose.contains(&self.place(self.binding(variable).span))
            {
                own = self.file.annotations.get(&variable).copied().unwrap_or_else(|| {
                    let either = self.types.union([own, input]);
                    self.any_number_of_items(either)
                });
            }
            self.binding_mut(variable).scheme.body = own;
        }
        for (slot, expected) in std::mem::take(&mut state.pending) {
            if reaches(slot) != Type::NOTHING {
                self.pattern_fits(reaches(slot), expected, self.binding(slot).span);
            }
        }
    }

    fn report_analysis(
        &mut self,
        usage: Use,
        input: Type,
        analysis: Analysis,
        states: &[Elaboration],
        span: Span,
    ) {
        // An arm that type variables hide may be reached once they are known.
        let open = !self.types.free_variables(input).is_empty();
        for (arm, state) in analysis.arms.iter().zip(states) {
            if !arm.reachable {
                if !open && !self.pattern_has_variables(&state.head.pattern) {
                    let mut diagnostic =
                        self.describe(state.head.span, Problem::Unreachable(Some(input)));
                    diagnostic.notes.extend(self.misspelling(input, &state.head.pattern));
                    self.emit(diagnostic);
                }
            } else if let Some(mistake) = self.misspelling(input, &state.head.pattern) {
                self.emit(
                    Diagnostic::warning(
                        state.head.span,
                        "part of this pattern never finds anything",
                    )
                    .note(mistake),
                );
            } else if let Some(variable) = starved_variable(&state.head.pattern)
                && self.binding(variable).scheme.body == Type::EMPTY
            {
                self.report(
                    self.binding(variable).span,
                    Problem::AlwaysEmpty(self.binding(variable).name.clone()),
                );
            }
        }
        if let (Use::Match(_), Some(witness)) = (usage, analysis.missing) {
            // Patterns under a binder are not part of this analysis, so it may be too cautious.
            let fatal = !self.in_xhaskell()
                && states.iter().all(|state| state.head.views.iter().all(|view| view.total));
            let example = self.types.show_witness(&witness, self.file.dialect);
            let mut diagnostic =
                self.describe(span, Problem::MissedCase { example, input: Some(input), fatal });
            if let Some(unmatched) = analysis.unmatched {
                diagnostic
                    .notes
                    .push(format!("the arms leave {}", self.show([unmatched]).concat()));
            }
            self.emit(diagnostic);
        }
    }

    /// A pattern that is matched on its own, after a binder is opened; and whether it is regular.
    pub(super) fn inner_pattern(
        &mut self,
        state: &mut Elaboration,
        pattern: &ast::Pattern,
        input: Type,
    ) -> (Pattern, bool) {
        let outer = (
            std::mem::take(&mut state.regular),
            std::mem::take(&mut state.analysed),
            std::mem::take(&mut state.pending),
        );
        let inner = self.pattern(state, pattern, Some(input));
        let regular = state.regular;
        if regular {
            let analysis = self.analyse(
                input,
                &[types::Arm { pattern: inner.clone(), guarded: false }],
                pattern.span,
            );
            self.take_types(
                state,
                input,
                analysis.as_ref().map(|analysis| &analysis.arms[0].variables[..]),
            );
        }
        (state.regular, state.analysed, state.pending) = outer;
        (inner, regular)
    }

    /// Conditions on nominals belong to a whole arm, so an arm that has both them and `|` is split.
    fn separate_sides(&mut self, arm: &ast::Arm) -> Option<Vec<ast::Pattern>> {
        let (mut has_sides, mut has_binders) = (false, !arm.nominals.is_empty());
        let mut pending = vec![&arm.pattern];
        while let Some(next) = pending.pop() {
            match &next.kind {
                PatternKind::Or(_) => has_sides = true,
                PatternKind::Abstraction(..) | PatternKind::Instantiate(..) => has_binders = true,
                PatternKind::Constructor(path, _) => {
                    has_binders |= self.find_nominal(path).is_some()
                }
                _ => {}
            }
            pending.extend(next.parts());
        }
        if !(has_sides && has_binders) {
            return None;
        }
        let (mut pending, mut sides) = (vec![arm.pattern.clone()], Vec::new());
        while let Some(mut next) = pending.pop() {
            let Some(PatternKind::Or(choices)) =
                first_choice(&mut next).map(|choice| choice.kind.clone())
            else {
                sides.push(next);
                continue;
            };
            if pending.len() + sides.len() + choices.len() > MOST_SIDES {
                self.report(arm.pattern.span, Problem::TooManySides(MOST_SIDES));
                return None;
            }
            for choice in choices.into_iter().rev() {
                let mut side = next.clone();
                first_choice(&mut side).into_iter().for_each(|place| *place = choice.clone());
                pending.push(side);
            }
        }
        Some(sides)
    }
}

fn first_choice(pattern: &mut ast::Pattern) -> Option<&mut ast::Pattern> {
    match pattern.kind {
        PatternKind::Or(_) => Some(pattern),
        PatternKind::Repeat(..) => None,
        _ => pattern.parts_mut().into_iter().find_map(first_choice),
    }
}

fn annotations(pattern: &Pattern) -> Vec<Type> {
    let (mut pending, mut found) = (vec![pattern], Vec::new());
    while let Some(next) = pending.pop() {
        if let Pattern::Typed(_, annotation) = next {
            found.push(*annotation);
        }
        pending.extend(next.children());
    }
    found
}

/// The `rest` of `{x, rest}`, which gets only what an unannotated `x` leaves.
fn starved_variable(pattern: &Pattern) -> Option<BindingId> {
    let bare = |pattern: &Pattern| {
        matches!(pattern, Pattern::Any)
            || matches!(pattern, Pattern::Bind(_, inner) if matches!(**inner, Pattern::Any))
    };
    match pattern {
        Pattern::Sequence(parts)
            if let [.., before, last @ Pattern::Bind(variable, _)] = &parts[..]
                && bare(before)
                && bare(last) =>
        {
            Some(BindingId(variable.0))
        }
        _ => pattern.children().into_iter().find_map(starved_variable),
    }
}
