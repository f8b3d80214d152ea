//! What may be typed at the cursor.

use std::ops::Range;
use std::path::Path;

use bindery_core::tree::Name;
use bindery_syntax::ast::{Dialect, Step};
use bindery_syntax::{FileId, Span};

use super::probe::{Markup, PROBE, Probed, Site, probe};
use crate::Checker;
use crate::scope::{Meaning, Space};
use crate::source::Source;
use crate::types::{ElementType, Node, Selector, Type};

pub struct Completions {
    /// The text that a completion replaces.
    pub word: Range<usize>,
    pub items: Vec<Completion>,
}

pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// What follows the label. The user is to type something between each two pieces.
    pub rest: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CompletionKind {
    Element,
    Attribute,
    Text,
    Value,
    Function,
    Constructor,
    Field,
    Type,
    Module,
}

impl Completion {
    fn new(label: &str, kind: CompletionKind, rest: &[&str]) -> Completion {
        let rest = rest.iter().map(|piece| piece.to_string()).collect();
        Completion { label: label.into(), kind, detail: None, rest }
    }
}

impl Checker {
    /// Checks a variant of the text, so the checker should be a new one that keeps an index.
    pub fn complete(mut self, path: &Path, text: &str, offset: usize) -> Completions {
        let dialect = Source { path: path.into(), text: "".into(), library: false }.dialect();
        let Probed { text, word, whole, site } = probe(text, offset, dialect);
        let file = self.check(path, &text).file;
        let mut items = match site {
            Site::Name => self.names_in_scope(dialect),
            Site::EndTag(tag) => vec![Completion::new(&tag, CompletionKind::Element, &[">"])],
            Site::Child(markup) => {
                let allowed = self.allowed_children(file, &markup);
                self.tags(&allowed, Some(markup.subject.is_some()))
            }
            Site::Attribute(markup) => {
                let (elements, given) = (self.innermost(file, &markup), markup.elements.last());
                let mut items = self.attributes(&elements, &["=\"", "\""]);
                items.retain(|own| {
                    given.is_none_or(|given| !given.attributes.contains(&own.label.as_str().into()))
                });
                items
            }
            Site::AttributeValue(markup, name) => {
                let elements = self.innermost(file, &markup);
                self.attribute_values(&elements, Name::new(&name))
            }
            Site::Step(subject, step) => {
                self.steps(Span { file, ..subject }, &step).unwrap_or_default()
            }
            Site::SchemaElement(modules) => {
                let qualifier: Vec<_> = modules.iter().map(|module| &*module.text).collect();
                let names = self.names(&qualifier);
                let tags =
                    names.iter().filter_map(|name| name.strip_prefix('<')?.strip_suffix('>'));
                tags.map(|tag| Completion::new(tag, CompletionKind::Element, &[">"])).collect()
            }
        };
        let mut seen = rustc_hash::FxHashSet::default();
        items.retain(|item| item.label != PROBE && seen.insert(item.label.clone()));
        items.iter_mut().filter(|_| whole).for_each(|item| item.rest.clear());
        Completions { word, items }
    }

    fn names_in_scope(&mut self, dialect: Dialect) -> Vec<Completion> {
        let visible = self.inference.index.as_mut().map(|index| std::mem::take(&mut index.visible));
        let mut items = Vec::new();
        for (space, name, meaning) in visible.into_iter().flatten() {
            let (kind, detail) = match (space, meaning) {
                _ if !name.starts_with(char::is_alphabetic) => continue,
                (Space::Value, Meaning::Binding(id)) => {
                    let kind = if self.is_function(id) {
                        CompletionKind::Function
                    } else {
                        CompletionKind::Value
                    };
                    (kind, Some(self.show_scheme(id, dialect)))
                }
                (Space::Value, _) => (CompletionKind::Value, None),
                (Space::Constructor, _) => (CompletionKind::Constructor, None),
                (Space::Field, _) => (CompletionKind::Field, None),
                (Space::Type | Space::Class, _) => (CompletionKind::Type, None),
                (Space::Module, _) => (CompletionKind::Module, None),
            };
            items.push(Completion { detail, ..Completion::new(&name, kind, &[]) });
        }
        items
    }

    /// The items that may stand where the innermost element does.
    fn allowed_children(&mut self, file: FileId, markup: &Markup) -> Vec<Type> {
        let Some((probe, around)) = markup.elements.split_last() else { return Vec::new() };
        let context = self.context(file, markup);
        let siblings =
            around.last().filter(|_| markup.subject.is_none()).map(|parent| &parent.children);
        let position = siblings.and_then(|all| all.iter().position(|&child| child == probe.span));
        let (Some(siblings), Some(position)) = (siblings, position) else {
            return self.inference.types.items(context);
        };
        let mut siblings: Vec<_> =
            siblings.iter().map(|&span| self.type_at(Span { file, ..span })).collect();
        let after = siblings.split_off(position);
        self.inference.types.insertions(context, &siblings, &after[1..])
    }

