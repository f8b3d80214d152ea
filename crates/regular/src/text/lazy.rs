//! A deterministic automaton that is built as the text is read, in bounded memory.
//!
//! A state lists the NFA's states in cohorts, one for each position at which a match may have
//! started, oldest first. When a cohort accepts, the younger ones are dropped and no more are
//! started. The last position that accepts is thus the end of the leftmost-longest match.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Compiled, SetId};
use crate::posix::Anchor;
use crate::posix::nfa::{Edge, Label};

/// When the automaton holds about this many words, it is emptied and built anew.
const CAPACITY: usize = 1 << 20;

/// In a state's list: the end of a cohort, and (last of all) that new cohorts still start.
const COHORT_END: u32 = u32::MAX;
const SEARCHING: u32 = u32::MAX - 1;

/// A state is the offset of its row in the table, with these flags.
const ACCEPTING: u32 = 1 << 31;
const DEAD: u32 = 1 << 30;
const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

#[derive(Debug)]
pub(super) struct LazyDfa {
    direction: Direction,
    states: Box<States>,
    visited: Vec<u64>,
    round: u64,
}

#[derive(Debug, Default)]
struct States {
    /// A row for each state and a column for each class of bytes.
    table: Vec<u32>,
    beyond_ascii: FxHashMap<(u32, char), u32>,
    /// Each state's list, and whether it accepts at the edge of the text, once that is known.
    rows: Vec<(Arc<[u32]>, Option<bool>)>,
    by_list: FxHashMap<Arc<[u32]>, u32>,
    /// Indexed by whether it searches, and whether it starts at the edge of the text.
    initial: [[Option<u32>; 2]; 2],
    words: usize,
}

impl LazyDfa {
    pub fn new(regex: &Compiled, direction: Direction) -> Self {
        LazyDfa {
            direction,
            states: Box::default(),
            visited: vec![0; regex.matcher.nfa.forward.len()],
            round: 0,
        }
    }

    pub fn occurs(&mut self, regex: &Compiled, text: &str) -> bool {
        let state = self.initial(regex, true, true);
        self.scan::<true>(regex, state, text, 0).is_some()
    }

    pub fn accepts(&mut self, regex: &Compiled, text: &str) -> bool {
        let state = self.initial(regex, false, true);
        self.scan::<false>(regex, state, text, 0) == Some(text.len())
    }

    /// Where the leftmost-longest match from `from` ends.
    pub fn end(&mut self, regex: &Compiled, text: &str, from: usize) -> Option<usize> {
        let state = self.initial(regex, true, from == 0);
        self.scan::<false>(regex, state, text, from)
    }

    /// Where the longest match that ends with `within` starts. There must be one.
    pub fn start(&mut self, regex: &Compiled, text: &str, within: Range<usize>) -> usize {
        let mut state = self.initial(regex, false, within.end == text.len());
        let mut start = within.end;
        for (offset, character) in text[within.clone()].char_indices().rev() {
            state = self.step(regex, state, character);
            if state & ACCEPTING != 0 {
                start = within.start + offset;
            } else if state & DEAD != 0 {
                return start;
            }
        }
        let at_edge = within.start == 0 && start > 0 && self.accepts_at_edge(regex, state, false);
        if at_edge { 0 } else { start }
    }

    /// The last position that accepts, or the `FIRST`.
    fn scan<const FIRST: bool>(
        &mut self,
        regex: &Compiled,
        mut state: u32,
        text: &str,
        mut position: usize,
    ) -> Option<usize> {
        let mut end = None;
        let classes = &regex.alphabet.byte_classes;
        loop {
            if state & ACCEPTING != 0 {
                end = Some(position);
            }
            if state & DEAD != 0 || FIRST && end.is_some() {
                return end;
            }
            // The inner loop: known edges on ASCII characters that change neither flag.
            let flags = state & ACCEPTING;
            let mut row = state ^ flags;
            for &byte in &text.as_bytes()[position..] {
                let next = self.states.table[row as usize + classes[byte as usize] as usize];
                if next ^ flags >= DEAD {
                    break;
                }
                row = next ^ flags;
                position += 1;
            }
            state = row | flags;
            if flags != 0 {
                end = Some(position);
            }
            let Some(character) = text[position..].chars().next() else {
                let accepts = self.accepts_at_edge(regex, state, text.is_empty());
                return if accepts { Some(position) } else { end };
            };
            state = self.step(regex, state, character);
            position += character.len_utf8();
        }
    }

    #[inline]
    fn step(&mut self, regex: &Compiled, state: u32, character: char) -> u32 {
        let known = match column(regex, character) {
            Some(column) => self.states.table[row(state) + column],
            None => *(self.states.beyond_ascii.get(&(state, character))).unwrap_or(&UNKNOWN),
        };
        match known {
            UNKNOWN => self.add_edge(regex, state, character),
            _ => known,
        }
    }

