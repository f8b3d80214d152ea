//! Checking and running phrases, and showing what they gave.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bindery_check::{Checked, Declaration};
use bindery_runtime::{Engine, Error};
use bindery_syntax::ast::{Dialect, PhraseKind};
use bindery_syntax::{Extent, extent};

use super::Ending;
use super::directive::{Directive, HELP};
use crate::command::program::{complain, render, report};
use crate::files::{Files, SourceError, read_source};
use crate::session::{EngineKind, Session};

const ORIGIN: &str = "<repl>";
/// At a terminal, a value is cut short after this many characters.
const LONGEST_SHOWN: usize = 4000;

pub struct Toplevel {
    session: Arc<Session>,
    files: Files,
    engine: Engine,
    interrupt: Arc<AtomicBool>,
    output: Output,
    at_terminal: bool,
}

impl Toplevel {
    pub fn new(kind: EngineKind, at_terminal: bool) -> Toplevel {
        let (files, output) = (Files::default(), Output::default());
        let checking = bindery_check::Options { interactive: true, ..Default::default() };
        let session = Session::new(files.clone(), checking);
        let interrupt = Arc::new(AtomicBool::new(false));
        let flag = interrupt.clone();
        if let Err(cause) = ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed)) {
            complain(&format!("warning: Ctrl-C will end the session: {cause}\n"));
        }
        let running = bindery_runtime::Options {
            output: Box::new(output.clone()),
            interactive: true,
            catalog: files.catalog.clone(),
            interrupt: Some(interrupt.clone()),
            ..Default::default()
        };
        let engine = session.engine(kind, running);
        Toplevel { session, files, engine, interrupt, output, at_terminal }
    }

    pub fn session(&self) -> Arc<Session> {
        self.session.clone()
    }

    /// Answers a directive, or all the phrases of a text.
    pub fn enter(&mut self, text: &str) -> Result<(), Ending> {
        match Directive::parse(text) {
            None => self.enter_closed(text).and_then(|rest| self.phrase(rest)),
            Some(Directive::Help) => self.say(HELP),
            Some(Directive::Quit) => Err(Ending::Quit),
            Some(Directive::Load("")) => refuse("`:load` needs a file"),
            Some(Directive::Load(file)) => self.load(Path::new(file)),
            Some(Directive::Type("")) => refuse("`:type` needs an expression"),
            Some(Directive::Type(expression)) => self.show_type(expression),
            Some(Directive::Unknown(name)) => {
                refuse(&format!("there is no command `{name}`; try `:help`"))
            }
        }
    }

    /// Answers the phrases that end with `;;`, and gives back what follows them.
    pub fn enter_closed<'a>(&mut self, mut text: &'a str) -> Result<&'a str, Ending> {
        while let Extent::Closed(end) = extent(text) {
            self.phrase(&text[..end])?;
            text = &text[end..];
        }
        Ok(text)
    }

    /// Runs a file as if it had been typed. What it imports is read afresh too.
    pub fn load(&mut self, path: &Path) -> Result<(), Ending> {
        let text = match File::open(path).map_err(SourceError::Unreadable).and_then(read_source) {
            Ok(text) => text,
            Err(error) => {
                complain(&render(&error.diagnostic(path)));
                return Ok(());
            }
        };
        self.session.checker().forget_modules();
        self.files.forget_schemas();
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xhs")) {
            return self.run(path, &text);
        }
        // As a module, so that Haskell's prelude does not take over the session.
        let quoted = bindery_check::types::quoted(&path.to_string_lossy());
        self.phrase(&format!("import Loaded = {quoted} open Loaded"))
    }

    fn phrase(&mut self, text: &str) -> Result<(), Ending> {
        if extent(text) == Extent::Blank {
            Ok(())
        } else {
            self.run(Path::new(ORIGIN), text.trim())
        }
    }

    /// A text that is refused, fails or is interrupted defines nothing.
    fn run(&mut self, path: &Path, text: &str) -> Result<(), Ending> {
        self.interrupt.store(false, Ordering::Relaxed);
        let checkpoint = self.session.checker().checkpoint();
        let checked = self.session.check(path, text);
        report(&self.session, &checked);
        if checked.has_errors() {
            return Ok(());
        }
        if let Err(error) = self.engine.run_pending() {
            self.session.checker().restore(checkpoint);
            return self.stopped(error);
        }
        self.echo(&checked, text)
    }

    fn echo(&mut self, checked: &Checked, text: &str) -> Result<(), Ending> {
        for phrase in bindery_syntax::parse(text, checked.file, Dialect::Bindery).0.phrases {
            if let PhraseKind::Types(group) = &phrase.kind {
                group
                    .iter()
                    .try_for_each(|declared| self.say(&format!("type {}\n", declared.name.text)))?;
            }
        }
        let declarations = self.session.checker().declarations(checked);
        for Declaration { name, shown_type, global } in declarations {
            let value = match global.map(|global| self.engine.show_global(global)) {
                Some(Ok(value)) => format!(" = {}", self.shorten(value)),
                Some(Err(error)) => return self.stopped(error),
                None if shown_type.contains("->") => " = <fun>".to_owned(),
                None => String::new(),
            };
            let subject = match name {
                Some(name)
                    if name.starts_with(|first: char| first.is_alphabetic() || first == '_') =>
                {
                    format!("val {name}")
                }
                Some(operator) => format!("val ( {operator} )"),
                None => "-".to_owned(),
            };
            self.say(&format!("{subject} : {shown_type}{value}\n"))?;
        }
        self.say("")
    }

    fn shorten(&self, mut value: String) -> String {
        if let Some((cut, _)) = value.char_indices().nth(LONGEST_SHOWN).filter(|_| self.at_terminal)
        {
            value.replace_range(cut.., "…");
        }
        value
    }

    fn show_type(&mut self, expression: &str) -> Result<(), Ending> {
        match self.session.type_of(Path::new(ORIGIN), expression) {
            Ok(shown) => self.say(&format!("- : {shown}\n")),
            Err(diagnostics) => {
                diagnostics.iter().for_each(|diagnostic| complain(&render(diagnostic)));
                Ok(())
            }
        }
    }

    fn stopped(&mut self, error: Error) -> Result<(), Ending> {
        match error {
            Error::Exit(status) => return Err(Ending::Exit(status)),
            Error::Output(cause) => return Err(cannot_write(&cause)),
            // The terminal has echoed `^C`.
            Error::Interrupted if self.at_terminal => self.output.in_line.set(true),
            _ => {}
        }
        self.say("")?;
        complain(&render(&self.session.failure(&error)));
        Ok(())
    }

    /// Prints from the start of a line.
    pub fn say(&mut self, text: &str) -> Result<(), Ending> {
        let start = if self.output.in_line.get() { "\n" } else { "" };
        write!(self.output, "{start}{text}")
            .and_then(|()| self.output.flush())
            .map_err(|cause| cannot_write(&cause))
    }
}

fn refuse(message: &str) -> Result<(), Ending> {
    complain(&format!("error: {message}\n"));
    Ok(())
}

fn cannot_write(cause: &io::Error) -> Ending {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Ending::Quit,
        _ => Ending::Broken(format!("cannot write the output: {}", bindery_xml::describe(cause))),
    }
}

/// Standard output, and whether its last line is unfinished.
#[derive(Clone, Default)]
struct Output {
    in_line: Rc<Cell<bool>>,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = io::stdout().write(bytes)?;
        if let Some(&last) = bytes[..count].last() {
            self.in_line.set(last != b'\n');
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
