//! Hash-consed expressions and their simplifying constructors.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Symbol;

/// An expression in an [`Arena`]. Its parts always have smaller indices than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Regex(u32);

impl Regex {
    /// Matches no word.
    pub const NOTHING: Regex = Regex(0);
    /// Matches the empty word only.
    pub const EMPTY: Regex = Regex(1);

    /// A dense index, for side tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The outermost operator of an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Nothing,
    Empty,
    Symbol(Symbol),
    /// Nested as it was built; [`Arena::factors`] flattens it.
    Concat(Regex, Regex),
    /// Two or more alternatives, sorted and distinct, none of them a union. `r?` is `ε | r`.
    Union(Arc<[Regex]>),
    Star(Regex),
    /// The operand is never nullable.
    Plus(Regex),
}

/// A set of expressions that share their parts.
#[derive(Clone, Debug)]
pub struct Arena {
    entries: Vec<Entry>,
    indices: FxHashMap<Node, Regex>,
    pub(crate) linear_forms: FxHashMap<Regex, Arc<[(Symbol, Regex)]>>,
}

#[derive(Clone, Debug)]
struct Entry {
    node: Node,
    nullable: bool,
}

impl Default for Arena {
    fn default() -> Self {
        let mut arena = Arena {
            entries: Vec::new(),
            indices: FxHashMap::default(),
            linear_forms: FxHashMap::default(),
        };
        arena.intern(Node::Nothing, false);
        arena.intern(Node::Empty, true);
        arena
    }
}

impl Arena {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn node(&self, regex: Regex) -> &Node {
        &self.entries[regex.index()].node
    }

    /// Whether `regex` matches the empty word.
    pub fn nullable(&self, regex: Regex) -> bool {
        self.entries[regex.index()].nullable
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Regex {
        self.intern(Node::Symbol(symbol), false)
    }

    pub fn concat(&mut self, first: Regex, second: Regex) -> Regex {
        match (first, second) {
            (Regex::NOTHING, _) | (_, Regex::NOTHING) => Regex::NOTHING,
            (Regex::EMPTY, other) | (other, Regex::EMPTY) => other,
            _ => {
                let nullable = self.nullable(first) && self.nullable(second);
                self.intern(Node::Concat(first, second), nullable)
            }
        }
    }

    /// The concatenation of `factors`, nested to the right.
    pub fn concat_all(&mut self, factors: impl IntoIterator<Item = Regex>) -> Regex {
        let factors: Vec<Regex> = factors.into_iter().collect();
        factors.into_iter().rfold(Regex::EMPTY, |rest, factor| self.concat(factor, rest))
    }

    pub fn union(&mut self, first: Regex, second: Regex) -> Regex {
        match (first, second) {
            (Regex::NOTHING, other) | (other, Regex::NOTHING) => other,
            _ if first == second => first,
            _ => self.union_all([first, second]),
        }
    }

    pub fn union_all(&mut self, alternatives: impl IntoIterator<Item = Regex>) -> Regex {
        let mut flat = Vec::new();
        for alternative in alternatives {
            match self.node(alternative) {
                Node::Nothing => {}
                Node::Union(inner) => flat.extend_from_slice(inner),
                _ => flat.push(alternative),
            }
        }
        flat.sort();
        flat.dedup();
        if flat.first() == Some(&Regex::EMPTY) && flat[1..].iter().any(|&r| self.nullable(r)) {
            flat.remove(0);
        }
        match flat[..] {
            [] => Regex::NOTHING,
            [only] => only,
            _ => {
                let nullable = flat.iter().any(|&r| self.nullable(r));
                self.intern(Node::Union(flat.into()), nullable)
            }
        }
    }

    pub fn optional(&mut self, regex: Regex) -> Regex {
        match *self.node(regex) {
            Node::Plus(operand) => self.star(operand),
            _ => self.union(Regex::EMPTY, regex),
        }
    }

    pub fn star(&mut self, regex: Regex) -> Regex {
        match self.node(regex) {
            Node::Nothing | Node::Empty => Regex::EMPTY,
            Node::Star(_) => regex,
            &Node::Plus(operand) => self.star(operand),
            Node::Union(alternatives) if alternatives[0] == Regex::EMPTY => {
                let operand = self.union_all(alternatives[1..].to_owned());
                self.star(operand)
            }
            _ => self.intern(Node::Star(regex), true),
        }
    }

    pub fn plus(&mut self, regex: Regex) -> Regex {
        match self.node(regex) {
            Node::Nothing | Node::Plus(_) => regex,
            _ if self.nullable(regex) => self.star(regex),
            _ => self.intern(Node::Plus(regex), false),
        }
    }

    /// The operands of a concatenation however it is nested, in order; none for `ε`.
    pub fn factors(&self, regex: Regex) -> Vec<Regex> {
        let mut factors = Vec::new();
        let mut pending = vec![regex];
        while let Some(regex) = pending.pop() {
            match *self.node(regex) {
                Node::Empty => {}
                Node::Concat(first, second) => pending.extend([second, first]),
                _ => factors.push(regex),
            }
        }
        factors
    }

    /// The symbols in `regex`, sorted and distinct. Each occurs in some word that it matches.
    pub fn symbols(&self, regex: Regex) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![regex];
        while let Some(regex) = pending.pop() {
            if !seen.insert(regex) {
                continue;
            }
            match self.node(regex) {
                Node::Nothing | Node::Empty => {}
                Node::Symbol(symbol) => symbols.push(*symbol),
                Node::Concat(first, second) => pending.extend([first, second]),
                Node::Union(alternatives) => pending.extend_from_slice(alternatives),
                Node::Star(operand) | Node::Plus(operand) => pending.push(*operand),
            }
        }
        symbols.sort_unstable();
        symbols
    }

    fn intern(&mut self, node: Node, nullable: bool) -> Regex {
        *self.indices.entry(node).or_insert_with_key(|node| {
            let index = u32::try_from(self.entries.len()).expect("fewer than 2^32 expressions");
            self.entries.push(Entry { node: node.clone(), nullable });
            Regex(index)
        })
    }
}
