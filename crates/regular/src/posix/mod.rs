//! POSIX submatching over any alphabet, without backtracking.
//!
//! Earlier parts of a pattern match as much as they can, outer parts before inner ones; of two
//! alternatives that match the same text the first wins; a group reports its last iteration.
//! The time is at most proportional to input length × pattern size × nesting depth.

mod dissect;
pub(crate) mod nfa;
mod sweep;

use std::ops::Range;

use crate::TooLarge;
use nfa::{Fragment, Nfa};

/// A pattern whose atoms, of type `A`, each match one item. Functions recurse over its nesting,
/// so whoever builds one from a user's text bounds its depth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern<A> {
    Atom(A),
    Anchor(Anchor),
    /// With no parts, this matches the empty input.
    Sequence(Vec<Pattern<A>>),
    /// With no alternatives, this matches nothing.
    Choice(Vec<Pattern<A>>),
    Repeat {
        body: Box<Pattern<A>>,
        min: u32,
        max: Option<u32>,
    },
    /// Reports what its body matched under the given number, counted from 1.
    Group(usize, Box<Pattern<A>>),
}

/// Matches no item, at one end of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    End,
}

/// What a pattern is matched against: a row of items, perhaps cut from a longer one.
pub trait Input<A> {
    fn length(&self) -> usize;

    fn matches(&self, atom: &A, index: usize) -> bool;

    fn is_at(&self, anchor: Anchor, position: usize) -> bool {
        match anchor {
            Anchor::Start => position == 0,
            Anchor::End => position == self.length(),
        }
    }
}

impl<A: PartialEq> Input<A> for [A] {
    fn length(&self) -> usize {
        self.len()
    }

    fn matches(&self, atom: &A, index: usize) -> bool {
        self[index] == *atom
    }
}

/// The spans of a match: group 0 is the whole, and a group that took no part has none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Captures {
    spans: Vec<Option<Range<usize>>>,
}

impl Captures {
    pub(crate) fn new(whole: Range<usize>, group_count: usize) -> Self {
        let mut spans = vec![None; group_count + 1];
        spans[0] = Some(whole);
        Captures { spans }
    }

    pub fn whole(&self) -> Range<usize> {
        self.get(0).expect("group 0 is always set")
    }

    pub fn get(&self, group: usize) -> Option<Range<usize>> {
        self.spans.get(group)?.clone()
    }

    /// Every group's span, starting with group 0.
    pub fn spans(&self) -> &[Option<Range<usize>>] {
        &self.spans
    }

    pub(crate) fn map_positions(mut self, translate: impl Fn(usize) -> usize) -> Self {
        for span in self.spans.iter_mut().flatten() {
            *span = translate(span.start)..translate(span.end);
        }
        self
    }
}

/// The notation of the POSIX test suites: `(0,4)(0,2)(?,?)`.
impl std::fmt::Display for Captures {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.spans.iter().try_for_each(|span| match span {
            Some(span) => write!(out, "({},{})", span.start, span.end),
            None => out.write_str("(?,?)"),
        })
    }
}

/// A compiled [`Pattern`].
#[derive(Clone, Debug)]
pub struct Matcher<A> {
    pub(crate) nfa: Nfa<A>,
    pub(crate) root: Fragment,
    group_count: usize,
}

impl<A: Clone> Matcher<A> {
    /// Compiles `pattern`, unless it has more than `limit` parts once its bounds are written out.
    pub fn new(pattern: &Pattern<A>, limit: usize) -> Result<Self, TooLarge> {
        let (nfa, root) = Nfa::compile(pattern, limit)?;
        Ok(Matcher { nfa, root, group_count: pattern.last_group() })
    }

    pub fn group_count(&self) -> usize {
        self.group_count
    }

    /// The POSIX submatches, if the pattern matches all of `input`.
    pub fn matches_whole(&self, input: &(impl Input<A> + ?Sized)) -> Option<Captures> {
        sweep::Sweeper::new(&self.nfa, input)
            .matches(&self.root, 0..input.length())
            .then(|| self.submatches(input))
    }

    /// The submatches of an `input` that is known to match.
    pub(crate) fn submatches(&self, input: &(impl Input<A> + ?Sized)) -> Captures {
        let whole = 0..input.length();
        let mut captures = Captures::new(whole.clone(), self.group_count);
        sweep::Sweeper::new(&self.nfa, input).dissect(&self.root, whole, &mut captures);
        captures
    }
}

impl<A> Pattern<A> {
    fn last_group(&self) -> usize {
        match self {
            Pattern::Atom(_) | Pattern::Anchor(_) => 0,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter().map(Pattern::last_group).max().unwrap_or(0)
            }
            Pattern::Repeat { body, .. } => body.last_group(),
            Pattern::Group(number, body) => body.last_group().max(*number),
        }
    }
}
