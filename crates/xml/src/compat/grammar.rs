//! The smallest way to write each element of a DTD, and the smallest document around it.

use super::attributes::accepts;
use super::smallest::{Ids, Role, Ropes, Smallest, Traits};
use crate::dtd::{AttributeDeclaration, AttributeKind, Content, Element, Model, Presence};
use crate::{AttributeId, Dtd, ElementId, Error, ErrorKind};
use bindery_regular::State;
use std::collections::{BTreeMap, VecDeque};

/// Chooses the attribute of an element that can be the second of a pair.
pub type Partners<'p, 'a> = &'p dyn Fn(&'a Element) -> Option<&'a AttributeDeclaration>;

pub struct Grammar<'a> {
    pub dtd: &'a Dtd,
    pub root: ElementId,
    pub ropes: Ropes,
    // The rest has one entry for each element.
    pub automata: Vec<Automaton>,
    pub parents: Vec<Vec<ElementId>>,
    pub partners: Vec<Option<&'a AttributeDeclaration>>,
    /// Its tags with their required attributes.
    pub tags: Vec<Smallest>,
    pub content: Vec<Smallest>,
    pub whole: Vec<Smallest>,
    /// For each child: the element with a gap for that child.
    pub around: Vec<BTreeMap<ElementId, Smallest>>,
    /// A document with a gap for the element.
    pub context: Vec<Smallest>,
}

/// The sequences of children that an element allows. State 0 is the start.
pub struct Automaton {
    pub edges: Vec<Vec<(ElementId, usize)>>,
    pub accepting: Vec<bool>,
}

impl Automaton {
    pub fn of(dtd: &Dtd, element: &Element) -> Result<Automaton, Error> {
        let model = dtd
            .model(element.id)
            .map_err(|message| Error::new(ErrorKind::Limit, element.place.clone(), message))?;
        let is_declared =
            |edge: &(ElementId, usize)| dtd.element(edge.0).content != Content::Undeclared;
        let any_order = |children: Vec<ElementId>, accepting| Automaton {
            edges: vec![children.into_iter().map(|child| (child, 0)).filter(is_declared).collect()],
            accepting: vec![accepting],
        };
        Ok(match model {
            Model::Document | Model::Undeclared => any_order(Vec::new(), false),
            Model::Empty => any_order(Vec::new(), true),
            Model::Any => any_order(dtd.elements().iter().map(|child| child.id).collect(), true),
            Model::Mixed(children) => any_order(children.to_vec(), true),
            Model::Children(dfa) => {
                let edge = |&(child, next): &(u32, State)| (ElementId(child), next.index());
                Automaton {
                    edges: dfa
                        .states()
                        .map(|state| {
                            dfa.edges(state).iter().map(edge).filter(is_declared).collect()
                        })
                        .collect(),
                    accepting: dfa.states().map(|state| dfa.is_accepting(state)).collect(),
                }
            }
        })
    }

    pub fn step(&self, state: usize, child: ElementId) -> Option<usize> {
        let found = self.edges[state].binary_search_by_key(&child, |edge| edge.0).ok()?;
        Some(self.edges[state][found].1)
    }

    /// Sorted and distinct.
    pub fn children(&self) -> Vec<ElementId> {
        let mut children: Vec<ElementId> = self.edges.iter().flatten().map(|edge| edge.0).collect();
        children.sort_unstable();
        children.dedup();
        children
    }
}

/// The indices whose values have improved since they were last passed on.
pub struct Agenda {
    queue: VecDeque<usize>,
    queued: Vec<bool>,
}

impl Agenda {
    pub fn new(first: impl IntoIterator<Item = usize>) -> Agenda {
        let mut agenda = Agenda { queue: VecDeque::new(), queued: Vec::new() };
        first.into_iter().for_each(|index| agenda.push(index));
        agenda
    }

    pub fn push(&mut self, index: usize) {
        self.queued.resize(self.queued.len().max(index + 1), false);
        if !std::mem::replace(&mut self.queued[index], true) {
            self.queue.push_back(index);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|&index| self.queued[index] = false)
    }
}

pub fn is_reference(attribute: &AttributeDeclaration) -> bool {
    matches!(attribute.kind, AttributeKind::Idref | AttributeKind::Idrefs)
}

pub fn is_entity(attribute: &AttributeDeclaration) -> bool {
    matches!(attribute.kind, AttributeKind::Entity | AttributeKind::Entities)
}

