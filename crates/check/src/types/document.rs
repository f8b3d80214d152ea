//! Types of documents, in the form that the reader and the writer use.

use std::sync::Arc;

use bindery_core::tree::{AttributeRule, Child, ContentState, Document, Grammar, Name, Rule};
use rustc_hash::FxHashMap;

use super::{Node, Type, Types};

/// Numbers things in order of first appearance.
pub(super) struct Numbering<T> {
    pub members: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Copy + Eq + std::hash::Hash> Numbering<T> {
    pub fn new() -> Self {
        Numbering { members: Vec::new(), numbers: FxHashMap::default() }
    }

    pub fn number(&mut self, member: T) -> usize {
        *self.numbers.entry(member).or_insert_with(|| {
            self.members.push(member);
            self.members.len() - 1
        })
    }
}

impl Types {
    /// `None` unless every value is one element of text and elements.
    pub fn document(&mut self, subject: Type) -> Option<Document> {
        let roots = self.items(subject);
        if roots.is_empty() || !self.is_item(subject) {
            return None;
        }
        if roots.iter().all(|&root| matches!(self.form(root), Node::Data(..))) {
            return self.data_document(subject);
        }
        let origins: Option<Vec<_>> = roots.iter().map(|&root| self.origin(root)).collect();
        if let Some(origins) = origins.filter(|all| all.iter().all(|one| one.0 == all[0].0)) {
            let dtd = self.schema_dtd(origins[0].0).clone();
            let roots = origins.iter().map(|origin| Name::new(&dtd.element(origin.1).name));
            return Some(Document::Schema { roots: roots.collect(), dtd });
        }
        let mut elements = Numbering::new();
        let roots = roots.into_iter().map(|root| elements.number(self.unalias(root)) as u32);
        let mut grammar = Grammar { roots: roots.collect(), rules: Vec::new() };
        while let Some(&element) = elements.members.get(grammar.rules.len()) {
            grammar.rules.push(self.rule(element, &mut elements)?);
        }
        Some(Document::Grammar(grammar))
    }

    fn rule(&mut self, element: Type, elements: &mut Numbering<Type>) -> Option<Rule> {
        let element = self.as_element(element).filter(|own| own.tag != Some(Name::EMPTY))?;
        let attributes = element.attributes.iter();
        let attributes = attributes.map(|&(name, value)| self.attribute_rule(name, value));
        let attributes = attributes.collect::<Option<_>>()?;
        let content = self.content_states(element.content, |types, item| {
            vec![match types.form(item) {
                Node::String => Child::AnyText,
                Node::Literal(text) => Child::Text(text),
                _ => Child::Element(elements.number(types.unalias(item)) as u32),
            }]
        });
        Some(Rule { tag: element.tag, attributes, open: element.open, content })
    }

    /// The automaton of a content type, given the children that each item stands for.
    pub(super) fn content_states(
        &mut self,
        subject: Type,
        mut children: impl FnMut(&mut Self, Type) -> Vec<Child>,
    ) -> Vec<ContentState> {
        let (mut states, mut content) = (Numbering::new(), Vec::new());
        states.number(self.regex(subject));
        while let Some(&state) = states.members.get(content.len()) {
            let mut edges = Vec::new();
            for (item, rest) in self.steps(state) {
                let next = states.number(rest) as u32;
                edges.extend(children(self, item).into_iter().map(|child| (child, next)));
            }
            content.push(ContentState { accepting: self.cache.arena.nullable(state), edges });
        }
        content
    }

    fn attribute_rule(&mut self, name: Name, value: Type) -> Option<AttributeRule> {
        self.is_within(value, Type::OPTIONAL_STRING).ok()?.then_some(())?;
        let values = self.items(value).into_iter().map(|item| match self.form(item) {
            Node::Literal(text) => Some(text),
            _ => None,
        });
        let values: Option<Vec<Arc<str>>> = values.collect();
        Some(AttributeRule { name, required: !self.is_nullable(value), values })
    }
}
