//! The rows of a match: what is left to test in each arm, and where in the subject.

use std::rc::Rc;

use crate::ir::{BlockId, Case, Layout, Operand};
use crate::tree::{Constant, Edge, Head, Local, Name, Pattern, State, Test};

#[derive(Clone)]
pub(super) struct Row<'t> {
    /// The last is made first. None is `Any` or `Bind`.
    pub tests: Vec<(Place, &'t Pattern)>,
    pub bindings: Vec<(Local, Place)>,
    pub target: Rc<Target>,
}

/// Where a row goes once it has matched. The block takes the values of the variables.
pub(super) struct Target {
    pub block: BlockId,
    pub locals: Vec<Local>,
}

/// A part of a value. It is fetched only when it is tested or its arm is chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place(pub Operand, pub Part);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Whole,
    /// The whole, which is known to be one item.
    Single,
    Field(u32, Layout),
    Attribute(Name),
    Content,
    Front(u32),
    /// Counted from one.
    Back(u32),
    /// What is left without so many items at each end.
    Middle(u32, u32),
    Before(Operand),
    After(Operand),
}

/// A test that one switch decides.
pub(super) struct HeadTest {
    /// The switch is on the first item, not on the value itself.
    pub on_first: bool,
    pub cases: Vec<(Case, bool)>,
    pub otherwise: bool,
}

impl Place {
    pub fn is_single(self) -> bool {
        matches!(self.1, Part::Single | Part::Front(_) | Part::Back(_))
    }
}

impl<'t> Row<'t> {
    pub fn new(place: Place, pattern: &'t Pattern, target: Rc<Target>) -> Row<'t> {
        let mut row = Row { tests: Vec::new(), bindings: Vec::new(), target };
        row.add(place, pattern);
        row
    }

    pub fn add(&mut self, place: Place, mut pattern: &'t Pattern) {
        loop {
            pattern = match pattern {
                Pattern::Any => return,
                Pattern::Bind(local, inner) => {
                    self.bindings.push((*local, place));
                    inner
                }
                Pattern::Test(Test::ACCEPT, inner) => inner,
                Pattern::Or(alternatives) if alternatives.len() == 1 => &alternatives[0],
                Pattern::Items { front, middle: Some(middle), back }
                    if front.is_empty() && back.is_empty() =>
                {
                    middle
                }
                _ => return self.tests.push((place, pattern)),
            };
        }
    }

    /// Alternatives come last, so that they seldom have anything after them to share.
    pub fn next_test(&self) -> Option<(Place, &'t Pattern)> {
        let plain = self.tests.iter().rfind(|(_, pattern)| !matches!(pattern, Pattern::Or(_)));
        plain.or(self.tests.last()).copied()
    }

    pub fn test_at(&self, place: Place) -> Option<&'t Pattern> {
        self.tests.iter().rfind(|test| test.0 == place).map(|test| test.1)
    }

    /// Replaces the test at `place`, whose outermost check `value` has passed, by those of its
    /// parts. `cut` is where a split cut.
    pub fn enter(&mut self, place: Place, value: Operand, cut: Operand) {
        let pattern = self.remove(place);
        let part = |part| Place(value, part);
        let fields = |fields: &'t [Pattern], layout| {
            (0..).zip(fields).map(move |(at, field)| (part(Part::Field(at, layout)), field))
        };
        let parts: Vec<(Place, &Pattern)> = match pattern {
            Pattern::Constructor(id, patterns) => {
                fields(patterns, Layout::Constructor(*id, patterns.len() as u32)).collect()
            }
            Pattern::Fields(patterns) => {
                fields(patterns, Layout::Tuple(patterns.len() as u32)).collect()
            }
            Pattern::Test(_, inner) => {
                vec![(part(if place.is_single() { Part::Single } else { Part::Whole }), inner)]
            }
            Pattern::Element { attributes, content, .. } => attributes
                .iter()
                .map(|(name, value)| (part(Part::Attribute(*name)), value))
                .chain([(part(Part::Content), &**content)])
                .collect(),
            Pattern::Items { front, middle, back } => {
                let between = Part::Middle(front.len() as u32, back.len() as u32);
                ((0..).zip(front).map(|(at, item)| (part(Part::Front(at)), item)))
                    .chain((1..).zip(back.iter().rev()).map(|(at, it)| (part(Part::Back(at)), it)))
                    .chain(middle.as_deref().map(|middle| (part(between), middle)))
                    .collect()
            }
            Pattern::Split(_, left, right) => {
                vec![(part(Part::Before(cut)), left), (part(Part::After(cut)), right)]
            }
            _ => Vec::new(),
        };
        parts.into_iter().rev().for_each(|(place, pattern)| self.add(place, pattern));
    }

    pub fn remove(&mut self, place: Place) -> &'t Pattern {
        let at = self.tests.iter().rposition(|test| test.0 == place);
        self.tests.remove(at.expect("the row tests this place")).1
    }
}

