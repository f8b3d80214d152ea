//! `bindery play`: a local page for trying the language and the calculi.
//!
//! Invariants:
//!
//! - The server listens on loopback only, and [`guard`] sees every request first.
//! - The server never parses or runs a user's text. A child process does, one for each request,
//!   and it can open no file or socket.
//! - The page puts what comes back into the document as text, apart from the calculi's own HTML.

mod assist;
mod calculus;
mod child;
mod examples;
mod guard;
mod job;
mod language;
mod report;
mod server;
mod tabs;

use std::io::{self, Write};
use std::time::Duration;

use crate::command::Status;

#[derive(clap::Args)]
#[command(after_help = "\
The page needs the token in the address that is printed. Its programs cannot read or write files.

Examples:
  bindery play
  bindery play --port 8000 --time-limit 30")]
pub struct Arguments {
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, default_value_t = 0, hide_default_value = true)]
    port: u16,
    /// The seconds that a program may take
    #[arg(long, value_name = "SECONDS", default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..=3600))]
    time_limit: u64,
    /// The mebibytes that a program's values may take
    #[arg(long, value_name = "MIB", default_value_t = 256, value_parser = clap::value_parser!(u64).range(1..=1 << 20))]
    memory_limit: u64,
    /// Do one job from standard input, as the server's child
    #[arg(long, hide = true)]
    child: bool,
}

/// What one job may use.
#[derive(Clone, Copy)]
struct Limits {
    time: Duration,
    mebibytes: u64,
}

impl Arguments {
    pub fn run(self) -> Status {
        let limits =
            Limits { time: Duration::from_secs(self.time_limit), mebibytes: self.memory_limit };
        let outcome = if self.child { job::run(limits) } else { server::serve(self.port, limits) };
        match outcome {
            Ok(()) => Status::Success,
            Err(error) => {
                let _ = writeln!(io::stderr(), "error: {error}");
                Status::Usage
            }
        }
    }
}
