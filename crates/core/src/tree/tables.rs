//! What the numbers in a program stand for.

use std::sync::Arc;

use super::{Document, State, Test};

/// Entries are only ever added.
#[derive(Clone, Debug)]
pub struct Tables {
    pub constructors: Vec<Constructor>,
    pub states: Vec<State>,
    pub types: Vec<TypeInfo>,
    pub global_count: u32,
}

/// Unique across types, so that a value tells what it is. Those of one type are consecutive,
/// in the order of their declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstructorId(pub u32);

/// A variant or record type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DataId(pub u32);

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Arc<str>,
    pub data: DataId,
    pub arity: u32,
    /// The names of the fields, if this is a record.
    pub labels: Option<Vec<Arc<str>>>,
    /// A bit for each of the first fields whose type has no values on the heap.
    pub words: u32,
}

impl ConstructorId {
    pub const UNIT: Self = Self(0);
    pub const FALSE: Self = Self(1);
    pub const TRUE: Self = Self(2);
    pub const NIL: Self = Self(3);
    pub const CONS: Self = Self(4);
    pub const NONE: Self = Self(5);
    pub const SOME: Self = Self(6);
    pub const OK: Self = Self(7);
    pub const ERROR: Self = Self(8);
    /// Open code. Its fields are its [`Signature`](super::Signature) as an integer; a function of
    /// those names in that order (of `()` if there are none); its source text; and the list of
    /// what it captured, each a tuple of a name, the source text of a type (or `""`), and a value.
    pub const CODE: Self = Self(9);
}

impl DataId {
    pub const UNIT: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const LIST: Self = Self(2);
    pub const OPTION: Self = Self(3);
    pub const RESULT: Self = Self(4);
    pub const CODE: Self = Self(5);
}

/// An index in [`Tables::types`]. A primitive that takes a type gets this as an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

/// What is known of a type at run time.
#[derive(Clone, Debug)]
pub struct TypeInfo {
    /// As the user would write it.
    pub name: Arc<str>,
    /// How to read and write its values, if it is a type of documents.
    pub document: Option<Arc<Document>>,
}

impl Default for Tables {
    fn default() -> Self {
        let built_in = [
            ("()", DataId::UNIT, 0),
            ("false", DataId::BOOL, 0),
            ("true", DataId::BOOL, 0),
            ("[]", DataId::LIST, 0),
            ("::", DataId::LIST, 2),
            ("None", DataId::OPTION, 0),
            ("Some", DataId::OPTION, 1),
            ("Ok", DataId::RESULT, 1),
            ("Error", DataId::RESULT, 1),
            ("code", DataId::CODE, 4),
        ];
        let constructor = |(name, data, arity): (&str, _, _)| Constructor {
            name: name.into(),
            data,
            arity,
            labels: None,
            words: 0,
        };
        Tables {
            constructors: built_in.into_iter().map(constructor).collect(),
            states: vec![State::settled(Test::REJECT), State::settled(Test::ACCEPT)],
            types: Vec::new(),
            global_count: 0,
        }
    }
}
