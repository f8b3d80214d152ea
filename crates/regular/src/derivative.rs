//! Antimirov's partial derivatives, and Brzozowski's derivatives as their unions.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{Arena, Node, Regex, Symbol};

impl Arena {
    /// The pairs `(s, r)`, sorted and distinct, such that the non-empty words of `regex` are the
    /// union of all `s · r`. Taken repeatedly, this reaches at most one expression for each
    /// occurrence of a symbol.
    pub fn linear_form(&mut self, regex: Regex) -> Arc<[(Symbol, Regex)]> {
        if let Some(form) = self.linear_forms.get(&regex) {
            return form.clone();
        }
        let mut form = Vec::new();
        let mut seen = FxHashSet::default();
        // Passing down what follows a part keeps derivatives nested to the right, so that each
        // later step along a concatenation takes constant time.
        let mut pending = vec![(regex, Regex::EMPTY)];
        while let Some((part, rest)) = pending.pop() {
            match self.node(part).clone() {
                Node::Nothing | Node::Empty => {}
                Node::Symbol(symbol) => form.push((symbol, rest)),
                _ if !seen.insert((part, rest)) => {}
                Node::Concat(first, second) => {
                    pending.push((first, self.concat(second, rest)));
                    if self.nullable(first) {
                        pending.push((second, rest));
                    }
                }
                Node::Union(alternatives) => {
                    pending.extend(alternatives.iter().map(|&part| (part, rest)));
                }
                Node::Star(operand) | Node::Plus(operand) => {
                    let again = self.star(operand);
                    pending.push((operand, self.concat(again, rest)));
                }
            }
        }
        form.sort_unstable();
        form.dedup();
        let form: Arc<[_]> = form.into();
        self.linear_forms.insert(regex, form.clone());
        form
    }

    /// What is left of the words of `regex` that start with `symbol`.
    pub fn derivative(&mut self, regex: Regex, symbol: Symbol) -> Regex {
        let form = self.linear_form(regex);
        let start = form.partition_point(|&(first, _)| first < symbol);
        let count = form[start..].iter().take_while(|pair| pair.0 == symbol).count();
        match &form[start..start + count] {
            [only] => only.1,
            several => self.union_all(several.iter().map(|pair| pair.1)),
        }
    }

    /// Every derivative of `regex` other than `NOTHING`, sorted by symbol.
    pub fn derivatives(&mut self, regex: Regex) -> Vec<(Symbol, Regex)> {
        self.linear_form(regex)
            .chunk_by(|left, right| left.0 == right.0)
            .map(|pairs| match pairs {
                [only] => *only,
                _ => (pairs[0].0, self.union_all(pairs.iter().map(|pair| pair.1))),
            })
            .collect()
    }

    pub fn matches(&mut self, regex: Regex, word: impl IntoIterator<Item = Symbol>) -> bool {
        let rest = word.into_iter().fold(regex, |rest, symbol| self.derivative(rest, symbol));
        self.nullable(rest)
    }
}
