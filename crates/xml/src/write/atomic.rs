//! Output files that appear whole or not at all.

use crate::uri::folder_of;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that replaces its destination on [`commit`](Self::commit), and leaves no trace if it is
/// dropped first. A symbolic link is written through. A device or pipe, which cannot be replaced,
/// is written directly. Writes are not buffered.
pub struct AtomicFile(Target);

enum Target {
    /// The file has no name until it is committed, so not even a killed process leaves it behind.
    #[cfg(target_os = "linux")]
    Unnamed {
        file: File,
        destination: PathBuf,
    },
    Replace {
        temporary: NamedTempFile,
        destination: PathBuf,
    },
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
        let mut file = AtomicFile(Target::beside(destination)?);
        if let Some(existing) = existing {
            file.file().set_permissions(existing.permissions())?;
        }
        Ok(file)
    }

    pub fn commit(self) -> io::Result<()> {
        match self.0 {
            #[cfg(target_os = "linux")]
            Target::Unnamed { file, destination } => {
                use rustix::fs::{AtFlags, CWD, linkat};
                let link = |path: &Path| {
                    Ok(linkat(CWD, descriptor_path(&file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
                };
                // A link cannot replace a file, but a rename can.
                if link(&destination).is_err() {
                    temporary_name(&destination, link)?.persist(destination)?;
                }
            }
            Target::Replace { temporary, destination } => drop(temporary.persist(destination)?),
            Target::Direct(_) => {}
        }
        Ok(())
    }

    fn file(&mut self) -> &mut File {
        match &mut self.0 {
            #[cfg(target_os = "linux")]
            Target::Unnamed { file, .. } => file,
            Target::Replace { temporary, .. } => temporary.as_file_mut(),
            Target::Direct(file) => file,
        }
    }
}

impl Target {
    fn beside(destination: PathBuf) -> io::Result<Target> {
        #[cfg(target_os = "linux")]
        {
            use rustix::fs::{Mode, OFlags, open};
            let folder = Path::new(".").join(folder_of(&destination));
            let opened =
                open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from(0o666));
            // Some file systems have no unnamed files, and naming one takes /proc.
            if let Some(file) =
                opened.ok().map(File::from).filter(|file| descriptor_path(file).exists())
            {
                return Ok(Target::Unnamed { file, destination });
            }
        }
        // Opening it ourselves gives the usual mode under the umask, and errors that do not
        // mention the temporary name.
        let temporary = temporary_name(&destination, |path| File::create_new(path))?;
        Ok(Target::Replace { temporary, destination })
    }
}

fn temporary_name<F>(
    destination: &Path,
    make: impl FnMut(&Path) -> io::Result<F>,
) -> io::Result<NamedTempFile<F>> {
    tempfile::Builder::new()
        .prefix(".bindery-")
        .suffix(".tmp")
        .make_in(folder_of(destination), make)
}

#[cfg(target_os = "linux")]
fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file)).into()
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
            Ok(target) => path = folder_of(&path).join(target),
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
