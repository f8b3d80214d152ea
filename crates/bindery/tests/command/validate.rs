use crate::support::Folder;
use serde_json::{Value, json};

const GOOD: &str = "<!DOCTYPE a SYSTEM '../s.dtd'><a><b/></a>";

fn folder() -> Folder {
    Folder::with(&[
        ("s.dtd", "<!ELEMENT a (b+)>\n<!ELEMENT b EMPTY>"),
        ("in/good.xml", GOOD),
        ("in/invalid.xml", "<!DOCTYPE a SYSTEM '../s.dtd'>\n<a>\t亜<c/></a>"),
        ("in/more/broken.xml", "<!DOCTYPE a SYSTEM '../../s.dtd'><a>"),
        ("in/notes.txt", "not XML"),
        ("in/.hidden.xml", "not XML"),
    ])
}

#[test]
fn a_batch_goes_on_past_bad_files() {
    let outcome = folder().run("validate in absent.xml -j 3");
    assert_eq!(outcome.status, 2);
    insta::assert_snapshot!(outcome.stderr + &outcome.stdout);
}

#[test]
fn json_holds_every_error() {
    let outcome = folder().run("validate --format json in/good.xml in/invalid.xml");
    assert_eq!((outcome.status, &*outcome.stderr), (1, ""));
    let results: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(
        results[0],
        json!({"file": "in/good.xml", "errors": [], "valid": true, "verdict": "valid"})
    );
    assert_eq!(results[1]["errors"].as_array().unwrap().len(), 3);
    assert_eq!(
        results[1]["errors"][1],
        json!({
            "file": "in/invalid.xml", "line": 2, "column": 6, "kind": "invalid",
            "message": "<c> is not declared", "expected": ["<b>"],
            "declared": {"file": "in/../s.dtd", "line": 1, "column": 1},
        })
    );
}

#[test]
fn results_keep_the_order_of_the_inputs() {
    let folder = folder();
    let names: Vec<String> = (0..60).rev().map(|number| format!("in/{number}.xml")).collect();
    for (index, name) in names.iter().enumerate() {
        folder.write(name, GOOD.replace("<b/>", &"<b/>".repeat(1 + index % 3 * 2000)));
    }
    let outcome = folder.run_with_input(
        "validate -j 4 --files-from -",
        &format!("\u{FEFF}{}\r\n\r\n", names.join("\r\n")),
    );
    assert_eq!(
        outcome.stdout,
        format!("{}: valid\n60 of 60 documents valid\n", names.join(": valid\n"))
    );
}

#[test]
fn options_change_what_is_checked() {
    let folder = folder();
    for (arguments, input, status, expected) in [
        ("--dtd s.dtd -", "<a><b/></a>", 0, "<stdin>: valid\n"),
        ("--dtd s.dtd --root a -", "<b/>", 1, "<stdin>: invalid (1 error)\n"),
        ("--well-formed -", "<!DOCTYPE z SYSTEM 'absent.dtd'><y/>", 0, "<stdin>: well-formed\n"),
        ("--well-formed --max-depth 1 -", "<y><y/></y>", 1, "<stdin>: refused (1 error)\n"),
        ("--max-errors 2 in/invalid.xml", "", 1, "in/invalid.xml: invalid (2 errors)\n"),
        ("--quiet in/good.xml", "", 0, ""),
        ("--canonical in/good.xml", "", 0, "<a><b></b></a>"),
        ("--dtd absent.dtd in/good.xml", "", 2, ""),
        ("--files-from -", "", 2, ""),
        ("- -", "", 2, ""),
    ] {
        let outcome = folder.run_with_input(&format!("validate {arguments}"), input);
        assert_eq!((outcome.status, &*outcome.stdout), (status, expected), "{arguments}");
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = folder();
    let mut child = folder.command("validate --well-formed -").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn utf8_under_a_one_byte_label_gets_a_warning() {
    let folder = folder();
    for (letter, warned) in [("é".as_bytes(), true), (b"\xE9", false)] {
        folder.write(
            "d.xml",
            [b"<?xml version='1.0' encoding='ISO-8859-1'?><a>", letter, b"</a>"].concat(),
        );
        let outcome = folder.run("validate --well-formed d.xml");
        assert_eq!((outcome.status, outcome.stderr.contains("looks like UTF-8")), (0, warned));
    }
}
