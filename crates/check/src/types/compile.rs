//! Core patterns that test only what the static type leaves open.
//!
//! Over `{(a | b)*}`, `{x : a, rest}` becomes a look at one tag and a slice. Over `{a*}`, after an
//! arm `{}`, it looks at nothing.

use bindery_core::tree::{self, Edge, Head, State, Test};
use bindery_regular::Regex;

use super::items::FEW_ITEMS;
use super::{Arm, Node, Pattern, Selector, TooLarge, Type, Types, deeper};

/// Why a pattern or a run-time check cannot be compiled.
#[derive(Clone, Debug)]
pub enum Refusal {
    TooLarge(TooLarge),
    /// It would have to tell these two apart by a function (or code, or abstraction) type.
    ByFunction(Type, Type),
    /// It would have to tell these two apart by a type argument alone.
    ByArgument(Type, Type),
}

impl From<TooLarge> for Refusal {
    fn from(error: TooLarge) -> Self {
        Refusal::TooLarge(error)
    }
}

impl Types {
    /// One core pattern for each arm, which may assume `input` and that earlier unguarded arms
    /// failed. The error has the arm's index. Automata go into `self.tables.states`.
    pub fn compile(
        &mut self,
        input: Type,
        arms: &[Arm],
    ) -> Result<Vec<tree::Pattern>, (usize, Refusal)> {
        let input = self.resolve(input);
        let mut taken = Type::NOTHING;
        let compiled = arms.iter().enumerate().map(|(index, arm)| {
            self.compile_after(&arm.pattern, input, &mut taken, arm.guarded)
                .map_err(|refusal| (index, refusal))
        });
        compiled.collect()
    }

    /// A test that a value of `input` passes if it is a value of `target`.
    pub fn compile_test(&mut self, input: Type, target: Type) -> Result<Test, Refusal> {
        let (input, target) = (self.resolve(input), self.resolve(target));
        let (input, target) = (self.regex(input), self.regex(target));
        self.automaton(input, target, None)
    }

    /// The core form of a selector that is applied below `subject`.
    pub fn compile_selector(
        &mut self,
        subject: Type,
        selector: Selector,
    ) -> Result<tree::Selector, Refusal> {
        Ok(match selector {
            Selector::Tag(tag) => tree::Selector::Tag(tag),
            Selector::AnyElement => tree::Selector::AnyElement,
            Selector::Type(Type::ANY_ITEM) => tree::Selector::Test(Test::ACCEPT),
            Selector::Type(wanted) if let Some(test) = self.test_of_tags(wanted) => {
                tree::Selector::Test(test)
            }
            Selector::Type(wanted) => {
                let (order, children) = self.items_below(subject)?;
                let below: Vec<_> =
                    order.iter().flat_map(|own| self.items(children[own])).collect();
                let below = self.union(below);
                tree::Selector::Test(self.compile_test(below, wanted)?)
            }
        })
    }

    /// A test of one item, if its tag alone says whether it is `wanted`.
    fn test_of_tags(&mut self, wanted: Type) -> Option<Test> {
        let mut edges = Vec::new();
        for item in self.is_item(wanted).then(|| self.items(wanted))? {
            let tag =
                self.as_element(item)?.tag.filter(|&tag| item == self.any_element(Some(tag)))?;
            edges.push((Head::Element(tag), Edge::Go(Test::ACCEPT)));
        }
        edges.sort_by_key(|edge| edge.0);
        self.tables.states.push(State { edges, ..State::settled(Test::REJECT) });
        Some(Test(self.tables.states.len() as u32 - 1))
    }

    fn compile_after(
        &mut self,
        pattern: &Pattern,
        input: Type,
        taken: &mut Type,
        guarded: bool,
    ) -> Result<tree::Pattern, Refusal> {
        let earlier = *taken;
        if !guarded {
            let matched = self.pattern_type(pattern)?;
            *taken = self.union([*taken, matched]);
        }
        match pattern {
            Pattern::Any => return Ok(tree::Pattern::Any),
            Pattern::Bind(local, inner) if matches!(**inner, Pattern::Any) => {
                return Ok(tree::Pattern::Bind(*local, Box::new(tree::Pattern::Any)));
            }
            _ => {}
        }
        if self.is_item(input)
            && self.items(input).len() > FEW_ITEMS
            && let Some(compiled) = self.compile_tagged(pattern, input, earlier)?
        {
            return Ok(compiled);
        }
        let known = self.refine(input, Type::ANY, earlier).unwrap_or(input);
        self.compile_pattern(pattern, known)
    }

