//! Phrases that come one at a time. A family cannot wait for the rest of its file here, so it is
//! kept, and makes each instance when a later phrase first uses the name.

use std::sync::Arc;

use bindery_regular::text::TextRegex;
use bindery_syntax::ast::{
    Binding, Bindings, Expression, ExpressionKind, Family, Module, Name, Path, Pattern,
    PatternKind, Phrase, PhraseKind,
};
use bindery_syntax::walk::{self, Visitor};
use rustc_hash::FxHashMap;

use super::Inference;
use crate::families;
use crate::scope::{Meaning, Scope, Space};
use crate::typed::BindingId;

#[derive(Clone)]
pub(crate) struct KeptFamily {
    family: Family,
    regex: TextRegex,
    /// Where it was defined.
    scope: Arc<Scope>,
    instances: FxHashMap<Arc<str>, Meaning>,
}

impl Inference {
    /// Checks the current file after the phrases that have left these families.
    pub(crate) fn check_interactively(&mut self, kept: &mut Vec<KeptFamily>) {
        let (module, diagnostics) = self.parse_file();
        self.diagnostics.extend(diagnostics);
        self.check_after(kept, module);
    }

    /// Checks the current file, which is one expression, as the definition of a name.
    pub(crate) fn check_as_definition(&mut self, kept: &mut Vec<KeptFamily>) {
        let text = self.source(self.file.id).text.clone();
        let (value, diagnostics) = bindery_syntax::parse_expression(&text, self.file.id);
        self.diagnostics.extend(diagnostics);
        let span = value.span;
        let pattern =
            Pattern { kind: PatternKind::Variable(Name { text: "%it".into(), span }), span };
        let binding = Binding {
            pattern,
            signature: None,
            parameters: Vec::new(),
            result: None,
            value,
            first_use: None,
        };
        let kind = PhraseKind::Let(Bindings { recursive: false, bindings: vec![binding] });
        let phrases = vec![Phrase { kind, span }];
        self.check_after(
            kept,
            Module { dialect: self.file.dialect, phrases, comments: Vec::new() },
        );
    }

    fn check_after(&mut self, kept: &mut Vec<KeptFamily>, mut module: Module) {
        if self.has_errors() {
            return;
        }
        let own = module.phrases.iter().filter_map(|phrase| match &phrase.kind {
            PhraseKind::Family(family) => Some(family.clone()),
            _ => None,
        });
        let own: Vec<_> = own.collect();
        families::expand(&mut module, &mut self.diagnostics);
        // That no name matches yet is no cause for a warning.
        self.diagnostics
            .retain(|it| it.is_error() || own.iter().all(|own| own.regex.span != it.span));
        let before = (!own.is_empty()).then(|| self.file.scope.clone());
        self.supply_instances(kept, &mut module.phrases);
        self.phrases(&module.phrases);
        for family in own {
            if let (Ok(regex), Some(before)) = (TextRegex::new(&family.regex.text), &before) {
                let scope = Arc::new(self.scope_at(&family, before.clone()));
                kept.push(KeptFamily { family, regex, scope, instances: FxHashMap::default() });
            }
        }
    }

    /// The current scope, without the variables that the current file defines from `family` on.
    fn scope_at(&self, family: &Family, mut before: Scope) -> Scope {
        let place = family.regex.span;
        let is_later = |binding: BindingId| {
            let span = self.binding(binding).span;
            span.file == place.file && span.start >= place.start
        };
        let declared = self
            .file
            .declared
            .iter()
            .map(|&it| (Space::Value, self.binding(it).name.clone(), Meaning::Binding(it)));
        for (space, name, meaning) in declared.chain(self.file.scope.own_entries()) {
            if !matches!(meaning, Meaning::Binding(binding) if is_later(binding)) {
                before.add(space, name, meaning);
            }
        }
        before
    }

    /// Brings into scope the instances of kept families that some phrases use.
    fn supply_instances(&mut self, mut kept: &mut [KeptFamily], phrases: &mut [Phrase]) {
        let mut names = if kept.is_empty() { Vec::new() } else { free_variables(phrases) };
        while let Some((newest, older)) = kept.split_last_mut() {
            let is_hidden = |name: &str| match self.file.scope.get(Space::Value, name) {
                Some(now @ Meaning::Binding(binding)) if !self.is_library(*binding) => {
                    newest.scope.get(Space::Value, name).is_none_or(|then| !then.is(now))
                }
                _ => false,
            };
            let taken: Vec<_> = names
                .extract_if(.., |name| {
                    newest.regex.is_whole_match(&name.text) && !is_hidden(&name.text)
                })
                .collect();
            for name in taken {
                if !newest.instances.contains_key(&name.text) {
                    let instance = self.make_instance(newest, older, &name);
                    newest.instances.insert(name.text.clone(), instance);
                }
                self.file.scope.add(
                    Space::Value,
                    name.text.clone(),
                    newest.instances[&name.text].clone(),
                );
            }
            kept = older;
        }
    }

    fn make_instance(
        &mut self,
        kept: &KeptFamily,
        older: &mut [KeptFamily],
        name: &Name,
    ) -> Meaning {
        let (span, path) = (name.span, Path { modules: Vec::new(), name: name.clone() });
        let used =
            PhraseKind::Expression(Expression { kind: ExpressionKind::Variable(path), span });
        let phrases =
            [PhraseKind::Family(kept.family.clone()), used].map(|kind| Phrase { kind, span });
        let mut module =
            Module { dialect: self.file.dialect, phrases: phrases.into(), comments: Vec::new() };
        families::expand(&mut module, &mut self.diagnostics);
        let outer = std::mem::replace(&mut self.file.scope, Scope::clone(&kept.scope));
        let declared = self.file.declared.len();
        self.supply_instances(older, &mut module.phrases[..1]);
        self.phrases(&module.phrases[..1]);
        self.file.declared.truncate(declared);
        let inner = std::mem::replace(&mut self.file.scope, outer);
        inner.get(Space::Value, &name.text).cloned().unwrap_or(Meaning::Broken)
    }
}

/// The variables that some phrases use without defining them, in order of use.
fn free_variables(phrases: &mut [Phrase]) -> Vec<Name> {
    let mut free = FreeVariables::default();
    for phrase in phrases {
        match &mut phrase.kind {
            PhraseKind::Let(group) => walk::bindings(&mut free, group),
            PhraseKind::Expression(expression) => free.expression(expression),
            PhraseKind::Class(class) => {
                class.methods.iter().for_each(|(name, _)| free.scope.bind(&name.text));
                class.defaults.iter_mut().for_each(|method| walk::definition(&mut free, method));
            }
            PhraseKind::Instance(instance) => {
                instance.methods.iter_mut().for_each(|method| walk::definition(&mut free, method));
            }
            _ => {}
        }
    }
    free.names
}

#[derive(Default)]
struct FreeVariables {
    scope: walk::Scope,
    names: Vec<Name>,
}

impl Visitor for FreeVariables {
    fn scope(&mut self) -> &mut walk::Scope {
        &mut self.scope
    }

    fn expression(&mut self, node: &mut Expression) {
        if let ExpressionKind::Variable(Path { modules, name }) = &node.kind
            && modules.is_empty()
            && name.text.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && self.scope.depth_of(&name.text).is_none()
        {
            self.names.push(name.clone());
        }
        walk::expression(self, node);
    }
}
