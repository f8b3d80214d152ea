//! Finding a value of a variant or record type.

use bindery_core::tree::DataId;
use rustc_hash::FxHashSet;

use super::{GoalId, Proof, Search};
use crate::types::product::{Layout, Piece};
use crate::types::{Node, Type, Types};

/// A type that unfolds into more generic instances than this is taken to go on for ever.
const INSTANCE_LIMIT: usize = 64;

/// How two instances of one variant type are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::types) enum Comparison {
    /// Constructor by constructor, which is exact.
    Unfolded,
    /// By its arguments, because unfolding would not end.
    Covariant,
    /// By its arguments, because its fields do not say all that they mean.
    Invariant,
}

impl Comparison {
    pub(super) fn inclusions(self, smaller: &[Type], larger: &[Type]) -> Vec<(Type, Type)> {
        let forward = smaller.iter().copied().zip(larger.iter().copied());
        let backward = forward.clone().map(|(smaller, larger)| (larger, smaller));
        forward.chain(backward.filter(|_| self == Comparison::Invariant)).collect()
    }
}

impl Search<'_> {
    pub(super) fn expand_data(
        &mut self,
        goal: GoalId,
        data: DataId,
        mut case: Piece,
        nominal: bool,
    ) {
        let select = |types: &Types, items: &[Type], test: fn(&Node) -> bool| -> Vec<Type> {
            items.iter().copied().filter(|&item| test(types.node(item))).collect()
        };
        let is_instance = |node: &Node| matches!(node, Node::Data(..));
        let is_constructed = |node: &Node| matches!(node, Node::Constructed(..));
        let instances = select(self.types, &case.all, is_instance);
        let mut rivals = select(self.types, &case.none, is_instance);
        let chosen = !select(self.types, &case.all, is_constructed).is_empty();
        let matched = !select(self.types, &case.none, is_constructed).is_empty();
        let no_nominal = !select(self.types, &case.none, |node| node == &Node::Nominal).is_empty();

        let declared = self.types.data(data).clone();
        let mut conditions = Vec::new();
        if self.types.comparison(data) != Comparison::Unfolded && !instances.is_empty() {
            conditions = self.escapes(&instances, &rivals);
            case.none.retain(|item| !rivals.contains(item));
            rivals.clear();
            if !(chosen || nominal || matched && !declared.constructors.is_empty()) {
                return self.conclude(goal, conditions, Proof::Value(instances[0]));
            }
        }
        let counts = self.nominals || nominal || !matched;
        if declared.open && counts && !chosen && !no_nominal && rivals.is_empty() {
            self.conclude(goal, conditions.clone(), Proof::Nominal);
        }
        if !nominal {
            for constructor in declared.constructors {
                self.expand_product(goal, &case, Layout::Constructor(constructor), &conditions);
            }
        }
    }
}

impl Types {
    pub(super) fn comparison(&mut self, data: DataId) -> Comparison {
        if let Some(&known) = self.cache.comparisons.get(&data) {
            return known;
        }
        let comparison = self.classify(data);
        self.cache.comparisons.insert(data, comparison);
        comparison
    }

    fn classify(&mut self, data: DataId) -> Comparison {
        let parameters = self.data(data).parameters.clone();
        let arguments: Vec<_> = parameters.iter().map(|&own| self.variable_type(own)).collect();
        let mut pending = self.all_fields(data, &arguments);
        let used: Vec<_> = pending.iter().flat_map(|&field| self.free_variables(field)).collect();
        if self.data(data).constructors.is_empty()
            || parameters.iter().any(|parameter| !used.contains(parameter))
        {
            return Comparison::Invariant;
        }
        let (mut seen, mut instances, mut covariant) = (FxHashSet::default(), 0, true);
        while let Some(part) = pending.pop() {
            if !self.has_variables(part) || !seen.insert(part) {
                continue;
            }
            let form = self.form(part);
            pending.extend(form.parts());
            match form {
                Node::Data(inner, arguments) => {
                    instances += 1;
                    covariant &= !self.data(inner).constructors.is_empty();
                    if instances <= INSTANCE_LIMIT {
                        pending.extend(self.all_fields(inner, &arguments));
                    }
                }
                Node::Function(..) | Node::Abstraction(..) | Node::Code(..) | Node::Apply(..) => {
                    covariant = false;
                }
                _ => {}
            }
        }
        match (instances <= INSTANCE_LIMIT, covariant) {
            (true, _) => Comparison::Unfolded,
            (false, true) => Comparison::Covariant,
            (false, false) => Comparison::Invariant,
        }
    }

    /// The fields of all the constructors.
    pub(in crate::types) fn all_fields(&mut self, data: DataId, arguments: &[Type]) -> Vec<Type> {
        let constructors = self.data(data).constructors.clone();
        constructors.into_iter().flat_map(|own| self.fields(own, arguments)).collect()
    }
}
