//! Membership and matching by their definitions, trying every split.

use std::collections::BTreeMap;

use bindery_core::tree::{self, Constant, Edge, Head, Local, Question, Test};
use bindery_syntax::ast::Repeat;

use super::generate::World;
use crate::types::{Node, Pattern, Type};

type Bindings = BTreeMap<Local, Type>;

fn join(parts: impl IntoIterator<Item = Option<Bindings>>) -> Option<Bindings> {
    parts
        .into_iter()
        .try_fold(Bindings::new(), |all, part| Some(all.into_iter().chain(part?).collect()))
}

impl World {
    /// The longest left side first.
    fn cuts(&mut self, value: Type) -> Vec<(Type, Type)> {
        let items = self.types.factors(value);
        let cut = |at| (self.sequence(&items[..at]), self.sequence(&items[at..]));
        (0..=items.len()).rev().map(cut).collect()
    }

    fn sequence(&mut self, items: &[Type]) -> Type {
        self.types.concat(items.iter().copied())
    }

    pub fn contains(&mut self, subject: Type, value: Type) -> bool {
        let form = self.types.form(subject);
        let mut split = |first: Type, rest: Type, progress: bool| {
            self.cuts(value).into_iter().any(|(left, right)| {
                !(progress && left == Type::EMPTY)
                    && self.contains(first, left)
                    && self.contains(rest, right)
            })
        };
        match form {
            Node::Star(part) => return value == Type::EMPTY || split(part, subject, true),
            Node::Plus(part) => {
                let star = self.types.intern(Node::Star(part));
                return self.contains(if value == Type::EMPTY { part } else { star }, value);
            }
            Node::Concat(ref parts) => {
                let rest = self.sequence(&parts[1..]);
                let mut cuts = self.cuts(value).into_iter();
                return cuts
                    .any(|cut| self.contains(parts[0], cut.0) && self.contains(rest, cut.1));
            }
            _ => {}
        }
        match (form, self.types.node(value).clone()) {
            (Node::Union(parts), _) => parts.iter().any(|&part| self.contains(part, value)),
            (Node::Refined(all, none), _) => {
                all.iter().all(|&part| self.contains(part, value))
                    && !none.iter().any(|&part| self.contains(part, value))
            }
            (Node::AnyItem, _) => self.types.factors(value).len() == 1,
            (Node::Int, Node::OneInt(_)) | (Node::String, Node::Literal(_)) => true,
            (Node::Tuple(wanted), Node::Tuple(fields)) => self.contains_all(&wanted, &fields),
            (Node::Constructed(own, wanted), Node::Constructed(id, fields)) => {
                own == id && self.contains_all(&wanted, &fields)
            }
            (Node::Data(data, _), Node::Constructed(id, _)) => {
                self.types.constructor(id).data == data
            }
            (Node::Element(wanted), Node::Element(given)) => {
                let mut names = wanted.attributes.iter().chain(&given.attributes).map(|own| own.0);
                wanted.tag.is_none_or(|tag| Some(tag) == given.tag)
                    && names
                        .all(|name| self.contains(wanted.attribute(name), given.attribute(name)))
                    && self.contains(wanted.content, given.content)
            }
            (wanted, given) => wanted == given,
        }
    }

    fn contains_all(&mut self, wanted: &[Type], values: &[Type]) -> bool {
        wanted.iter().zip(values).all(|(&wanted, &value)| self.contains(wanted, value))
    }

    pub fn size(&self, value: Type) -> usize {
        let node = self.types.node(value);
        let own = usize::from(!matches!(node, Node::Empty | Node::Concat(_)));
        own + node.parts().into_iter().map(|part| self.size(part)).sum::<usize>()
    }

    /// The children, or the descendants, in document order.
    pub fn below(&mut self, value: Type, deep: bool) -> Vec<Type> {
        let mut found = Vec::new();
        for item in self.types.factors(value) {
            let content = match self.types.node(item).clone() {
                Node::Element(element) => element.content,
                Node::Constructed(_, fields) => self.sequence(&fields),
                _ => Type::EMPTY,
            };
            for child in self.types.factors(content) {
                found.push(child);
                found.extend(if deep { self.below(child, true) } else { Vec::new() });
            }
        }
        found
    }

    pub fn posix(&mut self, pattern: &Pattern, value: Type) -> Option<Bindings> {
        match (pattern, self.types.node(value).clone()) {
            (Pattern::Any, _) => Some(Bindings::new()),
            (Pattern::Bind(local, inner), _) => {
                join([self.posix(inner, value), Some([(*local, value)].into())])
            }
            (Pattern::Typed(inner, wanted), _) => {
                self.contains(*wanted, value).then(|| self.posix(inner, value))?
            }
            (Pattern::Constant(constant), _) => self.equals(value, constant).then(Bindings::new),
            (Pattern::Or(sides), _) => sides.iter().find_map(|side| self.posix(side, value)),
            (Pattern::Sequence(_), _) => self.posix_parts(&pattern.parts(), value),
            (Pattern::Repeat(_, Repeat::Star | Repeat::Optional), Node::Empty) => {
                Some(Bindings::new())
            }
            (Pattern::Repeat(inner, Repeat::Optional), _)
            | (Pattern::Repeat(inner, _), Node::Empty) => self.posix(inner, value),
            (Pattern::Repeat(inner, _), _) => {
                self.cuts(value).into_iter().find_map(|(left, right)| {
                    (left != Type::EMPTY).then(|| self.posix(inner, left))??;
                    if right == Type::EMPTY {
                        Some(Bindings::new())
                    } else {
                        self.posix(pattern, right)
                    }
                })
            }
            (Pattern::Constructor(own, _), Node::Constructed(id, _)) if *own != id => None,
            (Pattern::Constructor(_, patterns), Node::Constructed(_, fields))
            | (Pattern::Tuple(patterns), Node::Tuple(fields)) => {
                join(patterns.iter().zip(fields.iter()).map(|(own, &field)| self.posix(own, field)))
            }
            (Pattern::Element { tag, attributes, content }, Node::Element(given))
                if tag.is_none() || *tag == given.tag =>
            {
                let named = attributes.iter().map(|(name, own)| (own, given.attribute(*name)));
                let all = named.chain([(&**content, given.content)]);
                join(all.map(|(own, part)| self.posix(own, part)))
            }
            _ => None,
        }
    }

