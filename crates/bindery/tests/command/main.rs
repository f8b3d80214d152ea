//! Tests of the `bindery` command, each in a folder of its own.

mod calc;
mod compat;
mod fmt;
mod support;
mod validate;