/// The outermost check of a pattern, if a switch can make it.
pub(super) fn head_test(pattern: &Pattern, place: Place, states: &[State]) -> Option<HeadTest> {
    let case = match pattern {
        Pattern::Constant(Constant::Int(number)) => Case::Int(*number),
        Pattern::Constant(Constant::Char(character)) => Case::Char(*character),
        Pattern::Constructor(id, _) => Case::Head(Head::Constructor(*id)),
        Pattern::Nominal => Case::Nominal,
        Pattern::Element { tag, .. } => Case::Head(tag.map_or(Head::OtherElement, Head::Element)),
        Pattern::Items { front, middle, back } => {
            let (cases, otherwise) = match (front.len() + back.len(), middle) {
                (0, None) => (vec![(Case::Empty, true)], false),
                (1, Some(_)) => (vec![(Case::Empty, false)], true),
                _ => return None,
            };
            return Some(HeadTest { on_first: false, cases, otherwise });
        }
        Pattern::Test(test, _) => return automaton_head_test(*test, place.is_single(), states),
        _ => return None,
    };
    Some(HeadTest { on_first: false, cases: vec![(case, true)], otherwise: false })
}

fn automaton_head_test(test: Test, is_single: bool, states: &[State]) -> Option<HeadTest> {
    let state = &states[test.0 as usize];
    let outcome = |edge: &Edge| match *edge {
        Edge::Go(next) if is_single || next == Test::ACCEPT || next == Test::REJECT => {
            Some(states[next.0 as usize].at_end)
        }
        _ => None,
    };
    let otherwise = outcome(&state.otherwise)?;
    let mut cases = Vec::new();
    for (head, edge) in &state.edges {
        cases.push((Case::Head(*head), outcome(edge)?));
    }
    let on_first = !is_single && cases.iter().any(|case| case.1 != otherwise);
    if !is_single {
        cases.push((Case::Empty, state.at_end));
    }
    // A tag that does what the default does must still be kept from the case for other elements.
    let others_differ = cases.contains(&(Case::Head(Head::OtherElement), !otherwise));
    cases.retain(|&(case, passes)| {
        passes != otherwise || (others_differ && matches!(case, Case::Head(Head::Element(_))))
    });
    Some(HeadTest { on_first, cases, otherwise })
}

impl HeadTest {
    /// Whether it passes just its cases, and no other case overlaps them. Rows with such tests can
    /// share a switch.
    pub fn is_exclusive(&self) -> bool {
        let overlaps = |case| {
            matches!(
                case,
                Case::Head(Head::Int | Head::Char | Head::Nominal(_) | Head::OtherElement)
            )
        };
        !self.otherwise && self.cases.iter().all(|&(case, passes)| passes && !overlaps(case))
    }
}

/// Whether two patterns have the same outermost check.
pub(super) fn same_check(left: &Pattern, right: &Pattern) -> bool {
    use Pattern::*;
    match (left, right) {
        (Constant(left), Constant(right)) => left == right,
        (Range(a, b), Range(c, d)) => (a, b) == (c, d),
        (Test(left, _), Test(right, _)) | (Split(left, ..), Split(right, ..)) => left == right,
        (Element { tag: left, .. }, Element { tag: right, .. }) => left == right,
        (Items { front: a, middle: b, back: c }, Items { front: d, middle: e, back: f }) => {
            (a.len() + c.len(), b.is_some()) == (d.len() + f.len(), e.is_some())
        }
        _ => false,
    }
}