    /// For a pattern that starts by testing a tag, the items with other tags do not matter. That
    /// keeps a match with an arm for each element of a schema linear.
    fn compile_tagged(
        &mut self,
        pattern: &Pattern,
        input: Type,
        mut taken: Type,
    ) -> Result<Option<tree::Pattern>, Refusal> {
        Ok(match pattern {
            Pattern::Element { tag: tag @ Some(_), .. } => {
                let head = self.any_element(*tag);
                let known = self.refine(input, head, taken)?;
                if known == Type::NOTHING {
                    None
                } else {
                    Some(self.compile_product(pattern, known)?)
                }
            }
            Pattern::Bind(local, inner) => self
                .compile_tagged(inner, input, taken)?
                .map(|inner| tree::Pattern::Bind(*local, Box::new(inner))),
            Pattern::Or(alternatives) => {
                let compile = |own| deeper(|| self.compile_after(own, input, &mut taken, false));
                Some(tree::Pattern::Or(alternatives.iter().map(compile).collect::<Result<_, _>>()?))
            }
            Pattern::Typed(inner, annotation) => {
                let annotation = self.resolve(*annotation);
                let Node::Element(element) = self.form(annotation) else { return Ok(None) };
                let head = self.any_element(element.tag);
                let known = self.refine(input, head, taken)?;
                if known == Type::NOTHING
                    || element.tag.is_none()
                    || !self.is_within(known, annotation)?
                {
                    return Ok(None);
                }
                let content = Box::new(tree::Pattern::Any);
                let test =
                    tree::Pattern::Element { tag: element.tag, attributes: Vec::new(), content };
                match self.compile_pattern(inner, known)? {
                    tree::Pattern::Any => Some(test),
                    tree::Pattern::Bind(local, inner) if matches!(*inner, tree::Pattern::Any) => {
                        Some(tree::Pattern::Bind(local, Box::new(test)))
                    }
                    _ => None,
                }
            }
            _ => None,
        })
    }

    /// The result is right for the values of `known`.
    fn compile_pattern(
        &mut self,
        pattern: &Pattern,
        known: Type,
    ) -> Result<tree::Pattern, Refusal> {
        let matched = self.pattern_type(pattern)?;
        if !pattern.binds() && self.is_within(known, matched)? {
            return Ok(tree::Pattern::Any);
        }
        if matched != Type::ANY && !self.overlaps(known, matched)? {
            let bind = |inner, (local, _)| tree::Pattern::Bind(local, Box::new(inner));
            let bound = pattern.variables().into_iter().fold(tree::Pattern::Any, bind);
            return Ok(tree::Pattern::Test(Test::REJECT, Box::new(bound)));
        }
        deeper(|| match pattern {
            Pattern::Any => Ok(tree::Pattern::Any),
            Pattern::Constant(constant) => Ok(tree::Pattern::Constant(constant.clone())),
            Pattern::Range(low, high) => Ok(tree::Pattern::Range(*low, *high)),
            Pattern::Nominal => Ok(tree::Pattern::Nominal),
            Pattern::Repeat(..) => self.guard(known, matched, tree::Pattern::Any),
            Pattern::Bind(local, inner) => {
                Ok(tree::Pattern::Bind(*local, Box::new(self.compile_pattern(inner, known)?)))
            }
            Pattern::Typed(inner, annotation) => {
                let annotation = self.resolve(*annotation);
                let narrowed = self.refine(known, annotation, Type::NOTHING)?;
                let inner = self.compile_pattern(inner, narrowed)?;
                self.guard(known, annotation, inner)
            }
            Pattern::Or(alternatives) => {
                let mut taken = Type::NOTHING;
                let compile = |own| self.compile_after(own, known, &mut taken, false);
                alternatives.iter().map(compile).collect::<Result<_, _>>().map(tree::Pattern::Or)
            }
            Pattern::Sequence(_) => self.compile_sequence(&pattern.parts(), known),
            Pattern::Constructor(..) | Pattern::Tuple(_) | Pattern::Element { .. } => {
                self.compile_product(pattern, known)
            }
        })
    }

    fn compile_product(
        &mut self,
        pattern: &Pattern,
        known: Type,
    ) -> Result<tree::Pattern, Refusal> {
        let (head, columns) = self.fields_of(pattern);
        let single =
            if self.is_item(known) { known } else { self.refine(known, head, Type::NOTHING)? };
        let mut fields = Vec::new();
        for (column, field) in columns {
            let known = match field {
                Pattern::Any => Type::ANY,
                _ => self.project(single, head, column)?,
            };
            fields.push(self.compile_pattern(field, known)?);
        }
        Ok(match pattern {
            Pattern::Constructor(id, _) => tree::Pattern::Constructor(*id, fields),
            Pattern::Element { tag, attributes, .. } => {
                let content = Box::new(fields.remove(attributes.len()));
                let named = attributes.iter().map(|attribute| attribute.0).zip(fields);
                let attributes = named.filter(|own| !matches!(own.1, tree::Pattern::Any)).collect();
                tree::Pattern::Element { tag: *tag, attributes, content }
            }
            _ => self.guard(known, head, tree::Pattern::Fields(fields))?,
        })
    }

