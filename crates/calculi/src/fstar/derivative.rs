//! Derivatives of types: what is left of a type once its first item is taken.
//!
//! These keep the order and structure that a coercion depends on, which the hash-consed
//! expressions of `bindery-regular` give up. `None` stands for `⊥`.

use super::types::{Kind, Type, distinct};
use crate::syntax::deep;

/// `|t/l|`, where the item that is taken has each of `labels`.
pub(super) fn derivative(whole: &Type, labels: &[Type]) -> Option<Type> {
    raw(whole, labels).map(|raw| canonical(&raw))
}

/// `t/l`, simplified by all rules but (E3) and (E4) at its outermost choice.
pub(super) fn raw(whole: &Type, labels: &[Type]) -> Option<Type> {
    let either = |left: Option<Type>, right: Option<Type>| {
        Type::any_of(left.into_iter().chain(right).collect())
    };
    deep(|| match whole.kind() {
        Kind::Empty => None,
        Kind::Choice(left, right) => either(raw(left, labels), raw(right, labels)),
        Kind::Star(body) => Some(then(derivative(body, labels)?, whole)),
        Kind::Pair(first, second) => either(
            derivative(first, labels).map(|rest| then(rest, second)),
            if first.is_nullable() { raw(second, labels) } else { None },
        ),
        _ => labels.contains(whole).then(Type::empty),
    })
}

/// `<first, second>`, by rule (E5).
pub(super) fn then(first: Type, second: &Type) -> Type {
    if *first.kind() == Kind::Empty { second.clone() } else { Type::pair(first, second.clone()) }
}

/// Nests a choice to the right, and keeps only the leftmost of equal alternatives.
pub(super) fn canonical(whole: &Type) -> Type {
    match whole.kind() {
        Kind::Choice(..) => {
            Type::any_of(distinct(whole.alternatives())).expect("a choice has alternatives")
        }
        _ => whole.clone(),
    }
}

/// The labels that a word of the type can start with.
pub(super) fn first_labels(whole: &Type) -> Vec<Type> {
    let mut labels = Vec::new();
    let mut pending = vec![whole];
    while let Some(part) = pending.pop() {
        match part.kind() {
            Kind::Pair(first, _) if !first.is_nullable() => pending.push(first),
            _ if part.is_label() => labels.push(part.clone()),
            kind => pending.extend(kind.parts().into_iter().rev()),
        }
    }
    distinct(labels)
}
