//! Type declarations. All of a file's types get their names first, so that one may mention another
//! that comes later.

use std::sync::Arc;

use bindery_core::tree::Name;
use bindery_syntax::ast::{self, TypeDeclaration, TypeDefinition};
use rustc_hash::FxHashSet;

use super::Inference;
use crate::problem::Problem;
use crate::scope::{Entry, Meaning, Space};
use crate::source::library_module_name;
use crate::types::{AliasId, Node, Type, Variable};

impl Inference {
    pub(super) fn name_type(&mut self, declaration: &TypeDeclaration) -> Entry {
        self.forbid_repeats("type parameter", &declaration.parameters);
        let parameters = declaration
            .parameters
            .iter()
            .map(|parameter| self.types.parameter(Some(parameter.text.clone())))
            .collect();
        let (name, span) = (declaration.name.text.clone(), declaration.name.span);
        let source = self.source(self.file.id);
        let shown = match library_module_name(&source.path) {
            Some(module) if source.library && &*name == "t" => format!("{module}.t").into(),
            _ => name.clone(),
        };
        let meaning = match &declaration.definition {
            TypeDefinition::Alias(definition) => {
                let alias = self.types.declare_alias(shown, parameters);
                self.file.undefined_aliases.insert(alias, definition.clone());
                self.alias_spans.insert(alias, span);
                Meaning::Alias(alias)
            }
            definition => {
                let open = !matches!(definition, TypeDefinition::Record(_))
                    && !self.source(self.file.id).library;
                let data = self.types.declare_data(shown, parameters, open);
                self.data_spans.insert(data, span);
                Meaning::Data(data)
            }
        };
        (Space::Type, name, meaning)
    }

    /// Defines a type that has its name, and gives its constructors or fields.
    pub(super) fn define_type(
        &mut self,
        declaration: &TypeDeclaration,
        meaning: &Meaning,
    ) -> Vec<Entry> {
        let data = match *meaning {
            Meaning::Data(data) => data,
            Meaning::Alias(alias) => {
                self.define_alias(alias);
                return Vec::new();
            }
            _ => return Vec::new(),
        };
        let parameters = self.types.data(data).parameters.clone();
        match &declaration.definition {
            TypeDefinition::Variant(constructors) => {
                self.forbid_repeats(
                    "constructor",
                    constructors.iter().map(|constructor| &constructor.name),
                );
                let fields: Vec<_> = constructors
                    .iter()
                    .map(|constructor| self.declared_types(&parameters, &constructor.fields))
                    .collect();
                constructors
                    .iter()
                    .zip(fields)
                    .map(|(constructor, fields)| {
                        let name = constructor.name.text.clone();
                        let id = self.types.add_constructor(data, name.clone(), fields, None);
                        self.types
                            .tags
                            .extend(constructor.tag.as_ref().map(|tag| (id, Name::new(&tag.text))));
                        if !constructor.labels.is_empty() {
                            self.labels.insert(
                                id,
                                constructor.labels.iter().map(|label| label.text.clone()).collect(),
                            );
                        }
                        (Space::Constructor, name, Meaning::Constructor(id))
                    })
                    .collect()
            }
            TypeDefinition::Record(written) => {
                self.forbid_repeats("field", written.iter().map(|field| &field.0));
                let fields = self.declared_types(&parameters, written.iter().map(|field| &field.1));
                let labels: Vec<Arc<str>> =
                    written.iter().map(|field| field.0.text.clone()).collect();
                let record = self.types.add_constructor(
                    data,
                    declaration.name.text.clone(),
                    fields,
                    Some(labels.clone()),
                );
                labels
                    .into_iter()
                    .map(|label| (Space::Field, label, Meaning::Constructor(record)))
                    .collect()
            }
            TypeDefinition::Abstract | TypeDefinition::Alias(_) => Vec::new(),
        }
    }

