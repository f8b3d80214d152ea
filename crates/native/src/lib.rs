//! Bindery's Cranelift back end.
