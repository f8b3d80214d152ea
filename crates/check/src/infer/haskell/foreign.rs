//! Using what the other syntax defines. XHaskell's strings are lists of characters, and its tuples
//! and `()` are sequences, so values are converted where they cross.
//!
//! The conversion follows the declared type, and passes what a type variable stands for unchanged.

use std::sync::Arc;

use bindery_core::tree::{self, ConstructorId, DataId, Primitive};
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Dialect, Name, PatternKind};

use crate::infer::pattern::{Elaboration, bound};
use crate::infer::{Definition, Inference};
use crate::typed::{Arm, BindingId, BindingKind, Cases, Function, Scheme, Term, View};
use crate::types::{ElementType, Node, Overlap, Pattern, Type};

/// What a converting definition has been made for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::infer) enum Bridge {
    Value(BindingId),
    Constructor(ConstructorId),
    Field(ConstructorId, usize),
}

/// Which way a value goes, seen from the current file.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::infer) enum Direction {
    In,
    Out,
}

impl Inference {
    /// Whether what is declared there needs converting. The library converts for itself.
    pub(in crate::infer) fn is_foreign(&self, declared: Span) -> bool {
        declared.file != self.file.id
            && self.source(declared.file).dialect() != self.file.dialect
            && !self.source(self.file.id).library
    }

    /// A type of the other syntax, as this one has it.
    pub(in crate::infer) fn native_type(&mut self, foreign: Type) -> Type {
        let (form, haskell) = (self.form(foreign), self.in_xhaskell());
        let native = match form {
            Node::String if haskell => return self.types.list(Type::CHAR),
            Node::Data(DataId::UNIT, _) if haskell => return Type::EMPTY,
            Node::Data(DataId::LIST, item)
                if !haskell && self.types.expand(item[0]) == Type::CHAR =>
            {
                return Type::STRING;
            }
            Node::Tuple(parts) if haskell => {
                let parts: Vec<_> = parts.iter().map(|&part| self.native_type(part)).collect();
                return self.types.tuple(&parts);
            }
            Node::Data(data @ (DataId::LIST | DataId::OPTION), item) => {
                Node::Data(data, [self.native_type(item[0])].into())
            }
            Node::Function(from, to) => {
                Node::Function(self.native_type(from), self.native_type(to))
            }
            _ => {
                let changed = self.changed_items(foreign);
                let change = |item| changed.iter().find(|it| it.0 == item).map_or(item, |it| it.1);
                if changed.is_empty() {
                    return foreign;
                }
                return self.types.map_items(foreign, &mut |_, item| change(item));
            }
        };
        if native == self.form(foreign) { foreign } else { self.types.intern(native) }
    }

    /// The items of a sequence type that are converted, each with what it becomes. One that would
    /// stop being an item stays as it is.
    fn changed_items(&mut self, foreign: Type) -> Vec<(Type, Type)> {
        let items = if self.is_regular(foreign) { self.types.items(foreign) } else { Vec::new() };
        let mut pairs = Vec::new();
        for item in items {
            let native = if self.is_regular(item) { item } else { self.native_type(item) };
            if native != item && self.types.is_item(native) {
                pairs.push((item, native));
            }
        }
        pairs
    }

