//! Tests of the `bindery` command, each in a folder of its own.

mod compat;
mod support;
mod validate;
