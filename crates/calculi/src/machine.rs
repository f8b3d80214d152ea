//! Runs a calculus's reduction relation.
//!
//! The machine keeps the evaluation context as a stack and searches on from the last redex, so a
//! step costs the same however deep that lies (Danvy and Nielsen's refocusing).

use std::ops::Range;

use crate::calculus::{Calculus, Evaluated, Rule};
use crate::problem::{Problem, Severity};
use crate::syntax::Term;

/// The node that the machine stands on.
pub(crate) struct Focus<'a, O> {
    pub term: &'a Term<O>,
    pub parent: Option<&'a Term<O>>,
    /// The child that was last left. After a step in a child, the parent is asked again as it
    /// was when it chose that child, since the child's new shape may have made it a redex.
    pub after: Option<usize>,
}

pub(crate) enum Move<O> {
    /// Reduce inside a child, by a congruence rule.
    Enter(usize, Rule),
    /// Likewise, but come back if the child gets stuck.
    Try(usize, Rule),
    /// Nothing is left to do in this node.
    Leave,
    Contract(Rule, Term<O>),
    /// Replace this node, by a step whose redex is counted from here.
    Rewrite(Step, Term<O>),
    /// Contract by the rule, if any, and let the second rule replace the whole term.
    Abort(Option<Rule>, Rule, Term<O>),
    Stop(Ending),
}

#[derive(Debug)]
pub(crate) struct Step {
    pub rule: Rule,
    /// The congruence rules around it, from the outside in.
    pub context: Vec<Rule>,
    /// The position of the redex in the term before the step.
    pub redex: usize,
}

impl Step {
    pub fn new(rule: Rule, redex: usize) -> Step {
        Step { rule, context: Vec::new(), redex }
    }

    /// Such as `E-AppAbs in E-App2`, with the nearest congruence rules.
    pub fn describe(&self) -> String {
        const SHOWN: usize = 4;
        let mut context = self.context.clone();
        context.retain(|rule| !rule.is_empty());
        context.dedup();
        context.reverse();
        if context.len() > SHOWN {
            context.splice(SHOWN.., ["..."]);
        }
        match context[..] {
            [] => self.rule.into(),
            _ => format!("{} in {}", self.rule, context.join(", ")),
        }
    }
}

/// Why a reduction went no further.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    /// Only a free variable is in the way.
    Open(Range<usize>, String),
    Stuck(Range<usize>, String),
    TooLong(u64),
    TooLarge(usize),
}

impl Ending {
    pub fn stuck<O>(term: &Term<O>, reason: impl Into<String>) -> Ending {
        Ending::Stuck(term.span(), reason.into())
    }

    pub fn is_limit(&self) -> bool {
        matches!(self, Ending::TooLong(_) | Ending::TooLarge(_))
    }

    pub fn describe(&self, steps: u64) -> String {
        let steps = format!("{steps} step{}", if steps == 1 { "" } else { "s" });
        match self {
            Ending::Finished => format!("finished after {steps}"),
            Ending::Open(_, reason) | Ending::Stuck(_, reason) => {
                format!("stuck after {steps}: {reason}")
            }
            Ending::TooLong(_) => format!("stopped at the limit of {steps}"),
            Ending::TooLarge(size) => {
                format!("stopped after {steps}, at the limit of {size} nodes")
            }
        }
    }

    /// What to report about the term that was written at `whole`.
    pub fn problem(&self, whole: Range<usize>) -> Option<Problem> {
        let limit =
            |message| Problem::new(Severity::Failed, message).note("`--limit N` raises the limit");
        let stuck = |severity, span: &Range<usize>, reason| {
            let problem = Problem::new(severity, format!("stuck: {reason}"));
            if span.is_empty() { problem } else { problem.at(span.clone()) }
        };
        let problem = match self {
            Ending::Finished => return None,
            Ending::Open(span, reason) => stuck(Severity::Warning, span, reason),
            Ending::Stuck(span, reason) => stuck(Severity::Failed, span, reason),
            Ending::TooLong(steps) => {
                limit(format!("this term has not ended at the limit of {steps} steps"))
            }
            Ending::TooLarge(size) => {
                limit(format!("this term grows past the limit of {size} nodes"))
            }
        };
        Some(problem.at(whole))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub steps: u64,
    /// The most nodes that a term may have, counting a shared part each time it occurs.
    pub size: usize,
}

impl Limits {
    const SIZE: usize = 4_000_000;

