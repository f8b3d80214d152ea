//! Derivatives, automata and inclusion against sets of words.

use std::collections::BTreeSet;

use bindery_regular::{Arena, Dfa, Regex, Symbol, TooLarge};
use fastrand::Rng;

const LONGEST: usize = 5;
type Words = BTreeSet<Vec<Symbol>>;

fn product(left: &Words, right: &Words) -> Words {
    let pairs = left.iter().flat_map(|l| right.iter().map(move |r| (l, r)));
    let short = pairs.filter(|(l, r)| l.len() + r.len() <= LONGEST);
    short.map(|(l, r)| [&l[..], r].concat()).collect()
}

fn closure(words: &Words) -> Words {
    (0..LONGEST).fold(Words::from([vec![]]), |all, _| &all | &product(&all, words))
}

/// An expression, and its words up to the longest length.
fn random(rng: &mut Rng, arena: &mut Arena, depth: u32) -> (Regex, Words) {
    if depth == 0 {
        return match rng.u32(0..12) {
            0 => (Regex::NOTHING, Words::new()),
            1 => (Regex::EMPTY, Words::from([vec![]])),
            n => (arena.symbol(n % 2), Words::from([vec![n % 2]])),
        };
    }
    let (left, words) = random(rng, arena, depth - 1);
    let right_depth = rng.u32(0..depth);
    let (right, others) = random(rng, arena, right_depth);
    match rng.u32(0..7) {
        0 => (arena.star(left), closure(&words)),
        1 => (arena.plus(left), product(&words, &closure(&words))),
        2 => (arena.optional(left), &words | &Words::from([vec![]])),
        3 | 4 => (arena.union(left, right), &words | &others),
        _ => (arena.concat(left, right), product(&words, &others)),
    }
}

#[test]
fn automata_and_inclusion_agree_with_sets_of_words() {
    let mut rng = Rng::with_seed(1);
    let every_word = closure(&Words::from([vec![0], vec![1]]));
    for _ in 0..400 {
        let arena = &mut Arena::new();
        let (regex, words) = random(&mut rng, arena, 4);
        let (other, others) = random(&mut rng, arena, 4);
        let dfa = Dfa::build(arena, regex, 1000).unwrap();
        for word in &every_word {
            assert_eq!(dfa.accepts(word.clone()), words.contains(word));
            assert_eq!(arena.matches(regex, word.clone()), words.contains(word));
        }
        let shortest = words.difference(&others).map(Vec::len).min();
        let witness = arena.counterexample(regex, other, 1000).unwrap();
        let length = witness.as_ref().map(Vec::len);
        assert_eq!(length.filter(|&length| length <= LONGEST), shortest);
        if let Some(word) = witness {
            assert!(arena.matches(regex, word.clone()) && !arena.matches(other, word));
        }
    }
}

#[test]
fn long_concatenations_and_nested_repetitions_stay_small() {
    let arena = &mut Arena::new();
    let (mut long, mut nested) = (Regex::EMPTY, Regex::EMPTY);
    for index in 0..100_000 {
        let symbol = arena.symbol(index % 7);
        long = arena.concat(long, symbol);
        if index < 100 {
            nested = arena.concat(nested, symbol);
            nested = arena.plus(nested);
        }
    }
    assert_eq!(arena.shortest_word(long).unwrap().len(), 100_000);
    assert_eq!(arena.symbols(long).len(), 7);
    assert_eq!(arena.shortest_word(nested).unwrap().len(), 100);
}

#[test]
fn an_exponential_automaton_is_refused() {
    let arena = &mut Arena::new();
    let (a, b) = (arena.symbol(0), arena.symbol(1));
    let either = arena.union(a, b);
    let any = arena.star(either);
    let regex = arena.concat_all([any, a].into_iter().chain([either; 30]));
    let refused = Some(TooLarge { limit: 500 });
    assert_eq!(Dfa::build(arena, regex, 500).err(), refused);
    let more = arena.union(regex, any);
    assert_eq!(arena.counterexample(either, more, 500), Ok(None));
}
