//! Matches and `for`.

use bindery_core::tree::{self, Expression, Guard, Local};
use bindery_syntax::Span;
use rustc_hash::FxHashMap;

use super::{Lowering, arm};
use crate::problem::Problem;
use crate::typed::{BindingId, Cases, Term};
use crate::types::{self, Pattern, Type};
use crate::walk;

/// Lowers the body of an arm, once its variables are declared.
pub(super) type Body<'a, 'b> = &'b mut dyn FnMut(&mut Lowering<'a>, &Term) -> Expression;

impl<'a> Lowering<'a> {
    pub(super) fn matching(
        &mut self,
        subject: Expression,
        cases: &Cases,
        body: Body<'a, '_>,
    ) -> Expression {
        self.with_spare_nominals(cases, |this, spares| {
            Expression::Match(
                Box::new(subject),
                this.arms(cases, spares, body),
                this.site(cases.span),
            )
        })
    }

    pub(super) fn comprehension(&mut self, source: &Term, cases: &Cases) -> Expression {
        let source = Box::new(self.term(source));
        self.with_spare_nominals(cases, |this, spares| {
            let mut arms = this.arms(cases, spares, &mut Self::term);
            if arms.len() == 1 {
                return Expression::For(source, Box::new(arms.remove(0)));
            }
            let item = this.new_local();
            arms.push(arm(tree::Pattern::Any, Expression::Sequence(Vec::new())));
            Expression::For(
                source,
                Box::new(arm(
                    super::bind(item),
                    Expression::Match(
                        Box::new(Expression::Local(item)),
                        arms,
                        this.site(cases.span),
                    ),
                )),
            )
        })
    }

    fn arms(
        &mut self,
        cases: &Cases,
        spares: &[(BindingId, Local)],
        body: Body<'a, '_>,
    ) -> Vec<tree::Arm> {
        let rules: Vec<_> = cases
            .arms
            .iter()
            .map(|arm| {
                (&arm.head.pattern, arm.guard.is_some() || arm.head.is_refutable(), arm.head.span)
            })
            .collect();
        let patterns = self.patterns(cases.input, cases.regular, &rules);
        cases
            .arms
            .iter()
            .zip(patterns)
            .map(|(arm, pattern)| {
                let mut guards = self.binder_guards(&arm.head, spares);
                guards.extend(arm.guard.as_ref().map(|guard| Guard::Condition(self.term(guard))));
                tree::Arm { pattern, guards, body: body(self, &arm.body) }
            })
            .collect()
    }

    /// Declares the variables of some patterns, each given with whether it is guarded, and compiles
    /// them.
    pub(super) fn patterns(
        &mut self,
        input: Type,
        regular: bool,
        rules: &[(&Pattern, bool, Span)],
    ) -> Vec<tree::Pattern> {
        let mut arms: Vec<_> = rules
            .iter()
            .map(|&(pattern, guarded, _)| types::Arm { pattern: pattern.clone(), guarded })
            .collect();
        let mut generic = self.inference.types.has_variables(input);
        let mut variables = FxHashMap::default();
        for arm in &mut arms {
            let mut declared = FxHashMap::default();
            walk::rewrite(&mut arm.pattern, &mut |pattern| match pattern {
                Pattern::Bind(local, _) => {
                    let binding = BindingId(local.0);
                    *local = *declared.entry(binding).or_insert_with(|| self.declare(binding));
                    variables.insert(*local, binding);
                }
                Pattern::Typed(_, annotation) => {
                    generic |= self.inference.types.has_variables(*annotation);
                    *annotation = self.actual(*annotation);
                }
                _ => {}
            });
        }
        if !regular {
            return arms.into_iter().map(|arm| self.plain(arm.pattern)).collect();
        }
        let input = self.actual(input);
        if generic {
            self.confirm_variables(input, &arms, &variables);
        }
        self.inference.types.compile(input, &arms).unwrap_or_else(|(position, refusal)| {
            self.report(rules[position].2, Problem::Refused(refusal));
            vec![tree::Pattern::Any; rules.len()]
        })
    }

    /// The variables were typed with type variables as letters. Once those overlap, a longest match
    /// can move, so what reaches each variable is worked out again.
    fn confirm_variables(
        &mut self,
        input: Type,
        arms: &[types::Arm],
        variables: &FxHashMap<Local, BindingId>,
    ) {
        let Ok(analysis) = self.inference.types.analyse(input, arms) else { return };
        for (local, actual) in
            analysis.arms.into_iter().filter(|arm| arm.reachable).flat_map(|arm| arm.variables)
        {
            let binding = self.inference.binding(variables[&local]).clone();
            let generic = self.actual(binding.scheme.body);
            if !binding.name.starts_with('%')
                && !self.inference.types.is_subtype(actual, generic).unwrap_or(false)
            {
                self.inference.too_tight.insert(self.inference.place(binding.span));
                self.report(binding.span, Problem::Widened { name: binding.name, generic, actual });
            }
        }
    }

    /// A plain ML pattern, which needs no automaton.
    fn plain(&self, pattern: Pattern) -> tree::Pattern {
        let all = |parts: Vec<Pattern>| {
            crate::with_stack(|| parts.into_iter().map(|part| self.plain(part)).collect())
        };
        match pattern {
            Pattern::Bind(local, inner) => tree::Pattern::Bind(local, Box::new(self.plain(*inner))),
            Pattern::Constant(constant) => tree::Pattern::Constant(constant),
            Pattern::Range(first, last) => tree::Pattern::Range(first, last),
            Pattern::Constructor(record, fields)
                if self.inference.types.constructor(record).labels.is_some() =>
            {
                tree::Pattern::Fields(all(fields))
            }
            Pattern::Constructor(constructor, fields) => {
                tree::Pattern::Constructor(constructor, all(fields))
            }
            Pattern::Tuple(parts) => tree::Pattern::Fields(all(parts)),
            Pattern::Or(sides) => tree::Pattern::Or(all(sides)),
            Pattern::Nominal => tree::Pattern::Nominal,
            Pattern::Any
            | Pattern::Typed(..)
            | Pattern::Sequence(_)
            | Pattern::Repeat(..)
            | Pattern::Element { .. } => tree::Pattern::Any,
        }
    }
}
