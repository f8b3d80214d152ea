//! Breaks in an element's content.

use super::grammar::Automaton;
use super::smallest::{Smallest, Token};
use super::{Comparison, tags};
use crate::dtd::{Content, Element};
use crate::{ElementId, Error, ErrorKind};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The most pairs of states that comparing two content models may visit.
const PAIRS: usize = 200_000;

impl Comparison<'_> {
    pub(super) fn content(&mut self, old: &Element, new: &Element) -> Result<(), Error> {
        let (index, name) = (old.id.index(), &old.name);
        let allows_text =
            |element: &Element| matches!(element.content, Content::Mixed(_) | Content::Any);
        if allows_text(old) && !allows_text(new) {
            let documents = self.document_holding(old.id, &self.grammar.ropes.text("x"));
            self.add(old, format!("<{name}> no longer allows text"), &documents);
        }

        let successor = Automaton::of(self.new, new)?;
        let allowed = successor.children();
        let mut kept = FxHashMap::default();
        let (mut dropped, mut documents) = (Vec::new(), Smallest::default());
        let grammar = &self.grammar;
        for (&child, around) in &grammar.around[index] {
            // A child that is no longer declared is one break, not one for each parent.
            let Some(renamed) = self.new.find(&self.old.element(child).name) else { continue };
            if allowed.binary_search(&renamed.id).is_ok() {
                kept.insert(child, renamed.id);
                continue;
            }
            let found = grammar.ropes.nest(&[
                &grammar.context[index],
                around,
                &grammar.whole[child.index()],
            ]);
            if found.best_document(false).is_some() {
                documents.merge(&found);
                dropped.push(renamed);
            }
        }
        let dropped = tags(dropped.into_iter(), usize::MAX);
        self.add(old, format!("<{name}> no longer allows {dropped}"), &documents);

        for (state, children) in self.misorderings(old, &successor, &kept)? {
            let documents = self.document_holding(old.id, &children);
            let expected = successor.edges[state].iter().map(|edge| self.new.element(edge.0));
            if let Some(sequence) = self.describe(&children) {
                let expected = match (tags(expected, 6), successor.accepting[state]) {
                    (next, false) if !next.is_empty() => format!(
                        "; it needs {}{next}",
                        if next.contains(',') { "one of " } else { "" }
                    ),
                    _ => String::new(),
                };
                self.add(old, format!("<{name}> can no longer {sequence}{expected}"), &documents);
            }
        }

        if new.content == Content::Empty
            && matches!(old.content, Content::Children(_))
            && self.grammar.automata[index].accepting[0]
        {
            let documents = self.document_holding(old.id, &self.grammar.ropes.text(" "));
            self.add(
                old,
                format!("<{name}> is now EMPTY, so it cannot hold even white space"),
                &documents,
            );
        }
        Ok(())
    }

    fn document_holding(&self, id: ElementId, content: &Smallest) -> Smallest {
        let grammar = &self.grammar;
        grammar.ropes.nest(&[&grammar.context[id.index()], &grammar.tags[id.index()], content])
    }

    /// The sequences of `kept` children that the old model allows and `new` does not, by the
    /// state in which `new` gives up.
    fn misorderings(
        &self,
        old: &Element,
        new: &Automaton,
        kept: &FxHashMap<ElementId, ElementId>,
    ) -> Result<BTreeMap<usize, Smallest>, Error> {
        let grammar = &self.grammar;
        let automaton = &grammar.automata[old.id.index()];
        let mut pairs = vec![(0, 0)];
        let mut numbers = FxHashMap::from_iter([((0, 0), 0)]);
        let mut edges: Vec<Vec<(ElementId, usize)>> = Vec::new();
        // The pair, the child that `new` refuses there, and the old state after it.
        let mut refusals = Vec::new();
        while let Some(&(here, there)) = pairs.get(edges.len()) {
            if pairs.len() > PAIRS {
                let message = format!(
                    "comparing the content of <{}> passes the limit of {PAIRS} states",
                    old.name
                );
                return Err(Error::new(ErrorKind::Limit, old.place.clone(), message));
            }
            let mut row = Vec::new();
            for &(child, next) in &automaton.edges[here] {
                match kept.get(&child).map(|&renamed| new.step(there, renamed)) {
                    Some(Some(other)) => {
                        let number = numbers.entry((next, other)).or_insert_with(|| {
                            pairs.push((next, other));
                            pairs.len() - 1
                        });
                        row.push((child, *number));
                    }
                    Some(None) => refusals.push((edges.len(), child, next)),
                    None => {}
                }
            }
            edges.push(row);
        }
        let beginnings = grammar.beginnings(&edges);
        let endings = grammar.endings(old.id, &|child| kept.contains_key(&child));
        let mut found: BTreeMap<usize, Smallest> = BTreeMap::new();
        for (&(here, there), beginning) in pairs.iter().zip(&beginnings) {
            if automaton.accepting[here] && !new.accepting[there] {
                found.entry(there).or_default().merge(beginning);
            }
        }
        for (pair, child, next) in refusals {
            let sequence = grammar.ropes.nest(&[
                &beginnings[pair],
                &grammar.whole[child.index()],
                &endings[next],
            ]);
            found.entry(pairs[pair].1).or_default().merge(&sequence);
        }
        Ok(found)
    }

    /// The smallest of some sequences of children, in words.
    fn describe(&self, sequences: &Smallest) -> Option<String> {
        let piece = sequences.smallest()?;
        if piece.is_too_large() {
            return Some("hold some of the sequences that it could".to_owned());
        }
        let mut depth = 0;
        let mut names = Vec::new();
        for token in self.grammar.ropes.tokens(piece) {
            match token {
                Token::Start(id, _) => {
                    names.extend((depth == 0).then(|| format!("<{}>", self.old.element(id).name)));
                    depth += 1;
                }
                Token::End => depth -= 1,
                Token::Text(_) => {}
            }
        }
        Some(if names.is_empty() {
            "be empty".to_owned()
        } else {
            format!("hold just {}", names.join(" "))
        })
    }
}
