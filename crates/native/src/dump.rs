//! What `BINDERY_DUMP` asks to see, on standard error. It is a list of these, with commas.

use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub enum Dump {
    /// `ir`: each function with its references counted.
    Ir,
    /// `assembly`
    Assembly,
    /// `time`: the size of each batch of code, and how long it took to compile.
    Time,
    /// `symbols`: the address, size and name of each function, as `perf` reads them.
    Symbols,
}

impl Dump {
    pub fn is_wanted(self) -> bool {
        static WANTED: LazyLock<String> =
            LazyLock::new(|| std::env::var("BINDERY_DUMP").unwrap_or_default());
        let name = match self {
            Dump::Ir => "ir",
            Dump::Assembly => "assembly",
            Dump::Time => "time",
            Dump::Symbols => "symbols",
        };
        WANTED.split(',').any(|wanted| wanted == name)
    }
}
