//! The type of an accumulator. In `List.fold_left (fun all x -> {all, x}) {} numbers`, the first
//! value has type `{}`, and the lambda gives more each time: `int`, then `{int, int}`. The lambda is
//! tried until its result fits its parameter, with repetition in place of growth: `{int*}`.

use bindery_syntax::ast::Expression;

use super::bounds::Bounds;
use super::{Goal, Inference};
use crate::types::{Node, Type, Variable};

const MOST_ROUNDS: usize = 4;
/// Each trial around a lambda multiplies the times that it is checked.
const MOST_NESTED_TRIALS: u32 = 2;

impl Inference {
    /// Checks something for its type alone, and takes back what that reported or asked for.
    /// The answer is `None` if there was an error.
    pub(super) fn trial<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let index = self.index.take();
        let (reported, wanted, coverage) =
            (self.diagnostics.len(), self.file.wanted.len(), self.file.coverage.len());
        self.file.refining += 1;
        let result = check(self);
        self.file.refining -= 1;
        self.index = index;
        let clean = !self.diagnostics[reported..].iter().any(|diagnostic| diagnostic.is_error());
        self.diagnostics.truncate(reported);
        self.file.wanted.truncate(wanted);
        self.file.coverage.truncate(coverage);
        clean.then_some(result)
    }

    /// Binds each variable to a type that holds its first value and whatever the lambdas, given
    /// with their expected types, make of that. Nothing here is trusted: they are checked
    /// afterwards.
    pub(super) fn widen(
        &mut self,
        mut guesses: Vec<(Variable, Type)>,
        lambdas: &[(&Expression, Type)],
    ) {
        let rounds = if self.file.refining > MOST_NESTED_TRIALS { 0 } else { MOST_ROUNDS };
        for round in 0..if guesses.is_empty() { 0 } else { rounds } {
            let mut bounds = Bounds::new(guesses.iter().map(|guess| guess.0).collect());
            for &(lambda, expected) in lambdas {
                let hint = self.with_guessed_parameters(expected, &guesses);
                if let Some(found) =
                    self.trial(|this| this.expression(lambda, Goal::Within(hint)).1)
                {
                    self.collect_bounds(&mut bounds, found, expected);
                }
            }
            let mut grown = false;
            for (guess, results) in guesses.iter_mut().zip(bounds.lower) {
                for result in results {
                    let result = self.unless_diverging(result);
                    if let Ok(joined) = self.join(guess.1, result, false)
                        && !self.types.is_subtype(joined, guess.1).unwrap_or(true)
                    {
                        // What is only replaced, as the best so far is, stays within a union.
                        guess.1 = if round == 0 { joined } else { self.repeated(guess.1, joined) };
                        grown = true;
                    }
                }
            }
            if !grown {
                break;
            }
        }
        for (variable, guess) in guesses {
            if self.types.variable(variable).binding.is_none() {
                let _ = self.bind(variable, guess);
            }
        }
    }

    /// The result stays open, since a guess there would hold the lambda back.
    fn with_guessed_parameters(&mut self, function: Type, guesses: &[(Variable, Type)]) -> Type {
        let Node::Function(from, to) = self.form(function) else { return function };
        let from = self.types.substitute(from, guesses);
        let to = self.with_guessed_parameters(to, guesses);
        self.types.function(from, to)
    }

    /// `larger`, with any number of items in each sequence that has outgrown `smaller`'s.
    fn repeated(&mut self, smaller: Type, larger: Type) -> Type {
        if self.types.is_subtype(larger, smaller).unwrap_or(true) {
            return smaller;
        }
        let each = |this: &mut Self, smaller: &[Type], larger: &[Type]| {
            let pairs = smaller.iter().zip(larger);
            pairs.map(|(&smaller, &larger)| this.repeated(smaller, larger)).collect()
        };
        let node = match (self.form(smaller), self.form(larger)) {
            (Node::Tuple(smaller), Node::Tuple(larger)) => {
                Node::Tuple(each(self, &smaller, &larger))
            }
            (Node::Data(_, smaller), Node::Data(data, larger)) => {
                Node::Data(data, each(self, &smaller, &larger))
            }
            _ => {
                let items = self.types.items(larger);
                let item = self.types.union(items);
                let nullable = self.types.is_subtype(Type::EMPTY, larger).unwrap_or(true);
                return if nullable { self.types.star(item) } else { self.types.plus(item) };
            }
        };
        self.types.intern(node)
    }
}
