//! Exhaustiveness, reachability, and the types of pattern variables.

use std::collections::BTreeMap;

use bindery_core::tree::{Constant, Local};
use bindery_regular::Regex;
use bindery_syntax::ast::Repeat;

use super::project::Column;
use super::{Arm, ElementType, Node, Pattern, TooLarge, Type, Types, Witness, deeper};

#[derive(Clone, Debug)]
pub struct Analysis {
    pub arms: Vec<ArmAnalysis>,
    /// A value that no arm takes.
    pub missing: Option<Witness>,
    /// If the value is one item, and several of its types are missed: those.
    pub unmatched: Option<Type>,
}

#[derive(Clone, Debug)]
pub struct ArmAnalysis {
    pub reachable: bool,
    /// Holds the values that get this far and match, and no others if the arm has variables.
    pub reach: Type,
    /// What can reach each variable. In an unreachable arm: its annotation, or `Type::NOTHING`.
    pub variables: Vec<(Local, Type)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    Always,
    Sometimes,
    Never,
}

impl Types {
    pub fn analyse(&mut self, input: Type, arms: &[Arm]) -> Result<Analysis, TooLarge> {
        let input = self.resolve(input);
        let matched = arms.iter().map(|arm| self.pattern_type(&arm.pattern));
        let matched = matched.collect::<Result<Vec<_>, _>>()?;
        let erroneous = self.mentions_error(&[&matched[..], &[input]].concat());
        let (mut taken, mut results) = (Type::NOTHING, Vec::new());
        for (arm, matched) in arms.iter().zip(matched) {
            let reach = match erroneous {
                true => Type::NOTHING,
                false if arm.pattern.binds() || self.is_item(input) => {
                    self.refine(input, matched, taken)?
                }
                false => self.rough_reach(input, matched, taken)?,
            };
            let mut found = Vec::new();
            self.infer(&arm.pattern, reach, &mut found)?;
            let variables = arm.pattern.variables().into_iter().map(|(local, annotation)| {
                let annotation = annotation.map(|annotation| self.resolve(annotation));
                let parts = found.iter().filter(|part| part.0 == local).map(|part| part.1);
                let exact = self.tidy_union(parts.collect());
                if exact == Type::NOTHING {
                    return (
                        local,
                        annotation.unwrap_or(if erroneous { Type::ERROR } else { exact }),
                    );
                }
                let known: Vec<_> = annotation.into_iter().chain([input]).collect();
                let widened = self.widen(exact);
                (local, self.simplify(widened, &known))
            });
            let variables = variables.collect();
            let reachable = reach != Type::NOTHING || erroneous || input == Type::NOTHING;
            results.push(ArmAnalysis { reachable, reach, variables });
            if !arm.guarded {
                taken = self.union([taken, matched]);
            }
        }
        if erroneous {
            return Ok(Analysis { arms: results, missing: None, unmatched: None });
        }
        let [all, none] = [input, taken].map(|own| self.regex(own));
        let missing = self.smallest(all, none, false)?.map(Witness);
        let left = (missing.is_some() && self.is_item(input))
            .then(|| self.refine(input, Type::ANY, taken));
        let unmatched = left.and_then(Result::ok).filter(|&left| self.items(left).len() > 1);
        Ok(Analysis { arms: results, missing, unmatched })
    }

    /// A value that none of the patterns takes, where nominals count as values.
    pub fn missing_with_nominals(
        &mut self,
        input: Type,
        patterns: &Pattern,
    ) -> Result<Option<Witness>, TooLarge> {
        let (input, taken) = (self.resolve(input), self.pattern_type(patterns)?);
        let (input, taken) = (self.regex(input), self.regex(taken));
        Ok(self.smallest(input, taken, true)?.map(Witness))
    }

    /// For an arm without variables, where the exact type might be large and would not be used.
    fn rough_reach(&mut self, input: Type, matched: Type, taken: Type) -> Result<Type, TooLarge> {
        let [all, required, excluded] = [input, matched, taken].map(|own| self.regex(own));
        if !self.has_sequence(&[all, required], excluded)? {
            Ok(Type::NOTHING)
        } else if self.is_nullable(input) && (self.is_nullable(taken) || !self.is_nullable(matched))
        {
            self.refine(input, Type::ANY, Type::EMPTY)
        } else {
            Ok(input)
        }
    }