    /// Converts between `foreign` and its [`native_type`](Self::native_type).
    pub(in crate::infer) fn convert(
        &mut self,
        term: Term,
        foreign: Type,
        direction: Direction,
        span: Span,
    ) -> Term {
        if self.native_type(foreign) == foreign {
            return term;
        }
        let (inward, value) = (direction == Direction::In, self.temporary(span, foreign));
        let variable = Term::variable(value, span);
        let recode = |to_list| {
            let primitive = if to_list { Primitive::Explode } else { Primitive::Implode };
            Term::Primitive(primitive, vec![variable.clone()], span)
        };
        let converted = match self.form(foreign) {
            Node::String => recode(inward),
            Node::Data(DataId::LIST, _) if self.native_type(foreign) == Type::STRING => {
                recode(!inward)
            }
            Node::Data(DataId::UNIT, _) if inward => Term::Sequence(Vec::new()),
            Node::Data(DataId::UNIT, _) => Term::constant(ConstructorId::UNIT),
            Node::Data(data, item) => {
                let module = if data == DataId::LIST { "List" } else { "Option" };
                let each = self.function_of(item[0], span, |this, one| {
                    this.convert(one, item[0], direction, span)
                });
                let map = self
                    .library_value(module, "map")
                    .map_or(Term::Error, |map| Term::variable(map, span));
                Term::Call(Box::new(map), vec![each, variable], span)
            }
            Node::Function(from, to) => self.function_of(from, span, |this, argument| {
                let argument = this.convert(
                    argument,
                    from,
                    if inward { Direction::Out } else { Direction::In },
                    span,
                );
                this.convert(
                    Term::Call(Box::new(variable), vec![argument], span),
                    to,
                    direction,
                    span,
                )
            }),
            Node::Tuple(parts) if inward => {
                let field = |(position, &part)| {
                    self.convert(
                        Term::Field(Box::new(variable.clone()), position),
                        part,
                        direction,
                        span,
                    )
                };
                Term::Sequence((0..).zip(parts.iter()).map(field).collect())
            }
            Node::Tuple(parts) => {
                let convert = |&part| {
                    let native = self.native_type(part);
                    self.converting_arm(native, part, direction, span)
                };
                let (patterns, terms) = parts.iter().map(convert).unzip();
                let arms = vec![(Pattern::Sequence(patterns), Term::Tuple(terms))];
                Term::Match(Box::new(variable), cases(self.native_type(foreign), arms, span))
            }
            _ => {
                let whole = if inward { foreign } else { self.native_type(foreign) };
                let (items, changed) = (self.types.items(whole), self.changed_items(foreign));
                let convert = |(item, native)| {
                    self.converting_arm(if inward { item } else { native }, item, direction, span)
                };
                let mut arms: Vec<_> = changed.into_iter().map(convert).collect();
                let other = self.temporary(span, foreign);
                arms.push((bound(other), Term::variable(other, span)));
                Term::For(Box::new(variable), cases(self.types.union(items), arms, span))
            }
        };
        Term::with(value, term, converted)
    }

    /// A pattern for the values of `matched`, and their conversion.
    fn converting_arm(
        &mut self,
        matched: Type,
        foreign: Type,
        direction: Direction,
        span: Span,
    ) -> (Pattern, Term) {
        let slot = self.temporary(span, matched);
        let converted = self.convert(Term::variable(slot, span), foreign, direction, span);
        (Pattern::Typed(Box::new(bound(slot)), matched), converted)
    }

    fn function_of(
        &mut self,
        parameter: Type,
        span: Span,
        body: impl FnOnce(&mut Self, Term) -> Term,
    ) -> Term {
        let parameter = self.temporary(span, parameter);
        let body = body(self, Term::variable(parameter, span));
        Term::Function(Box::new(Function { parameters: vec![parameter], body, span }))
    }

    /// Makes a definition once. `define` gives `None` if there is nothing to convert.
    fn bridge(
        &mut self,
        key: Bridge,
        name: Name,
        define: impl FnOnce(&mut Self) -> Option<(Scheme, Term)>,
    ) -> Option<BindingId> {
        if let Some(&known) = self.bridges.get(&key) {
            return known;
        }
        let made = define(self).map(|(scheme, value)| {
            let id = self.specialised_binding(&name, BindingKind::Global, scheme);
            self.definitions.insert(id, Arc::new(Definition { value, recursive: true }));
            id
        });
        self.bridges.insert(key, made);
        made
    }

    /// The binding to use for `original`, which may be of the other syntax.
    pub(in crate::infer) fn native_binding(&mut self, original: BindingId) -> BindingId {
        let span = self.binding(original).span;
        if !self.is_foreign(span) {
            return original;
        }
        let binding = self.binding(original).clone();
        let made =
            self.bridge(Bridge::Value(original), Name { text: binding.name, span }, |this| {
                let (foreign, body) = (binding.scheme.body, this.native_type(binding.scheme.body));
                let arguments =
                    binding.scheme.variables.iter().map(|&it| this.types.variable_type(it));
                let value = Term::Use(original, arguments.collect(), span);
                (body != foreign).then(|| {
                    (
                        Scheme { body, ..binding.scheme },
                        this.convert(value, foreign, Direction::In, span),
                    )
                })
            });
        made.unwrap_or(original)
    }

    /// For a constructor of the other syntax: its name, its fields, and a scheme of its result.
    fn foreign_shape(&mut self, constructor: ConstructorId) -> Option<(Name, Vec<Type>, Scheme)> {
        let data = self.types.constructor(constructor).data;
        let span = self.data_spans.get(&data).copied().filter(|&span| self.is_foreign(span))?;
        let variables = self.types.data(data).parameters.clone();
        let arguments: Vec<_> = variables.iter().map(|&it| self.types.variable_type(it)).collect();
        let fields = self.types.fields(constructor, &arguments);
        let body = self.types.intern(Node::Data(data, arguments.into()));
        let name = Name { text: self.types.constructor(constructor).name.clone(), span };
        Some((name, fields, Scheme { variables, constraints: Vec::new(), body }))
    }

