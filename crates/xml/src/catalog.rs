//! OASIS XML catalogs, as far as they resolve external identifiers.

use crate::{Attributes, Dtd, ElementId, Error, Input, Options, Reader, Rejection, Sink, uri};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A list of catalog files, each read when first needed.
#[derive(Debug)]
pub struct Catalog {
    files: Vec<PathBuf>,
    loaded: Mutex<FxHashMap<PathBuf, Loaded>>,
    pub(crate) is_closed: bool,
}

type Loaded = Result<Arc<[Entry]>, Error>;

#[derive(Debug)]
struct Entry {
    rule: Rule,
    key: String,
    target: PathBuf,
    /// Whether a public entry also applies when there is a system identifier.
    prefer_public: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    System,
    RewriteSystem,
    SystemSuffix,
    DelegateSystem,
    Public,
    DelegatePublic,
    Next,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Query<'a> {
    public: Option<&'a str>,
    system: Option<&'a str>,
}

impl Default for Catalog {
    fn default() -> Self {
        Catalog::system()
    }
}

impl Catalog {
    /// `XML_CATALOG_FILES`, then `/etc/xml/catalog`.
    pub fn system() -> Catalog {
        let listed = std::env::var("XML_CATALOG_FILES").unwrap_or_default();
        // The list is separated by spaces, but a single path may hold some.
        let mut files: Vec<PathBuf> = if Path::new(&listed).is_file() {
            vec![listed.into()]
        } else {
            let references = listed.split_whitespace();
            references.filter_map(|file| uri::to_path(file, Path::new(""))).collect()
        };
        files.extend(Some(PathBuf::from("/etc/xml/catalog")).filter(|file| file.exists()));
        Catalog::new(files)
    }

    pub fn new(files: Vec<PathBuf>) -> Catalog {
        Catalog { files, loaded: Mutex::default(), is_closed: false }
    }

    /// With this catalog no identifier resolves, not even a path, and no file is looked for.
    pub fn closed() -> Catalog {
        Catalog { is_closed: true, ..Catalog::new(Vec::new()) }
    }

    pub fn resolve(&self, public: Option<&str>, system: Option<&str>) -> Option<PathBuf> {
        let public = public.map(normal_public);
        let query = Query { public: public.as_deref(), system };
        self.search(self.files.iter().collect(), query, &mut FxHashSet::default())
    }

    /// A web address that the catalogs read so far map to `file`.
    pub(crate) fn address_of(&self, file: &Path) -> Option<String> {
        let loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let entries = loaded.values().flatten().flat_map(|entries| entries.iter());
        let addresses = entries.filter(|entry| {
            entry.rule == Rule::System && entry.target == file && entry.key.starts_with("http")
        });
        // The W3C's own documents use its `/TR/` addresses.
        addresses
            .map(|entry| entry.key.clone())
            .min_by_key(|key| (!key.contains("/TR/"), key.clone()))
    }

    /// What to add to a message about a failed look-up.
    pub(crate) fn advice(&self) -> String {
        let loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        match loaded.values().find_map(|file| file.as_ref().err()) {
            Some(error) => format!(" (a catalog was left out: {error})"),
            None => " (XML_CATALOG_FILES lists the catalogs to use)".to_owned(),
        }
    }

    fn search<'a>(
        &self,
        files: Vec<&PathBuf>,
        query: Query<'a>,
        seen: &mut FxHashSet<(PathBuf, Query<'a>)>,
    ) -> Option<PathBuf> {
        files.into_iter().find_map(|file| {
            let real = file.canonicalize().unwrap_or_else(|_| file.clone());
            seen.insert((real, query)).then(|| self.search_file(file, query, seen))?
        })
    }

    /// Section 7.1.2 of the standard, except that a fruitless delegation does not end the search.
    fn search_file<'a>(
        &self,
        file: &Path,
        query: Query<'a>,
        seen: &mut FxHashSet<(PathBuf, Query<'a>)>,
    ) -> Option<PathBuf> {
        let entries = self.entries(file)?;
        let matching = |rule| {
            let applies = |entry: &&Entry| entry.rule == rule && entry.matches(query);
            let mut found: Vec<&Entry> = entries.iter().filter(applies).collect();
            found.sort_by_key(|entry| Reverse(entry.key.len()));
            found
        };
        let first = |rule| matching(rule).first().map(|entry| entry.target.clone());
        let targets = |rule| matching(rule).into_iter().map(|entry| &entry.target).collect();
        let rewritten = || {
            let entry = *matching(Rule::RewriteSystem).first()?;
            let rest = &query.system?[entry.key.len()..];
            let mut path = entry.target.clone().into_os_string();
            path.push(rest);
            // A rewrite opens one folder to documents, not those above it.
            (!rest.split(['/', '\\']).any(|step| step == "..")).then(|| path.into())
        };
        first(Rule::System)
            .or_else(rewritten)
            .or_else(|| first(Rule::SystemSuffix))
            .or_else(|| {
                self.search(targets(Rule::DelegateSystem), Query { public: None, ..query }, seen)
            })
            .or_else(|| first(Rule::Public))
            .or_else(|| {
                self.search(targets(Rule::DelegatePublic), Query { system: None, ..query }, seen)
            })
            .or_else(|| self.search(targets(Rule::Next), query, seen))
    }

