//! OASIS XML catalogs.
#![allow(unused)]
use std::path::PathBuf;
#[derive(Debug, Default)]
pub struct Catalog {}
impl Catalog {
    /// `XML_CATALOG_FILES`, then `/etc/xml/catalog`. Files are read when first needed.
    pub fn system() -> Catalog {
        todo!()
    }
    pub fn new(files: Vec<PathBuf>) -> Catalog {
        todo!()
    }
}
