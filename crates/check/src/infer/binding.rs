//! `let` and `let rec`.

use bindery_syntax::ast::{self, Bindings, Expression, ExpressionKind, Literal, Name, PatternKind};
use bindery_syntax::walk;

use super::{Goal, Inference, Reason};
use crate::problem::Problem;
use crate::typed::{BindingId, BindingKind, Scheme, Statement, Term};
use crate::types::Type;

impl Inference {
    /// Checks a group of bindings and brings their names into scope.
    pub(super) fn let_group(&mut self, group: &Bindings, top_level: bool) -> Vec<Statement> {
        let kind = if top_level { BindingKind::Global } else { BindingKind::Local };
        if group.bindings.len() > 1 {
            self.forbid_repeats(
                "variable",
                group.bindings.iter().filter_map(|binding| Some(simple(binding)?.0)),
            );
        }
        if group.recursive && !is_plain_value(group) {
            return vec![self.recursive_group(&group.bindings, kind)];
        }
        let statements: Vec<_> =
            group.bindings.iter().map(|binding| self.plain_binding(binding, kind)).collect();
        for statement in &statements {
            statement.bound().into_iter().for_each(|binding| self.bring_into_scope(binding));
        }
        statements
    }

    fn plain_binding(&mut self, binding: &ast::Binding, kind: BindingKind) -> Statement {
        let Some((name, annotation)) = simple(binding) else {
            return self.destructuring(binding, kind);
        };
        let marks = self.enter();
        if let Some(signature) = &binding.signature {
            let scheme = self.signature(&signature.context, &signature.declared);
            let id = self.declared_binding(name, kind, scheme);
            let value =
                self.check_declared(id, binding, Reason::Annotation(signature.declared.span));
            self.generalise(&[], &[id], marks, true);
            return Statement::Let(id, value);
        }
        let goal = annotation.map_or(Goal::None, |written| {
            Goal::Is(self.annotation(written), Reason::Annotation(written.span))
        });
        let (value, found) = self.value_of(binding, name, goal);
        let id = self.new_binding(name, kind, found);
        if annotation.is_none() && binding.result.is_none() && !self.in_xhaskell() {
            self.note_literals(id, &value);
        }
        // XHaskell's values have no effects, so only Haskell's monomorphism restriction holds.
        let repeatable = is_value(&value) || self.in_xhaskell() && self.is_unconstrained(&marks);
        self.generalise(&[id], &[], marks, repeatable);
        Statement::Let(id, value)
    }

    fn value_of(&mut self, binding: &ast::Binding, name: &Name, goal: Goal) -> (Term, Type) {
        self.file.instances.extend(binding.first_use.map(|first_use| (name.clone(), first_use)));
        let span = name.span.to(binding.value.span);
        let found = match (&binding.parameters[..], &binding.result) {
            ([], None) => self.expression(&binding.value, goal),
            ([], Some(written)) => {
                let declared = self.annotation(written);
                let term = self.check(&binding.value, declared, Reason::Annotation(written.span));
                self.meet((term, declared), goal, span)
            }
            (parameters, result) => {
                let found =
                    self.function(parameters, result.as_ref(), &binding.value, goal, name.span);
                self.meet(found, goal, name.span)
            }
        };
        if binding.first_use.is_some() {
            self.file.instances.pop();
        }
        found
    }

    pub(super) fn declared_binding(
        &mut self,
        name: &Name,
        kind: BindingKind,
        scheme: Scheme,
    ) -> BindingId {
        let id = self.new_binding(name, kind, scheme.body);
        let binding = self.binding_mut(id);
        (binding.scheme, binding.needed) = (scheme, None);
        id
    }

    /// Checks a value against the scheme that its binding already has.
    pub(super) fn check_declared(
        &mut self,
        id: BindingId,
        binding: &ast::Binding,
        reason: Reason,
    ) -> Term {
        let (scheme, name) = (
            self.binding(id).scheme.clone(),
            Name { text: self.binding(id).name.clone(), span: binding.pattern.span },
        );
        let (named, given, wanted) =
            (self.file.type_variables.len(), self.file.given.len(), self.file.wanted.len());
        for &variable in &scheme.variables {
            let entry = self
                .types
                .variable(variable)
                .name
                .clone()
                .map(|name| (name, self.types.variable_type(variable)));
            self.file.type_variables.extend(entry);
        }
        scheme.constraints.iter().for_each(|constraint| self.grant(constraint.clone(), 0));
        let (value, _) = self.value_of(binding, &name, Goal::Is(scheme.body, reason));
        self.settle_declared(id, wanted);
        self.file.given.truncate(given);
        self.file.type_variables.truncate(named);
        value
    }

