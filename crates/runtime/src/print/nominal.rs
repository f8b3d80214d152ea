//! Names for nominals. They go by depth, so values that are equal print alike.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Place, Printer};
use crate::binder::Nominal;
use crate::{Outcome, Value};

const LETTERS: [&str; 6] = ["X", "Y", "Z", "U", "V", "W"];

#[derive(Default)]
pub struct Names {
    /// How many binders, those that are open included, lie outside each that is being printed.
    levels: FxHashMap<Nominal, usize>,
    depth: usize,
    /// The constructors that a nominal's name could be taken for.
    taken: Option<FxHashSet<String>>,
}

impl Printer<'_> {
    pub(super) fn abstraction(&mut self, nominal: Nominal, body: &Value) -> Outcome<()> {
        let level = self.context.binders.borrow().depth() + self.names.depth;
        let shadowed = self.names.levels.insert(nominal, level);
        self.name(level);
        self.put("\\ ");
        self.names.depth += 1;
        self.value(body, Place::Alone)?;
        self.names.depth -= 1;
        match shadowed {
            Some(level) => self.names.levels.insert(nominal, level),
            None => self.names.levels.remove(&nominal),
        };
        Ok(())
    }

    pub(super) fn nominal(&mut self, nominal: Nominal) -> Outcome<()> {
        let level = match self.names.levels.get(&nominal) {
            Some(&level) => level,
            None => {
                self.refuse_to_save("a free nominal")?;
                self.context.binders.borrow().depth_of(nominal).unwrap_or_default()
            }
        };
        self.name(level);
        Ok(())
    }

    fn name(&mut self, level: usize) {
        let taken = self.names.taken.get_or_insert_with(|| {
            let names = self.tables.constructors.iter().map(|constructor| &*constructor.name);
            let similar = |name: &&str| LETTERS.iter().any(|letter| name.starts_with(letter));
            names.filter(similar).map(str::to_owned).collect()
        });
        let mut name = match (LETTERS[level % LETTERS.len()], level / LETTERS.len()) {
            (letter, 0) => letter.to_owned(),
            (letter, round) => format!("{letter}{round}"),
        };
        while taken.contains(&name) {
            name.push('\'');
        }
        self.put(&name);
    }
}
