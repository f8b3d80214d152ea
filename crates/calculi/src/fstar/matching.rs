//! `w ◁ p ⇝ θ` under the POSIX policy, by the matcher of `bindery-regular`.
//!
//! A constructed value has a data type if its fields have their types, whatever type arguments
//! it was built with. That is all that a downcast can see, and the thesis's Example 21 needs it.

use std::cell::RefCell;
use std::rc::Rc;

use bindery_regular::posix::{self, Input, Matcher};
use rustc_hash::FxHashMap;

use super::data::{INT, STRING};
use super::derivative::{derivative, first_labels};
use super::reduce::Reducer;
use super::term::{Construction, Form, Pattern, Shape, Term, WILDCARD, items, sequence, single};
use super::types::{Kind, Type};
use super::typing::Checker;
use crate::show::Recorder;
use crate::syntax::{Name, deep};

/// The automaton of each type that a value has been tested against.
#[derive(Default)]
pub(super) struct Matchers(RefCell<FxHashMap<Type, Rc<Matcher<Test<'static>>>>>);

/// What one item is tested against.
#[derive(Clone)]
enum Test<'a> {
    Label(Type),
    Constructor(&'a Pattern),
}

type Bindings = Vec<(Name, Term)>;

struct Items<'a> {
    reducer: &'a Reducer,
    items: &'a [Term],
    /// The matcher asks again as it divides the input, and a test may look deep into an item.
    answers: RefCell<FxHashMap<(usize, usize), bool>>,
}

impl Input<Test<'_>> for Items<'_> {
    fn length(&self) -> usize {
        self.items.len()
    }

    fn matches(&self, test: &Test, index: usize) -> bool {
        let item = &self.items[index];
        let (key, answer): (usize, &dyn Fn() -> bool) = match test {
            Test::Label(label) if item.size() == 1 => return self.reducer.has_label(item, label),
            Test::Label(label) => {
                (std::ptr::from_ref(label.kind()).addr(), &|| self.reducer.has_label(item, label))
            }
            Test::Constructor(pattern) => (std::ptr::from_ref(*pattern).addr(), &|| {
                self.reducer.bindings(pattern, item).is_some()
            }),
        };
        *self.answers.borrow_mut().entry((key, index)).or_insert_with(|| deep(answer))
    }
}

impl Reducer {
    pub fn bindings(&self, pattern: &Pattern, value: &Term) -> Option<Bindings> {
        match &pattern.shape {
            Shape::Variable(name, None) => Some(binding(name, || value.clone())),
            Shape::Variable(name, Some(annotation)) => {
                let items = items(value);
                self.has_type(&items, annotation)
                    .then(|| binding(name, || self.retyped(&items, annotation, value)))
            }
            Shape::Constructor(name, types, parts) => {
                let item = single(value)?;
                let built = Construction::of(&item)
                    .filter(|built| built.name == name && built.fields.len() == parts.len())?;
                let (data, constructor) = self.program.data.constructor(name)?;
                let declared = (types.len() == data.parameters.len() && !types.is_empty())
                    .then(|| data.fields(constructor, types));
                let mut all = Vec::new();
                for (index, (part, field)) in parts.iter().zip(&built.fields).enumerate() {
                    // Written type arguments give their types to the variables that have none.
                    let annotated = match (
                        &part.shape,
                        declared.as_ref().and_then(|declared| declared.get(index)),
                    ) {
                        (Shape::Variable(name, None), Some(known)) => &Pattern {
                            shape: Shape::Variable(name.clone(), Some(known.clone())),
                            span: part.span(),
                        },
                        _ => part,
                    };
                    all.extend(self.bindings(annotated, field)?);
                }
                Some(all)
            }
            Shape::Sequence(_) | Shape::Choice(_) => self.divide(pattern, value),
        }
    }

    fn divide(&self, pattern: &Pattern, value: &Term) -> Option<Bindings> {
        let mut leaves = Vec::new();
        let matcher = compile(&of_pattern(pattern, &mut leaves));
        let items = items(value);
        let captures = matcher.matches_whole(&self.input(&items))?;
        let mut all = Vec::new();
        for (index, leaf) in leaves.iter().enumerate() {
            let part = &items[captures.get(index + 1)?];
            all.extend(match &leaf.shape {
                Shape::Variable(name, Some(annotation)) => {
                    binding(name, || self.retyped(part, annotation, value))
                }
                _ => self.bindings(leaf, &part[0])?,
            });
        }
        Some(all)
    }

    fn input<'a>(&'a self, items: &'a [Term]) -> Items<'a> {
        Items { reducer: self, items, answers: RefCell::default() }
    }

    fn has_type(&self, items: &[Term], wanted: &Type) -> bool {
        if wanted.is_label() {
            return matches!(items, [item] if deep(|| self.has_label(item, wanted)));
        }
        let matcher = self
            .matchers
            .0
            .borrow_mut()
            .entry(wanted.clone())
            .or_insert_with(|| Rc::new(compile(&of_type(wanted))))
            .clone();
        matcher.matches_whole(&self.input(items)).is_some()
    }