    fn recursive_group(&mut self, bindings: &[ast::Binding], kind: BindingKind) -> Statement {
        let marks = self.enter();
        let (mut members, mut inferred, mut declared) = (Vec::new(), Vec::new(), Vec::new());
        for binding in bindings {
            let Some((name, annotation)) = simple(binding) else {
                self.report(binding.pattern.span, Problem::RecursivePattern);
                continue;
            };
            let id = match (&binding.signature, annotation) {
                (Some(signature), _) => {
                    let named = self.file.type_variables.len();
                    let scheme = self.signature(&signature.context, &signature.declared);
                    self.file.type_variables.truncate(named);
                    self.declared_binding(name, kind, scheme)
                }
                (None, annotation) => {
                    let header = match (&binding.value.kind, annotation.or(binding.result.as_ref()))
                    {
                        (ExpressionKind::Function(more, _), None) => {
                            self.header_type(&[&binding.parameters[..], more].concat(), None)
                        }
                        (_, result) => self.header_type(&binding.parameters, result),
                    };
                    self.new_binding(name, kind, header)
                }
            };
            if binding.signature.is_some() {
                declared.push(id)
            } else {
                inferred.push(id)
            }
            members.push((id, name, binding));
        }
        members.iter().for_each(|member| self.bring_into_scope(member.0));
        let mut values = Vec::new();
        for (id, name, binding) in members {
            let value = match &binding.signature {
                Some(signature) => {
                    self.check_declared(id, binding, Reason::Annotation(signature.declared.span))
                }
                None => {
                    self.value_of(
                        binding,
                        name,
                        Goal::Is(self.binding(id).scheme.body, Reason::Plain),
                    )
                    .0
                }
            };
            if !self.in_xhaskell() && binding.parameters.is_empty() && !is_function(&binding.value)
            {
                self.report(name.span, Problem::RecursiveValue(name.text.clone()));
            }
            values.push((id, if self.in_xhaskell() { self.delay(id, value) } else { value }));
        }
        self.generalise(&inferred, &declared, marks, true);
        Statement::Recursive(values)
    }

    fn destructuring(&mut self, binding: &ast::Binding, kind: BindingKind) -> Statement {
        let marks = self.enter();
        let (pattern, annotation) = match &binding.pattern.kind {
            PatternKind::Annotated(inner, annotation) => (&**inner, Some(&**annotation)),
            _ => (&binding.pattern, binding.result.as_ref()),
        };
        let goal = match (annotation, &pattern.kind) {
            (Some(written), _) => {
                Goal::Is(self.annotation(written), Reason::Annotation(written.span))
            }
            (None, PatternKind::Literal(Literal::Unit)) => Goal::Is(Type::UNIT, Reason::Plain),
            _ => Goal::None,
        };
        let (value, input) = self.expression(&binding.value, goal);
        if matches!(pattern.kind, PatternKind::Any | PatternKind::Literal(Literal::Unit))
            && (input == Type::UNIT || matches!(pattern.kind, PatternKind::Any))
        {
            self.generalise(&[], &[], marks, false);
            return Statement::Effect(value);
        }
        let cases = self.single_case(input, pattern);
        let variables = cases.arms[0].head.variables.clone();
        variables.iter().for_each(|&variable| self.binding_mut(variable).kind = kind);
        self.generalise(&variables, &[], marks, false);
        Statement::Destructure(value, Box::new(cases), variables)
    }
}

impl Statement {
    pub fn bound(&self) -> Vec<BindingId> {
        match self {
            Statement::Let(binding, _) => vec![*binding],
            Statement::Recursive(members) => members.iter().map(|member| member.0).collect(),
            Statement::Destructure(_, _, variables) => variables.clone(),
            Statement::Effect(_) => Vec::new(),
        }
    }
}

/// The name that a binding gives, with its annotation, unless it takes its value apart.
pub(super) fn simple(binding: &ast::Binding) -> Option<(&Name, Option<&ast::Type>)> {
    match &binding.pattern.kind {
        PatternKind::Variable(name) => Some((name, None)),
        PatternKind::Annotated(inner, annotation)
            if let PatternKind::Variable(name) = &inner.kind =>
        {
            Some((name, Some(annotation)))
        }
        _ => None,
    }
}

/// Whether `let rec` defines only data that does not mention itself, so that `rec` says nothing.
fn is_plain_value(group: &Bindings) -> bool {
    let [binding] = &group.bindings[..] else { return false };
    binding.parameters.is_empty()
        && !is_function(&binding.value)
        && simple(binding).is_some_and(|(name, _)| !walk::mentions(&binding.value, &name.text))
}

fn is_function(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Annotated(inner, _) => is_function(inner),
        kind => matches!(
            kind,
            ExpressionKind::Function(..) | ExpressionKind::Cases(_) | ExpressionKind::Error
        ),
    }
}

/// Whether evaluating it twice cannot be told from evaluating it once.
fn is_value(term: &Term) -> bool {
    match term {
        Term::Constant(_) | Term::Use(..) | Term::Function(_) | Term::Unbind(_) => true,
        Term::Construct(_, parts) | Term::Tuple(parts) | Term::Sequence(parts) => {
            parts.iter().all(is_value)
        }
        Term::List(items, tail) => items.iter().all(is_value) && is_value(tail),
        Term::Binder { new: None, body, .. } => is_value(body),
        _ => false,
    }
}