    fn compile_sequence(
        &mut self,
        mut parts: &[&Pattern],
        mut known: Type,
    ) -> Result<tree::Pattern, Refusal> {
        if let [only] = parts {
            return self.compile_pattern(only, known);
        }
        let mut single = Vec::new();
        for share in self.shares(known, parts)? {
            single.push(self.is_within(share, Type::ANY_ITEM)?);
        }
        let front_count = single.iter().take_while(|&&single| single).count();
        let back_count = single[front_count..].iter().rev().take_while(|&&single| single).count();
        if front_count + back_count == 0 && !parts.is_empty() {
            return self.compile_split(parts, known);
        }
        let (one, any) = (self.regex(Type::ANY_ITEM), self.regex(Type::ANY));
        let (mut front, mut back) = (Vec::new(), Vec::new());
        for part in &parts[..front_count] {
            let first = self.split(known, one, any)?.0;
            front.push(self.compile_pattern(part, first)?);
            let passed = self.passing(part, first)?;
            known = self.split(known, passed, any)?.1;
        }
        let mut unchecked = known;
        for part in parts.iter().rev().take(back_count) {
            // The back is matched from left to right, so only the middle may rely on it.
            let (before, last) = self.split(unchecked, any, one)?;
            back.insert(0, self.compile_pattern(part, last)?);
            let passed = self.passing(part, last)?;
            (unchecked, known) = (before, self.split(known, any, passed)?.0);
        }
        parts = &parts[front_count..parts.len() - back_count];
        let middle = match parts {
            [] => None,
            _ => Some(Box::new(deeper(|| self.compile_sequence(parts, known))?)),
        };
        Ok(tree::Pattern::Items { front, middle, back })
    }

    fn passing(&mut self, pattern: &Pattern, known: Type) -> Result<Regex, TooLarge> {
        let matched = self.pattern_type(pattern)?;
        let passed = self.refine(known, matched, Type::NOTHING)?;
        Ok(self.regex(passed))
    }

    fn compile_split(&mut self, parts: &[&Pattern], known: Type) -> Result<tree::Pattern, Refusal> {
        let matched = parts.iter().map(|part| self.pattern_type(part));
        let matched = matched.collect::<Result<Vec<_>, _>>()?;
        if !parts.iter().any(|part| part.binds()) {
            let whole = self.concat(matched);
            return self.guard(known, whole, tree::Pattern::Any);
        }
        let right = self.concat(matched[1..].iter().copied());
        let [input, left, right]: [Regex; 3] =
            [known, matched[0], right].map(|own| self.regex(own));
        let cut = self.automaton(input, left, Some(right))?;
        let (before, after) = self.split(known, left, right)?;
        let before = self.compile_pattern(parts[0], before)?;
        let after = deeper(|| self.compile_sequence(&parts[1..], after))?;
        Ok(tree::Pattern::Split(cut, Box::new(before), Box::new(after)))
    }

    /// Matches `inner` against those values of `known` that are in `wanted`.
    fn guard(
        &mut self,
        known: Type,
        wanted: Type,
        inner: tree::Pattern,
    ) -> Result<tree::Pattern, Refusal> {
        if self.is_within(known, wanted)? {
            return Ok(inner);
        }
        Ok(match inner {
            tree::Pattern::Bind(local, inner) => {
                tree::Pattern::Bind(local, Box::new(self.guard(known, wanted, *inner)?))
            }
            tree::Pattern::Any if let Some(head) = self.telling_head(known, wanted)? => head,
            _ => tree::Pattern::Test(self.compile_test(known, wanted)?, Box::new(inner)),
        })
    }

    /// A pattern for one tag or constructor, if that alone tells whether a value is `wanted`.
    fn telling_head(
        &mut self,
        known: Type,
        wanted: Type,
    ) -> Result<Option<tree::Pattern>, TooLarge> {
        let (head, pattern) = match self.form(wanted) {
            Node::Element(element) => {
                let (tag, content) = (element.tag, Box::new(tree::Pattern::Any));
                let pattern = tree::Pattern::Element { tag, attributes: Vec::new(), content };
                (self.any_element(tag), pattern)
            }
            Node::Data(data, _) if let [only] = self.data(data).constructors[..] => {
                let arity = self.constructor(only).arity as usize;
                let head = self.intern(Node::Constructed(only, vec![Type::ANY; arity].into()));
                (head, tree::Pattern::Constructor(only, vec![tree::Pattern::Any; arity]))
            }
            _ => return Ok(None),
        };
        let [known, wanted, head] = [known, wanted, head].map(|own| self.regex(own));
        let differ = self.has_sequence(&[known, head], wanted)?
            || self.has_sequence(&[known, wanted], head)?;
        Ok((!differ).then_some(pattern))
    }
}
