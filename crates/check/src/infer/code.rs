//! Open code: `unbind` and `rebind`.

use std::sync::Arc;

use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression, ExpressionKind, Name};
use rustc_hash::FxHashSet;

use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::typed::{BindingKind, Function, Rebind, Term, Unbind};
use crate::types::{Needs, Node, Type, Variable};

/// What is known of all the open code in a program.
#[derive(Default)]
pub(crate) struct OpenCode {
    /// The names of each `unbind`.
    pub signatures: Vec<Needs>,
    /// The variables in which a value that a dynamic `rebind` gives is polymorphic.
    polymorphic: FxHashSet<Variable>,
}

/// A name that code needs, with the type that it is given instead, if it is given.
pub(crate) struct Unmet(Arc<str>, Type, Option<Type>);

impl Inference {
    pub(super) fn needs(&mut self, names: &[(Name, ast::Type)]) -> Needs {
        self.forbid_repeats("name", names.iter().map(|name| &name.0));
        sorted(
            names
                .iter()
                .map(|(name, annotation)| (name.text.clone(), self.annotation(annotation)))
                .collect(),
        )
    }

    pub(super) fn unbind(
        &mut self,
        names: &[(Name, ast::Type)],
        body: &Expression,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let needs = self.needs(names);
        let inner = self.inner_goals(goal, |form| match form {
            Node::Code(result, _) => Some(vec![result]),
            _ => None,
        });
        let mark = self.file.scope.mark();
        self.start_capturing();
        let mut parameters = Vec::new();
        for (text, needed) in needs.iter() {
            let span =
                names.iter().find(|name| name.0.text == *text).map_or(span, |name| name.0.span);
            let parameter =
                self.new_binding(&Name { text: text.clone(), span }, BindingKind::Local, *needed);
            self.bring_into_scope(parameter);
            self.need(*needed);
            parameters.push(parameter);
        }
        if parameters.is_empty() {
            parameters.push(self.temporary(span, Type::UNIT));
        }
        let (body, result) = self.expression(body, inner.map_or(Goal::None, |inner| inner[0]));
        self.file.scope.leave(mark);
        let (text, captured) = self.finish_capturing(span);
        if !self.open_code.signatures.contains(&needs) {
            self.open_code.signatures.push(needs.clone());
        }
        let whole = self.types.intern(Node::Code(result, Some(needs.clone())));
        let function = Function { parameters, body, span };
        (Term::Unbind(Box::new(Unbind { needs, function, text, captured })), whole)
    }

    pub(super) fn rebind(&mut self, rebind: &ast::Rebind, goal: Goal, span: Span) -> (Term, Type) {
        self.forbid_repeats("name", rebind.given.iter().map(|given| &given.0));
        let (code, found) = self.infer(&rebind.code);
        let unknown = self.flexible(found).is_some();
        let (result, needs) = match self.form(found) {
            Node::Code(result, needs) => (result, needs),
            Node::Error | Node::Nothing => (found, None),
            _ if unknown => (self.fresh(), None),
            _ => return self.fail(rebind.code.span, Problem::NotCode(found)),
        };
        // With an `else`, what is missing or mistyped is left to run time.
        let needs = needs.filter(|_| rebind.otherwise.is_none());
        let (mut given, mut types) = (Vec::new(), Vec::new());
        for (name, value) in &rebind.given {
            let need = needs.iter().flat_map(|needs| needs.iter()).find(|need| need.0 == name.text);
            let (term, found) = match need {
                Some(need) => self.expression(value, Goal::Is(need.1, Reason::Plain)),
                None if needs.is_some() || unknown && rebind.otherwise.is_none() => {
                    self.infer(value)
                }
                None => self.dynamic_argument(value),
            };
            given.push((name.text.clone(), term));
            types.push((name.text.clone(), found));
        }
        for (name, needed) in needs.iter().flat_map(|needs| needs.iter()) {
            if given.iter().all(|given| given.0 != *name) {
                self.report(
                    span,
                    Problem::MissingName { name: name.clone(), needed: *needed, code: found },
                );
            }
        }
        let passed = needs.unwrap_or_else(|| sorted(types));
        if unknown {
            let assumed = self
                .types
                .intern(Node::Code(result, rebind.otherwise.is_none().then(|| passed.clone())));
            self.require(found, assumed, Reason::Plain, rebind.code.span);
        }
        passed.iter().for_each(|passed| self.need(passed.1));
        let (otherwise, result) = match &rebind.otherwise {
            None => (None, result),
            Some(otherwise) => {
                let mut branches = self.branches(goal.for_else());
                self.add_branch(&mut branches, (Term::Error, result), span);
                (Some(self.branch(&mut branches, otherwise)), self.join_branches(branches))
            }
        };
        (Term::Rebind(Box::new(Rebind { code, given, passed, otherwise, span })), result)
    }

