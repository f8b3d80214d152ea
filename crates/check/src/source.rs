//! Where programs and schemas come from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bindery_syntax::ast::Dialect;
use bindery_xml::Dtd;

/// The checker's only way to the outside. Errors are sentences, and are shown at the `import` or
/// `schema` that asked.
pub trait Loader: Send + Sync {
    /// The text of a module.
    fn source(&self, path: &Path) -> Result<String, String>;

    fn schema(&self, path: &Path) -> Result<Arc<Dtd>, String>;

    fn public_schema(&self, identifier: &str) -> Result<Arc<Dtd>, String>;

    /// A path that is the same for every spelling of one file, so that a module is loaded once.
    fn identify(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: Arc<str>,
    /// Part of the built-in library, where `path` is its place in that.
    pub library: bool,
}

impl Source {
    pub fn dialect(&self) -> Dialect {
        if self.has_extension("xhs") { Dialect::XHaskell } else { Dialect::Bindery }
    }

    pub(crate) fn has_extension(&self, wanted: &str) -> bool {
        self.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    }
}

const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// A file of the built-in library.
pub(crate) fn library_source(path: &Path) -> Option<Source> {
    let (name, text) = LIBRARY.iter().find(|file| Path::new(file.0) == path)?;
    Some(Source { path: name.into(), text: (*text).into(), library: true })
}

/// The names of the built-in modules, such as `List`.
pub(crate) fn library_modules() -> impl Iterator<Item = String> {
    LIBRARY.iter().filter_map(|file| library_module_name(Path::new(file.0)))
}

/// The name of the module that a file of the library is, if it has one.
pub(crate) fn library_module_name(path: &Path) -> Option<String> {
    let stem = path.to_str()?.strip_suffix(".bdy")?;
    (!stem.contains('/') && stem != "pervasives").then(|| stem[..1].to_uppercase() + &stem[1..])
}
