//! Writes out the proof of a subtyping that holds, by the rules of the thesis's Figure 4.4a.
//!
//! As in its Example 16, (Norm) goes straight to the monomials, without (LL), (LR1) and (LR2).
//! `Cn` is the set of the `n` goals that the (Norm) steps below have assumed.

use super::derivative::{derivative, first_labels};
use super::subtyping::Subtyper;
use super::types::{Kind, Type};
use crate::problem::Fallible;
use crate::show::text::{SUBTYPE, Style, TURNSTILE};
use crate::show::{Recorder, Text};
use crate::syntax::deep;

pub(super) fn prove(
    subtyper: &mut Subtyper,
    smaller: &Type,
    larger: &Type,
    recorder: &mut Recorder,
) -> Fallible<()> {
    Prover { subtyper, recorder, assumed: Vec::new() }.types(smaller, larger)
}

/// `context ⊢ smaller ≤ larger`.
pub(super) fn judgement(assumptions: usize, smaller: &Type, larger: &Type) -> Text {
    let mut text = Text::default();
    if assumptions > 0 {
        text.word(Style::Variable, format!("C{assumptions}")).plain(" ");
    }
    text.glyph(TURNSTILE).append(smaller.text()).glyph(SUBTYPE).append(larger.text());
    text
}

struct Prover<'a, 'b> {
    subtyper: &'a mut Subtyper<'b>,
    recorder: &'a mut Recorder,
    assumed: Vec<(Type, Type)>,
}

impl Prover<'_, '_> {
    fn types(&mut self, smaller: &Type, larger: &Type) -> Fallible<()> {
        self.recorder.reach(self.assumed.len());
        let goal = (smaller.clone(), larger.clone());
        let start = self.recorder.start();
        let is_assumed = self.assumed.contains(&goal);
        if !is_assumed && self.recorder.is_on() {
            self.assumed.push(goal);
            if smaller.is_nullable() {
                let empty = || judgement(self.assumed.len(), &Type::empty(), &Type::empty());
                self.recorder.conclude(start, "LE", empty);
            }
            for label in first_labels(smaller) {
                deep(|| self.monomial(&label, smaller, larger))?;
            }
            self.assumed.pop();
        }
        let rule = if is_assumed { "Hyp" } else { "Norm" };
        self.recorder.conclude(start, rule, || judgement(self.assumed.len(), smaller, larger));
        Ok(())
    }

    fn monomial(&mut self, label: &Type, smaller: &Type, larger: &Type) -> Fallible<()> {
        let start = self.recorder.start();
        let accepting = self.subtyper.accepting(label, first_labels(larger))?;
        for other in accepting.iter().filter(|other| *other != label) {
            self.labels(label, other)?;
        }
        let left = derivative(smaller, std::slice::from_ref(label)).expect("the label comes first");
        let right = derivative(larger, &accepting).expect("the subtyping holds");
        self.types(&left, &right)?;
        let monomial = |label: &Type| {
            Some(Type::pair(label.clone(), derivative(larger, std::slice::from_ref(label))?))
        };
        let monomials = Type::any_of(accepting.iter().filter_map(monomial).collect())
            .expect("the subtyping holds");
        self.recorder.conclude(start, "LN", || {
            judgement(self.assumed.len(), &Type::pair(label.clone(), left), &monomials)
        });
        Ok(())
    }

    fn labels(&mut self, smaller: &Type, larger: &Type) -> Fallible<()> {
        let start = self.recorder.start();
        for (left, right) in self.subtyper.premises(smaller, larger) {
            self.types(&left, &right)?;
        }
        let rule = match smaller.kind() {
            Kind::Arrow(..) => "Arrow",
            Kind::Forall(..) => "Forall",
            _ => "T",
        };
        self.recorder.conclude(start, rule, || judgement(self.assumed.len(), smaller, larger));
        Ok(())
    }
}
