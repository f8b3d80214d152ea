//! Bindery's two concrete syntaxes, parsed into one tree.
