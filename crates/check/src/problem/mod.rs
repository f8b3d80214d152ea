//! Everything that the checker can find wrong. [`describe`] puts it into words.

mod describe;
mod example;
mod mismatch;
mod path;
mod unknown;

use std::sync::Arc;

use bindery_core::tree::{ConstructorId, Name};
use bindery_syntax::Span;

pub(crate) use example::Example;
pub(crate) use unknown::closest;

use crate::infer::{Mismatch, Reason};
use crate::scope::Space;
use crate::typed::{ClassId, Constraint, Step};
use crate::types::{Refusal, SchemaId, TooLarge, Type};

pub(crate) enum Problem {
    // Names and modules.
    Unknown {
        space: Space,
        name: Arc<str>,
        module: Option<Arc<str>>,
        candidates: Vec<Arc<str>>,
    },
    Repeated {
        what: &'static str,
        name: Arc<str>,
        first: Span,
    },
    Sealed(Arc<str>),
    SchemaAsModule(Arc<str>),
    ModuleAsSchema,
    Unreadable(String),
    CyclicImport(Arc<str>),
    DeepImport(usize),
    External,

    // Written types.
    FreeTypeVariable(Arc<str>),
    TypeArity {
        name: Arc<str>,
        takes: usize,
        given: usize,
    },
    CyclicAlias(Arc<str>),
    IrregularAlias(Arc<str>),
    NoContent(Type),
    UnknownElement {
        schema: SchemaId,
        tag: Arc<str>,
    },

    // Expressions.
    Format(String),
    Mismatch {
        actual: Type,
        expected: Type,
        mismatch: Mismatch,
        reason: Reason,
        deferred: bool,
    },
    /// What cannot be checked on a value of unknown type.
    NeedsAnnotation(&'static str),
    NotFunction {
        callee: Type,
        taken: usize,
        extra: Span,
    },
    MissingElse(Type),
    Discarded(Type),
    ConstructorArity {
        constructor: ConstructorId,
        given: usize,
    },
    CurriedConstructor(Arc<str>),
    ForeignField {
        record: ConstructorId,
        label: Arc<str>,
    },
    MissingFields {
        record: ConstructorId,
        positions: Vec<usize>,
    },
    Label {
        constructor: Option<ConstructorId>,
        label: Arc<str>,
    },
    MissingLabel(Arc<str>),
    RecursivePattern,
    RecursiveValue(Arc<str>),
    CyclicValue,
    LessGeneral(Type),
    NotItem(Type),
    DeepType(u16),
    TooLarge(TooLarge),
    MainResult(Type),

    // Elements.
    LiteralWithoutTag,
    UnknownAttribute {
        tag: Name,
        name: Name,
        element: Type,
    },
    MissingAttribute {
        tag: Name,
        name: Name,
        element: Type,
    },
    EmptyPath {
        input: Type,
        step: Step,
    },

    // Patterns.
    PatternMismatch {
        input: Type,
        own: Type,
    },
    OneSided(Arc<str>),
    VariableUnderRepeat,
    AlwaysEmpty(Arc<str>),
    MissedCase {
        example: String,
        input: Option<Type>,
        fatal: bool,
    },
    /// A case is missed because a variable may not hold a nominal.
    MissedNominal {
        example: String,
        variable: Span,
        nominal: Arc<str>,
    },
    Unreachable(Option<Type>),
    CoverageUnknown,
    TooManySides(usize),
    Refused(Refusal),
    /// With the type arguments written in, a variable takes more than its generic type allows.
    Widened {
        name: Arc<str>,
        generic: Type,
        actual: Type,
    },

    // Binders and open code.
    NotOpen(Type),
    NominalWithArgument(Arc<str>),
    NotAbstraction {
        found: Type,
        taken: usize,
        is_list: bool,
    },
    OutsideFragment(Fragment),
    NotCode(Type),
    MissingName {
        name: Arc<str>,
        needed: Type,
        code: Type,
    },

    // Classes and specialisation.
    NoInstance(Constraint),
    Overlapping {
        constraint: Constraint,
        instances: [Span; 2],
    },
    RepeatedInstance(Span),
    InstanceKind {
        class: ClassId,
        argument: Type,
        takes: usize,
    },
    MissingMethod {
        name: Arc<str>,
        fatal: bool,
    },
    NotMethod(ClassId),
    EndlessContext {
        class: ClassId,
        limit: usize,
    },
    EndlessSpecialisation {
        name: Arc<str>,
        limit: usize,
    },
    UnknownTypeArgument,
    NotDocument(Type),
    Witness(Type),
}

/// How a pattern leaves the fragment in which a match has at most one solution.
pub(crate) enum Fragment {
    NotVariable,
    NotNominal,
    Repeated,
    BoundOutside(Span),
}
