//! Inclusion of types.

use rustc_hash::FxHashSet;

use super::{Node, TooLarge, Type, Types, Witness};

impl Types {
    /// Whether every value of `smaller` is a value of `larger`.
    pub fn is_subtype(&mut self, smaller: Type, larger: Type) -> Result<bool, TooLarge> {
        let (smaller, larger) = (self.resolve(smaller), self.resolve(larger));
        Ok(self.is_within(smaller, larger)? || self.mentions_error(&[smaller, larger]))
    }

    /// A smallest value of `smaller` that is not a value of `larger`.
    pub fn counterexample(
        &mut self,
        smaller: Type,
        larger: Type,
    ) -> Result<Option<Witness>, TooLarge> {
        if self.is_subtype(smaller, larger)? {
            return Ok(None);
        }
        let (smaller, larger) = (self.resolve(smaller), self.resolve(larger));
        let (smaller, larger) = (self.regex(smaller), self.regex(larger));
        Ok(self.smallest(smaller, larger, self.nominals)?.map(Witness))
    }

    /// Inclusion of resolved types, in which an error is a letter like any other.
    pub(super) fn is_within(&mut self, smaller: Type, larger: Type) -> Result<bool, TooLarge> {
        if smaller == larger {
            return Ok(true);
        }
        let (smaller, larger) = (self.regex(smaller), self.regex(larger));
        Ok(!self.has_sequence(&[smaller], larger)?)
    }

    pub(super) fn overlaps(&mut self, first: Type, second: Type) -> Result<bool, TooLarge> {
        let all = [self.regex(first), self.regex(second)];
        self.has_sequence(&all, bindery_regular::Regex::NOTHING)
    }

    /// `false` also if it is too hard to tell.
    pub(super) fn is_equivalent(&mut self, first: Type, second: Type) -> bool {
        self.is_within(first, second) == Ok(true) && self.is_within(second, first) == Ok(true)
    }

    /// Whether an error has been reported in one of these types, or in a declaration they use.
    pub(super) fn mentions_error(&self, subjects: &[Type]) -> bool {
        let (mut pending, mut seen) = (subjects.to_vec(), FxHashSet::default());
        while let Some(subject) = pending.pop() {
            if !seen.insert(subject) {
                continue;
            }
            match self.node(subject) {
                Node::Error => return true,
                Node::Alias(alias, _) if self.schemas.declares(*alias) => {}
                Node::Alias(alias, _) => pending.push(self.alias(*alias).definition),
                Node::Data(data, _) => {
                    let constructors = self.data(*data).constructors.iter();
                    pending.extend(constructors.flat_map(|id| self.fields[id.0 as usize].iter()));
                }
                _ => {}
            }
            pending.extend(self.node(subject).parts());
        }
        false
    }
}