    fn entries(&self, file: &Path) -> Option<Arc<[Entry]>> {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let entries = loaded.entry(file.to_owned()).or_insert_with(|| read(file));
        entries.as_ref().ok().cloned()
    }
}

impl Entry {
    fn matches(&self, query: Query) -> bool {
        let key = self.key.as_str();
        let public = query.public.filter(|_| self.prefer_public || query.system.is_none());
        match self.rule {
            Rule::System => query.system == Some(key),
            Rule::RewriteSystem | Rule::DelegateSystem => {
                query.system.is_some_and(|id| id.starts_with(key))
            }
            Rule::SystemSuffix => query.system.is_some_and(|id| id.ends_with(key)),
            Rule::Public => public == Some(key),
            Rule::DelegatePublic => public.is_some_and(|id| id.starts_with(key)),
            Rule::Next => true,
        }
    }
}

pub fn normal_public(id: &str) -> String {
    id.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

fn read(file: &Path) -> Loaded {
    // An empty DTD stands in for the catalog's own, which only a catalog could find.
    let reader = Reader::new(Options {
        dtd: Some(Arc::new(Dtd::empty())),
        well_formed: true,
        root: None,
        allow: Vec::new(),
        catalog: Arc::new(Catalog::new(Vec::new())),
        limits: Default::default(),
        warn: None,
    });
    let mut collector =
        Collector { entries: Vec::new(), scopes: vec![(uri::folder_of(file).to_owned(), true)] };
    reader.read(Input::Path(file), &mut collector)?;
    Ok(collector.entries.into())
}

struct Collector {
    entries: Vec<Entry>,
    /// The base folder and the `prefer` setting of each open element.
    scopes: Vec<(PathBuf, bool)>,
}

impl Sink for Collector {
    const TEXT: bool = false;

    fn start(&mut self, _: ElementId, name: &str, attributes: Attributes) -> Result<(), Rejection> {
        let get =
            |name| attributes.clone().find(|found| found.name == name).map(|found| found.value);
        let (mut folder, mut prefer_public) = self.scopes.last().cloned().unwrap_or_default();
        if let Some(base) = get("xml:base").and_then(|base| uri::to_path(base, &folder)) {
            // People leave the last slash off a folder.
            folder = if base.is_dir() { base } else { uri::folder_of(&base).to_owned() };
        }
        prefer_public = get("prefer").map_or(prefer_public, |prefer| prefer == "public");
        let parts = match name.rsplit(':').next().unwrap_or(name) {
            "system" => Some((Rule::System, get("systemId"), "uri")),
            "rewriteSystem" => {
                Some((Rule::RewriteSystem, get("systemIdStartString"), "rewritePrefix"))
            }
            "systemSuffix" => Some((Rule::SystemSuffix, get("systemIdSuffix"), "uri")),
            "delegateSystem" => Some((Rule::DelegateSystem, get("systemIdStartString"), "catalog")),
            "public" => Some((Rule::Public, get("publicId"), "uri")),
            "delegatePublic" => Some((Rule::DelegatePublic, get("publicIdStartString"), "catalog")),
            "nextCatalog" => Some((Rule::Next, Some(""), "catalog")),
            _ => None,
        };
        if let Some((rule, Some(key), target)) = parts
            && let Some(target) = get(target).and_then(|target| uri::to_path(target, &folder))
        {
            let key = normal_public(key);
            self.entries.push(Entry { rule, key, target, prefer_public });
        }
        self.scopes.push((folder, prefer_public));
        Ok(())
    }

    fn text(&mut self, _: &str) -> Result<(), Rejection> {
        Ok(())
    }

    fn end(&mut self) -> Result<(), Rejection> {
        self.scopes.pop();
        Ok(())
    }
}
