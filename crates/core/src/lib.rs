//! Bindery's intermediate representations and their passes.
