//! The names of elements and attributes.

use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

/// A name as written, prefix included. The table is the process's, so that the checker, the
/// documents read and code that is loaded later all agree on a name's number. Numbers depend on
/// the order of first use, so whatever the user sees is ordered by [`Name::text`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

struct Table {
    numbers: FxHashMap<&'static str, Name>,
    texts: Vec<&'static str>,
}

static TABLE: LazyLock<RwLock<Table>> = LazyLock::new(|| {
    RwLock::new(Table { numbers: [("", Name::EMPTY)].into_iter().collect(), texts: vec![""] })
});

impl Name {
    /// The tag of XHaskell's `{{…}}`.
    pub const EMPTY: Name = Name(0);

    pub fn new(text: &str) -> Name {
        let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&name) = table.numbers.get(text) {
            return name;
        }
        let name = Name(table.texts.len() as u32);
        let text: &'static str = String::leak(text.to_owned());
        table.texts.push(text);
        table.numbers.insert(text, name);
        name
    }

    /// Takes a lock, so hot paths keep their own table.
    pub fn text(self) -> &'static str {
        TABLE.read().unwrap_or_else(PoisonError::into_inner).texts[self.0 as usize]
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())
    }
}
