//! What the commands that take a program share.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bindery_check::{Checked, Options};

use super::Status;
use super::documents::counted;
use crate::diagnostic::Diagnostic;
use crate::files::{Files, SourceError, read_source};
use crate::session::Session;

/// How many diagnostics are printed as text.
const MOST_SHOWN: usize = 100;

#[derive(clap::Args)]
pub struct ProgramOptions {
    /// A `.bdy`, `.mlts` or `.xhs` file, or `-` for standard input
    #[arg(value_name = "PROGRAM")]
    pub program: PathBuf,
    /// Turn inclusions that cannot be proved into warnings and run-time checks
    #[arg(long)]
    defer_type_errors: bool,
}

pub struct Loaded {
    pub session: Arc<Session>,
    pub files: Files,
    pub checked: Checked,
}

impl ProgramOptions {
    pub fn load(&self) -> Result<Loaded, (Status, Box<Diagnostic>)> {
        let (path, text) = if self.program == Path::new("-") {
            (Path::new("<stdin>"), read_source(io::stdin()))
        } else {
            (
                self.program.as_path(),
                File::open(&self.program).map_err(SourceError::Unreadable).and_then(read_source),
            )
        };
        let text = text.map_err(|error| {
            let status = if matches!(error, SourceError::Unreadable(_)) {
                Status::Usage
            } else {
                Status::Rejected
            };
            (status, Box::new(error.diagnostic(path)))
        })?;
        let files = Files::default();
        let session = Session::new(
            files.clone(),
            Options { defer_type_errors: self.defer_type_errors, ..Options::default() },
        );
        // The process ends soon after, and freeing the checker's tables first would only take time.
        std::mem::forget(session.clone());
        Ok(Loaded { checked: session.check(path, &text), session, files })
    }

    /// Checks the program and prints its diagnostics.
    pub fn accept(&self) -> Result<Loaded, Status> {
        let loaded = self.load().map_err(|(status, diagnostic)| {
            complain(&render(&diagnostic));
            status
        })?;
        report(&loaded.session, &loaded.checked);
        if loaded.checked.has_errors() { Err(Status::Rejected) } else { Ok(loaded) }
    }
}

/// Prints diagnostics. Where there are too many, errors come before warnings.
pub fn report(session: &Session, checked: &Checked) {
    let mut shown: Vec<_> = checked.diagnostics.iter().collect();
    if shown.len() > MOST_SHOWN {
        shown.sort_by_key(|diagnostic| !diagnostic.is_error());
    }
    let left_out = shown.split_off(MOST_SHOWN.min(shown.len())).len();
    complain(&session.diagnostics(shown).iter().map(render).collect::<Vec<_>>().join("\n"));
    if left_out > 0 {
        complain(&format!("and {}\n", counted(left_out, "more diagnostic")));
    }
}

/// The diagnostic as it goes to standard error.
pub fn render(diagnostic: &Diagnostic) -> String {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    diagnostic.render(!plain && io::stderr().is_terminal()) + "\n"
}

pub fn complain(text: &str) {
    // With standard error gone, there is nowhere left to say so.
    let _ = io::stderr().write_all(text.as_bytes());
}
