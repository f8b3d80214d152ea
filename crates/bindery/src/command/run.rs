//! `bindery run`.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use bindery_core::tree::Main;
use bindery_runtime::{Engine, Error, Options};
use bindery_xml::AtomicFile;

use super::Status;
use super::batch::{BatchOptions, Job, Queue, refuse_overwriting};
use super::documents::{self, ReadOptions};
use super::program::{Loaded, ProgramOptions, complain, render};
use crate::session::EngineKind;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramOptions,
    /// Documents for the program's `main`: files, folders, or `-` for standard input
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Write the result to FILE, which is replaced only if all goes well
    #[arg(short, long, value_name = "FILE", conflicts_with = "out_dir")]
    output: Option<PathBuf>,
    /// Write each result to DIR, under its input's file name
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    #[command(flatten)]
    batch: BatchOptions,
    /// What runs the program
    #[arg(long, value_enum, default_value = "native")]
    engine: EngineKind,
    #[command(flatten)]
    reading: ReadOptions,
    /// Fail if the run leaves any memory unfreed
    #[arg(long, hide = true)]
    count_leaks: bool,
    /// Arguments for the program, which it finds in `Sys.args`
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

impl Arguments {
    pub fn run(self) -> Status {
        let has_inputs = !self.inputs.is_empty() || self.batch.files_from.is_some();
        let is_stdin = |path: &PathBuf| path == Path::new("-");
        if is_stdin(&self.program.program)
            && self.inputs.iter().chain(&self.batch.files_from).any(is_stdin)
        {
            return documents::misuse("standard input cannot be both the program and an input");
        }
        if self.out_dir.is_some() && !has_inputs {
            return documents::misuse("--out-dir needs at least one INPUT");
        }
        let loaded = match self.program.accept() {
            Ok(loaded) => loaded,
            Err(status) => return status,
        };
        let mut sources = loaded.files.schema_files();
        sources.extend(
            loaded
                .session
                .checker()
                .sources()
                .iter()
                .filter(|source| !source.library)
                .map(|source| source.path.clone()),
        );
        let sources: Vec<_> = sources.iter().map(PathBuf::as_path).collect();
        if loaded.checked.main.is_some() && !has_inputs && io::stderr().is_terminal() {
            complain("note: there is no INPUT, so `main` is not called\n");
        }
        let outcome = match loaded.checked.main {
            _ if !has_inputs => self.run_alone(&loaded, &sources),
            Some(main) => self.run_batch(&loaded, main, &sources),
            None => Err("to take an INPUT, the program needs a `main` whose parameter is \
                         annotated with an element type"
                .into()),
        };
        outcome.unwrap_or_else(|message| documents::misuse(&message))
    }

    fn engine(&self, loaded: &Loaded, output: impl Write + 'static) -> Engine {
        let options = Options {
            program: self.program.program.display().to_string(),
            arguments: self.arguments.clone(),
            output: Box::new(output),
            allow: self.reading.allow.clone(),
            limits: self.reading.limits(),
            warn: Some(documents::warn),
            catalog: loaded.files.catalog.clone(),
            ..Options::default()
        };
        loaded.session.engine(self.engine, options)
    }

    /// Without inputs, the result is what the program prints.
    fn run_alone(&self, loaded: &Loaded, sources: &[&Path]) -> Result<Status, String> {
        let target = self.output.as_deref().filter(|&path| path != Path::new("-"));
        let cannot_write = |cause: io::Error| {
            format!(
                "cannot write {}: {}",
                target.unwrap_or(Path::new("")).display(),
                bindery_xml::describe(&cause)
            )
        };
        if let Some(target) = target {
            refuse_overwriting([target], sources.iter().copied())?;
        }
        let printed = Printed::default();
        if let Some(target) = target {
            printed.0.replace(Destination::File(AtomicFile::create(target).map_err(cannot_write)?));
        }
        let mut engine = self.engine(loaded, printed.clone());
        let outcome = engine.run_pending();
        if let (Destination::File(file), Ok(()) | Err(Error::Exit(0))) =
            (printed.0.take(), &outcome)
        {
            file.commit().map_err(cannot_write)?;
        }
        Ok(match outcome {
            Ok(()) => self.finish(engine),
            Err(error) => stop(loaded, &error),
        })
    }

