//! From an automaton back to a regular expression that a person can read.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use bindery_regular::{Arena, Regex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::items::FEW_ITEMS;
use super::refine::check_limit;
use super::{Node, TooLarge, Type, Types};

/// The passes that only make the result shorter are quadratic, and skip larger automata.
const TIDY_LIMIT: usize = 300;
/// How many items the result may name.
const LENGTH_LIMIT: usize = 200_000;

/// A state, whose words are those of `exit`, and those of an edge's item and then its target.
pub(super) struct Equation {
    pub exit: Regex,
    pub edges: Vec<(Type, usize)>,
}

impl Types {
    /// The words of the first `starts` states.
    pub(super) fn solve(
        &mut self,
        mut equations: Vec<Equation>,
        starts: usize,
    ) -> Result<Regex, TooLarge> {
        let count = equations.len();
        let tidy = count <= TIDY_LIMIT;
        let class = if tidy { self.merge_states(&mut equations) } else { (0..count).collect() };
        let (source, sink) = (count, count + 1);
        let mut graph = Graph {
            outgoing: vec![BTreeMap::new(); count + 2],
            incoming: vec![BTreeSet::new(); count + 2],
        };
        for &start in &class[..starts] {
            graph.add(&mut self.cache.arena, source, start, (Regex::EMPTY, 0));
        }
        for (state, equation) in equations.iter().enumerate().filter(|one| class[one.0] == one.0) {
            let mut targets = BTreeMap::<usize, Vec<Regex>>::new();
            let part = tidy.then(|| largest_part(&equations, state)).flatten();
            let inherited = part.map(|part| &equations[part]);
            targets.extend(part.map(|part| (part, vec![Regex::EMPTY])));
            for edge in &equation.edges {
                if inherited.is_none_or(|part| part.edges.binary_search(edge).is_err()) {
                    targets.entry(edge.1).or_default().push(self.regex(edge.0));
                }
            }
            if inherited.is_none_or(|part| part.exit != equation.exit) {
                targets.insert(sink, vec![equation.exit]);
            }
            for (target, items) in targets {
                let label = self.cache.arena.union_all(items);
                graph.add(&mut self.cache.arena, state, target, (label, 1));
            }
        }
        let mut queue: BinaryHeap<_> =
            (0..count).map(|state| (Reverse(graph.weight(state)), state)).collect();
        while let Some((Reverse(weight), state)) = queue.pop() {
            if weight < graph.weight(state) {
                queue.push((Reverse(graph.weight(state)), state));
            } else {
                graph.eliminate(&mut self.cache.arena, state)?;
            }
        }
        Ok(graph.outgoing[source].get(&sink).map_or(Regex::NOTHING, |label| label.0))
    }

    /// Redirects edges to the first of each class of bisimilar states, and gives each state's.
    fn merge_states(&mut self, equations: &mut [Equation]) -> Vec<usize> {
        let mut class = vec![0; equations.len()];
        loop {
            let mut firsts = FxHashMap::default();
            let mut finer = Vec::new();
            for (state, equation) in equations.iter().enumerate() {
                let signature = (class[state], equation.exit, self.redirect(equation, &class));
                finer.push(*firsts.entry(signature).or_insert(state));
            }
            if finer == class {
                break;
            }
            class = finer;
        }
        for equation in equations {
            equation.edges = self.redirect(equation, &class);
        }
        class
    }

