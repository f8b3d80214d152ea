//! Runs one fragment backwards over the input, from many ends at once.
//!
//! A thread carries a tag. When two meet, the older one survives, and that is the one that began
//! further right; so the thread that reaches the entry stands for the longest match from there.

use std::ops::Range;

use super::Input;
use super::nfa::{Fragment, Label, Nfa};

/// A set of positions, as runs in descending order.
#[derive(Default)]
pub(super) struct Positions(Vec<Range<usize>>);

impl Positions {
    pub fn only(position: usize) -> Self {
        let mut positions = Positions::default();
        positions.add_lowest(position);
        positions
    }

    pub fn add_lowest(&mut self, position: usize) {
        match self.0.last_mut() {
            Some(run) if run.start <= position + 1 => run.start = position,
            _ => self.0.push(position..position + 1),
        }
    }

    fn descending(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|run| run.clone().rev())
    }
}

pub(super) struct Sweeper<'a, A, I: ?Sized> {
    nfa: &'a Nfa<A>,
    input: &'a I,
    /// For each state, the last round in which a thread stood on it.
    visited: Vec<u64>,
    round: u64,
    /// The threads about to read an item, oldest first.
    threads: Vec<Thread<'a, A>>,
    spare: Vec<Thread<'a, A>>,
    pending: Vec<u32>,
    /// The tag of the thread that reached the entry in this round.
    arrived: Option<usize>,
}

struct Thread<'a, A> {
    atom: &'a A,
    target: u32,
    tag: usize,
}

impl<'a, A, I: Input<A> + ?Sized> Sweeper<'a, A, I> {
    pub fn new(nfa: &'a Nfa<A>, input: &'a I) -> Self {
        Sweeper {
            nfa,
            input,
            visited: vec![0; nfa.backward.len()],
            round: 0,
            threads: Vec::new(),
            spare: Vec::new(),
            pending: Vec::new(),
            arrived: None,
        }
    }

    pub fn matches(&mut self, fragment: &Fragment, span: Range<usize>) -> bool {
        fragment.width.is_none_or(|width| width == span.len())
            && (self.longest(fragment, span.start, &Positions::only(span.end))).is_some()
    }

    /// The furthest of `ends` at which a match from `start` can end.
    pub fn longest(
        &mut self,
        fragment: &Fragment,
        start: usize,
        ends: &Positions,
    ) -> Option<usize> {
        let mut longest = None;
        self.sweep(fragment, start, ends, |position, end| {
            if position == start {
                longest = Some(end);
            }
        });
        longest
    }

    /// Calls `found(start, end)` for each start of a match, descending to `lowest`, with the
    /// furthest of `ends` that it reaches.
    pub fn sweep(
        &mut self,
        fragment: &Fragment,
        lowest: usize,
        ends: &Positions,
        mut found: impl FnMut(usize, usize),
    ) {
        let mut ends = ends.descending().peekable();
        while let Some(mut position) = ends.peek().copied().filter(|&end| end >= lowest) {
            self.begin_round();
            loop {
                if ends.next_if_eq(&position).is_some() {
                    self.spread(fragment, fragment.exit, position, position);
                }
                if let Some(end) = self.arrived {
                    found(position, end);
                }
                if position == lowest || self.threads.is_empty() {
                    break;
                }
                position -= 1;
                self.read(fragment, position);
            }
        }
    }

    /// Where the last iteration starts when `body` is repeated over `span`, each iteration
    /// taking as much as it can. Finding each iteration in turn would take quadratic time, so a
    /// thread's tag is the answer for the rest of the span, or the span's end in the last one.
    pub fn last_iteration(&mut self, body: &Fragment, span: Range<usize>) -> usize {
        self.begin_round();
        self.spread(body, body.exit, span.end, span.end);
        let mut last = span.end;
        for position in span.clone().rev() {
            self.read(body, position);
            if let Some(tag) = self.arrived {
                last = if tag == span.end { position } else { tag };
                self.spread(body, body.exit, position, last);
            }
        }
        last
    }

    fn begin_round(&mut self) {
        self.round += 1;
        self.threads.clear();
        self.arrived = None;
    }

    /// Moves every thread left over the item at `position`.
    fn read(&mut self, fragment: &Fragment, position: usize) {
        let spare = std::mem::take(&mut self.spare);
        let threads = std::mem::replace(&mut self.threads, spare);
        self.begin_round();
        for thread in &threads {
            if self.input.matches(thread.atom, position) {
                self.spread(fragment, thread.target, position, thread.tag);
            }
        }
        self.spare = threads;
    }

    /// Follows the edges that read nothing, from `state`.
    fn spread(&mut self, fragment: &Fragment, state: u32, position: usize, tag: usize) {
        self.pending.push(state);
        while let Some(state) = self.pending.pop() {
            if std::mem::replace(&mut self.visited[state as usize], self.round) == self.round {
                continue;
            }
            if state == fragment.entry {
                self.arrived = Some(tag);
                continue;
            }
            for edge in &self.nfa.backward[state as usize] {
                let target = edge.target;
                match &edge.label {
                    Label::Atom(atom) => self.threads.push(Thread { atom, target, tag }),
                    Label::Anchor(anchor) if !self.input.is_at(*anchor, position) => {}
                    Label::Anchor(_) | Label::Empty => self.pending.push(target),
                }
            }
        }
    }
}
