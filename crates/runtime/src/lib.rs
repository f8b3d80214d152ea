//! Bindery's values, built-ins and reference evaluator.
