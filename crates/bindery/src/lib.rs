//! A statically typed, natively compiled ML for transforming trees.
//!
//! Check a [`Program`] once, and make a [`Transformer`] of it on each thread:
//!
//! ```
//! let source = "let main (note : <note>{string}</note>) = String.uppercase_ascii (text note)";
//! let program = bindery::Program::from_source("shout.bdy", source)?;
//! let mut transformer = program.transformer()?;
//! assert_eq!(transformer.transform("note.xml", "<note>hello</note>")?, "HELLO");
//! # Ok::<(), bindery::Error>(())
//! ```

#![warn(missing_docs)]

mod command;
mod diagnostic;
mod embedding;
mod files;
mod play;
mod session;

pub use diagnostic::{Diagnostic, Location, Severity};
pub use embedding::{Error, ErrorKind, Options, Program, Transformer};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/embedding.md")]
struct Manual;

/// The `bindery` command, which is not part of the library's interface.
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    <command::Arguments as clap::Parser>::parse().run().into()
}
