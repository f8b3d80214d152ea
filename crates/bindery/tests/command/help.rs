//! `--help`, `--version` and `completions`.

use crate::support::Folder;

fn subcommands(folder: &Folder) -> Vec<String> {
    let help = folder.run("--help").stdout;
    let listed = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
    let names = listed.lines().filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(String::from).collect()
}

#[test]
fn every_command_has_examples_with_options_that_it_has() {
    let folder = Folder::with(&[]);
    let names = subcommands(&folder);
    assert!(names.len() >= 9, "{names:?}");
    for name in names {
        let help = folder.run(&format!("{name} --help")).stdout;
        let (options, examples) =
            help.split_once("Examples:\n").unwrap_or_else(|| panic!("`{name}` has no examples"));
        assert!(examples.contains(&format!("bindery {name}")), "{name}");
        let used = examples
            .lines()
            .filter(|line| line.contains("bindery ") && !options.contains("Commands:"))
            .flat_map(str::split_whitespace);
        for option in used.filter(|word| word.starts_with("--")) {
            assert!(options.contains(option), "`{name}` has no {option}");
        }
    }
}

#[test]
fn completions_know_every_command() {
    let folder = Folder::with(&[]);
    let names = subcommands(&folder);
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = folder.run(&format!("completions {shell}")).stdout;
        assert!(
            script.contains("out-dir") && names.iter().all(|name| script.contains(name)),
            "{shell}"
        );
    }
    assert_eq!(folder.run("completions csh").status, 2);
}

#[test]
fn the_version_is_the_crates() {
    assert_eq!(
        Folder::with(&[]).run("--version").stdout,
        concat!("bindery ", env!("CARGO_PKG_VERSION"), "\n")
    );
}
