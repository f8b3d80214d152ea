//! How many items a type has, which is what is left of it when their order is forgotten.

use super::cache::ByType;
use super::{Node, TooLarge, Type, Types, deeper};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Count {
    /// Whether there is always an item.
    required: bool,
    /// 0, 1, or 2 for any more.
    most: u8,
}

impl Count {
    pub const NONE: Count = Count { required: false, most: 0 };
    pub const ONE: Count = Count { required: true, most: 1 };

    pub fn then(self, other: Count) -> Count {
        Count { required: self.required || other.required, most: (self.most + other.most).min(2) }
    }

    fn or(self, other: Count) -> Count {
        Count { required: self.required && other.required, most: self.most.max(other.most) }
    }
}

impl Types {
    /// As [`try_map_items`](Self::try_map_items), but the result is its items under one operator.
    pub(super) fn unordered(
        &mut self,
        subject: Type,
        mut change: impl FnMut(&mut Types, Type) -> Result<Type, TooLarge>,
    ) -> Result<Type, TooLarge> {
        let (mut found, mut counts, mut own) = (Vec::new(), ByType::default(), ByType::default());
        for item in self.items(subject) {
            let changed = change(self, item)?;
            counts.insert(item, self.count(changed, &mut |_, _| Count::ONE, &mut own));
            found.extend(self.items(changed));
        }
        let count = self.count(subject, &mut |_, _| Count::NONE, &mut counts);
        let item = self.union(found);
        Ok(self.repeat(item, count))
    }

    /// The count of a resolved type, if each item counts as `weigh` says.
    pub(super) fn count(
        &mut self,
        subject: Type,
        weigh: &mut dyn FnMut(&mut Types, Type) -> Count,
        done: &mut ByType<Count>,
    ) -> Count {
        if let Some(known) = done.get(subject) {
            return known;
        }
        let form = self.form(subject);
        let mut inner =
            |part| done.get(part).unwrap_or_else(|| deeper(|| self.count(part, weigh, done)));
        let count = match form {
            Node::Nothing | Node::Empty => Count::NONE,
            Node::Concat(parts) => parts.iter().copied().map(inner).fold(Count::NONE, Count::then),
            Node::Union(parts) => {
                parts.iter().copied().map(inner).reduce(Count::or).unwrap_or(Count::NONE)
            }
            Node::Star(part) => inner(part).then(inner(part)).or(Count::NONE),
            Node::Plus(part) => inner(part).then(inner(part)),
            _ => weigh(self, subject),
        };
        done.insert(subject, count);
        count
    }

    pub(super) fn repeat(&mut self, item: Type, count: Count) -> Type {
        match (count.required, count.most) {
            (_, 0) => Type::EMPTY,
            (true, 1) => item,
            (false, 1) => self.optional(item),
            (true, _) => self.plus(item),
            (false, _) => self.star(item),
        }
    }
}
