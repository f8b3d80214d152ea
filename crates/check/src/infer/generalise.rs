//! Let-polymorphism, and finding the type arguments that a binding's behaviour depends on.

use bindery_syntax::Span;
use rustc_hash::FxHashSet;

use super::Inference;
use crate::problem::Problem;
use crate::typed::{BindingId, Constraint, Term};
use crate::types::{Type, Variable};

/// A few lines of polymorphic functions can double a type's depth again and again.
const DEEPEST_TYPE: u16 = 30_000;

/// Something that lowering will have to know.
pub(super) enum Need {
    Type(Type),
    /// Those of these arguments that a binding, still being checked, turns out to need.
    Arguments(BindingId, Vec<Type>),
}

/// How things stood before a `let`.
pub(super) struct Marks {
    type_variables: usize,
    wanted: usize,
    needs: usize,
}

impl Inference {
    pub(super) fn need(&mut self, needed: Type) {
        if self.types.has_variables(needed) {
            self.file.needs.push(Need::Type(needed));
        }
    }

    /// A use of a binding, with fresh type arguments.
    pub(super) fn instantiate(&mut self, id: BindingId, span: Span) -> (Term, Type) {
        let scheme = self.binding(id).scheme.clone();
        let arguments: Vec<_> = scheme.variables.iter().map(|_| self.fresh()).collect();
        let mut found = scheme.body;
        if !arguments.is_empty() {
            let substitution: Vec<_> =
                scheme.variables.iter().copied().zip(arguments.iter().copied()).collect();
            found = self.types.substitute(found, &substitution);
            for constraint in &scheme.constraints {
                let constraint = self.substitute_constraint(constraint, &substitution);
                self.note_number(&constraint);
                self.want(constraint.predicate, constraint.arguments, span);
            }
            let needs = match &self.binding(id).needed {
                Some(needed) => {
                    needed.iter().map(|&position| Need::Type(arguments[position])).collect()
                }
                None => vec![Need::Arguments(id, arguments.clone())],
            };
            self.file.specialised_uses += needs.len();
            self.file.needs.extend(needs);
        }
        let term = Term::Use(id, arguments, span);
        self.capture(id, &term);
        (term, found)
    }

    pub(crate) fn substitute_constraint(
        &mut self,
        constraint: &Constraint,
        substitution: &[(Variable, Type)],
    ) -> Constraint {
        let arguments = constraint
            .arguments
            .iter()
            .map(|&argument| self.types.substitute(argument, substitution))
            .collect();
        Constraint { predicate: constraint.predicate, arguments }
    }

    pub(super) fn enter(&mut self) -> Marks {
        self.file.level += 1;
        Marks {
            type_variables: self.file.type_variables.len(),
            wanted: self.file.wanted.len(),
            needs: self.file.needs.len(),
        }
    }

    /// Whether the `let` that is being checked asks nothing of any type variable.
    pub(super) fn is_unconstrained(&mut self, marks: &Marks) -> bool {
        let residual = self.simplify_wanted(marks.wanted);
        self.file.wanted.extend(residual);
        self.file.wanted.len() == marks.wanted
    }

    pub(super) fn is_inner(&self, variable: Variable) -> bool {
        self.types.variable(variable).level > self.file.level
    }

    /// Ends a `let`. The `inferred` bindings share one list of variables; the `declared` ones have
    /// their schemes. A binding is compiled once for each choice of its needed variables, so unless
    /// its value is `repeatable`, those stay monomorphic.
    pub(super) fn generalise(
        &mut self,
        inferred: &[BindingId],
        declared: &[BindingId],
        marks: Marks,
        repeatable: bool,
    ) {
        self.file.level -= 1;
        self.file.type_variables.truncate(marks.type_variables);
        let residual = self.simplify_wanted(marks.wanted);
        let mut seen = FxHashSet::default();
        let mut variables: Vec<_> = inferred
            .iter()
            .flat_map(|&id| self.types.free_variables(self.binding(id).scheme.body))
            .filter(|&variable| self.is_inner(variable) && seen.insert(variable))
            .collect();
        if !repeatable && !variables.is_empty() {
            let mut fixed = self.needed_variables(marks.needs, &[]);
            fixed.extend(residual.iter().flat_map(|wanted| self.variables_of(&wanted.0)));
            for variable in variables.extract_if(.., |variable| fixed.contains(variable)) {
                self.types.variable_mut(variable).level = self.file.level;
            }
        }
        let constraints = self.distribute(residual, &mut variables);
        variables.iter().for_each(|&variable| self.types.variable_mut(variable).rigid = true);
        for &id in inferred {
            let mut body = self.types.resolve(self.binding(id).scheme.body);
            if self.types.height(body) > DEEPEST_TYPE {
                self.report(self.binding(id).span, Problem::DeepType(DEEPEST_TYPE));
                body = Type::ERROR;
            }
            let scheme = &mut self.binding_mut(id).scheme;
            (scheme.variables, scheme.constraints, scheme.body) =
                (variables.clone(), constraints.clone(), body);
        }
        for &id in declared {
            if let Some(&escaped) =
                self.binding(id).scheme.variables.iter().find(|&&variable| !self.is_inner(variable))
            {
                self.report(
                    self.binding(id).span,
                    Problem::LessGeneral(self.types.variable_type(escaped)),
                );
            }
        }
        if self.file.needs.len() > marks.needs || !declared.is_empty() {
            self.find_needed(&[inferred, declared].concat(), marks.needs);
        }
    }

    /// A group's members need more as long as one passes a needed argument to another.
    fn find_needed(&mut self, group: &[BindingId], first: usize) {
        group.iter().for_each(|&id| self.binding_mut(id).needed = Some(Vec::new()));
        loop {
            let needed = self.needed_variables(first, group);
            let mut changed = false;
            for &id in group {
                let binding = self.binding_mut(id);
                let positions = (0..binding.scheme.variables.len())
                    .filter(|&position| needed.contains(&binding.scheme.variables[position]));
                let positions = Some(positions.collect());
                changed |= binding.needed != positions;
                binding.needed = positions;
            }
            if !changed {
                // Only what an outer `let` may generalise is still of interest.
                let outer: Vec<_> =
                    needed.into_iter().filter(|&variable| !self.is_inner(variable)).collect();
                self.file.needs.truncate(first);
                return outer
                    .into_iter()
                    .for_each(|variable| self.need(self.types.variable_type(variable)));
            }
        }
    }

    fn needed_variables(&self, first: usize, group: &[BindingId]) -> FxHashSet<Variable> {
        let mut types = FxHashSet::default();
        for need in &self.file.needs[first..] {
            match need {
                Need::Type(needed) => types.extend([*needed]),
                Need::Arguments(id, arguments) => match &self.binding(*id).needed {
                    Some(needed) if group.contains(id) => {
                        types.extend(needed.iter().map(|&position| arguments[position]))
                    }
                    _ => types.extend(arguments.iter().copied()),
                },
            }
        }
        types.into_iter().flat_map(|needed| self.types.free_variables(needed)).collect()
    }
}
