//! The command line: one module for each subcommand.

mod status;

use clap::{Parser, Subcommand};
pub use status::Status;

/// A statically typed, natively compiled ML for transforming trees.
#[derive(Parser)]
#[command(name = "bindery", version)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {}

impl Arguments {
    pub fn run(self) -> Status {
        match self.command {}
    }
}
