//! Data declarations.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{Kind, Type};
use crate::problem::{Fallible, Problem};
use crate::syntax::Name;

/// The types that have literals and need no declaration.
pub(super) const INT: &str = "Int";
pub(super) const STRING: &str = "String";

#[derive(Clone, Default)]
pub(super) struct Declarations {
    pub all: Vec<Data>,
    types: FxHashMap<Name, usize>,
    constructors: FxHashMap<Name, (usize, usize)>,
}

#[derive(Clone)]
pub(super) struct Data {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub constructors: Vec<Constructor>,
    pub span: Range<usize>,
}

#[derive(Clone)]
pub(super) struct Constructor {
    pub name: Name,
    pub fields: Vec<Type>,
}

impl Data {
    /// The types of a constructor's fields, at the given type arguments.
    pub fn fields(&self, constructor: &Constructor, arguments: &[Type]) -> Vec<Type> {
        constructor
            .fields
            .iter()
            .map(|field| field.substitute(&self.parameters, arguments))
            .collect()
    }

    /// `data K a1 ... an = K a1 ... an`.
    pub fn record(name: &Name, arity: usize) -> Data {
        let parameters: Vec<Name> = (1..=arity).map(|index| format!("a{index}").into()).collect();
        let fields = parameters.iter().map(Type::variable).collect();
        Data {
            name: name.clone(),
            parameters,
            constructors: vec![Constructor { name: name.clone(), fields }],
            span: 0..0,
        }
    }
}

impl Declarations {
    pub fn declare(&mut self, data: Data) -> Fallible<()> {
        let twice = |what: &str, name: &str| {
            Problem::rejected(data.span.clone(), format!("the {what} `{name}` is declared twice"))
        };
        if self.types.insert(data.name.clone(), self.all.len()).is_some()
            || [INT, STRING].contains(&&*data.name)
        {
            return Err(twice("type", &data.name));
        }
        for (index, constructor) in data.constructors.iter().enumerate() {
            if self.constructors.insert(constructor.name.clone(), (self.all.len(), index)).is_some()
            {
                return Err(twice("constructor", &constructor.name));
            }
        }
        self.all.push(data);
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Data> {
        Some(&self.all[*self.types.get(name)?])
    }

    /// The number of type arguments that `name` takes.
    pub fn arity(&self, name: &str) -> Option<usize> {
        if [INT, STRING].contains(&name) { Some(0) } else { Some(self.get(name)?.parameters.len()) }
    }

    pub fn constructor(&self, name: &str) -> Option<(&Data, &Constructor)> {
        let (data, index) = *self.constructors.get(name)?;
        Some((&self.all[data], &self.all[data].constructors[index]))
    }

    /// `forall a1 ... an. t1 -> ... -> tm -> T a1 ... an`.
    pub fn type_of_constructor(&self, name: &str) -> Option<Type> {
        let (data, constructor) = self.constructor(name)?;
        let result = Type::data(&data.name, data.parameters.iter().map(Type::variable).collect());
        let function = constructor
            .fields
            .iter()
            .rfold(result, |result, field| Type::arrow(field.clone(), result));
        Some(
            data.parameters
                .iter()
                .rfold(function, |body, parameter| Type::forall(parameter, &body)),
        )
    }

    /// Refuses nested data types (the thesis's Definition 2), for which subtyping may not end.
    pub fn refuse_nesting(&self) -> Fallible<()> {
        for data in &self.all {
            for (mention, name, arguments) in mentions(data) {
                if arguments.iter().any(|argument| !matches!(argument.kind(), Kind::Variable(_)))
                    && self.leads_to(name, &data.name)
                {
                    let message =
                        format!("`{}` is a nested data type: it holds a `{mention}`", data.name);
                    let note = "a recursive use may take only the type's own parameters, or \
                                subtyping might never end";
                    return Err(Problem::rejected(data.span.clone(), message).note(note));
                }
            }
        }
        Ok(())
    }

    fn leads_to(&self, start: &Name, goal: &Name) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![start];
        while let Some(name) = pending.pop() {
            if seen.insert(name) {
                pending
                    .extend(self.get(name).into_iter().flat_map(mentions).map(|(_, name, _)| name));
            }
        }
        seen.contains(goal)
    }
}

/// The data types in the fields of `data`, each also as its name and arguments.
fn mentions(data: &Data) -> impl Iterator<Item = (&Type, &Name, &[Type])> {
    let fields = data.constructors.iter().flat_map(|constructor| &constructor.fields);
    fields.flat_map(|field| field.walk(|_| true)).filter_map(|part| match part.kind() {
        Kind::Data(name, arguments) => Some((part, name, &arguments[..])),
        _ => None,
    })
}
