//! `bindery check`.

use bindery_syntax::ast::Dialect;
use serde_json::{Value, json};

use super::Status;
use super::documents::{self, Format};
use super::program::{Loaded, ProgramOptions};
use crate::diagnostic::{Diagnostic, Location, Severity};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramOptions,
    /// Print the type of each top-level name
    #[arg(long)]
    types: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

impl Arguments {
    pub fn run(self) -> Status {
        if self.format == Format::Json {
            return self.as_json();
        }
        match self.program.accept() {
            Ok(loaded) if self.types => {
                let haskell = loaded.session.checker().source(loaded.checked.file).dialect()
                    == Dialect::XHaskell;
                let separator = if haskell { "::" } else { ":" };
                documents::print(
                    &typed_names(&loaded)
                        .iter()
                        .map(|(name, shown)| format!("{name} {separator} {shown}\n"))
                        .collect::<String>(),
                )
            }
            Ok(_) => Status::Success,
            Err(status) => status,
        }
    }

    fn as_json(&self) -> Status {
        let (status, diagnostics, types) = match self.program.load() {
            Err((status, diagnostic)) => (status, vec![*diagnostic], Vec::new()),
            Ok(loaded) if loaded.checked.has_errors() => (
                Status::Rejected,
                loaded.session.diagnostics(&loaded.checked.diagnostics),
                Vec::new(),
            ),
            Ok(loaded) => (
                Status::Success,
                loaded.session.diagnostics(&loaded.checked.diagnostics),
                typed_names(&loaded),
            ),
        };
        let mut report = json!({"accepted": status == Status::Success, "diagnostics": diagnostics.iter().map(diagnostic_json).collect::<Vec<_>>()});
        if self.types {
            report["types"] =
                types.iter().map(|(name, shown)| json!({"name": name, "type": shown})).collect();
        }
        status.max(documents::print(&format!("{report:#}\n")))
    }
}

fn typed_names(loaded: &Loaded) -> Vec<(String, String)> {
    let declarations = loaded.session.checker().declarations(&loaded.checked);
    let written = |name: &str| {
        if name.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            name.to_owned()
        } else {
            format!("( {name} )")
        }
    };
    declarations
        .into_iter()
        .filter_map(|declaration| Some((written(&declaration.name?), declaration.shown_type)))
        .collect()
}

fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    let mut object = diagnostic.location.as_ref().map_or_else(|| json!({}), location_json);
    object["severity"] =
        json!(if diagnostic.severity == Severity::Error { "error" } else { "warning" });
    object["message"] = json!(diagnostic.message);
    object["label"] = json!(diagnostic.label);
    object["notes"] = json!(diagnostic.notes);
    object["related"] = diagnostic
        .related
        .iter()
        .map(|(location, message)| {
            let mut related = location_json(location);
            related["message"] = json!(message);
            related
        })
        .collect();
    object
}

fn location_json(location: &Location) -> Value {
    let Location { file, line, column, end_line, end_column, .. } = location;
    json!({"file": file.to_string_lossy(), "line": line, "column": column, "end_line": end_line, "end_column": end_column})
}
