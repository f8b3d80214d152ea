//! Rule (Case), and `Γ ⊢pat p : t`.

use rustc_hash::FxHashSet;

use super::derivative::{derivative, first_labels};
use super::proof;
use super::subtyping::{are_alike, too_hard};
use super::term::{Pattern, Shape, Term};
use super::typed::{How, Typed, TypedPattern, TypedShape};
use super::types::{Kind, Type};
use super::typing::Checker;
use crate::calculus::Rule;
use crate::problem::{Fallible, Problem};
use crate::show::{Recorder, Text};
use crate::syntax::{Name, excerpt};

impl Checker<'_> {
    pub fn case(
        &mut self,
        term: &Term,
        patterns: &[Pattern],
        expected: Option<&Type>,
    ) -> Fallible<(Rule, Type, How)> {
        let scrutinee = self.infer(&term.children()[0])?;
        // The derivation lists premises in order, so the types that they must fit are found first.
        let mut recorder = std::mem::replace(self.recorder, Recorder::new(false));
        let arms = self.arms(term, patterns, &scrutinee.of, expected)?;
        let result = self.union(arms.iter().map(|(_, body)| &body.of))?;
        let arms =
            arms.into_iter().map(|(pattern, body)| Ok((pattern, self.subsume(body, &result)?)));
        let arms: Vec<_> = arms.collect::<Fallible<_>>()?;
        std::mem::swap(self.recorder, &mut recorder);

        if self.refuses_hopeless_cases {
            let mut can_match = false;
            for (pattern, _) in &arms {
                can_match = can_match || overlap(&scrutinee.of, &pattern.of)?;
            }
            if !can_match {
                let message = format!(
                    "no pattern here can match a value of type `{}`",
                    excerpt(&scrutinee.of)
                );
                return Err(Problem::rejected(patterns[0].span(), message));
            }
        }
        if self.recorder.is_on() {
            self.record_arms(term, patterns, &scrutinee, &arms, &result)?;
        }
        Ok(("Case", result, How::Case(scrutinee, arms)))
    }

    fn arms(
        &mut self,
        term: &Term,
        patterns: &[Pattern],
        input: &Type,
        expected: Option<&Type>,
    ) -> Fallible<Vec<(TypedPattern, Typed)>> {
        let arm = |(pattern, body): (&Pattern, &Term)| {
            let pattern = self.pattern(pattern, input)?;
            let body = self.arm(&pattern, body, expected)?;
            Ok((pattern, body))
        };
        patterns.iter().zip(&term.children()[1..]).map(arm).collect()
    }

    fn arm(
        &mut self,
        pattern: &TypedPattern,
        body: &Term,
        expected: Option<&Type>,
    ) -> Fallible<Typed> {
        let bindings = pattern.bindings();
        bindings.iter().for_each(|(name, bound)| self.scope.push(name, (*bound).clone()));
        let body = self.typed(body, expected)?;
        self.scope.pop(bindings.len());
        Ok(body)
    }

    /// Rule (Case) wants each pattern's type below the scrutinee's, which (Sub) widens if need be.
    fn record_arms(
        &mut self,
        term: &Term,
        patterns: &[Pattern],
        scrutinee: &Typed,
        arms: &[(TypedPattern, Typed)],
        result: &Type,
    ) -> Fallible<()> {
        let input = self.union(
            std::iter::once(&scrutinee.of).chain(arms.iter().map(|(pattern, _)| &pattern.of)),
        )?;
        self.subsume(scrutinee.clone(), &input)?;
        for (pattern, body) in patterns.iter().zip(&term.children()[1..]) {
            let pattern = self.pattern(pattern, &scrutinee.of)?;
            self.recorder.condition(|| proof::judgement(0, &pattern.of, &input));
            self.arm(&pattern, body, Some(result))?;
        }
        Ok(())
    }

    /// The choice of those of `types` that no other one holds.
    fn union<'t>(&mut self, types: impl Iterator<Item = &'t Type>) -> Fallible<Type> {
        let mut kept: Vec<Type> = Vec::new();
        for next in types {
            if let Some(so_far) = Type::any_of(kept.clone()) {
                if self.subtyper.holds(next, &so_far)? {
                    continue;
                }
                for earlier in std::mem::take(&mut kept) {
                    kept.extend((!self.subtyper.holds(&earlier, next)?).then_some(earlier));
                }
            }
            kept.push(next.clone());
        }
        // With `<>` last, the choice prints as an option.
        kept.sort_by_key(|alternative| *alternative.kind() == Kind::Empty);
        Ok(Type::any_of(kept).expect("a `case` has an arm"))
    }

    /// `input` is the type of what the pattern is matched against.
    fn pattern(&mut self, pattern: &Pattern, input: &Type) -> Fallible<TypedPattern> {
        let start = self.recorder.start();
        let (rule, of, shape) = match &pattern.shape {
            Shape::Variable(name, annotation) => (
                "Pat-Var",
                annotation.as_ref().unwrap_or(input).clone(),
                TypedShape::Variable(name.clone()),
            ),
            Shape::Sequence(parts) | Shape::Choice(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|part| self.pattern(part, input)).collect::<Fallible<_>>()?;
                (
                    "Pat-Seq",
                    Type::sequence(parts.iter().map(|part| part.of.clone()).collect()),
                    TypedShape::Sequence(parts),
                )
            }
            Shape::Constructor(name, types, parts) => {
                let (of, parts) = self
                    .constructor_pattern(name, types, parts, input)
                    .map_err(|problem| problem.at(pattern.span()))?;
                ("Pat-K", of, TypedShape::Constructor(name.clone(), parts))
            }
        };
        let typed = TypedPattern { of, shape };
        self.recorder.conclude(start, rule, || {
            let bindings = typed.bindings().into_iter().map(|(name, bound)| (name, bound.text()));
            Text::judgement(
                bindings,
                Text::build(|text| _ = text.plain("(").append(pattern.text()).plain(")")),
                typed.of.text(),
            )
        });
        Ok(typed)
    }

    fn constructor_pattern(
        &mut self,
        name: &Name,
        types: &[Type],
        parts: &[Pattern],
        input: &Type,
    ) -> Fallible<(Type, Vec<TypedPattern>)> {
        let (data, constructor) =
            self.program.data.constructor(name).expect("constructors are declared");
        let mut of = Type::data(&data.name, types.to_vec());
        if types.is_empty()
            && let [only] = &input
                .labels()
                .into_iter()
                .filter(|label| are_alike(label, &of))
                .collect::<Vec<_>>()[..]
        {
            of = only.clone();
        }
        let arguments: Vec<Type> = of.kind().parts().into_iter().cloned().collect();
        count(name, "type argument", data.parameters.len(), arguments.len())?;
        count(name, "pattern", constructor.fields.len(), parts.len())?;
        let mut typed = Vec::new();
        for (part, field) in parts.iter().zip(data.fields(constructor, &arguments)) {
            let inner = self.pattern(part, &field)?;
            self.require(&inner.of, &field, "this pattern")
                .map_err(|problem| problem.at(part.span()))?;
            typed.push(inner);
        }
        Ok((of, typed))
    }
}

