//! Loading modules and schemas.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bindery_syntax::ast::{Dialect, Module, Name, Phrase, PhraseKind, SchemaSource};
use bindery_syntax::{Diagnostic, FileId};

use super::haskell::PRELUDE;
use super::{File, Inference};
use crate::families;
use crate::problem::Problem;
use crate::scope::{Meaning, Namespace, Scope, Space};
use crate::source::{Source, library_source};
use crate::typed::BindingId;

/// How many modules may be waiting for one another's imports.
const DEEPEST_IMPORT: usize = 500;

impl Inference {
    /// The scope in which a file starts.
    pub(crate) fn first_scope(&mut self, source: &Source) -> Scope {
        let mut base = vec![self.built_in.clone()];
        if source.dialect() == Dialect::Bindery
            && !(source.library && source.path == Path::new("pervasives.bdy"))
        {
            base.splice(..0, self.library_file(Path::new("pervasives.bdy")));
        }
        if source.dialect() == Dialect::XHaskell {
            base.insert(0, Arc::new(Namespace::haskell()));
            base.splice(..0, self.library_file(Path::new(PRELUDE)));
        }
        Scope::over(base)
    }

    /// Until a file may make a nominal, a variant's constructors are all its values. Code that it
    /// loads may make one too.
    fn expect_binders_in(&mut self, text: &str) {
        self.types.nominals =
            self.types.nominals || text.contains("Code") || mentions_binders(text);
    }

    /// Makes `source` the current file.
    pub(crate) fn begin(&mut self, source: Source, scope: Scope) {
        let id = FileId(self.sources.len() as u32);
        if !source.library && source.dialect() == Dialect::Bindery {
            self.expect_binders_in(&source.text);
        }
        self.file = File { id, dialect: source.dialect(), scope, ..File::default() };
        self.sources.push(source);
    }

    /// Checks the current file's phrases. Types are not checked past a syntax error, except for an
    /// editor, since what is missing would only give more errors.
    pub(crate) fn check_file(&mut self) {
        let (mut module, diagnostics) = self.parse_file();
        self.file.broken = diagnostics.iter().any(|diagnostic| diagnostic.is_error());
        if self.file.broken && self.index.is_none() {
            keep_unharmed(&mut module.phrases, &diagnostics);
            // XHaskell's declarations have no order, so any of them can depend on what is missing.
            module.phrases.retain(|_| self.file.dialect == Dialect::Bindery);
        }
        if let Some(index) = &mut self.index {
            let text = &self.sources[self.file.id.0 as usize].text;
            let declarations = module.phrases.iter().filter(|phrase| {
                use PhraseKind::{Error, Expression, Family, Let};
                !matches!(phrase.kind, Let(_) | Family(_) | Expression(_) | Error)
            });
            let written = declarations.filter_map(|phrase| text.get(phrase.span.range()));
            index.declarations.extend(written.map(String::from));
        }
        self.diagnostics.extend(diagnostics);
        families::expand(&mut module, &mut self.diagnostics);
        self.phrases(&module.phrases);
    }

    pub(super) fn parse_file(&self) -> (Module, Vec<Diagnostic>) {
        let source = self.source(self.file.id);
        if source.has_extension("mlts") {
            bindery_syntax::parse_mlts(&source.text, self.file.id)
        } else {
            bindery_syntax::parse(&source.text, self.file.id, self.file.dialect)
        }
    }

    /// `None` if the module is among those that are waiting for this one.
    fn module(&mut self, key: (bool, PathBuf), source: Source) -> Option<Meaning> {
        if let Some(known) = self.modules.get(&key) {
            return known.clone();
        }
        self.modules.insert(key.clone(), None);
        let (scope, index) =
            (self.first_scope(&source), if source.library { self.index.take() } else { None });
        let importer = std::mem::take(&mut self.file);
        self.begin(source, scope);
        crate::with_stack(|| self.check_file());
        let file = std::mem::replace(&mut self.file, importer);
        self.index = self.index.take().or(index);
        let meaning = if file.broken {
            Meaning::Broken
        } else {
            Meaning::Module(Arc::new(file.scope.exports.clone()))
        };
        if !key.0 {
            self.final_scopes.insert(file.id, file.scope);
        }
        self.modules.insert(key, Some(meaning.clone()));
        Some(meaning)
    }

    pub(super) fn library_file(&mut self, path: &Path) -> Option<Arc<Namespace>> {
        let key = (true, path.to_owned());
        let meaning = match self.modules.get(&key) {
            Some(known) => known.clone(),
            None => self.module(key, library_source(path)?),
        };
        match meaning? {
            Meaning::Module(names) => Some(names),
            _ => None,
        }
    }

    /// `List` is `list.bdy`, and is checked when it is first mentioned.
    pub(super) fn library_module(&mut self, name: &str) -> Option<Arc<Namespace>> {
        if name == "Prelude" {
            return self.library_file(Path::new(PRELUDE));
        }
        let mut characters = name.chars();
        let stem = characters.next()?.to_lowercase().chain(characters).collect::<String>();
        self.library_file(Path::new(&(stem + ".bdy")))
    }

