//! Types in source syntax.

use std::sync::Arc;

use bindery_core::tree::{DataId, Name};
use bindery_syntax::ast::Dialect;
use rustc_hash::FxHashMap;

use super::language::is_regular;
use super::{ElementType, Node, Type, Types, Variable, deeper};

/// In a message, a type has about this many parts, and no list in it more than `SHORT_LIST`.
const SHORT_TYPE: usize = 60;
const SHORT_LIST: usize = 8;
/// Even a whole type stops here: sharing can make its text exponentially long.
const LONGEST_TYPE: usize = 1_000_000;

/// How tightly a piece of text holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Arrow,
    Tuple,
    Application,
    Atom,
}

struct Printer<'a> {
    types: &'a mut Types,
    haskell: bool,
    names: FxHashMap<Variable, String>,
    /// Names to use in place of those that variants and aliases were declared with.
    renamed: FxHashMap<Type, String>,
    longest_list: usize,
    parts_left: usize,
    /// Whether this is inside a refined element type.
    refined: bool,
}

impl Types {
    /// For a message: short, under the user's names, with the variables named consistently.
    pub fn show_all(&mut self, subjects: &[Type], dialect: Dialect) -> Vec<String> {
        self.show_within(subjects, dialect, SHORT_TYPE, SHORT_LIST)
    }

    /// Not cut short, so that it reads back. Variables are named as `show_all` names them.
    pub fn show_whole(&mut self, subjects: &[Type], dialect: Dialect) -> Vec<String> {
        self.show_within(subjects, dialect, LONGEST_TYPE, usize::MAX)
    }

    /// A whole type without variables, with other names for some of its variants and aliases.
    pub fn show_whole_as(&mut self, subject: Type, renamed: FxHashMap<Type, String>) -> String {
        Printer {
            types: self,
            haskell: false,
            names: FxHashMap::default(),
            renamed,
            longest_list: usize::MAX,
            parts_left: LONGEST_TYPE,
            refined: false,
        }
        .at(subject, Level::Arrow)
    }

    pub fn show(&mut self, subject: Type, dialect: Dialect) -> String {
        self.show_all(&[subject], dialect).concat()
    }

    fn show_within(
        &mut self,
        subjects: &[Type],
        dialect: Dialect,
        parts: usize,
        longest_list: usize,
    ) -> Vec<String> {
        let subjects: Vec<_> = subjects.iter().map(|&subject| self.resolve(subject)).collect();
        let names = self.variable_names(&subjects);
        let haskell = dialect == Dialect::XHaskell;
        let mut printer = Printer {
            types: self,
            haskell,
            names,
            renamed: FxHashMap::default(),
            longest_list,
            parts_left: 0,
            refined: false,
        };
        let show = |subject| {
            printer.parts_left = parts;
            printer.at(subject, Level::Arrow)
        };
        subjects.into_iter().map(show).collect()
    }

    fn variable_names(&self, subjects: &[Type]) -> FxHashMap<Variable, String> {
        let variables = subjects.iter().flat_map(|&subject| self.free_variables(subject));
        let (named, unnamed): (Vec<_>, Vec<_>) =
            variables.partition(|&variable| self.variable(variable).name.is_some());
        let mut letters = (0..).map(|count: usize| {
            let letter = char::from(b'a' + (count % 26) as u8);
            if count < 26 { letter.to_string() } else { format!("{letter}{}", count / 26) }
        });
        let mut names = FxHashMap::<Variable, String>::default();
        for variable in named.into_iter().chain(unnamed) {
            if !names.contains_key(&variable) {
                let is_free = |name: &String| !names.values().any(|taken| taken == name);
                let name = match &self.variable(variable).name {
                    Some(own) => {
                        let numbered = (1..).map(|count| format!("{own}{count}"));
                        [own.to_string()].into_iter().chain(numbered).find(is_free)
                    }
                    None => letters.find(is_free),
                };
                names.extend(name.map(|name| (variable, name)));
            }
        }
        names
    }
}

