//! What a running program asks about open code.

use bindery_core::tree::{Global, Signature, TypeId};
use bindery_syntax::{Diagnostic, Span};

use super::Checker;
use crate::source::Source;

impl Checker {
    /// Checks text as a value of a type, among the types and schemas of the file that asks. Gives a
    /// function of `()` in a new unit.
    pub fn load(
        &mut self,
        origin: &str,
        text: &str,
        expected: TypeId,
    ) -> Result<Global, Vec<Diagnostic>> {
        let (expected, receiver) = self.numbers.types[expected.0 as usize];
        let inference = &mut self.inference;
        let names = self
            .loaded_names
            .entry(receiver)
            .or_insert_with(|| inference.names_for_loaded(receiver))
            .clone();
        let source = Source { path: origin.into(), text: text.into(), library: false };
        let term = inference.check_loaded(source, names.clone(), expected);
        let span = Span { file: inference.file.id, start: 0, end: 0 };
        self.loaded_names.insert(span.file, names);
        let global =
            self.lower(|lowering| lowering.entry("load", span, |lowering, _| lowering.term(&term)));
        let mut diagnostics = self.take_diagnostics();
        diagnostics.retain(Diagnostic::is_error);
        global.ok_or(diagnostics)
    }

    /// See [`Host::rebind`](bindery_core::tree::Host::rebind).
    pub fn rebind(&mut self, needed: Signature, given: Signature) -> Result<Vec<u32>, String> {
        let [needed, given] =
            [needed, given].map(|it| self.numbers.signatures[it.0 as usize].clone());
        self.inference
            .positions(&needed, &given)
            .map_err(|unmet| self.inference.describe_unmet(unmet))
    }
}
