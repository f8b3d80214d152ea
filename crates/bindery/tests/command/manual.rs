//! The examples of the README and the manual, and the cases in `tests/cases`, which are written
//! the same way. `docs/architecture.md` describes the blocks.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use crate::support::{Folder, Outcome};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

#[test]
fn the_manual_is_true() {
    let mut pages = pages_under(&Path::new(ROOT).join("docs"));
    pages.push(Path::new(ROOT).join("README.md"));
    run_pages(pages);
}

#[test]
fn the_cases_hold() {
    run_pages(pages_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")));
}

#[test]
fn the_links_of_the_manual_lead_somewhere() {
    let mut pages = pages_under(&Path::new(ROOT).join("docs"));
    pages.push(Path::new(ROOT).join("README.md"));
    let mut broken = Vec::new();
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2));
        for rest in prose.flat_map(|part| part.split("](").skip(1)) {
            let target = rest.split([')', '#']).next().unwrap();
            if !target.contains("://") && !page.parent().unwrap().join(target).exists() {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn a_wrong_example_is_noticed() {
    for page in [
        "```ocaml\n1 + 1\n```\n```output\n3\n```",
        "```ocaml\n1 + 1\n```\n```error\nerror\n```",
        "```ocaml\n1 + true\n```",
        "```ocaml\n1 + true\n```\n```error\nanother message\n```",
        "```ocaml\n1\n```\n```warning\nunreachable\n```",
        "```ocaml\nlet f x = match x with Some y -> y\n```",
        "```console\n$ echo 1\n2\n```",
        "```output\n1\n```",
    ] {
        assert_eq!(run_page(page).len(), 1, "{page}");
    }
}

fn pages_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let pages = paths.flat_map(|path| if path.is_dir() { pages_under(&path) } else { vec![path] });
    pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")).collect()
}

/// `PAGE=binders cargo test manual` runs only the pages with that in their paths.
fn run_pages(mut pages: Vec<PathBuf>) {
    assert!(!pages.is_empty());
    if let Ok(wanted) = std::env::var("PAGE") {
        pages.retain(|page| page.to_string_lossy().contains(&wanted));
    }
    let (pages, faults) = (Mutex::new(pages), Mutex::new(Vec::new()));
    let next = || pages.lock().unwrap().pop();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let Some(page) = next() {
                    let name = page.file_name().unwrap().display();
                    let found = run_page(&fs::read_to_string(&page).unwrap());
                    let found = found.iter().map(|(line, fault)| format!("{name}:{line}: {fault}"));
                    faults.lock().unwrap().extend(found);
                }
            });
        }
    });
    let faults = faults.into_inner().unwrap();
    assert!(faults.is_empty(), "{} examples fail:\n\n{}", faults.len(), faults.join("\n\n"));
}

struct Block {
    line: usize,
    language: String,
    file: Option<String>,
    text: String,
}

fn blocks(page: &str) -> Vec<Block> {
    let (mut lines, mut blocks) = (page.lines().zip(1..), Vec::new());
    while let Some((opening, line)) = lines.next() {
        let Some(header) = opening.strip_prefix("```") else { continue };
        let mut words = header.split_whitespace();
        let language = words.next().unwrap_or_default().to_owned();
        let file = words.find_map(|word| word.strip_prefix("file=")).map(str::to_owned);
        let inside = lines.by_ref().take_while(|line| line.0 != "```");
        let text = inside.flat_map(|line| [line.0, "\n"]).collect();
        blocks.push(Block { line, language, file, text });
    }
    blocks
}

/// What a program must do.
#[derive(Default)]
struct Expected {
    output: Option<String>,
    error: Option<String>,
    warning: Option<String>,
}

/// The lines of the examples that fail, with what they did.
fn run_page(page: &str) -> Vec<(usize, String)> {
    let folder = Folder::with(&[]);
    if page.contains("examples/") {
        copy_folder(&Path::new(ROOT).join("examples"), &folder.path("examples"));
    }
    let (mut blocks, mut faults) = (blocks(page).into_iter().peekable(), Vec::new());
    let is_result = |block: &Block| ["output", "error", "warning"].contains(&&*block.language);
    while let Some(block) = blocks.next() {
        let outcome = match (&block.file, block.language.as_str()) {
            (Some(name), _) => {
                folder.write(name, &block.text);
                Ok(())
            }
            (None, language @ ("ocaml" | "haskell")) => {
                let mut expected = Expected::default();
                while let Some(result) = blocks.next_if(is_result) {
                    match result.language.as_str() {
                        "output" => expected.output = Some(result.text),
                        "error" => expected.error = Some(result.text),
                        _ => expected.warning = Some(result.text),
                    }
                }
                let name = if language == "ocaml" { "example.bdy" } else { "example.xhs" };
                folder.write(name, &block.text);
                ["reference", "native"].into_iter().try_for_each(|engine| {
                    let outcome =
                        folder.run(&format!("run {name} --engine {engine} --count-leaks"));
                    judge(&outcome, &expected).map_err(|fault| format!("{engine}: {fault}"))
                })
            }
            (None, "console") => run_console(&folder, &block.text),
            _ if is_result(&block) => Err("no program comes before this result".into()),
            _ => Ok(()),
        };
        faults.extend(outcome.err().map(|fault| (block.line, fault)));
    }
    faults
}

fn judge(outcome: &Outcome, expected: &Expected) -> Result<(), String> {
    let Outcome { status, stdout, stderr } = outcome;
    let mut said = expected.error.iter().chain(&expected.warning).flat_map(|text| text.lines());
    let fault = if !matches!((status, &expected.error), (0, None) | (1 | 3, Some(_))) {
        format!("the status is {status}")
    } else if let Some(line) = said.find(|line| !stderr.contains(line.trim())) {
        format!("it does not say `{}`", line.trim())
    } else if *status == 0 && expected.warning.is_none() && stderr.contains("warning:") {
        "it warns".into()
    } else if expected.output.as_ref().is_some_and(|output| output != stdout) {
        "the output differs".into()
    } else {
        return Ok(());
    };
    Err(format!("{fault}\n{stdout}{stderr}"))
}

fn run_console(folder: &Folder, session: &str) -> Result<(), String> {
    let commands = Path::new(env!("CARGO_BIN_EXE_bindery")).parent().unwrap();
    let search_path = format!("{}:{}", commands.display(), std::env::var("PATH").unwrap());
    let session = format!("\n{}", session.trim_end());
    for exchange in session.split("\n$ ").skip(1) {
        let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {command}")]).stdin(Stdio::null());
        let output = shell.current_dir(folder.path("")).env("PATH", &search_path).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        if !printed.trim_end().lines().map(str::trim_end).eq(expected.trim_end().lines()) {
            return Err(format!("`{command}` prints\n{printed}"));
        }
    }
    Ok(())
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}
