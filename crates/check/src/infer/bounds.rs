//! Local inference of type arguments, with subtyping.
//!
//! Nothing here is trusted: it only chooses types for variables, and inclusion is decided
//! afterwards.

use rustc_hash::FxHashSet;

use super::Inference;
use crate::types::{Node, Type, Variable};

/// What some variables must hold, and what they must fit in.
pub(super) struct Bounds {
    variables: Vec<Variable>,
    pub lower: Vec<Vec<Type>>,
    upper: Vec<Vec<Type>>,
    /// Items that any one of several variables could take.
    pub shared: Vec<(Vec<usize>, Vec<Type>)>,
    /// The variables that stand inside a sequence type.
    pub in_sequence: Vec<bool>,
    /// For a variable that stands alone under a star: the `(a, b)` of an `(a, b)*` that it meets.
    repeated: Vec<Option<Type>>,
    /// The variables whose only upper bound is what the goal asks of each of their items.
    limited: Vec<bool>,
    seen: FxHashSet<(Type, Type)>,
}

impl Bounds {
    pub fn new(variables: Vec<Variable>) -> Bounds {
        let none = vec![Vec::new(); variables.len()];
        let in_sequence = vec![false; variables.len()];
        Bounds {
            repeated: vec![None; variables.len()],
            limited: in_sequence.clone(),
            variables,
            lower: none.clone(),
            upper: none,
            shared: Vec::new(),
            in_sequence,
            seen: FxHashSet::default(),
        }
    }

    pub fn upper_bounds(&self) -> Vec<(Variable, Type)> {
        self.variables
            .iter()
            .zip(&self.upper)
            .filter_map(|(&variable, upper)| Some((variable, *upper.first()?)))
            .collect()
    }

    /// Adds upper bounds for those variables that something already flows into.
    pub fn limit(&mut self, limits: &[(Variable, Type)]) {
        for (position, variable) in self.variables.iter().enumerate() {
            if !self.lower[position].is_empty()
                || self.shared.iter().any(|shared| shared.0.contains(&position))
            {
                self.limited[position] = self.upper[position].is_empty();
                self.upper[position].extend(
                    limits.iter().filter(|limit| limit.0 == *variable).map(|limit| limit.1),
                );
            }
        }
    }
}

impl Inference {
    fn position(&mut self, bounds: &Bounds, subject: Type) -> Option<usize> {
        let variable = self.flexible(subject)?;
        bounds.variables.iter().position(|&known| known == variable)
    }

    /// Notes what `smaller ⊆ larger` asks of the variables.
    pub(super) fn collect_bounds(&mut self, bounds: &mut Bounds, smaller: Type, larger: Type) {
        let (smaller, larger) = (self.types.follow(smaller), self.types.follow(larger));
        if !(self.types.has_variables(smaller) || self.types.has_variables(larger))
            || smaller == larger
            || !bounds.seen.insert((smaller, larger))
        {
            return;
        }
        if let Some(position) = self.position(bounds, larger) {
            return bounds.lower[position].push(smaller);
        }
        if let Some(position) = self.position(bounds, smaller) {
            return bounds.upper[position].push(larger);
        }
        match (self.form(smaller), self.form(larger)) {
            (Node::Function(from, to), Node::Function(larger_from, larger_to)) => {
                self.collect_bounds(bounds, larger_from, from);
                self.collect_bounds(bounds, to, larger_to);
            }
            (Node::Element(element), Node::Element(larger)) => {
                for &(name, allowed) in &larger.attributes {
                    let value = element.attributes.iter().find(|attribute| attribute.0 == name);
                    self.collect_bounds(
                        bounds,
                        value.map_or(Type::EMPTY, |attribute| attribute.1),
                        allowed,
                    );
                }
                self.collect_bounds(bounds, element.content, larger.content);
            }
            (Node::Code(result, _), Node::Code(larger, _)) => {
                self.collect_bounds(bounds, result, larger)
            }
            (Node::Apply(_, argument), _)
                if let Some((_, last)) = self.split_application(larger, false) =>
            {
                self.collect_bounds(bounds, argument, last)
            }
            (_, Node::Apply(_, argument))
                if let Some((_, last)) = self.split_application(smaller, false) =>
            {
                self.collect_bounds(bounds, last, argument)
            }
            (first, second) if same_head(&first, &second) => {
                let covariant = match first {
                    Node::Data(data, _) => self.covariance(data),
                    _ => [].into(),
                };
                let pairs = first.parts().into_iter().zip(second.parts());
                for (index, (part, larger)) in pairs.enumerate() {
                    // An unknown argument, as in `None` or `Map.empty`, takes whatever is chosen.
                    let unknown =
                        self.flexible(part).is_some() && self.position(bounds, part).is_none();
                    if !(unknown && matches!(first, Node::Data(..))) {
                        self.collect_bounds(bounds, part, larger);
                        if covariant.get(index) == Some(&false) {
                            self.collect_bounds(bounds, larger, part);
                        }
                    }
                }
            }
            (Node::Variable(_), _) if self.flexible(smaller).is_some() => {}
            (_, Node::Variable(_)) if self.flexible(larger).is_some() => {}
            (first, second) if self.is_regular(smaller) || self.is_regular(larger) => {
                if let (Node::Concat(parts), Node::Concat(larger)) = (&first, &second)
                    && parts.len() == larger.len()
                {
                    return parts
                        .iter()
                        .zip(larger.iter())
                        .for_each(|(&part, &larger)| self.collect_bounds(bounds, part, larger));
                }
                if let (Node::Star(body) | Node::Plus(body), Node::Star(taker)) = (&first, &second)
                    && let Some(position) = self.position(bounds, *taker)
                    && matches!(self.form(*body), Node::Concat(_))
                {
                    bounds.repeated[position] = Some(*body);
                }
                if self.collect_whole(bounds, smaller, &second) {
                    return;
                }
                if let (
                    Node::Star(part) | Node::Plus(part),
                    Node::Star(larger) | Node::Plus(larger),
                ) = (first, second)
                    && let Some(position) = self.position(bounds, part)
                {
                    bounds.in_sequence[position] = true;
                    return bounds.upper[position].push(larger);
                }
                self.collect_from_items(bounds, smaller, larger);
            }
            _ => {}
        }
    }

