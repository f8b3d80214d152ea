//! `bindery run` on documents, one or many.

use crate::support::Folder;

const MAIN: &str = r#"
let main (n : S.<note>) : S.<note> = if text n = "boom" then failwith "boom" else n"#;

fn folder(phrases: &str) -> Folder {
    Folder::with(&[
        ("note.dtd", "<!ELEMENT note (#PCDATA)><!ENTITY we 'Bindery'>"),
        ("p.bdy", &format!("schema S = \"note.dtd\"\n{phrases}")),
        ("in/a.xml", "<note>&we;</note>"),
        ("in/more/a.xml", "<note>more</note>"),
    ])
}

/// Enough documents, of uneven size, for every worker to get some.
fn with_many(folder: Folder) -> Folder {
    for number in 0..40 {
        let padding = "<!---->".repeat(number % 3 * 3000);
        folder.write(&format!("many/{number:02}.xml"), format!("<note>{padding}{number}</note>"));
    }
    folder
}

#[test]
fn bad_documents_are_reported_and_leave_earlier_output() {
    let folder = folder(MAIN);
    folder.write("in/bad.xml", "<note><p/></note>");
    folder.write("in/boom.xml", "<note>boom</note>");
    folder.write("out/boom.xml", "earlier");
    let outcome = folder.run("run p.bdy in --out-dir out -j 3 --count-leaks");
    assert_eq!((outcome.status, &*outcome.stdout), (3, ""));
    for part in ["in/bad.xml:1:7", "while transforming in/boom.xml", "2 of 4 documents failed"] {
        assert!(outcome.stderr.contains(part), "{}", outcome.stderr);
    }
    assert!(folder.read("out/a.xml").unwrap().ends_with("<note>Bindery</note>\n"));
    assert!(folder.read("out/more/a.xml").unwrap().contains("SYSTEM \"../../note.dtd\""));
    assert_eq!(folder.read("out/bad.xml"), None);
    assert_eq!(folder.read("out/boom.xml").unwrap(), "earlier");
}

#[test]
fn outputs_that_would_destroy_something_are_refused_first() {
    let folder = folder(&format!("let () = print_string \"ran\"{MAIN}"));
    for (arguments, message) in [
        ("in/a.xml in/more/a.xml --out-dir out", "would both be written to out/a.xml"),
        ("in -o out", "use --out-dir"),
        ("in --out-dir in/more/..", "would overwrite the input"),
        ("in/a.xml -o note.dtd", "would overwrite the input"),
        ("in/a.xml -o ./p.bdy", "would overwrite the input"),
        ("- --out-dir out", "has no file name"),
    ] {
        let outcome = folder.run(&format!("run p.bdy {arguments}"));
        assert_eq!((outcome.status, &*outcome.stdout), (2, ""), "{arguments}");
        assert!(outcome.stderr.contains(message), "{}", outcome.stderr);
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn results_inside_the_input_folder_are_not_taken_as_inputs() {
    let folder = folder(MAIN);
    for _ in 0..2 {
        assert_eq!(folder.run("run p.bdy in --out-dir in/out").status, 0);
    }
    assert!(folder.path("in/out/a.xml").exists() && !folder.path("in/out/out").exists());
}

#[test]
fn a_dash_is_standard_output() {
    let outcome = folder(MAIN).run_with_input("run p.bdy - -o -", "<note>x</note>");
    assert!(outcome.stdout.ends_with("<note>x</note>\n"), "{outcome:?}");
}

#[test]
fn printing_keeps_the_order_of_the_inputs() {
    let folder = with_many(folder(
        r#"let () = print_string "start "; prerr_string "once"
        let main (n : S.<note>) = print_string (text n); "; ""#,
    ));
    let outcome = folder.run("run p.bdy many -j 4");
    let expected: String = (0..40).map(|number| format!("{number}; ")).collect();
    assert_eq!((outcome.stdout, &*outcome.stderr), (format!("start {expected}"), "once"));
}

#[test]
fn top_level_effects_happen_once() {
    let folder = with_many(folder(
        r#"let word = File.read "-"
        let () = File.append "log" "x"
        let main (_ : S.<note>) = word"#,
    ));
    assert_eq!(folder.run_with_input("run p.bdy many -j 4", "w").stdout, "w".repeat(40));
    assert_eq!(folder.read("log").unwrap(), "x");
}

#[test]
fn documents_are_read_as_validate_reads_them() {
    let folder = folder(r#"let main (n : S.<note>) = text n"#);
    folder.write("secret.txt", "secret");
    folder.write(
        "in/far.xml",
        "<!DOCTYPE note [<!ENTITY s SYSTEM '../secret.txt'>]><note>&s;</note>",
    );
    folder.write("in/label.xml", "<?xml version='1.0' encoding='ISO-8859-1'?><note>é</note>");
    for (arguments, status, stdout, stderr) in [
        ("in/far.xml", 1, "", "--allow"),
        ("in/far.xml --allow .", 0, "secret", ""),
        ("in/label.xml", 0, "Ã©", "looks like UTF-8"),
        ("in/a.xml --max-depth 0", 1, "", "depth limit"),
        ("absent.xml in/a.xml", 2, "Bindery", "absent.xml"),
    ] {
        let outcome = folder.run(&format!("run p.bdy {arguments}"));
        assert_eq!((outcome.status, &*outcome.stdout), (status, stdout), "{arguments}");
        assert!(outcome.stderr.contains(stderr), "{}", outcome.stderr);
    }
}