    /// A plain type within `input` that holds `reach`: its kinds of item, or else without `{}`.
    pub fn narrow(&mut self, input: Type, reach: Type) -> Type {
        let input = self.resolve(input);
        if self.is_item(reach) {
            let widened = self.widen(reach);
            if self.is_within(input, widened) == Ok(true) { input } else { widened }
        } else if self.is_nullable(input) && !self.is_nullable(reach) {
            let full = self.refine(input, Type::ANY, Type::EMPTY).unwrap_or(input);
            self.simplify(full, &[])
        } else {
            input
        }
    }

    /// Item types, in groups that can reach the same arms.
    pub fn group_by_arms(
        &mut self,
        items: Vec<Type>,
        arms: &[Arm],
    ) -> Result<Vec<Vec<Type>>, TooLarge> {
        let input = self.union(items.iter().copied());
        let mut reached: BTreeMap<_, Vec<_>> =
            items.into_iter().map(|item| (item, Vec::new())).collect();
        for (index, arm) in self.analyse(input, arms)?.arms.into_iter().enumerate() {
            for item in self.items(arm.reach) {
                reached.entry(self.unrefined(item)).and_modify(|own| own.push(index));
            }
        }
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        reached.into_iter().for_each(|(item, arms)| groups.entry(arms).or_default().push(item));
        Ok(groups.into_values().collect())
    }

    /// Whether the values of `input` match.
    pub fn overlap(&mut self, input: Type, pattern: &Pattern) -> Result<Overlap, TooLarge> {
        let (input, matched) = (self.resolve(input), self.pattern_type(pattern)?);
        Ok(if self.is_within(input, matched)? {
            Overlap::Always
        } else if self.overlaps(input, matched)? || self.mentions_error(&[input, matched]) {
            Overlap::Sometimes
        } else {
            Overlap::Never
        })
    }

    /// Finds what reaches the variables, given what reaches the pattern and matches it.
    fn infer(
        &mut self,
        pattern: &Pattern,
        reach: Type,
        found: &mut Vec<(Local, Type)>,
    ) -> Result<(), TooLarge> {
        if reach == Type::NOTHING || !pattern.binds() {
            return Ok(());
        }
        let mut inner = Vec::new();
        match pattern {
            Pattern::Bind(local, pattern) => {
                found.push((*local, reach));
                inner.push((&**pattern, reach));
            }
            Pattern::Typed(pattern, _) => inner.push((&**pattern, reach)),
            Pattern::Or(alternatives) => {
                let mut taken = Type::NOTHING;
                for alternative in alternatives {
                    let matched = self.pattern_type(alternative)?;
                    inner.push((alternative, self.refine(reach, matched, taken)?));
                    taken = self.union([taken, matched]);
                }
            }
            Pattern::Sequence(_) => {
                let parts = pattern.parts();
                inner.extend(parts.iter().copied().zip(self.shares(reach, &parts)?));
            }
            _ => {
                let (head, fields) = self.fields_of(pattern);
                for (column, field) in fields.into_iter().filter(|field| field.1.binds()) {
                    inner.push((field, self.project(reach, head, column)?));
                }
            }
        }
        inner.into_iter().try_for_each(|(part, reach)| deeper(|| self.infer(part, reach, found)))
    }

    /// What each part of a sequence pattern takes of those values of `input` that match it.
    pub(super) fn shares(
        &mut self,
        mut input: Type,
        parts: &[&Pattern],
    ) -> Result<Vec<Type>, TooLarge> {
        let mut sides = Vec::new();
        let mut right = Regex::EMPTY;
        for part in parts.iter().rev() {
            let matched = self.pattern_type(part)?;
            let left = self.regex(matched);
            sides.push((left, right));
            right = self.cache.arena.concat(left, right);
        }
        let (whole, mut shares) = (input, Vec::new());
        for (left, right) in sides.into_iter().rev() {
            let (share, rest) = self.split(input, left, right)?;
            shares.push(self.simplify(share, &[whole]));
            input = rest;
        }
        Ok(shares)
    }

