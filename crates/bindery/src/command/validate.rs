//! `bindery validate`.

use super::Status;
use super::batch::{BatchOptions, Job};
use super::documents::{self, Format, ReadOptions, counted};
use bindery_xml::{Canonical, Error, ErrorKind, Reader};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders, or `-` for standard input
    #[arg(value_name = "DOC", required_unless_present = "files_from")]
    documents: Vec<PathBuf>,
    /// Validate against this DTD (a file or a public identifier) instead of each DOCTYPE
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    dtd: Option<PathBuf>,
    /// Require this root element
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// Check only that the documents are well-formed
    #[arg(long)]
    well_formed: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Print only errors
    #[arg(short, long, conflicts_with = "format")]
    quiet: bool,
    /// Print each document in canonical form: entities expanded, defaults applied
    #[arg(long, conflicts_with_all = ["format", "quiet"])]
    canonical: bool,
    /// Leave a document after this many errors
    #[arg(long, value_name = "N")]
    max_errors: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    batch: BatchOptions,
}

impl Arguments {
    pub fn run(self) -> Status {
        let batch = match self.batch.collect(&self.documents, None) {
            Ok(batch) => batch,
            Err(message) => return documents::misuse(&message),
        };
        let mut options = self.reading.options();
        options.well_formed = self.well_formed;
        options.root = self.root.clone();
        match self.dtd.as_ref().map(|dtd| documents::load_dtd(dtd, &options.catalog)).transpose() {
            Ok(dtd) => options.dtd = dtd.map(Arc::new),
            Err(error) => return documents::refuse(&error),
        }
        let reader = Reader::new(options);
        let total = batch.items.len();
        let passed = AtomicUsize::new(0);
        let status = batch.run(|queue| {
            while let Some(mut job) = queue.next() {
                // The batch itself deals with a standard output that fails.
                let _ = match self.format {
                    Format::Json => self.as_json(&reader, &mut job, total),
                    Format::Text if self.canonical => canonical(&reader, &mut job),
                    Format::Text => self.as_text(&reader, &mut job),
                };
                passed.fetch_add(usize::from(job.status == Status::Success), Ordering::Relaxed);
            }
        });
        if total > 1 && self.format == Format::Text && !self.quiet && !self.canonical {
            let summary =
                format!("{} of {total} documents {}\n", passed.into_inner(), self.verdict(None));
            return status.max(documents::print(&summary));
        }
        status
    }

    fn as_text(&self, reader: &Reader, job: &mut Job) -> io::Result<()> {
        let (count, last) = self.check(reader, job, |job, _, error| {
            job.fail(Status::Rejected, documents::render(error));
        });
        let name = job.item.input().name().display();
        let line = match count {
            _ if self.quiet => return Ok(()),
            0 => format!("{name}: {}\n", self.verdict(last)),
            _ => format!("{name}: {} ({})\n", self.verdict(last), counted(count, "error")),
        };
        job.write_all(line.as_bytes())
    }

    /// The documents form one array, written as it is found.
    fn as_json(&self, reader: &Reader, job: &mut Job, total: usize) -> io::Result<()> {
        let opening = if job.index == 0 { "[" } else { " " };
        let file = json!(job.item.input().name().to_string_lossy());
        let mut text = format!("{opening}{{\"file\":{file},\"errors\":[");
        let (count, last) = self.check(reader, job, |job, index, error| {
            text += &format!("{}\n  {}", if index == 0 { "" } else { "," }, error_json(error));
            let _ = job.write_all(std::mem::take(&mut text).as_bytes());
        });
        let closing = if job.index + 1 == total { "]" } else { "," };
        text += &format!(
            "],\"valid\":{},\"verdict\":\"{}\"}}{closing}\n",
            count == 0,
            self.verdict(last)
        );
        job.write_all(text.as_bytes())
    }

    /// Shows each error with its index. Gives their number and the kind of the last, which is the
    /// gravest.
    fn check(
        &self,
        reader: &Reader,
        job: &mut Job,
        mut show: impl FnMut(&mut Job, usize, &Error),
    ) -> (usize, Option<ErrorKind>) {
        let (mut count, mut last) = (0, None);
        reader.validate(job.item.input(), |error| {
            job.status = job.status.max(documents::status_of(&error));
            show(job, count, &error);
            (count, last) = (count + 1, Some(error.kind()));
            match self.max_errors {
                Some(most) if count >= most.get() => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        });
        (count, last)
    }

    fn verdict(&self, gravest: Option<ErrorKind>) -> &'static str {
        match gravest {
            None if self.well_formed => "well-formed",
            None => "valid",
            Some(ErrorKind::Invalid) => "invalid",
            Some(ErrorKind::Malformed) => "not well-formed",
            Some(ErrorKind::Unresolved | ErrorKind::Limit) => "refused",
            Some(ErrorKind::Unreadable) => "unreadable",
        }
    }
}

fn canonical(reader: &Reader, job: &mut Job) -> io::Result<()> {
    let mut canonical = Canonical::default();
    match reader.read(job.item.input(), &mut canonical) {
        Ok(()) => job.write_all(canonical.text.as_bytes())?,
        Err(error) => job.fail(documents::status_of(&error), documents::render(&error)),
    }
    Ok(())
}

fn error_json(error: &Error) -> Value {
    let mut object = documents::place_json(error.place());
    object["kind"] = json!(match error.kind() {
        ErrorKind::Unreadable => "unreadable",
        ErrorKind::Unresolved => "unresolved",
        ErrorKind::Malformed => "malformed",
        ErrorKind::Invalid => "invalid",
        ErrorKind::Limit => "limit",
    });
    object["message"] = json!(error.message());
    object["expected"] = json!(error.expected());
    object["declared"] = json!(error.declared().map(documents::place_json));
    object
}
