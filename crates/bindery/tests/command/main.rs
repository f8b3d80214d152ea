//! Tests of the `bindery` command, each in a folder of its own.

mod batch;
mod calc;
mod compat;
mod diagnostics;
mod engines;
mod fmt;
mod lambda;
mod library;
mod lsp;
mod manual;
mod play;
mod promise;
mod run;
mod support;
mod validate;
