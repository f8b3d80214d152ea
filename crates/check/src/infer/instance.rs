//! Instances, and finding one by exact match: subtyping plays no part (XHaskell thesis, 7.1.1).

use bindery_syntax::Span;
use bindery_syntax::ast::{self, Dialect};

use super::Inference;
use super::binding::simple;
use super::bounds::same_head;
use crate::problem::Problem;
use crate::typed::{BindingId, BindingKind, ClassId, Constraint, Predicate, Scheme};
use crate::types::{Node, Type, Variable};

#[derive(Clone)]
pub(crate) struct Instance {
    pub span: Span,
    pub variables: Vec<Variable>,
    pub head: Vec<Type>,
    pub context: Vec<Constraint>,
    /// The variables of each are the instance's, and then the method's own.
    pub methods: Vec<Option<BindingId>>,
    /// The library's instance for every type, which any other overrides.
    pub fallback: bool,
}

pub(crate) enum Resolution {
    Found { instance: usize, substitution: Vec<(Variable, Type)> },
    Missing,
    Overlapping(Span, Span),
}

/// Haskell's versions differ on the superclasses of these, so an instance may lack those that the
/// program does not use.
const LENIENT: [&str; 6] = ["Num", "Applicative", "Monad", "Alternative", "MonadPlus", "Monoid"];

/// An instance's head, as far as it has been matched.
struct Matched {
    variables: Vec<(Variable, Option<Type>)>,
    /// One variable has taken several parts of a sequence, or the `{}` of an option.
    loose: bool,
}

impl Inference {
    /// Reads an instance's head, and gives its class and its place among that class's instances.
    pub(super) fn declare_instance(&mut self, written: &ast::Instance) -> Option<(ClassId, usize)> {
        let head = self.written_constraint(&written.head);
        let context: Vec<_> = written
            .context
            .iter()
            .filter_map(|constraint| self.written_constraint(constraint))
            .collect();
        let variables = self.type_variables_since(0);
        self.file.type_variables.clear();
        let Constraint { predicate: Predicate::Class(class), arguments: head } = head? else {
            return None;
        };
        let span = written.head.span;
        let general =
            head.iter().all(|&argument| matches!(self.types.node(argument), Node::Variable(_)));
        let mut instance = Instance {
            span,
            variables,
            head,
            context,
            methods: Vec::new(),
            fallback: general && self.source(span.file).library,
        };
        if !self.fits_parameters(class, &instance.head, span) {
            return None;
        }
        for position in 0..self.classes[class.0 as usize].instances.len() {
            let other = self.classes[class.0 as usize].instances[position].clone();
            if self.source(other.span.file).library == self.source(span.file).library
                && !other.fallback
                && self.match_instance(&other, &instance.head).is_some()
                && self.match_instance(&instance, &other.head).is_some()
            {
                self.report(span, Problem::RepeatedInstance(other.span));
                return None;
            }
        }
        let declared = &self.classes[class.0 as usize];
        let substitution: Vec<_> =
            declared.parameters.iter().copied().zip(instance.head.iter().copied()).collect();
        for (method, default) in declared.methods.clone().into_iter().zip(declared.defaults.clone())
        {
            let method = self.binding(method).clone();
            let name =
                written.methods.iter().filter_map(simple).find(|named| named.0.text == method.name);
            if name.is_none() && default.is_none() {
                self.report(
                    span,
                    Problem::MissingMethod {
                        name: method.name.clone(),
                        fatal: !self.in_xhaskell(),
                    },
                );
            }
            let own = method.scheme.constraints[1..]
                .iter()
                .map(|constraint| self.substitute_constraint(constraint, &substitution));
            let constraints = instance.context.iter().cloned().chain(own).collect();
            let variables =
                [&instance.variables[..], &method.scheme.variables[substitution.len()..]].concat();
            let scheme = Scheme {
                variables,
                constraints,
                body: self.types.substitute(method.scheme.body, &substitution),
            };
            instance.methods.push(
                name.map(|named| self.specialised_binding(named.0, BindingKind::Global, scheme)),
            );
        }
        let instances = &mut self.classes[class.0 as usize].instances;
        instances.push(instance);
        Some((class, instances.len() - 1))
    }