    #[cold]
    fn add_edge(&mut self, regex: &Compiled, mut state: u32, character: char) -> u32 {
        let list = self.states.rows[row(state) / regex.alphabet.class_count].0.clone();
        if self.states.words > CAPACITY {
            *self.states = States::default();
            state = self.intern(regex, &list);
        }
        let (edges, entry, exit) = self.automaton(regex);
        let mut next = Vec::new();
        self.round += 1;
        for cohort in list.split(|&member| member == COHORT_END) {
            if self.visited[exit as usize] == self.round {
                break;
            } else if cohort == [SEARCHING] {
                self.add_cohort(regex, vec![entry], &[], &mut next);
                self.keep_searching(exit, &mut next);
            } else {
                let leaving = cohort.iter().flat_map(|&member| &edges[member as usize]);
                let taken = leaving.filter(|edge| {
                    matches!(edge.label, Label::Atom(set) if regex.alphabet.contains(set, character))
                });
                let targets = taken.map(|edge| edge.target).collect();
                self.add_cohort(regex, targets, &[], &mut next);
            }
        }
        let next = self.intern(regex, &next);
        match column(regex, character) {
            Some(column) => self.states.table[row(state) + column] = next,
            None => {
                self.states.beyond_ascii.insert((state, character), next);
                self.states.words += 4;
            }
        }
        next
    }

    fn initial(&mut self, regex: &Compiled, searching: bool, at_edge: bool) -> u32 {
        if let Some(state) = self.states.initial[searching as usize][at_edge as usize] {
            return state;
        }
        let (_, entry, exit) = self.automaton(regex);
        let mut list = Vec::new();
        self.round += 1;
        self.add_cohort(regex, vec![entry], &self.anchors()[..at_edge as usize], &mut list);
        if searching {
            self.keep_searching(exit, &mut list);
        }
        let state = self.intern(regex, &list);
        self.states.initial[searching as usize][at_edge as usize] = Some(state);
        state
    }

    /// Whether `state` accepts where the text runs out. In an empty text both anchors hold.
    fn accepts_at_edge(&mut self, regex: &Compiled, state: u32, empty_text: bool) -> bool {
        let index = row(state) / regex.alphabet.class_count;
        if let (Some(known), false) = (self.states.rows[index].1, empty_text) {
            return known;
        }
        let list = self.states.rows[index].0.iter().copied();
        let members = list.filter(|&member| member < SEARCHING).collect();
        self.round += 1;
        self.add_cohort(regex, members, &self.anchors()[!empty_text as usize..], &mut Vec::new());
        let accepts = self.visited[self.automaton(regex).2 as usize] == self.round;
        if !empty_text {
            self.states.rows[index].1 = Some(accepts);
        }
        accepts
    }

    /// Appends what `pending` reaches without reading, apart from what older cohorts hold.
    fn add_cohort(
        &mut self,
        regex: &Compiled,
        mut pending: Vec<u32>,
        holding: &[Anchor],
        list: &mut Vec<u32>,
    ) {
        let (edges, _, exit) = self.automaton(regex);
        let last_anchor = self.anchors()[1];
        let start = list.len();
        while let Some(member) = pending.pop() {
            if std::mem::replace(&mut self.visited[member as usize], self.round) == self.round {
                continue;
            }
            let mut waits = member == exit;
            for edge in &edges[member as usize] {
                match edge.label {
                    Label::Empty => pending.push(edge.target),
                    Label::Anchor(anchor) if holding.contains(&anchor) => pending.push(edge.target),
                    Label::Anchor(anchor) => waits |= anchor == last_anchor,
                    Label::Atom(_) => waits = true,
                }
            }
            if waits {
                list.push(member);
            }
        }
        if list.len() > start {
            list[start..].sort_unstable();
            list.push(COHORT_END);
        }
    }

    /// With no cohort alive, not even the one just started, none can start later: `^a` on `b…`.
    fn keep_searching(&self, exit: u32, list: &mut Vec<u32>) {
        if self.visited[exit as usize] != self.round && !list.is_empty() {
            list.push(SEARCHING);
        }
    }

    fn intern(&mut self, regex: &Compiled, list: &[u32]) -> u32 {
        if let Some(&state) = self.states.by_list.get(list) {
            return state;
        }
        let flags = match list {
            [] => DEAD,
            _ if list.contains(&self.automaton(regex).2) => ACCEPTING,
            _ => 0,
        };
        let states = &mut *self.states;
        let state = states.table.len() as u32 | flags;
        let columns = regex.alphabet.class_count;
        let list: Arc<[u32]> = list.into();
        states.words += list.len() + columns + 16;
        states.table.extend(std::iter::repeat_n(UNKNOWN, columns));
        states.rows.push((list.clone(), None));
        states.by_list.insert(list, state);
        state
    }

    /// The NFA's edges, entry and exit in this direction.
    fn automaton<'a>(&self, regex: &'a Compiled) -> (&'a [Vec<Edge<SetId>>], u32, u32) {
        let (nfa, root) = (&regex.matcher.nfa, &regex.matcher.root);
        match self.direction {
            Direction::Forward => (&nfa.forward, root.entry, root.exit),
            Direction::Backward => (&nfa.backward, root.exit, root.entry),
        }
    }

    /// The edges of the text in the order in which they are met.
    fn anchors(&self) -> [Anchor; 2] {
        match self.direction {
            Direction::Forward => [Anchor::Start, Anchor::End],
            Direction::Backward => [Anchor::End, Anchor::Start],
        }
    }
}

fn row(state: u32) -> usize {
    (state & !(ACCEPTING | DEAD)) as usize
}

fn column(regex: &Compiled, character: char) -> Option<usize> {
    let classes = &regex.alphabet.byte_classes;
    character.is_ascii().then(|| classes[character as usize] as usize)
}
