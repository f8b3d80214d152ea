//! A DTD as an XHaskell module: a data type for each element.

use std::path::Path;

use bindery_xml::Dtd;
use bindery_xml::dtd::{AttributeDeclaration, Content, Element, Presence};
use rustc_hash::FxHashSet;

use super::declarations::fill;
use super::model::{self, Model};

/// A declaration that shadowed one of these would get in the way of the code beside it.
const BUILT_IN: &str =
    "Bool Char Double Either False Float IO Int Integer Just Maybe Nothing String True Void";

struct Names {
    elements: Vec<String>,
    parts: Vec<String>,
}

pub fn module(dtd: &Dtd, file: &Path) -> String {
    let parts = model::parts(dtd);
    let mut taken = BUILT_IN.split(' ').map(String::from).collect();
    let names = Names {
        elements: dtd.elements().iter().map(|own| legal_name(&own.name, &mut taken)).collect(),
        parts: parts.iter().map(|part| legal_name(&part.name, &mut taken)).collect(),
    };
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let mut text = format!("module {} where\n\n", legal_name(&stem, &mut FxHashSet::default()));
    for element in dtd.elements() {
        let content = Model::of_content(&element.content, dtd).shorten(&parts, &element.name);
        text += &fill(names.data(element, &content).split(' '), 0);
    }
    for (index, part) in parts.iter().enumerate() {
        // Only earlier parts shorten it, so that no alias is defined by itself.
        let model = names.model(&part.model.shorten(&parts[..index], &part.name));
        let gap = if index == 0 { "\n" } else { "" };
        text += &fill(format!("{gap}type {} = {model}", names.parts[index]).split(' '), 0);
    }
    // No-break spaces have kept lines from ending inside a pragma or an attribute.
    text.replace('\u{A0}', " ")
}

impl Names {
    fn data(&self, element: &Element, content: &Model) -> String {
        let name = &self.elements[element.id.index()];
        let mut line = format!("data {name} = {name}");
        if with_first(name, char::to_lowercase) != *element.name {
            line += &format!(" {{-#\u{A0}TAG\u{A0}\"{}\"\u{A0}#-}}", element.name);
        }
        if !element.attributes.is_empty() {
            let attributes: Vec<String> = element.attributes.iter().map(attribute).collect();
            line += &format!(" {{{{{}}}}}", attributes.join(", "));
        }
        match &element.content {
            Content::Empty => line,
            Content::Undeclared => line + " Void",
            Content::Mixed(elements) if elements.is_empty() => line + " String",
            _ => format!("{line} {}", self.model(content)),
        }
    }

    fn model(&self, model: &Model) -> String {
        let join = |parts: &[Model], separator| {
            format!(
                "({})",
                parts.iter().map(|part| self.model(part)).collect::<Vec<_>>().join(separator)
            )
        };
        match model {
            Model::Text => "String".into(),
            Model::Element(id) => self.elements[id.index()].clone(),
            Model::Part(index) => self.parts[*index].clone(),
            Model::Repeat(body, suffix) => format!("{}{suffix}", self.model(body)),
            Model::Sequence(factors) => join(factors, ", "),
            Model::Choice(alternatives) => join(alternatives, " | "),
        }
    }
}

fn attribute(declared: &AttributeDeclaration) -> String {
    let optional = if declared.presence == Presence::Required { "" } else { "?" };
    format!("{}\u{A0}::\u{A0}String{optional}", declared.name)
}

fn with_first<Letters: Iterator<Item = char>>(name: &str, change: fn(char) -> Letters) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(change).chain(letters).collect()
}

/// `mml:math` becomes `Mml_math`, and `string` `String_`.
fn legal_name(name: &str, taken: &mut FxHashSet<String>) -> String {
    let mut legal =
        with_first(&name.replace(|it: char| !it.is_alphanumeric(), "_"), char::to_uppercase);
    if !legal.starts_with(char::is_uppercase) {
        legal.insert(0, 'X');
    }
    while !taken.insert(legal.clone()) {
        legal.push('_');
    }
    legal
}
