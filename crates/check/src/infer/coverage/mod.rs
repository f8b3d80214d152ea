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

pub(super) struct Question {
    /// Each with whether it has a guard.
    pub rows: Vec<(Head, bool)>,
    pub must_cover: bool,
    pub span: Span,
}

impl Inference {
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
