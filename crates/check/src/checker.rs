//! The checker as its users see it. One lives as long as its program, which can grow: by a phrase
//! at the REPL, or by code that is loaded while it runs.

mod code;
mod interactive;
mod loose;
mod revision;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bindery_core::tree::{Expression, Global, Main, Unit};
use bindery_syntax::ast::Dialect;
use bindery_syntax::{Diagnostic, FileId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::Index;
use crate::infer::{Class, Inference, KeptFamily};
use crate::lower::{Lowering, Numbers};
use crate::problem::Problem;
use crate::scope::{Meaning, Namespace, Scope, Space};
use crate::source::{Loader, Source};
use crate::typed::{BindingId, Predicate};
use crate::types::{Node, Type};

pub struct Checker {
    pub(crate) inference: Inference,
    numbers: Numbers,
    units: Vec<Arc<Unit>>,
    interactive: bool,
    /// The scope after the program's own file, or after the last phrase.
    scope: Option<Scope>,
    /// The families of the phrases so far.
    families: Vec<KeptFamily>,
    /// What code sees when a file loads it.
    loaded_names: FxHashMap<FileId, Vec<Arc<Namespace>>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Turns failed inclusions into warnings and run-time checks.
    pub defer_type_errors: bool,
    /// Keeps the values of bare expressions instead of printing them, and gives `main` no meaning.
    pub interactive: bool,
    /// Records what an [editor](crate::editor) asks about, and checks types even where there are
    /// syntax errors.
    pub index: bool,
}

/// The outcome of checking a file. If it has no errors, the program has one more unit.
#[derive(Debug)]
pub struct Checked {
    pub file: FileId,
    /// In the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    pub main: Option<Main>,
    declared: Vec<BindingId>,
    results: Vec<(Global, Type)>,
}

/// A top-level binding, or without a name, an interactive bare expression.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Option<Arc<str>>,
    pub shown_type: String,
    /// Where its value is, if it is computed once and is not a function.
    pub global: Option<Global>,
}

/// The names that a program has at one moment.
pub struct Checkpoint {
    scope: Option<Scope>,
    classes: Vec<Class>,
    families: Vec<KeptFamily>,
    modules: FxHashMap<(bool, PathBuf), Option<Meaning>>,
}

impl Checked {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl Checker {
    pub fn new(loader: Box<dyn Loader>, options: Options) -> Checker {
        Checker::sharing(loader.into(), options)
    }

    fn sharing(loader: Arc<dyn Loader>, options: Options) -> Checker {
        let mut inference = Inference::new(loader);
        inference.defer_type_errors = options.defer_type_errors;
        inference.index = options.index.then(Index::default);
        // A later phrase may put a nominal in any type.
        inference.types.nominals = options.interactive;
        Checker {
            inference,
            numbers: Numbers::default(),
            units: Vec::new(),
            interactive: options.interactive,
            scope: None,
            families: Vec::new(),
            loaded_names: FxHashMap::default(),
        }
    }

    /// Checks a file, with what it imports, in the scope that the files before it have left. A file
    /// with errors leaves nothing.
    pub fn check(&mut self, path: &Path, text: &str) -> Checked {
        let checked = self.check_once(path, text);
        self.check_loosely(path, text).unwrap_or(checked)
    }

    fn check_once(&mut self, path: &Path, text: &str) -> Checked {
        let checkpoint = self.checkpoint();
        let source = Source { path: path.to_owned(), text: text.into(), library: false };
        let scope = self.scope.take().unwrap_or_else(|| self.inference.first_scope(&source));
        if !self.interactive {
            self.inference.claim(path);
        }
        self.inference.begin(source, scope);
        if self.interactive {
            self.inference.check_interactively(&mut self.families);
        } else {
            self.inference.check_file();
        }
        let main = if self.interactive { None } else { self.find_main() };
        let (file, declared) =
            (self.inference.file.id, std::mem::take(&mut self.inference.file.declared));
        let keep_results = self.interactive;
        let (results, main) = self
            .lower(|lowering| {
                let results = lowering.roots(keep_results);
                (
                    results,
                    main.map(|(binding, span, input, output)| {
                        let function = lowering.entry("main", span, |lowering, document| {
                            Expression::Call(
                                Box::new(lowering.use_of(binding, &[], span)),
                                vec![document],
                                lowering.site(span),
                            )
                        });
                        Main {
                            function,
                            input: lowering.type_id(input, true, span),
                            output: lowering.type_id(output.0, output.1, span),
                            site: lowering.site(span),
                        }
                    }),
                )
            })
            .unwrap_or_default();
        let checked =
            Checked { file, diagnostics: self.take_diagnostics(), main, declared, results };
        self.inference.final_scopes.insert(file, self.inference.file.scope.clone());
        self.scope = Some(std::mem::take(&mut self.inference.file.scope));
        if checked.has_errors() && self.interactive {
            self.restore(checkpoint);
        }
        checked
    }

