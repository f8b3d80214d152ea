//! A DTD as Bindery's type declarations.

use bindery_check::types::quoted;
use bindery_syntax::FileId;
use bindery_syntax::ast::Dialect;
use bindery_xml::Dtd;
use bindery_xml::dtd::{AttributeDeclaration, AttributeKind, Content, Element, Presence};
use rustc_hash::FxHashSet;

use super::model::{self, Model, Part};

const WIDTH: usize = 100;

/// A declaration that shadowed one of these would get in the way of the code beside it.
const BUILT_IN: [&str; 13] = [
    "bool", "char", "code", "content", "float", "int", "list", "nothing", "option", "result",
    "string", "unit", "xml",
];

struct Printer<'a> {
    dtd: &'a Dtd,
    parts: &'a [Part],
    element_names: Vec<String>,
    part_names: Vec<String>,
}

pub fn declarations(dtd: &Dtd) -> String {
    let parts = &model::parts(dtd);
    let mut taken = BUILT_IN.into_iter().map(String::from).collect();
    let element_names =
        dtd.elements().iter().map(|own| legal_name(&own.name, &mut taken)).collect();
    let part_names = parts.iter().map(|part| legal_name(&part.name, &mut taken)).collect();
    let printer = Printer { dtd, parts, element_names, part_names };
    let aliases: String = (0..parts.len()).map(|index| printer.part(index)).collect();
    let elements = dtd.elements().iter().map(|element| printer.element(element));
    let blocks: Vec<_> = elements.chain([aliases]).filter(|block| !block.is_empty()).collect();
    blocks.join("\n")
}

impl Printer<'_> {
    fn element(&self, element: &Element) -> String {
        let (name, tag) = (&self.element_names[element.id.index()], &element.name);
        if element.content == Content::Undeclared {
            return format!(
                "(* Never declared, so it has no values. *)\ntype {name} = <{tag}>{{{name}}}</>\n"
            );
        }
        let mut start = vec![format!("<{tag}")];
        start.extend(element.attributes.iter().flat_map(attribute));
        let content = Model::of_content(&element.content, self.dtd).shorten(self.parts, tag);
        let (close, content) = match element.content {
            Content::Empty => ("/>", String::new()),
            _ => (">", format!("{{{}}}", self.inside(&content))),
        };
        let end = if content.is_empty() { String::new() } else { format!("</{tag}>") };
        let last = start.len() - 1;
        start[last] += close;
        let line = format!("type {name} = {}{content}{end}\n", start.join(" "));
        if line.len() <= WIDTH {
            return line;
        }
        let mut text = format!("type {name} =\n{}", fill(start.iter().map(String::as_str), 2));
        if !content.is_empty() {
            text += &format!("{}  {end}\n", fill(content.split(' '), 4));
        }
        text
    }

    /// Only earlier parts shorten it, so that no alias is defined by itself.
    fn part(&self, index: usize) -> String {
        let part = &self.parts[index];
        let model = part.model.shorten(&self.parts[..index], &part.name);
        let line = format!("type {} = {{{}}}", self.part_names[index], self.inside(&model));
        fill(line.split(' '), 0)
    }

    fn inside(&self, model: &Model) -> String {
        let join = |parts: &[Model], separator| {
            parts.iter().map(|part| self.factor(part)).collect::<Vec<_>>().join(separator)
        };
        match model {
            Model::Sequence(factors) => join(factors, ", "),
            Model::Choice(alternatives) => join(alternatives, " | "),
            _ => self.factor(model),
        }
    }

    fn factor(&self, model: &Model) -> String {
        match model {
            Model::Text => "string".into(),
            Model::Element(id) => self.element_names[id.index()].clone(),
            Model::Part(index) => self.part_names[*index].clone(),
            Model::Repeat(body, suffix) if matches!(**body, Model::Repeat(..)) => {
                format!("({}){suffix}", self.factor(body))
            }
            Model::Repeat(body, suffix) => format!("{}{suffix}", self.factor(body)),
            Model::Sequence(_) | Model::Choice(_) => format!("({})", self.inside(model)),
        }
    }
}

/// In pieces between which a line may break.
fn attribute(declared: &AttributeDeclaration) -> Vec<String> {
    let mut pieces = match (&declared.presence, &declared.kind) {
        (Presence::Fixed(value), _) => vec![quoted(value)],
        (_, AttributeKind::Enumeration(values) | AttributeKind::Notation(values)) => {
            values.iter().map(|value| quoted(value)).collect()
        }
        _ => vec!["string".into()],
    };
    let last = pieces.len() - 1;
    let (open, close) = match (&declared.presence, last) {
        (Presence::Required, _) => ("{", "}"),
        (_, 0) => ("{", "?}"),
        _ => ("{(", ")?}"),
    };
    pieces[..last].iter_mut().for_each(|piece| *piece += " |");
    pieces[last] += close;
    pieces[0].insert_str(0, &format!("{}={open}", declared.name));
    pieces
}

/// Lines after the first are indented further.
pub fn fill<'a>(mut words: impl Iterator<Item = &'a str>, indent: usize) -> String {
    let mut text = " ".repeat(indent) + words.next().unwrap_or_default();
    let mut line_start = 0;
    for word in words {
        if text.len() - line_start + word.len() < WIDTH {
            text.push(' ');
        } else {
            line_start = text.len() + 1;
            text += &format!("\n  {}", " ".repeat(indent));
        }
        text += word;
    }
    text + "\n"
}

/// `mml:math` becomes `mml_math`, `TITLE` `title`, and `list` `list_`.
fn legal_name(name: &str, taken: &mut FxHashSet<String>) -> String {
    let mut plain = String::new();
    let mut after_small = false;
    for character in name.chars() {
        if character.is_uppercase() && after_small {
            plain.push('_');
        }
        after_small = character.is_lowercase();
        plain.extend(if character.is_alphanumeric() { character } else { '_' }.to_lowercase());
    }
    let ascii: String = plain.chars().filter(char::is_ascii).collect();
    let first = [plain.clone(), format!("{plain}_")].into_iter();
    let numbered = (2..=taken.len() + 2).map(|count| format!("{plain}_{count}"));
    let mut readable = first.chain(numbered).filter(|name| !taken.contains(name)).take(2);
    let name = readable.find(|name| is_type_name(name));
    let name = name.unwrap_or_else(|| format!("element_{ascii}'{}", taken.len()));
    taken.insert(name.clone());
    name
}

/// The parser knows which words are keywords, and where.
fn is_type_name(name: &str) -> bool {
    let trial = format!("type {name} = {{{name}, {name} | {name}*}}");
    bindery_syntax::parse(&trial, FileId::default(), Dialect::Bindery).1.is_empty()
}