    fn declared_types<'a>(
        &mut self,
        parameters: &[Variable],
        written: impl IntoIterator<Item = &'a ast::Type>,
    ) -> Vec<Type> {
        let named = parameters
            .iter()
            .filter_map(|&parameter| {
                Some((
                    self.types.variable(parameter).name.clone()?,
                    self.types.variable_type(parameter),
                ))
            })
            .collect();
        let outer = (
            std::mem::replace(&mut self.file.type_variables, named),
            std::mem::replace(&mut self.file.declaring, true),
        );
        let types = written.into_iter().map(|written| self.annotation(written)).collect();
        (self.file.type_variables, self.file.declaring) = outer;
        types
    }

    fn define_alias(&mut self, alias: AliasId) {
        let Some(written) = self.file.undefined_aliases.remove(&alias) else { return };
        let parameters = self.types.alias(alias).parameters.clone();
        let definition = self.declared_types(&parameters, [&written])[0];
        let name = self.types.alias(alias).name.clone();
        if self.reaches_unguarded(definition, alias) {
            self.report(self.alias_spans[&alias], Problem::CyclicAlias(name));
        } else if !parameters.is_empty() && self.recurs_irregularly(definition, alias) {
            self.report(self.alias_spans[&alias], Problem::IrregularAlias(name));
        } else {
            self.types.define_alias(alias, definition);
        }
    }

    /// Defines, ahead of their turn, the aliases that the outermost items of a type depend on.
    pub(super) fn define_aliases_in(&mut self, subject: Type) {
        let (mut pending, mut seen) = (vec![subject], FxHashSet::default());
        while let Some(next) = pending.pop().filter(|_| !self.file.undefined_aliases.is_empty()) {
            match self.types.node(next).clone() {
                _ if !seen.insert(next) => {}
                Node::Element(_) => {}
                Node::Alias(alias, arguments) => {
                    self.define_alias(alias);
                    pending.extend(arguments.iter().chain([&self.types.alias(alias).definition]));
                }
                node => pending.extend(node.parts()),
            }
        }
    }

    /// Whether `alias` is met without going into an element. The last of a cycle to be defined
    /// finds it.
    fn reaches_unguarded(&mut self, definition: Type, alias: AliasId) -> bool {
        let (mut pending, mut seen) = (vec![definition], FxHashSet::default());
        while let Some(next) = pending.pop() {
            match self.types.node(next).clone() {
                _ if !seen.insert(next) => {}
                Node::Element(_) => {}
                Node::Alias(found, _) if found == alias => return true,
                Node::Alias(found, arguments)
                    if self.file.undefined_aliases.contains_key(&found) =>
                {
                    pending.extend(arguments.iter())
                }
                Node::Alias(found, arguments) => {
                    let found = self.types.alias(found).clone();
                    let substitution: Vec<_> =
                        found.parameters.into_iter().zip(arguments.iter().copied()).collect();
                    pending.push(self.types.substitute(found.definition, &substitution));
                }
                node => pending.extend(node.parts()),
            }
        }
        false
    }

    /// Whether `alias` lies on a cycle along which an argument grows, so that it would unfold
    /// without end.
    fn recurs_irregularly(&mut self, definition: Type, alias: AliasId) -> bool {
        let (mut pending, mut seen) = (vec![(definition, false)], FxHashSet::default());
        while let Some((next, grown)) = pending.pop() {
            if !self.types.has_variables(next) || !seen.insert((next, grown)) {
                continue;
            }
            let node = self.types.node(next);
            pending.extend(node.parts().into_iter().map(|part| (part, grown)));
            if let Node::Alias(found, arguments) = node {
                let grown = grown
                    || arguments.iter().any(|&argument| {
                        self.types.has_variables(argument)
                            && !matches!(self.types.node(argument), Node::Variable(_))
                    });
                if *found == alias && grown {
                    return true;
                }
                pending.push((self.types.alias(*found).definition, grown));
            }
        }
        false
    }
}