    /// `main`, where it is, its input, and its output with whether that is a document.
    fn find_main(&mut self) -> Option<(BindingId, bindery_syntax::Span, Type, (Type, bool))> {
        let inference = &mut self.inference;
        let &Meaning::Binding(main) = inference.file.scope.exports.get(Space::Value, "main")?
        else {
            return None;
        };
        let (span, whole) = (inference.binding(main).span, inference.binding(main).scheme.body);
        if inference.file.dialect == Dialect::XHaskell {
            inference.run_haskell_main();
            return None;
        }
        let Node::Function(input, output) = inference.form(whole) else { return None };
        let (input, output) = (inference.types.resolve(input), inference.types.resolve(output));
        // `xml` is more than one element, but stands for any document.
        let any_xml = inference.types.any_xml();
        let input = if input == any_xml { inference.types.any_xml_element() } else { input };
        let items = inference.types.items(input);
        if inference.has_errors()
            || items.is_empty()
            || !inference.types.is_item(input)
            || items.iter().any(|&item| inference.types.as_element(item).is_none())
        {
            return None;
        }
        let diverges = matches!(inference.form(output), Node::Variable(_));
        let is_text = diverges
            || [Type::STRING, Type::UNIT]
                .into_iter()
                .any(|plain| inference.types.is_subtype(output, plain).unwrap_or(false));
        if !is_text && inference.types.document(output).is_none() {
            inference.report(span, Problem::MainResult(output));
        }
        Some((main, span, input, (output, !is_text)))
    }

    /// Adds a unit, unless there are errors before or after.
    fn lower<T>(&mut self, build: impl FnOnce(&mut Lowering) -> T) -> Option<T> {
        if self.inference.has_errors() {
            self.inference.roots.clear();
            return None;
        }
        let (numbers, global_count) =
            (self.numbers.clone(), self.inference.types.tables.global_count);
        let mut lowering = Lowering::new(&mut self.inference, &mut self.numbers);
        let (result, unit) = (build(&mut lowering), lowering.finish());
        if self.inference.has_errors() {
            let tables = &mut self.inference.types.tables;
            tables.global_count = global_count;
            tables.types.truncate(numbers.types.len());
            self.numbers = numbers;
            return None;
        }
        self.units.push(Arc::new(unit));
        Some(result)
    }

