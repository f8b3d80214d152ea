//! Writes a translated program as a Haskell module that prints its results as System F* values.
//!
//! Every name of the program gets an underscore at its end, so none is a Haskell keyword. A type
//! abstraction becomes a signature, whose `forall` brings the variable into scope.

use rustc_hash::FxHashMap;

use super::Program;
use super::data::{Data, INT, STRING};
use super::target::Target;
use super::term::{Form, Pattern, Shape, Term, WILDCARD};
use super::translate::Translation;
use super::types::{Kind, Type};
use crate::syntax::{deep, fresh};

const SUPPORT: &str = include_str!("support.hs");

pub(super) fn module(source: &Program, translation: &mut Translation) -> String {
    let mut writer = Writer {
        annotations: &translation.annotations,
        out: String::new(),
        is_impredicative: false,
    };
    let program = &translation.target.program;
    for data in &program.data.all {
        writer.declaration(data);
    }
    for definition in &program.definitions {
        writer.define(&name(&definition.name), &definition.declared, &definition.body);
    }
    let mut shows = Shows {
        source,
        target: &mut translation.target,
        numbers: FxHashMap::default(),
        out: String::new(),
    };
    let mut main =
        String::from("\nmain :: P.IO ()\nmain = do\n  IO.hSetEncoding IO.stdout IO.utf8\n");
    for (index, (term, found)) in translation.terms.iter().zip(&translation.types).enumerate() {
        writer.define(&format!("result{index}"), &shows.target.of(found), term);
        main.push_str(&format!(
            "  P.putStrLn (whole P.False ({} result{index} []))\n",
            shows.function(found)
        ));
    }
    let extra = if writer.is_impredicative { "{-# LANGUAGE ImpredicativeTypes #-}\n" } else { "" };
    [extra, SUPPORT, "\n", &writer.out, &shows.out, &main].concat()
}

fn name(source: &str) -> String {
    let spell = |character: char| match character {
        'A'..='Z' | 'a'..='z' | '0'..='9' | '_' | '\'' => character.to_string(),
        _ => {
            format!("{}'{:x}'", if character.is_uppercase() { 'U' } else { 'u' }, character as u32)
        }
    };
    if source == WILDCARD {
        source.into()
    } else {
        source.chars().map(spell).collect::<String>() + "_"
    }
}

fn string(content: &str) -> String {
    let spell = |character: char| match character {
        ' '..='~' if !matches!(character, '"' | '\\') => character.to_string(),
        _ => format!("\\{}\\&", character as u32),
    };
    format!("\"{}\"", content.chars().map(spell).collect::<String>())
}

fn has_forall(whole: &Type) -> bool {
    whole.walk(|_| true).any(|part| matches!(part.kind(), Kind::Forall(..)))
}

fn written(whole: &Type) -> String {
    deep(|| match whole.kind() {
        Kind::Variable(variable) => name(variable),
        Kind::Data(data, _) if **data == *INT => "P.Integer".into(),
        Kind::Data(data, _) if **data == *STRING => "P.String".into(),
        Kind::Data(data, arguments) if arguments.is_empty() => name(data),
        Kind::Data(data, arguments) => format!(
            "({} {})",
            name(data),
            arguments.iter().map(written).collect::<Vec<_>>().join(" ")
        ),
        Kind::Arrow(parameter, result) => {
            format!("({} -> {})", written(parameter), written(result))
        }
        Kind::Forall(_, body) => {
            let free = body.free_variables();
            let variable = fresh("t", |candidate| free.contains(&candidate.into()));
            format!(
                "(forall {}. {})",
                name(&variable),
                written(&body.open(&Type::variable(&variable)))
            )
        }
        _ => unreachable!("System F has no sequences"),
    })
}

struct Writer<'a> {
    annotations: &'a FxHashMap<usize, Type>,
    out: String,
    is_impredicative: bool,
}

