//! Output files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that replaces its destination on [`commit`](Self::commit), and leaves no trace if it is
/// dropped first. A symbolic link is written through. A device or pipe, which cannot be replaced,
/// is written directly. Writes are not buffered.
pub struct AtomicFile(Target);

enum Target {
    Replace { temporary: NamedTempFile, destination: PathBuf },
    Direct(File),
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<AtomicFile> {
        let existing = fs::metadata(path).ok();
        let destination = match follow_links(path)? {
            Some(destination) if existing.as_ref().is_none_or(|file| file.is_file()) => destination,
            _ => {
                return Ok(AtomicFile(Target::Direct(OpenOptions::new().append(true).open(path)?)));
            }
        };
        let folder = destination.parent().unwrap_or(Path::new(""));
        // Opening it ourselves gives the usual mode under the umask, and errors that do not
        // mention the temporary name.
        let temporary = tempfile::Builder::new()
            .prefix(".bindery-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        Ok(AtomicFile(Target::Replace { temporary, destination }))
    }

    pub fn commit(self) -> io::Result<()> {
        if let Target::Replace { temporary, destination } = self.0 {
            temporary.persist(destination)?;
        }
        Ok(())
    }

    fn file(&mut self) -> &mut File {
        match &mut self.0 {
            Target::Replace { temporary, .. } => temporary.as_file_mut(),
            Target::Direct(file) => file,
        }
    }
}

/// The file that a chain of links ends at, which need not exist. `None` for an open descriptor
/// such as `/dev/stdout`: its owner expects that very file to be written.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(Path::new("")).join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}
