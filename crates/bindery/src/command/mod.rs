//! The command line: one module for each subcommand.

mod batch;
mod calc;
mod check;
mod compat;
mod completions;
mod documents;
mod fmt;
mod help;
mod lsp;
mod program;
mod repl;
mod run;
mod status;
mod types;
mod validate;

use clap::{Parser, Subcommand};
pub use status::Status;

/// A statically typed, natively compiled ML for transforming trees.
#[derive(Parser)]
#[command(name = "bindery", version, after_help = help::BINDERY)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check a program, compile it and run it
    #[command(after_help = help::RUN)]
    Run(run::Arguments),
    /// Check a program without running it
    #[command(after_help = help::CHECK)]
    Check(check::Arguments),
    /// Type phrases, and see their types and values
    #[command(after_help = help::REPL)]
    Repl(repl::Arguments),
    /// Validate XML documents against a DTD
    #[command(after_help = help::VALIDATE)]
    Validate(validate::Arguments),
    /// Decide whether every document of one DTD is valid under another
    #[command(after_help = help::COMPAT)]
    Compat(compat::Arguments),
    /// Step through, type and translate the calculi behind Bindery
    Calc(calc::Arguments),
    /// Serve a playground for the language and the calculi on this machine
    Play(crate::play::Arguments),
    /// Format programs in place
    Fmt(fmt::Arguments),
    /// Print a DTD as type declarations
    #[command(after_help = help::TYPES)]
    Types(types::Arguments),
    /// Serve an editor over the Language Server Protocol
    #[command(after_help = help::LSP)]
    Lsp(lsp::Arguments),
    /// Print a script that completes commands and options in a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions(completions::Arguments),
}

impl Arguments {
    pub fn run(self) -> Status {
        match self.command {
            Command::Run(arguments) => arguments.run(),
            Command::Check(arguments) => arguments.run(),
            Command::Repl(arguments) => arguments.run(),
            Command::Validate(arguments) => arguments.run(),
            Command::Compat(arguments) => arguments.run(),
            Command::Calc(arguments) => arguments.run(),
            Command::Play(arguments) => arguments.run(),
            Command::Fmt(arguments) => arguments.run(),
            Command::Completions(arguments) => arguments.run(),
            Command::Types(arguments) => arguments.run(),
            Command::Lsp(arguments) => arguments.run(),
        }
    }
}
