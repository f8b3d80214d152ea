//! The smallest pieces of documents, kept apart by what they mean for IDs.
//!
//! An `IDREF` needs an ID somewhere in the document, so the smallest piece is not always part of
//! the smallest valid document. Each [`Traits`] therefore has its own smallest piece.

use crate::ElementId;
use std::cell::RefCell;

/// What an element adds to a size; an attribute or a text adds one.
const ELEMENT: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ids {
    Unconcerned,
    /// It holds a reference, and no element that could carry the ID.
    Wanted,
    Available,
}

#[derive(Clone, Copy, Debug)]
pub struct Traits {
    pub ids: Ids,
    /// It holds the second attribute of a break that takes two.
    pub partner: bool,
}

impl Traits {
    pub const NONE: Traits = Traits { ids: Ids::Unconcerned, partner: false };

    fn index(self) -> usize {
        2 * self.ids as usize + usize::from(self.partner)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Start(ElementId, Role),
    End,
    Text(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// The element whose attribute shows the break.
    Site,
    Partner,
}

/// A sequence of tokens in [`Ropes`]; `None` is the empty one.
type Rope = Option<u32>;

#[derive(Default)]
pub struct Ropes(RefCell<Vec<Node>>);

#[derive(Clone, Copy)]
enum Node {
    Token(Token),
    Pair(u32, u32),
}

/// Tokens before and after a gap, which the next piece fills.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub size: u64,
    traits: Traits,
    before: Rope,
    after: Rope,
}

impl Piece {
    pub fn is_too_large(self) -> bool {
        self.size / ELEMENT > super::WITNESS_ELEMENTS
    }
}

/// The smallest piece of some set for each of the traits.
#[derive(Clone, Debug, Default)]
pub struct Smallest([Option<Piece>; 6]);

impl Smallest {
    pub fn empty_piece() -> Smallest {
        let mut only = Smallest::default();
        only.offer(Piece { size: 0, traits: Traits::NONE, before: None, after: None });
        only
    }

    fn pieces(&self) -> impl Iterator<Item = Piece> {
        self.0.iter().flatten().copied()
    }

    pub fn smallest(&self) -> Option<Piece> {
        self.pieces().min_by_key(|piece| piece.size)
    }

    fn would_take(&self, traits: Traits, size: u64) -> bool {
        self.0[traits.index()].is_none_or(|held| size < held.size)
    }

    pub fn offer(&mut self, piece: Piece) -> bool {
        let taken = self.would_take(piece.traits, piece.size);
        if taken {
            self.0[piece.traits.index()] = Some(piece);
        }
        taken
    }

    /// Adds the pieces of `other`, and says whether any was an improvement.
    pub fn merge(&mut self, other: &Smallest) -> bool {
        other.pieces().fold(false, |improved, piece| self.offer(piece) | improved)
    }

    /// The smallest in which every reference can be met.
    pub fn best_document(&self, partner: bool) -> Option<Piece> {
        let valid =
            |piece: &Piece| piece.traits.ids != Ids::Wanted && piece.traits.partner == partner;
        self.pieces().filter(valid).min_by_key(|piece| piece.size)
    }

    /// The same tokens, with the gap before them all.
    pub fn trailing(&self) -> Smallest {
        Smallest(
            self.0.map(|piece| {
                piece.map(|piece| Piece { before: None, after: piece.before, ..piece })
            }),
        )
    }
}

impl Ropes {
    fn add(&self, node: Node) -> Rope {
        let mut nodes = self.0.borrow_mut();
        nodes.push(node);
        Some(nodes.len() as u32 - 1)
    }

    fn join(&self, left: Rope, right: Rope) -> Rope {
        match left.zip(right) {
            Some((left, right)) => self.add(Node::Pair(left, right)),
            None => left.or(right),
        }
    }

    /// An element's tags, with the gap between them.
    pub fn tags(&self, id: ElementId, role: Role, traits: Traits, attributes: usize) -> Piece {
        Piece {
            size: ELEMENT + attributes as u64,
            traits,
            before: self.add(Node::Token(Token::Start(id, role))),
            after: self.add(Node::Token(Token::End)),
        }
    }

    pub fn text(&self, text: &'static str) -> Smallest {
        let mut only = Smallest::default();
        only.offer(Piece {
            size: 1,
            traits: Traits::NONE,
            before: self.add(Node::Token(Token::Text(text))),
            after: None,
        });
        only
    }

    /// Adds to `target` each piece of `outer` with each of `inner` in its gap, and says whether
    /// any was an improvement.
    pub fn improve(&self, target: &mut Smallest, outer: &Smallest, inner: &Smallest) -> bool {
        let mut improved = false;
        for outer in outer.pieces() {
            for inner in inner.pieces() {
                let size = outer.size.saturating_add(inner.size);
                let ids = outer.traits.ids.max(inner.traits.ids);
                let traits = Traits { ids, partner: outer.traits.partner || inner.traits.partner };
                if target.would_take(traits, size) {
                    let (before, after) = (
                        self.join(outer.before, inner.before),
                        self.join(inner.after, outer.after),
                    );
                    improved |= target.offer(Piece { size, traits, before, after });
                }
            }
        }
        improved
    }

    /// Each part in the gap of the one before.
    pub fn nest(&self, parts: &[&Smallest]) -> Smallest {
        parts.iter().fold(Smallest::empty_piece(), |outer, inner| {
            let mut nested = Smallest::default();
            self.improve(&mut nested, &outer, inner);
            nested
        })
    }

    /// The same tokens, with the gap after them all.
    pub fn closed(&self, open: &Smallest) -> Smallest {
        let close = |piece: Piece| Piece {
            before: self.join(piece.before, piece.after),
            after: None,
            ..piece
        };
        Smallest(open.0.map(|piece| piece.map(close)))
    }

    pub fn tokens(&self, piece: Piece) -> Vec<Token> {
        let nodes = self.0.borrow();
        let mut tokens = Vec::new();
        let mut pending: Vec<u32> = [piece.after, piece.before].into_iter().flatten().collect();
        while let Some(index) = pending.pop() {
            match nodes[index as usize] {
                Node::Token(token) => tokens.push(token),
                Node::Pair(left, right) => pending.extend([right, left]),
            }
        }
        tokens
    }
}
