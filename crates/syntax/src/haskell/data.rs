//! `data`, `newtype` and `type`, with the selectors of labelled fields.

use super::build;
use super::clause::Clause;
use super::lexer::Kind;
use super::module::Contents;
use super::parser::{Parsed, Parser};
use crate::ast::{
    ConstructorDeclaration, Name, Pattern, PatternKind, Type, TypeDeclaration, TypeDefinition,
    TypeKind,
};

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
            let constructors = self.separated("|", Self::constructor)?;
            self.define_labels(&constructors, contents);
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

    fn constructor(&mut self) -> Parsed<ConstructorDeclaration> {
        if self.at("forall") {
            return Err(
                self.unread("existential types", "make the variable a parameter of the type")
            );
        }
        let start = self.index;
        if self.kind() == Kind::Upper {
            let name = self.name(Kind::Upper, "a constructor")?;
            let tag = self.tag_pragma(&name);
            let mut labels = Vec::new();
            let fields = self.fields(&mut labels)?;
            if self.next_operator().is_none() {
                return Ok(ConstructorDeclaration { name, fields, tag, labels });
            }
            self.index = start;
        }
        let left = self.applied_type()?;
        if !self.next_operator().is_some_and(|operator| operator.is_constructor) {
            self.index = start;
            return Err(self.unexpected("a constructor"));
        }
        let name = self.take_operator()?.name;
        Ok(ConstructorDeclaration {
            name,
            fields: vec![left, self.applied_type()?],
            tag: None,
            labels: Vec::new(),
        })
    }

    /// `{-# TAG "mml:math" #-}`, right after a constructor.
    fn tag_pragma(&self, constructor: &Name) -> Option<Name> {
        let after = self.text.get(constructor.span.end as usize..self.token().start)?;
        let quoted = after.trim_start().strip_prefix("{-#")?.trim_start().strip_prefix("TAG")?;
        let (tag, _) = quoted.trim_start().strip_prefix('"')?.split_once('"')?;
        Some(build::name(tag, constructor.span))
    }

    fn fields(&mut self, labels: &mut Vec<Name>) -> Parsed<Vec<Type>> {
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
                    labels.push(name);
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

    fn define_labels(&self, constructors: &[ConstructorDeclaration], contents: &mut Contents) {
        let mut labels: Vec<_> = constructors
            .iter()
            .flat_map(|owner| {
                owner
                    .labels
                    .iter()
                    .enumerate()
                    .map(move |(position, label)| (label, owner, position))
            })
            .collect();
        labels.sort_by(|one, other| one.0.text.cmp(&other.0.text));
        for same in labels.chunk_by(|one, other| one.0.text == other.0.text) {
            let Name { text, span } = same[0].0.clone();
            let mut define = |pattern, body| {
                contents.declarations.define(
                    build::variable_pattern(&text, span),
                    Clause::plain(vec![pattern], body),
                );
            };
            for &(_, owner, position) in same {
                let mut fields = vec![build::any(span); owner.fields.len()];
                fields[position] = build::variable_pattern("%field", span);
                let kind = PatternKind::Constructor(build::unqualified(owner.name.clone()), fields);
                define(Pattern { kind, span }, build::variable("%field", span));
            }
            if same.len() < constructors.len() {
                define(
                    build::any(span),
                    self.failure(&format!("this value has no field `{text}`"), span),
                );
            }
        }
    }
}
