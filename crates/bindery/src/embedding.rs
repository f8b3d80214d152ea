//! The library's interface: a program that is checked once, and run on any number of threads.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{error, fmt};

use bindery_core::tree::Main;
use bindery_runtime::Engine;
use bindery_xml::{Catalog, Input};

use crate::diagnostic::{Diagnostic, Severity};
use crate::files::{Files, SourceError, read_source};
use crate::session::{EngineKind, Session};

/// A checked program whose `main` takes a document.
///
/// It is `Send` and `Sync`, and its clones share everything.
#[derive(Clone)]
pub struct Program {
    session: Arc<Session>,
    catalog: Arc<Catalog>,
    main: Main,
    warnings: Arc<[Diagnostic]>,
}

/// A running [`Program`], with its own heap and machine code.
///
/// It stays on the thread that made it, and can be used again after an error.
pub struct Transformer {
    program: Program,
    engine: Engine,
}

/// What a [`Transformer`] may see and do.
///
/// ```
/// let source = "let main (_ : <a/>) = File.read \"notes.txt\"";
/// let program = bindery::Program::from_source("read.bdy", source)?;
/// let mut options = bindery::Options::default();
/// options.sandbox = true;
/// let error = program.transformer_with(options)?.transform("a.xml", "<a/>").unwrap_err();
/// assert_eq!(error.kind, bindery::ErrorKind::Failure);
/// # Ok::<(), bindery::Error>(())
/// ```
#[non_exhaustive]
pub struct Options {
    /// What the program finds in `Sys.args`.
    pub arguments: Vec<String>,
    /// Where the program's own printing goes. By default, to standard output.
    pub printed: Box<dyn Write>,
    /// Folders from which a document may read external entities, besides its own.
    pub allow: Vec<PathBuf>,
    /// Makes it a failure for the running program to use files, standard input, the environment or
    /// loaded code.
    pub sandbox: bool,
    /// The bytes that the program's values may take. By default, three quarters of the machine's.
    pub memory_limit: Option<usize>,
}

/// Why there is no program, or no result. It displays as the command prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    /// What was at fault.
    pub kind: ErrorKind,
    /// At least one error. For a program that is refused, its warnings too.
    pub diagnostics: Vec<Diagnostic>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program does not parse or check, or has no `main` that takes a document.
    Program,
    /// The document is malformed, or is not what `main` takes.
    Document,
    /// The program failed while it ran, or called `exit`.
    Failure,
    /// The program's or the document's file cannot be read, or what is printed cannot be written.
    Io,
}

impl Program {
    /// Reads and checks a `.bdy`, `.mlts` or `.xhs` file, with its modules and schemas.
    ///
    /// ```
    /// let error = bindery::Program::from_file("missing.bdy").unwrap_err();
    /// assert_eq!(error.kind, bindery::ErrorKind::Io);
    /// ```
    pub fn from_file(path: impl AsRef<Path>) -> Result<Program, Error> {
        let path = path.as_ref();
        match File::open(path).map_err(SourceError::Unreadable).and_then(read_source) {
            Ok(text) => Program::from_source(path, &text),
            Err(error @ SourceError::Unreadable(_)) => {
                Err(Error::of(ErrorKind::Io, error.diagnostic(path)))
            }
            Err(error) => Err(Error::of(ErrorKind::Program, error.diagnostic(path))),
        }
    }

