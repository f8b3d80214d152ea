//! Binders: `new`, `X\` and `@`, in expressions and in patterns.

use bindery_core::tree::{DataId, Primitive};
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression, Name, PatternKind};

use super::pattern::{Elaboration, bound};
use super::{Goal, Inference, Reason};
use crate::problem::{Fragment, Problem};
use crate::typed::{BindingId, BindingKind, Condition, Predicate, Term, View};
use crate::types::{Node, Pattern, Type, Variable};

impl Inference {
    /// Brings a nominal into scope. Its type must turn out to be open.
    pub(super) fn nominal(&mut self, name: &Name, inhabited: Option<Type>) -> BindingId {
        let inhabited = inhabited.unwrap_or_else(|| self.fresh());
        let nominal = self.new_binding(name, BindingKind::Nominal, inhabited);
        self.want(Predicate::Open, vec![inhabited], name.span);
        self.need(inhabited);
        self.bring_into_scope(nominal);
        nominal
    }

    /// The type that a nominal must have to stand in a sequence: that of its only open item.
    pub(super) fn nominal_item(&mut self, variable: Variable, sequence: Type) -> Option<Type> {
        if !self.nominal_variables.contains(&variable) || !self.is_regular(sequence) {
            return None;
        }
        let mut items = self.types.items(sequence);
        items.retain(|&item| match self.form(item) {
            Node::Data(data, _) => self.types.data(data).open,
            form => matches!(form, Node::Variable(_)),
        });
        if let [only] = items[..] { Some(only) } else { None }
    }

    pub(super) fn new_nominal(
        &mut self,
        name: &Name,
        body: &Expression,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let mark = self.file.scope.mark();
        let nominal = self.nominal(name, None);
        let (body, result) = self.expression(body, goal);
        self.file.scope.leave(mark);
        (
            Term::Binder {
                nominal,
                new: Some(result),
                body: Box::new(body),
                span: Span { end: name.span.end, ..span },
            },
            result,
        )
    }

    pub(super) fn abstraction(
        &mut self,
        name: &Name,
        body: &Expression,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let goals = self.inner_goals(goal, |form| match form {
            Node::Abstraction(from, to) => Some(vec![from, to]),
            _ => None,
        });
        let mark = self.file.scope.mark();
        let nominal = self.nominal(name, goals.as_ref().and_then(|goals| goals[0].hint()));
        let (body, result) = self.expression(body, goals.map_or(Goal::None, |goals| goals[1]));
        self.file.scope.leave(mark);
        let whole = self.types.intern(Node::Abstraction(self.binding(nominal).scheme.body, result));
        (Term::Binder { nominal, new: None, body: Box::new(body), span }, whole)
    }

    pub(super) fn instantiation(
        &mut self,
        abstraction: &Expression,
        arguments: &[Expression],
        span: Span,
    ) -> (Term, Type) {
        let (mut term, whole) = self.infer(abstraction);
        let mut result = whole;
        for (taken, argument) in arguments.iter().enumerate() {
            let Some((from, to)) = self.as_abstraction(result) else {
                let is_list = matches!(self.form(whole), Node::Data(DataId::LIST, _));
                return self.fail(
                    abstraction.span,
                    Problem::NotAbstraction { found: whole, taken, is_list },
                );
            };
            term = Term::Primitive(
                Primitive::Instantiate,
                vec![term, self.check(argument, from, Reason::Plain)],
                span,
            );
            result = to;
        }
        (term, result)
    }

    fn as_abstraction(&mut self, subject: Type) -> Option<(Type, Type)> {
        if let Node::Abstraction(from, to) = self.form(subject) {
            return Some((from, to));
        }
        let (from, to) = (self.fresh(), self.fresh());
        let expected = self.types.intern(Node::Abstraction(from, to));
        self.flow(subject, expected).ok().map(|()| (from, to))
    }

    /// A nominal as a pattern: that very one, or any that its `nab` may choose.
    pub(super) fn nominal_pattern(
        &mut self,
        state: &mut Elaboration,
        nominal: BindingId,
        place: Option<Type>,
        span: Span,
    ) -> Pattern {
        let own = self.binding(nominal).scheme.body;
        let slot = self.temporary(span, own);
        match place {
            Some(place) => self.pattern_fits(place, own, span),
            None => state.pending.push((slot, own)),
        }
        self.capture(nominal, &Term::variable(nominal, span));
        state.head.conditions.push(Condition::Is { slot, nominal });
        Pattern::Bind(slot.in_pattern(), Box::new(Pattern::Nominal))
    }

