//! Running the checker's tests and splits.

use bindery_core::tree::{Constant, Edge, Head, Question, State, Tables, Test};

use crate::{Value, View};

pub fn passes(tables: &Tables, items: &[Value], mut test: Test) -> bool {
    for item in items {
        if test <= Test::ACCEPT {
            break;
        }
        test = step(tables, state(tables, test), item);
    }
    state(tables, test).at_end
}

/// How many items go to the left side: as many as can.
pub fn split(tables: &Tables, items: &[Value], mut left: Test) -> Option<usize> {
    let mut best = None;
    // The cuts after `best` whose right side is still in doubt, in order, each with its state.
    let mut candidates: Vec<(usize, Test)> = Vec::new();
    for position in 0..=items.len() {
        if left == Test::ACCEPT {
            return Some(items.len());
        }
        match state(tables, left).rest {
            Test::REJECT => {}
            Test::ACCEPT => {
                best = Some(position);
                candidates.clear();
            }
            rest => candidates.push((position, rest)),
        }
        let Some(item) = items.get(position) else { break };
        if left == Test::REJECT && candidates.is_empty() {
            break;
        }
        left = step(tables, state(tables, left), item);
        for (_, test) in &mut candidates {
            *test = step(tables, state(tables, *test), item);
        }
        if let Some(last) = candidates.iter().rposition(|&(_, test)| test == Test::ACCEPT) {
            best = Some(candidates[last].0);
            candidates.drain(..=last);
        }
        for index in (0..candidates.len()).rev() {
            let test = candidates[index].1;
            if test == Test::REJECT || candidates[index + 1..].iter().any(|later| later.1 == test) {
                candidates.remove(index);
            }
        }
    }
    candidates
        .iter()
        .rev()
        .find(|(_, test)| state(tables, *test).at_end)
        .map(|&(cut, _)| cut)
        .or(best)
}

pub fn is_constant(value: &Value, constant: &Constant) -> bool {
    match (value.view(), constant) {
        (View::Int(left), Constant::Int(right)) => left == *right,
        (View::Float(left), Constant::Float(right)) => left == *right,
        (View::Char(left), Constant::Char(right)) => left == *right,
        (View::Text(left), Constant::Text(right)) => left == &**right,
        _ => false,
    }
}

pub fn is_within(value: &Value, low: char, high: char) -> bool {
    matches!(value.view(), View::Char(character) if (low..=high).contains(&character))
}

#[inline]
fn state(tables: &Tables, test: Test) -> &State {
    &tables.states[test.0 as usize]
}

#[inline]
fn step(tables: &Tables, state: &State, item: &Value) -> Test {
    let find = |head: Head| {
        let index = state.edges.binary_search_by_key(&head, |(head, _)| *head).ok()?;
        Some(&state.edges[index].1)
    };
    let found = match item.view() {
        View::Element(element) => {
            find(Head::Element(element.tag())).or_else(|| find(Head::OtherElement))
        }
        View::Int(_) => find(Head::Int),
        View::Float(_) => find(Head::Float),
        View::Char(_) => find(Head::Char),
        View::Text(_) => find(Head::Text),
        View::Tuple(fields) => find(Head::Tuple(fields.len() as u32)),
        View::Constructor(constructor, _) => find(Head::Constructor(constructor)),
        View::Nominal(nominal) => find(Head::Nominal(nominal.data())),
        View::Closure { .. } => find(Head::Function),
        View::Abstraction(..) => find(Head::Abstraction),
        View::Sequence(_) => None,
    };
    let mut edge = found.unwrap_or(&state.otherwise);
    loop {
        match edge {
            Edge::Go(next) => return *next,
            Edge::If(question, yes, no) => {
                edge = if answer(tables, question, item) { yes } else { no }
            }
        }
    }
}

fn answer(tables: &Tables, question: &Question, item: &Value) -> bool {
    // A test has no way to fail, so it takes more stack where the data is deep.
    let inner = |value: Option<&Value>, test: &Test| {
        let items = value.map_or(&[][..], Value::items);
        stacker::maybe_grow(256 << 10, 64 << 20, || passes(tables, items, *test))
    };
    let element = item.as_element();
    match question {
        Question::Equals(constant) => is_constant(item, constant),
        Question::Within(low, high) => is_within(item, *low, *high),
        Question::Field(index, test) => inner(item.fields().get(*index as usize), test),
        Question::Attribute(name, test) => inner(element.and_then(|it| it.attribute(*name)), test),
        Question::OtherAttributes(names, test) => element.is_some_and(|element| {
            let mut attributes = element.attributes();
            attributes
                .all(|(name, value)| names.binary_search(&name).is_ok() || inner(Some(value), test))
        }),
        Question::Content(test) => inner(element.map(|element| element.content()), test),
    }
}
