//! The types of paths. They keep the counts that the schema gives.

use bindery_core::tree::{DataId, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::ByType;
use super::count::Count;
use super::language::is_regular;
use super::{Node, TooLarge, Type, Types, deeper};

/// How many item types may lie below one. Only a nested variant type has no end of them.
const ITEM_LIMIT: usize = 10_000;
/// The descendants of an item keep their order while their type has at most this many parts.
const ORDERED_SIZE: usize = 16;
/// Children keep their order while their parents have at most this many types.
const ORDERED_PARENTS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub enum Selector {
    Tag(Name),
    AnyElement,
    Type(Type),
}

/// A step of a path, with the items that it keeps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Axis {
    Children(Type),
    Descendants(Type),
    Attribute(Name),
}

struct Descent {
    children: FxHashMap<Type, Type>,
    /// What is kept of each item itself.
    kept: FxHashMap<Type, Type>,
    /// For each item, the union of all that may be found below it.
    below: FxHashMap<Type, Type>,
    done: FxHashMap<Type, Type>,
}

impl Types {
    pub fn children(&mut self, subject: Type, selector: Selector) -> Result<Type, TooLarge> {
        let wanted = self.selected(selector);
        self.step(subject, Axis::Children(wanted))
    }

    pub fn descendants(&mut self, subject: Type, selector: Selector) -> Result<Type, TooLarge> {
        let wanted = self.selected(selector);
        self.step(subject, Axis::Descendants(wanted))
    }

    pub fn attribute(&mut self, subject: Type, name: Name) -> Result<Type, TooLarge> {
        self.step(subject, Axis::Attribute(name))
    }

    fn step(&mut self, subject: Type, axis: Axis) -> Result<Type, TooLarge> {
        let subject = self.resolve(subject);
        let key = (subject, axis, self.nominals);
        if let Some(&known) = self.cache.paths.get(&key) {
            return Ok(known);
        }
        let found = match axis {
            Axis::Children(wanted) => self.find_children(subject, wanted)?,
            Axis::Descendants(wanted) => self.find_descendants(subject, wanted)?,
            Axis::Attribute(name) => self.find_attribute(subject, name),
        };
        let found = self.simplify(found, &[]);
        self.cache.paths.insert(key, found);
        Ok(found)
    }

    /// Exact, unless the parents are so many that no one could use the order of their children.
    fn find_children(&mut self, subject: Type, wanted: Type) -> Result<Type, TooLarge> {
        if self.items(subject).len() > ORDERED_PARENTS {
            let all = match self.cache.contents.get(&(subject, self.nominals)) {
                Some(&known) => known,
                None => self.map_items(subject, &mut |types, item| types.children_of(item)),
            };
            self.cache.contents.insert((subject, self.nominals), all);
            return self.unordered(all, |types, child| types.select(child, wanted));
        }
        self.try_map_items(subject, |types, item| {
            let children = types.children_of(item);
            if wanted == Type::ANY_ITEM {
                return Ok(children);
            }
            let found =
                types.try_map_items(children, |types, child| types.select(child, wanted))?;
            Ok(types.simplify(found, &[]))
        })
    }

    /// Exact in its counts, and in its order too while that is short and nothing is recursive.
    fn find_descendants(&mut self, subject: Type, wanted: Type) -> Result<Type, TooLarge> {
        let (order, children) = self.items_below(subject)?;
        let kept = order.iter().map(|&item| Ok((item, self.select(item, wanted)?)));
        let kept = kept.collect::<Result<_, _>>()?;
        let below = self.found_below(&order, &children, &kept);
        let mut descent = Descent { children, kept, below, done: FxHashMap::default() };
        self.try_map_items(subject, |types, item| types.descend(item, &mut descent))
    }

    fn find_attribute(&mut self, subject: Type, name: Name) -> Type {
        self.map_items(subject, &mut |types, item| match types.as_element(item) {
            Some(element) => element.attribute(name),
            None if types.unalias(item) == Type::ERROR => Type::ERROR,
            None => Type::EMPTY,
        })
    }

    fn selected(&mut self, selector: Selector) -> Type {
        match selector {
            Selector::Tag(tag) => self.any_element(Some(tag)),
            Selector::AnyElement => self.any_element(None),
            Selector::Type(wanted) => self.resolve(wanted),
        }
    }

    /// What is kept of an item if only those in `wanted` are.
    fn select(&mut self, item: Type, wanted: Type) -> Result<Type, TooLarge> {
        if self.unalias(item) == Type::ERROR || wanted == Type::ERROR {
            return Ok(Type::ERROR);
        }
        let (kind, regex) = (self.kind(item), self.regex(wanted));
        if self.edges(regex).meeting(kind).is_empty() {
            return Ok(Type::EMPTY);
        }
        if self.is_within(item, wanted)? {
            return Ok(item);
        }
        let kept = self.refine(item, wanted, Type::NOTHING)?;
        let kept = self.widen(kept);
        Ok(self.optional(kept))
    }

