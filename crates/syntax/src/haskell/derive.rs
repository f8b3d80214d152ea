//! Derived instances. In their text, `P.` stands for the prelude.

use std::fmt::Write;

use super::module::Contents;
use super::parser::Parser;
use crate::Diagnostic;
use crate::ast::{ConstructorDeclaration, Name, TypeDeclaration, TypeDefinition, TypeKind};

impl Parser<'_> {
    /// Writes the instance as text, and reads that.
    pub fn derive(&mut self, class: &Name, index: usize, contents: &mut Contents) {
        let TypeDeclaration { name, parameters, definition } = &contents.types[index];
        let TypeDefinition::Variant(constructors) = definition else { return };
        let is_enumeration = constructors.iter().all(|constructor| constructor.fields.is_empty());
        let methods = match &*class.text {
            "Eq" => equality(constructors),
            "Ord" => ordering(constructors),
            "Show" => constructors.iter().map(showing).collect(),
            "Enum" if is_enumeration => enumeration(constructors),
            "Bounded" if is_enumeration => {
                let (first, last) =
                    (&constructors[0].name.text, &constructors[constructors.len() - 1].name.text);
                format!("minBound = {first}; maxBound = {last}")
            }
            other => {
                let error = Diagnostic::error(
                    class.span,
                    format!("Bindery does not derive `{other}` here"),
                );
                self.report(
                    error.note(
                        "it derives Eq, Ord and Show, and for an enumeration Enum and Bounded",
                    ),
                );
                return;
            }
        };
        let variables: Vec<&str> = parameters.iter().map(|parameter| &*parameter.text).collect();
        let context: Vec<String> =
            variables.iter().map(|it| format!("P.{} {it}", class.text)).collect();
        let head = format!(
            "({}) => P.{} ({} {})",
            context.join(", "),
            class.text,
            name.text,
            variables.join(" ")
        );
        let text = format!("instance {head} where {{ {methods} }}");
        let text = qualify(&text, if self.is_prelude { "" } else { "Prelude." });
        let mut parser = Parser::new(&text, class.span.file);
        (parser.origin, parser.is_prelude) = (Some(class.span), self.is_prelude);
        contents.instances.extend(parser.instance());
        self.diagnostics.append(&mut parser.diagnostics);
    }
}

/// Replaces the `P.` that starts a word.
fn qualify(text: &str, qualifier: &str) -> String {
    text.replace(" P.", &format!(" {qualifier}")).replace("(P.", &format!("({qualifier}"))
}

/// `(C x0 x1)`, for the `letter` x.
fn pattern(constructor: &ConstructorDeclaration, letter: char) -> String {
    let name = &constructor.name.text;
    if name.starts_with(':') {
        return format!("({letter}0 {name} {letter}1)");
    }
    (0..constructor.fields.len())
        .fold(format!("({name}"), |all, index| format!("{all} {letter}{index}"))
        + ")"
}

/// A clause of `method` for each constructor, with the `step` for each field before `last`.
fn fieldwise(
    method: &str,
    constructors: &[ConstructorDeclaration],
    step: fn(usize) -> String,
    last: &str,
) -> String {
    let clause = |constructor: &ConstructorDeclaration| {
        let steps: String = (0..constructor.fields.len()).map(step).collect();
        format!(
            "{method} {} {} = {steps} {last};",
            pattern(constructor, 'x'),
            pattern(constructor, 'y')
        )
    };
    constructors.iter().map(clause).collect()
}

fn equality(constructors: &[ConstructorDeclaration]) -> String {
    let same =
        fieldwise("(==)", constructors, |index| format!("x{index} P.== y{index} && "), "True");
    let same = same.replace("&&  True;", ";");
    if constructors.len() > 1 { same + "(==) _ _ = False" } else { same }
}

fn ordering(constructors: &[ConstructorDeclaration]) -> String {
    let step =
        |index| format!("let c = P.compare x{index} y{index} in if c P./= P.EQ then c else ");
    let same = fieldwise("compare", constructors, step, "P.EQ");
    if constructors.len() == 1 {
        return same;
    }
    format!(
        "{same} compare x y = P.compare (rank x) (rank y) where {{ {} }}",
        ranks("rank", constructors)
    )
}

fn ranks(function: &str, constructors: &[ConstructorDeclaration]) -> String {
    let clause =
        |(rank, constructor)| format!("{function} {} = {rank};", pattern(constructor, 'z'));
    constructors.iter().enumerate().map(clause).collect()
}

fn enumeration(constructors: &[ConstructorDeclaration]) -> String {
    let mut text = ranks("fromEnum", constructors);
    for (rank, constructor) in constructors.iter().enumerate() {
        let _ = write!(text, "toEnum {rank} = {};", constructor.name.text);
    }
    let last = &constructors[constructors.len() - 1].name.text;
    format!(
        "{text} toEnum _ = P.error \"toEnum: no such constructor\"; enumFrom x = P.enumFromTo x {last}"
    )
}

fn showing(constructor: &ConstructorDeclaration) -> String {
    let name = constructor.name.text.replace('\\', "\\\\");
    let has_attributes =
        constructor.fields.first().is_some_and(|it| matches!(it.kind, TypeKind::Element(_)));
    // The text before each field, the precedence of the fields, and the text after the last.
    let (before, precedence, end): (Vec<String>, _, _) = match &constructor.labels[..] {
        labels @ [_, ..] => {
            let opening = |index| if index == 0 { format!("{name} {{") } else { ", ".into() };
            let before = labels
                .iter()
                .enumerate()
                .map(|(index, it)| format!("{}{} = ", opening(index), it.text));
            (before.collect(), 0, "}")
        }
        _ if name.starts_with(':') => (vec![String::new(), format!(" {name} ")], 10, ""),
        _ if constructor.fields.is_empty() => {
            return format!("showsPrec d {name} r = \"{name}\" P.++ r;");
        }
        _ => {
            let spaces = constructor.fields[1..].iter().map(|_| " ".into());
            let first = if has_attributes { name } else { format!("{name} ") };
            ([first].into_iter().chain(spaces).collect(), 11, "")
        }
    };
    let field = |(index, text)| match index {
        0 if has_attributes => format!("\"{text}\" P.++ P.showAttributes x0 ("),
        _ => format!("\"{text}\" P.++ P.showsPrec {precedence} x{index} ("),
    };
    let fields: String = before.iter().enumerate().map(field).collect();
    let (own, closing) = (if precedence == 10 { 9 } else { 10 }, ")".repeat(before.len()));
    let parts = format!("{fields}\"{end}\" P.++ s{closing}");
    format!(
        "showsPrec d {} r = P.showParen (d P.> {own}) (\\s -> {parts}) r;",
        pattern(constructor, 'x')
    )
}
