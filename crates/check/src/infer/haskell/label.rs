//! Haskell's labelled fields, as fields by position.

use std::sync::Arc;

use bindery_core::tree::ConstructorId;
use bindery_syntax::Span;
use bindery_syntax::ast::{Arm, Expression, ExpressionKind, Name, Path, Pattern, PatternKind};

use crate::infer::application::Argument;
use crate::infer::{Goal, Inference};
use crate::problem::Problem;
use crate::scope::{Meaning, Space};
use crate::typed::Term;
use crate::types::{Node, Type};

impl Inference {
    fn labels_of(&self, constructor: ConstructorId) -> &[Arc<str>] {
        self.labels.get(&constructor).map_or(&[], Vec::as_slice)
    }

    /// The written parts in the order of the fields. `None` if a label is wrong.
    fn by_position<'a, Tree>(
        &mut self,
        constructor: ConstructorId,
        written: &'a [(Path, Tree)],
    ) -> Option<Vec<Option<&'a Tree>>> {
        self.forbid_repeats("field", written.iter().map(|field| &field.0.name));
        let mut fields = vec![None; self.types.constructor(constructor).arity as usize];
        for (Path { name, .. }, part) in written {
            let Some(position) =
                self.labels_of(constructor).iter().position(|own| *own == name.text)
            else {
                self.report(
                    name.span,
                    Problem::Label { constructor: Some(constructor), label: name.text.clone() },
                );
                return None;
            };
            fields[position] = Some(part);
        }
        Some(fields)
    }

    pub(in crate::infer) fn labelled_patterns(
        &mut self,
        constructor: ConstructorId,
        written: &[(Path, Pattern)],
        span: Span,
    ) -> Option<Vec<Pattern>> {
        let complete = |field: Option<&Pattern>| {
            field.cloned().unwrap_or(Pattern { kind: PatternKind::Any, span })
        };
        Some(self.by_position(constructor, written)?.into_iter().map(complete).collect())
    }

    pub(in crate::infer) fn labelled_construction(
        &mut self,
        path: &Path,
        constructor: ConstructorId,
        written: &[(Path, Expression)],
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let Some(fields) = self.by_position(constructor, written) else {
            return (Term::Error, Type::ERROR);
        };
        if let Some(position) = fields.iter().position(Option::is_none) {
            let missing = self.labels_of(constructor).get(position).cloned();
            return self.fail(
                span,
                missing.map_or(
                    Problem::ConstructorArity { constructor, given: 0 },
                    Problem::MissingLabel,
                ),
            );
        }
        self.construction(
            path,
            fields.into_iter().flatten().map(Argument::Written).collect(),
            goal,
            span,
        )
    }

    /// `e {b = v}` is `case e of C x0 _ -> C x0 v`, for each constructor that has a `b`.
    pub(in crate::infer) fn update(
        &mut self,
        base: &Expression,
        changed: &[(Path, Expression)],
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let Some((first, _)) = changed.first() else { return self.expression(base, goal) };
        let Some(Meaning::Binding(selector)) = self.lookup(Space::Value, first) else {
            return (Term::Error, Type::ERROR);
        };
        let mut constructors = match self.form(self.binding(selector).scheme.body) {
            Node::Function(record, _) if let Node::Data(data, _) = self.form(record) => {
                self.types.data(data).constructors.clone()
            }
            _ => Vec::new(),
        };
        constructors.retain(|&it| {
            changed.iter().all(|field| self.labels_of(it).contains(&field.0.name.text))
        });
        if constructors.is_empty() {
            return self.fail(
                first.span(),
                Problem::Label { constructor: None, label: first.name.text.clone() },
            );
        }
        let (mark, mut arms) = (self.file.scope.mark(), Vec::new());
        for constructor in constructors {
            // The constructor itself need not be in scope.
            let name = Name { text: format!("%{}", constructor.0).into(), span };
            self.file.scope.add(
                Space::Constructor,
                name.text.clone(),
                Meaning::Constructor(constructor),
            );
            let (path, new) =
                (Path { modules: Vec::new(), name }, self.by_position(constructor, changed));
            let (patterns, fields) = (new.into_iter().flatten().enumerate())
                .map(|(position, new)| {
                    let name = Name { text: format!("%old{position}").into(), span };
                    let value = new.cloned().unwrap_or_else(|| super::variable(&name.text, span));
                    (Pattern { kind: PatternKind::Variable(name), span }, value)
                })
                .unzip();
            let pattern = Pattern { kind: PatternKind::Constructor(path.clone(), patterns), span };
            let callee = Box::new(Expression { kind: ExpressionKind::Constructor(path), span });
            let body = Expression { kind: ExpressionKind::Apply(callee, fields), span };
            arms.push(Arm { nominals: Vec::new(), pattern, guard: None, body });
        }
        let found = self.expression(
            &Expression { kind: ExpressionKind::Match(Box::new(base.clone()), arms), span },
            goal,
        );
        self.file.scope.leave(mark);
        found
    }
}
