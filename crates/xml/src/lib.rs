//! XML 1.0 (fifth edition): reading, writing, DTDs, catalogs and validation.
//!
//! Invariants:
//! - Nothing here knows of the language, and nothing touches the network.
//! - A [`Dtd`] never changes once loaded, so one serves many documents and threads.
//! - [`Reader::read`] shows a [`Sink`] only events that are valid so far. Against a given DTD they
//!   are valid by that DTD's own declarations, whatever the document declares.
//! - Reading and writing stream. Memory grows with the nesting depth, the longest tag, the
//!   distinct names and the IDs, not with the document.
//! - Recursion is bounded by a constant or by [`Limits`], never by the input.

mod canonical;
mod catalog;
mod chars;
pub mod compat;
pub mod dtd;
mod entity;
mod error;
mod input;
mod limits;
mod names;
mod read;
mod report;
mod resolve;
mod source;
mod uri;
mod write;

pub use canonical::Canonical;
pub use catalog::Catalog;
pub use chars::is_name;
pub use dtd::{AttributeId, Dtd, ElementId};
pub use error::{Error, ErrorKind, Excerpt, Place, describe};
pub use input::Input;
pub use limits::Limits;
pub use read::{Attribute, Attributes, Options, Reader, Rejection, Sink};
pub use write::{AtomicFile, WriteError, Writer};
