//! Constraints on types: classes, open types and item types.
//!
//! Lowering finds each instance again from the actual types, so constraints leave no evidence
//! behind. They are there to report at the call what would otherwise fail inside the callee.

use bindery_syntax::Span;
use rustc_hash::FxHashSet;

use super::{Inference, Resolution};
use crate::problem::Problem;
use crate::typed::{BindingId, Constraint, Predicate};
use crate::types::{Node, Type, Variable};

/// How many instances may be needed, one inside the other, to meet one constraint.
const DEEPEST_CONTEXT: usize = 200;

type Wanted = Vec<(Constraint, Span)>;

impl Inference {
    pub(super) fn want(&mut self, predicate: Predicate, arguments: Vec<Type>, span: Span) {
        if predicate == Predicate::Open {
            let unknown = self.flexible(arguments[0]);
            self.nominal_variables.extend(unknown);
        }
        self.file.wanted.push((Constraint { predicate, arguments }, span));
    }

    /// Assumes a constraint, and with it its superclasses.
    pub(super) fn grant(&mut self, constraint: Constraint, depth: usize) {
        if depth < DEEPEST_CONTEXT && !self.file.given.contains(&constraint) {
            self.file.given.push(constraint.clone());
            self.superclasses(&constraint)
                .into_iter()
                .for_each(|superclass| self.grant(superclass, depth + 1));
        }
    }

    pub(super) fn variables_of(&self, constraint: &Constraint) -> Vec<Variable> {
        constraint
            .arguments
            .iter()
            .flat_map(|&argument| self.types.free_variables(argument))
            .collect()
    }

    /// Takes the constraints from `first` on, and gives what is left of them: constraints on
    /// variables.
    pub(super) fn simplify_wanted(&mut self, first: usize) -> Wanted {
        let mut residual = Vec::new();
        let mut seen = FxHashSet::default();
        for (constraint, span) in self.file.wanted.split_off(first) {
            let constraint = self.substitute_constraint(&constraint, &[]);
            if !matches!(constraint.predicate, Predicate::Class(_))
                || seen.insert(constraint.clone())
            {
                self.simplify(&constraint, span, 0, &mut residual);
            }
        }
        residual
    }

    fn simplify(
        &mut self,
        constraint: &Constraint,
        span: Span,
        depth: usize,
        residual: &mut Wanted,
    ) {
        let constraint = self.substitute_constraint(constraint, &[]);
        let subject = constraint.arguments.first().copied().unwrap_or(Type::UNIT);
        let mut keep = |constraint: Constraint| {
            if residual.iter().all(|known| known.0 != constraint) {
                residual.push((constraint, span));
            }
        };
        let class = match constraint.predicate {
            Predicate::Class(class) => class,
            Predicate::Open => {
                return match self.form(subject) {
                    Node::Data(data, _) if self.types.data(data).open => {
                        self.nominal_types.insert(data);
                    }
                    Node::Variable(_) | Node::Apply(..) => keep(constraint),
                    Node::Error | Node::Nothing => {}
                    _ => self.report(span, Problem::NotOpen(subject)),
                };
            }
            Predicate::Item => {
                if !self.holds_error(subject) && !self.types.is_item(subject) {
                    return self.report(span, Problem::NotItem(subject));
                }
                let items = self
                    .types
                    .items(subject)
                    .into_iter()
                    .filter(|&item| matches!(self.form(item), Node::Variable(_)));
                return items.for_each(|item| {
                    keep(Constraint { predicate: Predicate::Item, arguments: vec![item] })
                });
            }
        };
        if constraint.arguments.iter().any(|&argument| self.holds_error(argument))
            || self.is_given(&constraint)
        {
            return;
        }
        let open = !self.variables_of(&constraint).is_empty();
        match self.resolve_instance(class, &constraint.arguments) {
            Resolution::Found { .. } if depth > DEEPEST_CONTEXT => {
                self.report(span, Problem::EndlessContext { class, limit: DEEPEST_CONTEXT })
            }
            Resolution::Found { instance, substitution }
                if !(open && self.classes[class.0 as usize].instances[instance].fallback) =>
            {
                let reported = self.diagnostics.len();
                for required in self.classes[class.0 as usize].instances[instance].context.clone() {
                    if self.diagnostics.len() == reported {
                        let required = self.substitute_constraint(&required, &substitution);
                        self.simplify(&required, span, depth + 1, residual);
                    }
                }
            }
            _ if open => keep(constraint),
            failure => self.report_resolution(constraint, failure, span),
        }
    }

