//! What a run may see and do.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use bindery_xml::{Catalog, Limits};

pub struct Options {
    /// The name that `Sys.argv` starts with.
    pub program: String,
    pub arguments: Vec<String>,
    /// Where printing goes. The engine buffers it, and flushes before it returns.
    pub output: Box<dyn Write>,
    /// Whether to flush after each print as well, for someone who is watching.
    pub interactive: bool,
    /// Refuses files, standard input, the environment and `Code.load`.
    pub sandbox: bool,
    /// Further folders from which a document's external entities may be read.
    pub allow: Vec<PathBuf>,
    pub catalog: Arc<Catalog>,
    pub limits: Limits,
    /// Is told of what XML allows in a document but is probably a mistake.
    pub warn: Option<fn(&bindery_xml::Error)>,
    /// The bytes that values may take. By default, three quarters of the machine's memory.
    pub memory_limit: Option<usize>,
    /// When set from another thread, the run stops, and the engine clears it.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            program: String::new(),
            arguments: Vec::new(),
            output: Box::new(io::stdout()),
            interactive: io::stdout().is_terminal(),
            sandbox: false,
            allow: Vec::new(),
            catalog: Arc::default(),
            limits: Limits::default(),
            warn: None,
            memory_limit: None,
            interrupt: None,
        }
    }
}

/// An output that keeps what is written to it or to its clones.
#[derive(Clone, Debug, Default)]
pub struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    /// What was written since the last call.
    pub fn take(&self) -> String {
        let bytes = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
