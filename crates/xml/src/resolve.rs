//! From external identifiers to local files, and which of those may be read.

use crate::dtd::ExternalId;
use crate::source::Fault;
use crate::{Catalog, ErrorKind, Limits, uri};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub struct Resolver<'a> {
    pub catalog: &'a Catalog,
    pub limits: &'a Limits,
    /// The document being read, and the folders besides its own that its entities may lie in.
    /// `None` while loading a schema, which is trusted as the program is.
    pub confinement: Option<(&'a Path, &'a [PathBuf])>,
}

pub struct Resolved {
    pub path: PathBuf,
    pub cataloged: bool,
}

impl Resolver<'_> {
    /// The file that `id` names, as written in the file `base`. An existing file comes before the
    /// catalogs. `own` says that the document made the declaration.
    pub fn resolve(
        &self,
        id: &ExternalId,
        base: &Path,
        own: bool,
        at: usize,
    ) -> Result<Resolved, Fault> {
        if self.catalog.is_closed {
            let message = format!("{id} is an external entity, and no file can be read here");
            return Err(Fault { kind: ErrorKind::Unresolved, at, message });
        }
        let system = id.system.as_deref().unwrap_or_default();
        let local = uri::to_path(system, uri::folder_of(base));
        let permitted = local.as_deref().is_some_and(|path| !own || self.permits(path));
        if let Some(path) = local.clone().filter(|path| permitted && path.is_file()) {
            return Ok(Resolved { path, cataloged: false });
        }
        let mapped = self.catalog.resolve(id.public.as_deref(), Some(system));
        let message = match (mapped, local) {
            (Some(path), _) if path.is_file() => {
                return Ok(Resolved { path, cataloged: true });
            }
            (Some(path), _) => {
                format!("a catalog maps {id} to {}, which is not a file", path.display())
            }
            (None, None) => format!(
                "no catalog maps {id} to a local file, and nothing is fetched from the network{}",
                self.catalog.advice()
            ),
            (None, Some(path)) if permitted && path.exists() => {
                format!("{} is not an ordinary file", path.display())
            }
            (None, Some(path)) if permitted => format!(
                "there is no file {}, and no catalog maps {id}{}",
                path.display(),
                self.catalog.advice()
            ),
            (None, Some(path)) => format!(
                "{} is outside the document's folder; to read it, name its folder with --allow",
                path.display()
            ),
        };
        Err(Fault { kind: ErrorKind::Unresolved, at, message })
    }

    fn permits(&self, path: &Path) -> bool {
        let Some((document, allowed)) = self.confinement else {
            return true;
        };
        // A missing file is judged by its nearest folder, so a refusal does not tell what exists.
        let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
        let Some(path) = path.ancestors().find_map(real) else {
            return false;
        };
        let folders = allowed.iter().map(PathBuf::as_path).chain([uri::folder_of(document)]);
        folders.filter_map(real).any(|folder| path.starts_with(folder))
    }
}
