//! Reading a program's modules and schemas from the file system.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use bindery_check::Loader;
use bindery_xml::{Catalog, Dtd};

use crate::diagnostic::{Diagnostic, Location};

/// A source file may have this many bytes.
const LARGEST_SOURCE: u64 = 256 << 20;

/// Its clones share the schemas that it has loaded.
#[derive(Clone)]
pub(crate) struct Files {
    pub catalog: Arc<Catalog>,
    schemas: Arc<Mutex<HashMap<PathBuf, Arc<Dtd>>>>,
}

/// Why a file gives no source text.
pub(crate) enum SourceError {
    Unreadable(io::Error),
    /// The line, and the cause.
    Encoding(usize, String),
}

impl Default for Files {
    fn default() -> Files {
        Files { catalog: Arc::new(Catalog::system()), schemas: Arc::default() }
    }
}

impl Files {
    /// Every file of every schema that has been loaded.
    pub fn schema_files(&self) -> Vec<PathBuf> {
        self.schemas
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .values()
            .flat_map(|dtd| dtd.files().to_vec())
            .collect()
    }

    /// Has each schema read again when it is next asked for.
    pub fn forget_schemas(&self) {
        self.schemas.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    fn cached(
        &self,
        key: PathBuf,
        load: impl FnOnce() -> Result<Dtd, bindery_xml::Error>,
    ) -> Result<Arc<Dtd>, String> {
        let mut schemas = self.schemas.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = schemas.get(&key) {
            return Ok(known.clone());
        }
        let dtd = Arc::new(load().map_err(|error| format!("cannot load the schema: {error}"))?);
        schemas.insert(key, dtd.clone());
        Ok(dtd)
    }
}

impl Loader for Files {
    fn source(&self, path: &Path) -> Result<String, String> {
        fs::File::open(path).map_err(SourceError::Unreadable).and_then(read_source).map_err(
            |error| match error {
                SourceError::Encoding(line, cause) => {
                    format!("cannot read {}: on line {line}, {cause}", path.display())
                }
                unreadable => unreadable.diagnostic(path).message,
            },
        )
    }

    fn schema(&self, path: &Path) -> Result<Arc<Dtd>, String> {
        self.cached(self.identify(path), || Dtd::load(path, &self.catalog))
    }

    fn public_schema(&self, identifier: &str) -> Result<Arc<Dtd>, String> {
        self.cached(identifier.into(), || Dtd::load_public(identifier, &self.catalog))
    }

    fn identify(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }
}

pub(crate) fn read_source(reader: impl io::Read) -> Result<String, SourceError> {
    let mut bytes = Vec::new();
    io::Read::read_to_end(&mut reader.take(LARGEST_SOURCE + 1), &mut bytes)
        .map_err(SourceError::Unreadable)?;
    if bytes.len() as u64 > LARGEST_SOURCE {
        return Err(SourceError::Encoding(
            1,
            format!("a source file may have at most {} MiB", LARGEST_SOURCE >> 20),
        ));
    }
    bindery_syntax::decode(&bytes).map_err(|(line, cause)| SourceError::Encoding(line, cause))
}

impl SourceError {
    pub fn diagnostic(&self, path: &Path) -> Diagnostic {
        match self {
            SourceError::Unreadable(cause) => Diagnostic::error(
                format!("cannot read {}: {}", path.display(), bindery_xml::describe(cause)),
                None,
            ),
            SourceError::Encoding(line, cause) => {
                Diagnostic::error(cause, Some(Location::point(path, *line, 1)))
            }
        }
    }
}
