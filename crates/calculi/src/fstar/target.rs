//! The System F program that is being built: `⟦t⟧` (the thesis's Figure 5.3), the data types that
//! it needs, and shorthands for its terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Program;
use super::data::{Constructor, Data};
use super::term::{Construction, Form, Pattern, Shape, Term, WILDCARD};
use super::types::{Kind, Type};
use crate::syntax::Name;

const PRELUDE: &str = "
data Bool = True | False
data Unit = Unit
data Maybe a = Just a | Nothing
data Or a b = L a | R b
data Pair a b = Pair a b
data List a = Cons a (List a) | Nil
";

pub(super) struct Target {
    pub program: Program,
    /// The prelude's names, primed where the source has taken them.
    prelude: FxHashMap<Name, Name>,
    counters: FxHashMap<&'static str, usize>,
    types: FxHashMap<Type, Type>,
}

impl Target {
    pub fn new(source: &Program) -> Target {
        let (prelude, _) = super::parse::file(PRELUDE, false).expect("the prelude is well formed");
        let mut target = Target {
            program: Program { names: source.names.clone(), ..Program::default() },
            prelude: FxHashMap::default(),
            counters: FxHashMap::default(),
            types: FxHashMap::default(),
        };
        for name in prelude.names.iter().filter(|name| super::parse::is_capitalised(name)) {
            let own = target.unused(name);
            target.prelude.insert(name.clone(), own);
        }
        for data in &prelude.data.all {
            let own = |constructor: &Constructor| {
                let field = |field: &Type| match field.kind() {
                    Kind::Data(name, arguments) => target.data(name, arguments.clone()),
                    _ => field.clone(),
                };
                Constructor {
                    name: target.name(&constructor.name),
                    fields: constructor.fields.iter().map(field).collect(),
                }
            };
            let constructors = data.constructors.iter().map(own).collect();
            target.declare(&Data { name: target.name(&data.name), constructors, ..data.clone() });
        }
        source.data.all.iter().for_each(|data| target.declare(data));
        target
    }

    /// Declares the translation of a data type.
    pub fn declare(&mut self, data: &Data) {
        let mut data = data.clone();
        for field in data.constructors.iter_mut().flat_map(|constructor| &mut constructor.fields) {
            *field = self.of(field);
        }
        self.program.data.declare(data).expect("its names are new");
    }

    /// Takes `wanted`, with as many primes as make it new.
    pub fn unused(&mut self, wanted: &str) -> Name {
        let mut name = wanted.to_owned();
        while !self.program.names.insert(name.as_str().into()) {
            name.push('\'');
        }
        name.into()
    }

    /// A new name that starts with `stem`.
    pub fn numbered(&mut self, stem: &'static str) -> Name {
        let counter = self.counters.entry(stem).or_default();
        loop {
            *counter += 1;
            let name = format!("{stem}{counter}");
            if !self.program.names.contains(name.as_str()) {
                return name.into();
            }
        }
    }

    /// Sets the number of the last variable, so that each function numbers its own from 1.
    pub fn renumber(&mut self, last: usize) -> usize {
        self.counters.insert("x", last).unwrap_or(0)
    }

    /// What a name of the prelude is called here.
    pub fn name(&self, name: &str) -> Name {
        self.prelude[name].clone()
    }

    pub fn data(&self, name: &str, arguments: Vec<Type>) -> Type {
        Type::data(&self.prelude[name], arguments)
    }

    /// `⟦t⟧`.
    pub fn of(&mut self, source: &Type) -> Type {
        if let Some(known) = self.types.get(source) {
            return known.clone();
        }
        let translated = source.map(|part| self.of(part));
        let parts = || translated.kind().parts().into_iter().cloned().collect();
        let translated = match source.kind() {
            Kind::Empty => self.data("Unit", parts()),
            Kind::Pair(..) => self.data("Pair", parts()),
            Kind::Choice(..) => self.data("Or", parts()),
            Kind::Star(_) => self.data("List", parts()),
            _ => translated,
        };
        self.types.insert(source.clone(), translated.clone());
        translated
    }

    /// `Maybe ⟦t⟧`.
    pub fn maybe(&mut self, source: &Type) -> Type {
        let inner = self.of(source);
        self.data("Maybe", vec![inner])
    }

    /// A value of `⟦t⟧`, by one of the prelude's constructors.
    pub fn build(&mut self, constructor: &str, source: &Type, fields: Vec<Term>) -> Term {
        construct(&self.name(constructor), &self.of(source), fields)
    }

    /// A value of `Maybe ⟦t⟧`.
    pub fn option(&mut self, source: &Type, value: Option<Term>) -> Term {
        let constructor = self.name(if value.is_some() { "Just" } else { "Nothing" });
        construct(&constructor, &self.maybe(source), Vec::from_iter(value))
    }

    pub fn boolean(&self, value: bool) -> Term {
        node(Form::Constructor(self.name(if value { "True" } else { "False" })), [])
    }

    /// A pattern with one of the prelude's constructors.
    pub fn pattern(&self, constructor: &str, parts: Vec<Pattern>) -> Pattern {
        destruct(&self.name(constructor), parts)
    }

    /// A new variable, as a pattern and as a term.
    pub fn variable(&mut self) -> (Pattern, Term) {
        let name = self.numbered("x");
        (binder(&name), variable(&name))
    }

    pub fn choose(&self, condition: Term, then: Term, otherwise: Term) -> Term {
        case(
            condition,
            vec![(self.pattern("True", vec![]), then), (self.pattern("False", vec![]), otherwise)],
        )
    }

    /// `case option of Just pattern -> then | _ -> otherwise`.
    pub fn if_just(&self, option: Term, pattern: Pattern, then: Term, otherwise: Term) -> Term {
        case(option, vec![(self.pattern("Just", vec![pattern]), then), (wildcard(), otherwise)])
    }
}

pub(super) fn node(form: Form, children: impl Into<Box<[Term]>>) -> Term {
    Term::new(form, children, 0..0)
}

pub(super) fn variable(name: &Name) -> Term {
    node(Form::Variable(name.clone()), [])
}

pub(super) fn apply(function: Term, arguments: impl IntoIterator<Item = Term>) -> Term {
    arguments
        .into_iter()
        .fold(function, |function, argument| node(Form::Apply, [function, argument]))
}

/// A value of the translated data type `result`.
pub(super) fn construct(name: &Name, result: &Type, fields: Vec<Term>) -> Term {
    Construction { name, types: result.kind().parts().into_iter().cloned().collect(), fields }
        .build(0..0)
}

pub(super) fn case(scrutinee: Term, arms: Vec<(Pattern, Term)>) -> Term {
    let (patterns, mut children): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
    children.insert(0, scrutinee);
    node(Form::Case(Rc::new(patterns)), children)
}

/// `error @result "message"`.
pub(super) fn failure(result: Type, message: &str) -> Term {
    apply(
        node(Form::TypeApply(result), [node(Form::Error, [])]),
        [node(Form::String(message.into()), [])],
    )
}

pub(super) fn binder(name: &Name) -> Pattern {
    Pattern { shape: Shape::Variable(name.clone(), None), span: 0..0 }
}

pub(super) fn wildcard() -> Pattern {
    binder(&WILDCARD.into())
}

pub(super) fn destruct(constructor: &Name, parts: Vec<Pattern>) -> Pattern {
    Pattern { shape: Shape::Constructor(constructor.clone(), Vec::new(), parts), span: 0..0 }
}
