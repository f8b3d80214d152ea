//! Bindery's type checker, and lowering to the core language.

pub mod families;
pub mod types;
