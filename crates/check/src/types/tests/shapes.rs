//! What is decided quickly and compiled cheaply, which no program's output shows.

use bindery_core::tree::{self, Local};

use super::generate::World;
use crate::types::{Arm, Node, Pattern, Type};

fn variable(local: u32, annotation: Option<Type>) -> Pattern {
    let typed = annotation.map(|annotation| Pattern::Typed(Box::new(Pattern::Any), annotation));
    Pattern::Bind(Local(local), Box::new(typed.unwrap_or(Pattern::Any)))
}

#[test]
fn an_item_is_taken_from_either_end_without_an_automaton() {
    let World { mut types, letters, .. } = World::new(0, true);
    let item = types.union([letters[0], letters[1]]);
    let input = types.star(item);
    let arms = [
        [variable(0, Some(letters[0])), variable(1, None)],
        [variable(0, Some(input)), variable(1, Some(letters[1]))],
    ];
    let arms = arms.map(|parts| Arm { pattern: Pattern::Sequence(parts.into()), guarded: false });
    let states = types.tables.states.len();
    let compiled = types.compile(input, &arms).unwrap();
    assert!(compiled.iter().all(|pattern| matches!(pattern, tree::Pattern::Items { .. })));
    assert_eq!(types.tables.states.len(), states);
}

#[test]
fn a_very_long_sequence_is_within_the_limit() {
    let World { mut types, letters, .. } = World::new(0, true);
    let long = types.concat((0..60_000).map(|index| letters[index % 2]));
    let pair = types.concat([letters[0], letters[1]]);
    let pairs = types.star(pair);
    assert_eq!(types.is_subtype(long, pairs), Ok(true));
}

#[test]
fn a_nested_variant_type_is_compared_by_its_arguments() {
    let World { mut types, letters, .. } = World::new(0, true);
    let parameter = types.parameter(None);
    let own = types.variable_type(parameter);
    let data = types.declare_data("nest".into(), vec![parameter], true);
    let pair = types.intern(Node::Tuple([own, own].into()));
    let either = types.union([letters[0], letters[1]]);
    let [deeper, narrow, wide] = [pair, letters[0], either]
        .map(|argument| types.intern(Node::Data(data, [argument].into())));
    types.add_constructor(data, "Flat".into(), vec![own], None);
    types.add_constructor(data, "Deep".into(), vec![deeper], None);
    assert_eq!(types.is_subtype(narrow, wide), Ok(true));
    assert_eq!(types.is_subtype(wide, narrow), Ok(false));
}