impl<'a> Grammar<'a> {
    pub fn new(
        dtd: &'a Dtd,
        root: ElementId,
        partners: Partners<'_, 'a>,
    ) -> Result<Grammar<'a>, Error> {
        let elements = dtd.elements();
        let none = vec![Smallest::default(); elements.len()];
        let mut grammar = Grammar {
            dtd,
            root,
            ropes: Ropes::default(),
            automata: elements
                .iter()
                .map(|element| Automaton::of(dtd, element))
                .collect::<Result<_, _>>()?,
            parents: vec![Vec::new(); elements.len()],
            partners: elements.iter().map(partners).collect(),
            tags: Vec::new(),
            content: none.clone(),
            whole: none.clone(),
            around: Vec::new(),
            context: none,
        };
        for element in elements {
            for child in grammar.automata[element.id.index()].children() {
                grammar.parents[child.index()].push(element.id);
            }
            let mut tags = grammar.tags_with(element, Role::Plain, None, None, false);
            if let Some(partner) = grammar.partners[element.id.index()] {
                tags.merge(&grammar.tags_with(element, Role::Partner, Some(partner), None, true));
            }
            grammar.tags.push(tags);
        }
        grammar.find_elements();
        grammar.around = elements.iter().map(|element| grammar.gaps(element.id)).collect();
        grammar.find_contexts();
        Ok(grammar)
    }

    /// An element's tags with its required attributes and `extra`, and without `omitted`; none if
    /// those attributes can have no value.
    pub fn tags_with(
        &self,
        element: &Element,
        role: Role,
        extra: Option<&AttributeDeclaration>,
        omitted: Option<AttributeId>,
        partner: bool,
    ) -> Smallest {
        let needed = || self.dtd.needed(element.id).chain(extra);
        let mut tags = Smallest::default();
        let names_nothing = |found: &AttributeDeclaration| {
            let is_forced =
                matches!(found.presence, Presence::Fixed(_)) || Some(found.id) == omitted;
            match found.presence.value().filter(|_| is_forced) {
                Some(value) => !accepts(self.dtd, found, value),
                None => self.dtd.unparsed_entities().next().is_none(),
            }
        };
        if needed().any(|found| is_entity(found) && names_nothing(found)) {
            return tags;
        }
        let ids = if element
            .attributes
            .iter()
            .any(|found| found.kind == AttributeKind::Id && Some(found.id) != omitted)
        {
            Ids::Available
        } else if needed().any(is_reference) {
            Ids::Wanted
        } else {
            Ids::Unconcerned
        };
        let is_required = |found: &&AttributeDeclaration| found.presence == Presence::Required;
        let count = self.dtd.needed(element.id).filter(is_required).count()
            + extra.iter().filter(|found| !is_required(found)).count();
        tags.offer(self.ropes.tags(element.id, role, Traits { ids, partner }, count));
        tags
    }

    pub fn document_with(&self, id: ElementId) -> Smallest {
        self.ropes.nest(&[&self.context[id.index()], &self.whole[id.index()]])
    }

    fn find_elements(&mut self) {
        let mut agenda = Agenda::new((0..self.automata.len()).rev());
        while let Some(index) = agenda.pop() {
            let content = self.endings(ElementId(index as u32), &|_| true).swap_remove(0);
            if self.content[index].merge(&content) {
                self.whole[index] =
                    self.ropes.closed(&self.ropes.nest(&[&self.tags[index], &self.content[index]]));
                self.parents[index].iter().for_each(|parent| agenda.push(parent.index()));
            }
        }
    }

    /// For each state: the children, of those `usable`, that lead from it to the end.
    pub fn endings(&self, id: ElementId, usable: &dyn Fn(ElementId) -> bool) -> Vec<Smallest> {
        let Automaton { edges, accepting } = &self.automata[id.index()];
        let mut incoming = vec![Vec::new(); edges.len()];
        for (from, edges) in edges.iter().enumerate() {
            for &(child, to) in edges.iter().filter(|edge| usable(edge.0)) {
                incoming[to].push((child, from));
            }
        }
        let ends = (0..edges.len()).filter(|&state| accepting[state]);
        self.spread(&incoming, ends.collect(), |target, rest, child| {
            self.ropes.improve(target, child, rest)
        })
    }

    /// The smallest path along `edges` from any of `starts` to each state.
    fn spread(
        &self,
        edges: &[Vec<(ElementId, usize)>],
        starts: Vec<usize>,
        extend: impl Fn(&mut Smallest, &Smallest, &Smallest) -> bool,
    ) -> Vec<Smallest> {
        let mut paths = vec![Smallest::default(); edges.len()];
        starts.iter().for_each(|&state| paths[state] = Smallest::empty_piece());
        let mut agenda = Agenda::new(starts);
        while let Some(state) = agenda.pop() {
            let path = paths[state].clone();
            for &(child, next) in &edges[state] {
                if extend(&mut paths[next], &path, &self.whole[child.index()]) {
                    agenda.push(next);
                }
            }
        }
        paths
    }

    /// The smallest path along `edges` from state 0 to each state.
    pub fn beginnings(&self, edges: &[Vec<(ElementId, usize)>]) -> Vec<Smallest> {
        self.spread(edges, vec![0], |target, path, child| self.ropes.improve(target, path, child))
    }

    fn gaps(&self, id: ElementId) -> BTreeMap<ElementId, Smallest> {
        let edges = &self.automata[id.index()].edges;
        let endings = self.endings(id, &|_| true);
        let mut gaps: BTreeMap<ElementId, Smallest> = BTreeMap::new();
        for (beginning, edges) in self.beginnings(edges).iter().zip(edges) {
            let opened = self.ropes.nest(&[&self.tags[id.index()], beginning]);
            for &(child, next) in edges {
                self.ropes.improve(
                    gaps.entry(child).or_default(),
                    &opened,
                    &endings[next].trailing(),
                );
            }
        }
        gaps
    }

    fn find_contexts(&mut self) {
        self.context[self.root.index()] = Smallest::empty_piece();
        let mut agenda = Agenda::new([self.root.index()]);
        while let Some(index) = agenda.pop() {
            let context = self.context[index].clone();
            for (child, around) in &self.around[index] {
                if self.ropes.improve(&mut self.context[child.index()], &context, around) {
                    agenda.push(child.index());
                }
            }
        }
    }
}
