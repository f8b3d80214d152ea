//! A job in one of the calculi.

use std::io;

use bindery_calculi::{
    Action, Choice, Exploration, Format, Language, Options, Problem, Severity, Target,
};
use serde_json::{Value, json};

use super::job::Job;
use super::report;

/// Few enough that a term without a normal form is reported before the time is up.
const STEPS: u64 = 1_000_000;

pub fn run(language: Language, job: &Job) -> io::Result<Value> {
    let mut options = Options {
        strategy: job.text("strategy").parse().ok(),
        system: job.text("system").parse().unwrap_or_default(),
        limit: Some(STEPS),
        ..Options::default()
    };
    let source = job.source();
    let (mut report, problems) = match job.text("action") {
        "step" => match explore(language, job, &options) {
            Ok(report) => (report, Vec::new()),
            Err(problem) => (json!({}), vec![problem]),
        },
        "derive" => {
            let mut html = Vec::new();
            options.format = Format::Fragment;
            let problems = language.run(source, Action::Derive, &options, &mut html)?;
            (json!({ "html": String::from_utf8_lossy(&html) }), problems)
        }
        action => {
            if action == "haskell" {
                options.target = Target::Haskell;
            }
            let action = if action == "run" { Action::Evaluate } else { Action::Translate };
            (json!({}), language.run(source, action, &options, &mut io::stdout())?)
        }
    };
    let describe = |problem: &Problem| {
        let place = problem.span().map(|span| report::place(&job.main, source, span));
        report::entry(
            problem.severity() > Severity::Warning,
            problem.message(),
            problem.notes(),
            place,
        )
    };
    report["diagnostics"] = problems.iter().map(describe).collect();
    Ok(report)
}

/// Each of the job's `choices` is the position of a redex, or null for the strategy's.
fn explore(language: Language, job: &Job, options: &Options) -> Result<Value, Problem> {
    let choice = |choice: &Value| {
        choice.as_u64().map_or(Choice::Next, |position| Choice::At(position as usize))
    };
    let choices: Vec<Choice> =
        job.field("choices").as_array().into_iter().flatten().map(choice).collect();
    let term = job.field("term").as_u64().unwrap_or(0) as usize;
    let Exploration { terms, lines, ending } =
        language.explore(job.source(), options, term, &choices)?;
    let lines: Value =
        lines.iter().map(|line| json!({ "html": line.html, "rule": line.rule })).collect();
    Ok(json!({ "terms": terms, "lines": lines, "ending": ending }))
}
