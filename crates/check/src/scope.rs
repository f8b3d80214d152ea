//! What names mean.

use std::sync::Arc;

use bindery_core::tree::{ConstructorId, DataId};
use rustc_hash::FxHashMap;

use crate::typed::{BindingId, ClassId};
use crate::types::{AliasId, SchemaId, Type};

/// Each kind of name has a space of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Value,
    /// Constructors and nominals.
    Constructor,
    Field,
    Type,
    /// Modules and schemas.
    Module,
    Class,
}

impl Space {
    const ALL: [Space; 6] =
        [Space::Value, Space::Constructor, Space::Field, Space::Type, Space::Module, Space::Class];
}

#[derive(Clone, Debug)]
pub enum Meaning {
    Binding(BindingId),
    /// For a field, its record's constructor.
    Constructor(ConstructorId),
    Data(DataId),
    Alias(AliasId),
    Base(Type),
    Xml,
    Content,
    Code,
    Module(Arc<Namespace>),
    Schema(SchemaId),
    Class(ClassId),
    /// Its declaration has an error, so its uses get none.
    Broken,
}

impl Meaning {
    /// Whether both stand for one declaration.
    pub fn is(&self, other: &Meaning) -> bool {
        match (self, other) {
            (Meaning::Module(one), Meaning::Module(other)) => Arc::ptr_eq(one, other),
            (Meaning::Schema(one), Meaning::Schema(other)) => one == other,
            (Meaning::Binding(one), Meaning::Binding(other)) => one == other,
            (Meaning::Constructor(one), Meaning::Constructor(other)) => one == other,
            (Meaning::Data(one), Meaning::Data(other)) => one == other,
            (Meaning::Alias(one), Meaning::Alias(other)) => one == other,
            _ => false,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Namespace {
    spaces: [FxHashMap<Arc<str>, Meaning>; 6],
}

impl Namespace {
    pub fn built_in() -> Namespace {
        let mut names = Namespace::default();
        let types = [
            ("int", Meaning::Base(Type::INT)),
            ("float", Meaning::Base(Type::FLOAT)),
            ("char", Meaning::Base(Type::CHAR)),
            ("string", Meaning::Base(Type::STRING)),
            ("bool", Meaning::Base(Type::BOOL)),
            ("unit", Meaning::Base(Type::UNIT)),
            ("nothing", Meaning::Base(Type::NOTHING)),
            ("list", Meaning::Data(DataId::LIST)),
            ("option", Meaning::Data(DataId::OPTION)),
            ("result", Meaning::Data(DataId::RESULT)),
            ("xml", Meaning::Xml),
            ("content", Meaning::Content),
            ("code", Meaning::Code),
        ];
        for (name, meaning) in types {
            names.insert(Space::Type, name.into(), meaning);
        }
        let constructors = [
            ("None", ConstructorId::NONE),
            ("Some", ConstructorId::SOME),
            ("Ok", ConstructorId::OK),
            ("Error", ConstructorId::ERROR),
        ];
        for (name, constructor) in constructors {
            names.insert(Space::Constructor, name.into(), Meaning::Constructor(constructor));
        }
        names
    }

    /// XHaskell's names for built-in types and constructors.
    pub fn haskell() -> Namespace {
        let mut names = Namespace::default();
        let types = [
            ("Int", Type::INT),
            ("Integer", Type::INT),
            ("Double", Type::FLOAT),
            ("Float", Type::FLOAT),
            ("Char", Type::CHAR),
            ("Bool", Type::BOOL),
            ("Void", Type::NOTHING),
        ];
        for (name, base) in types {
            names.insert(Space::Type, name.into(), Meaning::Base(base));
        }
        names.insert(Space::Type, "Maybe".into(), Meaning::Data(DataId::OPTION));
        for (name, constructor) in [("Nothing", ConstructorId::NONE), ("Just", ConstructorId::SOME)]
        {
            names.insert(Space::Constructor, name.into(), Meaning::Constructor(constructor));
        }
        names
    }

    pub fn get(&self, space: Space, name: &str) -> Option<&Meaning> {
        self.spaces[space as usize].get(name)
    }

    pub fn insert(&mut self, space: Space, name: Arc<str>, meaning: Meaning) -> Option<Meaning> {
        self.spaces[space as usize].insert(name, meaning)
    }

    pub fn names(&self, space: Space) -> impl Iterator<Item = &Arc<str>> {
        self.spaces[space as usize].keys()
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        Space::ALL.into_iter().flat_map(|space| {
            self.spaces[space as usize]
                .iter()
                .map(move |(name, meaning)| (space, name.clone(), meaning.clone()))
        })
    }
}

pub type Entry = (Space, Arc<str>, Meaning);

/// The names that are visible at one place in a file.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    own: Namespace,
    /// What each addition to `own` hid, so that it can be undone.
    hidden: Vec<(Space, Arc<str>, Option<Meaning>)>,
    /// The prelude and the built-in names, nearest first.
    pub base: Vec<Arc<Namespace>>,
    /// The file's types, constructors and classes, for uses that come before them.
    pub later: Namespace,
    pub exports: Namespace,
}

#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Scope {
    pub fn over(base: Vec<Arc<Namespace>>) -> Scope {
        Scope { base, ..Scope::default() }
    }

    pub fn layers(&self) -> impl Iterator<Item = &Namespace> {
        [&self.own].into_iter().chain(self.base.iter().map(|layer| &**layer)).chain([&self.later])
    }

    pub fn get(&self, space: Space, name: &str) -> Option<&Meaning> {
        self.layers().find_map(|layer| layer.get(space, name))
    }

    /// Only what the file itself has declared or opened so far.
    pub fn get_own(&self, space: Space, name: &str) -> Option<&Meaning> {
        self.own.get(space, name)
    }

    pub fn own_entries(&self) -> impl Iterator<Item = Entry> {
        self.own.entries()
    }

    pub fn add(&mut self, space: Space, name: Arc<str>, meaning: Meaning) {
        let hidden = self.own.insert(space, name.clone(), meaning);
        self.hidden.push((space, name, hidden));
    }

    pub fn mark(&self) -> Mark {
        Mark(self.hidden.len())
    }

    /// Forgets what was added since `mark`.
    pub fn leave(&mut self, mark: Mark) {
        for (space, name, hidden) in self.hidden.drain(mark.0..).rev() {
            match hidden {
                Some(meaning) => self.own.insert(space, name, meaning),
                None => self.own.spaces[space as usize].remove(&name),
            };
        }
    }
}
