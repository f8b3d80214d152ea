//! From clauses with guards and `where` to one `match`.
//!
//! Evaluation is strict, so a `where` binding is put inside the guards and branches that use it:
//!
//! ```text
//! f xs | null xs = 0                       f xs = if null xs then 0
//!      | otherwise = x        becomes             else let x = head xs in x
//!   where x = head xs
//! ```

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::build;
use super::declaration::variable_of;
use super::order::{self, Group};
use super::parser::Parser;
use crate::Diagnostic;
use crate::ast::{
    Arm, Binding, Bindings, Expression, ExpressionKind, Literal, Pattern, PatternKind, Statement,
};
use crate::nesting::with_stack;

/// Past this many copied expressions in a file, `where` bindings stay in front of the branches.
const COPY_LIMIT: usize = 200_000;

pub struct Clause {
    pub parameters: Vec<Pattern>,
    pub bodies: Vec<Guarded>,
    pub locals: Vec<Group>,
}

pub struct Guarded {
    pub guard: Option<Expression>,
    pub body: Expression,
}

impl Clause {
    pub fn plain(parameters: Vec<Pattern>, body: Expression) -> Clause {
        Clause { parameters, bodies: vec![Guarded { guard: None, body }], locals: Vec::new() }
    }
}

impl Guarded {
    fn always_holds(&self) -> bool {
        self.guard.as_ref().is_none_or(|guard| match &guard.kind {
            ExpressionKind::Variable(path) => &*path.name.text == "otherwise",
            kind => matches!(kind, ExpressionKind::Literal(Literal::Bool(true))),
        })
    }
}

impl Parser<'_> {
    pub fn binding(&mut self, defined: Pattern, mut clauses: Vec<Clause>) -> Binding {
        let (span, count) = (defined.span, clauses[0].parameters.len());
        if let Some(odd) = clauses.iter().find(|clause| clause.parameters.len() != count) {
            let place = odd.parameters.first().map_or(odd.bodies[0].body.span, |first| first.span);
            let error =
                Diagnostic::error(place, "the clauses of a function need equally many parameters");
            self.report(error.related(span, format!("the first has {count}")));
            return build::binding(
                defined,
                Vec::new(),
                Expression { kind: ExpressionKind::Error, span },
            );
        }
        let is_total =
            clauses.len() == 1 && clauses[0].bodies.last().is_some_and(Guarded::always_holds);
        if is_total {
            let mut clause = clauses.remove(0);
            let parameters = std::mem::take(&mut clause.parameters);
            let value = self.arms(build::any(span), clause).remove(0).body;
            return build::binding(defined, parameters, value);
        }
        // A parameter that is the same variable in every clause is not matched.
        let text = |pattern| variable_of(pattern).map(|name| &name.text);
        let is_tested = |index: &usize| {
            let first = text(&clauses[0].parameters[*index]);
            first.is_none()
                || clauses.iter().any(|clause| text(&clause.parameters[*index]) != first)
        };
        let tested: Vec<usize> = (0..count).filter(is_tested).collect();
        let mut parameters = clauses[0].parameters.clone();
        let mut subjects = Vec::new();
        for &index in &tested {
            let (name, place) = (format!("%{index}"), parameters[index].span);
            parameters[index] = build::variable_pattern(&name, place);
            subjects.push(build::variable(&name, place));
        }
        let subject = match subjects.len() {
            0 => Expression { kind: ExpressionKind::Literal(Literal::Unit), span },
            1 => subjects.remove(0),
            _ => Expression { kind: ExpressionKind::Tuple(subjects), span },
        };
        let mut arms = Vec::new();
        for mut clause in clauses {
            let all = std::mem::take(&mut clause.parameters).into_iter().enumerate();
            let mut parts: Vec<Pattern> = all
                .filter(|(index, _)| tested.binary_search(index).is_ok())
                .map(|(_, part)| part)
                .collect();
            let pattern = match &parts[..] {
                [] => build::any(clause.bodies[0].body.span),
                [_] => parts.remove(0),
                [first, .., last] => {
                    Pattern { span: first.span.to(last.span), kind: PatternKind::Tuple(parts) }
                }
            };
            arms.extend(self.arms(pattern, clause));
        }
        let value = Expression { kind: ExpressionKind::Match(Box::new(subject), arms), span };
        build::binding(defined, parameters, value)
    }

    /// One arm if some guard must hold, and otherwise one for each guard.
    pub fn arms(&mut self, pattern: Pattern, clause: Clause) -> Vec<Arm> {
        let Clause { mut bodies, locals, .. } = clause;
        if let Some(last) = bodies.pop_if(|last| last.always_holds()) {
            let chain =
                bodies.into_iter().rev().fold(last.body, |rest, Guarded { guard, body }| {
                    let Some(guard) = guard else { return body };
                    let span = guard.span.to(rest.span);
                    Expression {
                        kind: ExpressionKind::If(guard.into(), body.into(), Some(rest.into())),
                        span,
                    }
                });
            bodies = vec![Guarded { guard: None, body: chain }];
        }
        let mut placer = Placer::new(&locals, &mut self.copied);
        for Guarded { guard, body } in &mut bodies {
            guard.iter_mut().chain([body]).for_each(|expression| placer.place(expression));
        }
        placer.keep_unused(&mut bodies[0].body);
        bodies.into_iter().map(|it| build::arm(pattern.clone(), it.guard, it.body)).collect()
    }
}

