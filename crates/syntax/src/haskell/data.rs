//! `data`, `newtype` and `type`, with the functions and instances that they give rise to.

use std::fmt::Write;

use super::build;
use super::clause::Clause;
use super::lexer::Kind;
use super::module::Contents;
use super::parser::{Parsed, Parser};
use crate::Diagnostic;
use crate::ast::{
    ConstructorDeclaration, Name, Pattern, PatternKind, Type, TypeDeclaration, TypeDefinition,
    TypeKind,
};

/// A labelled field: its name, the number of its constructor and its position.
type Label = (Name, usize, usize);

impl Parser<'_> {
    pub fn type_declaration(&mut self, contents: &mut Contents) -> Parsed<()> {
        let is_alias = self.at("type");
        self.bump();
        if self.at("family") || self.at("instance") {
            return Err(self.unread("type families", "use a class with several parameters"));
        }
        let name = self.name(Kind::Upper, "the name of a type")?;
        let mut parameters = Vec::new();
        while self.kind() == Kind::Lower {
            parameters.push(self.name(Kind::Lower, "a type variable")?);
        }
        // Until its definition has been read, the type stands for an error.
        let definition = TypeDefinition::Alias(Type { kind: TypeKind::Error, span: name.span });
        let index = contents.types.len();
        contents.types.push(TypeDeclaration { name, parameters, definition });
        if self.at("where") {
            return Err(self.unread("generalised algebraic data types", "write `data T = C field`"));
        }
        contents.types[index].definition = if is_alias {
            self.expect("=")?;
            TypeDefinition::Alias(self.type_expression()?)
        } else if self.eat("=") {
            let (mut labels, mut number) = (Vec::new(), 0..);
            let constructors = self.separated("|", |parser| {
                parser.constructor(number.next().unwrap_or(0), &mut labels)
            })?;
            define_labels(labels, &constructors, contents);
            TypeDefinition::Variant(constructors)
        } else {
            TypeDefinition::Abstract
        };
        if !is_alias && self.eat("deriving") {
            let class = |parser: &mut Self| parser.name(Kind::Upper, "the name of a class");
            let classes = match (self.current(), self.ahead(1).1) {
                ("(", ")") => self.bracketed(")", |_| Ok(Vec::new()))?,
                ("(", _) => self.bracketed(")", |parser| parser.separated(",", class))?,
                _ => vec![class(self)?],
            };
            classes.iter().for_each(|class| self.derive(class, index, contents));
        }
        Ok(())
    }

    fn constructor(
        &mut self,
        number: usize,
        labels: &mut Vec<Label>,
    ) -> Parsed<ConstructorDeclaration> {
        if self.at("forall") {
            return Err(
                self.unread("existential types", "make the variable a parameter of the type")
            );
        }
        let start = self.index;
        if self.kind() == Kind::Upper {
            let name = self.name(Kind::Upper, "a constructor")?;
            let tag = self.tag_pragma(&name);
            let fields = self.fields(number, labels)?;
            if self.next_operator().is_none() {
                return Ok(ConstructorDeclaration { name, fields, tag });
            }
            self.index = start;
        }
        let left = self.applied_type()?;
        if !self.next_operator().is_some_and(|operator| operator.is_constructor) {
            self.index = start;
            return Err(self.unexpected("a constructor"));
        }
        let name = self.take_operator()?.name;
        Ok(ConstructorDeclaration { name, fields: vec![left, self.applied_type()?], tag: None })
    }

    /// `{-# TAG "mml:math" #-}`, right after a constructor.
    fn tag_pragma(&self, constructor: &Name) -> Option<Name> {
        let after = self.text.get(constructor.span.end as usize..self.token().start)?;
        let quoted = after.trim_start().strip_prefix("{-#")?.trim_start().strip_prefix("TAG")?;
        let (tag, _) = quoted.trim_start().strip_prefix('"')?.split_once('"')?;
        Some(build::name(tag, constructor.span))
    }

    fn fields(&mut self, number: usize, labels: &mut Vec<Label>) -> Parsed<Vec<Type>> {
        let (open, mut fields) = (self.here(), Vec::new());
        if self.at_attributes() {
            let kind = TypeKind::Element(self.attributes("::", Self::type_expression)?);
            fields.push(Type { kind, span: self.since(open) });
        } else if self.at("{") {
            let labelled = |parser: &mut Self| {
                let names = parser.separated(",", Self::variable)?;
                parser.expect("::")?;
                parser.eat("!");
                let declared = parser.type_expression()?;
                for name in names {
                    labels.push((name, number, fields.len()));
                    fields.push(declared.clone());
                }
                Ok(())
            };
            self.bracketed("}", |parser| parser.separated(",", labelled))?;
            return Ok(fields);
        }
        while self.eat("!") || self.at_type() {
            fields.push(self.repeated_type()?);
        }
        Ok(fields)
    }

    /// Writes the instance as text, and reads that.
    fn derive(&mut self, class: &Name, index: usize, contents: &mut Contents) {
        let TypeDeclaration { name, parameters, definition } = &contents.types[index];
        let TypeDefinition::Variant(constructors) = definition else { return };
        let is_enumeration = constructors.iter().all(|constructor| constructor.fields.is_empty());
        let methods = match &*class.text {
            "Eq" => equality(constructors),
            "Ord" => ordering(constructors),
            "Show" => showing(constructors),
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

fn define_labels(
    mut labels: Vec<Label>,
    constructors: &[ConstructorDeclaration],
    contents: &mut Contents,
) {
    labels.sort_by(|one, other| one.0.text.cmp(&other.0.text));
    for (Name { text, span }, number, position) in labels {
        let mut fields = vec![build::any(span); constructors[number].fields.len()];
        fields[position] = build::variable_pattern("%field", span);
        let kind =
            PatternKind::Constructor(build::unqualified(constructors[number].name.clone()), fields);
        let clause = Clause::plain(vec![Pattern { kind, span }], build::variable("%field", span));
        contents.declarations.define(build::variable_pattern(&text, span), clause);
    }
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
    text + "toEnum _ = P.error \"toEnum: no such constructor\""
}

fn showing(constructors: &[ConstructorDeclaration]) -> String {
    let clause = |constructor: &ConstructorDeclaration| {
        let (name, pattern) =
            (constructor.name.text.replace('\\', "\\\\"), pattern(constructor, 'x'));
        if name.starts_with(':') {
            let parts = format!("P.showsPrec 10 x0 (\" {name} \" P.++ P.showsPrec 10 x1 s)");
            return format!("showsPrec d {pattern} r = P.showParen (d P.> 9) (\\s -> {parts}) r;");
        }
        let count = constructor.fields.len();
        let fields: String =
            (0..count).map(|index| format!("' ' : P.showsPrec 11 x{index} (")).collect();
        let (parts, closing) = (format!("\"{name}\" P.++ {fields}s"), ")".repeat(count));
        format!(
            "showsPrec d {pattern} r = P.showParen (d P.> {}) (\\s -> {parts}{closing}) r;",
            if count == 0 { 11 } else { 10 }
        )
    };
    constructors.iter().map(clause).collect()
}
