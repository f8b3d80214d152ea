//! Upcasts and downcasts (the thesis's Figures A.1 and 6.10), as functions of System F.
//!
//! Each (Norm) step of a subtype proof becomes a function, and each (Hyp) a recursive call.
//! A downcast tests an item against every label of the pattern that could accept it, and goes on
//! with all that do, so it follows the POSIX policy even when labels overlap.

use rustc_hash::FxHashMap;

use super::data::{Constructor, Data};
use super::derivative::{derivative, first_labels};
use super::subtyping::{Subtyper, are_alike, common_variable};
use super::target::{Target, apply, case, construct, destruct, failure, node, variable, wildcard};
use super::term::{Form, Term};
use super::types::{Kind, Type, distinct};
use super::{Definition, Program};
use crate::problem::{Fallible, Problem, Severity};
use crate::syntax::{Name, deep, excerpt};

/// The most nodes that all the coercions may have, counting their types.
const LARGEST: usize = 3_000_000;

/// A function of the target, by what it does.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Function {
    /// From the first type to the second.
    Up(Type, Type),
    Down(Type, Type),
    IsEmpty(Type),
    Project(Type, Type),
    Inject(Vec<Type>, Type),
    Rearrange(&'static str, Type, Type),
}

pub(super) struct Coercions<'a> {
    pub target: Target,
    subtyper: Subtyper<'a>,
    /// Each function, applied to the type variables that it abstracts over.
    functions: FxHashMap<Function, Term>,
    /// For each constructor `K` that a pattern uses, the name of Figure 5.8's `K_T`.
    shapes: FxHashMap<Name, Name>,
    /// Whether to leave the thesis's scheme where that gives less code, as for `A* ≤ A*`.
    pub takes_shortcuts: bool,
    size: usize,
    /// The first reason why the coercions are of no use. Building goes on without new functions.
    problem: Option<Problem>,
}

impl<'a> Coercions<'a> {
    pub fn new(source: &'a Program) -> Self {
        Coercions {
            target: Target::new(source),
            subtyper: Subtyper::new(&source.data),
            functions: FxHashMap::default(),
            shapes: FxHashMap::default(),
            takes_shortcuts: true,
            size: 0,
            problem: None,
        }
    }

    pub fn verdict(&mut self) -> Fallible<()> {
        self.problem.take().map_or(Ok(()), Err)
    }

    /// Defines a function, unless it has been defined or is being defined.
    pub fn function(
        &mut self,
        key: Function,
        parameters: &[Type],
        result: Type,
        body: impl FnOnce(&mut Self, &[Term]) -> Term,
    ) -> Term {
        if let Some(known) = self.functions.get(&key) {
            return known.clone();
        }
        let parameters: Vec<Type> =
            parameters.iter().map(|parameter| self.target.of(parameter)).collect();
        let signature = parameters
            .iter()
            .rfold(result, |result, parameter| Type::arrow(parameter.clone(), result));
        self.spend(signature.size());
        if self.problem.is_some() {
            return node(Form::Error, []);
        }
        let name = self.target.numbered(match key {
            Function::Up(..) => "up",
            Function::Down(..) => "down",
            Function::IsEmpty(_) => "isEmpty",
            Function::Project(..) => "proj",
            Function::Inject(..) => "inj",
            Function::Rearrange(stem, ..) => stem,
        });
        let abstracted = signature.free_variables();
        let reference = abstracted.iter().fold(variable(&name), |head, each| {
            node(Form::TypeApply(Type::variable(each)), [head])
        });
        self.functions.insert(key, reference.clone());
        let declared = abstracted.iter().rfold(signature, |body, each| Type::forall(each, &body));
        let index = self.target.program.definitions.len();
        self.target.program.define(Definition { name, declared, body: reference.clone() });

        let outer = self.target.renumber(0);
        let names: Vec<Name> = parameters.iter().map(|_| self.target.numbered("x")).collect();
        let body = deep(|| body(self, &names.iter().map(variable).collect::<Vec<_>>()));
        self.target.renumber(outer);
        let weight = |part: &Term| {
            if let Form::TypeApply(argument) = part.operator() { argument.size() } else { 1 }
        };
        self.spend(body.nodes().take(LARGEST).map(weight).fold(0, usize::saturating_add));
        let body = names
            .into_iter()
            .zip(parameters)
            .rfold(body, |body, (name, parameter)| node(Form::Lambda(name, parameter), [body]));
        self.target.program.definitions[index].body =
            abstracted.into_iter().rfold(body, |body, each| node(Form::TypeLambda(each), [body]));
        reference
    }

