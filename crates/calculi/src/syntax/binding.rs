//! Free and bound variables, substitution without capture, and α-equivalence.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{Name, Operator, Scope, Term, deep};

/// `name` with the least number at its end that makes it new.
pub(crate) fn fresh(name: &str, is_taken: impl Fn(&str) -> bool) -> Name {
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    let mut candidates = (1..).map(|number: u64| format!("{stem}{number}"));
    candidates.find(|candidate| !is_taken(candidate)).expect("numbers do not run out").into()
}

struct Replacement<O> {
    name: Name,
    term: Term<O>,
    free: OnceCell<FxHashSet<Name>>,
}

impl<O: Operator> Replacement<O> {
    fn new(name: Name, term: Term<O>) -> Self {
        Replacement { name, term, free: OnceCell::new() }
    }

    fn mentions(&self, name: &str) -> bool {
        match self.term.known_free() {
            Some(names) => names.iter().any(|free| **free == *name),
            None => self
                .free
                .get_or_init(|| self.term.free_variables().into_iter().collect())
                .contains(name),
        }
    }
}

impl<O: Operator> Term<O> {
    /// `self{name ← term}`, in a calculus all of whose binders can be renamed.
    pub fn substitute(&self, name: &Name, term: &Term<O>) -> Term<O> {
        self.substitute_all([(name.clone(), term.clone())]).expect("every binder can be renamed")
    }

    /// Substitutes simultaneously. The error is a binder that would capture and cannot be renamed.
    pub fn substitute_all(
        &self,
        pairs: impl IntoIterator<Item = (Name, Term<O>)>,
    ) -> Result<Term<O>, Name> {
        let mut replacements: Vec<_> =
            pairs.into_iter().map(|(name, term)| Replacement::new(name, term)).collect();
        replacements.sort_by(|left, right| left.name.cmp(&right.name));
        self.replace(&replacements.iter().collect::<Vec<_>>())
    }

    /// `replacements` are sorted by name.
    fn replace(&self, replacements: &[&Replacement<O>]) -> Result<Term<O>, Name> {
        let find = |name: &Name| {
            let index = replacements.binary_search_by(|replacement| replacement.name.cmp(name));
            Some(replacements[index.ok()?])
        };
        if let Some(name) = self.operator().as_variable() {
            return Ok(find(name).map_or(self, |replacement| &replacement.term).clone());
        }
        if replacements.is_empty()
            || self.known_free().is_some_and(|names| names.iter().all(|name| find(name).is_none()))
        {
            return Ok(self.clone());
        }
        let mut operator = self.operator().clone();
        let mut children = self.children().to_vec();
        for index in 0..children.len() {
            let binders = operator.binders(index);
            if binders.is_empty() {
                children[index] = deep(|| children[index].replace(replacements))?;
                continue;
            }
            let mut inner = match children[index].known_free() {
                Some(names) => names.iter().filter_map(find).collect(),
                None => replacements.to_vec(),
            };
            inner.retain(|replacement| !binders.contains(&replacement.name));
            inner.sort_by_key(|replacement| &replacement.name);
            for (place, binder) in binders.iter().enumerate() {
                let captured = |replacement: &&Replacement<O>| {
                    replacement.mentions(binder) && children[index].mentions(&replacement.name)
                };
                if inner.iter().any(captured) {
                    let is_taken = |name: &str| {
                        inner.iter().any(|replacement| {
                            *replacement.name == *name || replacement.mentions(name)
                        })
                    };
                    rename(&mut operator, &mut children, (index, place), is_taken)
                        .ok_or_else(|| binder.clone())?;
                }
            }
            children[index] = deep(|| children[index].replace(&inner))?;
        }
        Ok(self.becomes(operator, children))
    }

    /// The same term, with none of the root's binders free in `other`, which can then move under
    /// them.
    pub fn avoiding(&self, other: &Term<O>) -> Term<O> {
        let mut operator = self.operator().clone();
        let mut children = self.children().to_vec();
        for index in 0..children.len() {
            for (place, binder) in operator.binders(index).iter().enumerate() {
                if other.mentions(binder) {
                    rename(&mut operator, &mut children, (index, place), |name| {
                        other.mentions(name)
                    })
                    .expect("the root's binders can be renamed");
                }
            }
        }
        self.becomes(operator, children)
    }

