//! `bindery repl`.

mod completion;
mod directive;
mod pipe;
mod terminal;
mod toplevel;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::Status;
use crate::session::EngineKind;
use toplevel::Toplevel;

#[derive(clap::Args)]
pub struct Arguments {
    /// Programs to load first, as `:load` does
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What runs the phrases
    #[arg(long, value_enum, default_value = "native")]
    engine: EngineKind,
}

/// Why no more phrases are read.
enum Ending {
    Quit,
    /// A phrase called `exit`.
    Exit(i32),
    /// What cannot be read or written.
    Broken(String),
}

impl Arguments {
    pub fn run(self) -> Status {
        match self.converse() {
            Ok(()) | Err(Ending::Quit) => Status::Success,
            Err(Ending::Exit(status)) => std::process::exit(status),
            Err(Ending::Broken(message)) => super::documents::misuse(&message),
        }
    }

    fn converse(&self) -> Result<(), Ending> {
        // The editor takes Ctrl-C for itself when it is made, so it comes before the toplevel.
        let editor = io::stdin().is_terminal().then(terminal::editor).transpose()?;
        let mut toplevel = Toplevel::new(self.engine, editor.is_some());
        self.files.iter().try_for_each(|file| toplevel.load(file))?;
        match editor {
            Some(editor) => terminal::read(editor, &mut toplevel),
            None => pipe::read(&mut toplevel),
        }
    }
}
