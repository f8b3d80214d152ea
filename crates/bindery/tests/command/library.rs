//! The built-in library, and its page in the manual.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Folder;

const ENGINES: [&str; 2] = ["native", "reference"];

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The names and texts of the programs in a folder.
fn programs(folder: &str) -> Vec<(String, String)> {
    let paths = fs::read_dir(in_project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut programs: Vec<_> = paths
        .filter(|path| path.is_file())
        .map(|path| {
            let name = path.file_name().unwrap().to_string_lossy().into_owned();
            (name, fs::read_to_string(path).unwrap())
        })
        .collect();
    programs.sort();
    programs
}

fn with_test_programs() -> Folder {
    let folder = Folder::with(&[]);
    for (name, text) in programs("crates/bindery/tests/library") {
        folder.write(&name, text);
    }
    folder
}

macro_rules! silent_programs {
    ($($name:ident)*) => {$(
        /// The program prints only what is wrong.
        #[test]
        fn $name() {
            for engine in ENGINES {
                let name = stringify!($name);
                let command = format!("run --engine {engine} --count-leaks {name}.bdy -- .");
                let outcome = with_test_programs().run(&command);
                assert!(outcome.status == 0 && outcome.stdout.is_empty() && outcome.stderr.is_empty(), "{engine}:\n{}{}", outcome.stdout, outcome.stderr);
            }
        }
    )*};
}

silent_programs!(choices collections documents lists maps numbers text);

#[test]
fn console() {
    for (engine, arguments, status) in [("native", "", 7), ("reference", "x", 8)] {
        let command = format!("run --engine {engine} console.bdy -- {arguments}");
        let outcome = with_test_programs().run_with_input(&command, "41\n1.5\r\nlast");
        assert_eq!(
            (outcome.status, &*outcome.stdout, &*outcome.stderr),
            (status, "42 1.5\nlast\nNone\nab1c\n", "d2\nefg\n")
        );
    }
}

const FAILURES: &[(&str, &str)] = &[
    ("failwith \"stop\"", "stop"),
    ("invalid_arg \"stop\"", "stop"),
    ("assert false", "assertion failed"),
    ("List.hd []", "List.hd: the list is empty"),
    ("List.nth [1] 1", "the list has no member 1"),
    ("List.assoc \"k\" []", "there is no key \"k\""),
    ("List.map2 max [1] []", "different lengths"),
    ("List.chunks 0 [1]", "not positive"),
    ("Map.find 1 Map.empty", "there is no key 1"),
    ("Option.get None", "the option is None"),
    ("String.sub \"ab\" 1 2", "not within a string of length 2"),
    ("String.make (-1) 'a'", "repeated -1 times"),
    ("int_of_string \"x\"", "\"x\" is not an integer"),
    ("Regex.test \"(\" \"\"", "malformed"),
    ("File.read \"missing\"", "cannot read missing"),
    ("List.sort_by Fun.id [succ; pred]", "functions cannot be compared"),
    ("Printf.sprintf \"%.500f\" 1.", "not 500"),
];

#[test]
fn a_failure_points_at_the_call() {
    for (call, message) in FAILURES {
        let folder = Folder::with(&[("a.bdy", &format!("\nlet _ = {call}\n"))]);
        for engine in ENGINES {
            let outcome = folder.run(&format!("run --engine {engine} a.bdy"));
            let is_told = outcome.stderr.contains(message) && outcome.stderr.contains("a.bdy:2:");
            assert!(outcome.status == 3 && is_told, "{call} ({engine}): {}", outcome.stderr);
        }
    }
}

#[test]
fn formats_are_checked() {
    let program = r#"Printf.printf "%d\n" "one";;
Printf.printf "%y";;
Printf.printf "50%";;
let made = "%" ^ "d" in Printf.sprintf made 1;;
"#;
    insta::assert_snapshot!(Folder::with(&[("a.bdy", program)]).run("check a.bdy").stderr);
}

struct Module {
    /// `List.`, or nothing for what is open in every program.
    prefix: String,
    description: String,
    /// Each public name with its comment.
    values: Vec<(String, String)>,
}

fn modules() -> Vec<Module> {
    let mut modules: Vec<_> =
        programs("crates/check/library").iter().map(|(name, text)| module(name, text)).collect();
    modules.sort_by(|one, other| one.prefix.cmp(&other.prefix));
    modules
}

fn module(file: &str, text: &str) -> Module {
    let comment = |line: &str| Some(line.strip_prefix("(** ")?.strip_suffix(" *)")?.to_owned());
    let lines: Vec<_> = text.lines().collect();
    let values = lines.windows(2).filter_map(|pair| {
        let rest = ["let rec ", "let ", "external "]
            .iter()
            .find_map(|keyword| pair[1].strip_prefix(keyword))?;
        let end = if rest.starts_with('(') { rest.find(" )")? + 2 } else { rest.find(' ')? };
        let is_public = !rest.starts_with('_');
        is_public.then(|| (rest[..end].to_owned(), comment(pair[0]).unwrap_or_default()))
    });
    let prefix = match file.strip_suffix("bdy").unwrap() {
        "pervasives." => String::new(),
        stem => stem[..1].to_uppercase() + &stem[1..],
    };
    Module { prefix, description: comment(lines[0]).unwrap(), values: values.collect() }
}

#[test]
fn every_name_is_tested() {
    let programs = programs("crates/bindery/tests/library").into_iter().map(|(_, text)| text);
    let tests: String = programs.chain(FAILURES.iter().map(|it| format!(" {}", it.0))).collect();
    let is_in_word = |character: char| character.is_alphanumeric() || "_.".contains(character);
    let words: Vec<_> = tests.split(|character| !is_in_word(character)).collect();
    let mut untested = Vec::new();
    for module in modules() {
        let names = module.values.iter().map(|(name, _)| format!("{}{name}", module.prefix));
        untested.extend(names.filter(|name| match name.strip_prefix('(') {
            Some(operator) => !tests.contains(operator.trim_end_matches(')')),
            None => !words.contains(&name.as_str()),
        }));
    }
    assert!(untested.is_empty(), "tests/library does not use {untested:?}");
}

/// The page's introduction is written in place. The rest comes from the library's source.
#[test]
fn the_manual_lists_every_name() {
    let modules = modules();
    let mut program = String::new();
    for Module { prefix, values, .. } in &modules {
        for (name, _) in values {
            writeln!(program, "let value{} = {prefix}{name}", program.len()).unwrap();
        }
    }
    let outcome = Folder::with(&[("all.bdy", &program)]).run("check --types all.bdy");
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let mut types = outcome.stdout.lines().map(|line| line.split_once(" : ").unwrap().1);

    let path = in_project("docs/library.md");
    let page = fs::read_to_string(&path).unwrap();
    let mut expected = page[..page.find("\n## Always open").unwrap()].to_owned();
    for Module { prefix, description, values } in &modules {
        let title = prefix.strip_suffix('.').unwrap_or("Always open");
        expected += &format!("\n## {title}\n\n{description}\n\n");
        expected += "| name | type | notes |\n| --- | --- | --- |\n";
        for (name, comment) in values {
            let cells = [&format!("`{name}`"), &format!("`{}`", types.next().unwrap()), comment];
            expected += &format!("| {} |\n", cells.map(|it| it.replace('|', "\\|")).join(" | "));
        }
    }
    if std::env::var_os("UPDATE_MANUAL").is_some() {
        return fs::write(path, expected).unwrap();
    }
    assert!(page == expected, "docs/library.md is out of date; run this test with UPDATE_MANUAL=1");
}
