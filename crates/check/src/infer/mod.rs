//! Type inference: Hindley-Milner, run in both directions. It unifies where no sequence type is
//! involved, and decides inclusion where one is.

mod annotation;
mod application;
mod binder;
mod binding;
mod bounds;
mod capture;
mod class;
mod code;
mod constraint;
mod coverage;
mod data;
mod data_pattern;
mod declaration;
mod element;
mod expression;
mod flow;
mod format;
mod function;
mod generalise;
mod guess;
mod haskell;
mod import;
mod instance;
mod interactive;
mod join;
mod literals;
mod loaded;
mod matching;
mod module;
mod names;
mod narrow;
mod pattern;
mod sequence;
mod solve;
mod spelling;
mod unify;
mod widen;

use std::path::PathBuf;
use std::sync::Arc;

use bindery_core::tree::{ConstructorId, DataId, Name};
use bindery_syntax::ast::{self, Dialect};
use bindery_syntax::{Diagnostic, FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use class::Class;
pub(crate) use instance::Resolution;
pub(crate) use interactive::KeptFamily;
pub(crate) use unify::Mismatch;

use crate::index::Index;
use crate::problem::Problem;
use crate::scope::{Meaning, Namespace, Scope, Space};
use crate::source::{Loader, Source};
use crate::typed::{Binding, BindingId, BindingKind, Constraint, Scheme, Statement, Term};
use crate::types::{AliasId, Type, Types, Variable};

/// Everything that is known of a program.
pub(crate) struct Inference {
    pub types: Types,
    pub sources: Vec<Source>,
    pub bindings: Vec<Binding>,
    pub classes: Vec<Class>,
    /// The values of the top-level bindings.
    pub definitions: FxHashMap<BindingId, Arc<Definition>>,
    /// What the user's modules do, in order, that is not yet lowered.
    pub roots: Vec<Root>,
    /// `None` while a module is being checked.
    pub modules: FxHashMap<(bool, PathBuf), Option<Meaning>>,
    /// The scope at the end of each of the user's modules.
    pub final_scopes: FxHashMap<FileId, Scope>,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Option<Index>,
    pub defer_type_errors: bool,
    pub file: File,
    pub open_code: code::OpenCode,
    pub loader: Arc<dyn Loader>,
    /// The pattern variables that are to have a loose type, and those that turn out to need one.
    pub loose: FxHashSet<Place>,
    pub too_tight: FxHashSet<Place>,
    built_in: Arc<Namespace>,
    /// Where each variant, record and alias is declared.
    data_spans: FxHashMap<DataId, Span>,
    pub alias_spans: FxHashMap<AliasId, Span>,
    /// The variants that the program puts nominals in.
    nominal_types: FxHashSet<DataId>,
    /// The variables that stand for the types of nominals.
    nominal_variables: FxHashSet<crate::types::Variable>,
    variances: FxHashMap<DataId, Arc<[bool]>>,
    /// The labelled fields of XHaskell's constructors.
    labels: FxHashMap<ConstructorId, Vec<Arc<str>>>,
    numbers: FxHashMap<Variable, haskell::Number>,
    bridges: FxHashMap<haskell::Bridge, Option<BindingId>>,
}

/// A file and an offset, which mean the same to another checker.
pub(crate) type Place = (PathBuf, u32);

pub(crate) struct Definition {
    pub value: Term,
    pub recursive: bool,
}

pub(crate) enum Root {
    Value(BindingId),
    Statement(Statement),
    /// A bare expression, and its type.
    Shown(Term, Type, Span),
}

/// The state that belongs to the file being checked.
#[derive(Default)]
pub(crate) struct File {
    pub id: FileId,
    pub dialect: Dialect,
    pub scope: Scope,
    /// Its top-level bindings, in order.
    pub declared: Vec<BindingId>,
    /// In loaded code, the user's bindings before this one are out of sight.
    pub sealed: Option<BindingId>,
    /// It has a syntax error.
    broken: bool,
    level: u32,
    /// The named type variables in scope, innermost last.
    type_variables: Vec<(Arc<str>, Type)>,
    /// While a type is declared, its parameters are the only type variables.
    declaring: bool,
    undefined_aliases: FxHashMap<AliasId, ast::Type>,
    /// Constraints that are still to be met, and those that signatures grant.
    wanted: Vec<(Constraint, Span)>,
    given: Vec<Constraint>,
    needs: Vec<generalise::Need>,
    /// What pattern variables are annotated with. Their own types may be smaller.
    annotations: FxHashMap<BindingId, Type>,
    /// The variables that have been taken for tuples only because of a pattern.
    guessed_tuples: FxHashSet<Type>,
    /// The result types of calls that cannot return.
    diverging: FxHashSet<Variable>,
    coverage: Vec<coverage::Question>,
    regular_coverage: Vec<coverage::RegularQuestion>,
    /// For each `unbind` around this place.
    captures: Vec<capture::Captures>,
    guesses: guess::Guesses,
    /// How many trials there are around this place.
    refining: u32,
    /// How many uses there have been of bindings that depend on their type arguments.
    specialised_uses: usize,
    /// What the arms around this place say of the variables that are matched on.
    narrowed: Vec<narrow::Narrowed>,
    /// The instances of families around this place, each at its family's regular expression, and
    /// their first uses.
    instances: Vec<(ast::Name, Span)>,
}

/// What the context wants of an expression.
#[derive(Clone, Copy)]
enum Goal {
    None,
    /// It is part of a sequence, so its branches may have different types.
    Part,
    /// Its items will have to be items of this type.
    Within(Type),
    Is(Type, Reason),
}

/// Why a type is expected.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reason {
    Plain,
    Annotation(Span),
    /// The tag, and the element type.
    Content(Name, Type),
    /// The tag, the attribute and the element type.
    Attribute(Name, Name, Type),
    /// The other branches have it.
    Branches,
}

