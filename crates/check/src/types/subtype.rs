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

    /// The items that can be put between the parts `before` and `after` of a sequence that is to
    /// become a `whole`, if more may yet be added after it.
    pub fn insertions(&mut self, whole: Type, before: &[Type], after: &[Type]) -> Vec<Type> {
        let whole = self.resolve(whole);
        let mut join = |parts: &[Type], gap: Type| {
            let parts = parts.iter().flat_map(|&part| {
                let part = self.resolve(part);
                [gap, if self.mentions_error(&[part]) { Type::ANY } else { part }]
            });
            let parts: Vec<_> = parts.chain([gap]).collect();
            self.concat(parts)
        };
        let (before, after) = (join(before, Type::EMPTY), join(after, Type::ANY));
        let mut items = self.items(whole);
        // Parts that do not fit as they stand say nothing of what is missing.
        for [before, after] in [[before, after], [before, Type::ANY], [Type::ANY, Type::ANY]] {
            let present = self.concat([before, after]);
            if self.overlaps(whole, present) == Ok(true) {
                items.retain(|&item| {
                    let longer = self.concat([before, item, after]);
                    self.overlaps(whole, longer) != Ok(false)
                });
                break;
            }
        }
        items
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
    pub fn mentions_error(&mut self, subjects: &[Type]) -> bool {
        let (mut pending, mut seen) = (subjects.to_vec(), FxHashSet::default());
        while let Some(subject) = pending.pop() {
            if self.cache.sound.get(subject).is_some() || !seen.insert(subject) {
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
        seen.into_iter().for_each(|part| self.cache.sound.insert(part, ()));
        false
    }
}
