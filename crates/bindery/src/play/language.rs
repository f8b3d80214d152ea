//! A job in Bindery or XHaskell.

use std::io;
use std::path::Path;
use std::sync::Arc;

use bindery_check::{Checked, Options};
use bindery_runtime::Error;
use bindery_xml::{Catalog, Input};
use serde_json::{Value, json};

use super::job::Job;
use super::tabs::Tabs;
use super::{Limits, report};
use crate::session::{EngineKind, Session};

const MOST_DIAGNOSTICS: usize = 50;

pub fn run(job: &Job, limits: Limits) -> Value {
    let tabs = Tabs::new(job.files.clone());
    let session = Session::new(tabs.clone(), Options::default());
    // The process ends with the job, and freeing the checker's tables first would only take time.
    std::mem::forget(session.clone());
    let checked = session.check(Path::new(&job.main), job.source());

    // What the checker says of a program whose schema is broken would only distract.
    let mut diagnostics: Vec<_> =
        tabs.schema_errors().iter().map(|error| report::of_document(job, error)).collect();
    if diagnostics.is_empty() {
        let mut found: Vec<_> = checked.diagnostics.iter().collect();
        found.sort_by_key(|diagnostic| !diagnostic.is_error());
        let found = session.diagnostics(found.into_iter().take(MOST_DIAGNOSTICS));
        diagnostics.extend(found.iter().map(|diagnostic| report::of_program(job, diagnostic)));
    }
    let mut answer = json!({});
    if checked.has_errors() {
        // There is nothing to list or to run.
    } else if job.text("action") == "check" {
        print!("{}", session.signature(&checked));
    } else {
        answer["note"] = json!(note_on_input(job, &checked));
        match execute(job, &session, &checked, limits) {
            Ok(()) | Err(Error::Exit(0)) => {}
            Err(Error::Document(error)) => diagnostics.push(report::of_document(job, &error)),
            Err(error) => diagnostics.push(report::of_program(job, &session.failure(&error))),
        }
    }
    answer["diagnostics"] = diagnostics.into();
    answer
}

fn input(job: &Job) -> Option<&str> {
    Some(job.text("input")).filter(|text| !text.trim().is_empty())
}

fn note_on_input(job: &Job, checked: &Checked) -> Option<&'static str> {
    match (checked.main, input(job)) {
        (Some(_), None) => Some("Give main an input document to run it."),
        (None, Some(_)) => Some("The input is not used: no main takes an element type."),
        _ => None,
    }
}

fn execute(
    job: &Job,
    session: &Arc<Session>,
    checked: &Checked,
    limits: Limits,
) -> Result<(), Error> {
    let options = bindery_runtime::Options {
        // So that what a program has printed is not lost if it is stopped.
        interactive: true,
        sandbox: true,
        catalog: Arc::new(Catalog::closed()),
        memory_limit: Some((limits.mebibytes << 20) as usize),
        ..Default::default()
    };
    let mut engine = session.engine(EngineKind::Native, options);
    engine.run_pending()?;
    let (Some(main), Some(text)) = (checked.main, input(job)) else { return Ok(()) };
    let document = Input::Bytes { bytes: text.as_bytes(), name: Path::new(Job::INPUT) };
    engine.transform(main, document, &mut io::stdout(), Path::new(""))
}
