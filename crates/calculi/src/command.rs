//! What the command does with a file, for any calculus.

use std::io::{self, Write};

use crate::calculus::{Calculus, Options, Target};
use crate::machine::{Limits, Machine};
use crate::problem::{Problem, Severity};
use crate::show::{Mark, Recorder, Report};
use crate::syntax::{Name, Term};

/// The steps that `eval` takes before it gives up, unless told otherwise.
const EVALUATION_LIMIT: u64 = 10_000_000;
/// Likewise for `step`, which prints each of them.
pub(crate) const TRACE_LIMIT: u64 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Evaluate,
    Step,
    Type,
    /// Print each term's typing derivation.
    Derive,
    Translate,
    Variables,
}

/// What went wrong on the way, unless the output could not be written.
pub type Outcome = io::Result<Vec<Problem>>;

pub(crate) fn run<C: Calculus>(
    source: &str,
    action: Action,
    options: &Options,
    out: &mut dyn Write,
) -> Outcome {
    if options.target == Target::Haskell && !C::WRITES_HASKELL {
        let message = format!("{} has no translation to Haskell", C::NAME);
        return Ok(vec![Problem::new(Severity::Usage, message)]);
    }
    let (calculus, terms) = match C::parse(source, options) {
        Ok(parsed) => parsed,
        Err(problem) => return Ok(vec![problem]),
    };
    let limits = Limits::new(options.limit, EVALUATION_LIMIT);
    let mut problems = Vec::new();
    if terms.is_empty() && matches!(action, Action::Evaluate | Action::Step) {
        problems.push(Problem::new(Severity::Warning, "the file holds no term"));
    }
    match action {
        Action::Evaluate => {
            for term in &terms {
                let (result, ending) = calculus.evaluate(term, limits);
                if !ending.is_limit() {
                    writeln!(out, "{result}")?;
                }
                problems.extend(ending.problem(term.span()));
            }
        }
        Action::Step => {
            let mut report = Report::begin(options.format, "Reduction", out)?;
            let limits = Limits::new(options.limit, TRACE_LIMIT);
            for term in &terms {
                problems.extend(trace(&calculus, term, limits, &mut report)?);
            }
            report.finish()?;
        }
        Action::Type | Action::Derive => return types(&calculus, &terms, action, options, out),
        Action::Translate => match calculus.translate(&terms, limits) {
            Ok(text) => out.write_all(text.as_bytes())?,
            Err(problem) => problems.push(problem),
        },
        Action::Variables => {
            for term in &terms {
                list(out, "free", &term.free_variables())?;
                list(out, "bound", &term.bound_variables())?;
            }
        }
    }
    Ok(problems)
}

fn trace<C: Calculus>(
    calculus: &C,
    term: &Term<C::Operator>,
    limits: Limits,
    report: &mut Report,
) -> io::Result<Option<Problem>> {
    let mut machine = Machine::new(calculus, term, limits);
    let mut current = term.clone();
    report.begin_trace()?;
    loop {
        let is_first = machine.steps == 0;
        match machine.step() {
            Ok(step) => {
                let text = current.marked(&[Mark::next(step.redex)]);
                report.line(is_first, &text, Some(&step.describe()))?;
                current = machine.term();
            }
            Err(ending) => {
                report.line(is_first, &current.text(), None)?;
                report.end_trace(&ending.describe(machine.steps))?;
                return Ok(ending.problem(term.span()));
            }
        }
    }
}

fn types<C: Calculus>(
    calculus: &C,
    terms: &[Term<C::Operator>],
    action: Action,
    options: &Options,
    out: &mut dyn Write,
) -> Outcome {
    if let Err(problem) = calculus.check_declarations() {
        return Ok(vec![problem]);
    }
    let mut problems = Vec::new();
    let mut results = Vec::new();
    for term in terms {
        let mut recorder = Recorder::new(action == Action::Derive);
        let typed = calculus.type_of(term, &mut recorder);
        match typed.and_then(|lines| Ok((lines, recorder.finish()?))) {
            Ok(result) => results.push(result),
            Err(problem) if problem.severity() == Severity::Usage => return Ok(vec![problem]),
            Err(problem) => problems.push(problem.at(term.span())),
        }
    }
    // A term's derivation takes the definitions on trust, so theirs follow. With no term to type,
    // their signatures are all the answer that there is.
    if action == Action::Derive || terms.is_empty() {
        for index in 0.. {
            let mut recorder = Recorder::new(action == Action::Derive);
            let Some(typed) = calculus.type_of_definition(index, &mut recorder) else { break };
            match typed.and_then(|line| Ok((vec![line], recorder.finish()?))) {
                Ok(result) => results.push(result),
                Err(problem) => problems.push(problem),
            }
        }
    }
    if !results.is_empty() {
        let mut report = Report::begin(options.format, "Typing", out)?;
        for (lines, derivation) in results {
            report.statement(&lines, derivation.as_ref())?;
        }
        report.finish()?;
    }
    Ok(problems)
}

fn list(out: &mut dyn Write, title: &str, names: &[Name]) -> io::Result<()> {
    writeln!(out, "{title}: {{{}}}", names.join(", "))
}