    fn posix_parts(&mut self, parts: &[&Pattern], value: Type) -> Option<Bindings> {
        let Some((first, rest)) = parts.split_first() else {
            return (value == Type::EMPTY).then(Bindings::new);
        };
        self.cuts(value).into_iter().find_map(|(left, right)| {
            let left = self.posix(first, left)?;
            join([Some(left), self.posix_parts(rest, right)])
        })
    }

    fn equals(&self, value: Type, constant: &Constant) -> bool {
        match (self.types.node(value), constant) {
            (Node::OneInt(own), Constant::Int(other)) => own == other,
            (Node::Literal(own), Constant::Text(other)) => own == other,
            _ => false,
        }
    }

    /// What a core pattern means.
    pub fn run(&mut self, pattern: &tree::Pattern, value: Type) -> Option<Bindings> {
        use tree::Pattern as Core;
        let items = self.types.factors(value);
        let parts: Vec<(&Core, Type)> = match (pattern, self.types.node(value).clone()) {
            (Core::Any, _) => Vec::new(),
            (Core::Bind(local, inner), _) => {
                return join([self.run(inner, value), Some([(*local, value)].into())]);
            }
            (Core::Constant(constant), _) if self.equals(value, constant) => Vec::new(),
            (Core::Or(sides), _) => return sides.iter().find_map(|side| self.run(side, value)),
            (Core::Test(test, inner), _) if self.passes(*test, &items) => vec![(inner, value)],
            (Core::Constructor(own, _), Node::Constructed(id, _)) if *own != id => return None,
            (Core::Constructor(_, patterns), Node::Constructed(_, fields))
            | (Core::Fields(patterns), Node::Tuple(fields)) => {
                patterns.iter().zip(fields.iter().copied()).collect()
            }
            (Core::Fields(_), other) => panic!("{other:?} was taken for a tuple"),
            (Core::Element { tag, attributes, content }, Node::Element(given))
                if tag.is_none() || *tag == given.tag =>
            {
                let named = attributes.iter().map(|(name, own)| (own, given.attribute(*name)));
                named.chain([(&**content, given.content)]).collect()
            }
            (Core::Items { front, middle, back }, _) => {
                let end = items.len().checked_sub(back.len())?;
                let between = self.sequence(items.get(front.len()..end)?);
                (middle.is_some() || between == Type::EMPTY).then_some(())?;
                let ends = front.iter().zip(&items).chain(back.iter().zip(&items[end..]));
                let ends = ends.map(|(own, &item)| (own, item));
                ends.chain(middle.as_deref().map(|middle| (middle, between))).collect()
            }
            (Core::Split(test, left, right), _) => {
                let at =
                    (0..=items.len()).rev().find(|&at| match self.after(*test, &items[..at]) {
                        Test::ACCEPT => true,
                        state => self
                            .passes(self.types.tables.states[state.0 as usize].rest, &items[at..]),
                    })?;
                vec![(left, self.sequence(&items[..at])), (right, self.sequence(&items[at..]))]
            }
            _ => return None,
        };
        join(parts.into_iter().map(|(own, part)| self.run(own, part)))
    }

    fn passes(&self, test: Test, items: &[Type]) -> bool {
        self.types.tables.states[self.after(test, items).0 as usize].at_end
    }

    fn after(&self, test: Test, items: &[Type]) -> Test {
        items.iter().fold(test, |test, &item| {
            let heads = match self.types.node(item) {
                Node::OneInt(_) => [Head::Int; 2],
                Node::Literal(_) => [Head::Text; 2],
                Node::Tuple(_) => [Head::Tuple(2); 2],
                Node::Constructed(id, _) => [Head::Constructor(*id); 2],
                Node::Element(element) => [Head::Element(element.tag.unwrap()), Head::OtherElement],
                other => panic!("{other:?} is no value"),
            };
            let state = &self.types.tables.states[test.0 as usize];
            let listed =
                heads.iter().find_map(|head| state.edges.iter().find(|own| own.0 == *head));
            let mut edge = listed.map_or(&state.otherwise, |own| &own.1);
            loop {
                match edge {
                    Edge::Go(next) => return *next,
                    Edge::If(asked, yes, no) => {
                        edge = if self.answer(asked, item) { yes } else { no }
                    }
                }
            }
        })
    }

    fn answer(&self, question: &Question, item: Type) -> bool {
        let passes = |test: &Test, value| self.passes(*test, &self.types.factors(value));
        match (question, self.types.node(item)) {
            (Question::Equals(constant), _) => self.equals(item, constant),
            (Question::Field(index, test), node) => passes(test, node.parts()[*index as usize]),
            (Question::Attribute(name, test), Node::Element(own)) => {
                passes(test, own.attribute(*name))
            }
            (Question::Content(test), Node::Element(own)) => passes(test, own.content),
            (Question::OtherAttributes(names, test), Node::Element(own)) => {
                own.attributes.iter().all(|pair| names.contains(&pair.0) || passes(test, pair.1))
            }
            unfit => panic!("{unfit:?}"),
        }
    }
}