    pub fn spend(&mut self, size: usize) {
        self.size = self.size.saturating_add(size);
        if self.size > LARGEST {
            self.problem.get_or_insert_with(|| {
                Problem::new(
                    Severity::Failed,
                    format!("the translation passes the limit of {LARGEST} nodes"),
                )
            });
        }
    }

    /// Whether every value of one label has another. That is never so for a `K_T`.
    fn is_below(&mut self, smaller: &Type, larger: &Type) -> bool {
        self.subtyper.label_holds(smaller, larger).unwrap_or_else(|problem| {
            self.problem.get_or_insert(problem);
            false
        })
    }

    /// `u value`, for `from ≤ to`.
    pub fn up(&mut self, from: &Type, to: &Type, value: Term) -> Term {
        if from == to && (self.takes_shortcuts || from.is_label()) {
            return value;
        }
        let result = self.target.of(to);
        let function = self.function(
            Function::Up(from.clone(), to.clone()),
            std::slice::from_ref(from),
            result,
            |this, value| match from.is_label() && to.is_label() {
                true => this.up_label(from, to, value[0].clone()),
                false => this.by_first_item(from, to, &value[0], false),
            },
        );
        apply(function, [value])
    }

    /// `d value : Maybe ⟦to⟧`, which is the POSIX parse of the value, if it has the type `to`.
    pub fn down(&mut self, from: &Type, to: &Type, value: Term) -> Term {
        let has_one_parse = to.is_label()
            || self.takes_shortcuts
                && matches!(to.kind(), Kind::Star(body) if is_plain_choice(body));
        if from == to && has_one_parse {
            return self.target.option(to, Some(value));
        }
        let result = self.target.maybe(to);
        let function = self.function(
            Function::Down(from.clone(), to.clone()),
            std::slice::from_ref(from),
            result,
            |this, value| match from.is_label() && to.is_label() {
                true => this.down_label(from, to, value[0].clone()),
                false => this.by_first_item(from, to, &value[0], true),
            },
        );
        apply(function, [value])
    }

