//! The writer.
#![allow(unused)]
mod atomic;
use crate::{AttributeId, Dtd, ElementId};
pub use atomic::AtomicFile;
use std::io::{self, Write};
use std::path::Path;

#[derive(Debug)]
pub enum WriteError {
    Io(io::Error),
    Invalid(String),
}
impl std::fmt::Display for WriteError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        todo!()
    }
}

/// Buffers its output itself.
pub struct Writer<'a, W: Write> {
    out: W,
    dtd: Option<&'a Dtd>,
}
impl<'a, W: Write> Writer<'a, W> {
    /// A whole document. A DTD known only by its path is named relative to `folder`.
    pub fn document(out: W, dtd: Option<&'a Dtd>, folder: &Path) -> Self {
        todo!()
    }
    /// Bare content: no declaration, DOCTYPE or final line break.
    pub fn fragment(out: W) -> Self {
        todo!()
    }
    /// Ids are the DTD's own for the names it has. Look each name up once.
    pub fn element_id(&mut self, name: &str) -> Result<ElementId, WriteError> {
        todo!()
    }
    pub fn attribute_id(&mut self, name: &str) -> Result<AttributeId, WriteError> {
        todo!()
    }
    pub fn start(&mut self, id: ElementId) -> Result<(), WriteError> {
        todo!()
    }
    pub fn attribute(&mut self, id: AttributeId, value: &str) -> Result<(), WriteError> {
        todo!()
    }
    pub fn text(&mut self, text: &str) -> Result<(), WriteError> {
        todo!()
    }
    pub fn end(&mut self) -> Result<(), WriteError> {
        todo!()
    }
    /// Checks IDREFs and flushes.
    pub fn finish(self) -> Result<W, WriteError> {
        todo!()
    }
}