    /// Whether `name` is free in it.
    pub fn mentions(&self, name: &str) -> bool {
        if let Some(names) = self.known_free() {
            return names.iter().any(|free| **free == *name);
        }
        self.children().iter().enumerate().any(|(index, child)| {
            self.operator().binders(index).iter().all(|binder| **binder != *name)
                && deep(|| child.mentions(name))
        })
    }

    /// In order of first use.
    pub fn free_variables(&self) -> Vec<Name> {
        match self.known_free() {
            Some(names) => names.to_vec(),
            None => self.variables(false),
        }
    }

    /// The binders that bind some occurrence, in order of first use.
    pub fn bound_variables(&self) -> Vec<Name> {
        self.variables(true)
    }

    fn variables(&self, bound: bool) -> Vec<Name> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        self.occurrences(&mut Scope::default(), &mut |name, is_bound| {
            if is_bound == bound && seen.insert(name.clone()) {
                found.push(name.clone());
            }
        });
        found
    }

    fn occurrences(&self, scope: &mut Scope<()>, visit: &mut dyn FnMut(&Name, bool)) {
        if let Some(name) = self.operator().as_variable() {
            visit(name, scope.level(name).is_some());
        }
        for (index, child) in self.children().iter().enumerate() {
            let binders = self.operator().binders(index);
            binders.iter().for_each(|binder| scope.push(binder, ()));
            deep(|| child.occurrences(scope, visit));
            scope.pop(binders.len());
        }
    }
}

/// Gives a new name to one binder of a node, in every child that it scopes over.
fn rename<O: Operator>(
    operator: &mut O,
    children: &mut [Term<O>],
    (child, place): (usize, usize),
    is_taken: impl Fn(&str) -> bool,
) -> Option<()> {
    let before: Vec<_> = (0..children.len()).map(|index| operator.binders(index)).collect();
    let old = before[child][place].clone();
    let mut used: FxHashSet<Name> = before.concat().into_iter().collect();
    used.extend(children.iter().flat_map(Term::free_variables));
    if O::HAS_FIXED_BINDERS {
        let nodes = children.iter().flat_map(Term::nodes);
        used.extend(nodes.flat_map(|node| {
            (0..node.children().len()).flat_map(|index| node.operator().binders(index))
        }));
    }
    let new = fresh(&old, |name| used.contains(name) || is_taken(name));
    *operator.binder_mut(child, place)? = new.clone();
    for (index, child) in children.iter_mut().enumerate() {
        if operator.binders(index) != before[index] {
            *child = child.substitute(&old, &child.becomes(O::variable(new.clone()), []));
        }
    }
    Some(())
}

impl<O: Operator + PartialEq> Term<O> {
    pub fn is_alpha_equivalent(&self, other: &Term<O>) -> bool {
        self.agrees(other, &mut [Scope::default(), Scope::default()])
    }

    fn agrees(&self, other: &Term<O>, scopes: &mut [Scope<()>; 2]) -> bool {
        if let (Some(left), Some(right)) =
            (self.operator().as_variable(), other.operator().as_variable())
        {
            let level = scopes[0].level(left);
            return level == scopes[1].level(right) && (level.is_some() || left == right);
        }
        self.children().len() == other.children().len()
            && self.anonymous() == other.anonymous()
            && (0..self.children().len()).all(|index| {
                let binders = [self, other].map(|term| term.operator().binders(index));
                for (scope, binders) in scopes.iter_mut().zip(&binders) {
                    binders.iter().for_each(|binder| scope.push(binder, ()));
                }
                let agrees =
                    deep(|| self.children()[index].agrees(&other.children()[index], scopes));
                scopes.iter_mut().for_each(|scope| scope.pop(binders[0].len()));
                agrees
            })
    }

    /// The operator without the names that α-conversion may change.
    fn anonymous(&self) -> O {
        let mut operator = self.operator().clone();
        for child in 0..self.children().len() {
            for place in 0..operator.binders(child).len() {
                if let Some(name) = operator.binder_mut(child, place) {
                    *name = Name::default();
                }
            }
        }
        operator
    }
}
