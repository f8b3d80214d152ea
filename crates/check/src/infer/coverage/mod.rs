//! Missed cases and unreachable arms of plain ML matches, with nominals and binders.
//!
//! The values are split column by column, as in Maranget's "Warnings for pattern matching". A
//! nominal is one more constructor: one of those met so far on the way down, or a new one.

mod cover;
mod search;

use bindery_syntax::Span;

use super::Inference;
use crate::problem::Problem;
use crate::typed::Head;
use crate::types::{Pattern, Type};
use crate::walk;

pub(super) struct Question {
    /// Each with whether it has a guard.
    pub rows: Vec<(Head, bool)>,
    pub must_cover: bool,
    pub span: Span,
}

/// A match that types guide, and that takes every value without nominals.
pub(super) struct RegularQuestion {
    pub input: Type,
    /// The patterns of the arms that cannot refuse.
    pub patterns: Vec<Pattern>,
    pub span: Span,
}

impl Inference {
    /// Warns of a missed nominal, now that it is known which types have nominals.
    pub(super) fn check_nominal_coverage(&mut self, question: RegularQuestion) {
        let mut patterns = Pattern::Or(question.patterns);
        if !self.excuse_nominals(&mut patterns) || self.source(question.span.file).library {
            return;
        }
        if let Ok(Some(witness)) = self.types.missing_with_nominals(question.input, &patterns) {
            let example = self.types.show_witness(&witness, self.file.dialect);
            let (example, input) = (format!("nab X in {example}"), Some(question.input));
            self.report(question.span, Problem::MissedCase { example, input, fatal: false });
        }
    }

    /// Lets a pattern take the nominals of the types that have none. Says whether it looks into
    /// any other type.
    fn excuse_nominals(&self, pattern: &mut Pattern) -> bool {
        let mut looks = false;
        for part in walk::parts_mut(pattern) {
            looks |= crate::with_stack(|| self.excuse_nominals(part));
        }
        if let Pattern::Constructor(constructor, _) = pattern {
            let data = self.types.constructor(*constructor).data;
            if self.nominal_types.contains(&data) {
                return true;
            }
            if self.types.data(data).open {
                *pattern =
                    Pattern::Or(vec![std::mem::replace(pattern, Pattern::Any), Pattern::Nominal]);
            }
        }
        looks
    }

    pub(super) fn check_coverage(&mut self, question: &Question) {
        if self.source(question.span.file).library {
            return;
        }
        let arms: Vec<_> =
            question.rows.iter().map(|(head, guarded)| cover::arm(self, head, *guarded)).collect();
        let Some(findings) = search::search(self, &arms, question.must_cover) else {
            return self.report(question.span, Problem::CoverageUnknown);
        };
        for (arm, _) in arms.iter().zip(findings.reached).filter(|found| !found.1) {
            self.report(arm.head.span, Problem::Unreachable(None));
        }
        if let Some(example) = findings.missed {
            let example = example.show(&self.types, self.file.dialect);
            let problem = match findings.refusing {
                Some((slot, nominal)) => Problem::MissedNominal {
                    example,
                    variable: self.binding(slot).span,
                    nominal: self.binding(nominal).name.clone(),
                },
                None => Problem::MissedCase { example, input: None, fatal: false },
            };
            self.report(question.span, problem);
        }
    }
}
