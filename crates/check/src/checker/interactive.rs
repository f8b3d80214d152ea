//! What only a REPL asks.

use std::path::Path;

use bindery_syntax::Diagnostic;

use super::Checker;
use crate::source::Source;

impl Checker {
    /// The type of an expression, which is neither kept nor run.
    pub fn type_of(&mut self, path: &Path, text: &str) -> Result<String, Vec<Diagnostic>> {
        let checkpoint = self.checkpoint();
        let source = Source { path: path.to_owned(), text: text.into(), library: false };
        let scope = self.scope.take().unwrap_or_else(|| self.inference.first_scope(&source));
        self.inference.begin(source, scope);
        self.inference.check_as_definition(&mut self.families);
        self.inference.roots.clear();
        let dialect = self.inference.file.dialect;
        let last = self.inference.file.declared.last().filter(|_| !self.inference.has_errors());
        let shown = last.copied().map(|binding| self.show_scheme(binding, dialect));
        self.restore(checkpoint);
        let diagnostics = self.take_diagnostics();
        shown.ok_or(diagnostics)
    }

    /// Has the program's modules read again when they are next imported.
    pub fn forget_modules(&mut self) {
        self.inference.modules.retain(|key, _| key.0);
    }
}
