//! Random well-typed programs that terminate.

use std::fmt::Write;

use fastrand::Rng;

use super::forms::{PRELUDE, forms};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// One of [`NAMED`].
    Named(&'static str),
    List(Box<Type>),
    Option(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Function(Box<Type>, Box<Type>),
}

/// The types of [`PRELUDE`] and some built-in ones, each as often as it should be chosen.
const NAMED: &[&str] = &[
    "int", "int", "int", "bool", "string", "string", "float", "char", "tree", "tree", "point",
    "items", "nodes", "tm",
];

pub fn program(seed: u64) -> String {
    let mut generator = Generator { random: Rng::with_seed(seed), scope: Vec::new(), names: 0 };
    let mut text = PRELUDE.to_owned();
    for _ in 0..10 {
        generator.phrase(&mut text);
    }
    text
}

struct Generator {
    random: Rng,
    scope: Vec<(String, Type)>,
    names: usize,
}

/// What the letters in one use of a form stand for.
struct Instance {
    /// `T` is the form's own type, `E` its first part, and `A` and `B` are arbitrary.
    types: [(char, Type); 4],
    number: usize,
}

impl Generator {
    fn phrase(&mut self, text: &mut String) {
        self.names += 1;
        let (name, result) = (format!("top{}", self.names), self.any_type(2));
        let outer = self.scope.len();
        let count = [0, 1, 1, 2, 3, 7][self.random.usize(..6)];
        let parameters: Vec<_> =
            (0..count).map(|at| (format!("p{at}"), self.any_type(1))).collect();
        self.scope.extend(parameters.iter().cloned());
        let body = self.expression(&result, 4);
        self.scope.truncate(outer);
        let header: String =
            parameters.iter().map(|(name, it)| format!(" ({name} : {it})")).collect();
        writeln!(text, "let {name}{header} : {result} = {body};;").unwrap();
        let whole = parameters.into_iter().rfold(result, |result, (_, it)| function(it, result));
        self.scope.push((name.clone(), whole.clone()));
        for _ in 0..2 {
            let (mut shown, mut rest) = (name.clone(), &whole);
            while let Type::Function(parameter, result) = rest {
                shown = format!("{shown} {}", self.expression(parameter, 2));
                rest = result;
            }
            writeln!(text, "{shown};;").unwrap();
        }
    }

    fn any_type(&mut self, depth: usize) -> Type {
        let choice = if depth == 0 { u8::MAX } else { self.random.u8(..9) };
        let mut part = || Box::new(self.any_type(depth - 1));
        match choice {
            0 => Type::List(part()),
            1 => Type::Option(part()),
            2 => Type::Pair(part(), part()),
            3 | 4 => Type::Function(part(), part()),
            _ => Type::Named(NAMED[self.random.usize(..NAMED.len())]),
        }
    }

    fn expression(&mut self, wanted: &Type, depth: usize) -> String {
        if self.random.usize(..if depth == 0 { 5 } else { 14 }) < 4
            && let Some(text) = self.variable(wanted, depth)
        {
            return text;
        }
        let choices = forms(wanted, depth == 0, self.random.bool());
        let form = choices[self.random.usize(..choices.len())];
        let (first, second) = match wanted {
            Type::Pair(first, second) | Type::Function(first, second) => {
                (&**first, Some(&**second))
            }
            Type::List(part) | Type::Option(part) => (&**part, None),
            Type::Named(_) => (wanted, None),
        };
        let other = second.cloned().unwrap_or_else(|| self.any_type(0));
        self.names += 1;
        let types =
            [('T', wanted.clone()), ('E', first.clone()), ('A', self.any_type(1)), ('B', other)];
        let instance = Instance { types, number: self.names };
        format!("({} : {wanted})", self.fill(form, &instance, depth.saturating_sub(1)))
    }

    /// A variable, or one applied to as many arguments as it takes to give the type.
    fn variable(&mut self, wanted: &Type, depth: usize) -> Option<String> {
        let mut found = Vec::new();
        for (name, whole) in &self.scope {
            let (mut parameters, mut rest) = (Vec::new(), whole);
            while let (Type::Function(parameter, result), true) =
                (rest, rest != wanted && depth > 0)
            {
                parameters.push((**parameter).clone());
                rest = result;
            }
            if rest == wanted {
                found.push((name.clone(), parameters));
            }
        }
        // The nearest are the likeliest, so that what a pattern binds gets used.
        let count = found.len();
        let index =
            (count > 0).then(|| self.random.usize(..count).max(self.random.usize(..count)))?;
        let (mut text, parameters) = found.swap_remove(index);
        for parameter in parameters {
            text = format!("{text} {}", self.expression(&parameter, depth - 1));
        }
        Some(format!("({text})"))
    }

    /// See [`forms`] for the notation.
    fn fill(&mut self, form: &str, instance: &Instance, depth: usize) -> String {
        let mut text = String::new();
        for (index, piece) in form.split(['«', '»']).enumerate() {
            if index % 2 == 0 {
                text.push_str(&self.literal(piece, instance));
                continue;
            }
            let mut words = piece.split(' ');
            let wanted = instance.resolve(words.next().unwrap());
            let outer = self.scope.len();
            for (name, it) in words.map(|binding| binding.split_once(':').unwrap()) {
                self.scope.push((format!("{name}{}", instance.number), instance.resolve(it)));
            }
            text.push_str(&self.expression(&wanted, depth));
            self.scope.truncate(outer);
        }
        text
    }

    fn literal(&mut self, piece: &str, instance: &Instance) -> String {
        let mut text = piece.replace('#', &instance.number.to_string());
        for (letter, it) in &instance.types {
            text = text.replace(&format!("%{letter}"), &it.to_string());
        }
        while text.contains("%n") {
            text = text.replacen("%n", &self.random.u8(..6).to_string(), 1);
        }
        text
    }
}

impl Instance {
    fn resolve(&self, text: &str) -> Type {
        if let Some((parameter, result)) = text.split_once('>') {
            return function(self.resolve(parameter), self.resolve(result));
        }
        if let Some((first, second)) = text.split_once(',') {
            return Type::Pair(self.resolve(first).into(), self.resolve(second).into());
        }
        if let Some(part) = text.strip_suffix('*') {
            return Type::List(self.resolve(part).into());
        }
        if let Some(part) = text.strip_suffix('?') {
            return Type::Option(self.resolve(part).into());
        }
        match self.types.iter().find(|(letter, _)| text.starts_with(*letter)) {
            Some((_, it)) => it.clone(),
            None => Type::Named(NAMED.iter().find(|name| **name == text).expect(text)),
        }
    }
}

fn function(parameter: Type, result: Type) -> Type {
    Type::Function(parameter.into(), result.into())
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Type::Named(name) => write!(out, "{name}"),
            Type::List(part) => write!(out, "{part} list"),
            Type::Option(part) => write!(out, "{part} option"),
            Type::Pair(first, second) => write!(out, "({first} * {second})"),
            Type::Function(parameter, result) => write!(out, "({parameter} -> {result})"),
        }
    }
}
