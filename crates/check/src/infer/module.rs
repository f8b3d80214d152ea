//! A file's phrases: first its declarations, which are in scope throughout, then its values in
//! order.

use std::sync::Arc;

use bindery_core::tree::Primitive;
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Name, Phrase, PhraseKind};

use super::{Definition, Inference, Root};
use crate::problem::Problem;
use crate::scope::{Entry, Meaning, Space};
use crate::typed::{BindingKind, ClassId, Constraint, Predicate, Statement};
use crate::types::Node;

/// What the first pass makes of a phrase.
#[derive(Default)]
struct Declared {
    names: Vec<Entry>,
    class: Option<ClassId>,
    instance: Option<usize>,
}

impl Inference {
    pub(crate) fn phrases(&mut self, phrases: &[Phrase]) {
        let declared = self.declarations(phrases);
        // In XHaskell a default method may use any of the file's values.
        let mut later_defaults = Vec::new();
        for (phrase, declared) in phrases.iter().zip(declared) {
            declared.names.into_iter().for_each(|entry| self.export(entry));
            match (&phrase.kind, declared.class, declared.instance) {
                (PhraseKind::Let(group), ..) => self
                    .with_second_guesses(|this| this.let_group(group, true))
                    .into_iter()
                    .for_each(|statement| self.define(statement)),
                (PhraseKind::Open(module), ..) => self.open(module),
                (PhraseKind::OpenSome { module, names, hides }, ..) => {
                    self.open_some(module, names, *hides)
                }
                (PhraseKind::Class(written), Some(class), _) if self.in_xhaskell() => {
                    later_defaults.push((class, written))
                }
                (PhraseKind::Class(written), Some(class), _) => self.check_defaults(class, written),
                (PhraseKind::Instance(written), Some(class), Some(instance)) => {
                    self.check_instance(class, instance, written)
                }
                (PhraseKind::External { name, declared, primitive }, ..) => {
                    self.external(name, declared, primitive, phrase.span)
                }
                (PhraseKind::Expression(expression), ..) => {
                    let (value, found) = self.with_second_guesses(|this| {
                        let marks = this.enter();
                        let found = this.infer(expression);
                        this.generalise(&[], &[], marks, false);
                        found
                    });
                    self.roots.push(Root::Shown(value, found, expression.span));
                }
                _ => {}
            }
        }
        later_defaults.into_iter().for_each(|(class, written)| self.check_defaults(class, written));
        self.finish();
    }

    /// Settles what had to wait for the end of the file.
    pub(crate) fn finish(&mut self) {
        let residual = self.simplify_wanted(0);
        self.settle(residual);
        self.file.needs.clear();
        self.file.type_variables.clear();
        for question in std::mem::take(&mut self.file.coverage) {
            self.check_coverage(&question);
        }
        for question in std::mem::take(&mut self.file.regular_coverage) {
            self.check_nominal_coverage(question);
        }
    }

    fn declarations(&mut self, phrases: &[Phrase]) -> Vec<Declared> {
        let mut declared: Vec<_> = phrases.iter().map(|phrase| self.names_of(phrase)).collect();
        declared
            .iter()
            .rev()
            .flat_map(|declared| &declared.names)
            .for_each(|entry| self.declare_later(entry));
        let mark = self.file.scope.mark();
        for (phrase, declared) in phrases.iter().zip(&mut declared) {
            declared
                .names
                .iter()
                .cloned()
                .for_each(|(space, name, meaning)| self.file.scope.add(space, name, meaning));
            match &phrase.kind {
                PhraseKind::Open(module) => self.open(module),
                PhraseKind::OpenSome { module, names, hides } => {
                    self.open_some(module, names, *hides)
                }
                PhraseKind::Types(group) => {
                    let members: Vec<_> = group
                        .iter()
                        .zip(&declared.names)
                        .flat_map(|(declaration, entry)| self.define_type(declaration, &entry.2))
                        .collect();
                    declared.names.extend(members);
                }
                PhraseKind::Class(written) => declared.names.extend(
                    declared.class.into_iter().flat_map(|class| self.declare_class(class, written)),
                ),
                _ => {}
            }
        }
        for (phrase, declared) in phrases.iter().zip(&mut declared) {
            if let PhraseKind::Instance(written) = &phrase.kind {
                (declared.class, declared.instance) = self.declare_instance(written).unzip();
            }
        }
        self.file.scope.leave(mark);
        declared
            .iter()
            .rev()
            .flat_map(|declared| &declared.names)
            .for_each(|entry| self.declare_later(entry));
        let residual = self.simplify_wanted(0);
        self.settle(residual);
        declared
    }

