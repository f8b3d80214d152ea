//! Intersections, differences and POSIX splits of types, as types.
//!
//! Each walks the partial derivatives of one type, the guide, beside the derivatives of others
//! that it watches, and divides the guide's items only where the others tell them apart.

use bindery_regular::Regex;

use super::document::Numbering;
use super::eliminate::Equation;
use super::product::Piece;
use super::{Node, TooLarge, Type, Types};

const STATE_LIMIT: usize = 20_000;
const PIECE_LIMIT: usize = 2_000;

/// The words of `guide` that are in `required` and not in `excluded`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Restriction {
    guide: Regex,
    required: Regex,
    excluded: Regex,
}

impl Types {
    /// The values of `subject` that are in `required` and not in `excluded`.
    pub(super) fn refine(
        &mut self,
        subject: Type,
        required: Type,
        excluded: Type,
    ) -> Result<Type, TooLarge> {
        let key = ([subject, required, excluded], self.nominals);
        if let Some(&known) = self.cache.refinements.get(&key) {
            return Ok(known);
        }
        let [guide, required, excluded] = key.0.map(|own| self.regex(own));
        let refined = if self.is_item(subject) {
            self.refine_items(subject, required, excluded)?
        } else {
            let refined = self.restrict(&[Restriction { guide, required, excluded }])?;
            if refined == guide { subject } else { self.type_of(refined) }
        };
        self.cache.refinements.insert(key, refined);
        Ok(refined)
    }

    /// Most matches are on one item, and need no automaton.
    fn refine_items(
        &mut self,
        subject: Type,
        required: Regex,
        excluded: Regex,
    ) -> Result<Type, TooLarge> {
        let mut kept = Vec::new();
        for item in self.items_starting(subject, required) {
            let mut pieces = self.divide(item, [required, excluded])?;
            let count = pieces.len();
            let nullable = |regex| self.cache.arena.nullable(regex);
            pieces.retain(|&(_, [required, excluded])| nullable(required) && !nullable(excluded));
            if count > 1 && pieces.len() == count {
                let own = self.regex(item);
                if !self.has_sequence(&[own], required)? {
                    pieces = vec![(Piece::of(item), [required, excluded])];
                }
            }
            kept.extend(pieces.into_iter().map(|piece| self.refined(piece.0)));
        }
        Ok(if kept == self.items(subject) { subject } else { self.union(kept) })
    }

    /// What reaches each side when the values of `subject` are cut into a longest `left` and a
    /// `right`.
    pub(super) fn split(
        &mut self,
        subject: Type,
        left: Regex,
        right: Regex,
    ) -> Result<(Type, Type), TooLarge> {
        let whole = self.regex(subject);
        let (mut states, mut equations, mut cuts) = (Numbering::new(), Vec::new(), Vec::new());
        states.number((whole, left));
        while let Some(&(guide, left)) = states.members.get(equations.len()) {
            check_limit(equations.len(), STATE_LIMIT)?;
            if self.cache.arena.nullable(right) && !self.has_sequence(&[guide], left)? {
                cuts.push(Restriction {
                    guide: Regex::EMPTY,
                    required: right,
                    excluded: Regex::NOTHING,
                });
                equations.push(Equation { exit: guide, edges: Vec::new() });
                continue;
            }
            let mut equation = Equation { exit: Regex::NOTHING, edges: Vec::new() };
            if self.cache.arena.nullable(left) {
                let longer = self.without_empty(left);
                let excluded = self.cache.arena.concat(longer, right);
                if self.has_sequence(&[guide, right], excluded)? {
                    cuts.push(Restriction { guide, required: right, excluded });
                    equation.exit = Regex::EMPTY;
                }
            }
            for (item, guide) in self.steps(guide) {
                for (piece, [left]) in self.divide(item, [left])? {
                    let rest = self.cache.arena.concat(left, right);
                    if self.has_sequence(&[guide, rest], Regex::NOTHING)? {
                        equation.edges.push((self.refined(piece), states.number((guide, left))));
                    }
                }
            }
            equations.push(equation);
        }
        let sides = [self.solve(equations, 1)?, self.restrict(&cuts)?];
        let [left, right] =
            sides.map(|side| if side == whole { subject } else { self.type_of(side) });
        Ok((left, right))
    }

