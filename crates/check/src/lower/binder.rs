//! Binders. The engines know no higher-order patterns, so these become guards:
//!
//! ```text
//! | nab Y in Abs (X\ App (m @ X, Y)) -> e
//!
//! | Abs a when Some (m, Y) <- (new X in match a @ X with
//!     | App (b, Y) when Y is a nominal, Y <> X, Y is not free in b -> Some (abstract X b, Y)
//!     | _ -> None) -> e
//! ```

use bindery_core::tree::{
    self, BinderKind, ConstructorId, DataId, Expression, Guard, Local, Primitive,
};
use bindery_syntax::Span;

use super::{Lowering, arm, bind, list, unit};
use crate::typed::{BindingId, Cases, Condition, Head, Term, View};
use crate::types::Type;

impl Lowering<'_> {
    fn data_of(&mut self, nominal: BindingId) -> Option<DataId> {
        let inhabited = self.actual(self.inference.binding(nominal).scheme.body);
        self.inference.inhabited(inhabited)
    }

    fn binder(
        &mut self,
        kind: BinderKind,
        binding: BindingId,
        nominal: Local,
        span: Span,
        body: impl FnOnce(&mut Self) -> Expression,
    ) -> Expression {
        self.frame.binders.push((nominal, None));
        let body = body(self);
        let opens = self.frame.binders.pop().and_then(|binder| binder.1);
        // A nominal whose type nothing determines meets no other value, so any type will do.
        let data = self.data_of(binding).unwrap_or(DataId::CODE);
        let name = self.inference.binding(binding).name.clone();
        Expression::Binder(Box::new(tree::Binder {
            kind,
            nominal,
            name,
            data,
            opens,
            body,
            site: self.site(span),
        }))
    }

    pub(super) fn binder_term(
        &mut self,
        nominal: BindingId,
        new: Option<Type>,
        body: &Term,
        span: Span,
    ) -> Expression {
        let kind = match new {
            None => BinderKind::Abstraction,
            Some(result) if self.may_hold(result, nominal) => BinderKind::New,
            Some(_) => BinderKind::NewUnchecked,
        };
        let local = self.declare(nominal);
        self.binder(kind, nominal, local, span, |this| this.term(body))
    }

    fn may_hold(&mut self, subject: Type, nominal: BindingId) -> bool {
        let (subject, data) = (self.actual(subject), self.data_of(nominal));
        self.inference.can_hold(subject, data)
    }

    /// On `r @ X`, tells the binder of `X` about `r`, if `r` is there before it.
    pub(super) fn note_opening(&mut self, operands: &[Expression]) {
        if let [Expression::Local(abstraction), Expression::Local(nominal)] = *operands
            && abstraction < nominal
            && let Some(binder) =
                self.frame.binders.iter_mut().rev().find(|binder| binder.0 == nominal)
        {
            binder.1.get_or_insert(abstraction);
        }
    }

    /// A `nab` nominal that no place in its pattern chooses may turn out to be a fresh one. These
    /// are made around the whole match.
    pub(super) fn with_spare_nominals(
        &mut self,
        cases: &Cases,
        build: impl FnOnce(&mut Self, &[(BindingId, Local)]) -> Expression,
    ) -> Expression {
        let unchosen = cases.arms.iter().flat_map(|arm| {
            arm.head.nominals.iter().filter(|&&nominal| choosing_slot(&arm.head, nominal).is_none())
        });
        let spares: Vec<_> = unchosen.map(|&nominal| (nominal, self.new_local())).collect();
        let whole = build(self, &spares);
        spares.into_iter().fold(whole, |body, (nominal, local)| {
            self.binder(
                BinderKind::New,
                nominal,
                local,
                self.inference.binding(nominal).span,
                |_| body,
            )
        })
    }

    /// What must hold, after an arm's first-order pattern has matched, for the arm to be taken.
    pub(super) fn binder_guards(
        &mut self,
        head: &Head,
        spares: &[(BindingId, Local)],
    ) -> Vec<Guard> {
        let mut guards = Vec::new();
        if head.views.iter().all(|view| view.nominal.is_none()) {
            for view in &head.views {
                guards.extend(self.conversion_guard(view, head.span));
            }
            guards.extend(self.conditions(head, spares));
            return guards;
        }
        let (first_inner, mut passed_out) = (Local(self.frame.local_count), Vec::new());
        let attempt = self.through_views(head, &head.views, Vec::new(), &mut |this| {
            let guards = this.conditions(head, spares);
            passed_out = head
                .nominals
                .iter()
                .chain(&head.variables)
                .copied()
                .filter(|binding| this.frame.locals[binding] >= first_inner)
                .collect();
            let mut values: Vec<_> =
                passed_out.iter().map(|&binding| this.local(binding)).collect();
            let value = if values.len() > 1 {
                Expression::Tuple(values)
            } else {
                values.pop().unwrap_or_else(unit)
            };
            (guards, Expression::Construct(ConstructorId::SOME, vec![value]))
        });
        let mut patterns: Vec<_> =
            passed_out.into_iter().map(|binding| bind(self.declare(binding))).collect();
        let pattern = if patterns.len() > 1 {
            tree::Pattern::Fields(patterns)
        } else {
            patterns.pop().unwrap_or(tree::Pattern::Any)
        };
        vec![Guard::Match(attempt, tree::Pattern::Constructor(ConstructorId::SOME, vec![pattern]))]
    }

    /// Opens each view inside the one before. Gives `None` if one fails, and else what `innermost`
    /// gives.
    fn through_views(
        &mut self,
        head: &Head,
        views: &[View],
        mut guards: Vec<Guard>,
        innermost: &mut dyn FnMut(&mut Self) -> (Vec<Guard>, Expression),
    ) -> Expression {
        let span = head.span;
        let Some((view, inner)) = views.split_first() else {
            let (conditions, result) = innermost(self);
            guards.extend(conditions);
            return self.if_guards(guards, result, span);
        };
        let Some(nominal) = view.nominal else {
            guards.extend(self.conversion_guard(view, span));
            return self.through_views(head, inner, guards, innermost);
        };
        let local = self.declare(nominal);
        let opened = self.binder(BinderKind::NewUnchecked, nominal, local, span, |this| {
            this.note_opening(&[this.local(view.slot), this.local(nominal)]);
            let guard = Guard::Match(
                this.operation(Primitive::Instantiate, &[view.slot, nominal], span),
                this.view_pattern(view, span),
            );
            crate::with_stack(|| this.through_views(head, inner, vec![guard], innermost))
        });
        self.if_guards(guards, opened, span)
    }

    fn if_guards(&self, mut guards: Vec<Guard>, body: Expression, span: Span) -> Expression {
        if guards.is_empty() {
            return body;
        }
        let (subject, pattern) = match guards.remove(0) {
            Guard::Match(subject, pattern) => (subject, pattern),
            Guard::Condition(condition) => {
                (condition, tree::Pattern::Constructor(ConstructorId::TRUE, Vec::new()))
            }
        };
        let none = arm(tree::Pattern::Any, Expression::Construct(ConstructorId::NONE, Vec::new()));
        Expression::Match(
            Box::new(subject),
            vec![tree::Arm { pattern, guards, body }, none],
            self.site(span),
        )
    }

    fn conversion_guard(&mut self, view: &View, span: Span) -> Option<Guard> {
        Some(Guard::Match(self.term(view.converted.as_ref()?), self.view_pattern(view, span)))
    }

    fn view_pattern(&mut self, view: &View, span: Span) -> tree::Pattern {
        self.patterns(view.input, view.regular, &[(&view.pattern, false, span)]).remove(0)
    }

    fn operation(&self, primitive: Primitive, operands: &[BindingId], span: Span) -> Expression {
        Expression::Primitive(
            primitive,
            operands.iter().map(|&operand| self.local(operand)).collect(),
            self.site(span),
        )
    }

    /// Chooses the `nab` nominals, tests the conditions and abstracts the applied variables.
    fn conditions(&mut self, head: &Head, spares: &[(BindingId, Local)]) -> Vec<Guard> {
        let (span, site) = (head.span, self.site(head.span));
        let mut guards = self.choose_nominals(head, spares);
        let mut abstractions = Vec::new();
        for condition in &head.conditions {
            match *condition {
                Condition::Is { slot, nominal }
                    if self.frame.locals[&slot] == self.frame.locals[&nominal] => {}
                Condition::Is { slot, nominal } => guards.push(Guard::Condition(self.operation(
                    Primitive::WordEqual,
                    &[slot, nominal],
                    span,
                ))),
                Condition::Equal { slot, variable } => {
                    abstractions.push((None, vec![slot, variable]))
                }
                Condition::Avoids { slot, nominal }
                    if self.may_hold(self.inference.binding(slot).scheme.body, nominal) =>
                {
                    guards.push(Guard::Condition(Expression::Primitive(
                        Primitive::Not,
                        vec![self.operation(Primitive::Occurs, &[nominal, slot], span)],
                        site,
                    )));
                }
                Condition::Avoids { .. } => {}
                Condition::Holds(ref test) => guards.push(Guard::Condition(self.term(test))),
                Condition::Applied { slot, variable, ref nominals } => {
                    abstractions.push((Some(variable), [&nominals[..], &[slot]].concat()))
                }
            }
        }
        for (variable, operands) in abstractions {
            let Some(variable) = variable else {
                guards.push(Guard::Condition(self.operation(Primitive::Equal, &operands, span)));
                continue;
            };
            let abstracted = operands.iter().map(|&operand| self.local(operand)).rev().reduce(
                |body, nominal| {
                    Expression::Primitive(Primitive::Abstract, vec![nominal, body], site)
                },
            );
            match abstracted {
                Some(Expression::Local(same)) => drop(self.frame.locals.insert(variable, same)),
                abstracted => guards.extend(
                    abstracted
                        .map(|abstracted| Guard::Match(abstracted, bind(self.declare(variable)))),
                ),
            }
        }
        guards
    }

    /// `nab` nominals differ from one another and from those that the pattern names or binds. One
    /// that stands only after `@` is the first that is free there and unclaimed, or else a spare.
    fn choose_nominals(&mut self, head: &Head, spares: &[(BindingId, Local)]) -> Vec<Guard> {
        let mut claimed: Vec<_> = head.views.iter().filter_map(|view| view.nominal).collect();
        for condition in &head.conditions {
            if let Condition::Is { nominal, .. } = condition
                && !head.nominals.contains(nominal)
                && !claimed.contains(nominal)
            {
                claimed.push(*nominal);
            }
        }
        let mut guards = Vec::new();
        for &nominal in &head.nominals {
            let Some(slot) = choosing_slot(head, nominal) else { continue };
            self.frame.locals.insert(nominal, self.frame.locals[&slot]);
            guards.extend(claimed.iter().map(|&other| {
                Guard::Condition(self.operation(
                    Primitive::WordNotEqual,
                    &[nominal, other],
                    head.span,
                ))
            }));
            claimed.push(nominal);
        }
        for &(nominal, spare) in spares.iter().filter(|spare| head.nominals.contains(&spare.0)) {
            let holders = head.conditions.iter().filter_map(|condition| match condition {
                Condition::Applied { slot, nominals, .. } if nominals.contains(&nominal) => {
                    Some(self.local(*slot))
                }
                _ => None,
            });
            let operands = vec![
                list(holders.collect()),
                list(claimed.iter().map(|&other| self.local(other)).collect()),
                Expression::Local(spare),
            ];
            guards.push(Guard::Match(
                Expression::Primitive(Primitive::FirstNominal, operands, self.site(head.span)),
                bind(self.declare(nominal)),
            ));
            claimed.push(nominal);
        }
        guards
    }
}

fn choosing_slot(head: &Head, chosen: BindingId) -> Option<BindingId> {
    head.conditions.iter().find_map(|condition| match *condition {
        Condition::Is { slot, nominal } if nominal == chosen => Some(slot),
        _ => None,
    })
}