    /// A type constructor may stand for a parameter only if the class's methods apply that
    /// parameter.
    fn fits_parameters(&mut self, class: ClassId, head: &[Type], span: Span) -> bool {
        let declared = &self.classes[class.0 as usize];
        let mut pending: Vec<_> =
            declared.methods.iter().map(|&method| self.binding(method).scheme.body).collect();
        let parameters: Vec<_> = declared
            .parameters
            .iter()
            .map(|&parameter| self.types.variable_type(parameter))
            .collect();
        while let Some(mut next) = pending.pop() {
            let mut takes = 0;
            while let Node::Apply(constructor, argument) = *self.types.node(next) {
                pending.push(argument);
                (next, takes) = (constructor, takes + 1);
            }
            pending.extend(self.types.node(next).parts());
            let Some(&argument) = parameters
                .iter()
                .position(|&parameter| parameter == next)
                .map(|position| &head[position])
            else {
                continue;
            };
            let lacks = match self.form(argument) {
                Node::StarConstructor => 1,
                Node::Data(data, given) => self.types.data(data).parameters.len() - given.len(),
                Node::Variable(_) | Node::Apply(..) | Node::Error => takes,
                _ => 0,
            };
            if lacks != takes {
                self.report(span, Problem::InstanceKind { class, argument, takes });
                return false;
            }
        }
        true
    }

    pub(super) fn check_instance(
        &mut self,
        class: ClassId,
        position: usize,
        written: &ast::Instance,
    ) {
        let instance = self.classes[class.0 as usize].instances[position].clone();
        self.check_methods(class, &instance.head, &instance.methods, &written.methods);
        let first = self.file.wanted.len();
        instance.context.into_iter().for_each(|constraint| self.grant(constraint, 0));
        for superclass in self.superclasses(&Constraint {
            predicate: Predicate::Class(class),
            arguments: instance.head,
        }) {
            let declared = &self.classes[class.0 as usize];
            if !(self.source(declared.span.file).library && LENIENT.contains(&&*declared.name)) {
                self.file.wanted.push((superclass, instance.span));
            }
        }
        let residual = self.simplify_wanted(first);
        self.settle(residual);
        self.file.given.clear();
    }

    pub(crate) fn resolve_instance(&mut self, class: ClassId, arguments: &[Type]) -> Resolution {
        let instances = std::mem::take(&mut self.classes[class.0 as usize].instances);
        let mut found = Vec::new();
        for (position, instance) in instances.iter().enumerate() {
            if let Some((substitution, loose)) = self.match_instance(instance, arguments)
                && (!instance.fallback || arguments.iter().all(|&it| self.has_no_instances(it)))
            {
                let rank = (instance.fallback, self.source(instance.span.file).library, loose);
                found.push((rank, position, substitution));
            }
        }
        let best = found.iter().map(|found| found.0).min();
        found.retain(|found| Some(found.0) == best);
        let resolution = match &mut found[..] {
            [] => Resolution::Missing,
            [(_, instance, substitution)] => Resolution::Found {
                instance: *instance,
                substitution: std::mem::take(substitution),
            },
            [first, second, ..] => {
                Resolution::Overlapping(instances[first.1].span, instances[second.1].span)
            }
        };
        self.classes[class.0 as usize].instances = instances;
        resolution
    }

    /// Whether a type is data that has no XHaskell declaration to derive instances at.
    fn has_no_instances(&mut self, subject: Type) -> bool {
        match self.form(subject) {
            Node::Variable(_) | Node::Apply(..) | Node::Function(..) => false,
            Node::Data(data, _) => (self.data_spans.get(&data))
                .is_none_or(|span| self.source(span.file).dialect() == Dialect::Bindery),
            _ => true,
        }
    }