    fn is_given(&mut self, constraint: &Constraint) -> bool {
        self.file.given.clone().iter().any(|given| {
            given.predicate == constraint.predicate
                && given
                    .arguments
                    .iter()
                    .zip(&constraint.arguments)
                    .all(|(&given, &wanted)| self.same_type(given, wanted))
        })
    }

    pub(crate) fn report_resolution(
        &mut self,
        constraint: Constraint,
        resolution: Resolution,
        span: Span,
    ) {
        match resolution {
            Resolution::Found { .. } => {}
            // A type whose declaration has an error matches every instance.
            Resolution::Overlapping(..) if self.types.mentions_error(&constraint.arguments) => {}
            Resolution::Missing => self.report(span, Problem::NoInstance(constraint)),
            Resolution::Overlapping(first, second) => {
                self.report(span, Problem::Overlapping { constraint, instances: [first, second] })
            }
        }
    }

    /// Sends each constraint where its variables are: into the scheme, which this gives, or on to an
    /// outer `let`. Variables that are in neither get a default.
    pub(super) fn distribute(
        &mut self,
        residual: Wanted,
        variables: &mut Vec<Variable>,
    ) -> Vec<Constraint> {
        let (mut own, mut ambiguous) = (Vec::new(), Vec::new());
        for (constraint, span) in residual {
            let inside = self.variables_of(&constraint);
            if inside.iter().any(|variable| variables.contains(variable)) {
                for variable in inside {
                    if self.is_inner(variable) && !variables.contains(&variable) {
                        variables.push(variable);
                    }
                }
                own.push(constraint);
            } else if inside.iter().any(|&variable| !self.is_inner(variable)) {
                inside.into_iter().for_each(|variable| {
                    self.types.variable_mut(variable).level =
                        self.types.variable(variable).level.min(self.file.level)
                });
                self.file.wanted.push((constraint, span));
            } else {
                ambiguous.push((constraint, span));
            }
        }
        self.settle(ambiguous);
        let mut implied = Vec::new();
        let mut pending: Vec<_> = own.iter().flat_map(|it| self.superclasses(it)).collect();
        while let Some(next) = pending.pop().filter(|_| implied.len() < DEEPEST_CONTEXT) {
            if !implied.contains(&next) {
                pending.extend(self.superclasses(&next));
                implied.push(next);
            }
        }
        own.retain(|constraint| !implied.contains(constraint));
        own
    }

    /// Meets constraints that nothing more will be learnt about.
    pub(super) fn settle(&mut self, mut wanted: Wanted) {
        wanted.retain(|wanted| matches!(wanted.0.predicate, Predicate::Class(_)));
        for (constraint, _) in &wanted {
            for variable in self.variables_of(constraint) {
                if self.types.variable(variable).rigid {
                    continue;
                }
                let choice =
                    [Type::INT, Type::FLOAT, Type::UNIT, Type::CHAR].into_iter().find(|&choice| {
                        wanted.iter().all(|(other, _)| {
                            let Predicate::Class(class) = other.predicate else { return true };
                            let chosen = self.substitute_constraint(other, &[(variable, choice)]);
                            !self.variables_of(other).contains(&variable)
                                || matches!(
                                    self.resolve_instance(class, &chosen.arguments),
                                    Resolution::Found { .. }
                                )
                        })
                    });
                let choice = choice.or(self.numbers.get(&variable).map(|kind| kind.default_type()));
                self.types.variable_mut(variable).binding =
                    self.types.variable(variable).binding.or(choice);
            }
        }
        let first = self.file.wanted.len();
        self.file.wanted.extend(wanted);
        for (constraint, span) in self.simplify_wanted(first) {
            if let Predicate::Class(class) = constraint.predicate {
                let resolution = self.resolve_instance(class, &constraint.arguments);
                self.report_resolution(constraint, resolution, span);
            }
        }
    }

    /// Ends the checking of a binding with a signature, whose context must grant what its variables
    /// need. Open and item types cannot be written in a context, so they are added to it.
    pub(super) fn settle_declared(&mut self, id: BindingId, first: usize) {
        let mut own = Vec::new();
        for (constraint, span) in self.simplify_wanted(first) {
            let variables = &self.binding(id).scheme.variables;
            if !self.variables_of(&constraint).iter().any(|variable| variables.contains(variable)) {
                self.file.wanted.push((constraint, span));
            } else if matches!(constraint.predicate, Predicate::Class(_)) {
                own.push((constraint, span));
            } else {
                self.binding_mut(id).scheme.constraints.push(constraint);
            }
        }
        self.settle(own);
    }
}
