//! Values, built-ins and the reference evaluator.

pub mod layout;
