//! The thesis's theorems, on random types and programs.

mod generate;

use std::collections::BTreeSet;

use fastrand::Rng;

use super::parse::{self, Parser};
use super::subtyping::Subtyper;
use super::term::{Construction, Pattern, Shape, Term, items, normal_form, sequence};
use super::types::{Kind, Type};
use super::{Fstar, Program, SystemF, patterns, proof, translate, typing};
use crate::calculus::{Calculus, Options};
use crate::machine::{Ending, Limits, Machine};
use crate::show::Recorder;
use generate::{DATA, Generator};

const LIMITS: Limits = Limits { steps: 1_000_000, size: 1_000_000 };

fn read<C: Calculus<Operator = super::term::Form>>(source: &str) -> (C, Term) {
    let (calculus, mut terms) = C::parse(source, &Options::default())
        .unwrap_or_else(|problem| panic!("{}", problem.render("", source, false)));
    (calculus, terms.remove(0))
}

fn value<C: Calculus<Operator = super::term::Form>>(calculus: &C, term: &Term) -> Term {
    let (result, ending) = calculus.evaluate(term, LIMITS);
    assert_eq!(ending, Ending::Finished, "{term}");
    result
}

/// The `w` with `w ≈ v` (Figure 5.5): the items of a value of System F.
fn flattened(value: &Term) -> Vec<Term> {
    let built = Construction::of(value).unwrap();
    let fields = built.fields.iter().map(flattened);
    match &**built.name {
        "Unit" | "Pair" | "L" | "R" | "Cons" | "Nil" => fields.flatten().collect(),
        _ => vec![
            Construction { fields: fields.map(|items| sequence(items, 0..0)).collect(), ..built }
                .build(0..0),
        ],
    }
}

/// The result of a program, and that of its translation once it is printed and read back.
fn both_results(program: &str) -> [String; 2] {
    let (source, term) = read::<Fstar>(&format!("{DATA}{program}"));
    // The translation runs the checker of System F on its output, which is Theorem 5.
    let translated = source
        .translate(std::slice::from_ref(&term), LIMITS)
        .unwrap_or_else(|problem| panic!("{program}: {problem:?}"));
    let (target, translated) = read::<SystemF>(&translated);
    [value(&source, &term), sequence(flattened(&value(&target, &translated)), 0..0)]
        .map(|result| result.to_string())
}

/// Theorems 5, 6 and 8: a program and a copy with more uses of (Sub) both translate to their result.
#[test]
fn the_translation_is_typed_coherent_and_faithful() {
    let mut matched = 0;
    for seed in 0..40 {
        let [plain, roundabout] = [None, Some(Rng::with_seed(seed))].map(|detours| {
            let program = Generator { detours, ..Generator::new(seed, seed % 2 == 0) }
                .term(1 + u32::from(seed % 5 == 0))
                .0;
            let [source, target] = both_results(&program);
            assert_eq!(source, target, "{program}");
            target
        });
        assert_eq!(plain, roundabout, "seed {seed}");
        matched += usize::from(plain.contains('K'));
    }
    assert!(matched > 8, "{matched}");
}

/// Theorems 3 and 4.
#[test]
fn reduction_keeps_types_and_is_never_stuck() {
    let mut steps = 0;
    for seed in 0..150 {
        let (program, of) = Generator::new(seed, true).term(2);
        let (calculus, term) = read::<Fstar>(&format!("{DATA}{program}"));
        let mut machine = Machine::new(&calculus, &term, LIMITS);
        loop {
            let recorder = &mut Recorder::new(false);
            let mut checker = typing::Checker::new(&calculus.reducer.program, recorder);
            checker.refuses_hopeless_cases = false;
            let current = machine.term();
            assert_eq!(
                checker.check(&current, &of).err(),
                None,
                "{program} : {of} reduces to {current}"
            );
            assert_eq!(
                read::<Fstar>(&format!("{DATA}{current}")).1.to_string(),
                current.to_string()
            );
            if let Err(ending) = machine.step() {
                break assert_eq!(ending, Ending::Finished, "{program}");
            }
            steps += 1;
        }
    }
    assert!(steps > 300);
}

fn declarations() -> Program {
    parse::file(DATA, true).unwrap().0
}

/// The words of a type, up to five items.
fn words(of: &Type) -> BTreeSet<String> {
    let product = |left: &BTreeSet<String>, right: &BTreeSet<String>| -> BTreeSet<String> {
        let pairs = left
            .iter()
            .flat_map(|first| right.iter().map(move |second| format!("{first}{second}")));
        pairs.filter(|word| word.len() <= 5).collect()
    };
    match of.kind() {
        Kind::Empty => [String::new()].into(),
        Kind::Pair(left, right) => product(&words(left), &words(right)),
        Kind::Choice(left, right) => &words(left) | &words(right),
        Kind::Star(body) => {
            let body = words(body);
            (0..5).fold([String::new()].into(), |all, _| &all | &product(&all, &body))
        }
        _ => [of.to_string()].into(),
    }
}