    fn declare_later(&mut self, (space, name, meaning): &Entry) {
        self.file.scope.later.insert(*space, name.clone(), meaning.clone());
    }

    /// The modules, schemas, types and classes that a phrase names.
    fn names_of(&mut self, phrase: &Phrase) -> Declared {
        let (mut names, mut class) = (Vec::new(), None);
        match &phrase.kind {
            PhraseKind::Import { name, file } => {
                names.push((Space::Module, name.text.clone(), self.import(file)))
            }
            PhraseKind::Schema { name, source } => {
                names.push((Space::Module, name.text.clone(), self.schema(name, source)))
            }
            PhraseKind::Types(group) => {
                self.forbid_repeats("type", group.iter().map(|declaration| &declaration.name));
                names.extend(group.iter().map(|declaration| self.name_type(declaration)));
            }
            PhraseKind::Class(written) => {
                let id = self.name_class(written);
                names.push((Space::Class, written.name.text.clone(), Meaning::Class(id)));
                class = Some(id);
            }
            _ => {}
        }
        Declared { names, class, instance: None }
    }

    fn export(&mut self, (space, name, meaning): Entry) {
        let hidden = name.starts_with('%')
            || name.starts_with('_') && self.source(self.file.id).library
            || space == Space::Module && self.in_xhaskell();
        if !hidden {
            self.file.scope.exports.insert(space, name.clone(), meaning.clone());
        }
        self.file.scope.add(space, name, meaning);
    }

    fn define(&mut self, statement: Statement) {
        for id in statement.bound() {
            self.export((Space::Value, self.binding(id).name.clone(), Meaning::Binding(id)));
            self.file.declared.push(id);
        }
        let (members, recursive) = match statement {
            Statement::Let(id, value) => (vec![(id, value)], false),
            Statement::Recursive(members) => (members, true),
            statement => return self.roots.push(Root::Statement(statement)),
        };
        for (id, value) in members {
            self.definitions.insert(id, Arc::new(Definition { value, recursive }));
            if !self.is_library(id) {
                self.roots.push(Root::Value(id));
            }
        }
    }

    fn external(&mut self, name: &Name, declared: &ast::Type, primitive: &Name, span: Span) {
        let Some(primitive) =
            Primitive::from_name(&primitive.text).filter(|_| self.source(self.file.id).library)
        else {
            return self.report(span, Problem::External);
        };
        let mut scheme = self.signature(&[], declared);
        self.file.type_variables.clear();
        // A primitive sees a sequence item by item, so a variable in one stands for single items.
        let mut pending = vec![scheme.body];
        while let Some(next) = pending.pop() {
            let node = self.types.node(next);
            if let Node::Star(item) | Node::Plus(item) = *node
                && self.types.has_variables(item)
            {
                scheme
                    .constraints
                    .push(Constraint { predicate: Predicate::Item, arguments: vec![item] });
            }
            pending.extend(node.parts());
        }
        let is_first = |position: &usize| {
            self.types.variable(scheme.variables[*position]).name.as_deref() == Some("a")
        };
        let needed =
            (0..scheme.variables.len()).filter(is_first).filter(|_| primitive.is_typed()).collect();
        let id = self.declared_binding(name, BindingKind::Primitive(primitive), scheme);
        self.binding_mut(id).needed = Some(needed);
        self.export((Space::Value, name.text.clone(), Meaning::Binding(id)));
        self.file.declared.push(id);
    }
}
