//! The page's tabs, as the only files that there are.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bindery_check::Loader;
use bindery_xml::{Catalog, Dtd};

/// Its clones share the schemas that it has parsed.
#[derive(Clone)]
pub struct Tabs {
    files: Arc<BTreeMap<String, String>>,
    schemas: Arc<Mutex<Schemas>>,
}

type Schemas = BTreeMap<PathBuf, Result<Arc<Dtd>, bindery_xml::Error>>;

impl Tabs {
    pub fn new(files: BTreeMap<String, String>) -> Tabs {
        Tabs { files: Arc::new(files), schemas: Arc::default() }
    }

    /// Why schemas could not be parsed, with places in their own tabs.
    pub fn schema_errors(&self) -> Vec<bindery_xml::Error> {
        self.schemas().values().filter_map(|schema| schema.clone().err()).collect()
    }

    fn schemas(&self) -> MutexGuard<'_, Schemas> {
        self.schemas.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Loader for Tabs {
    fn source(&self, path: &Path) -> Result<String, String> {
        let name = name_of(path);
        self.files
            .get(&name)
            .cloned()
            .ok_or_else(|| format!("there is no tab named {name}; + adds one"))
    }

    fn schema(&self, path: &Path) -> Result<Arc<Dtd>, String> {
        let (text, path) = (self.source(path)?, self.identify(path));
        let parse = || Dtd::parse(text.as_bytes(), &path, &Catalog::closed()).map(Arc::new);
        let schema = self.schemas().entry(path.clone()).or_insert_with(parse).clone();
        schema.map_err(|error| format!("cannot load the schema: {error}"))
    }

    fn public_schema(&self, _: &str) -> Result<Arc<Dtd>, String> {
        Err("the playground has no catalogs; put the DTD in a tab, and name that".into())
    }

    fn identify(&self, path: &Path) -> PathBuf {
        name_of(path).into()
    }
}

/// The name of the tab that a path means.
pub fn name_of(path: &Path) -> String {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            part => plain.push(part),
        }
    }
    plain.to_string_lossy().into_owned()
}