pub(super) fn count(constructor: &str, what: &str, wanted: usize, given: usize) -> Fallible<()> {
    if wanted == given {
        return Ok(());
    }
    let message = format!(
        "`{constructor}` takes {wanted} {what}{}, but has {given}",
        if wanted == 1 { "" } else { "s" }
    );
    Err(Problem::new(crate::problem::Severity::Rejected, message))
}

/// Whether some sequence could have both types. A type variable could be any label.
fn overlap(left: &Type, right: &Type) -> Fallible<bool> {
    const LIMIT: usize = 200_000;
    if left == right || !left.free_variables().is_empty() && !right.free_variables().is_empty() {
        return Ok(true);
    }
    let mut seen = FxHashSet::default();
    let mut pending = vec![(left.clone(), right.clone())];
    while let Some((left, right)) = pending.pop() {
        if left.is_nullable() && right.is_nullable() {
            return Ok(true);
        }
        if seen.len() > LIMIT {
            return Err(too_hard());
        }
        for label in first_labels(&left) {
            let mut alike = first_labels(&right);
            alike.retain(|other| {
                are_alike(&label, other)
                    || [&label, other].iter().any(|each| matches!(each.kind(), Kind::Variable(_)))
            });
            let next = derivative(&left, &[label]).zip(derivative(&right, &alike));
            pending.extend(next.filter(|next| seen.insert(next.clone())));
        }
    }
    Ok(false)
}
