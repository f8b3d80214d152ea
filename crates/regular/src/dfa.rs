//! Deterministic automata whose states are derivatives.

use rustc_hash::FxHashMap;

use crate::{Arena, Regex, Symbol, TooLarge};

/// A state of a [`Dfa`]. States are numbered densely from the start state, which is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub u32);

impl State {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A deterministic automaton without a dead state: every edge can lead on to acceptance.
#[derive(Clone, Debug)]
pub struct Dfa {
    rows: Vec<Row>,
}

#[derive(Clone, Debug)]
struct Row {
    residual: Regex,
    accepting: bool,
    edges: Box<[(Symbol, State)]>,
}

impl Dfa {
    /// The automaton of `regex`, if it has at most `limit` states.
    pub fn build(arena: &mut Arena, regex: Regex, limit: usize) -> Result<Dfa, TooLarge> {
        let affordable = |states, _| if states > limit { Err(TooLarge { limit }) } else { Ok(()) };
        Dfa::build_while(arena, regex, affordable)
    }

    /// The automaton of `regex`, unless `affordable` objects. It is asked before each state is
    /// built, with the number of states so far and the work that this one takes.
    pub fn build_while<E>(
        arena: &mut Arena,
        regex: Regex,
        mut affordable: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<Dfa, E> {
        let mut residuals = vec![regex];
        let mut states = FxHashMap::from_iter([(regex, State(0))]);
        let mut rows = Vec::new();
        while let Some(&residual) = residuals.get(rows.len()) {
            affordable(residuals.len(), arena.linear_form(residual).len())?;
            let edges = arena.derivatives(residual).into_iter();
            let edges = edges.map(|(symbol, next)| {
                let state = states.entry(next).or_insert_with(|| {
                    residuals.push(next);
                    State(residuals.len() as u32 - 1)
                });
                (symbol, *state)
            });
            rows.push(Row {
                residual,
                accepting: arena.nullable(residual),
                edges: edges.collect(),
            });
        }
        Ok(Dfa { rows })
    }

    pub fn start(&self) -> State {
        State(0)
    }

    pub fn state_count(&self) -> usize {
        self.rows.len()
    }

    pub fn states(&self) -> impl Iterator<Item = State> + use<> {
        (0..self.rows.len() as u32).map(State)
    }

    #[inline]
    pub fn step(&self, state: State, symbol: Symbol) -> Option<State> {
        let edges = self.edges(state);
        let found = edges.binary_search_by_key(&symbol, |edge| edge.0).ok()?;
        Some(edges[found].1)
    }

    #[inline]
    pub fn is_accepting(&self, state: State) -> bool {
        self.rows[state.index()].accepting
    }

    /// The edges that leave `state`, sorted by symbol.
    #[inline]
    pub fn edges(&self, state: State) -> &[(Symbol, State)] {
        &self.rows[state.index()].edges
    }

    /// The words that lead from `state` to acceptance.
    pub fn residual(&self, state: State) -> Regex {
        self.rows[state.index()].residual
    }

    pub fn accepts(&self, word: impl IntoIterator<Item = Symbol>) -> bool {
        word.into_iter()
            .try_fold(self.start(), |state, symbol| self.step(state, symbol))
            .is_some_and(|state| self.is_accepting(state))
    }
}
