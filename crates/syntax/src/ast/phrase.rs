//! What a file holds at top level.

use super::{Bindings, Constraint, Expression, Family, Name, Path, Signature, Type};
use crate::Span;

#[derive(Clone, Debug)]
pub struct Phrase {
    pub kind: PhraseKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PhraseKind {
    Let(Bindings),
    Family(Family),
    /// `type … and …`. Every type of a file is in scope in all of its type declarations.
    Types(Vec<TypeDeclaration>),
    /// `import Name = "file"`. A `file` without an extension is an XHaskell module: a built-in
    /// one, or else the `.xhs` or `.bdy` file of that name.
    Import {
        name: Name,
        file: Name,
    },
    Open(Path),
    /// XHaskell's `import M (names)`, or with `hides`, `import M hiding (names)`.
    OpenSome {
        module: Path,
        names: Vec<Name>,
        hides: bool,
    },
    Schema {
        name: Name,
        source: SchemaSource,
    },
    /// Classes and the heads of instances are in scope in the whole file.
    Class(Class),
    Instance(Instance),
    /// `external name : type = "primitive"`, in the built-in library only.
    External {
        name: Name,
        declared: Type,
        primitive: Name,
    },
    Expression(Expression),
    Error,
}

#[derive(Clone, Debug)]
pub enum SchemaSource {
    File(Name),
    Public(Name),
}

#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    /// Without their quotes.
    pub parameters: Vec<Name>,
    pub definition: TypeDefinition,
}

#[derive(Clone, Debug)]
pub enum TypeDefinition {
    /// `type t`: no constructors, so only nominals.
    Abstract,
    Alias(Type),
    Variant(Vec<ConstructorDeclaration>),
    Record(Vec<(Name, Type)>),
}

/// `C of a * b` and XHaskell's `C a b` both have two fields. Whether a use takes them as a
/// tuple or one by one depends on the dialect of the use.
#[derive(Clone, Debug)]
pub struct ConstructorDeclaration {
    pub name: Name,
    pub fields: Vec<Type>,
    /// XHaskell's `{-# TAG "name" #-}`: the element that stands for it in a document.
    pub tag: Option<Name>,
    /// Haskell's labelled fields: one for each field, or none.
    pub labels: Vec<Name>,
}

/// `class Ord 'a when Eq 'a with val less : 'a -> 'a -> bool  let less x y = … end`
#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub superclasses: Vec<Constraint>,
    pub methods: Vec<(Name, Signature)>,
    /// Checked where the class stands in the file, like the methods of an instance.
    pub defaults: Vec<super::Binding>,
}

/// `instance Show {'a*} when Show 'a with let show items = … end`
#[derive(Clone, Debug)]
pub struct Instance {
    pub head: Constraint,
    pub context: Vec<Constraint>,
    pub methods: Vec<super::Binding>,
}
