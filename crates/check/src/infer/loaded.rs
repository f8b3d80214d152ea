//! Code that is checked while its program runs: what it may hold, and what it sees.

use std::path::PathBuf;
use std::sync::Arc;

use bindery_syntax::ast::{
    Dialect, Expression, ExpressionKind, PatternKind, Phrase, PhraseKind, Statement,
};
use bindery_syntax::walk::{self, Visitor};
use bindery_syntax::{Diagnostic, FileId, Span};
use rustc_hash::FxHashMap;

use super::{Inference, Reason};
use crate::families;
use crate::scope::{Meaning, Namespace, Scope, Space};
use crate::source::Source;
use crate::typed::{BindingId, Term};
use crate::types::Type;

impl Inference {
    /// The names that code has when `receiver` loads it, nearest first: the receiver's types and
    /// schemas, the library, and then those of the program's other modules where only one has the
    /// name. The program's variables come last, so that using one gets an error that says why.
    pub(crate) fn names_for_loaded(&mut self, receiver: FileId) -> Vec<Arc<Namespace>> {
        let source = Source { path: PathBuf::new(), text: "".into(), library: false };
        let mut layers = self.first_scope(&source).base;
        let (mut near, mut far) = (Namespace::default(), Namespace::default());
        let mut elsewhere = FxHashMap::default();
        for module in self.modules.iter().filter(|module| !module.0.0) {
            let Some(Meaning::Module(names)) = module.1 else { continue };
            for (space, name, meaning) in names.entries() {
                let found = elsewhere
                    .entry((space as usize, name))
                    .or_insert(Some((space, meaning.clone())));
                found.take_if(|first| !first.1.is(&meaning));
            }
        }
        for ((_, name), found) in elsewhere {
            if let Some((space, meaning)) = found.filter(|found| found.0 != Space::Value) {
                far.insert(space, name, meaning);
            }
        }
        for (space, name, meaning) in
            self.final_scopes.get(&receiver).into_iter().flat_map(Scope::own_entries)
        {
            match meaning {
                Meaning::Binding(binding) if self.is_library(binding) => None,
                Meaning::Binding(_) => far.insert(space, name, meaning),
                _ => near.insert(space, name, meaning),
            };
        }
        layers.insert(0, Arc::new(near));
        layers.push(Arc::new(far));
        layers
    }

    /// Checks a text as a value of a known type.
    pub(crate) fn check_loaded(
        &mut self,
        source: Source,
        names: Vec<Arc<Namespace>>,
        expected: Type,
    ) -> Term {
        let text = source.text.clone();
        self.begin(source, Scope::over(names));
        self.file.dialect = Dialect::Bindery;
        self.file.sealed = Some(BindingId(self.bindings.len() as u32));
        let (module, diagnostics) = bindery_syntax::parse(&text, self.file.id, Dialect::Bindery);
        self.diagnostics.extend(diagnostics);
        if self.has_errors() {
            return Term::Error;
        }
        let mut expression = match as_expression(module.phrases, self.file.id) {
            Ok(expression) => expression,
            Err(diagnostic) => {
                self.diagnostics.push(*diagnostic);
                return Term::Error;
            }
        };
        families::expand_expression(&mut expression, &mut self.diagnostics);
        if text.trim_start_matches('\u{feff}').starts_with(bindery_core::tree::SAVED_CODE_MARK) {
            ForeignTypes { inference: self, scope: walk::Scope::default() }
                .expression(&mut expression);
        }
        // A warning would be lost, and the receiver is promised an `Error`.
        let deferring = std::mem::take(&mut self.defer_type_errors);
        let term = self.check(&expression, expected, Reason::Plain);
        self.finish();
        self.defer_type_errors = deferring;
        term
    }
}

/// Definitions and a last expression, as one block.
fn as_expression(mut phrases: Vec<Phrase>, file: FileId) -> Result<Expression, Box<Diagnostic>> {
    let (last, mut statements) = (phrases.pop(), Vec::new());
    let start = phrases.first().map(|first| first.span);
    for Phrase { kind, span } in phrases {
        statements.push(match kind {
            PhraseKind::Let(group) => Statement::Let(group),
            PhraseKind::Family(family) => Statement::Family(family),
            PhraseKind::Open(module) => Statement::Open(module),
            PhraseKind::Expression(effect) => Statement::Effect(effect),
            _ => {
                let error = Diagnostic::error(span, "loaded code cannot declare this");
                return Err(error
                    .note("it has the types, schemas and modules of the program that loads it")
                    .into());
            }
        });
    }
    match (last, start) {
        (Some(Phrase { kind: PhraseKind::Expression(result), .. }), None) => Ok(result),
        (Some(Phrase { kind: PhraseKind::Expression(result), span }), Some(start)) => {
            let kind = ExpressionKind::Block(statements, Box::new(result));
            Ok(Expression { kind, span: start.to(span) })
        }
        (last, _) => {
            let span = last.map_or(Span { file, start: 0, end: 0 }, |last| last.span);
            let error = Diagnostic::error(span, "loaded code must end with an expression");
            Err(error
                .note("such as `unbind {x : int} in x + 1`, with `;;` between it and a definition")
                .into())
        }
    }
}

/// Saved code gives each captured value its sender's type. Where the receiver has no such names,
/// this takes the annotation away, and the value is left to show its own type.
struct ForeignTypes<'a> {
    inference: &'a mut Inference,
    scope: walk::Scope,
}

impl Visitor for ForeignTypes<'_> {
    fn scope(&mut self) -> &mut walk::Scope {
        &mut self.scope
    }

    fn block(&mut self, statements: &mut [Statement], result: &mut Expression) {
        for statement in statements {
            if let (Statement::Let(group), ExpressionKind::Unbind(..)) =
                (&mut *statement, &result.kind)
                && let [binding] = &mut group.bindings[..]
            {
                let inference = &mut *self.inference;
                let mut is_foreign = |written: &_| {
                    let (reported, named) =
                        (inference.diagnostics.len(), inference.file.type_variables.len());
                    inference.annotation(written);
                    inference.file.type_variables.truncate(named);
                    inference.diagnostics.drain(reported..).len() > 0
                };
                binding.result.take_if(|written| is_foreign(written));
                if let PatternKind::Annotated(inner, written) = &binding.pattern.kind
                    && is_foreign(written)
                {
                    binding.pattern = (**inner).clone();
                }
            }
            self.statement(statement);
        }
        if !matches!(result.kind, ExpressionKind::Unbind(..)) {
            self.expression(result);
        }
    }
}