    /// For a constructor, tuple or element pattern: the items of its head, and its fields.
    pub(super) fn fields_of<'a>(
        &mut self,
        pattern: &'a Pattern,
    ) -> (Type, Vec<(Column, &'a Pattern)>) {
        let numbered = |fields: &'a [Pattern]| (0..).map(Column::Field).zip(fields).collect();
        let any = |fields: &[Pattern]| vec![Type::ANY; fields.len()].into();
        match pattern {
            Pattern::Constructor(id, fields) => {
                (self.intern(Node::Constructed(*id, any(fields))), numbered(fields))
            }
            Pattern::Tuple(fields) => (self.intern(Node::Tuple(any(fields))), numbered(fields)),
            Pattern::Element { tag, attributes, content } => {
                let named = attributes.iter().map(|(name, own)| (Column::Attribute(*name), own));
                (self.any_element(*tag), named.chain([(Column::Content, &**content)]).collect())
            }
            _ => (Type::ANY, Vec::new()),
        }
    }

    /// The values that a pattern matches.
    pub(super) fn pattern_type(&mut self, pattern: &Pattern) -> Result<Type, TooLarge> {
        let inner = pattern.children().into_iter().map(|child| deeper(|| self.pattern_type(child)));
        let inner = inner.collect::<Result<Vec<_>, _>>()?;
        Ok(match pattern {
            Pattern::Any => Type::ANY,
            Pattern::Bind(..) => inner[0],
            Pattern::Typed(_, annotation) => {
                let annotation = self.resolve(*annotation);
                match inner[0] {
                    _ if annotation == Type::ERROR => annotation,
                    Type::ANY => annotation,
                    own => self.refine(annotation, own, Type::NOTHING)?,
                }
            }
            Pattern::Constant(constant) => self.intern(match constant {
                Constant::Int(number) => Node::OneInt(*number),
                // Adding zero turns -0.0 into the 0.0 that it equals.
                Constant::Float(number) => Node::OneFloat((number + 0.0).to_bits()),
                Constant::Char(one) => Node::Chars(*one, *one),
                Constant::Text(text) => Node::Literal(text.clone()),
            }),
            Pattern::Range(low, high) => self.intern(Node::Chars(*low, *high)),
            Pattern::Constructor(id, _) => self.intern(Node::Constructed(*id, inner.into())),
            Pattern::Tuple(_) => self.intern(Node::Tuple(inner.into())),
            Pattern::Nominal => self.intern(Node::Nominal),
            Pattern::Or(_) => self.union(inner),
            Pattern::Sequence(_) => self.concat(inner),
            Pattern::Repeat(_, Repeat::Star) => self.star(inner[0]),
            Pattern::Repeat(_, Repeat::Plus) => self.plus(inner[0]),
            Pattern::Repeat(_, Repeat::Optional) => self.optional(inner[0]),
            Pattern::Element { tag, attributes, .. } => self.element(ElementType {
                tag: *tag,
                content: inner[attributes.len()],
                attributes: attributes.iter().map(|attribute| attribute.0).zip(inner).collect(),
                open: true,
            }),
        })
    }
}

impl Pattern {
    pub fn children(&self) -> Vec<&Pattern> {
        match self {
            Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) | Pattern::Nominal => {
                Vec::new()
            }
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

    /// As the parts of one flat sequence.
    pub(super) fn parts(&self) -> Vec<&Pattern> {
        match self {
            Pattern::Sequence(parts) => deeper(|| parts.iter().flat_map(Pattern::parts).collect()),
            _ => vec![self],
        }
    }

    pub(super) fn binds(&self) -> bool {
        matches!(self, Pattern::Bind(..)) || deeper(|| self.children().into_iter().any(Self::binds))
    }

    /// Each once, with its annotation.
    pub(super) fn variables(&self) -> Vec<(Local, Option<Type>)> {
        let mut variables: Vec<(Local, _)> = Vec::new();
        let mut pending = vec![(self, None)];
        while let Some((pattern, outer)) = pending.pop() {
            match pattern {
                Pattern::Typed(inner, annotation) => pending.push((inner, Some(*annotation))),
                Pattern::Bind(local, inner) => {
                    let own = if let Pattern::Typed(_, own) = **inner { Some(own) } else { outer };
                    if variables.iter().all(|known| known.0 != *local) {
                        variables.push((*local, own));
                    }
                    pending.push((inner, outer));
                }
                _ => pending.extend(pattern.children().into_iter().rev().map(|own| (own, None))),
            }
        }
        variables
    }
}
