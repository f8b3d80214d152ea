//! `bindery check`.

use serde_json::{Value, json};

use super::Status;
use super::documents::{self, Format};
use super::program::ProgramOptions;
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
                documents::print(&loaded.session.signature(&loaded.checked))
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
                loaded.session.typed_names(&loaded.checked),
            ),
        };
        let diagnostics: Vec<_> = diagnostics.iter().map(diagnostic_json).collect();
        let mut report = json!({"accepted": status == Status::Success, "diagnostics": diagnostics});
        if self.types {
            report["types"] =
                types.iter().map(|(name, shown)| json!({"name": name, "type": shown})).collect();
        }
        status.max(documents::print(&format!("{report:#}\n")))
    }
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
