//! Inclusions that can be seen without a search. `false` means only that it is not plain.
//!
//! With a large schema most questions are of this sort: are all these children among those of that
//! mixed content, and is this element one of any `xml`?

use bindery_core::tree::Name;
use bindery_regular::{Node as Operator, Regex};

use super::{ElementType, Node, Type, Types, deeper};

impl Types {
    /// Whether `part` is plainly within `whole`: one of its alternatives, say.
    pub(super) fn covers(&mut self, whole: Regex, part: Regex) -> bool {
        let any = self.regex(Type::ANY);
        let arena = &self.cache.arena;
        let has = |wanted: Regex| match arena.node(whole) {
            Operator::Union(all) => whole == wanted || all.binary_search(&wanted).is_ok(),
            _ => whole == wanted,
        };
        part == Regex::NOTHING
            || has(part)
            || has(any)
            || part == Regex::EMPTY && arena.nullable(whole)
            || matches!(arena.node(whole), Operator::Star(_)) && self.is_under_star(whole, part)
    }

    /// Whether each item of `part` leads from `star` back to it.
    fn is_under_star(&mut self, star: Regex, part: Regex) -> bool {
        if let Operator::Symbol(symbol) = *self.cache.arena.node(part)
            && self.cache.arena.derivative(star, symbol) == star
        {
            return true;
        }
        if let Some(&known) = self.cache.starred.get(&(star, part)) {
            return known;
        }
        let operator = self.cache.arena.node(part).clone();
        let mut is_under = |part| deeper(|| self.is_under_star(star, part));
        let verdict = match operator {
            Operator::Nothing | Operator::Empty => true,
            Operator::Concat(first, second) => is_under(first) && is_under(second),
            Operator::Union(alternatives) => alternatives.iter().copied().all(is_under),
            Operator::Star(operand) | Operator::Plus(operand) => is_under(operand),
            Operator::Symbol(symbol) => {
                let (item, edges) = (Type(symbol), self.edges(star));
                let mut rivals = edges.meeting(self.kind(item)).into_iter();
                rivals.any(|(rival, rest)| rest == star && self.covers_item(rival, item))
            }
        };
        self.cache.starred.insert((star, part), verdict);
        verdict
    }

    /// Whether one item type is plainly within another.
    pub(super) fn covers_item(&mut self, whole: Type, item: Type) -> bool {
        if whole == item || whole == Type::ANY_ITEM {
            return true;
        }
        let (larger, smaller) = (self.unalias(whole), self.unalias(item));
        match (self.node(larger), self.node(smaller)) {
            _ if larger == smaller => true,
            (Node::String, Node::Literal(_)) => true,
            (_, Node::Refined(all, _)) => self.covers_item(whole, all[0]),
            (Node::Element(wanted), Node::Element(element)) => {
                matches!(self.node(item), Node::Alias(alias, _) if self.schemas.declares(*alias))
                    && self.takes_any(wanted, element.tag)
            }
            _ => false,
        }
    }

    /// Whether an element type has every element with this tag that a document can hold.
    fn takes_any(&self, wanted: &ElementType, tag: Option<Name>) -> bool {
        wanted.open
            && (wanted.tag.is_none() || wanted.tag == tag)
            && wanted.attributes.iter().all(|attribute| attribute.1 == Type::ANY)
            && (wanted.content == Type::ANY || Some(wanted.content) == self.schemas.xml)
    }
}