    /// The instance's type arguments, and whether it fits only loosely.
    fn match_instance(
        &mut self,
        instance: &Instance,
        arguments: &[Type],
    ) -> Option<(Vec<(Variable, Type)>, bool)> {
        let variables = instance.variables.iter().map(|&variable| (variable, None)).collect();
        let mut matched = Matched { variables, loose: false };
        let fits = instance
            .head
            .iter()
            .zip(arguments)
            .all(|(&pattern, &argument)| self.match_type(pattern, argument, &mut matched));
        let chosen = |(variable, found): (_, Option<_>)| (variable, found.unwrap_or(Type::UNIT));
        fits.then(|| (matched.variables.into_iter().map(chosen).collect(), matched.loose))
    }

    fn match_type(&mut self, pattern: Type, subject: Type, matched: &mut Matched) -> bool {
        if !self.types.has_variables(pattern) {
            return self.same_type(pattern, subject);
        }
        let (patterns, subjects) = match (self.form(pattern), self.form(subject)) {
            (Node::Variable(variable), _)
                if let Some(entry) =
                    matched.variables.iter_mut().find(|entry| entry.0 == variable) =>
            {
                let known = *entry.1.get_or_insert(self.types.follow(subject));
                return self.same_type(known, subject);
            }
            (Node::Apply(constructor, argument), _)
                if let Some((found, last)) = self.split_application(subject, false) =>
            {
                (vec![constructor, argument], vec![found, last])
            }
            (Node::Star(inner), Node::Star(found)) | (Node::Plus(inner), Node::Plus(found)) => {
                (vec![inner], vec![found])
            }
            (Node::Concat(parts), Node::Plus(item)) if parts.len() == 2 => {
                matched.loose = true;
                (parts.to_vec(), vec![item, self.types.star(item)])
            }
            (Node::Concat(parts), Node::Concat(found)) if found.len() >= parts.len() => {
                matched.loose |= found.len() > parts.len();
                let (single, rest) = found.split_at(parts.len() - 1);
                (parts.to_vec(), [single, &[self.types.concat(rest.iter().copied())]].concat())
            }
            (Node::Union(parts), Node::Union(found)) if found.len() >= parts.len() => {
                // The `{}` of `a?` may stand anywhere among the alternatives.
                let (mut parts, mut found) = (parts.to_vec(), found.to_vec());
                if parts.contains(&Type::EMPTY) {
                    if !found.contains(&Type::EMPTY) {
                        return false;
                    }
                    parts.retain(|&part| part != Type::EMPTY);
                    found.retain(|&part| part != Type::EMPTY);
                }
                matched.loose |= found.len() > parts.len() || found.contains(&Type::EMPTY);
                let rest = found.split_off(parts.len() - 1);
                found.push(self.types.union(rest));
                (parts, found)
            }
            (first, second)
                if same_head(&first, &second) && first.parts().len() == second.parts().len() =>
            {
                (first.parts(), second.parts())
            }
            _ => return false,
        };
        patterns
            .into_iter()
            .zip(subjects)
            .all(|(pattern, subject)| self.match_type(pattern, subject, matched))
    }

    /// Equal as sets of values.
    pub(crate) fn same_type(&mut self, first: Type, second: Type) -> bool {
        let (first, second) = (self.types.resolve(first), self.types.resolve(second));
        let (first, second) = (self.types.expand(first), self.types.expand(second));
        if first == second {
            return true;
        }
        let (form, other) = (self.types.node(first).clone(), self.types.node(second).clone());
        if self.is_regular(first) || self.is_regular(second) || matches!(form, Node::Code(..)) {
            return self.types.is_subtype(first, second).unwrap_or(false)
                && self.types.is_subtype(second, first).unwrap_or(false);
        }
        let (parts, others) = (form.parts(), other.parts());
        same_head(&form, &other)
            && parts.len() == others.len()
            && parts.into_iter().zip(others).all(|(part, other)| self.same_type(part, other))
    }
}
