//! Looking names up.

use std::sync::Arc;

use bindery_syntax::Span;
use bindery_syntax::ast::{Name, Path};

use super::Inference;
use crate::editor::PROBE;
use crate::index::Target;
use crate::problem::Problem;
use crate::scope::{Meaning, Namespace, Space};
use crate::source::library_modules;
use crate::typed::BindingId;

impl Inference {
    /// What `path` means. If it means nothing, that is reported.
    pub(super) fn lookup(&mut self, space: Space, path: &Path) -> Option<Meaning> {
        let name = &path.name;
        let (found, module) = match path.modules.last() {
            None => (self.find(space, &name.text), None),
            Some(last) => match self.lookup_qualifier(&path.modules)? {
                Meaning::Module(names) => (names.get(space, &name.text).cloned(), Some(names)),
                _ => {
                    self.report(last.span, Problem::SchemaAsModule(last.text.clone()));
                    return None;
                }
            },
        };
        match found {
            Some(Meaning::Broken) => None,
            Some(Meaning::Binding(binding)) if self.is_sealed(binding) => {
                self.report(name.span, Problem::Sealed(name.text.clone()));
                None
            }
            Some(meaning) => {
                self.note_meaning(name.span, &meaning);
                Some(meaning)
            }
            None => {
                if &*name.text == PROBE {
                    self.note_visible(space, module.as_deref());
                }
                let candidates = match module {
                    // Each suggestion looks at every name, and few read this far.
                    _ if self.diagnostics.len() > 100 => Vec::new(),
                    Some(names) => names.names(space).cloned().collect(),
                    None => self.visible_names(space),
                };
                let module = path.modules.last().map(|module| module.text.clone());
                self.report(
                    name.span,
                    Problem::Unknown { space, name: name.text.clone(), module, candidates },
                );
                None
            }
        }
    }

    /// The module or schema that a qualifier names.
    pub(super) fn lookup_qualifier(&mut self, modules: &[Name]) -> Option<Meaning> {
        let (name, modules) = modules.split_last()?;
        self.lookup(Space::Module, &Path { modules: modules.to_vec(), name: name.clone() })
    }

    pub(crate) fn find(&mut self, space: Space, name: &str) -> Option<Meaning> {
        match self.file.scope.get(space, name) {
            None if space == Space::Module => self.library_module(name).map(Meaning::Module),
            found => found.cloned(),
        }
    }

    pub(crate) fn visible_names(&self, space: Space) -> Vec<Arc<str>> {
        let mut names: Vec<_> =
            self.file.scope.layers().flat_map(|layer| layer.names(space)).cloned().collect();
        if space == Space::Module {
            names.extend(library_modules().map(Arc::from));
        }
        names
    }

    fn is_sealed(&self, binding: BindingId) -> bool {
        self.file.sealed.is_some_and(|first| binding < first) && !self.is_library(binding)
    }

    /// The nominal that an unqualified capitalised name stands for, if it does.
    pub(super) fn find_nominal(&self, path: &Path) -> Option<BindingId> {
        match self.file.scope.get_own(Space::Constructor, &path.name.text) {
            Some(Meaning::Binding(nominal)) if path.modules.is_empty() => Some(*nominal),
            _ => None,
        }
    }

    pub(super) fn open(&mut self, path: &Path) {
        match self.lookup(Space::Module, path) {
            Some(Meaning::Module(names)) => names
                .entries()
                .for_each(|(space, name, meaning)| self.file.scope.add(space, name, meaning)),
            Some(_) => self.report(path.span(), Problem::SchemaAsModule(path.name.text.clone())),
            None => {}
        }
    }

    /// Reports each name that an earlier one of `names` already has.
    pub(super) fn forbid_repeats<'a>(
        &mut self,
        what: &'static str,
        names: impl IntoIterator<Item = &'a Name>,
    ) {
        let mut seen = rustc_hash::FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report(name.span, Problem::Repeated { what, name: name.text.clone(), first });
            }
        }
    }

    fn note_visible(&mut self, space: Space, module: Option<&Namespace>) {
        let Some(index) = &mut self.index else { return };
        index.visible = match module {
            Some(names) => names.entries().collect(),
            None => {
                let library =
                    library_modules().map(|name| (Space::Module, name.into(), Meaning::Broken));
                self.file.scope.layers().flat_map(Namespace::entries).chain(library).collect()
            }
        };
        index.visible.retain(|entry| match entry.0 {
            Space::Module => space != Space::Field,
            Space::Constructor => space == Space::Value,
            own => own == space,
        });
    }

    fn note_meaning(&mut self, span: Span, meaning: &Meaning) {
        if self.index.is_none() {
            return;
        }
        let declared = match meaning {
            Meaning::Binding(binding) => Some(self.binding(*binding).span),
            Meaning::Constructor(constructor) => {
                self.data_spans.get(&self.types.constructor(*constructor).data).copied()
            }
            Meaning::Data(data) => self.data_spans.get(data).copied(),
            Meaning::Alias(alias) => self.alias_spans.get(alias).copied(),
            Meaning::Class(class) => Some(self.classes[class.0 as usize].span),
            _ => None,
        };
        if let (Some(index), Some(declared)) = (&mut self.index, declared) {
            index.definitions.push((span, Target::Source(declared)));
        }
    }
}
