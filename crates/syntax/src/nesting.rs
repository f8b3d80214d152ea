//! The bound on a tree's height, kept while the tree is being built.

use crate::{Diagnostic, Span};

/// How deep source text may nest. Each operator of a chain such as `a + b + c` is one level.
pub const NESTING_LIMIT: u32 = 10_000;

#[derive(Default)]
pub(crate) struct Nesting {
    depth: u32,
    /// The depth of the deepest leaf of the tree being built at `depth`.
    deepest: u32,
}

impl Nesting {
    /// Starts a subtree. The result goes to [`Nesting::leave`].
    pub fn enter(&mut self) -> u32 {
        self.depth += 1;
        std::mem::replace(&mut self.deepest, self.depth)
    }

    pub fn leave(&mut self, outer: u32) {
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
    }

    /// Puts a node on top of what has been built, as a left-associative operator does.
    pub fn wrap(&mut self) {
        self.deepest += 1;
    }

    pub fn exceeded(&self) -> bool {
        self.deepest > NESTING_LIMIT + 1
    }

    pub fn error(span: Span) -> Diagnostic {
        Diagnostic::error(span, format!("this is nested more than {NESTING_LIMIT} levels deep"))
            .note("each operator of a chain is a level; name some of the parts with `let`")
    }
}

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
pub(crate) fn with_stack<Result>(level: impl FnOnce() -> Result) -> Result {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
