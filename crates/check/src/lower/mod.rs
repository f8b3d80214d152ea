//! From checked terms to the core language.
//!
//! A definition is lowered when it is first asked for, once for each choice of the type arguments
//! that it needs. So patterns, classes and rebinds see actual types, and cost nothing at run time.

mod binder;
mod block;
mod code;
mod expression;
mod matching;
mod order;
mod specialise;

use std::sync::Arc;

use bindery_core::tree::{
    self, ConstructorId, Expression, Global, Local, Primitive, Site, Step, TypeId, TypeInfo, Unit,
};
use bindery_syntax::{FileId, Span};
use rustc_hash::FxHashMap;

use crate::infer::{Inference, Root};
use crate::problem::Problem;
use crate::typed::{BindingId, Statement, Term};
use crate::types::{Needs, Type, Variable};

/// What the units so far have given numbers to.
#[derive(Clone, Default)]
pub(crate) struct Numbers {
    pub globals: FxHashMap<(BindingId, Vec<Type>), Global>,
    pub signatures: Vec<Needs>,
    /// By `TypeId`: the type, and the file that mentions it.
    pub types: Vec<(Type, FileId)>,
    apply_all: Option<Global>,
}

/// One unit, as it is being built.
pub(crate) struct Lowering<'a> {
    inference: &'a mut Inference,
    numbers: &'a mut Numbers,
    requests: Vec<specialise::Request>,
    /// The copies that have led to the current one, each with the use that asked for it.
    way: Vec<(BindingId, Span)>,
    functions: Vec<(Global, tree::Function)>,
    steps: Vec<(Step, Span)>,
    /// The globals that each function and step mentions. Steps have theirs by position.
    function_uses: FxHashMap<Global, Vec<Global>>,
    step_uses: Vec<Vec<Global>>,
    /// Only through an instance can a step reach a value that the source defines later.
    uses_instances: bool,
    frame: Frame,
}

/// The state of one top-level function or step.
#[derive(Default)]
struct Frame {
    substitution: Vec<(Variable, Type)>,
    locals: FxHashMap<BindingId, Local>,
    local_count: u32,
    uses: Vec<Global>,
    /// The local definitions in scope that are lowered once for each choice of type arguments.
    generic: FxHashMap<BindingId, block::Copies>,
    /// The binders around this place, each with the abstraction that it goes on to open.
    binders: Vec<(Local, Option<Local>)>,
    /// The user's nearest use that asked for this copy, and how many copies lie between.
    origin: Option<Span>,
    depth: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(inference: &'a mut Inference, numbers: &'a mut Numbers) -> Self {
        Lowering {
            inference,
            numbers,
            requests: Vec::new(),
            way: Vec::new(),
            functions: Vec::new(),
            steps: Vec::new(),
            function_uses: FxHashMap::default(),
            step_uses: Vec::new(),
            uses_instances: false,
            frame: Frame::default(),
        }
    }

    /// Lowers what the program does. A bare expression is printed, or if `keep_results`, stored in
    /// one of the globals that this gives.
    pub fn roots(&mut self, keep_results: bool) -> Vec<(Global, Type)> {
        let mut results = Vec::new();
        for root in std::mem::take(&mut self.inference.roots) {
            match root {
                Root::Value(binding) => self.root_value(binding),
                Root::Shown(term, found, span) => {
                    let value = self.term(&term);
                    if keep_results {
                        let global = self.new_global();
                        results.push((global, found));
                        self.add_step(Some(global), value, span);
                    } else {
                        self.add_step(
                            None,
                            Expression::Primitive(Primitive::Display, vec![value], self.site(span)),
                            span,
                        );
                    }
                }
                Root::Statement(Statement::Destructure(value, cases, variables)) => {
                    let whole = self.new_global();
                    let value = self.term(&value);
                    let tuple = self.matching(value, &cases, &mut |this, _| {
                        let parts = variables.iter().map(|&variable| this.local(variable));
                        Expression::Tuple(parts.chain([unit(), unit()]).collect())
                    });
                    self.add_step(Some(whole), tuple, cases.span);
                    for (position, &variable) in variables.iter().enumerate() {
                        let global = self.global_of(variable);
                        self.frame.uses.push(whole);
                        self.add_step(
                            Some(global),
                            Expression::Field(Box::new(Expression::Global(whole)), position as u32),
                            cases.span,
                        );
                    }
                }
                Root::Statement(Statement::Effect(term)) => {
                    let value = self.term(&term);
                    self.add_step(None, value, Span::default());
                }
                Root::Statement(_) => {}
            }
        }
        results
    }

    fn root_value(&mut self, binding: BindingId) {
        let span = self.inference.binding(binding).span;
        if self.is_stored(binding) {
            let (global, definition) =
                (self.global_of(binding), self.inference.definitions[&binding].clone());
            let value = self.term(&definition.value);
            self.add_step(Some(global), value, span);
        } else if self.inference.binding(binding).needed.as_ref().is_none_or(Vec::is_empty) {
            self.request(binding, &[], span);
            self.frame = Frame::default();
        }
    }

