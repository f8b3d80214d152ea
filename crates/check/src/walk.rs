//! Walking over checked patterns.

use crate::types::Pattern;

pub fn parts_mut(pattern: &mut Pattern) -> Vec<&mut Pattern> {
    match pattern {
        Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) | Pattern::Nominal => Vec::new(),
        Pattern::Bind(_, inner) | Pattern::Typed(inner, _) | Pattern::Repeat(inner, _) => {
            vec![inner]
        }
        Pattern::Constructor(_, parts)
        | Pattern::Tuple(parts)
        | Pattern::Or(parts)
        | Pattern::Sequence(parts) => parts.iter_mut().collect(),
        Pattern::Element { attributes, content, .. } => attributes
            .iter_mut()
            .map(|attribute| &mut attribute.1)
            .chain([&mut **content])
            .collect(),
    }
}

/// Applies `change` to a pattern and everything in it.
pub fn rewrite(pattern: &mut Pattern, change: &mut impl FnMut(&mut Pattern)) {
    let mut pending = vec![pattern];
    while let Some(next) = pending.pop() {
        change(next);
        pending.extend(parts_mut(next).into_iter().rev());
    }
}
