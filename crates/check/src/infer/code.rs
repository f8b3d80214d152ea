//! Open code: `unbind` and `rebind`.

use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression, Name};

use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::typed::{BindingId, BindingKind, Function, Rebind, Term, Unbind};
use crate::types::{Needs, Node, Type};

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
        self.file.captures.push((BindingId(self.bindings.len() as u32), Vec::new()));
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
        let captured = self.file.captures.pop().map(|captures| captures.1).unwrap_or_default();
        self.file.scope.leave(mark);
        let whole = self.types.intern(Node::Code(result, Some(needs.clone())));
        (
            Term::Unbind(Box::new(Unbind {
                needs,
                function: Function { parameters, body, span },
                captured,
            })),
            whole,
        )
    }

    /// Notes the use of a variable for each `unbind` that it comes from outside of.
    pub(super) fn capture(&mut self, binding: BindingId, term: &Term, used_as: Type) {
        if self.file.captures.is_empty()
            || self.is_library(binding)
            || matches!(self.binding(binding).kind, BindingKind::Method(..))
        {
            return;
        }
        for (first, captured) in &mut self.file.captures {
            if binding < *first && captured.iter().all(|known| known.0 != binding) {
                captured.push((binding, term.clone(), used_as));
            }
        }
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
            let goal = match needs
                .iter()
                .flat_map(|needs| needs.iter())
                .find(|need| need.0 == name.text)
            {
                Some(need) => Goal::Is(need.1, Reason::Plain),
                None if needs.is_none()
                    && !unknown
                    && matches!(value.kind, ast::ExpressionKind::Literal(_)) =>
                {
                    self.exact_strings()
                }
                None => Goal::None,
            };
            let (term, found) = self.expression(value, goal);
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

fn sorted(mut needs: Vec<(std::sync::Arc<str>, Type)>) -> Needs {
    needs.sort();
    needs.into()
}