    /// Adds a function of one parameter, whose body `build` makes from that parameter.
    pub fn entry(
        &mut self,
        name: &str,
        span: Span,
        build: impl FnOnce(&mut Self, Expression) -> Expression,
    ) -> Global {
        let (global, parameter) = (self.new_global(), self.new_local());
        let body = build(self, Expression::Local(parameter));
        self.add_function(
            global,
            tree::Function {
                name: name.into(),
                parameters: vec![parameter],
                body,
                site: self.site(span),
            },
        );
        global
    }

    pub fn finish(mut self) -> Unit {
        self.serve_requests();
        let steps = if self.uses_instances {
            self.ordered_steps()
        } else {
            std::mem::take(&mut self.steps)
        };
        let steps = steps.into_iter().map(|step| step.0).collect();
        Unit {
            tables: Arc::new(self.inference.types.tables.clone()),
            functions: self.functions,
            steps,
        }
    }

    fn add_step(&mut self, global: Option<Global>, value: Expression, span: Span) {
        self.steps.push((Step { global, value }, span));
        self.step_uses.push(std::mem::take(&mut self.frame).uses);
    }

    fn add_function(&mut self, global: Global, function: tree::Function) {
        self.functions.push((global, function));
        self.function_uses.insert(global, std::mem::take(&mut self.frame).uses);
    }

    fn new_global(&mut self) -> Global {
        self.inference.types.tables.global_count += 1;
        Global(self.inference.types.tables.global_count - 1)
    }

    fn new_local(&mut self) -> Local {
        self.frame.local_count += 1;
        Local(self.frame.local_count - 1)
    }

    fn declare(&mut self, binding: BindingId) -> Local {
        let local = self.new_local();
        self.frame.locals.insert(binding, local);
        local
    }

    fn local(&self, binding: BindingId) -> Expression {
        Expression::Local(self.frame.locals[&binding])
    }

    /// A type, with the type arguments of this copy written in.
    fn actual(&mut self, generic: Type) -> Type {
        self.inference.types.substitute(generic, &self.frame.substitution)
    }

    pub fn site(&self, span: Span) -> Site {
        Site {
            file: span.file.0,
            start: span.start,
            end: span.end,
            library: self.inference.source(span.file).library,
        }
    }

    /// `span`, unless it is in the library, where the user's use is the better place.
    fn user_span(&self, span: Span) -> Span {
        self.frame.origin.filter(|_| self.inference.source(span.file).library).unwrap_or(span)
    }

    fn report(&mut self, span: Span, problem: Problem) {
        let place = self.user_span(span);
        let dialect = self.inference.source(place.file).dialect();
        let outer = std::mem::replace(&mut self.inference.file.dialect, dialect);
        let mut diagnostic = self.inference.describe(place, problem);
        self.inference.file.dialect = outer;
        if let Some(origin) = self
            .frame
            .origin
            .filter(|&origin| origin != place && !self.frame.substitution.is_empty())
        {
            diagnostic.related.push((origin, "with the type arguments of this use".into()));
        }
        self.inference.diagnostics.push(diagnostic);
    }

    /// The number under which a type is known at run time.
    pub fn type_id(&mut self, subject: Type, is_document: bool, span: Span) -> TypeId {
        let file = self.user_span(span).file;
        let types = &mut self.inference.types;
        let known = self.numbers.types.iter().zip(&types.tables.types).position(|(known, info)| {
            *known == (subject, file) && info.document.is_some() == is_document
        });
        if let Some(known) = known {
            return TypeId(known as u32);
        }
        let name = types.show_all(&[subject], Default::default()).concat().into();
        let document = if is_document { types.document(subject).map(Arc::new) } else { None };
        if is_document && document.is_none() {
            self.report(span, Problem::NotDocument(subject));
        }
        self.inference.types.tables.types.push(TypeInfo { name, document });
        self.numbers.types.push((subject, file));
        TypeId(self.numbers.types.len() as u32 - 1)
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Expression> {
        terms.iter().map(|term| self.term(term)).collect()
    }
}

fn unit() -> Expression {
    Expression::Construct(ConstructorId::UNIT, Vec::new())
}

fn integer(value: u32) -> Expression {
    Expression::Constant(tree::Constant::Int(value.into()))
}

fn text(value: impl Into<Arc<str>>) -> Expression {
    Expression::Constant(tree::Constant::Text(value.into()))
}

fn list(items: Vec<Expression>) -> Expression {
    let nil = Expression::Construct(ConstructorId::NIL, Vec::new());
    if items.is_empty() { nil } else { Expression::List { items, tail: Box::new(nil) } }
}

fn bind(local: Local) -> tree::Pattern {
    tree::Pattern::Bind(local, Box::new(tree::Pattern::Any))
}

fn arm(pattern: tree::Pattern, body: Expression) -> tree::Arm {
    tree::Arm { pattern, guards: Vec::new(), body }
}
