//! The deciders against brute force, on random types and patterns.

mod generate;
mod oracle;
mod shapes;

use bindery_syntax::ast::Dialect;
use rustc_hash::FxHashSet;

use self::generate::World;
use super::{Arm, Selector};

/// `BINDERY_SEEDS=100000` makes a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("BINDERY_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn subtyping_is_inclusion_and_witnesses_are_smallest() {
    let mut verdicts = [0; 2];
    for seed in seeds(400) {
        let mut world = World::new(seed, seed % 2 == 0);
        let (smaller, other) = (world.sequence_type(3), world.sequence_type(3));
        let larger = if seed % 3 == 0 { other } else { world.loosen(smaller) };
        let case = (seed, world.types.show_whole(&[smaller, larger], Dialect::Bindery));
        let mut outside = world.values(smaller);
        outside.retain(|&value| !world.contains(larger, value));
        let witness = world.types.counterexample(smaller, larger).unwrap();
        verdicts[usize::from(witness.is_some())] += 1;
        match witness {
            None => assert!(outside.is_empty(), "{case:?}"),
            Some(witness) => {
                assert!(world.contains(smaller, witness.0), "{case:?}");
                assert!(!world.contains(larger, witness.0), "{case:?}");
                let size = world.size(witness.0);
                assert!(outside.iter().all(|&value| world.size(value) >= size), "{case:?}");
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 0));
}

#[test]
fn matches_follow_the_posix_rule_and_their_analysis_is_right() {
    for seed in seeds(300) {
        let mut world = World::new(seed, seed % 2 == 0);
        let input = world.sequence_type(3);
        let arms: Vec<_> = (0..world.random.usize(1..4)).map(|_| world.arm(input)).collect();
        let case = (seed, world.types.show_whole(&[input], Dialect::Bindery), &arms);
        let analysis = world.types.analyse(input, &arms).unwrap();
        let compiled = world.types.compile(input, &arms).unwrap();
        for value in world.values(input) {
            let mut taken = false;
            for (index, Arm { pattern, guarded }) in arms.iter().enumerate() {
                let expected = world.posix(pattern, value);
                assert_eq!(world.run(&compiled[index], value), expected, "arm {index} of {case:?}");
                let Some(bindings) = expected else { continue };
                assert!(analysis.arms[index].reachable, "{case:?}");
                for &(local, inferred) in &analysis.arms[index].variables {
                    assert!(world.contains(inferred, bindings[&local]), "{local:?} in {case:?}");
                }
                taken = !guarded;
                if taken {
                    break;
                }
            }
            assert!(taken || analysis.missing.is_some(), "{case:?}");
        }
        if let Some(missing) = analysis.missing {
            assert!(world.contains(input, missing.0), "{case:?}");
            let mut sure = arms.iter().filter(|arm| !arm.guarded);
            assert!(sure.all(|arm| world.posix(&arm.pattern, missing.0).is_none()), "{case:?}");
        }
    }
}

#[test]
fn a_variable_holds_nothing_that_cannot_reach_it() {
    for seed in seeds(100) {
        let mut world = World::new(seed, true);
        let input = world.sequence_type(2);
        let arms = [world.arm(input), world.arm(input)];
        let case = (seed, world.types.show_whole(&[input], Dialect::Bindery), &arms);
        let mut unproved = FxHashSet::default();
        let analysis = world.types.analyse(input, &arms).unwrap();
        for (index, arm) in analysis.arms.iter().enumerate().filter(|arm| arm.1.reachable) {
            for &(local, inferred) in &arm.variables {
                let held =
                    world.words(2).into_iter().filter(|&word| world.contains(inferred, word));
                unproved.extend(held.map(|word| (index, local, word)));
            }
        }
        // Now and then only a long input gives a variable a certain short value.
        for length in [4, 7, 10] {
            for word in if unproved.is_empty() { Vec::new() } else { world.words(length) } {
                let arms = if world.contains(input, word) { &arms[..] } else { &[] };
                for (index, arm) in arms.iter().enumerate() {
                    let Some(bindings) = world.posix(&arm.pattern, word) else { continue };
                    for (local, value) in bindings {
                        unproved.remove(&(index, local, value));
                    }
                    if !arm.guarded {
                        break;
                    }
                }
            }
        }
        assert!(unproved.is_empty(), "{unproved:?} in {case:?}");
    }
}

#[test]
fn paths_have_the_types_that_they_are_given() {
    for seed in seeds(150) {
        let mut world = World::new(seed, false);
        let subject = world.sequence_type(3);
        let wanted = world.item_type(1);
        let case = (seed, world.types.show_whole(&[subject, wanted], Dialect::Bindery));
        let children = world.types.children(subject, Selector::Type(wanted)).unwrap();
        let descendants = world.types.descendants(subject, Selector::Type(wanted)).unwrap();
        for value in world.values(subject) {
            for (deep, inferred) in [(false, children), (true, descendants)] {
                let mut found = world.below(value, deep);
                found.retain(|&item| world.contains(wanted, item));
                let found = world.types.concat(found);
                assert!(world.contains(inferred, found), "{case:?}");
            }
        }
    }
}
