//! Copies a tail call into the branches that choose its arguments. A value that passes through a
//! join point needs a count of its own, and this way it can stay borrowed.
//!
//! ```text
//! b1: jump b3(left)    b2: jump b3(right)      b1: tail Call(find) key, left
//! b3(v5): tail Call(find) key, v5              b2: tail Call(find) key, right
//! ```

use super::tidy::tidy;
use crate::ir::{Exit, Function, Operand};

pub(super) fn spread(function: &mut Function) {
    let mut has_changed = false;
    for index in (0..function.blocks.len()).rev() {
        let Exit::Jump(target, passed) = &function.blocks[index].exit else { continue };
        let target = &function.blocks[target.index()];
        let Exit::Tail(operation, arguments, site) = &target.exit else { continue };
        if !target.instructions.is_empty() || passed.is_empty() {
            continue;
        }
        let substitute = |&argument: &Operand| {
            let position = target.parameters.iter().position(|&it| argument == it.into());
            position.map_or(argument, |at| passed[at])
        };
        function.blocks[index].exit =
            Exit::Tail(*operation, arguments.iter().map(substitute).collect(), *site);
        has_changed = true;
    }
    if has_changed {
        tidy(function);
    }
}
