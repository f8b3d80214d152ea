//! What the fuzz targets share.

use bindery_syntax::{FileId, ast::Dialect};
use bindery_xml::{Canonical, Catalog, Error, Input, Limits, Options, Reader};
use std::path::Path;
use std::sync::Arc;

/// A file in a folder that does not exist, so that relative identifiers name nothing.
pub fn file() -> &'static Path {
    Path::new("nowhere/input")
}

/// Whether the input might name a real file, and so not be reproducible.
pub fn names_a_file(bytes: &[u8]) -> bool {
    bytes.windows(2).any(|pair| matches!(pair, b"\"/" | b"'/" | b":/" | b"%2"))
}

pub fn options() -> Options {
    Options {
        catalog: Arc::new(Catalog::new(Vec::new())),
        limits: Limits { expansion: 1 << 16, ..Limits::default() },
        ..Options::default()
    }
}

pub fn canonical(bytes: &[u8], options: Options) -> Result<String, Error> {
    let mut canonical = Canonical::default();
    let outcome = Reader::new(options).read(Input::Bytes { bytes, name: file() }, &mut canonical);
    outcome.map(|()| canonical.text)
}

/// Parsing ends, and every diagnostic points into the text.
pub fn source(bytes: &[u8], dialect: Dialect) {
    let Ok(text) = bindery_syntax::decode(bytes) else { return };
    let (_, diagnostics) = bindery_syntax::parse(&text, FileId(0), dialect);
    for diagnostic in diagnostics {
        let span = diagnostic.span;
        assert!(text.get(span.start as usize..span.end as usize).is_some());
    }
}