struct Placer<'a> {
    groups: &'a [Group],
    definers: FxHashMap<&'a str, usize>,
    /// The names that the groups define or use, which a pattern must not come between.
    mentioned: FxHashSet<&'a str>,
    in_scope: Vec<bool>,
    used: Vec<bool>,
    copied: &'a mut usize,
}

impl<'a> Placer<'a> {
    fn new(groups: &'a [Group], copied: &'a mut usize) -> Self {
        let names = |group: &'a Group| group.defines.iter().map(|name| &**name);
        let definers = groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| names(group).zip([index].into_iter().cycle()));
        let mentioned = groups
            .iter()
            .flat_map(|group| names(group).chain(group.uses.iter().map(|name| &**name)));
        let none = vec![false; groups.len()];
        Placer {
            groups,
            definers: definers.collect(),
            mentioned: mentioned.collect(),
            in_scope: none.clone(),
            used: none,
            copied,
        }
    }

    fn place(&mut self, expression: &mut Expression) {
        if self.groups.is_empty() {
            return;
        }
        let may_branch = *self.copied < COPY_LIMIT;
        let mut branches = Vec::new();
        let is_apart = |arm: &mut Arm| {
            !order::bound_by(&mut arm.pattern).iter().any(|it| self.mentioned.contains(&**it))
        };
        let can_enter_arms =
            matches!(&mut expression.kind, ExpressionKind::Match(..)) && may_branch && {
                let ExpressionKind::Match(_, arms) = &mut expression.kind else { return };
                arms.iter_mut().all(is_apart)
            };
        let needed = match &mut expression.kind {
            ExpressionKind::If(condition, consequence, alternative) if may_branch => {
                branches.extend(
                    [consequence].into_iter().chain(alternative).map(|branch| &mut **branch),
                );
                self.bring_in(order::free_in(condition))
            }
            ExpressionKind::Match(subject, arms) if can_enter_arms => {
                branches.extend(
                    arms.iter_mut().flat_map(|arm| arm.guard.iter_mut().chain([&mut arm.body])),
                );
                self.bring_in(order::free_in(subject))
            }
            _ => {
                let needed = self.bring_in(order::free_in(expression));
                return self.wrap(expression, needed);
            }
        };
        branches.into_iter().for_each(|branch| with_stack(|| self.place(branch)));
        self.wrap(expression, needed);
    }

    /// The groups that must come into scope for these names, in their order.
    fn bring_in(&mut self, mut names: Vec<Arc<str>>) -> Vec<usize> {
        let mut needed = Vec::new();
        while let Some(name) = names.pop() {
            if let Some(&index) = self.definers.get(&*name)
                && !std::mem::replace(&mut self.in_scope[index], true)
            {
                needed.push(index);
                names.extend(self.groups[index].uses.iter().cloned());
            }
        }
        needed.sort_unstable();
        needed
    }

    fn wrap(&mut self, expression: &mut Expression, needed: Vec<usize>) {
        let statements = needed.into_iter().map(|index| {
            let bindings = self.groups[index].bindings.clone();
            self.in_scope[index] = false;
            if std::mem::replace(&mut self.used[index], true) {
                *self.copied += self.groups[index].size;
            }
            Statement::Let(bindings)
        });
        let statements = statements.collect();
        let inner = std::mem::replace(expression, build::empty(expression.span));
        *expression = build::block(statements, inner);
    }

    /// Bindings that nothing uses are still checked, in a function that is never called.
    fn keep_unused(&mut self, body: &mut Expression) {
        if self.used.iter().all(|used| *used) {
            return;
        }
        let span = body.span;
        let mut unused = build::empty(span);
        self.wrap(&mut unused, (0..self.groups.len()).collect());
        let never_called = build::binding(
            build::variable_pattern("%unused", span),
            vec![build::any(span)],
            unused,
        );
        let statement = Statement::Let(Bindings { recursive: false, bindings: vec![never_called] });
        *body = build::block(vec![statement], std::mem::replace(body, build::empty(span)));
    }
}