    fn has_label(&self, item: &Term, label: &Type) -> bool {
        match (item.operator(), label.kind()) {
            (Form::Number(_), Kind::Data(name, _)) => **name == *INT,
            (Form::String(_), Kind::Data(name, _)) => **name == *STRING,
            (_, Kind::Data(..)) => self.fields(item, label).is_some_and(|(built, types)| {
                built
                    .fields
                    .iter()
                    .zip(&types)
                    .all(|(field, wanted)| self.has_type(&items(field), wanted))
            }),
            _ => {
                let recorder = &mut Recorder::new(false);
                let mut checker = Checker::new(&self.program, recorder);
                checker.refuses_hopeless_cases = false;
                checker.check(item, label).is_ok()
            }
        }
    }

    /// A value built by one of `label`'s constructors, and the types that its fields should have.
    fn fields<'a>(&self, item: &'a Term, label: &Type) -> Option<(Construction<'a>, Vec<Type>)> {
        let built = Construction::of(item)?;
        let (data, constructor) = self.program.data.constructor(built.name)?;
        match label.kind() {
            Kind::Data(name, arguments)
                if *name == data.name && built.fields.len() == constructor.fields.len() =>
            {
                Some((built, data.fields(constructor, arguments)))
            }
            _ => None,
        }
    }

    /// The items, with the type arguments that make them a term of the type that they matched.
    fn retyped(&self, parts: &[Term], wanted: &Type, place: &Term) -> Term {
        let has_arguments = |label: &Type| {
            matches!(label.kind(), Kind::Data(_, arguments)
                if !arguments.is_empty())
        };
        if !wanted.labels().iter().any(has_arguments) {
            return suffix(place, parts).unwrap_or_else(|| sequence(parts.to_vec(), place.span()));
        }
        let mut rest = wanted.clone();
        let mut retyped = Vec::new();
        for (index, item) in parts.iter().enumerate() {
            let after = |label: &Type| {
                derivative(&rest, std::slice::from_ref(label)).expect("the label comes first")
            };
            let mut labels = first_labels(&rest);
            if labels.len() > 1 {
                labels.retain(|label| self.has_label(item, label));
            }
            if labels.len() > 1 {
                labels.retain(|label| self.has_type(&parts[index + 1..], &after(label)));
            }
            let arguments: Vec<Type> = labels[0].kind().parts().into_iter().cloned().collect();
            retyped.push(match self.fields(item, &labels[0]) {
                Some((built, types)) if built.types != arguments => {
                    let field =
                        |(field, wanted)| deep(|| self.retyped(&items(field), wanted, field));
                    let fields = built.fields.iter().zip(&types).map(field).collect();
                    Construction { name: built.name, types: arguments, fields }.build(item.span())
                }
                _ => item.clone(),
            });
            rest = after(&labels[0]);
        }
        sequence(retyped, place.span())
    }
}

/// The tail of `value` that is exactly `parts`, if it has one, so that a recursion shares it.
fn suffix(mut value: &Term, parts: &[Term]) -> Option<Term> {
    let size = parts.iter().map(|part| part.size() + 1).sum::<usize>().checked_sub(1)?;
    while value.size() > size && matches!(value.operator(), Form::Pair) {
        value = &value.children()[1];
    }
    items(value)
        .iter()
        .map(Term::address)
        .eq(parts.iter().map(Term::address))
        .then(|| value.clone())
}

fn binding(name: &Name, value: impl FnOnce() -> Term) -> Bindings {
    if **name == *WILDCARD { Vec::new() } else { vec![(name.clone(), value())] }
}

fn compile<'a>(pattern: &posix::Pattern<Test<'a>>) -> Matcher<Test<'a>> {
    Matcher::new(pattern, usize::MAX).expect("a pattern without bounds does not grow")
}

/// Each variable or constructor pattern becomes a group, numbered as it is in `leaves`.
fn of_pattern<'a>(pattern: &'a Pattern, leaves: &mut Vec<&'a Pattern>) -> posix::Pattern<Test<'a>> {
    let body = match &pattern.shape {
        Shape::Sequence(parts) => {
            return posix::Pattern::Sequence(
                parts.iter().map(|part| of_pattern(part, leaves)).collect(),
            );
        }
        Shape::Variable(_, Some(annotation)) => of_type(annotation),
        _ => posix::Pattern::Atom(Test::Constructor(pattern)),
    };
    leaves.push(pattern);
    posix::Pattern::Group(leaves.len(), body.into())
}

/// Chains are flattened, so the result is no deeper than the type as it was written.
fn of_type<'a>(whole: &Type) -> posix::Pattern<Test<'a>> {
    let is_pair = |part: &Type| matches!(part.kind(), Kind::Pair(..));
    deep(|| match whole.kind() {
        Kind::Empty => posix::Pattern::Sequence(Vec::new()),
        Kind::Pair(..) => posix::Pattern::Sequence(
            whole.walk(is_pair).filter(|part| !is_pair(part)).map(of_type).collect(),
        ),
        Kind::Choice(..) => {
            posix::Pattern::Choice(whole.alternatives().iter().map(of_type).collect())
        }
        Kind::Star(body) => {
            posix::Pattern::Repeat { body: of_type(body).into(), min: 0, max: None }
        }
        _ => posix::Pattern::Atom(Test::Label(whole.clone())),
    })
}
