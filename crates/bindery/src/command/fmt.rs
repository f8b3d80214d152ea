//! `bindery fmt`.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use bindery_syntax::Diagnostic;
use bindery_xml::{AtomicFile, describe};

use super::Status;
use super::documents::{misuse, print};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  bindery fmt site.bdy
  bindery fmt --check examples
  bindery fmt - < site.bdy")]
pub struct Arguments {
    /// `.bdy` and `.mlts` files, folders of them, or `-` for standard input and output
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Change nothing; list the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

impl Arguments {
    pub fn run(self) -> Status {
        self.files.iter().map(|path| self.visit(path)).fold(Status::Success, Status::max)
    }

    fn visit(&self, path: &Path) -> Status {
        let outcome = if path.is_dir() { self.folder(path) } else { self.file(path) };
        outcome.unwrap_or_else(|cause| misuse(&format!("{}: {}", path.display(), describe(&cause))))
    }

    /// Leaves out hidden entries and symbolic links.
    fn folder(&self, folder: &Path) -> io::Result<Status> {
        let mut paths = Vec::new();
        for entry in folder.read_dir()? {
            let entry = entry?;
            let (kind, path) = (entry.file_type()?, entry.path());
            let is_program = path.extension().is_some_and(|it| it == "bdy" || it == "mlts");
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            if !is_hidden && (kind.is_dir() || (kind.is_file() && is_program)) {
                paths.push(path);
            }
        }
        paths.sort();
        Ok(paths.iter().map(|path| self.visit(path)).fold(Status::Success, Status::max))
    }

    fn file(&self, path: &Path) -> io::Result<Status> {
        if path.extension().is_some_and(|extension| extension == "xhs") {
            return Ok(misuse(&format!("{}: XHaskell files are not formatted", path.display())));
        }
        let is_piped = path == Path::new("-");
        let mut bytes = Vec::new();
        match is_piped {
            true => io::stdin().read_to_end(&mut bytes)?,
            false => std::fs::File::open(path)?.read_to_end(&mut bytes)?,
        };
        let text = match bindery_syntax::decode(&bytes) {
            Ok(text) => text,
            Err((line, cause)) => {
                let _ = writeln!(io::stderr(), "error: {}:{line}: {cause}", path.display());
                return Ok(Status::Rejected);
            }
        };
        let formatted = match bindery_syntax::format(&text) {
            Ok(formatted) => formatted,
            Err(diagnostics) => return Ok(refuse(path, &text, &diagnostics)),
        };
        Ok(match (self.check, formatted == text) {
            (false, _) if is_piped => print(&formatted),
            (_, true) => Status::Success,
            (true, false) => print(&format!("{}\n", path.display())).max(Status::Rejected),
            (false, false) => {
                let mut file = AtomicFile::create(path)?;
                file.write_all(&encode_like(&bytes, formatted))?;
                file.commit()?;
                Status::Success
            }
        })
    }
}

/// Keeps a file's encoding, byte order mark and line endings.
fn encode_like(original: &[u8], text: String) -> Vec<u8> {
    let first_line = original.split(|byte| *byte == b'\n').next().unwrap_or_default();
    let is_windows = first_line.iter().rfind(|byte| **byte != 0) == Some(&b'\r');
    let text = if is_windows { text.replace('\n', "\r\n") } else { text };
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(unit).collect()
    };
    match original {
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => utf16(u16::to_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => utf16(u16::to_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => format!("\u{FEFF}{text}").into_bytes(),
        _ => text.into_bytes(),
    }
}

fn refuse(path: &Path, text: &str, diagnostics: &[Diagnostic]) -> Status {
    for Diagnostic { span, message, .. } in diagnostics.iter().filter(|it| it.is_error()) {
        let before = &text[..span.start as usize];
        let (line, column) =
            (before.split('\n').count(), before.chars().rev().take_while(|it| *it != '\n').count());
        let _ =
            writeln!(io::stderr(), "error: {}:{line}:{}: {message}", path.display(), column + 1);
    }
    Status::Rejected
}
