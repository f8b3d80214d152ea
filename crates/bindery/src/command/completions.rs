//! `bindery completions`.

use clap::CommandFactory;

use super::{Status, documents};

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

impl Arguments {
    pub fn run(self) -> Status {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut super::Arguments::command(),
            "bindery",
            &mut script,
        );
        documents::print(&String::from_utf8_lossy(&script))
    }
}