    /// The body that both casts share: the empty case, then `select`.
    fn by_first_item(&mut self, from: &Type, to: &Type, value: &Term, may_fail: bool) -> Term {
        // A value says which side of a choice it is on, so the sides need not be followed together.
        if let (Kind::Choice(left, right), true) = (from.kind(), self.takes_shortcuts) {
            let arms = [("L", left), ("R", right)].map(|(side, part)| {
                let (pattern, inner) = self.target.variable();
                let cast = if may_fail { Self::down } else { Self::up };
                (self.target.pattern(side, vec![pattern]), cast(self, part, to, inner))
            });
            return case(value.clone(), arms.into());
        }
        let mut body = match may_fail {
            true => self.target.option(to, None),
            false => failure(self.target.of(to), "a value has a first item or is empty"),
        };
        let candidates = first_labels(to);
        let mut branches = Vec::new();
        for label in first_labels(from) {
            let (sure, mut doubtful): (Vec<Type>, Vec<Type>) =
                candidates.iter().cloned().partition(|other| self.is_below(&label, other));
            doubtful.retain(|other| may_fail && self.may_accept(&label, other));
            if sure.is_empty() && doubtful.is_empty() {
                continue;
            }
            let [(first, item), (second, rest)] = [(); 2].map(|()| self.target.variable());
            let projection = self.project(&label, from, value.clone());
            let accepted = sure
                .into_iter()
                .map(|other| (other.clone(), self.up(&label, &other, item.clone())))
                .collect();
            let left =
                derivative(from, std::slice::from_ref(&label)).expect("the label comes first");
            let split =
                Split { label: &label, item: &item, left: &left, rest: &rest, to, may_fail };
            branches.push((
                projection,
                self.target.pattern("Pair", vec![first, second]),
                self.test(&split, accepted, &doubtful),
            ));
        }
        for (projection, pattern, then) in branches.into_iter().rev() {
            body = self.target.if_just(projection, pattern, then, body);
        }
        if from.is_nullable() && to.is_nullable() {
            let empty = self.make_empty(to);
            let empty = if may_fail { self.target.option(to, Some(empty)) } else { empty };
            let is_empty = self.is_empty(from, value.clone());
            body = if first_labels(from).is_empty() {
                empty
            } else {
                self.target.choose(is_empty, empty, body)
            };
        }
        body
    }

    /// Tries the item at each `doubtful` label, then casts the rest and puts the item back.
    fn test(&mut self, split: &Split, mut accepted: Vec<(Type, Term)>, doubtful: &[Type]) -> Term {
        self.spend(10);
        let nothing = self.target.option(split.to, None);
        if let ([label, others @ ..], None) = (doubtful, &self.problem) {
            let attempt = self.down(split.label, label, split.item.clone());
            let without = self.test(split, accepted.clone(), others);
            let (pattern, item) = self.target.variable();
            accepted.push((label.clone(), item));
            let with = self.test(split, accepted, others);
            return self.target.if_just(attempt, pattern, with, without);
        }
        let (labels, mut arguments): (Vec<Type>, Vec<Term>) = accepted.into_iter().unzip();
        let Some(right) = derivative(split.to, &labels) else { return nothing };
        if !split.may_fail {
            arguments.push(self.up(split.left, &right, split.rest.clone()));
            return self.inject(&labels, split.to, arguments);
        }
        let attempt = self.down(split.left, &right, split.rest.clone());
        let (pattern, rest) = self.target.variable();
        arguments.push(rest);
        let whole = self.inject(&labels, split.to, arguments);
        let whole = self.target.option(split.to, Some(whole));
        self.target.if_just(attempt, pattern, whole, nothing)
    }

    /// Whether some values of `from` have the label `to`, which is not above it.
    fn may_accept(&mut self, from: &Type, to: &Type) -> bool {
        if let Kind::Data(..) = from.kind() {
            return !self.counterparts(from, to).is_empty();
        }
        if are_alike(from, to) && self.is_below(to, from) {
            let message = format!(
                "a downcast cannot test whether a `{}` is a `{}`",
                excerpt(from),
                excerpt(to)
            );
            self.problem.get_or_insert(
                Problem::new(Severity::Rejected, message)
                    .note("a function of System F has no structure to look at"),
            );
        }
        false
    }

    fn up_label(&mut self, from: &Type, to: &Type, value: Term) -> Term {
        match (from.kind(), to.kind()) {
            (Kind::Arrow(inner_parameter, inner_result), Kind::Arrow(parameter, result)) => {
                let name = self.target.numbered("x");
                let argument = self.up(parameter, inner_parameter, variable(&name));
                let body = self.up(inner_result, result, apply(value, [argument]));
                node(Form::Lambda(name, self.target.of(parameter)), [body])
            }
            (Kind::Forall(_, inner), Kind::Forall(_, outer)) => {
                let bound = common_variable(from, to);
                let body = self.up(
                    &inner.open(&bound),
                    &outer.open(&bound),
                    node(Form::TypeApply(bound.clone()), [value]),
                );
                node(Form::TypeLambda(bound.free_variables().remove(0)), [body])
            }
            _ => {
                let counterparts = self.counterparts(from, to);
                let arm = |(name, _, fields): Counterpart| {
                    let (patterns, values): (Vec<_>, Vec<_>) =
                        fields.iter().map(|_| self.target.variable()).unzip();
                    let fields = fields
                        .iter()
                        .zip(values)
                        .map(|((from, to), value)| self.up(from, to, value))
                        .collect();
                    (destruct(&name, patterns), construct(&name, &self.target.of(to), fields))
                };
                case(value, counterparts.into_iter().map(arm).collect())
            }
        }
    }