impl Printer<'_> {
    fn at(&mut self, subject: Type, least: Level) -> String {
        let Some(parts_left) = self.parts_left.checked_sub(1) else { return "…".into() };
        self.parts_left = parts_left;
        let subject = self.abbreviated(subject);
        let (text, level) = deeper(|| self.bare(subject));
        if level < least { format!("({text})") } else { text }
    }

    fn bare(&mut self, subject: Type) -> (String, Level) {
        let text = match self.types.node(subject).clone() {
            Node::Data(_, arguments) | Node::Alias(_, arguments)
                if self.renamed.contains_key(&subject) =>
            {
                return self.applied(&self.renamed[&subject].clone(), &arguments);
            }
            Node::Nothing => self.pick("nothing", "Void").into(),
            Node::Empty => self.pick("{}", "()").into(),
            Node::Int | Node::OneInt(_) => self.pick("int", "Int").into(),
            Node::Float | Node::OneFloat(_) => self.pick("float", "Double").into(),
            Node::Char | Node::Chars(..) => self.pick("char", "Char").into(),
            Node::String => "string".into(),
            Node::Component(inner) => return self.bare(inner),
            Node::Literal(text) => quoted(&text),
            Node::Variable(variable) => format!("{}{}", self.pick("'", ""), self.names[&variable]),
            Node::StarConstructor => self.pick("{*}", "(*)").into(),
            Node::Data(DataId::LIST, item) if self.haskell && *item == [Type::CHAR] => {
                "String".into()
            }
            Node::Data(DataId::LIST, item) if self.haskell && item.len() == 1 => {
                format!("[{}]", self.at(item[0], Level::Arrow))
            }
            Node::Data(data, arguments) => return self.applied(&self.data_name(data), &arguments),
            Node::Alias(alias, arguments) => {
                return self.applied(&self.types.alias(alias).name.clone(), &arguments);
            }
            Node::Apply(constructor, argument) => {
                let constructor = self.at(constructor, Level::Application);
                return self.applied(&constructor, &[argument]);
            }
            Node::Tuple(fields) => {
                let fields: Vec<_> =
                    fields.iter().map(|&field| self.at(field, Level::Application)).collect();
                return (fields.join(" * "), Level::Tuple);
            }
            Node::Function(from, to) => {
                let (from, to) = (self.at(from, Level::Tuple), self.at(to, Level::Arrow));
                return (format!("{from} -> {to}"), Level::Arrow);
            }
            Node::Abstraction(from, to) => {
                let chained = matches!(self.types.node(to), Node::Abstraction(..));
                let from = self.at(from, Level::Application);
                let to = self.at(to, if chained { Level::Arrow } else { Level::Application });
                return (format!("{from} => {to}"), Level::Arrow);
            }
            Node::Code(result, needs) => {
                let (mut text, level) = self.applied("code", &[result]);
                if let Some(needs) = needs {
                    let need = |(name, own): &(Arc<str>, Type)| {
                        format!("{name} : {}", self.at(*own, Level::Arrow))
                    };
                    text += &format!(" {{{}}}", Vec::from_iter(needs.iter().map(need)).join("; "));
                }
                return (text, level);
            }
            Node::Element(element) => self.element(&element),
            Node::Refined(all, _) => match self.types.as_element(subject) {
                // Only the outermost is spelt out, since there may be no end of them.
                Some(element)
                    if !self.refined && matches!(self.types.node(all[0]), Node::Element(_)) =>
                {
                    self.refined = true;
                    let text = self.element(&element);
                    self.refined = false;
                    text
                }
                _ => return self.bare(all[0]),
            },
            Node::Concat(_) | Node::Union(_) | Node::Star(_) | Node::Plus(_) => {
                if self.haskell {
                    self.factor(subject)
                } else {
                    self.braced(subject)
                }
            }
            Node::Error
            | Node::AnyItem
            | Node::Constructed(..)
            | Node::Nominal
            | Node::Field(_) => "_".into(),
        };
        (text, Level::Atom)
    }

    fn abbreviated(&mut self, subject: Type) -> Type {
        if self.longest_list == SHORT_LIST { self.types.abbreviate(subject) } else { subject }
    }

    fn pick(&self, bindery: &'static str, haskell: &'static str) -> &'static str {
        if self.haskell { haskell } else { bindery }
    }

    fn data_name(&self, data: DataId) -> Arc<str> {
        match data {
            DataId::UNIT if self.haskell => "()".into(),
            DataId::BOOL if self.haskell => "Bool".into(),
            DataId::LIST if self.haskell => "[]".into(),
            DataId::OPTION if self.haskell => "Maybe".into(),
            _ => self.types.data(data).name.clone(),
        }
    }

    fn applied(&mut self, name: &str, arguments: &[Type]) -> (String, Level) {
        let least = match arguments {
            [] => return (name.into(), Level::Atom),
            _ if self.haskell => Level::Atom,
            [_] => Level::Application,
            _ => Level::Arrow,
        };
        let arguments: Vec<_> = arguments.iter().map(|&one| self.at(one, least)).collect();
        let text = match least {
            Level::Atom => format!("{name} {}", arguments.join(" ")),
            Level::Application => format!("{} {name}", arguments[0]),
            _ => format!("({}) {name}", arguments.join(", ")),
        };
        (text, Level::Application)
    }

    fn braced(&mut self, subject: Type) -> String {
        if subject == Type::EMPTY { "{}".into() } else { format!("{{{}}}", self.inside(subject)) }
    }

    /// As it stands between braces or parentheses.
    fn inside(&mut self, subject: Type) -> String {
        match self.types.node(subject).clone() {
            Node::Concat(factors) => self.list(&factors, ", "),
            Node::Union(alternatives) if !alternatives.contains(&Type::EMPTY) => {
                self.list(&alternatives, self.pick(" | ", "|"))
            }
            _ => self.factor(subject),
        }
    }

    fn list(&mut self, parts: &[Type], separator: &str) -> String {
        let room = if parts.len() > self.longest_list { self.longest_list - 2 } else { usize::MAX };
        let mut shown = Vec::new();
        for (index, &part) in parts.iter().enumerate() {
            if index == room || self.parts_left == 0 {
                shown.push(format!("… {} more", parts.len() - index));
                break;
            }
            shown.push(self.factor(part));
        }
        shown.join(separator)
    }

    /// As it stands beside a comma or a bar.
    fn factor(&mut self, subject: Type) -> String {
        if subject == Type::EMPTY
            || !is_regular(self.types.node(subject))
            || subject == Type::NOTHING
        {
            return self.at(subject, Level::Application);
        }
        let mut repetition = self.types.repetition(subject);
        repetition.body = self.abbreviated(repetition.body);
        let suffix = match (repetition.optional, repetition.many) {
            (true, true) => "*",
            (false, true) => "+",
            (true, false) => "?",
            (false, false) => "",
        };
        let body = if is_regular(self.types.node(repetition.body)) {
            format!("({})", deeper(|| self.inside(repetition.body)))
        } else {
            self.at(repetition.body, if self.haskell { Level::Atom } else { Level::Application })
        };
        body + suffix
    }

    fn element(&mut self, element: &ElementType) -> String {
        let mut attributes = element.attributes.clone();
        attributes.sort_by_key(|attribute| attribute.0.text());
        if element.tag == Some(Name::EMPTY) {
            let show = |(name, value): (Name, Type)| {
                format!("{} :: {}", name.text(), self.at(value, Level::Arrow))
            };
            return format!(
                "{{{{{}}}}}",
                Vec::from_iter(attributes.into_iter().map(show)).join(", ")
            );
        }
        let tag = element.tag.map_or("_", Name::text);
        let mut text = format!("<{tag}");
        for (name, value) in attributes {
            text += &format!(" {}={}", name.text(), self.braced(value));
        }
        if element.open {
            text += " ..";
        }
        match element.content {
            Type::EMPTY => text + "/>",
            content => {
                format!("{text}>{}</{}>", self.braced(content), element.tag.map_or("", Name::text))
            }
        }
    }
}

/// A string literal that both syntaxes read.
pub fn quoted(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => literal.extend(character.escape_default()),
            _ => literal.push(character),
        }
    }
    literal + "\""
}
