//! Second guesses at the types of parameters that have no annotation.
//!
//! In `let figure name : <p> = <p>{name}<img alt={name}/></p>`, the first use makes `name` any
//! content of a paragraph, and the second needs a string. The definition is then checked again,
//! with the smaller type chosen at the first use.

use bindery_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Inference;
use super::unify::Mismatch;
use crate::types::{Node, Type, Variable};

const MOST_ROUNDS: usize = 4;

/// An expression, and the position of a variable among the unknown ones in its type.
type Occasion = (Span, usize);

#[derive(Default)]
pub(super) struct Guesses {
    /// The variables that were given the largest type that their first use allows.
    made: FxHashMap<Variable, Occasion>,
    better: FxHashMap<Occasion, Type>,
    improved: bool,
}

impl Inference {
    /// Checks a top-level phrase, and again for as long as its errors show better guesses.
    pub(super) fn with_second_guesses<T>(&mut self, check: impl Fn(&mut Self) -> T) -> T {
        let (file, index) = (&self.file, self.index.as_ref());
        let (reported, wanted, scope) =
            (self.diagnostics.len(), file.wanted.len(), file.scope.mark());
        let (coverage, regular) = (file.coverage.len(), file.regular_coverage.len());
        let indexed = index.map(|own| (own.types.len(), own.definitions.len(), own.literals.len()));
        let mut result = check(self);
        for _ in 0..MOST_ROUNDS {
            if !std::mem::take(&mut self.file.guesses.improved) {
                break;
            }
            self.diagnostics.truncate(reported);
            self.file.wanted.truncate(wanted);
            self.file.coverage.truncate(coverage);
            self.file.regular_coverage.truncate(regular);
            self.file.scope.leave(scope);
            if let Some((index, (types, definitions, literals))) = self.index.as_mut().zip(indexed)
            {
                index.types.truncate(types);
                index.definitions.truncate(definitions);
                index.literals.truncate(literals);
            }
            result = check(self);
        }
        self.file.guesses = Guesses::default();
        result
    }

    /// As [`flow`](Self::flow), for the expression at `span`.
    pub(super) fn flow_guessing(
        &mut self,
        actual: Type,
        expected: Type,
        span: Span,
    ) -> Result<(), Mismatch> {
        if self.types.has_variables(actual) && self.is_regular(expected) {
            for (position, variable) in self.flexible_variables(actual).into_iter().enumerate() {
                self.file.guesses.made.insert(variable, (span, position));
                if let Some(&better) = self.file.guesses.better.get(&(span, position)) {
                    self.bind(variable, better)?;
                }
            }
        }
        let outcome = self.flow(actual, expected);
        if let Err(Mismatch::NotIncluded(_, needed) | Mismatch::Different(_, needed)) = outcome
            && self.file.refining == 0
        {
            self.improve_guesses(actual, needed, span);
        }
        outcome
    }

    fn improve_guesses(&mut self, actual: Type, needed: Type, span: Span) {
        let needed = self.types.resolve(needed);
        if self.types.has_variables(needed) {
            return;
        }
        let (mut pending, mut seen) = (vec![actual], FxHashSet::default());
        while let Some(next) = pending.pop() {
            if !self.types.has_variables(next) || !seen.insert(next) {
                continue;
            }
            let &Node::Variable(variable) = self.types.node(next) else {
                pending.extend(self.types.node(next).parts());
                continue;
            };
            let Some(guess) = self.types.variable(variable).binding else { continue };
            pending.push(guess);
            let Some(&occasion) = self.file.guesses.made.get(&variable) else { continue };
            if occasion.0 == span || self.fits(guess, needed) {
                continue;
            }
            let suits = |&own: &Type| self.fits(own, guess) && self.fits(own, needed);
            if let Some(better) = [needed, Type::STRING].into_iter().find(suits) {
                self.file.guesses.better.insert(occasion, better);
                self.file.guesses.improved = true;
            }
        }
    }
}