    /// Some source is checked more than once, so a diagnostic can come twice.
    fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics = std::mem::take(&mut self.inference.diagnostics);
        let mut seen = FxHashSet::default();
        diagnostics.retain(|diagnostic| {
            seen.insert((diagnostic.span, diagnostic.message.clone(), diagnostic.related.clone()))
        });
        diagnostics.sort_by_key(|diagnostic| {
            (std::cmp::Reverse(diagnostic.span.file), diagnostic.span.start)
        });
        diagnostics
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            scope: self.scope.clone(),
            classes: self.inference.classes.clone(),
            families: self.families.clone(),
            modules: self.inference.modules.clone(),
        }
    }

    /// Forgets the names that have been defined since, as after a phrase that failed while running.
    pub fn restore(&mut self, checkpoint: Checkpoint) {
        (self.scope, self.families) = (checkpoint.scope, checkpoint.families);
        let sources = &self.inference.sources;
        for (position, class) in self.inference.classes.iter_mut().enumerate() {
            let known = checkpoint.classes.get(position).map_or(0, |old| old.instances.len());
            let later = class.instances.split_off(known.min(class.instances.len()));
            class.instances.extend(
                later.into_iter().filter(|instance| sources[instance.span.file.0 as usize].library),
            );
        }
        self.inference.modules.retain(|key, _| key.0 || checkpoint.modules.contains_key(key));
    }

    /// What a file defines, in order, and then its interactive bare expressions.
    pub fn declarations(&mut self, checked: &Checked) -> Vec<Declaration> {
        let dialect = self.source(checked.file).dialect();
        let mut declarations = Vec::new();
        for &id in &checked.declared {
            let name = self.inference.binding(id).name.clone();
            let is_function = matches!(
                self.inference.form(self.inference.binding(id).scheme.body),
                Node::Function(..)
            );
            let global =
                self.numbers.globals.get(&(id, Vec::new())).copied().filter(|_| !is_function);
            if !name.starts_with('%') {
                declarations.push(Declaration {
                    name: Some(name),
                    shown_type: self.show_scheme(id, dialect),
                    global,
                });
            }
        }
        for &(global, found) in &checked.results {
            declarations.push(Declaration {
                name: None,
                shown_type: self.inference.types.show_all(&[found], dialect).concat(),
                global: Some(global),
            });
        }
        declarations
    }

    pub(crate) fn show_scheme(&mut self, binding: BindingId, dialect: Dialect) -> String {
        let mut scheme = self.inference.binding(binding).scheme.clone();
        scheme.constraints.retain(|constraint| matches!(constraint.predicate, Predicate::Class(_)));
        let subjects: Vec<_> = [scheme.body]
            .into_iter()
            .chain(scheme.constraints.iter().flat_map(|constraint| constraint.arguments.clone()))
            .collect();
        let mut shown = self.inference.types.show_all(&subjects, dialect).into_iter();
        let body = shown.next().unwrap_or_default();
        let context: Vec<_> = scheme
            .constraints
            .iter()
            .map(|constraint| {
                self.inference.constraint_text(
                    constraint,
                    &shown.by_ref().take(constraint.arguments.len()).collect::<Vec<_>>(),
                )
            })
            .collect();
        match (&context[..], dialect) {
            ([], _) => body,
            (_, Dialect::Bindery) => format!("{body} when {}", context.join(", ")),
            ([only], Dialect::XHaskell) => format!("{only} => {body}"),
            (_, Dialect::XHaskell) => format!("({}) => {body}", context.join(", ")),
        }
    }

    /// The names that may follow a qualifier such as `["List"]`, or that stand alone, at the end of
    /// the program. Sorted.
    pub fn names(&mut self, qualifier: &[&str]) -> Vec<Arc<str>> {
        let source = Source { path: PathBuf::new(), text: "".into(), library: false };
        self.inference.file.scope =
            self.scope.clone().unwrap_or_else(|| self.inference.first_scope(&source));
        let spaces = [Space::Value, Space::Constructor, Space::Module, Space::Type].into_iter();
        let mut names: Vec<_> = match qualifier.split_first() {
            None => spaces.flat_map(|space| self.inference.visible_names(space)).collect(),
            Some((first, inner)) => {
                let step = |module, name: &&str| {
                    if let Some(Meaning::Module(names)) = module {
                        names.get(Space::Module, name).cloned()
                    } else {
                        None
                    }
                };
                match inner.iter().fold(self.inference.find(Space::Module, first), step) {
                    Some(Meaning::Module(names)) => {
                        spaces.flat_map(|space| names.names(space)).cloned().collect()
                    }
                    Some(Meaning::Schema(schema)) => self
                        .inference
                        .types
                        .schema_dtd(schema)
                        .elements()
                        .iter()
                        .map(|element| format!("<{}>", element.name).into())
                        .collect(),
                    _ => Vec::new(),
                }
            }
        };
        names.retain(|name| !name.starts_with('%'));
        names.sort();
        names.dedup();
        names
    }

    pub fn units(&self) -> &[Arc<Unit>] {
        &self.units
    }

    pub fn source(&self, file: FileId) -> &Source {
        self.inference.source(file)
    }

    pub fn sources(&self) -> &[Source] {
        &self.inference.sources
    }
}
