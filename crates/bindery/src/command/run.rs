//! `bindery run`.

use std::cell::{Cell, RefCell};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use bindery_check::Main;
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
        let outcome = match loaded.checked.main {
            _ if !has_inputs => self.run_alone(&loaded, &sources),
            Some(main) => self.run_batch(&loaded, main, &sources),
            None => Err("to take an INPUT, the program needs a `main` whose parameter is annotated with an element type".into()),
        };
        outcome.unwrap_or_else(|message| documents::misuse(&message))
    }

    fn engine(&self, loaded: &Loaded, output: impl Write + 'static) -> Engine {
        let options = Options {
            program: self.program.program.display().to_string(),
            arguments: self.arguments.clone(),
            output: Box::new(output),
            allow: self.reading.allow.clone(),
            limits: self.reading.options().limits,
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
        let file = Rc::new(RefCell::new(
            target.map(AtomicFile::create).transpose().map_err(cannot_write)?,
        ));
        let mut engine = self.engine(loaded, Printed { file: file.clone(), muted: Rc::default() });
        let outcome = engine.run_pending();
        if let Some(file) = file.take().filter(|_| matches!(outcome, Ok(()) | Err(Error::Exit(0))))
        {
            file.commit().map_err(cannot_write)?;
        }
        Ok(match outcome {
            Ok(()) => self.finish(engine),
            Err(error) => stop(loaded, &error),
        })
    }

    fn run_batch(&self, loaded: &Loaded, main: Main, sources: &[&Path]) -> Result<Status, String> {
        let mut batch = self.batch.collect(&self.inputs)?;
        batch.direct_output(self.output.as_deref(), self.out_dir.as_deref(), sources)?;
        let (has_leader, start, leaked) =
            (AtomicBool::new(false), OnceLock::new(), AtomicBool::new(false));
        let status = batch.run(|queue: &Queue| {
            // Each worker has its own heap, so each evaluates the top-level phrases. One is heard.
            let leads = !has_leader.swap(true, Ordering::Relaxed);
            let muted = Rc::new(Cell::new(!leads));
            let mut engine =
                self.engine(loaded, Printed { file: Rc::default(), muted: muted.clone() });
            let started = engine.run_pending();
            muted.set(false);
            if leads {
                start.get_or_init(|| {
                    started.as_ref().map_or_else(|error| stop(loaded, error), |()| Status::Success)
                });
            }
            if *start.wait() != Status::Success || started.is_err() {
                return;
            }
            while let Some(mut job) = queue.next() {
                if let Err(error) = transform(&mut engine, main, &mut job) {
                    let (status, text) = describe(loaded, &error, Some(job.item.input().name()));
                    job.fail(status, text);
                }
            }
            leaked.fetch_or(self.finish(engine) != Status::Success, Ordering::Relaxed);
        });
        Ok(if leaked.into_inner() {
            Status::Failed
        } else {
            status.max(start.into_inner().unwrap_or(Status::Success))
        })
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

fn transform(engine: &mut Engine, main: Main, job: &mut Job) -> Result<(), Error> {
    let (item, types) = (job.item, [main.input, main.output]);
    let Some(path) = &item.output else {
        return engine.transform(main.function, types, item.input(), job, Path::new(""));
    };
    let naming = |cause: io::Error| {
        Error::Output(io::Error::new(
            cause.kind(),
            format!("{}: {}", path.display(), bindery_xml::describe(&cause)),
        ))
    };
    let mut file = AtomicFile::create(path).map_err(naming)?;
    match engine.transform(
        main.function,
        types,
        item.input(),
        &mut file,
        path.parent().unwrap_or(Path::new("")),
    ) {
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

/// Where the program's own printing goes: to the file, if there is one, or to standard output.
struct Printed {
    file: Rc<RefCell<Option<AtomicFile>>>,
    muted: Rc<Cell<bool>>,
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut *self.file.borrow_mut() {
            _ if self.muted.get() => Ok(bytes.len()),
            Some(file) => file.write(bytes),
            None => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