impl Goal {
    fn hint(self) -> Option<Type> {
        match self {
            Goal::None | Goal::Part => None,
            Goal::Within(hint) | Goal::Is(hint, _) => Some(hint),
        }
    }

    /// The goal for a part of a sequence.
    fn for_part(self) -> Goal {
        self.hint().map_or(Goal::Part, Goal::Within)
    }
}

impl Inference {
    pub fn new(loader: Arc<dyn Loader>) -> Inference {
        let mut types = Types::default();
        types.nominals = false;
        Inference {
            types,
            sources: Vec::new(),
            bindings: Vec::new(),
            classes: Vec::new(),
            definitions: FxHashMap::default(),
            roots: Vec::new(),
            modules: FxHashMap::default(),
            final_scopes: FxHashMap::default(),
            diagnostics: Vec::new(),
            index: None,
            defer_type_errors: false,
            file: File::default(),
            open_code: code::OpenCode::default(),
            loader,
            loose: FxHashSet::default(),
            too_tight: FxHashSet::default(),
            built_in: Arc::new(Namespace::built_in()),
            data_spans: FxHashMap::default(),
            alias_spans: FxHashMap::default(),
            nominal_types: FxHashSet::default(),
            nominal_variables: FxHashSet::default(),
            variances: FxHashMap::default(),
            labels: FxHashMap::default(),
            numbers: FxHashMap::default(),
            bridges: FxHashMap::default(),
        }
    }

    pub fn place(&self, span: Span) -> Place {
        (self.source(span.file).path.clone(), span.start)
    }

    pub fn report(&mut self, span: Span, problem: Problem) {
        // A declaration is in scope in the whole file, so it may be in what could not be read.
        if self.file.broken
            && self.index.is_none()
            && matches!(
                problem,
                Problem::NoInstance(_)
                    | Problem::Unknown {
                        space: Space::Type
                            | Space::Constructor
                            | Space::Field
                            | Space::Module
                            | Space::Class,
                        ..
                    }
            )
        {
            return;
        }
        let diagnostic = self.describe(span, problem);
        self.emit(diagnostic);
    }

    fn emit(&mut self, mut diagnostic: Diagnostic) {
        for (ast::Name { text: name, .. }, first_use) in &self.file.instances {
            diagnostic
                .related
                .push((*first_use, format!("in the instance `{name}` of this family, used here")));
        }
        // A reader gives an arm that it makes up no width.
        let is_users = !self.source(diagnostic.span.file).library
            && diagnostic.span.start < diagnostic.span.end;
        if diagnostic.is_error() || is_users {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports a problem with an expression, and stands in for it.
    fn fail(&mut self, span: Span, problem: Problem) -> (Term, Type) {
        self.report(span, problem);
        (Term::Error, Type::ERROR)
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn source(&self, file: FileId) -> &Source {
        &self.sources[file.0 as usize]
    }

    pub fn binding(&self, binding: BindingId) -> &Binding {
        &self.bindings[binding.0 as usize]
    }

    fn binding_mut(&mut self, binding: BindingId) -> &mut Binding {
        &mut self.bindings[binding.0 as usize]
    }

    pub fn is_library(&self, binding: BindingId) -> bool {
        self.source(self.binding(binding).span.file).library
    }

    /// Whether it is one of these names of a file of the library.
    fn is_from_library(&self, binding: BindingId, file: &str, names: &[&str]) -> bool {
        let binding = self.binding(binding);
        let source = self.source(binding.span.file);
        source.library && names.contains(&&*binding.name) && source.path.as_os_str() == file
    }

    fn in_xhaskell(&self) -> bool {
        self.file.dialect == Dialect::XHaskell
    }

    fn fresh(&mut self) -> Type {
        self.types.fresh(self.file.level)
    }

    /// A monomorphic binding, not yet in scope.
    fn new_binding(&mut self, name: &ast::Name, kind: BindingKind, body: Type) -> BindingId {
        let id = BindingId(self.bindings.len() as u32);
        let (name, span) = (name.text.clone(), name.span);
        self.bindings.push(Binding {
            name,
            span,
            kind,
            scheme: Scheme::of(body),
            needed: Some(Vec::new()),
            literals: None,
        });
        id
    }

    /// A variable that the user cannot name.
    fn temporary(&mut self, span: Span, body: Type) -> BindingId {
        self.new_binding(&ast::Name { text: "%".into(), span }, BindingKind::Local, body)
    }

    fn bring_into_scope(&mut self, id: BindingId) {
        let binding = self.binding(id);
        let space =
            if binding.kind == BindingKind::Nominal { Space::Constructor } else { Space::Value };
        let name = binding.name.clone();
        self.file.scope.add(space, name, Meaning::Binding(id));
    }
}