    /// Sorted, with the pieces of an item put together again if they all lead to one class.
    fn redirect(&mut self, equation: &Equation, class: &[usize]) -> Vec<(Type, usize)> {
        let mut edges: Vec<_> = equation.edges.iter().map(|edge| (edge.0, class[edge.1])).collect();
        for index in 0..edges.len() {
            let (item, target) = edges[index];
            let whole = self.unrefined(item);
            if whole == item {
                continue;
            }
            let kind = self.kind(whole);
            let mut pieces = edges.clone();
            pieces.retain(|edge| edge.1 == target && self.kind(edge.0).meet(kind).is_some());
            let together = self.union(pieces.iter().map(|edge| edge.0));
            if self.is_within(whole, together) == Ok(true) {
                for edge in edges.iter_mut().filter(|edge| pieces.contains(edge)) {
                    if self.is_within(edge.0, whole) == Ok(true) {
                        edge.0 = whole;
                    }
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// An equivalent type that is plainer, if this one is short enough for a person to read.
    pub fn simplest(&mut self, subject: Type) -> Type {
        let is_short =
            !self.has_variables(subject) && self.has_at_most(subject, &mut { TIDY_LIMIT });
        if is_short && !self.mentions_error(&[subject]) {
            self.simplify(subject, &[])
        } else {
            subject
        }
    }

    /// An equivalent type that is plainer: one of `known`, or the items under one operator.
    pub(super) fn simplify(&mut self, subject: Type, known: &[Type]) -> Type {
        let nullable = self.is_nullable(subject);
        let same = |types: &mut Types, other: Type| {
            types.is_nullable(other) == nullable && types.is_equivalent(other, subject)
        };
        if let Some(&found) = known.iter().find(|&&other| same(self, other)) {
            return found;
        }
        let body = self.repetition(subject).body;
        if self.is_item(body) || matches!(self.node(subject), Node::Alias(..) | Node::Empty) {
            return subject;
        }
        let items = self.items(subject);
        let item = self.union(items.iter().copied());
        let plain =
            if nullable { [self.optional(item), self.star(item)] } else { [item, self.plus(item)] };
        if let Some(found) = plain.into_iter().find(|&other| same(self, other)) {
            return found;
        }
        for &whole in known {
            let part = self.stretch(whole, &items);
            if same(self, part) {
                return part;
            }
        }
        let Node::Union(alternatives) = self.node(subject) else { return subject };
        let mut alternatives = alternatives.to_vec();
        if alternatives.len() > FEW_ITEMS {
            return subject;
        }
        for index in (0..alternatives.len()).rev() {
            let alternative = alternatives.remove(index);
            let others = self.union(alternatives.iter().copied());
            if self.is_within(alternative, others) != Ok(true) {
                alternatives.insert(index, alternative);
            }
        }
        self.union(alternatives)
    }

    /// The factors of a concatenation in which these items occur, without any other item.
    fn stretch(&mut self, whole: Type, items: &[Type]) -> Type {
        let items: FxHashSet<_> = items.iter().collect();
        let whole = self.unalias(whole);
        let keep =
            &mut |_: &mut Types, item| if items.contains(&item) { item } else { Type::NOTHING };
        let factors = self.factors(whole).into_iter().map(|factor| self.map_items(factor, keep));
        let factors = factors.filter(|&factor| factor != Type::NOTHING).collect();
        self.tidy_concat(factors)
    }
}

/// The state with the most edges that has only some of this state's. Skipping to it is what turns
/// `(a, b) | b` into `a?, b`.
fn largest_part(equations: &[Equation], state: usize) -> Option<usize> {
    let whole = &equations[state];
    let size =
        |equation: &Equation| equation.edges.len() + usize::from(equation.exit != Regex::NOTHING);
    let parts = equations.iter().enumerate().filter(|(_, part)| {
        (1..size(whole)).contains(&size(part))
            && [Regex::NOTHING, whole.exit].contains(&part.exit)
            && part.edges.iter().all(|edge| whole.edges.binary_search(edge).is_ok())
    });
    parts.min_by_key(|(_, part)| Reverse(size(part))).map(|(index, _)| index)
}

/// An expression, and roughly how long it is.
type Label = (Regex, usize);

struct Graph {
    outgoing: Vec<BTreeMap<usize, Label>>,
    incoming: Vec<BTreeSet<usize>>,
}

impl Graph {
    fn add(&mut self, arena: &mut Arena, from: usize, to: usize, label: Label) {
        if label.0 != Regex::NOTHING {
            let old = self.outgoing[from].entry(to).or_insert((Regex::NOTHING, 0));
            *old = (arena.union(old.0, label.0), old.1 + label.1);
            self.incoming[to].insert(from);
        }
    }

    /// How many edges eliminating a state makes.
    fn weight(&self, state: usize) -> usize {
        let looping = usize::from(self.incoming[state].contains(&state));
        (self.incoming[state].len() - looping) * (self.outgoing[state].len() - looping)
    }

    fn eliminate(&mut self, arena: &mut Arena, state: usize) -> Result<(), TooLarge> {
        let mut outgoing = std::mem::take(&mut self.outgoing[state]);
        let (again, loop_length) = outgoing.remove(&state).unwrap_or((Regex::NOTHING, 0));
        let again = arena.star(again);
        for target in outgoing.keys() {
            self.incoming[*target].remove(&state);
        }
        for source in std::mem::take(&mut self.incoming[state]) {
            let Some(before) = self.outgoing[source].remove(&state) else { continue };
            for (&target, after) in &outgoing {
                let length = before.1 + loop_length + after.1;
                check_limit(length, LENGTH_LIMIT)?;
                let label = arena.concat_all([before.0, again, after.0]);
                self.add(arena, source, target, (label, length));
            }
        }
        Ok(())
    }
}
