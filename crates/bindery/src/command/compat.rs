//! `bindery compat`.

use super::Status;
use super::batch::refuse_overwriting;
use super::documents::{self, Format, counted, misuse, place_json};
use bindery_xml::compat::{self, Break, Ignored};
use bindery_xml::{AtomicFile, Catalog, Dtd, describe};
use serde_json::{Value, json};
use std::io::Write;
use std::path::{Path, PathBuf};

/// A longer witness is left to `--witness` and `--format json`.
const SHOWN: usize = 400;

#[derive(clap::Args)]
pub struct Arguments {
    /// The DTD that the documents follow now
    #[arg(value_name = "OLD.dtd")]
    old: PathBuf,
    /// The DTD that they should also follow
    #[arg(value_name = "NEW.dtd")]
    new: PathBuf,
    /// The documents' root element
    #[arg(long, value_name = "NAME")]
    root: String,
    /// Leave an attribute out of the comparison; `*` stands for any element
    #[arg(long, value_name = "ELEMENT@ATTR", value_parser = ignored)]
    ignore: Vec<Ignored>,
    /// Write a smallest document that OLD accepts and NEW does not
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// How to print the breaks
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

fn ignored(text: &str) -> Result<Ignored, &'static str> {
    match text.split_once('@') {
        Some((element, attribute)) if !element.is_empty() && !attribute.is_empty() => Ok(Ignored {
            element: (element != "*").then(|| element.to_owned()),
            attribute: attribute.to_owned(),
        }),
        _ => Err("write an element, `@` and an attribute, such as article@dtd-version"),
    }
}

impl Arguments {
    pub fn run(self) -> Status {
        self.compare().unwrap_or_else(|status| status)
    }

    fn compare(&self) -> Result<Status, Status> {
        let catalog = Catalog::system();
        let load =
            |path| documents::load_dtd(path, &catalog).map_err(|error| documents::refuse(&error));
        let (old, new) = (load(&self.old)?, load(&self.new)?);
        self.check_usage(&old, &new).map_err(|message| misuse(&message))?;
        let breaks = compat::compare(&old, &new, &self.root, &self.ignore)
            .map_err(|error| documents::refuse(&error))?;
        let printed = documents::print(&match self.format {
            Format::Text => self.as_text(&breaks),
            Format::Json => as_json(&breaks),
        });
        let Some(smallest) = breaks.iter().min_by_key(|found| found.size) else {
            return Ok(printed);
        };
        if let Some(path) = &self.witness {
            write_witness(smallest, path)?;
        }
        Ok(printed.max(Status::Rejected))
    }

    fn check_usage(&self, old: &Dtd, new: &Dtd) -> Result<(), String> {
        if old.find(&self.root).is_none() {
            return Err(format!("{} declares no element <{}>", self.old.display(), self.root));
        }
        for ignored in &self.ignore {
            let mut elements = old.elements().iter().chain(new.elements());
            if !elements.any(|element| {
                element.attributes.iter().any(|found| ignored.covers(&element.name, &found.name))
            }) {
                let element = ignored.element.as_deref().unwrap_or("*");
                let _ = writeln!(
                    std::io::stderr(),
                    "warning: neither DTD declares {element}@{}",
                    ignored.attribute
                );
            }
        }
        let sources = old.files().iter().chain(new.files()).map(PathBuf::as_path);
        refuse_overwriting(self.witness.as_deref(), sources)
    }

    fn as_text(&self, breaks: &[Break]) -> String {
        let mut text = String::new();
        for found in breaks {
            let attribute =
                found.attribute.as_ref().map(|name| format!("@{name}")).unwrap_or_default();
            text += &format!("{}{attribute}: {}\n", found.element, found.message);
            for (label, place) in [("old", &found.old), ("new", &found.new)] {
                text.extend(place.as_ref().map(|place| format!("  {label}: {place}\n")));
            }
            let shown = found.witness.as_ref().filter(|witness| witness.len() <= SHOWN);
            text.extend(shown.map(|witness| format!("  for example: {witness}\n")));
            text.push('\n');
        }
        let (old, new, root) = (self.old.display(), self.new.display(), &self.root);
        text + &match breaks.len() {
            0 => format!("compatible: every <{root}> document of {old} is valid under {new}\n"),
            count => format!("incompatible: {} from {old} to {new}\n", counted(count, "break")),
        }
    }
}

fn as_json(breaks: &[Break]) -> String {
    let as_value = |found: &Break| {
        json!({
            "element": found.element,
            "attribute": found.attribute,
            "message": found.message,
            "old": found.old.as_ref().map(place_json),
            "new": found.new.as_ref().map(place_json),
            "witness": found.witness,
        })
    };
    let values: Vec<Value> = breaks.iter().map(as_value).collect();
    format!("{:#}\n", json!({"compatible": breaks.is_empty(), "breaks": values}))
}

fn write_witness(smallest: &Break, path: &Path) -> Result<(), Status> {
    let Some(witness) = &smallest.witness else {
        let limit = compat::WITNESS_ELEMENTS;
        return Err(misuse(&format!("the smallest witness passes the limit of {limit} elements")));
    };
    let document = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{witness}\n");
    if path.as_os_str() == "-" {
        documents::print(&document);
        return Ok(());
    }
    let written = AtomicFile::create(path).and_then(|mut file| {
        file.write_all(document.as_bytes())?;
        file.commit()
    });
    written
        .map_err(|cause| misuse(&format!("cannot write {}: {}", path.display(), describe(&cause))))
}
