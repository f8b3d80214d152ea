//! Sources and schemas for the checker: open buffers first, and DTDs kept while they are unchanged.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use bindery_check::Loader;
use bindery_xml::Dtd;
use rustc_hash::FxHashMap;

use crate::files::Files;

/// When each of a DTD's files was last written, and its length.
type Stamps = Vec<Option<(SystemTime, u64)>>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Origin {
    File(PathBuf),
    Public(String),
}

type Known = FxHashMap<Origin, (Arc<Dtd>, Stamps)>;

#[derive(Clone, Default)]
pub struct Schemas(Arc<Mutex<Known>>);

pub struct Overlay {
    /// By what [`Loader::identify`] makes of their paths.
    pub buffers: FxHashMap<PathBuf, Arc<str>>,
    pub schemas: Schemas,
}

impl Schemas {
    fn get(
        &self,
        origin: Origin,
        load: impl FnOnce() -> Result<Arc<Dtd>, String>,
    ) -> Result<Arc<Dtd>, String> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match known.get(&origin) {
            Some((dtd, then)) if *then == stamps(dtd) => Ok(dtd.clone()),
            _ => load().inspect(|dtd| drop(known.insert(origin, (dtd.clone(), stamps(dtd))))),
        }
    }
}

fn stamps(dtd: &Dtd) -> Stamps {
    let stamp = |file: &PathBuf| {
        let metadata = file.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len()))
    };
    dtd.files().iter().map(stamp).collect()
}

pub fn identify(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Loader for Overlay {
    fn source(&self, path: &Path) -> Result<String, String> {
        match self.buffers.get(&identify(path)) {
            Some(text) => Ok(text.to_string()),
            None => Files::default().source(path),
        }
    }

    fn schema(&self, path: &Path) -> Result<Arc<Dtd>, String> {
        self.schemas.get(Origin::File(identify(path)), || Files::default().schema(path))
    }

    fn public_schema(&self, identifier: &str) -> Result<Arc<Dtd>, String> {
        self.schemas
            .get(Origin::Public(identifier.into()), || Files::default().public_schema(identifier))
    }

    fn identify(&self, path: &Path) -> PathBuf {
        identify(path)
    }
}
