//! Reduction in which a user chooses each redex.
//!
//! There is no state: every request holds all the choices so far, and they are replayed.

use crate::calculus::{Calculus, Options};
use crate::command::TRACE_LIMIT;
use crate::machine::{Ending, Limits, Machine, Step};
use crate::problem::{Fallible, Problem, Severity};
use crate::show::{Mark, html};
use crate::syntax::Term;

/// A term with more nodes than this is too large to click in.
const LARGEST: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// The redex that the strategy takes.
    Next,
    /// The redex whose element has this `data-position`.
    At(usize),
}

#[derive(Clone, Debug)]
pub struct Exploration {
    /// The start of each term in the file, as text.
    pub terms: Vec<String>,
    /// The first term, then one for each choice that could be followed.
    pub lines: Vec<Line>,
    /// Why the strategy has no further step, if it has none.
    pub ending: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// The term, for [`crate::STYLE`]. In the last line every redex is marked.
    pub html: String,
    /// The rule that leads to the next line.
    pub rule: Option<String>,
}

pub(crate) fn explore<C: Calculus>(
    source: &str,
    options: &Options,
    index: usize,
    choices: &[Choice],
) -> Fallible<Exploration> {
    let (calculus, terms) = C::parse(source, options)?;
    let mut term = match terms.get(index).or(terms.last()) {
        Some(term) if term.size() <= LARGEST => term.clone(),
        Some(term) => {
            return Err(Problem::rejected(
                term.span(),
                format!("the stepper shows at most {LARGEST} nodes"),
            ));
        }
        None => return Err(Problem::new(Severity::Rejected, "there is no term to reduce")),
    };
    let limits = Limits { steps: 1, size: LARGEST };
    let mut choices = choices.iter();
    let mut lines = Vec::new();
    let next = loop {
        let mut machine = Machine::new(&calculus, &term, limits);
        let mut next = machine.step();
        if lines.len() as u64 == TRACE_LIMIT && next.is_ok() {
            next = Err(Ending::TooLong(TRACE_LIMIT));
        }
        let (step, result) = match (choices.next(), next) {
            (Some(Choice::Next), Ok(step)) => (step, machine.term()),
            (Some(&Choice::At(position)), Ok(step)) if position == step.redex => {
                (step, machine.term())
            }
            (Some(&Choice::At(position)), next) => match contract_at(&calculus, &term, position) {
                Some(chosen) => chosen,
                None => break next,
            },
            (_, next) => break next,
        };
        lines.push(Line {
            html: html::text(&term.marked(&[Mark::next(step.redex)])),
            rule: Some(step.describe()),
        });
        term = result;
    };
    let mut marks: Vec<Mark> = next.iter().map(|step| Mark::next(step.redex)).collect();
    marks.extend(redexes(&calculus, &term).into_iter().map(Mark::other));
    marks.sort_by_key(|mark| mark.position);
    marks.dedup_by_key(|mark| mark.position);
    let ending = next.err().map(|ending| ending.describe(lines.len() as u64));
    lines.push(Line { html: html::text(&term.marked(&marks)), rule: None });
    Ok(Exploration { terms: terms.iter().map(Term::excerpt).collect(), lines, ending })
}

/// The positions of all the redexes that the relation allows.
pub(crate) fn redexes<C: Calculus>(calculus: &C, term: &Term<C::Operator>) -> Vec<usize> {
    let mut found = Vec::new();
    let mut pending = vec![(term, 0)];
    while let Some((term, position)) = pending.pop() {
        found.extend(calculus.contract(term).map(|_| position));
        for (index, child) in term.children().iter().enumerate() {
            if calculus.reduces_in(term, index) {
                pending.push((child, position + term.offset(index)));
            }
        }
    }
    found
}

pub(crate) fn contract_at<C: Calculus>(
    calculus: &C,
    term: &Term<C::Operator>,
    position: usize,
) -> Option<(Step, Term<C::Operator>)> {
    let mut path = Vec::new();
    let (mut current, mut rest) = (term, position);
    while rest > 0 {
        let child = (0..current.children().len()).rfind(|&child| current.offset(child) <= rest)?;
        calculus.reduces_in(current, child).then_some(())?;
        path.push((current, child));
        rest -= current.offset(child);
        current = &current.children()[child];
    }
    let (rule, result) = calculus.contract(current)?;
    let result =
        path.iter().rfold(result, |inner, (parent, child)| parent.with_child(*child, inner));
    (result.size() <= LARGEST).then_some((Step::new(rule, position), result))
}
