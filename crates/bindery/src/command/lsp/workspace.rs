//! The open documents, and what the checker last said of each.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use bindery_check::{Checked, Checker, Options};
use serde_json::Value;

use super::files::{Overlay, Schemas, identify};
use super::text::{Lines, path_of};

#[derive(Default)]
pub struct Workspace {
    documents: BTreeMap<String, Document>,
    schemas: Schemas,
}

pub struct Document {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub version: Value,
    /// `None` once it, or something that it may use, has changed.
    analysis: Option<(Checker, Checked)>,
    /// The checker of the last analysis, while that is out of date.
    earlier: Option<Checker>,
    published: bool,
}

impl Workspace {
    pub fn open(&mut self, uri: &str, item: &Value) {
        let document = Document {
            path: path_of(uri),
            text: item["text"].as_str().unwrap_or_default().into(),
            version: item["version"].clone(),
            analysis: None,
            earlier: None,
            published: false,
        };
        self.documents.insert(uri.into(), document);
        self.invalidate(uri);
    }

    pub fn change(&mut self, uri: &str, params: &Value) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        let mut text = document.text.to_string();
        for change in params["contentChanges"].as_array().into_iter().flatten() {
            let replaced = range(&text, &change["range"]).unwrap_or(0..text.len());
            text.replace_range(replaced, change["text"].as_str().unwrap_or_default());
        }
        (document.text, document.version) =
            (text.into(), params["textDocument"]["version"].clone());
        self.invalidate(uri);
    }

    pub fn close(&mut self, uri: &str) {
        self.documents.remove(uri);
        self.invalidate(uri);
    }

    /// Something on the disk has changed.
    pub fn refresh(&mut self) {
        self.documents.values_mut().for_each(Document::invalidate);
    }

    /// Forgets what was said of a document, and of those that import it or failed to.
    fn invalidate(&mut self, uri: &str) {
        let changed = identify(&path_of(uri));
        for (own, document) in &mut self.documents {
            let depends = document.analysis.as_ref().is_none_or(|(checker, checked)| {
                let mut sources = checker.sources().iter().filter(|source| !source.library);
                checked.has_errors() || sources.any(|source| identify(&source.path) == changed)
            });
            if own == uri || depends {
                document.invalidate();
            }
        }
    }

    /// A document whose diagnostics are out of date. It is given once.
    pub fn next_unpublished(&mut self) -> Option<String> {
        let (uri, document) = self.documents.iter_mut().find(|entry| !entry.1.published)?;
        document.published = true;
        Some(uri.clone())
    }

    pub fn document(&self, uri: &str) -> Option<&Document> {
        self.documents.get(uri)
    }

    pub fn analysis(&mut self, uri: &str) -> Option<&mut (Checker, Checked)> {
        if self.documents.get(uri)?.analysis.is_none() {
            let earlier = self.documents.get_mut(uri)?.earlier.take();
            let Document { path, text, .. } = self.documents.get(uri)?;
            let revised = earlier.and_then(|checker| checker.revise(self.files(), path, text));
            let analysis = revised.unwrap_or_else(|| {
                let mut checker = self.checker();
                let checked = checker.check(path, text);
                (checker, checked)
            });
            self.documents.get_mut(uri)?.analysis = Some(analysis);
        }
        self.documents.get_mut(uri)?.analysis.as_mut()
    }

    pub fn checker(&self) -> Checker {
        Checker::new(self.files(), Options { index: true, ..Options::default() })
    }

    fn files(&self) -> Box<Overlay> {
        let buffers = self.documents.values().map(|own| (identify(&own.path), own.text.clone()));
        Box::new(Overlay { buffers: buffers.collect(), schemas: self.schemas.clone() })
    }
}

impl Document {
    fn invalidate(&mut self) {
        self.earlier = self.analysis.take().map(|analysis| analysis.0).or(self.earlier.take());
        self.published = false;
    }
}

fn range(text: &str, range: &Value) -> Option<Range<usize>> {
    let lines = Lines::of(text);
    let (start, end) = (lines.offset(&range["start"])?, lines.offset(&range["end"])?);
    Some(start.min(end)..end.max(start))
}
