//! The reader.
#![allow(unused)]
mod sink;
use crate::{Catalog, Dtd, Error, Limits};
pub use sink::{Attribute, Attributes, Rejection, Sink};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    Path(&'a Path),
    Stdin,
    /// `name` is for messages; its folder is the one that external entities are read from.
    Bytes {
        bytes: &'a [u8],
        name: &'a Path,
    },
}

/// `Default` validates against the document's DOCTYPE, with the system catalog.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub dtd: Option<Arc<Dtd>>,
    pub root: Option<String>,
    pub well_formed: bool,
    pub allow: Vec<PathBuf>,
    pub catalog: Arc<Catalog>,
    pub limits: Limits,
}

pub struct Reader {}
impl Reader {
    pub fn new(options: Options) -> Reader {
        todo!()
    }
    /// Stops at the first error.
    pub fn read<S: Sink>(&self, input: Input, sink: &mut S) -> Result<(), Error> {
        todo!()
    }
}