    /// A variable that is not repeated, as in `{'a, string}` or `{'a | int}`, has to take several
    /// items at once. False if there is no such case here.
    fn collect_whole(&mut self, bounds: &mut Bounds, smaller: Type, larger: &Node) -> bool {
        let (Node::Concat(allowed) | Node::Union(allowed)) = larger else { return false };
        let Some(taker) = allowed.iter().position(|&part| self.position(bounds, part).is_some())
        else {
            return false;
        };
        let parts = match (self.form(smaller), larger) {
            (Node::Concat(parts), Node::Concat(_)) if parts.len() > allowed.len() => parts,
            (Node::Concat(_) | Node::Star(_) | Node::Plus(_), Node::Union(_)) => {
                let others = allowed.iter().copied().filter(|&other| other != allowed[taker]);
                let others = self.types.union(others);
                if !self.is_settled(others)
                    || self.types.is_subtype(smaller, others).unwrap_or(true)
                {
                    return false;
                }
                self.collect_bounds(bounds, smaller, allowed[taker]);
                return true;
            }
            _ => return false,
        };
        let mut parts = parts.to_vec();
        let taken: Vec<_> = parts.drain(taker..=taker + parts.len() - allowed.len()).collect();
        parts.insert(taker, self.types.concat(taken));
        for (part, &larger) in parts.into_iter().zip(allowed.iter()) {
            self.collect_bounds(bounds, part, larger);
        }
        true
    }

    fn collect_from_items(&mut self, bounds: &mut Bounds, smaller: Type, larger: Type) {
        let allowed = self.types.items(larger);
        let takers: Vec<_> =
            allowed.iter().filter_map(|&item| self.position(bounds, item)).collect();
        let fixed: Vec<_> =
            allowed.iter().copied().filter(|&item| self.position(bounds, item).is_none()).collect();
        let any_fixed = self.types.union(fixed.iter().copied());
        let mut left_over = Vec::new();
        for item in self.types.items(smaller) {
            if let Some(position) = self.position(bounds, item) {
                bounds.in_sequence[position] = true;
                if takers.is_empty() {
                    bounds.upper[position].push(any_fixed);
                }
            } else if let Some(partner) = self
                .partner(item, &fixed)
                .filter(|&partner| !self.is_settled(partner) || !self.is_settled(item))
            {
                self.collect_bounds(bounds, item, partner);
            } else if !takers.is_empty()
                && (fixed.is_empty() || !self.types.is_subtype(item, any_fixed).unwrap_or(false))
            {
                left_over.push(item);
            }
        }
        takers.iter().for_each(|&position| bounds.in_sequence[position] = true);
        match takers[..] {
            [] => {}
            // Joined one by one, the hundreds of elements of a schema would take quadratic time.
            [only]
                if left_over.len() > 1 && left_over.iter().all(|&item| self.is_settled(item)) =>
            {
                bounds.lower[only].push(self.types.union(left_over));
            }
            [only] => bounds.lower[only].extend(left_over),
            _ => bounds.shared.push((takers, left_over)),
        }
    }

