//! Inclusion of languages, with a shortest witness when it fails.

use rustc_hash::FxHashSet;

use crate::{Arena, Node, Regex, Symbol, TooLarge};

/// What is left to show, `smaller ⊆ larger`, and the goal and symbol that led to it.
struct Goal {
    smaller: Regex,
    larger: Regex,
    origin: Option<(usize, Symbol)>,
}

impl Arena {
    /// A shortest word that `smaller` matches and `larger` does not; `None` if there is none.
    ///
    /// The search is breadth first and visits at most `limit` pairs of states. Only `larger` is
    /// made deterministic, and only as far as the words of `smaller` lead.
    pub fn counterexample(
        &mut self,
        smaller: Regex,
        larger: Regex,
        limit: usize,
    ) -> Result<Option<Vec<Symbol>>, TooLarge> {
        let mut seen = FxHashSet::from_iter([(smaller, larger)]);
        let mut goals = vec![Goal { smaller, larger, origin: None }];
        let mut current = 0;
        while let Some(&Goal { smaller, larger, .. }) = goals.get(current) {
            if self.nullable(smaller) && !self.nullable(larger) {
                return Ok(Some(word_leading_to(&goals, current)));
            }
            if goals.len() > limit {
                return Err(TooLarge { limit });
            }
            if !self.is_alternative_of(smaller, larger) {
                for &(symbol, smaller) in self.linear_form(smaller).iter() {
                    let larger = self.derivative(larger, symbol);
                    if seen.insert((smaller, larger)) {
                        goals.push(Goal { smaller, larger, origin: Some((current, symbol)) });
                    }
                }
            }
            current += 1;
        }
        Ok(None)
    }

    /// A shortest word that `regex` matches; `None` for `NOTHING`.
    pub fn shortest_word(&mut self, regex: Regex) -> Option<Vec<Symbol>> {
        self.counterexample(regex, Regex::NOTHING, usize::MAX)
            .expect("no search can pass this limit")
    }

    fn is_alternative_of(&self, part: Regex, whole: Regex) -> bool {
        part == whole
            || matches!(self.node(whole), Node::Union(all) if all.binary_search(&part).is_ok())
    }
}

fn word_leading_to(goals: &[Goal], last: usize) -> Vec<Symbol> {
    let origins = std::iter::successors(goals[last].origin, |&(goal, _)| goals[goal].origin);
    let mut word: Vec<Symbol> = origins.map(|(_, symbol)| symbol).collect();
    word.reverse();
    word
}
