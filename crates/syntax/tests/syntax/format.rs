//! The formatter's style, and that it keeps trees and comments.

use std::fs;
use std::path::{Path, PathBuf};

use bindery_syntax::ast::Dialect;
use bindery_syntax::{FileId, NESTING_LIMIT, format, parse};

use crate::grammar;
use crate::support::tree;

const UNTIDY: &str = include_str!("untidy.txt");

#[track_caller]
fn keeps_meaning(text: &str) {
    let formatted = format(text).unwrap_or_else(|errors| panic!("{text}\n{errors:?}"));
    let comments = |text: &str| -> Vec<String> {
        let spans = parse(text, FileId(0), Dialect::Bindery).0.comments;
        spans.iter().map(|span| text[span.range()].to_owned()).collect()
    };
    assert_eq!(tree(text, Dialect::Bindery), tree(&formatted, Dialect::Bindery), "{text}");
    assert_eq!(comments(text), comments(&formatted));
    assert_eq!(format(&formatted).as_ref(), Ok(&formatted));
}

fn samples() -> Vec<&'static str> {
    use grammar::{BINDERS, ELEMENTS, LITERALS, OPERATORS, PHRASES, SEQUENCES};
    let pairs = [OPERATORS, LITERALS, BINDERS, SEQUENCES, ELEMENTS, PHRASES].concat();
    pairs.into_iter().flat_map(|(one, other)| [one, other]).chain([UNTIDY]).collect()
}

#[test]
fn style() {
    insta::assert_snapshot!(format(UNTIDY).unwrap());
}

#[test]
fn any_spacing_and_comments() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut accepted = 0;
    for sample in samples() {
        keeps_meaning(sample);
        for _ in 0..12 {
            let gaps = [" ", " ", " ", "\n ", "\n\n\n   ", " (* c *) ", "\n (* c\n *)\n ", ""];
            let choices = if sample == UNTIDY { gaps.len() - 1 } else { gaps.len() };
            let text: String =
                sample.split(' ').flat_map(|word| [word, gaps[random.usize(..choices)]]).collect();
            if parse(&text, FileId(0), Dialect::Bindery).1.is_empty() {
                keeps_meaning(&text);
                accepted += 1;
            }
        }
    }
    assert!(accepted > 800, "{accepted}");
}

fn programs(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy();
        if name.ends_with(".bdy") || name.ends_with(".mlts") {
            found.push(path);
        } else if path.is_dir() && name != "target" && !name.starts_with('.') {
            programs(&path, found);
        }
    }
}

#[test]
fn every_program_of_the_project() {
    let mut found = Vec::new();
    programs(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), &mut found);
    assert!(found.len() > 15);
    for path in found {
        let text = fs::read_to_string(path).unwrap();
        if parse(&text, FileId(0), Dialect::Bindery).1.iter().any(|it| it.is_error()) {
            assert!(format(&text).is_err());
        } else {
            keeps_meaning(&text);
        }
    }
}

#[test]
fn the_examples_and_the_library_are_formatted() {
    let mut found = Vec::new();
    for folder in ["examples", "crates/bindery/src/play/examples", "crates/check/library"] {
        programs(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder), &mut found);
    }
    found.retain(|path| {
        let text = fs::read_to_string(path).unwrap();
        format(&text).unwrap() != text
    });
    assert!(found.is_empty(), "run `bindery fmt` on {found:?}");
}

#[test]
fn edges() {
    assert_eq!(format("").unwrap(), "");
    assert_eq!(format("\n(* only *)").unwrap(), "(* only *)\n");
    assert_eq!(
        format("let a=1\r\nlet b=<p>x\r\ny</p>").unwrap(),
        "let a = 1\r\nlet b = <p>x\r\ny</p>\r\n"
    );
    assert!(format("let a = (").is_err());
    let depth = NESTING_LIMIT as usize - 10;
    let deep = format!("{}1{}", "f (\n".repeat(depth), ")".repeat(depth));
    assert!(format(&deep).unwrap().len() < 200 * depth);
}
