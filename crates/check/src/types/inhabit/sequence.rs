//! Taking a sequence apart into a first item and the rest.

use bindery_regular::Regex;

use super::{GoalId, Proof, Question, Search, Task, Then};
use crate::types::Type;
use crate::types::language::Kind;
use crate::types::product::Piece;

/// One way to start a sequence. For each rival, which is an edge of the negative side, either the
/// item must be outside its type or the rest must be outside its derivative.
#[derive(Clone)]
pub(super) struct Step {
    item: Piece,
    rest_all: Vec<Regex>,
    rest_none: Regex,
    rivals: Vec<(Type, Regex)>,
}

impl Search<'_> {
    pub(super) fn expand_sequence(&mut self, goal: GoalId, all: &[Regex], none: Regex) {
        if all.iter().any(|&part| self.types.covers(none, part)) {
            return;
        }
        let arena = &self.types.cache.arena;
        if all.iter().all(|&part| arena.nullable(part)) && !arena.nullable(none) {
            return self.conclude(goal, Vec::new(), Proof::End);
        }
        let negative = self.types.edges(none);
        for (kind, items, rest_all) in self.starts(all) {
            let (mut rivals, mut rest_none) = (negative.meeting(kind), Regex::NOTHING);
            rivals.retain(|&(rival, after)| {
                let certain = items.iter().any(|&item| self.types.covers_item(rival, item));
                if certain {
                    rest_none = self.types.cache.arena.union(rest_none, after);
                }
                !certain
            });
            if !self.is_covered(&rest_all, rest_none) {
                let item = Piece { all: items, none: Vec::new() };
                self.branch(goal, Step { item, rest_all, rest_none, rivals });
                if !self.is_open(goal) {
                    return;
                }
            }
        }
    }

    /// The ways to take one edge of each expression, such that one item might be on all of them.
    fn starts(&mut self, all: &[Regex]) -> Vec<(Kind, Vec<Type>, Vec<Regex>)> {
        let first = self.types.steps(all[0]).into_iter();
        let mut starts: Vec<_> =
            first.map(|(item, rest)| (self.types.kind(item), vec![item], vec![rest])).collect();
        for &other in &all[1..] {
            let edges = self.types.edges(other);
            for (kind, items, rests) in std::mem::take(&mut starts) {
                for (item, rest) in edges.meeting(kind) {
                    let kind = kind.meet(self.types.kind(item)).unwrap_or(kind);
                    starts.push((
                        kind,
                        [&items, &[item][..]].concat(),
                        [&rests, &[rest][..]].concat(),
                    ));
                }
            }
        }
        starts
    }

    pub(super) fn branch(&mut self, goal: GoalId, mut step: Step) {
        while let Some((rival, after)) = step.rivals.pop() {
            let wider = self.types.cache.arena.union(step.rest_none, after);
            if wider == step.rest_none {
                continue;
            }
            if self.is_covered(&step.rest_all, wider) {
                step.item.none.push(rival);
                continue;
            }
            let mut inside = Step { rest_none: wider, ..step.clone() };
            // Not needed for the answer, but disjoint branches keep the later ones few.
            if !inside.rivals.is_empty() {
                inside.item.all.push(rival);
            }
            self.pursue(goal, inside, true);
            step.item.none.push(rival);
            break;
        }
        self.pursue(goal, step, false);
    }

    fn pursue(&mut self, owner: GoalId, step: Step, rest_first: bool) {
        let item = self.goal(Question::Item(step.item.clone()));
        let rest = self.goal(Question::Sequence(step.rest_all.clone(), step.rest_none));
        let needs = if rest_first { vec![rest, item] } else { vec![item, rest] };
        if step.rivals.is_empty() {
            self.conclude(owner, needs, Proof::Then(item, rest));
        } else {
            self.ready.push_back(Task { owner, needs, then: Then::Branch(Box::new(step)) });
        }
    }

    fn is_covered(&mut self, all: &[Regex], none: Regex) -> bool {
        all.iter().any(|&part| self.types.covers(none, part))
    }
}