    fn restrict(&mut self, starts: &[Restriction]) -> Result<Regex, TooLarge> {
        let (mut states, mut equations) = (Numbering::new(), Vec::new());
        for &start in starts {
            if self.has_sequence(&[start.guide, start.required], start.excluded)? {
                states.number(start);
            }
        }
        let start_count = states.members.len();
        while let Some(&Restriction { guide, required, excluded }) =
            states.members.get(equations.len())
        {
            check_limit(equations.len(), STATE_LIMIT)?;
            if !self.has_sequence(&[guide], required)?
                && !self.has_sequence(&[guide, excluded], Regex::NOTHING)?
            {
                equations.push(Equation { exit: guide, edges: Vec::new() });
                continue;
            }
            let arena = &self.cache.arena;
            let ends =
                arena.nullable(guide) && arena.nullable(required) && !arena.nullable(excluded);
            let exit = if ends { Regex::EMPTY } else { Regex::NOTHING };
            let (mut edges, allowed) = (Vec::new(), self.edges(required));
            for (item, guide) in self.steps(guide) {
                if allowed.meeting(self.kind(item)).is_empty() {
                    continue;
                }
                for (piece, [required, excluded]) in self.divide(item, [required, excluded])? {
                    if self.has_sequence(&[guide, required], excluded)? {
                        let next = states.number(Restriction { guide, required, excluded });
                        edges.push((self.refined(piece), next));
                    }
                }
            }
            equations.push(Equation { exit, edges });
        }
        self.solve(equations, start_count)
    }

    /// Divides an item type into pieces on which the derivatives of `watched` are constant, less
    /// those on which the first is empty.
    fn divide<const N: usize>(
        &mut self,
        item: Type,
        watched: [Regex; N],
    ) -> Result<Vec<(Piece, [Regex; N])>, TooLarge> {
        let kind = self.kind(item);
        let mut pieces = vec![(Piece::of(item), [Regex::NOTHING; N])];
        for (index, regex) in watched.into_iter().enumerate() {
            for (rival, after) in self.edges(regex).meeting(kind).into_iter().rev() {
                for (piece, before) in std::mem::take(&mut pieces) {
                    let mut wider = before;
                    wider[index] = self.cache.arena.union(before[index], after);
                    match if wider == before { Side::Outside } else { self.side(&piece, rival)? } {
                        Side::Inside => pieces.push((piece, wider)),
                        Side::Outside => pieces.push((piece, before)),
                        Side::Both => pieces
                            .extend([(piece.within(rival), wider), (piece.without(rival), before)]),
                    }
                }
                check_limit(pieces.len(), PIECE_LIMIT)?;
            }
            pieces.retain(|piece| piece.1[0] != Regex::NOTHING);
        }
        Ok(pieces)
    }

    /// Where a piece lies with respect to an item type.
    pub(super) fn side(&mut self, piece: &Piece, rival: Type) -> Result<Side, TooLarge> {
        let plainly = piece.all.iter().any(|&item| self.covers_item(rival, item));
        Ok(if plainly || !self.has_item(&piece.without(rival))? {
            Side::Inside
        } else if self.has_item(&piece.within(rival))? {
            Side::Both
        } else {
            Side::Outside
        })
    }

    /// A piece as one item type.
    fn refined(&mut self, mut piece: Piece) -> Type {
        if let ([only], []) = (&piece.all[..], &piece.none[..]) {
            return *only;
        }
        if let Node::Refined(all, none) = self.node(piece.all[0]) {
            piece.all.splice(..1, all.iter().copied());
            piece.none.extend(none.iter());
        }
        let narrower = (1..piece.all.len()).find(|&index| {
            self.is_written(piece.all[index])
                && self.is_within(piece.all[index], piece.all[0]) == Ok(true)
        });
        if let Some(index) = narrower {
            piece.all[0] = piece.all.remove(index);
            let base = piece.all[0];
            piece.none.retain(|&other| self.overlaps(base, other) != Ok(false));
        }
        match (&piece.all[..], &piece.none[..]) {
            ([only], []) => *only,
            _ => self.intern(Node::Refined(piece.all.into(), piece.none.into())),
        }
    }

    /// Whether a type could have been written as one, as opposed to a pattern.
    pub(super) fn is_written(&self, subject: Type) -> bool {
        use Node::{AnyItem, Chars, Constructed, Nominal, OneFloat, OneInt, Refined};
        let (mut pending, mut seen) = (vec![subject], rustc_hash::FxHashSet::default());
        while let Some(part) = pending.pop() {
            match self.node(part) {
                AnyItem | OneInt(_) | OneFloat(_) | Chars(..) | Constructed(..) | Nominal
                | Refined(..) => return false,
                node if seen.insert(part) => pending.extend(node.parts()),
                _ => {}
            }
        }
        true
    }

    fn without_empty(&mut self, regex: Regex) -> Regex {
        let arena = &mut self.cache.arena;
        let words = arena.derivatives(regex).into_iter().map(|(symbol, rest)| {
            let first = arena.symbol(symbol);
            arena.concat(first, rest)
        });
        let words: Vec<_> = words.collect();
        arena.union_all(words)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Inside,
    Outside,
    Both,
}

pub(super) fn check_limit(count: usize, limit: usize) -> Result<(), TooLarge> {
    if count > limit { Err(TooLarge { limit }) } else { Ok(()) }
}
