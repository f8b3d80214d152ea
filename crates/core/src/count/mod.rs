//! Precise reference counting, after Perceus and Lean, with borrowed parameters and cell reuse.
//!
//! ```text
//! map  b1: v2 = Field 0 v1; v3 = Field 1 v1      b1: v2 = Field 0 v1; v3 = Field 1 v1
//!          v4 = Apply v0, v2                         v7 = Unpack(keep both, reuse) v1
//!          v5 = Call(map) v0, v3                     Retain v0; v4 = Apply v0, v2
//!          v6 = Construct v4, v5                     v5 = Call(map) v0, v3
//!                                                    v6 = Rebuild v7, v4, v5
//! ```
//!
//! A part of a value has no count of its own for as long as the whole is live. So whether a
//! variable owns a count follows from the set of live variables alone, and paths that join always
//! agree. When the whole dies, its live parts inherit from it, which is free if it was not shared.

mod insert;
mod kinds;
mod links;
mod liveness;
mod reuse;
mod signature;

pub(crate) use insert::count;
pub(crate) use signature::Signatures;
