//! A checker with the units that it has made, shared by the engines that run them.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bindery_check::{Checked, Checker, Loader, Options};
use bindery_core::tree::{Global, Host, Signature, Site, TypeId, Unit};
use bindery_native::Native;
use bindery_runtime::{Engine, Reference};
use bindery_syntax::ast::Dialect;
use bindery_syntax::{FileId, Span};

use crate::diagnostic::{Diagnostic, Location};

/// Copying and dropping a tree recurse without asking for more stack. This is enough for the
/// deepest that the parser accepts, and only the part that is touched costs memory.
const CHECKER_STACK: usize = 64 << 20;

/// How many diagnostics the `Error` of code that does not load shows.
const MOST_IN_MESSAGE: usize = 10;

/// An origin, a text and the type that is expected of it.
type LoadRequest = (String, String, TypeId);

pub(crate) struct Session {
    checker: Mutex<Checker>,
    /// Kept so that a template that is loaded for each document is compiled once.
    loaded: Mutex<HashMap<LoadRequest, Result<Global, String>>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum EngineKind {
    /// Compile to machine code
    #[default]
    Native,
    /// Run the simple evaluator
    Reference,
}

impl Session {
    pub fn new(loader: impl Loader + 'static, options: Options) -> Arc<Session> {
        Arc::new(Session {
            checker: Mutex::new(Checker::new(Box::new(loader), options)),
            loaded: Mutex::default(),
        })
    }

    pub fn checker(&self) -> MutexGuard<'_, Checker> {
        self.checker.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn check(&self, path: &Path, text: &str) -> Checked {
        with_checker_stack(|| self.checker().check(path, text))
    }

    /// The type of an expression, after what has been checked.
    pub fn type_of(&self, path: &Path, text: &str) -> Result<String, Vec<Diagnostic>> {
        let found = with_checker_stack(|| self.checker().type_of(path, text));
        found.map_err(|found| self.diagnostics(&found))
    }

    pub fn diagnostics<'a>(
        &self,
        found: impl IntoIterator<Item = &'a bindery_syntax::Diagnostic>,
    ) -> Vec<Diagnostic> {
        let checker = self.checker();
        found
            .into_iter()
            .map(|diagnostic| Diagnostic::from_checker(diagnostic, checker.sources()))
            .collect()
    }

    /// Each top-level name, as it is written, with its type.
    pub fn typed_names(&self, checked: &Checked) -> Vec<(String, String)> {
        let declarations = self.checker().declarations(checked);
        let written = |name: &str| {
            if name.starts_with(|first: char| first.is_alphabetic() || first == '_') {
                name.to_owned()
            } else {
                format!("( {name} )")
            }
        };
        declarations
            .into_iter()
            .filter_map(|declaration| Some((written(&declaration.name?), declaration.shown_type)))
            .collect()
    }

    /// A line for each top-level name, with its type.
    pub fn signature(&self, checked: &Checked) -> String {
        let haskell = self.checker().source(checked.file).dialect() == Dialect::XHaskell;
        let separator = if haskell { "::" } else { ":" };
        self.typed_names(checked)
            .iter()
            .map(|(name, shown)| format!("{name} {separator} {shown}\n"))
            .collect()
    }

    /// An engine for the current thread.
    pub fn engine(self: &Arc<Self>, kind: EngineKind, options: bindery_runtime::Options) -> Engine {
        match kind {
            EngineKind::Native => Engine::new(Native::default(), self.clone(), options),
            EngineKind::Reference => Engine::new(Reference::default(), self.clone(), options),
        }
    }

    /// Why a run stopped, and where.
    pub fn failure(&self, error: &bindery_runtime::Error) -> Diagnostic {
        match error {
            bindery_runtime::Error::Failure { message, site } => {
                Diagnostic::error(message, site.map(|site| self.locate(site)))
            }
            bindery_runtime::Error::Document(error) => Diagnostic::from_document(error),
            other => Diagnostic::error(other.to_string(), None),
        }
    }

    fn locate(&self, site: Site) -> Location {
        let span = Span { file: FileId(site.file), start: site.start, end: site.end };
        Location::in_source(self.checker().source(span.file), span)
    }
}

impl Host for Session {
    fn units(&self, known: usize) -> Vec<Arc<Unit>> {
        self.checker().units()[known..].to_vec()
    }

    fn load(&self, origin: &str, text: &str, expected: TypeId) -> Result<Global, String> {
        let mut known = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let load = || {
            let loaded = with_checker_stack(|| self.checker().load(origin, text, expected));
            loaded.map_err(|found| {
                let shown = self.diagnostics(found.iter().take(MOST_IN_MESSAGE));
                shown.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n")
            })
        };
        known.entry((origin.into(), text.into(), expected)).or_insert_with(load).clone()
    }

    fn rebind(&self, needed: Signature, given: Signature) -> Result<Vec<u32>, String> {
        self.checker().rebind(needed, given)
    }
}

fn with_checker_stack<T>(check: impl FnOnce() -> T) -> T {
    stacker::grow(bindery_runtime::space::affordable(CHECKER_STACK, 4), check)
}