    /// Checks `text` as if it were the file `path`, which chooses the syntax, and beside which
    /// modules and schemas are found.
    ///
    /// ```
    /// let source = "let main (a : <a/>) : <b>{<c/>+}</b> = <b>{a/<c>}</b>";
    /// let error = bindery::Program::from_source("empty.bdy", source).unwrap_err();
    /// let is_error = |it: &&bindery::Diagnostic| it.severity == bindery::Severity::Error;
    /// let first = error.diagnostics.iter().find(is_error).unwrap();
    /// assert_eq!(first.location.as_ref().unwrap().line, 1);
    /// assert!(first.notes.iter().any(|note| note.contains("<b/>")));
    /// ```
    pub fn from_source(path: impl AsRef<Path>, text: &str) -> Result<Program, Error> {
        let (path, files) = (path.as_ref(), Files::default());
        let session = Session::new(files.clone(), bindery_check::Options::default());
        let checked = session.check(path, text);
        let mut diagnostics = session.diagnostics(&checked.diagnostics);
        match checked.main {
            Some(main) => {
                return Ok(Program {
                    session,
                    catalog: files.catalog,
                    main,
                    warnings: diagnostics.into(),
                });
            }
            None if diagnostics.iter().any(|it| it.severity == Severity::Error) => {}
            None => {
                let message = format!(
                    "{} needs a `main` whose parameter is annotated with an element type",
                    path.display()
                );
                diagnostics.push(Diagnostic::error(message, None));
            }
        }
        Err(Error { kind: ErrorKind::Program, diagnostics })
    }

    /// What the checker warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Starts the program on this thread, which evaluates its top-level phrases.
    pub fn transformer(&self) -> Result<Transformer, Error> {
        self.transformer_with(Options::default())
    }

    /// The same as [`transformer`](Self::transformer), with options.
    pub fn transformer_with(&self, options: Options) -> Result<Transformer, Error> {
        let Options { arguments, printed, allow, sandbox, memory_limit } = options;
        let catalog = self.catalog.clone();
        let options = bindery_runtime::Options {
            arguments,
            output: printed,
            allow,
            sandbox,
            memory_limit,
            catalog,
            ..Default::default()
        };
        let mut engine = self.session.engine(EngineKind::Native, options);
        engine.run_pending().map_err(|error| self.error(&error))?;
        Ok(Transformer { program: self.clone(), engine })
    }

    fn error(&self, error: &bindery_runtime::Error) -> Error {
        let kind = match error {
            bindery_runtime::Error::Document(error)
                if error.kind() != bindery_xml::ErrorKind::Unreadable =>
            {
                ErrorKind::Document
            }
            bindery_runtime::Error::Document(_) | bindery_runtime::Error::Output(_) => {
                ErrorKind::Io
            }
            _ => ErrorKind::Failure,
        };
        Error::of(kind, self.session.failure(error))
    }
}

impl Transformer {
    /// Validates a document, passes it to `main`, and gives the result as `bindery run` would write
    /// it. `name` stands in diagnostics, and its folder is where external entities are found.
    pub fn transform(
        &mut self,
        name: impl AsRef<Path>,
        document: impl AsRef<[u8]>,
    ) -> Result<String, Error> {
        self.run(Input::Bytes { bytes: document.as_ref(), name: name.as_ref() })
    }

    /// The same as [`transform`](Self::transform), for a document in a file.
    pub fn transform_file(&mut self, path: impl AsRef<Path>) -> Result<String, Error> {
        self.run(Input::Path(path.as_ref()))
    }

    fn run(&mut self, input: Input) -> Result<String, Error> {
        let (main, mut result) = (self.program.main, Vec::new());
        self.engine
            .transform(main, input, &mut result, Path::new(""))
            .map_err(|error| self.program.error(&error))?;
        Ok(String::from_utf8(result).expect("results are written in UTF-8"))
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            arguments: Vec::new(),
            printed: Box::new(io::stdout()),
            allow: Vec::new(),
            sandbox: false,
            memory_limit: None,
        }
    }
}

impl Error {
    fn of(kind: ErrorKind, diagnostic: Diagnostic) -> Error {
        Error { kind, diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let shown: Vec<_> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        formatter.write_str(&shown.join("\n"))
    }
}

impl error::Error for Error {}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Program").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}

impl fmt::Debug for Transformer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Transformer").finish_non_exhaustive()
    }
}
