//! Document type definitions.
#![allow(unused)]
mod model;
use crate::{Catalog, Error};
pub use model::*;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Debug)]
pub struct Dtd {}

impl Dtd {
    /// Loads a DTD file, or the DOCTYPE of an XML document.
    pub fn load(path: &Path, catalog: &Catalog) -> Result<Dtd, Error> {
        todo!()
    }
    pub fn load_public(public: &str, catalog: &Catalog) -> Result<Dtd, Error> {
        todo!()
    }
    /// Parses a DTD held in memory, as if it were the file `path`.
    pub fn parse(bytes: &[u8], path: &Path, catalog: &Catalog) -> Result<Dtd, Error> {
        todo!()
    }
    pub fn elements(&self) -> &[Element] {
        todo!()
    }
    pub fn element(&self, id: ElementId) -> &Element {
        todo!()
    }
    /// The declared element of this name.
    pub fn find(&self, name: &str) -> Option<&Element> {
        todo!()
    }
    pub fn attribute_names(&self) -> &[Arc<str>] {
        todo!()
    }
    /// Computed on each call.
    pub fn fragments(&self) -> Vec<Fragment> {
        todo!()
    }
    pub fn identifiers(&self) -> &ExternalId {
        todo!()
    }
    /// The files read, the main one first.
    pub fn files(&self) -> &[PathBuf] {
        todo!()
    }
}
