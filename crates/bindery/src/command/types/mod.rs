//! `bindery types`.

mod declarations;
mod haskell;
mod model;

use std::path::PathBuf;

use bindery_xml::Catalog;

use super::{Status, documents};

#[derive(clap::Args)]
pub struct Arguments {
    /// A DTD, a document with a DOCTYPE, or a public identifier
    #[arg(value_name = "FILE.dtd", allow_hyphen_values = true)]
    dtd: PathBuf,
    /// Print an XHaskell module of data types, for `parseXml` and `writeXml`
    #[arg(long)]
    xhs: bool,
}

impl Arguments {
    pub fn run(self) -> Status {
        match documents::load_dtd(&self.dtd, &Catalog::system()) {
            Ok(dtd) if self.xhs => documents::print(&haskell::module(&dtd, &self.dtd)),
            Ok(dtd) => documents::print(&declarations::declarations(&dtd)),
            Err(error) => documents::refuse(&error),
        }
    }
}