    /// The type among whose items the innermost element must be.
    fn context(&mut self, file: FileId, markup: &Markup) -> Type {
        let Some((own, around)) = markup.elements.split_last() else { return Type::NOTHING };
        let Some(subject) = markup.subject else {
            let mut literals = self.inference.index.iter().flat_map(|index| &index.literals);
            let found = literals.find(|literal| literal.0 == Span { file, ..own.span });
            return found.map_or(Type::NOTHING, |literal| literal.1);
        };
        around.iter().fold(self.type_at(Span { file, ..subject }), |context, parent| {
            let parents = self.tagged(context, &parent.tag);
            self.inference.types.union(parents.iter().map(|parent| parent.content))
        })
    }

    fn innermost(&mut self, file: FileId, markup: &Markup) -> Vec<ElementType> {
        let context = self.context(file, markup);
        markup.elements.last().map(|own| self.tagged(context, &own.tag)).unwrap_or_default()
    }

    fn tagged(&mut self, context: Type, tag: &str) -> Vec<ElementType> {
        let types = &mut self.inference.types;
        let items = if tag == "_" {
            types.items(context)
        } else {
            types.elements_tagged(context, Name::new(tag))
        };
        items.into_iter().filter_map(|item| Some((*types.as_element(item)?).clone())).collect()
    }

    fn type_at(&self, span: Span) -> Type {
        let mut types = self.inference.index.iter().flat_map(|index| &index.types);
        types.find(|entry| entry.0 == span).map_or(Type::ERROR, |entry| entry.1)
    }

    fn steps(&mut self, subject: Span, step: &Step) -> Option<Vec<Completion>> {
        let subject = self.type_at(subject);
        let found = match step {
            Step::Children(_) => self.inference.types.children(subject, Selector::AnyElement),
            Step::Descendants(_) => self.inference.types.descendants(subject, Selector::AnyElement),
            Step::Attribute(_) => {
                let elements = self.tagged(subject, "_");
                return Some(self.attributes(&elements, &[]));
            }
        };
        let items = self.inference.types.items(found.ok()?);
        Some(self.tags(&items, None))
    }

    /// `in_pattern` is `None` where a bare tag is wanted.
    fn tags(&mut self, items: &[Type], in_pattern: Option<bool>) -> Vec<Completion> {
        let types = &mut self.inference.types;
        let complete = |&item: &Type| {
            let element = types.as_element(item)?;
            let tag = element.tag?.text();
            let mut rest = vec![String::new()];
            for &(name, value) in element.attributes.iter().filter(|_| in_pattern == Some(false)) {
                if types.is_subtype(Type::EMPTY, value) == Ok(false) {
                    *rest.last_mut()? += &format!(" {}=\"", name.text());
                    rest.push("\"".into());
                }
            }
            let (open, close) = match in_pattern {
                None => (">", None),
                Some(_) if element.content == Type::EMPTY => ("/>", None),
                Some(true) => (">{", Some("}</>".into())),
                Some(false) => (">", Some(format!("</{tag}>"))),
            };
            *rest.last_mut()? += open;
            rest.extend(close);
            let content = types.expand(element.content);
            let detail = Some(types.show(content, Dialect::Bindery));
            Some(Completion { label: tag.into(), kind: CompletionKind::Element, detail, rest })
        };
        items.iter().filter_map(complete).collect()
    }

    /// The required ones first.
    fn attributes(&mut self, elements: &[ElementType], rest: &[&str]) -> Vec<Completion> {
        let types = &mut self.inference.types;
        let mut all: Vec<_> =
            elements.iter().flat_map(|element| element.attributes.clone()).collect();
        all.sort_by_cached_key(|own| {
            (types.is_subtype(Type::EMPTY, own.1) != Ok(false), own.0.text())
        });
        let complete = |(name, value): (Name, Type)| Completion {
            detail: Some(types.show(value, Dialect::Bindery)),
            ..Completion::new(name.text(), CompletionKind::Attribute, rest)
        };
        all.into_iter().map(complete).collect()
    }

    fn attribute_values(&mut self, elements: &[ElementType], name: Name) -> Vec<Completion> {
        let types = &mut self.inference.types;
        let values = types.union(elements.iter().map(|element| element.attribute(name)));
        let values = types.items(values);
        let complete = |value| {
            let value = types.expand(value);
            let Node::Literal(text) = types.node(value) else { return None };
            Some(Completion::new(text, CompletionKind::Text, &["\""]))
        };
        values.into_iter().filter_map(complete).collect()
    }
}
