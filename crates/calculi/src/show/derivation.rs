//! Derivation trees, and how a checker records one as it goes.

use super::Text;
use crate::calculus::Rule;
use crate::problem::{Fallible, Problem, Severity};

/// The most characters that a derivation's judgements may hold together.
const LARGEST: usize = 1_000_000;
/// The most rules that may stand above one another.
const TALLEST: usize = 200;

#[derive(Debug)]
pub(crate) struct Derivation {
    /// Empty for a side condition.
    pub rule: Rule,
    pub conclusion: Text,
    pub premises: Vec<Derivation>,
    height: usize,
}

/// A stack of finished derivations. One that is switched off does no work.
pub(crate) struct Recorder {
    state: State,
    finished: Vec<Derivation>,
    size: usize,
}

#[derive(PartialEq)]
enum State {
    Off,
    On,
    Overflowed,
}

/// Where the premises of a rule start.
#[derive(Clone, Copy)]
pub(crate) struct Start(usize);

impl Recorder {
    pub fn new(is_on: bool) -> Self {
        let state = if is_on { State::On } else { State::Off };
        Recorder { state, finished: Vec::new(), size: 0 }
    }

    pub fn is_on(&self) -> bool {
        self.state == State::On
    }

    pub fn start(&self) -> Start {
        Start(self.finished.len())
    }

    /// Like [`Recorder::start`], with the last finished derivation as the first premise.
    pub fn start_with_last(&self) -> Start {
        Start(self.finished.len().saturating_sub(1))
    }

    /// Applies `rule` to all that was derived since `start`.
    pub fn conclude(&mut self, start: Start, rule: Rule, conclusion: impl FnOnce() -> Text) {
        if !self.is_on() {
            return;
        }
        let conclusion = conclusion();
        let premises = self.finished.split_off(start.0);
        let height = 1 + premises.iter().map(|premise| premise.height).max().unwrap_or(0);
        self.size += conclusion.width();
        self.finished.push(Derivation { rule, conclusion, premises, height });
        if self.size > LARGEST || height > TALLEST {
            self.state = State::Overflowed;
        }
    }

    /// Gives up at once if the derivation is known to be this tall.
    pub fn reach(&mut self, height: usize) {
        if self.is_on() && height > TALLEST {
            self.state = State::Overflowed;
        }
    }

    pub fn condition(&mut self, text: impl FnOnce() -> Text) {
        self.conclude(self.start(), "", text);
    }

    pub fn finish(mut self) -> Fallible<Option<Derivation>> {
        if self.state == State::Overflowed {
            let problem = Problem::new(Severity::Failed, "the derivation is too large to show");
            return Err(
                problem.note(format!("the limits are {TALLEST} levels and {LARGEST} characters"))
            );
        }
        Ok(self.finished.pop())
    }
}
