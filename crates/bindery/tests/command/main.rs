//! Tests of the `bindery` command, each in a folder of its own.

mod batch;
mod calc;
mod compat;
mod diagnostics;
mod embedding;
mod engines;
mod families;
mod fmt;
mod haskell;
mod help;
mod lambda;
mod library;
mod lsp;
mod manual;
mod open_code;
mod play;
mod polymorphism;
mod promise;
mod repl;
mod run;
mod saved_code;
mod support;
mod terminal;
mod validate;
