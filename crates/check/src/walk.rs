//! Walking over checked patterns.

use crate::types::Pattern;

pub fn parts(pattern: &Pattern) -> Vec<&Pattern> {
    match pattern {
        Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) | Pattern::Nominal => Vec::new(),
        Pattern::Bind(_, inner) | Pattern::Typed(inner, _) | Pattern::Repeat(inner, _) => {
            vec![inner]
        }
        Pattern::Constructor(_, parts)
        | Pattern::Tuple(parts)
        | Pattern::Or(parts)
        | Pattern::Sequence(parts) => parts.iter().collect(),
        Pattern::Element { attributes, content, .. } => {
            attributes.iter().map(|attribute| &attribute.1).chain([&**content]).collect()
        }
    }
}

/// Applies `change` to a pattern and everything in it.
pub fn rewrite(pattern: &mut Pattern, change: &mut impl FnMut(&mut Pattern)) {
    let mut pending = vec![pattern];
    while let Some(next) = pending.pop() {
        change(next);
        match next {
            Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) | Pattern::Nominal => {}
            Pattern::Bind(_, inner) | Pattern::Typed(inner, _) | Pattern::Repeat(inner, _) => {
                pending.push(inner)
            }
            Pattern::Constructor(_, parts)
            | Pattern::Tuple(parts)
            | Pattern::Or(parts)
            | Pattern::Sequence(parts) => pending.extend(parts.iter_mut().rev()),
            Pattern::Element { attributes, content, .. } => pending.extend(
                attributes.iter_mut().map(|attribute| &mut attribute.1).chain([&mut **content]),
            ),
        }
    }
}
