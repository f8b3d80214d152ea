//! The examples that the page offers.

use bindery_calculi::Language;
use serde_json::{Value, json};

/// A file's name and text.
type File = (&'static str, &'static str);

macro_rules! own {
    ($name:literal) => {
        ($name, include_str!(concat!("examples/", $name)))
    };
}

/// From a folder of the repository's `examples`.
macro_rules! shared {
    ($folder:literal, $name:literal) => {
        ($name, include_str!(concat!("../../../../examples/", $folder, "/", $name)))
    };
}

/// Each has a title and files. The first file is the program, and one that ends in `.xml` is its
/// input.
type Group = (&'static str, &'static [(&'static str, &'static [File])]);

const GROUPS: &[Group] = &[
    (
        "Documents",
        &[
            (
                "A checked transformation",
                &[own!("menu.bdy"), own!("menu.dtd"), own!("page.dtd"), own!("menu.xml")],
            ),
            (
                "A mistake that the checker finds",
                &[own!("mistake.bdy"), own!("menu.dtd"), own!("page.dtd"), own!("menu.xml")],
            ),
            ("Element types by hand", &[own!("outline.bdy"), own!("outline.xml")]),
            ("Paths, sorting and grouping", &[own!("shelf.bdy"), own!("shelf.xml")]),
        ],
    ),
    (
        "The language",
        &[
            ("Plain ML", &[own!("plain.bdy")]),
            ("Sequences and their patterns", &[own!("sequences.bdy")]),
            ("Polymorphism and run-time checks", &[own!("generic.bdy")]),
            ("Binders", &[own!("binders.bdy")]),
            ("Families of names", &[own!("families.bdy")]),
            ("Open code", &[own!("open_code.bdy")]),
            ("Classes and modules", &[own!("classes.bdy"), own!("text.bdy")]),
            ("XHaskell", &[shared!("xhaskell", "timetable.xhs")]),
        ],
    ),
    (
        "The calculi",
        &[
            ("λ-calculus", &[shared!("calculi", "church.lam")]),
            ("λREG", &[shared!("calculi", "families.reg")]),
            ("Unbind and rebind", &[shared!("calculi", "scoping.rebind")]),
            ("System F*: longest match", &[shared!("calculi", "longest.fstar")]),
            ("System F*: a library", &[shared!("calculi", "library.fstar")]),
            ("System F*: polymorphism", &[shared!("calculi", "polymorphic.fstar")]),
        ],
    ),
];

pub fn all() -> Value {
    let examples = GROUPS.iter().flat_map(|(group, examples)| {
        examples.iter().map(move |(title, files)| describe(group, title, files))
    });
    examples.collect()
}

fn describe(group: &str, title: &str, files: &[File]) -> Value {
    let (inputs, files): (Vec<File>, Vec<File>) =
        files.iter().partition(|(name, _)| name.ends_with(".xml"));
    let calculus = files[0].0.rsplit('.').next().and_then(Language::with_extension);
    let files: Value =
        files.iter().map(|(name, text)| json!({ "name": name, "text": text })).collect();
    let strategies = calculus.iter().flat_map(|calculus| calculus.strategies);
    json!({
        "group": group,
        "title": title,
        "files": files,
        "input": inputs.first().map_or("", |(_, text)| text),
        "strategies": strategies.map(|strategy| strategy.name()).collect::<Value>(),
    })
}
