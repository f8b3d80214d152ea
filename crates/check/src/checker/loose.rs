//! A second chance for polymorphic patterns.
//!
//! A pattern variable is typed with type variables as distinct letters. Type arguments that overlap
//! can send it more than that. The program is then checked again, with its annotation as its type,
//! or if it has none, any number of the input's items.

use std::path::Path;

use super::{Checked, Checker, Options};

/// A looser type can make the variables of a later match need one too.
const MOST_ROUNDS: usize = 4;

impl Checker {
    /// After a check that found such variables: becomes a checker that accepts the file, if it can.
    pub(super) fn check_loosely(&mut self, path: &Path, text: &str) -> Option<Checked> {
        let mut loose = std::mem::take(&mut self.inference.too_tight);
        // A new checker would not know the earlier phrases.
        if loose.is_empty() || self.interactive {
            return None;
        }
        let options = Options {
            defer_type_errors: self.inference.defer_type_errors,
            interactive: false,
            index: self.inference.index.is_some(),
        };
        for _ in 0..MOST_ROUNDS {
            let mut checker = Checker::sharing(self.inference.loader.clone(), options);
            checker.inference.loose = loose.clone();
            let checked = checker.check_once(path, text);
            if !checked.has_errors() {
                *self = checker;
                return Some(checked);
            }
            if checker.inference.too_tight.is_subset(&loose) {
                break;
            }
            loose.extend(checker.inference.too_tight);
        }
        None
    }
}