    /// `X\ p`
    pub(super) fn abstraction_pattern(
        &mut self,
        state: &mut Elaboration,
        name: &Name,
        body: &ast::Pattern,
        place: Option<Type>,
        span: Span,
    ) -> Pattern {
        let (slot, whole) = self.slot(state, place, span);
        let (from, to) = self.as_abstraction(whole).unwrap_or_else(|| {
            self.report(span, Problem::NotAbstraction { found: whole, taken: 0, is_list: false });
            (Type::ERROR, Type::ERROR)
        });
        let mark = self.file.scope.mark();
        let nominal = self.nominal(name, Some(from));
        state.binders.push(nominal);
        let position = state.head.views.len();
        let (pattern, regular) = self.inner_pattern(state, body, to);
        state.binders.pop();
        self.file.scope.leave(mark);
        if matches!(pattern, Pattern::Any) {
            return bound(slot);
        }
        // `X\ r @ Y X` is `r @ Y` by η, and needs no opening.
        if let Pattern::Bind(inner, _) = pattern && let Some(Condition::Applied {
            slot: applied,
            nominals,
            ..
        }) =
            state.head.conditions.iter_mut().find(
                |it| matches!(it, Condition::Applied { slot, .. } if slot.in_pattern() == inner),
            ) && nominals.last() == Some(&nominal)
        {
            nominals.pop();
            return bound(*applied);
        }
        state.head.views.insert(
            position,
            View {
                slot,
                nominal: Some(nominal),
                converted: None,
                total: false,
                input: to,
                regular,
                pattern,
            },
        );
        bound(slot)
    }

    /// `r @ X Y`: a variable, applied to distinct nominals that this rule binds (MLTS 8.2).
    pub(super) fn applied_pattern(
        &mut self,
        state: &mut Elaboration,
        applied: &ast::Pattern,
        arguments: &[ast::Pattern],
        place: Option<Type>,
        span: Span,
    ) -> Pattern {
        if let PatternKind::Instantiate(inner, first) = &applied.kind {
            return self.applied_pattern(
                state,
                inner,
                &[&first[..], arguments].concat(),
                place,
                span,
            );
        }
        let mut nominals = Vec::new();
        for argument in arguments {
            let nominal = match &argument.kind {
                PatternKind::Constructor(path, fields) if fields.is_empty() => {
                    self.find_nominal(path)
                }
                _ => None,
            };
            let reason = match nominal {
                None => Fragment::NotNominal,
                Some(nominal) if nominals.contains(&nominal) => Fragment::Repeated,
                Some(nominal)
                    if !state.binders.contains(&nominal)
                        && !state.head.nominals.contains(&nominal) =>
                {
                    Fragment::BoundOutside(self.binding(nominal).span)
                }
                Some(nominal) => {
                    nominals.push(nominal);
                    continue;
                }
            };
            self.report(argument.span, Problem::OutsideFragment(reason));
            self.pattern(state, argument, Some(Type::ERROR));
        }
        let name = match &applied.kind {
            PatternKind::Variable(name) => name,
            PatternKind::Any => return Pattern::Any,
            _ => {
                self.report(applied.span, Problem::OutsideFragment(Fragment::NotVariable));
                return self.pattern(state, applied, Some(Type::ERROR));
            }
        };
        let (slot, body) = self.slot(state, place, span);
        let whole = nominals.iter().rfold(body, |body, &nominal| {
            self.types.intern(Node::Abstraction(self.binding(nominal).scheme.body, body))
        });
        let whole = if nominals.len() == arguments.len() { whole } else { Type::ERROR };
        let Some(variable) = self.pattern_variable(state, name, whole) else { return Pattern::Any };
        state.avoid(slot, &nominals);
        state.head.conditions.push(Condition::Applied { slot, variable, nominals });
        bound(slot)
    }

    /// Whether a value of this type can have a nominal of the type `data` in it.
    pub(crate) fn can_hold(&mut self, subject: Type, data: Option<DataId>) -> bool {
        let (mut pending, mut seen, mut declared) =
            (vec![subject], rustc_hash::FxHashSet::default(), rustc_hash::FxHashSet::default());
        while let Some(next) = pending.pop() {
            let next = self.types.expand(next);
            if !seen.insert(next) {
                continue;
            }
            match self.types.node(next).clone() {
                Node::Data(found, _)
                    if data.map_or(self.types.data(found).open, |data| data == found) =>
                {
                    return true;
                }
                Node::Data(found, arguments) => {
                    pending.extend(arguments.iter());
                    // The arguments are looked at above, so the fields need looking at only once.
                    if declared.insert(found) {
                        let closed = vec![Type::UNIT; arguments.len()];
                        for constructor in self.types.data(found).constructors.clone() {
                            pending.extend(self.types.fields(constructor, &closed));
                        }
                    }
                }
                Node::Abstraction(_, body) => pending.push(body),
                Node::Variable(_) | Node::Apply(..) | Node::Function(..) | Node::Code(..) => {
                    return true;
                }
                node @ (Node::Tuple(_)
                | Node::Element(_)
                | Node::Concat(_)
                | Node::Union(_)
                | Node::Star(_)
                | Node::Plus(_)) => pending.extend(node.parts()),
                Node::Nothing
                | Node::Empty
                | Node::Int
                | Node::Float
                | Node::Char
                | Node::String
                | Node::Literal(_) => {}
                _ => return true,
            }
        }
        false
    }

    /// The variant that a nominal of this type inhabits, if that is known.
    pub(crate) fn inhabited(&mut self, nominal: Type) -> Option<DataId> {
        match self.form(nominal) {
            Node::Data(data, _) => Some(data),
            _ => None,
        }
    }
}
