//! A statically typed, natively compiled ML for transforming trees.

mod command;
mod diagnostic;
mod files;
mod play;
mod session;

pub use diagnostic::{Diagnostic, Location, Severity};

/// The `bindery` command, which is not part of the library's interface.
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    <command::Arguments as clap::Parser>::parse().run().into()
}
