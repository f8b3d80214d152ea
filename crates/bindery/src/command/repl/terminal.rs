//! Phrases from a terminal, with editing and history.

use std::env;
use std::path::PathBuf;

use bindery_syntax::{Extent, extent};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Editor};

use super::completion::Assistant;
use super::directive::Directive;
use super::{Ending, Toplevel};
use crate::command::program::complain;

const HISTORY_LENGTH: usize = 2000;

pub type LineEditor = Editor<Assistant, FileHistory>;

pub fn editor() -> Result<LineEditor, Ending> {
    let config = Config::builder().completion_type(CompletionType::List);
    Editor::with_config(config.max_history_size(HISTORY_LENGTH).map_err(broken)?.build())
        .map_err(broken)
}

fn broken(cause: ReadlineError) -> Ending {
    Ending::Broken(format!("cannot use the terminal: {cause}"))
}

pub fn read(mut editor: LineEditor, toplevel: &mut Toplevel) -> Result<(), Ending> {
    editor.set_helper(Some(Assistant::new(toplevel.session())));
    let mut history = history_file();
    if let Some(file) = &history {
        // There is none the first time.
        let _ = editor.load_history(file);
    }
    let version = env!("CARGO_PKG_VERSION");
    toplevel.say(&format!("Bindery {version}. Type :help for help, and Ctrl-D to leave.\n"))?;
    loop {
        let text = match editor.readline("# ") {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(cause)) if cause.kind() == std::io::ErrorKind::InvalidData => {
                complain("error: the input is not UTF-8\n");
                continue;
            }
            Err(cause) => return Err(broken(cause)),
        };
        editor.add_history_entry(text.trim_end()).map_err(broken)?;
        if let Some(file) = &history
            && let Err(cause) = file
                .parent()
                .map_or(Ok(()), std::fs::create_dir_all)
                .map_err(ReadlineError::Io)
                .and_then(|()| editor.append_history(file))
        {
            complain(&format!("warning: cannot keep the history in {}: {cause}\n", file.display()));
            history = None;
        }
        toplevel.enter(&text)?;
    }
}

fn history_file() -> Option<PathBuf> {
    let is_set = |path: &PathBuf| !path.as_os_str().is_empty();
    if let Some(chosen) = env::var_os("BINDERY_HISTORY") {
        return Some(chosen.into()).filter(is_set);
    }
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(is_set);
    Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("bindery/history"))
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_ready = is_ready(context.input());
        Ok(if is_ready { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

/// Whether Enter runs the text. Once a phrase has a second line it may have more, as a `match` may.
fn is_ready(mut text: &str) -> bool {
    if Directive::parse(text).is_some() {
        return true;
    }
    loop {
        match extent(text) {
            Extent::Closed(end) => text = &text[end..],
            Extent::Blank => return true,
            Extent::Unfinished => return false,
            Extent::Whole => {
                return text
                    .trim_start()
                    .rsplit_once('\n')
                    .is_none_or(|(_, last)| last.trim().is_empty());
            }
        }
    }
}