/// Lemma 3, and a proof for each subtyping that holds.
#[test]
fn subtyping_is_inclusion_of_languages() {
    let (program, mut generator, mut proved) = (declarations(), Generator::new(1, false), 0);
    let mut subtyper = Subtyper::new(&program.data);
    for _ in 0..600 {
        let (smaller, larger) = (generator.random_type(3), generator.random_type(4));
        let missing = &words(&smaller) - &words(&larger);
        match subtyper.counterexample(&smaller, &larger).unwrap() {
            Some(word) => {
                assert!(words(&word).is_subset(&missing), "{smaller} <= {larger}: {word}")
            }
            None => {
                assert!(missing.is_empty(), "{smaller} <= {larger}");
                proof::prove(&mut subtyper, &smaller, &larger, &mut Recorder::new(true)).unwrap();
                proved += 1;
            }
        }
    }
    assert!(proved > 60);
}

/// Figure 6.1, with the longer first part first.
fn every_match(pattern: &Pattern, word: &str) -> Vec<Vec<String>> {
    match &pattern.shape {
        Shape::Variable(_, Some(of)) => {
            Vec::from_iter(words(of).contains(word).then(|| vec![word.to_owned()]))
        }
        Shape::Sequence(parts) => (0..=word.len())
            .rev()
            .flat_map(|split| {
                let (heads, tails) = (
                    every_match(&parts[0], &word[..split]),
                    every_match(&parts[1], &word[split..]),
                );
                heads
                    .iter()
                    .flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()))
                    .collect::<Vec<_>>()
            })
            .collect(),
        _ => unreachable!("the generator makes only variables and pairs"),
    }
}

/// Lemmas 13, 15 and 23: `allmatch`, `longmatch`, the evaluator and the downcast against Figure 6.1.
#[test]
fn all_four_matchers_agree_with_the_matching_relation() {
    let (mut generator, mut ambiguous) = (Generator::new(2, false), 0);
    for round in 0..700 {
        generator.scope.clear();
        let (written, of) = generator.pattern(2);
        let pattern =
            Parser::argument(&written, &mut declarations(), Parser::whole_pattern).unwrap();
        let other = if round % 4 == 0 { generator.random_type(3) } else { of };
        let labels: Vec<String> = generator.items(&other).into_iter().take(5).collect();
        let word = labels.concat();
        let expected = every_match(&pattern, &word);
        let derived = |all| {
            let ways = patterns::matches(
                &pattern,
                &labels.iter().map(|label| Type::named(label)).collect::<Vec<_>>(),
                all,
            )
            .unwrap();
            ways.into_iter()
                .map(|way| way.into_iter().map(|(_, span)| word[span].to_owned()).collect())
                .collect::<Vec<Vec<_>>>()
        };
        assert_eq!(
            BTreeSet::from_iter(derived(true)),
            BTreeSet::from_iter(expected.clone()),
            "{written} on {word}"
        );
        assert_eq!(derived(false).first(), expected.first(), "{written} on {word}");
        if expected.len() < 2 && round % 20 > 0 {
            continue;
        }
        ambiguous += 1;
        let shown: Vec<String> =
            generator.scope.iter().map(|(name, _)| format!("K @(A | B)* {name}")).collect();
        let program = format!(
            "case (\\x : (A | B)*. x) <{}> of {written} -> <{}> | _ -> <>",
            labels.join(", "),
            shown.join(", ")
        );
        let parts = expected.first().into_iter().flatten().map(|part| {
            format!("K <{}>", Vec::from_iter(part.chars().map(String::from)).join(", "))
        });
        let wanted =
            normal_form(&read::<Fstar>(&format!("{DATA}<{}>", Vec::from_iter(parts).join(", "))).1);
        assert_eq!(items(&wanted).len(), expected.first().map_or(0, Vec::len));
        assert_eq!(both_results(&program), [wanted.to_string(), wanted.to_string()], "{program}");
    }
    assert!(ambiguous > 60, "{ambiguous}");
}

#[test]
fn a_translation_avoids_the_programs_own_names() {
    let source = "data List a = Cons a | Nil\ndata L = Cons_T\nup1 : List L* -> Int\nup1 = \\x1 : List L*. case x1 of Cons <v1 : L> -> 1 | _ -> 0\nup1 (Cons @L Cons_T)";
    let (calculus, term) = read::<Fstar>(source);
    let translation = translate::program(&calculus.reducer.program, &[term]).unwrap();
    let (target, term) =
        read::<SystemF>(&super::print::program(&translation.target.program, &translation.terms));
    assert_eq!(value(&target, &term).to_string(), "1");
}
