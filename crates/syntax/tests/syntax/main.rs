//! Tests of the readers and the formatter, through source text.

mod errors;
mod format;
mod grammar;
mod haskell;
mod support;
