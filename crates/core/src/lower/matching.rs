//! Match compilation.
//!
//! ```text
//! match a, b with        b0: switch a | A -> b1 | B -> arm 2 | _ -> b2
//! | A, C -> …            b1: switch b | C -> arm 1 | _ -> b2
//! | B, _ -> …            b2: switch b | D -> arm 3 | _ -> no match
//! | _, D -> …
//! ```
//!
//! Neighbouring rows that test one place share a switch, and each of its cases is a smaller match.
//! What fails in any of them goes to one join point, where the remaining rows are tried. No row is
//! copied, so the code is linear in the size of the patterns.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::free::bound_by;
use super::pattern::{HeadTest, Part, Place, Row, Target, head_test, same_check};
use super::{Binding, Destination, Lowerer};
use crate::ir::{BlockId, Case, Exit, Operand, Operation};
use crate::tree::{Arm, Expression, Guard, Head, Pattern, Primitive, Site};
use crate::with_stack;

type Rows<'t> = VecDeque<Row<'t>>;

impl Lowerer<'_> {
    pub(super) fn match_arms(
        &mut self,
        subject: Operand,
        arms: &[Arm],
        site: Site,
        destination: Destination,
    ) {
        let place = Place(subject, Part::Whole);
        // A guard that fails goes on with the arms after its own, so they start a new match.
        for arms in arms.split_inclusive(|arm| !arm.guards.is_empty()) {
            let otherwise = self.output.block();
            let mut rows = Rows::new();
            let mut bodies = Vec::new();
            for arm in arms {
                for pattern in separate_alternatives(arm) {
                    let target = self.target(pattern);
                    rows.push_back(Row::new(place, pattern, target.clone()));
                    bodies.push((target, arm));
                }
            }
            self.rows(rows, otherwise);
            for (target, arm) in bodies {
                self.arrive(&target);
                self.arm_body(arm, otherwise, destination);
            }
            self.current = otherwise;
        }
        self.emit_at(Operation::NoMatch, vec![], site);
    }

    /// One turn of a `for`.
    pub(super) fn match_item(&mut self, item: Operand, arm: &Arm, next: BlockId) {
        self.match_one(Place(item, Part::Single), &arm.pattern, next);
        self.arm_body(arm, next, Destination::Gather(next));
    }

    fn match_one(&mut self, place: Place, pattern: &Pattern, otherwise: BlockId) {
        let target = self.target(pattern);
        self.rows([Row::new(place, pattern, target.clone())].into(), otherwise);
        self.arrive(&target);
    }

    fn arm_body(&mut self, arm: &Arm, otherwise: BlockId, destination: Destination) {
        for guard in &arm.guards {
            match guard {
                Guard::Condition(condition) => {
                    let next = self.output.block();
                    self.deliver(condition, Destination::Branch(next, otherwise));
                    self.current = next;
                }
                Guard::Match(subject, pattern) => {
                    let subject = self.value(subject);
                    self.match_one(Place(subject, Part::Whole), pattern, otherwise);
                }
            }
        }
        self.deliver(&arm.body, destination);
    }

    fn target(&mut self, pattern: &Pattern) -> Rc<Target> {
        Rc::new(Target { block: self.output.block(), locals: bound_by(pattern) })
    }

    fn arrive(&mut self, target: &Target) {
        self.current = target.block;
        for &local in &target.locals {
            let value = self.output.parameter(target.block);
            self.locals.insert(local, Binding::Value(value));
        }
    }

    /// Ends the current block by going to the target of the first row that matches.
    fn rows(&mut self, mut rows: Rows<'_>, otherwise: BlockId) {
        while let Some(first) = rows.front() {
            let Some((place, pattern)) = first.next_test() else { return self.matched(first) };
            if let Pattern::Fields(_) = pattern {
                let value = self.fetch(place);
                for row in &mut rows {
                    if let Some(Pattern::Fields(_)) = row.test_at(place) {
                        row.enter(place, value, Operand::UNIT);
                    }
                }
            } else if !spread_alternatives(&mut rows, place) {
                let rest = self.output.block();
                with_stack(|| self.group(&mut rows, place, pattern, rest));
                self.current = rest;
            }
        }
        self.jump(otherwise);
    }

    fn matched(&mut self, row: &Row<'_>) {
        let places: FxHashMap<_, _> = row.bindings.iter().copied().collect();
        let values = row.target.locals.iter().map(|local| self.fetch(places[local])).collect();
        self.exit(Exit::Jump(row.target.block, values));
    }

    /// Takes the leading rows that can share the first one's check of `place`.
    fn group(&mut self, rows: &mut Rows<'_>, place: Place, pattern: &Pattern, rest: BlockId) {
        if let Some(test) = self.exclusive_test(&rows[0], place) {
            return self.switch(rows, place, test.on_first, rest);
        }
        let mut first = rows.pop_front().expect("a group has a first row");
        if let Pattern::Or(_) = pattern {
            // The rest of the row is tested once, after whichever alternative matched.
            let pattern = first.remove(place);
            let target = self.target(pattern);
            self.rows([Row::new(place, pattern, target.clone())].into(), rest);
            self.current = target.block;
            for &local in &target.locals {
                first
                    .bindings
                    .push((local, Place(self.output.parameter(target.block), Part::Whole)));
            }
            return self.rows([first].into(), rest);
        }
        let mut group = Rows::from([first]);
        let shares =
            |row: &mut Row<'_>| row.test_at(place).is_some_and(|it| same_check(pattern, it));
        group.extend(std::iter::from_fn(|| rows.pop_front_if(shares)));
        let value = self.fetch(place);
        let cut = self.check(value, place, pattern, rest);
        group.iter_mut().for_each(|row| row.enter(place, value, cut));
        self.rows(group, rest);
    }

    fn exclusive_test(&self, row: &Row<'_>, place: Place) -> Option<HeadTest> {
        let pattern = row.test_at(place)?;
        let test = head_test(pattern, place, &self.program.tables.states)?;
        // A row with several cases is copied into each, so it must have nothing else to test.
        let is_last = || {
            let mut row = row.clone();
            row.enter(place, place.0, Operand::UNIT);
            row.tests.is_empty()
        };
        (test.is_exclusive() && (test.cases.len() == 1 || is_last())).then_some(test)
    }

    fn switch(&mut self, rows: &mut Rows<'_>, place: Place, on_first: bool, rest: BlockId) {
        let value = self.fetch(place);
        let mut cases = Vec::new();
        let mut groups: FxHashMap<Case, Rows<'_>> = FxHashMap::default();
        while !rows.is_empty() {
            if spread_alternatives(rows, place) {
                continue;
            }
            let test = self.exclusive_test(&rows[0], place);
            let Some(test) = test.filter(|test| test.on_first == on_first) else { break };
            let mut row = rows.pop_front().expect("there is a row");
            row.enter(place, value, Operand::UNIT);
            for (case, _) in test.cases {
                let group = groups.entry(case).or_insert_with(|| {
                    cases.push((case, self.output.block()));
                    Rows::new()
                });
                group.push_back(row.clone());
            }
        }
        let subject = self.first_if(on_first, value);
        self.exit(Exit::Switch(subject, cases.clone(), rest));
        for (case, block) in cases {
            self.current = block;
            self.rows(groups.remove(&case).unwrap_or_default(), rest);
        }
    }

    fn first_if(&mut self, on_first: bool, value: Operand) -> Operand {
        if on_first { self.emit(Operation::Item, vec![value, Operand::Int(0)]) } else { value }
    }

    /// Goes on if the value passes the pattern's outermost check. Returns where a split cuts.
    fn check(&mut self, value: Operand, place: Place, pattern: &Pattern, rest: BlockId) -> Operand {
        if let Some(test) = head_test(pattern, place, &self.program.tables.states) {
            let subject = self.first_if(test.on_first, value);
            let next = self.output.block();
            let block = |passes| if passes { next } else { rest };
            let cases = test.cases.iter().map(|&(case, passes)| (case, block(passes))).collect();
            self.exit(Exit::Switch(subject, cases, block(test.otherwise)));
            self.current = next;
            return Operand::UNIT;
        }
        match pattern {
            Pattern::Constant(constant) => {
                let constant = self.constant(constant);
                self.require_that(Primitive::Equal, [value, constant], rest);
            }
            Pattern::Range(low, high) => {
                self.require(value, Case::Head(Head::Char), rest);
                self.require_that(Primitive::WordGreaterEqual, [value, Operand::Char(*low)], rest);
                self.require_that(Primitive::WordLessEqual, [value, Operand::Char(*high)], rest);
            }
            Pattern::Test(test, _) => {
                let passes = self.emit(Operation::Test(*test), vec![value]);
                self.require(passes, Case::TRUE, rest);
            }
            Pattern::Items { front, middle, back } => {
                let length = self.emit(Operation::Length, vec![value]);
                let count = Operand::Int((front.len() + back.len()) as i64);
                let comparison = if middle.is_some() {
                    Primitive::WordGreaterEqual
                } else {
                    Primitive::WordEqual
                };
                self.require_that(comparison, [length, count], rest);
            }
            Pattern::Split(test, ..) => {
                let cut = self.emit(Operation::Split(*test), vec![value]);
                self.require_that(Primitive::WordGreaterEqual, [cut, Operand::Int(0)], rest);
                return cut;
            }
            _ => unreachable!("a switch makes every other check"),
        }
        Operand::UNIT
    }

    fn fetch(&mut self, Place(whole, part): Place) -> Operand {
        let index = |at: u32| Operand::Int(at.into());
        let mut from_end = |count: u32| {
            let length = self.emit(Operation::Length, vec![whole]);
            self.emit(Operation::Offset(-(count as i32)), vec![length])
        };
        let (operation, arguments) = match part {
            Part::Whole | Part::Single => return whole,
            Part::Field(at, layout) => (Operation::Field(at, layout), vec![whole]),
            Part::Attribute(name) => (Operation::Attribute(name), vec![whole]),
            Part::Content => (Operation::Content, vec![whole]),
            Part::Front(at) => (Operation::Item, vec![whole, index(at)]),
            Part::Back(count) => (Operation::Item, vec![whole, from_end(count)]),
            Part::Middle(front, back) => {
                (Operation::Slice, vec![whole, index(front), from_end(back)])
            }
            Part::Before(cut) => (Operation::Slice, vec![whole, index(0), cut]),
            Part::After(cut) => (Operation::Slice, vec![whole, cut, from_end(0)]),
        };
        self.emit(operation, arguments)
    }
}