    /// Rule (K) of Figure 5.8, which also serves for two instances of one data type.
    fn down_label(&mut self, from: &Type, to: &Type, value: Term) -> Term {
        if self.is_below(from, to) {
            let value = self.up(from, to, value);
            return self.target.option(to, Some(value));
        }
        let nothing = self.target.option(to, None);
        if !self.may_accept(from, to) {
            return nothing;
        }
        let mut arms = Vec::new();
        for (name, counterpart, fields) in self.counterparts(from, to) {
            let [(patterns, inputs), (results, outputs)]: [(Vec<_>, Vec<_>); 2] =
                [(); 2].map(|()| fields.iter().map(|_| self.target.variable()).unzip());
            let built = construct(&counterpart, &self.target.of(to), outputs);
            let mut body = self.target.option(to, Some(built));
            for (((from, to), input), result) in fields.iter().zip(inputs).zip(results).rev() {
                let attempt = self.down(from, to, input);
                body = self.target.if_just(attempt, result, body, nothing.clone());
            }
            arms.push((destruct(&name, patterns), body));
        }
        arms.push((wildcard(), nothing));
        case(value, arms)
    }

    fn counterparts(&self, from: &Type, to: &Type) -> Vec<Counterpart> {
        let (Kind::Data(name, arguments), Kind::Data(other, others)) = (from.kind(), to.kind())
        else {
            return Vec::new();
        };
        let Some(data) = self.subtyper.data.get(name) else { return Vec::new() };
        let counterpart = |constructor: &Constructor| {
            let (counterpart, wanted) = match self.shapes.get(&constructor.name) {
                _ if other == name => (&constructor.name, data.fields(constructor, others)),
                Some(shape) if shape == other => (shape, others.clone()),
                _ => return None,
            };
            Some((
                constructor.name.clone(),
                counterpart.clone(),
                data.fields(constructor, arguments).into_iter().zip(wanted).collect(),
            ))
        };
        data.constructors.iter().filter_map(counterpart).collect()
    }

    /// The name of `K_T`, the type and constructor that hold what a pattern `K p...` has matched.
    pub fn shape(&mut self, constructor: &Name, arity: usize) -> Name {
        if !self.shapes.contains_key(constructor) {
            let name = self.target.unused(&format!("{constructor}_T"));
            self.target.declare(&Data::record(&name, arity));
            self.shapes.insert(constructor.clone(), name);
        }
        self.shapes[constructor].clone()
    }
}

/// A value that has been divided into its first item and the rest, on its way to the type `to`.
struct Split<'a> {
    label: &'a Type,
    item: &'a Term,
    left: &'a Type,
    rest: &'a Term,
    to: &'a Type,
    may_fail: bool,
}

/// A constructor of one label, the one that it becomes in another, and each field's two types.
type Counterpart = (Name, Name, Vec<(Type, Type)>);

/// Whether `body` is a choice of labels that no value has two of.
fn is_plain_choice(body: &Type) -> bool {
    let alternatives = body.alternatives();
    let is_plain = |each: &Type| {
        each.is_label() && (alternatives.len() == 1 || each.kind().parts().is_empty())
    };
    alternatives.iter().all(is_plain) && distinct(alternatives.clone()).len() == alternatives.len()
}
