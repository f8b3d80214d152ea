//! The child's side: gives up its rights, then does one job.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::thread;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use serde_json::Value;

use super::{Limits, assist, calculus, language};

/// What a job may take besides twice the limit on values, which leaves room for a value to be
/// copied as it grows. The engine sizes its stack to fit.
const SPARE_MEBIBYTES: u64 = 512;

/// A request from the page.
pub struct Job {
    /// The name of the file to run, whose extension says what language it is in.
    pub main: String,
    pub files: BTreeMap<String, String>,
    fields: Value,
}

impl Job {
    /// What messages call the input document.
    pub const INPUT: &str = "input.xml";

    pub fn source(&self) -> &str {
        self.files.get(&self.main).map_or("", String::as_str)
    }

    /// Empty if the page did not give it.
    pub fn text(&self, field: &str) -> &str {
        self.fields[field].as_str().unwrap_or_default()
    }

    pub fn field(&self, field: &str) -> &Value {
        &self.fields[field]
    }
}

pub fn run(limits: Limits) -> io::Result<()> {
    let fields: Value = serde_json::from_reader(io::stdin().lock())
        .map_err(|error| io::Error::other(format!("the job is not JSON: {error}")))?;
    let files = fields["files"].as_object().into_iter().flatten();
    let job = Job {
        main: fields["main"].as_str().unwrap_or_default().into(),
        files: files
            .filter_map(|(name, text)| Some((name.clone(), text.as_str()?.into())))
            .collect(),
        fields,
    };
    let calculus = job
        .main
        .rsplit_once('.')
        .and_then(|(_, extension)| bindery_calculi::Language::with_extension(extension));
    confine(limits)?;
    // The extent of the main thread's stack can be learnt only from a file.
    let work = thread::Builder::new().stack_size(64 << 20).spawn(move || match calculus {
        Some(calculus) => calculus::run(calculus, &job),
        None => Ok(assist::answer(&job).unwrap_or_else(|| language::run(&job, limits))),
    })?;
    let report = work.join().map_err(|_| io::Error::other("this is a fault in Bindery"))??;
    io::stdout().flush()?;
    io::stderr().write_all(report.to_string().as_bytes())
}

/// With no descriptors to spare, the process can open nothing, whatever code it comes to run.
/// The limit on processor time ends it even if the server is gone.
fn confine(limits: Limits) -> io::Result<()> {
    for (resource, most) in [
        (Resource::Nofile, 0),
        (Resource::Core, 0),
        (Resource::Fsize, 0),
        (Resource::Cpu, limits.time.as_secs() + 1),
        (Resource::Data, (2 * limits.mebibytes + SPARE_MEBIBYTES) << 20),
    ] {
        let most = Some(getrlimit(resource).maximum.map_or(most, |already| already.min(most)));
        setrlimit(resource, Rlimit { current: most, maximum: most })?;
    }
    Ok(())
}
