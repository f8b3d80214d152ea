//! `bindery repl`, through a pipe.

use std::io::{BufRead, BufReader, Write};

use crate::support::{Folder, Outcome};

fn session(folder: &Folder, input: &str) -> Outcome {
    let [native, reference] =
        ["repl", "repl --engine reference"].map(|it| folder.run_with_input(it, input));
    assert_eq!(native, reference);
    native
}

#[track_caller]
fn answers(input: &str, expected: &str) {
    let Outcome { status, stdout, stderr } = session(&Folder::with(&[]), input);
    assert_eq!((status, &*stderr, &*stdout), (0, "", expected));
}

#[test]
fn values_come_with_their_types() {
    answers(
        "let x = 20;; x + 1;;\nlet ( +! ) a b = a ^ b;;\nlet (a, b) = (1.5, [Some 'c']);;
type tm = Abs of tm => tm;;\nAbs (X\\ X);;\n<b>{\"one\"}</b>;;\nprint_string \"hi\";;\n:type fun f x -> f (f x)\n:t print_string \"unseen\";;\n",
        "val x : int = 20\n- : int = 21\nval ( +! ) : string -> string -> string = <fun>
val a : float = 1.5\nval b : char option list = [Some 'c']\ntype tm\n- : tm = Abs (X\\ X)
- : <b>{string}</b> = <b>one</b>\nhi\n- : unit = ()\n- : ('a -> 'a) -> 'a -> 'a\n- : unit\n",
    );
}

#[test]
fn a_phrase_ends_at_a_separator_or_where_the_next_begins() {
    answers(
        "\u{feff}let rec size = function\r\n| [] -> 0\r\n\r\n(* a;;\ncomment *)\n| _ :: rest ->\n1 + size rest\r\nsize [1;\n2]\nlet y = 1\nin y\n\"a;;\nb\";;\n;;\ntext <p>\n;; x\n</p>\n-1\n[1]\n|> size",
        "val size : 'a list -> int = <fun>\n- : int = 2\n- : int = 1\n- : string = \"a;;\\nb\"
- : string = \"\\n;; x\\n\"\n- : int = -1\n- : int = 1\n",
    );
    answers("read_line ();;\nwords\n:quit\n1;;\n", "- : string = \"words\"\n");
    answers("", "");
}

#[test]
fn definitions_outlive_errors() {
    let input = "let kept = [1];;\nlet kept = 1 + \"a\";;\nlet kept = [1 / 0];;\nlet ) = ;; kept;;\n<a>open;;
let rec deep n = 1 + deep n;;\nlet kept = [deep 0];;\nlet lost = 1 let more = failwith \"stop\";;\nlost;;
:type missing\n:load missing.bdy\n:what\nkept;;\nlet unfinished = (1,";
    let Outcome { status, stdout, stderr } = session(&Folder::with(&[]), input);
    assert_eq!(status, 0);
    assert_eq!(
        stdout,
        "val kept : int list = [1]\n- : int list = [1]\nval deep : 'a -> int = <fun>\n- : int list = [1]\n"
    );
    insta::assert_snapshot!(stderr);
}

#[test]
fn exit_ends_the_session_with_its_status() {
    let outcome = session(&Folder::with(&[]), "exit 7;;\n1;;\n");
    assert_eq!((outcome.status, &*outcome.stdout), (7, ""));
}

#[test]
fn a_family_serves_later_phrases_from_its_own_scope() {
    answers(
        "let base = 100;;\nlet /n([0-9]+)/ = print_endline \"made $1\"; base + $1;;\nlet /twice_(.+)/ = 2 * $1;;
let base = 0 let n2 = -2;;\nn1 + n2;;\ntwice_n1 + twice_n2;;\n:type n9\nn9 + n1;;\n",
        "val base : int = 100\nval base : int = 0\nval n2 : int = -2\nmade 1\n- : int = 99\nmade 2\n- : int = 406
- : int\nmade 9\n- : int = 210\n",
    );
}

#[test]
fn classes_schemas_and_open_code_work_across_phrases() {
    let folder = Folder::with(&[("a.dtd", "<!ELEMENT a (#PCDATA)>"), ("a.xml", "<a>text</a>")]);
    let input = "schema S = \"a.dtd\";;\nlet a : S.<a> = Xml.read \"a.xml\";;
class Size 'a with val size : 'a -> int end;;\nlet both x = size x + size x;;\ninstance Size int with let size n = n end;;\nboth 2;;
let Ok code = (Code.of_string \"unbind {a : S.<a>} in text a\" : (string code, string) result) in rebind code with {a};;";
    let stdout = session(&folder, input).stdout;
    assert!(stdout.starts_with("val a : S.<a> = <a>text</a>\n"), "{stdout}");
    assert!(stdout.ends_with("- : int = 4\n- : string = \"text\"\n"), "{stdout}");
}

#[test]
fn load_reads_files_afresh() {
    let folder = Folder::with(&[
        ("my lib/main.bdy", "import Util = \"util.bdy\"\nlet n = Util.n + 1"),
        ("my lib/util.bdy", "let n = 1"),
        ("Double.xhs", "double :: Int -> Int\ndouble n = 2 * n\n"),
    ]);
    let input = ":load my lib/main.bdy\nFile.write \"my lib/util.bdy\" \"let n = 5\";;\n#use \"my lib/main.bdy\";;\n:load Double.xhs\ndouble n;;";
    let outcome = folder.run_with_input("repl", input);
    assert_eq!(
        (&*outcome.stderr, &*outcome.stdout),
        ("", "val n : int = 2\n- : unit = ()\nval n : int = 6\n- : int = 12\n")
    );
    folder.write("first.bdy", "let first = 1");
    assert_eq!(
        folder.run_with_input("repl first.bdy", "first").stdout,
        "val first : int = 1\n- : int = 1\n"
    );
}

#[test]
fn each_phrase_is_answered_before_the_next_is_read() {
    let folder = Folder::with(&[]);
    let mut child = folder.command("repl").spawn().unwrap();
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for number in 1..3 {
        input.write_all(&[b"\xff;;\n", format!("{number};;\n").as_bytes()].concat()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), format!("- : int = {number}"));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
