//! `bindery fmt`.

use crate::support::Folder;

#[test]
fn formats_in_place_and_checks() {
    let folder =
        Folder::with(&[("a.bdy", "let x=1"), ("in/b.mlts", "let y = 2\n"), ("in/c.txt", "let (")]);
    let checked = folder.run("fmt --check a.bdy in");
    assert_eq!((checked.status, &*checked.stdout), (1, "a.bdy\n"));
    assert_eq!(folder.read("a.bdy").unwrap(), "let x=1");
    assert_eq!(folder.run("fmt .").status, 0);
    assert_eq!(folder.read("a.bdy").unwrap(), "let x = 1\n");
    assert_eq!(folder.run("fmt --check .").status, 0);
    assert_eq!(folder.run_with_input("fmt -", "f(1,2)").stdout, "f (1, 2)\n");
}

#[test]
fn a_bad_file_is_left_alone_and_the_others_are_not() {
    let folder =
        Folder::with(&[("bad.bdy", "let x=(1"), ("good.bdy", "let x=1"), ("c.xhs", "x=1")]);
    let outcome = folder.run("fmt bad.bdy good.bdy");
    assert!(outcome.status == 1 && outcome.stderr.contains("bad.bdy:1:9"), "{outcome:?}");
    assert_eq!(folder.read("bad.bdy").unwrap(), "let x=(1");
    assert_eq!(folder.read("good.bdy").unwrap(), "let x = 1\n");
    assert_eq!(folder.run("fmt missing.bdy").status, 2);
    assert_eq!(folder.run("fmt c.xhs").status, 2);
}

#[test]
fn keeps_the_encoding_and_line_endings() {
    let folder = Folder::with(&[("a.bdy", "\u{FEFF}let x=1\r\nlet y=2")]);
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    folder.write("b.bdy", utf16("\u{FEFF}let x=\"é\"\r\n"));
    assert_eq!(folder.run("fmt a.bdy b.bdy").status, 0);
    assert_eq!(folder.read("a.bdy").unwrap(), "\u{FEFF}let x = 1\r\nlet y = 2\r\n");
    assert_eq!(std::fs::read(folder.path("b.bdy")).unwrap(), utf16("\u{FEFF}let x = \"é\"\r\n"));
}