/// If all that the first row has left to test is alternatives at `place`, makes a row of each.
fn spread_alternatives(rows: &mut Rows<'_>, place: Place) -> bool {
    let [(tested, Pattern::Or(alternatives))] = rows[0].tests[..] else { return false };
    if tested != place {
        return false;
    }
    let mut first = rows.pop_front().expect("there is a row");
    first.tests.clear();
    for alternative in alternatives.iter().rev() {
        let mut row = first.clone();
        row.add(place, alternative);
        rows.push_front(row);
    }
    true
}

/// The patterns that each get a copy of the arm's body. A body that only rearranges what its
/// alternatives took apart is worth copying, because each copy can then reuse their cells.
fn separate_alternatives(arm: &Arm) -> &[Pattern] {
    fn rearranges(expression: &Expression, depth: usize) -> bool {
        match expression {
            Expression::Local(_) | Expression::Constant(_) => depth > 0,
            Expression::Construct(_, fields) | Expression::Tuple(fields) => {
                depth < 3 && fields.len() < 8 && fields.iter().all(|it| rearranges(it, depth + 1))
            }
            _ => false,
        }
    }
    match &arm.pattern {
        Pattern::Or(alternatives) if arm.guards.is_empty() && rearranges(&arm.body, 0) => {
            alternatives
        }
        pattern => std::slice::from_ref(pattern),
    }
}