    /// A function to call in place of a constructor whose fields need converting.
    pub(in crate::infer) fn native_constructor(
        &mut self,
        constructor: ConstructorId,
    ) -> Option<BindingId> {
        let (name, mut fields, scheme) = self.foreign_shape(constructor)?;
        let span = name.span;
        // A `.bdy` program cannot write `{{…}}`, and so leaves it out.
        let none = self.types.element(ElementType {
            tag: Some(tree::Name::EMPTY),
            attributes: Vec::new(),
            open: false,
            content: Type::EMPTY,
        });
        let omitted = self
            .attributes_of(constructor)
            .filter(|&own| self.types.is_subtype(none, own) == Ok(true))
            .map(|_| {
                fields.remove(0);
                Term::Element(tree::Name::EMPTY, Vec::new(), Box::new(Term::Sequence(Vec::new())))
            });
        self.bridge(Bridge::Constructor(constructor), name, |this| {
            let mut natives: Vec<_> = fields.iter().map(|&field| this.native_type(field)).collect();
            if natives == fields && omitted.is_none() {
                return None;
            }
            let together = this.file.dialect == Dialect::Bindery && fields.len() > 1;
            if together {
                natives = vec![this.types.intern(Node::Tuple(natives.into()))];
            }
            let parameters: Vec<_> = natives.iter().map(|&it| this.temporary(span, it)).collect();
            let convert = |(position, &field): (usize, _)| {
                let argument = match together {
                    true => {
                        Term::Field(Box::new(Term::variable(parameters[0], span)), position as u32)
                    }
                    false => Term::variable(parameters[position], span),
                };
                this.convert(argument, field, Direction::Out, span)
            };
            let body = Term::Construct(
                constructor,
                omitted.into_iter().chain(fields.iter().enumerate().map(convert)).collect(),
            );
            let whole =
                natives.into_iter().rfold(scheme.body, |to, from| this.types.function(from, to));
            let value = if parameters.is_empty() {
                body
            } else {
                Term::Function(Box::new(Function { parameters, body, span }))
            };
            Some((Scheme { body: whole, ..scheme }, value))
        })
    }

    /// The pattern for a field, which sees it converted if it needs to be.
    pub(in crate::infer) fn field_pattern(
        &mut self,
        state: &mut Elaboration,
        (constructor, position): (ConstructorId, usize),
        pattern: &ast::Pattern,
        place: Option<Type>,
    ) -> Pattern {
        let converter = self.foreign_shape(constructor).and_then(|(name, fields, scheme)| {
            let (span, field) = (name.span, fields[position]);
            self.bridge(Bridge::Field(constructor, position), name, |this| {
                let native = Some(this.native_type(field)).filter(|&native| native != field)?;
                let value = this.function_of(field, span, |this, it| {
                    this.convert(it, field, Direction::In, span)
                });
                Some((Scheme { body: this.types.function(field, native), ..scheme }, value))
            })
        });
        let span = pattern.span;
        if let Some(converter) = converter.filter(|_| !matches!(pattern.kind, PatternKind::Any))
            && let (function, whole) = self.instantiate(converter, span)
            && let Node::Function(from, input) = self.form(whole)
        {
            let (slot, found) = self.slot(state, place, span);
            self.pattern_fits(found, from, span);
            let outer = state.head.views.len();
            let (pattern, regular) = self.inner_pattern(state, pattern, input);
            let total = self.types.overlap(input, &pattern) == Ok(Overlap::Always);
            let converted =
                Some(Term::Call(Box::new(function), vec![Term::variable(slot, span)], span));
            let view = View { slot, nominal: None, converted, total, input, regular, pattern };
            state.head.views.insert(outer, view);
            return bound(slot);
        }
        self.pattern(state, pattern, place)
    }

    /// A `string` that has reached XHaskell inside a type that is not converted, or is to go there.
    pub(in crate::infer) fn convert_text(
        &mut self,
        term: &Term,
        actual: Type,
        expected: Type,
        span: Span,
    ) -> Option<Term> {
        let characters = self.types.list(Type::CHAR);
        let (primitive, converted) = if self.types.is_subtype(actual, Type::STRING) == Ok(true) {
            (Primitive::Explode, characters)
        } else {
            self.same_type(actual, characters).then_some((Primitive::Implode, Type::STRING))?
        };
        self.flow(converted, expected)
            .ok()
            .map(|()| Term::Primitive(primitive, vec![term.clone()], span))
    }
}

fn cases(input: Type, arms: Vec<(Pattern, Term)>, span: Span) -> Box<Cases> {
    let arm = |(pattern, body)| {
        let mut head = Elaboration::new(Vec::new(), span).head;
        head.pattern = pattern;
        Arm { head, guard: None, body }
    };
    Box::new(Cases { input, regular: true, arms: arms.into_iter().map(arm).collect(), span })
}
