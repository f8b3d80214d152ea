//! What the commands that read XML share.

use super::Status;
use bindery_xml::{Catalog, Dtd, Error, ErrorKind, Input, Limits, Options, Place};
use serde_json::{Value, json};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct ReadOptions {
    /// Let documents read their external entities from DIR as well as from their own folder
    #[arg(long, value_name = "DIR", value_parser = existing_folder)]
    pub allow: Vec<PathBuf>,
    /// How deeply elements may nest
    #[arg(long, value_name = "N", default_value_t = Limits::default().depth)]
    pub max_depth: usize,
    /// How many bytes entities may expand to, beyond ten times the input
    #[arg(long, value_name = "BYTES", default_value_t = Limits::default().expansion)]
    pub max_expansion: usize,
}

impl ReadOptions {
    pub fn options(&self) -> Options {
        Options {
            allow: self.allow.clone(),
            limits: self.limits(),
            warn: Some(warn),
            ..Options::default()
        }
    }

    pub fn limits(&self) -> Limits {
        Limits { depth: self.max_depth, expansion: self.max_expansion, ..Limits::default() }
    }
}

pub fn warn(doubt: &Error) {
    let _ = writeln!(io::stderr(), "warning: {doubt}");
}

fn existing_folder(path: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(path)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// Loads the DTD that an argument names: a file, `-`, or a public identifier.
pub fn load_dtd(argument: &Path, catalog: &Catalog) -> Result<Dtd, Error> {
    match argument.to_str() {
        Some("-") => Dtd::read(Input::Stdin, catalog),
        Some(public) if public.get(1..3) == Some("//") && public.starts_with(['-', '+']) => {
            Dtd::load_public(public, catalog)
        }
        _ => Dtd::load(argument, catalog),
    }
}

pub fn status_of(error: &Error) -> Status {
    match error.kind() {
        ErrorKind::Unreadable => Status::Usage,
        _ => Status::Rejected,
    }
}

/// The error as it goes to standard error.
pub fn render(error: &Error) -> String {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    error.report(!plain && io::stderr().is_terminal()) + "\n"
}

/// Prints an error that ends the command.
pub fn refuse(error: &Error) -> Status {
    let _ = io::stderr().write_all(render(error).as_bytes());
    status_of(error)
}

pub fn misuse(message: &str) -> Status {
    let _ = writeln!(io::stderr(), "error: {message}");
    Status::Usage
}

/// Prints a result. A reader that has stopped listening is no failure.
pub fn print(text: &str) -> Status {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            misuse(&format!("cannot write the output: {}", bindery_xml::describe(&cause)))
        }
        _ => Status::Success,
    }
}

pub fn place_json(place: &Place) -> Value {
    let known = |number: usize| (number > 0).then_some(number);
    json!({"file": place.file.to_string_lossy(), "line": known(place.line), "column": known(place.column)})
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
