//! A statically typed, natively compiled ML for transforming trees.
