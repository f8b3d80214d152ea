//! Tests of the readers and the formatter, through source text.

mod errors;
mod grammar;
mod support;