    /// A limit that the user raises past the default size raises that too.
    pub fn new(chosen: Option<u64>, default: u64) -> Limits {
        let size = chosen.map_or(0, |limit| usize::try_from(limit).unwrap_or(usize::MAX));
        Limits { steps: chosen.unwrap_or(default), size: size.clamp(Self::SIZE, usize::MAX / 4) }
    }
}

pub(crate) struct Machine<'a, C: Calculus> {
    calculus: &'a C,
    limits: Limits,
    frames: Vec<Frame<C::Operator>>,
    focus: Term<C::Operator>,
    position: usize,
    after: Option<usize>,
    size: usize,
    pub steps: u64,
}

struct Frame<O> {
    parent: Term<O>,
    position: usize,
    after: Option<usize>,
    child: usize,
    rule: Rule,
    catches: bool,
}

impl<'a, C: Calculus> Machine<'a, C> {
    pub fn new(calculus: &'a C, term: &Term<C::Operator>, limits: Limits) -> Self {
        Machine {
            calculus,
            limits,
            frames: Vec::new(),
            focus: term.clone(),
            position: 0,
            after: None,
            size: term.size(),
            steps: 0,
        }
    }

    pub fn run(mut self) -> Evaluated<C::Operator> {
        loop {
            if let Err(ending) = self.advance(false) {
                return (self.term(), ending);
            }
        }
    }

    pub fn step(&mut self) -> Result<Step, Ending> {
        self.advance(true)
    }

    /// The whole term as it stands.
    pub fn term(&self) -> Term<C::Operator> {
        let plug = |term, frame: &Frame<_>| frame.parent.with_child(frame.child, term);
        self.frames.iter().rfold(self.focus.clone(), plug)
    }

    fn advance(&mut self, with_context: bool) -> Result<Step, Ending> {
        loop {
            let (mut step, result) = match self.calculus.decide(Focus {
                term: &self.focus,
                parent: self.frames.last().map(|frame| &frame.parent),
                after: self.after,
            }) {
                next @ (Move::Enter(child, rule) | Move::Try(child, rule)) => {
                    self.enter(child, rule, matches!(next, Move::Try(..)));
                    continue;
                }
                Move::Leave => {
                    self.after = Some(self.leave().ok_or(Ending::Finished)?.0);
                    continue;
                }
                Move::Stop(ending) => {
                    let Some(depth) = self.frames.iter().rposition(|frame| frame.catches) else {
                        return Err(ending);
                    };
                    while self.frames.len() > depth {
                        self.after = self.leave().map(|(child, _)| child);
                    }
                    continue;
                }
                Move::Abort(cause, rule, result) => {
                    self.count(result.size())?;
                    let mut step = Step::new(cause.unwrap_or(rule), self.position);
                    step.context.extend(cause.and(Some(rule)));
                    self.frames.clear();
                    (self.focus, self.position, self.after) = (result, 0, None);
                    return Ok(step);
                }
                Move::Contract(rule, result) => (Step::new(rule, 0), result),
                Move::Rewrite(step, result) => (step, result),
            };
            self.count((self.size - self.focus.size()).saturating_add(result.size()))?;
            step.redex += self.position;
            if with_context {
                step.context.splice(..0, self.frames.iter().map(|frame| frame.rule));
            }
            self.focus = result;
            self.after = self.leave().and_then(|(_, after)| after);
            return Ok(step);
        }
    }

    fn count(&mut self, size: usize) -> Result<(), Ending> {
        if self.steps == self.limits.steps {
            return Err(Ending::TooLong(self.limits.steps));
        }
        if size > self.limits.size.max(self.size) {
            return Err(Ending::TooLarge(self.limits.size));
        }
        self.steps += 1;
        self.size = size;
        Ok(())
    }

    fn enter(&mut self, child: usize, rule: Rule, catches: bool) {
        let inner = self.focus.children()[child].clone();
        let position = self.position;
        self.position += self.focus.offset(child);
        self.frames.push(Frame {
            parent: std::mem::replace(&mut self.focus, inner),
            position,
            after: self.after.take(),
            child,
            rule,
            catches,
        });
    }

    /// Moves to the parent. Returns the child that was left, and the one left before that.
    fn leave(&mut self) -> Option<(usize, Option<usize>)> {
        let frame = self.frames.pop()?;
        self.focus = frame.parent.with_child(frame.child, self.focus.clone());
        self.position = frame.position;
        Some((frame.child, frame.after))
    }
}
