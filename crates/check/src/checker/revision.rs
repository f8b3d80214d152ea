//! Checking a file again after an edit, with the library checked and the inclusions decided.
//!
//! What the earlier versions declared stays behind, out of scope. What was worked out from it is
//! still true, but can mention it, so a checker is used again only while no declaration changes.

use std::path::Path;

use super::{Checked, Checker};
use crate::index::Index;
use crate::source::Loader;

/// Each version leaves its text and its terms in the checker. This bounds the bytes of that text.
const MOST_TEXT_KEPT: usize = 2 << 20;
const MOST_FILES_KEPT: usize = 200;

impl Checker {
    /// Checks a new version of the file that this checker, which keeps an index, checked last. If
    /// it gives `None`, a new checker must do that.
    pub fn revise(
        mut self,
        loader: Box<dyn Loader>,
        path: &Path,
        text: &str,
    ) -> Option<(Checker, Checked)> {
        let inference = &mut self.inference;
        let kept: usize = inference.sources.iter().map(|source| source.text.len()).sum();
        if kept > MOST_TEXT_KEPT || inference.sources.len() > MOST_FILES_KEPT {
            return None;
        }
        let declarations = inference.index.replace(Index::default())?.declarations;
        let schemas = inference.types.schema_count();
        inference.loader = loader.into();
        inference.loose.clear();
        inference.types.nominals = false;
        inference.final_scopes.clear();
        for class in &mut inference.classes {
            class.instances.retain(|own| inference.sources[own.span.file.0 as usize].library);
        }
        self.forget_modules();
        self.scope = None;

        let checked = self.check(path, text);
        let unchanged = self.inference.index.as_ref()?.declarations == declarations
            && self.inference.types.schema_count() == schemas;
        unchanged.then_some((self, checked))
    }
}