    /// The first of `candidates` with the outermost form of `item`.
    fn partner(&mut self, item: Type, candidates: &[Type]) -> Option<Type> {
        let form = self.form(item);
        candidates.iter().copied().find(|&candidate| same_head(&form, &self.form(candidate)))
    }

    /// Binds the variables that have to do with sequences; unification will do for the others.
    /// Those in `largest` take their upper bound if they have one, since a value is still to come.
    /// If they have none they stay unbound, and are returned with what they hold so far.
    pub(super) fn apply_bounds(
        &mut self,
        mut bounds: Bounds,
        largest: &[Variable],
    ) -> Vec<(Variable, Type)> {
        let mut growing = Vec::new();
        for (takers, mut items) in std::mem::take(&mut bounds.shared) {
            let (bounded, free): (Vec<_>, Vec<_>) = takers.into_iter().partition(|&taker| {
                !bounds.upper[taker].is_empty() || !bounds.lower[taker].is_empty()
            });
            for taker in bounded {
                let known = bounds.upper[taker]
                    .first()
                    .copied()
                    .unwrap_or_else(|| self.types.union(bounds.lower[taker].clone()));
                let allowed = self.types.items(known);
                let allowed = self.types.union(allowed);
                bounds.lower[taker].extend(
                    items.extract_if(.., |item| {
                        self.types.is_subtype(*item, allowed).unwrap_or(false)
                    }),
                );
            }
            // With nothing else to go by, the variables take one item each, and the last the rest.
            for (index, &taker) in free.iter().enumerate() {
                let count = if index + 1 == free.len() { items.len() } else { items.len().min(1) };
                bounds.lower[taker].extend(items.drain(..count));
            }
        }
        for (position, &variable) in bounds.variables.iter().enumerate() {
            let (lower, in_sequence) = (&bounds.lower[position], bounds.in_sequence[position]);
            let upper =
                bounds.upper[position].iter().copied().find(|&upper| self.is_settled(upper));
            let special =
                in_sequence || lower.iter().chain(&upper).any(|&bound| self.holds_regular(bound));
            if !special || self.types.variable(variable).binding.is_some() {
                continue;
            }
            let as_union = in_sequence || upper.is_some_and(|upper| self.is_regular(upper));
            let least = lower
                .iter()
                .try_fold(Type::NOTHING, |joined, &bound| self.join(joined, bound, as_union))
                .ok()
                .filter(|_| !lower.is_empty());
            let wants_sequence = bounds.upper[position]
                .iter()
                .any(|&upper| matches!(self.form(upper), Node::Concat(_)));
            let chosen = match (least, upper) {
                (_, None) if wants_sequence && bounds.repeated[position].is_some() => {
                    bounds.repeated[position]
                }
                // Under the goal's star, the variable may stand for several items.
                (Some(least), Some(upper))
                    if bounds.limited[position]
                        && !largest.contains(&variable)
                        && let any = self.any_number_of_items(upper)
                        && self.types.is_subtype(least, any).unwrap_or(false) =>
                {
                    Some(least)
                }
                (Some(least), Some(upper))
                    if largest.contains(&variable)
                        || !self.types.is_subtype(least, upper).unwrap_or(false) =>
                {
                    Some(upper)
                }
                (Some(least), None) if largest.contains(&variable) => {
                    growing.push((variable, least));
                    None
                }
                (None, _) => upper,
                (least, _) => least,
            };
            // A choice that contains the variable is no choice, and the flow that follows says so.
            if let Some(chosen) = chosen
                && self.types.variable(variable).binding.is_none()
            {
                let _ = self.bind(variable, chosen);
            }
        }
        growing
    }
}

pub(super) fn same_head(first: &Node, second: &Node) -> bool {
    match (first, second) {
        (Node::Data(first, _), Node::Data(second, _)) => first == second,
        (Node::Tuple(first), Node::Tuple(second)) => first.len() == second.len(),
        (Node::Element(first), Node::Element(second)) => {
            first.tag == second.tag || second.tag.is_none()
        }
        (Node::Function(..), Node::Function(..))
        | (Node::Abstraction(..), Node::Abstraction(..))
        | (Node::Code(..), Node::Code(..)) => true,
        _ => false,
    }
}