impl Writer<'_> {
    fn write(&mut self, parts: &[&str]) {
        self.out.extend(parts.iter().copied());
    }

    fn annotation(&mut self, whole: &Type) -> String {
        let is_data = |part: &&Type| matches!(part.kind(), Kind::Data(..));
        self.is_impredicative |= whole.walk(|part| !is_data(&part)).filter(is_data).any(has_forall);
        written(whole)
    }

    fn declaration(&mut self, data: &Data) {
        self.write(&["data ", &name(&data.name)]);
        data.parameters.iter().for_each(|parameter| self.write(&[" ", &name(parameter)]));
        for (index, constructor) in data.constructors.iter().enumerate() {
            self.write(&[if index == 0 { " = " } else { " | " }, &name(&constructor.name)]);
            for field in &constructor.fields {
                let field = self.annotation(field);
                self.write(&[" ", &field]);
            }
        }
        self.write(&["\n"]);
    }

    fn define(&mut self, defined: &str, declared: &Type, body: &Term) {
        let declared = self.annotation(declared);
        self.write(&["\n", defined, " :: ", &declared, "\n", defined, " = "]);
        self.term(body);
        self.write(&["\n"]);
    }

    /// Whatever is no single word is written in parentheses.
    fn term(&mut self, term: &Term) {
        match term.operator() {
            Form::Variable(word) | Form::Constructor(word) => self.write(&[&name(word)]),
            Form::Number(number) => self.write(&[&format!("({number} :: P.Integer)")]),
            Form::String(content) => self.write(&[&string(content)]),
            Form::Error => self.write(&["failure"]),
            form => {
                // GHC infers no type that holds a `forall`.
                let signature = match (
                    form,
                    self.annotations.get(&term.address()).map(|found| (found, found.kind())),
                ) {
                    (Form::TypeLambda(variable), Some((_, Kind::Forall(_, body)))) => {
                        Some(format!(
                            "forall {}. {}",
                            name(variable),
                            self.annotation(&body.open(&Type::variable(variable)))
                        ))
                    }
                    (_, Some((found, _))) if has_forall(found) => Some(self.annotation(found)),
                    _ => None,
                };
                self.write(&[if signature.is_some() { "((" } else { "(" }]);
                deep(|| self.compound(term));
                match signature {
                    Some(signature) => self.write(&[") :: ", &signature, ")"]),
                    None => self.write(&[")"]),
                }
            }
        }
    }

    fn compound(&mut self, term: &Term) {
        let children = term.children();
        match term.operator() {
            Form::Lambda(variable, annotation) => {
                let annotation = self.annotation(annotation);
                self.write(&["\\(", &name(variable), " :: ", &annotation, ") -> "]);
            }
            Form::Apply | Form::TypeApply(_) => {
                match children[0].operator() {
                    Form::Apply | Form::TypeApply(_) => deep(|| self.compound(&children[0])),
                    _ => self.term(&children[0]),
                }
                self.write(&[" "]);
                if let Form::TypeApply(argument) = term.operator() {
                    self.is_impredicative |= has_forall(argument);
                    return self.write(&["@", &written(argument)]);
                }
            }
            Form::Arithmetic(operation) => {
                self.term(&children[0]);
                self.write(&[" P.", operation.symbol(), " "]);
            }
            Form::Let(variable, annotation) => {
                let variable =
                    if **variable == *WILDCARD { "unused".into() } else { name(variable) };
                let annotation = self.annotation(annotation);
                self.write(&["let { ", &variable, " :: ", &annotation, "; ", &variable, " = "]);
                self.term(&children[0]);
                self.write(&[" } in "]);
            }
            Form::Case(patterns) => {
                self.write(&["case "]);
                self.term(&children[0]);
                for (index, (each, body)) in patterns.iter().zip(&children[1..]).enumerate() {
                    self.write(&[
                        if index == 0 { " of {\n    " } else { ";\n    " },
                        &pattern(each),
                        " -> ",
                    ]);
                    self.term(body);
                }
                return self.write(&[" }"]);
            }
            _ => {}
        }
        self.term(&children[children.len() - 1]);
    }
}

fn pattern(whole: &Pattern) -> String {
    match &whole.shape {
        Shape::Variable(word, _) => name(word),
        Shape::Constructor(word, _, parts) if parts.is_empty() => name(word),
        Shape::Constructor(word, _, parts) => {
            format!(
                "({} {})",
                name(word),
                parts.iter().map(|part| deep(|| pattern(part))).collect::<Vec<_>>().join(" ")
            )
        }
        Shape::Sequence(_) | Shape::Choice(_) => unreachable!("System F has no sequences"),
    }
}

/// For each type of System F*, a function that lists the items of its translated values.
struct Shows<'a> {
    source: &'a Program,
    target: &'a mut Target,
    numbers: FxHashMap<Type, usize>,
    out: String,
}

impl Shows<'_> {
    fn function(&mut self, shown: &Type) -> String {
        if let Some(number) = self.numbers.get(shown) {
            return format!("items{number}");
        }
        let own = format!("items{}", self.numbers.len());
        self.numbers.insert(shown.clone(), self.numbers.len());
        let equations = deep(|| self.equations(shown, &own));
        self.out.push_str(&format!(
            "\n{own} :: {} -> [Item] -> [Item]\n",
            written(&self.target.of(shown))
        ));
        self.out
            .extend(equations.iter().map(|(pattern, body)| format!("{own} {pattern} = {body}\n")));
        own
    }

    fn equations(&mut self, shown: &Type, own: &str) -> Vec<(String, String)> {
        let with = |this: &Self, constructor: &str, fields: &str| {
            format!("({}{fields})", name(&this.target.name(constructor)))
        };
        match shown.kind() {
            Kind::Empty => vec![("_".into(), "P.id".into())],
            Kind::Pair(left, right) => {
                vec![(
                    with(self, "Pair", " x y"),
                    format!("{} x P.. {} y", self.function(left), self.function(right)),
                )]
            }
            Kind::Choice(left, right) => vec![
                (with(self, "L", " x"), format!("{} x", self.function(left))),
                (with(self, "R", " x"), format!("{} x", self.function(right))),
            ],
            Kind::Star(body) => vec![
                (with(self, "Nil", ""), "P.id".into()),
                (with(self, "Cons", " x y"), format!("{} x P.. {own} y", self.function(body))),
            ],
            Kind::Data(data, _) if **data == *INT => vec![("x".into(), "(number x :)".into())],
            Kind::Data(data, _) if **data == *STRING => vec![("x".into(), "(quoted x :)".into())],
            Kind::Data(data, arguments) => {
                let data = self.source.data.get(data).expect("types are declared");
                let equation = |constructor: &super::data::Constructor| {
                    let types = data.fields(constructor, arguments);
                    let variables: String =
                        (0..types.len()).map(|index| format!(" x{index}")).collect();
                    let fields: Vec<_> = types
                        .iter()
                        .enumerate()
                        .map(|(index, field)| format!("{} x{index} []", self.function(field)))
                        .collect();
                    let body = format!(
                        "(constructed {} [{}] :)",
                        string(&constructor.name),
                        fields.join(", ")
                    );
                    (format!("({}{variables})", name(&constructor.name)), body)
                };
                data.constructors.iter().map(equation).collect()
            }
            _ => vec![("_".into(), "((P.False, \"<function>\") :)".into())],
        }
    }
}