    pub(crate) fn library_value(&mut self, module: &str, name: &str) -> Option<BindingId> {
        match self.library_module(module)?.get(Space::Value, name)? {
            Meaning::Binding(binding) => Some(*binding),
            _ => None,
        }
    }

    fn beside(&self, name: &str) -> PathBuf {
        self.source(self.file.id).path.parent().unwrap_or(Path::new("")).join(name)
    }

    pub(super) fn import(&mut self, file: &Name) -> Meaning {
        let found = self.find_import(&file.text).map_err(Problem::Unreadable).and_then(|source| {
            if self.modules.values().filter(|module| module.is_none()).count() > DEEPEST_IMPORT {
                return Err(Problem::DeepImport(DEEPEST_IMPORT));
            }
            let key = (
                source.library,
                if source.library {
                    source.path.clone()
                } else {
                    self.loader.identify(&source.path)
                },
            );
            self.module(key, source).ok_or_else(|| Problem::CyclicImport(file.text.clone()))
        });
        found.unwrap_or_else(|problem| {
            self.report(file.span, problem);
            Meaning::Broken
        })
    }

    fn find_import(&self, name: &str) -> Result<Source, String> {
        let read = |name: &str| {
            let path = self.beside(name);
            self.loader.source(&path).map(|text| Source { path, text: text.into(), library: false })
        };
        let built_in = || library_source(Path::new(&format!("haskell/{name}.xhs")));
        if self.source(self.file.id).library {
            let path = name.strip_prefix("../").map_or_else(|| self.beside(name), PathBuf::from);
            return library_source(&path)
                .or_else(|| library_source(&path.with_extension("bdy")))
                .or_else(built_in)
                .ok_or_else(|| format!("the library has no `{name}`"));
        }
        if !self.in_xhaskell() || name.ends_with(".bdy") || name.ends_with(".xhs") {
            return read(name);
        }
        let stem = name.replace('.', "/");
        let lower = stem
            .chars()
            .take(1)
            .flat_map(char::to_lowercase)
            .chain(stem.chars().skip(1))
            .collect::<String>();
        let own = [
            format!("{stem}.xhs"),
            format!("{stem}.bdy"),
            format!("{lower}.xhs"),
            format!("{lower}.bdy"),
        ];
        built_in().or_else(|| own.iter().find_map(|name| read(name).ok())).ok_or_else(|| {
            format!(
                "there is no module `{name}`: it is not `{stem}.xhs` or `{stem}.bdy` beside this \
                 file, and GHC's libraries are not available"
            )
        })
    }

    pub(super) fn schema(&mut self, name: &Name, source: &SchemaSource) -> Meaning {
        let (loaded, span) = match source {
            SchemaSource::File(file) => (self.loader.schema(&self.beside(&file.text)), file.span),
            SchemaSource::Public(identifier) => {
                (self.loader.public_schema(&identifier.text), identifier.span)
            }
        };
        match loaded {
            Ok(dtd) => Meaning::Schema(self.types.add_schema(&name.text, dtd)),
            Err(cause) => {
                self.report(span, Problem::Unreadable(cause));
                Meaning::Broken
            }
        }
    }

    /// Marks the program's own file as being checked, so that importing it is a cycle.
    pub(crate) fn claim(&mut self, path: &Path) {
        self.modules.insert((false, self.loader.identify(path)), None);
    }
}

/// Drops the phrases that a syntax error can have changed the meaning of: the one that it is in or
/// after, and the later ones, where a name that it defines would mean something else.
fn keep_unharmed(phrases: &mut Vec<Phrase>, diagnostics: &[Diagnostic]) {
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let first = errors.map(|error| error.span.start).min().unwrap_or(u32::MAX);
    let reached = phrases.iter().take_while(|phrase| phrase.span.start < first).count();
    phrases.truncate(reached.saturating_sub(1));
}

/// Whether a file may make a nominal. A false alarm only makes some inferred types a little larger.
fn mentions_binders(text: &str) -> bool {
    let capital_follows = |rest: &str| {
        rest.starts_with(char::is_whitespace)
            && rest.trim_start().starts_with(|next: char| next.is_uppercase() || next == '(')
    };
    let capital_precedes = |before: &str| {
        before
            .trim_end()
            .rsplit(|character: char| !character.is_alphanumeric() && !"_'".contains(character))
            .next()
            .is_some_and(|word| word.starts_with(char::is_uppercase))
    };
    ["new", "nab"].iter().any(|keyword| {
        text.match_indices(keyword)
            .any(|(start, _)| capital_follows(&text[start + keyword.len()..]))
    }) || text.match_indices('\\').any(|(start, _)| capital_precedes(&text[..start]))
}