    /// A value whose receiver is not known gets the most general and exact type that it has.
    fn dynamic_argument(&mut self, value: &Expression) -> (Term, Type) {
        let goal = match value.kind {
            ExpressionKind::Literal(_) | ExpressionKind::Variable(_) => self.exact_strings(),
            _ => Goal::None,
        };
        let marks = self.enter();
        let (term, found) = self.expression(value, goal);
        let binding = self.temporary(value.span, found);
        self.generalise(&[binding], &[], marks, false);
        let scheme = self.binding(binding).scheme.clone();
        self.open_code.polymorphic.extend(scheme.variables);
        (term, scheme.body)
    }

    /// For each name in `needed`, its position in `given`.
    pub(crate) fn positions(&mut self, needed: &Needs, given: &Needs) -> Result<Vec<u32>, Unmet> {
        let position = |(name, wanted): &(Arc<str>, Type)| match given
            .iter()
            .position(|given| given.0 == *name)
        {
            Some(position) if self.serves(given[position].1, *wanted) => Ok(position as u32),
            position => Err(Unmet(name.clone(), *wanted, position.map(|it| given[it].1))),
        };
        needed.iter().map(position).collect()
    }

    /// Inclusion, with a choice of the given value's own type variables. No other may be bound.
    fn serves(&mut self, given: Type, wanted: Type) -> bool {
        let mut own = self.types.free_variables(given);
        own.retain(|variable| self.open_code.polymorphic.contains(variable));
        if own.is_empty() || !self.is_settled(given) || !self.is_settled(wanted) {
            let [given, wanted] = [given, wanted].map(|it| self.types.resolve(it));
            return self.types.is_subtype(given, wanted).unwrap_or(false);
        }
        let choices: Vec<_> = own.into_iter().map(|variable| (variable, self.fresh())).collect();
        let given = self.types.substitute(given, &choices);
        self.flow(given, wanted).is_ok()
    }

    pub(crate) fn describe_unmet(&mut self, Unmet(name, wanted, found): Unmet) -> String {
        let Some(mut found) = found else {
            let [wanted] = self.show([wanted]);
            return format!("the code needs `{name} : {wanted}`, which is not given");
        };
        if matches!(self.form(found), Node::Literal(_)) && !self.is_regular(wanted) {
            found = Type::STRING;
        }
        let [wanted, found] = self.show([wanted, found]);
        format!("the code needs `{name} : {wanted}`, but `{name}` is given with type {found}")
    }

    /// The names that serve both of two pieces of code. If one name has two types, none do.
    pub(super) fn join_needs(
        &mut self,
        first: Option<Needs>,
        second: Option<Needs>,
    ) -> Option<Needs> {
        let mut joined = first?.to_vec();
        for (name, needed) in second?.iter() {
            match joined.iter_mut().find(|known| known.0 == *name) {
                None => joined.push((name.clone(), *needed)),
                Some(known) if self.flow(known.1, *needed).is_ok() => {}
                Some(known) => known.1 = self.flow(*needed, known.1).ok().map(|()| *needed)?,
            }
        }
        Some(sorted(joined))
    }
}

impl Goal {
    /// The code's own result cannot be converted or checked apart, so the two are joined first.
    fn for_else(self) -> Goal {
        if matches!(self, Goal::Is(..)) { Goal::None } else { self }
    }
}

fn sorted(mut needs: Vec<(Arc<str>, Type)>) -> Needs {
    needs.sort();
    needs.into()
}