    fn children_of(&mut self, item: Type) -> Type {
        match self.form(item) {
            Node::Error => Type::ERROR,
            Node::Data(data, arguments) if data > DataId::CODE => {
                let constructors = self.data(data).constructors.clone().into_iter();
                let contents = constructors.map(|constructor| {
                    let mut fields = self.fields(constructor, &arguments);
                    fields.retain(|&field| {
                        self.as_element(field).is_none_or(|own| own.tag != Some(Name::EMPTY))
                    });
                    self.concat(fields)
                });
                let mut contents: Vec<_> = contents.collect();
                if contents.is_empty() || self.nominals && self.data(data).open {
                    contents.push(Type::EMPTY);
                }
                self.tidy_union(contents)
            }
            _ => self.as_element(item).map_or(Type::EMPTY, |element| element.content),
        }
    }

    /// The items of `subject` and all those below them, and the children of each.
    pub(super) fn items_below(
        &mut self,
        subject: Type,
    ) -> Result<(Vec<Type>, FxHashMap<Type, Type>), TooLarge> {
        let mut order = self.items(subject);
        let mut seen: FxHashSet<_> = order.iter().copied().collect();
        let mut children = FxHashMap::default();
        while let Some(&item) = order.get(children.len()) {
            if order.len() > ITEM_LIMIT {
                return Err(TooLarge { limit: ITEM_LIMIT });
            }
            let own = self.children_of(item);
            order.extend(self.items(own).into_iter().filter(|&child| seen.insert(child)));
            children.insert(item, own);
        }
        Ok((order, children))
    }

    /// A transitive closure, on sets of bits since every element may be wanted.
    fn found_below(
        &mut self,
        order: &[Type],
        children: &FxHashMap<Type, Type>,
        kept: &FxHashMap<Type, Type>,
    ) -> FxHashMap<Type, Type> {
        let numbers: FxHashMap<_, _> = order.iter().copied().zip(0..).collect();
        let number = |items: Vec<Type>| items.iter().map(|item| numbers[item]).collect();
        let edges: Vec<Vec<usize>> =
            order.iter().map(|item| number(self.items(children[item]))).collect();
        let mut sets = vec![vec![0u64; order.len().div_ceil(64)]; order.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (parent, edges) in edges.iter().enumerate().rev() {
                let mut set = sets[parent].clone();
                for &child in edges {
                    set[child / 64] |= 1 << (child % 64);
                    set.iter_mut().zip(&sets[child]).for_each(|(word, more)| *word |= more);
                }
                changed |= set != std::mem::replace(&mut sets[parent], set.clone());
            }
        }
        let found = order.iter().map(|item| self.items(kept[item])).enumerate();
        let found: Vec<_> = found.filter(|(_, items)| !items.is_empty()).collect();
        let union = |set: Vec<u64>| {
            let present =
                found.iter().filter(|(index, _)| set[index / 64] >> (index % 64) & 1 == 1);
            self.union(present.flat_map(|(_, items)| items).copied())
        };
        order.iter().copied().zip(sets.into_iter().map(union)).collect()
    }

    fn descend(&mut self, item: Type, descent: &mut Descent) -> Result<Type, TooLarge> {
        if let Some(&known) = descent.done.get(&item) {
            return Ok(known);
        }
        let any = descent.below[&item];
        if any == Type::NOTHING {
            return Ok(Type::EMPTY);
        }
        // What an item is taken to give when it is met again inside itself.
        let many = self.star(any);
        descent.done.insert(item, many);
        let mut found = self.try_map_items(descent.children[&item], |types, child| {
            let inner = deeper(|| types.descend(child, descent))?;
            Ok(types.tidy_concat(vec![descent.kept[&child], inner]))
        })?;
        if !self.has_at_most(found, &mut { ORDERED_SIZE }) {
            let count = self.count(found, &mut |_, _| Count::ONE, &mut ByType::default());
            found = self.repeat(any, count);
        }
        descent.done.insert(item, found);
        Ok(found)
    }

    /// Whether the regular expression has at most `parts` parts, which it uses up.
    pub(super) fn has_at_most(&self, subject: Type, parts: &mut usize) -> bool {
        let Some(left) = parts.checked_sub(1) else { return false };
        *parts = left;
        let node = self.node(subject);
        !is_regular(node) || node.parts().into_iter().all(|part| self.has_at_most(part, parts))
    }
}
