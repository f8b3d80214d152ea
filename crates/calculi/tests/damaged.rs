//! Damaged programs get an answer or a diagnostic, never a panic.

use std::io::sink;

use bindery_calculi::{Action, Choice, Format, Language, Options, System, Target};
use fastrand::Rng;

const ACTIONS: [Action; 5] =
    [Action::Evaluate, Action::Step, Action::Derive, Action::Translate, Action::Variables];

/// Drops, repeats, replaces or swaps words and signs.
fn damage(source: &str, rng: &mut Rng) -> String {
    let code: String =
        source.split_inclusive('\n').filter(|line| !line.starts_with("--")).collect();
    let mut parts: Vec<String> = Vec::new();
    for character in code.chars() {
        match parts.last_mut() {
            Some(word) if character.is_alphanumeric() && word.ends_with(char::is_alphanumeric) => {
                word.push(character)
            }
            _ => parts.push(character.into()),
        }
    }
    let words: Vec<usize> =
        (0..parts.len()).filter(|&index| parts[index].starts_with(char::is_alphanumeric)).collect();
    for _ in 0..rng.u32(1..3) {
        let (here, word, other) =
            (rng.usize(..parts.len()), rng.choice(&words).unwrap(), rng.choice(&words).unwrap());
        match rng.u32(0..8) {
            0 => parts[here].clear(),
            1 => {
                parts[here] = rng
                    .choice(["*", "?", "<>", " _ ", "é", "$1", " error ", "^1", "\""])
                    .unwrap()
                    .into()
            }
            2 => parts[*word].clear(),
            3 => parts[*word] = format!("{} {}", parts[*word], parts[*other]),
            _ => parts[*word] = parts[*other].clone(),
        }
    }
    parts.concat()
}

#[test]
fn no_action_panics_and_every_translation_checks() {
    let mut rng = Rng::with_seed(1);
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/calculi");
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut accepted = 0;
    for path in paths {
        let language =
            Language::with_extension(path.extension().unwrap().to_str().unwrap()).unwrap();
        let original = std::fs::read_to_string(path).unwrap();
        for _ in 0..100 {
            let source = damage(&original, &mut rng);
            let mut options = Options {
                strategy: rng.choice(language.strategies).copied(),
                limit: Some(30),
                system: rng.choice([System::Mixed, System::Static]).unwrap(),
                format: rng.choice([Format::Text, Format::Latex, Format::Html]).unwrap(),
                ..Options::default()
            };
            for action in ACTIONS {
                if action == Action::Translate && language.extension == "fstar" && rng.bool() {
                    options.target = Target::Haskell;
                }
                let problems = language.run(&source, action, &options, &mut sink()).unwrap();
                for problem in &problems {
                    assert!(
                        !problem.render("file", &source, false).contains("a fault in Bindery"),
                        "{source}"
                    );
                }
                accepted += usize::from(action == Action::Evaluate && problems.is_empty());
            }
            let _ = language.explore(
                &source,
                &options,
                0,
                &[Choice::Next, Choice::At(rng.usize(0..9))],
            );
        }
    }
    assert!(accepted > 20);
}