    fn run_batch(&self, loaded: &Loaded, main: Main, sources: &[&Path]) -> Result<Status, String> {
        let mut batch = self.batch.collect(&self.inputs, self.out_dir.as_deref())?;
        batch.direct_output(self.output.as_deref(), self.out_dir.as_deref(), sources)?;
        let (failed, leaked) = (AtomicUsize::new(0), AtomicBool::new(false));
        let work = |mut engine: Engine, printed: &Printed, queue: &Queue| {
            if batch.workers > 1 {
                printed.0.replace(Destination::Held(Vec::new()));
            }
            while let Some(job) = queue.next() {
                let mut output = JobOutput { job, printed };
                let outcome = transform(&mut engine, main, &mut output);
                // The batch itself deals with a standard output that fails.
                let _ = output.flush();
                let job = &mut output.job;
                if let Err(error) = outcome {
                    let (status, text) = describe(loaded, &error, Some(job.item.input().name()));
                    job.fail(status, text);
                }
                failed.fetch_add(usize::from(job.status != Status::Success), Ordering::Relaxed);
            }
            leaked.fetch_or(self.finish(engine) != Status::Success, Ordering::Relaxed);
        };

        let printed = Printed::default();
        let mut first = self.engine(loaded, printed.clone());
        if let Err(error) = first.run_pending() {
            return Ok(stop(loaded, &error));
        }
        // Each worker has its own heap, so each must evaluate the top-level phrases for itself.
        let is_repeatable = first.is_repeatable();
        let help = |queue: &Queue| {
            let printed = Printed::default();
            let mut engine = self.engine(loaded, printed.clone());
            if is_repeatable && engine.repeat_pending().is_ok() {
                work(engine, &printed, queue);
            }
        };
        let status = batch.run_led(|queue| work(first, &printed, queue), help);

        let (failed, total) = (failed.into_inner(), batch.items.len());
        if failed > 0 && total > 1 {
            complain(&format!("{failed} of {total} documents failed\n"));
        }
        Ok(if leaked.into_inner() { Status::Failed } else { status })
    }

    fn finish(&self, engine: Engine) -> Status {
        if !self.count_leaks {
            // The process ends soon after, and gives its memory back faster than the engine would.
            std::mem::forget(engine);
            return Status::Success;
        }
        match engine.finish() {
            0 => Status::Success,
            words => {
                complain(&format!("error: the run leaked {words} words\n"));
                Status::Failed
            }
        }
    }
}

fn transform(engine: &mut Engine, main: Main, output: &mut JobOutput) -> Result<(), Error> {
    let item = output.job.item;
    let Some(path) = &item.output else {
        return engine.transform(main, item.input(), output, Path::new(""));
    };
    let naming = |cause: io::Error| {
        Error::Output(io::Error::new(
            cause.kind(),
            format!("{}: {}", path.display(), bindery_xml::describe(&cause)),
        ))
    };
    let mut file = AtomicFile::create(path).map_err(naming)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    match engine.transform(main, item.input(), &mut file, folder) {
        Ok(()) => file.commit().map_err(naming),
        Err(Error::Output(cause)) => Err(naming(cause)),
        Err(other) => Err(other),
    }
}

fn stop(loaded: &Loaded, error: &Error) -> Status {
    let (status, text) = describe(loaded, error, None);
    complain(&text);
    status
}

fn describe(loaded: &Loaded, error: &Error, input: Option<&Path>) -> (Status, String) {
    let status = match error {
        Error::Exit(status) => std::process::exit(*status),
        Error::Document(error) => return (documents::status_of(error), documents::render(error)),
        Error::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe => {
            return (Status::Success, String::new());
        }
        Error::Output(_) => Status::Usage,
        Error::Failure { .. } | Error::Interrupted => Status::Failed,
    };
    let mut diagnostic = loaded.session.failure(error);
    diagnostic.notes.extend(input.map(|input| format!("while transforming {}", input.display())));
    (status, render(&diagnostic))
}

/// Where the program's own printing goes.
#[derive(Clone, Default)]
struct Printed(Rc<RefCell<Destination>>);

#[derive(Default)]
enum Destination {
    #[default]
    Standard,
    File(AtomicFile),
    /// Until its job hands it on, so that it comes in the order of the inputs.
    Held(Vec<u8>),
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut *self.0.borrow_mut() {
            Destination::Standard => io::stdout().write(bytes),
            Destination::File(file) => file.write(bytes),
            Destination::Held(held) => held.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match *self.0.borrow() {
            Destination::Standard => io::stdout().flush(),
            _ => Ok(()),
        }
    }
}

/// A job's standard output: what `main` printed, and then its result.
struct JobOutput<'a> {
    job: Job<'a>,
    printed: &'a Printed,
}

impl Write for JobOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush()?;
        self.job.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut *self.printed.0.borrow_mut() {
            Destination::Held(held) => self.job.write_all(&std::mem::take(held)),
            _ => Ok(()),
        }
    }
}
