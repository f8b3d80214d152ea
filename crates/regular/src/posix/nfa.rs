//! Thompson's automaton of a pattern, which remembers the states that each part owns.

use super::{Anchor, Pattern};
use crate::TooLarge;

#[derive(Clone, Debug)]
pub(crate) struct Nfa<A> {
    pub forward: Vec<Vec<Edge<A>>>,
    /// The same edges, reversed.
    pub backward: Vec<Vec<Edge<A>>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Edge<A> {
    pub label: Label<A>,
    pub target: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum Label<A> {
    Empty,
    Anchor(Anchor),
    Atom(A),
}

/// The automaton of one part. Walking backwards from `exit`, the only way out is `entry`.
#[derive(Clone, Debug)]
pub(crate) struct Fragment {
    pub entry: u32,
    pub exit: u32,
    /// The length of all its matches, if they have one length.
    pub width: Option<usize>,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// There is no group inside, so how it matches is of no interest.
    Opaque,
    Group(usize, Box<Fragment>),
    Sequence(Vec<Fragment>),
    Choice(Vec<Fragment>),
    /// Copies of one body, of which the first `min` must match. The last may be a `Loop`.
    Repeat {
        copies: Vec<Fragment>,
        min: usize,
    },
    /// One or more iterations.
    Loop(Box<Fragment>),
}

impl Fragment {
    pub fn is_opaque(&self) -> bool {
        matches!(self.shape, Shape::Opaque)
    }
}

impl<A: Clone> Nfa<A> {
    pub fn compile(pattern: &Pattern<A>, limit: usize) -> Result<(Self, Fragment), TooLarge> {
        let mut compiler =
            Compiler { nfa: Nfa { forward: Vec::new(), backward: Vec::new() }, parts: 0, limit };
        let entry = compiler.state();
        let root = compiler.fragment(pattern, entry)?;
        Ok((compiler.nfa, root))
    }
}

struct Compiler<A> {
    nfa: Nfa<A>,
    parts: usize,
    limit: usize,
}

impl<A: Clone> Compiler<A> {
    fn fragment(&mut self, pattern: &Pattern<A>, entry: u32) -> Result<Fragment, TooLarge> {
        self.parts += 1;
        if self.parts > self.limit {
            return Err(TooLarge { limit: self.limit });
        }
        let (exit, width, shape) = match pattern {
            Pattern::Atom(atom) => {
                let exit = self.follow(entry, Label::Atom(atom.clone()));
                (exit, Some(1), Shape::Opaque)
            }
            Pattern::Anchor(anchor) => {
                let exit = self.follow(entry, Label::Anchor(*anchor));
                (exit, Some(0), Shape::Opaque)
            }
            Pattern::Group(number, body) => {
                let body = self.fragment(body, entry)?;
                (body.exit, body.width, Shape::Group(*number, body.into()))
            }
            Pattern::Sequence(patterns) => {
                let mut parts = Vec::new();
                let mut exit = entry;
                for pattern in patterns {
                    let part = self.fragment(pattern, exit)?;
                    exit = part.exit;
                    parts.push(part);
                }
                (exit, total_width(&parts), shape(parts, Shape::Sequence))
            }
            Pattern::Choice(patterns) => {
                let exit = self.state();
                let mut parts = Vec::new();
                for pattern in patterns {
                    let part = self.fragment(pattern, entry)?;
                    self.edge(part.exit, Label::Empty, exit);
                    parts.push(part);
                }
                let width = parts.first().and_then(|first| first.width);
                let width = width.filter(|_| parts.iter().all(|part| part.width == width));
                (exit, width, shape(parts, Shape::Choice))
            }
            Pattern::Repeat { body, min, max } => self.repeat(body, *min, *max, entry)?,
        };
        Ok(Fragment { entry, exit, width, shape })
    }

    fn repeat(
        &mut self,
        body: &Pattern<A>,
        min: u32,
        max: Option<u32>,
        entry: u32,
    ) -> Result<(u32, Option<usize>, Shape), TooLarge> {
        let count = max.unwrap_or(min.max(1));
        let exit = self.state();
        let mut copies = Vec::new();
        let mut current = entry;
        for index in 0..count {
            if index >= min {
                self.edge(current, Label::Empty, exit);
            }
            let copy = if max.is_none() && index + 1 == count {
                self.looped(body, current)?
            } else {
                self.fragment(body, current)?
            };
            current = copy.exit;
            copies.push(copy);
        }
        self.edge(current, Label::Empty, exit);
        let width = total_width(&copies).filter(|_| max == Some(min));
        let min = min as usize;
        let shape = shape(copies, |copies| Shape::Repeat { copies, min });
        Ok((exit, width, shape))
    }

    fn looped(&mut self, body: &Pattern<A>, entry: u32) -> Result<Fragment, TooLarge> {
        let again = self.follow(entry, Label::Empty);
        let body = self.fragment(body, again)?;
        self.edge(body.exit, Label::Empty, again);
        Ok(Fragment {
            entry,
            exit: self.follow(body.exit, Label::Empty),
            width: None,
            shape: match body.shape {
                Shape::Opaque => Shape::Opaque,
                _ => Shape::Loop(body.into()),
            },
        })
    }

    fn state(&mut self) -> u32 {
        self.nfa.forward.push(Vec::new());
        self.nfa.backward.push(Vec::new());
        self.nfa.forward.len() as u32 - 1
    }

    /// Adds an edge to a new state, which it returns.
    fn follow(&mut self, source: u32, label: Label<A>) -> u32 {
        let target = self.state();
        self.edge(source, label, target);
        target
    }

    fn edge(&mut self, source: u32, label: Label<A>, target: u32) {
        self.nfa.backward[target as usize].push(Edge { label: label.clone(), target: source });
        self.nfa.forward[source as usize].push(Edge { label, target });
    }
}

fn total_width(parts: &[Fragment]) -> Option<usize> {
    parts.iter().map(|part| part.width).sum()
}

fn shape(parts: Vec<Fragment>, build: impl FnOnce(Vec<Fragment>) -> Shape) -> Shape {
    if parts.iter().all(Fragment::is_opaque) { Shape::Opaque } else { build(parts) }
}
