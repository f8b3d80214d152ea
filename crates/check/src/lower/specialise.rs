//! Uses of bindings: which copy of a definition, or which instance's method, a use means.

use bindery_core::tree::{self, Expression, Global, Primitive};
use bindery_syntax::Span;

use super::{Frame, Lowering, integer, unit};
use crate::infer::Resolution;
use crate::problem::Problem;
use crate::typed::{BindingId, BindingKind, ClassId, Constraint, Predicate, Term};
use crate::types::{Type, Variable};

/// How many copies may be asked for, each by the one before.
pub(super) const DEEPEST_COPY: usize = 500;
/// How many parts a type argument may have, once it has been passed on a few times.
const LARGEST_ARGUMENT: usize = 20_000;

pub(super) struct Request {
    global: Global,
    binding: BindingId,
    substitution: Vec<(Variable, Type)>,
    origin: Span,
    depth: usize,
}

impl Lowering<'_> {
    pub(crate) fn use_of(
        &mut self,
        binding: BindingId,
        arguments: &[Type],
        span: Span,
    ) -> Expression {
        if let Some(&local) = self.frame.locals.get(&binding) {
            return Expression::Local(local);
        }
        match self.inference.binding(binding).kind {
            BindingKind::Primitive(primitive) => {
                let parameters: Vec<_> = (0..primitive.arity() - usize::from(primitive.is_typed()))
                    .map(|_| self.new_local())
                    .collect();
                let body = self.primitive(
                    primitive,
                    binding,
                    arguments,
                    parameters.iter().copied().map(Expression::Local).collect(),
                    span,
                );
                if parameters.is_empty() {
                    return body;
                }
                Expression::Function(Box::new(tree::Function {
                    name: primitive.name().into(),
                    parameters,
                    body,
                    site: self.site(span),
                }))
            }
            BindingKind::Method(class, position) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|&argument| self.actual(argument)).collect();
                self.method(class, position, arguments, span)
            }
            kind => {
                let needed = self.needed_arguments(binding, arguments);
                if kind == BindingKind::Global {
                    self.global(binding, &needed, span)
                } else {
                    self.local_copy(binding, needed, span)
                }
            }
        }
    }

    /// Inside its own definition a binding has no arguments, and keeps those of the current copy.
    fn needed_arguments(&mut self, binding: BindingId, arguments: &[Type]) -> Vec<Type> {
        let binding = self.inference.binding(binding);
        let generic = binding.needed.iter().flatten().map(|&position| {
            arguments.get(position).copied().unwrap_or_else(|| {
                self.inference.types.variable_type(binding.scheme.variables[position])
            })
        });
        generic.collect::<Vec<_>>().into_iter().map(|argument| self.actual(argument)).collect()
    }

    pub(super) fn substitution_for(
        &self,
        binding: BindingId,
        needed: &[Type],
    ) -> Vec<(Variable, Type)> {
        let binding = self.inference.binding(binding);
        binding
            .needed
            .iter()
            .flatten()
            .map(|&position| binding.scheme.variables[position])
            .zip(needed.iter().copied())
            .collect()
    }

    /// Whether a top-level value is computed once, in its turn. Any other that is not a function
    /// is computed at each use, as a function of `()`.
    pub(super) fn is_stored(&self, binding: BindingId) -> bool {
        self.inference.definitions.get(&binding).is_none_or(|definition| {
            !matches!(definition.value, Term::Function(_))
                && !definition.recursive
                && !self.inference.is_library(binding)
                && self.inference.binding(binding).needed.as_ref().is_none_or(Vec::is_empty)
        })
    }

    pub(super) fn global_of(&mut self, binding: BindingId) -> Global {
        let key = (binding, Vec::new());
        self.numbers.globals.get(&key).copied().unwrap_or_else(|| {
            let global = self.new_global();
            self.numbers.globals.insert(key, global);
            global
        })
    }

    fn global(&mut self, binding: BindingId, needed: &[Type], span: Span) -> Expression {
        let stored = self.is_stored(binding);
        let global =
            if stored { self.global_of(binding) } else { self.request(binding, needed, span) };
        self.frame.uses.push(global);
        if stored || matches!(self.inference.definitions[&binding].value, Term::Function(_)) {
            return Expression::Global(global);
        }
        Expression::Call(Box::new(Expression::Global(global)), vec![unit()], self.site(span))
    }

    pub(super) fn request(&mut self, binding: BindingId, needed: &[Type], span: Span) -> Global {
        let key = (binding, needed.to_vec());
        if let Some(&known) = self.numbers.globals.get(&key) {
            return known;
        }
        let global = self.new_global();
        self.numbers.globals.insert(key, global);
        let depth = if needed.is_empty() { 0 } else { self.frame.depth + 1 };
        if self.allows_copy(binding, needed, depth, span) {
            let (substitution, origin) =
                (self.substitution_for(binding, needed), self.user_span(span));
            self.requests.push(Request { global, binding, substitution, origin, depth });
        }
        global
    }

    /// Reports a copy that is one of endlessly many, or whose arguments break a constraint that no
    /// signature could carry to the call.
    pub(super) fn allows_copy(
        &mut self,
        binding: BindingId,
        needed: &[Type],
        depth: usize,
        span: Span,
    ) -> bool {
        if depth > DEEPEST_COPY || depth > 8 && self.is_too_large(needed) {
            if self.inference.has_errors() {
                self.requests.clear();
                return false;
            }
            // The culprit is the use that comes up most often on the way here.
            let way =
                [&self.way[..self.frame.depth.min(self.way.len())], &[(binding, span)]].concat();
            let times =
                |step: &(BindingId, Span)| way.iter().filter(|&other| other == step).count();
            let (binding, span) = way.iter().copied().max_by_key(times).unwrap_or((binding, span));
            self.report(
                span,
                Problem::EndlessSpecialisation {
                    name: self.inference.binding(binding).name.clone(),
                    limit: DEEPEST_COPY,
                },
            );
            self.requests.clear();
            return false;
        }
        let substitution = self.substitution_for(binding, needed);
        for constraint in self.inference.binding(binding).scheme.constraints.clone() {
            let Constraint { predicate: Predicate::Item, arguments } =
                self.inference.substitute_constraint(&constraint, &substitution)
            else {
                continue;
            };
            if !self.inference.types.is_item(arguments[0]) {
                self.report(span, Problem::NotItem(arguments[0]));
            }
        }
        true
    }

    fn is_too_large(&self, types: &[Type]) -> bool {
        let mut pending = types.to_vec();
        (0..LARGEST_ARGUMENT).all(|_| {
            pending
                .pop()
                .map(|next| pending.extend(self.inference.types.node(next).parts()))
                .is_some()
        })
    }

    /// The newest request comes first, so that an endless chain meets the limit before it branches.
    pub(super) fn serve_requests(&mut self) {
        while let Some(Request { global, binding, substitution, origin, depth }) =
            self.requests.pop()
        {
            if depth > 0 {
                self.way.truncate(depth - 1);
                self.way.push((binding, origin));
            }
            self.frame = Frame { substitution, origin: Some(origin), depth, ..Frame::default() };
            let definition = self.inference.definitions[&binding].clone();
            let function = self.as_function(binding, &definition.value);
            self.add_function(global, function);
        }
    }

    /// A function under its binding's name, or any other value as a function of `()`.
    pub(super) fn as_function(&mut self, binding: BindingId, value: &Term) -> tree::Function {
        let (name, span) =
            (self.inference.binding(binding).name.clone(), self.inference.binding(binding).span);
        match value {
            Term::Function(function) => tree::Function { name, ..self.function(function) },
            _ => tree::Function {
                name,
                parameters: vec![self.new_local()],
                body: self.term(value),
                site: self.site(span),
            },
        }
    }

    fn method(
        &mut self,
        class: ClassId,
        position: usize,
        arguments: Vec<Type>,
        span: Span,
    ) -> Expression {
        self.uses_instances = true;
        let (head, own) =
            arguments.split_at(self.inference.classes[class.0 as usize].parameters.len());
        let constraint =
            Constraint { predicate: Predicate::Class(class), arguments: head.to_vec() };
        let (instance, substitution) = match self.inference.resolve_instance(class, head) {
            Resolution::Found { instance, substitution } => (instance, substitution),
            Resolution::Missing => return self.refuse(span, Problem::NoInstance(constraint)),
            Resolution::Overlapping(first, second) => {
                return self
                    .refuse(span, Problem::Overlapping { constraint, instances: [first, second] });
            }
        };
        let class = &self.inference.classes[class.0 as usize];
        match (class.instances[instance].methods[position], class.defaults[position]) {
            (Some(method), _) => self.global(
                method,
                &substitution
                    .into_iter()
                    .map(|pair| pair.1)
                    .chain(own.iter().copied())
                    .collect::<Vec<_>>(),
                span,
            ),
            (None, Some(default)) => self.global(default, &arguments, span),
            (None, None) => {
                let name = self.inference.binding(class.methods[position]).name.clone();
                self.refuse(
                    class.instances[instance].span,
                    Problem::MissingMethod { name, fatal: true },
                )
            }
        }
    }

    pub(super) fn refuse(&mut self, span: Span, problem: Problem) -> Expression {
        self.report(span, problem);
        unit()
    }

    /// A primitive with all its operands.
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        binding: BindingId,
        arguments: &[Type],
        mut operands: Vec<Expression>,
        span: Span,
    ) -> Expression {
        if primitive.is_typed()
            && let Some(&subject) = self.needed_arguments(binding, arguments).first()
        {
            if self.inference.types.has_variables(subject) {
                return self.refuse(span, Problem::UnknownTypeArgument);
            }
            operands.insert(
                0,
                integer(self.type_id(subject, primitive != Primitive::CodeLoad, span).0),
            );
        }
        let Some((on_words, on_floats)) = primitive.on_words().zip(primitive.on_floats()) else {
            return Expression::Primitive(primitive, operands, self.site(span));
        };
        let compared = arguments
            .first()
            .map(|&argument| self.actual(argument))
            .map(|compared| self.inference.types.expand(compared));
        let is_constant = |operand: &Expression| {
            matches!(operand, Expression::Construct(_, fields)
                if fields.is_empty())
        };
        let words = matches!(compared, Some(Type::INT | Type::CHAR | Type::BOOL))
            || matches!(primitive, Primitive::Equal | Primitive::NotEqual)
                && operands.iter().any(is_constant);
        let narrowest = match compared {
            _ if words => on_words,
            Some(Type::FLOAT) => on_floats,
            _ => primitive,
        };
        Expression::Primitive(narrowest, operands, self.site(span))
    }
}
