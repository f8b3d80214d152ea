//! `bindery calc`, through files and arguments.

use std::fmt::Write;

use crate::support::Folder;

/// For each case, the source and what `bindery calc QUESTION` says about it.
fn transcript(extension: &str, cases: &[(&str, &str)]) -> String {
    let mut text = String::new();
    for (question, source) in cases {
        let folder = Folder::with(&[(&format!("t.{extension}"), source)]);
        let outcome = folder.run(&format!("calc {question} t.{extension}"));
        let (stdout, stderr, status) = (outcome.stdout, outcome.stderr, outcome.status);
        writeln!(text, "== {question}\n{source}\n-- status {status}\n{stdout}{stderr}").unwrap();
    }
    text
}

#[test]
fn lambda() {
    let discarded = "(\\x.1) ((\\x.x x) (\\x.x x))";
    let text = transcript(
        "lam",
        &[
            (
                "eval",
                "app lam (x) x y\n(λx y. x y) y\nlet a = 2;\n    b = a * a\nin b - 5 -- a comment",
            ),
            ("eval --strategy name", discarded),
            ("eval --limit 50", discarded),
            ("eval --strategy normal", "\\z.(\\x.1) ((\\x.x x) (\\x.x x))"),
            ("eval --strategy applicative --limit 50", "(\\x.1) (\\z.(\\x.x x) (\\x.x x))"),
            ("step --strategy need", "(\\x.x + x) ((\\y.y) (1 + 2))"),
            ("step --limit 1", "(\\x.x x) (\\x.x x)"),
            ("eval", "f ((\\y.y) z)"),
            ("eval", "(\\f.f 1) 2\n9223372036854775807 + 1"),
            ("eval", "\\x.(x\ny"),
            ("vars", "\\x.\\unused.x y"),
            ("type", "x"),
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn regex_let() {
    let text = transcript(
        "reg",
        &[
            (
                "translate",
                "let n([0-9]+) = $1 in let get_(.+) = $1 in get_n5\nlet s_(.*) = \"<$1>\" in s_a",
            ),
            (
                "translate",
                "let (y) = \\y. $1 in y\nlet (a|ab)(c|bcd)(d*) = f \"$1\" \"$2\" \"$3\" in abcd",
            ),
            ("eval", "(\\y. let i([0-9]+) = $1 in y) i5\n(\\x. let get_(.+) = $1 in get_x) 3"),
            ("type", "\\f x. f (f x)\nlet id[0-9] = \\x.x in id1 id2\nfree 1"),
            ("type", "let v_(.+) = succ $1 in v_add\n\\x. x x"),
            ("eval", "succ \"one\""),
            ("eval", "let i([0-9 = 1 in i"),
            ("eval", "let i([0-9]+) = $2 in i1"),
            ("eval", "let i(.*) = $1 in i5x"),
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn rebind() {
    let text = transcript(
        "rebind",
        &[
            ("step", "1 + <x:int | x>[y:int := 2]\n((\\c.c) <x | x>)[y := 1] else 0"),
            ("eval", "<x:int | x>[x:int -> int := \\y.y]\nerror + 1\n(\\y.<x | y>) x"),
            ("type", "\\c:(int -> int^1)^1. c[a:int := 1] 2\n\\c:code. c[a:int := 1]\n<x | x>"),
            ("type --derivation", "\\f:int -> int. f[a:int := 1]"),
            (
                "type --system static",
                "<x:int | x>[y:int := 2]\n<x:int | x> + <x:code | 1>\n\\c:int^1. c",
            ),
            ("translate", "\\c:(int -> int^{x:int})^{y:int}{z:code}. c"),
            ("eval --strategy value", "1"),
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn system_f_star() {
    let with_labels = |program: &str| format!("data A = A; data B = B\n{program}");
    let text = transcript(
        "fstar",
        &[
            (
                "type",
                &with_labels(
                    "\\x : A?. case x of A -> B | <> -> <>\n(\\x : A+. x) <>\n\\x : A*. case x of y : B -> y",
                ),
            ),
            ("type", &with_labels("\\x : A*. (\\y : <A, A>*. y) x\n(/\\a. \\x : a. x) A")),
            ("type", &with_labels("/\\a. \\x : a. /\\a. \\y : a. <x, y>")),
            ("eval", &with_labels("case <A, B> of x : A* -> x")),
            (
                "eval",
                &with_labels(
                    "let n : A* -> Int = \\x : A*. case x of <A, r : A*> -> 1 + n r | _ -> 0\nin n <A, A>",
                ),
            ),
            ("translate", &with_labels("\\f : A -> A. case f of g : (A | B) -> A -> g")),
            ("translate", &with_labels("\\f : A -> A. case f of (g : (A | B) -> A) -> g")),
            ("type", "data List a = Nil\ndata T a = K (T (List a))"),
            ("type", "\\x : Missing. x"),
        ],
    );
    insta::assert_snapshot!(text);
}

fn ask(arguments: &[&str]) -> (i32, String) {
    let output = Folder::with(&[]).command("calc").args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[test]
fn questions_answer_by_their_status() {
    for (arguments, status, answer) in [
        (&["equal", "\\x.\\y.x", "\\y.\\x.y"][..], 0, "equal"),
        (&["equal", "\\x.y", "\\y.y"], 1, "different"),
        (&["equal", "\\x.", "x"], 2, "expected a term"),
        (&["subtype", "<T A, B | C>", "<T A, B> | <T A*, C>"], 0, "<="),
        (&["subtype", "(A, B)* | ()", "<A | B>*"], 0, "<A, B>*? <= (A | B)*"),
        (&["subtype", "A* -> A", "A -> A?"], 0, "<="),
        (&["subtype", "forall a. a -> a", "forall b. b -> b*"], 0, "<="),
        (&["subtype", "A*", "<A, A>*"], 1, "counterexample: A\n"),
        (&["subtype", "T A", "T"], 2, "takes 1 type argument"),
        (&["match", "(é*)(b)?", "éé"], 0, "(0,2)(0,2)(?,?)\n"),
        (&["match", "(a?)(a?)", "a", "--all"], 0, "(0,1)(0,1)(1,1)\n(0,1)(0,0)(0,1)\n"),
        (&["match", "-a", "b"], 1, "NOMATCH"),
        (&["match", "a(", "a"], 2, "never closed"),
        (&["match", "--pattern", "(x : A) | y : A*", "A", "--all"], 0, "{A/x}\n{A/y}\n"),
        (&["eval", "terms.txt"], 2, "no known calculus"),
        (&["eval", "missing.lam"], 2, "cannot read"),
    ] {
        let outcome = ask(arguments);
        assert!(outcome.0 == status && outcome.1.contains(answer), "{arguments:?}: {outcome:?}");
    }
}

#[test]
fn a_term_may_be_nested_a_hundred_thousand_deep() {
    let depth = 100_000;
    let numeral = format!("\\f.\\x.{}f x{}\n", "f (".repeat(depth), ")".repeat(depth));
    let folder = Folder::with(&[("deep.lam", &format!("(\\n.n) ({})", numeral.trim_end()))]);
    assert!(folder.run("calc eval deep.lam --strategy normal").stdout == numeral);
}

#[test]
fn a_string_stays_text_in_html_and_latex() {
    let folder = Folder::with(&[("t.reg", "(\\x.x) \"<script>&\\\\input{a}%\"")]);
    let html = folder.run("calc step t.reg --format html").stdout;
    assert!(html.contains("&lt;script&gt;&amp;") && !html.contains("<script"));
    let latex = folder.run("calc type t.reg --derivation --format latex").stdout;
    assert!(latex.contains("\\symbol{92}input\\symbol{123}") && !latex.contains("\\input"));
}

#[test]
fn a_definition_has_a_derivation_of_its_own() {
    let folder = Folder::with(&[("t.fstar", "data A = A\nsome : A*\nsome = A\n")]);
    assert_eq!(folder.run("calc type t.fstar").stdout, "some : A*\n");
    assert!(
        folder
            .run("calc type t.fstar --derivation")
            .stdout
            .starts_with("some : A*\n  (Sub) |- A : A*\n")
    );
}

#[test]
fn a_wide_derivation_is_cut_into_parts_that_lose_no_rule() {
    let sum = ["<width:int | width + 1>"; 6].join(" + ");
    let folder = Folder::with(&[("t.rebind", &format!("{sum}\n{sum}\n"))]);
    let shown =
        |format| folder.run(&format!("calc type t.rebind --derivation --format {format}")).stdout;
    let rules = shown("text").matches("T-").count();
    for (format, name) in [("html", "D<sub>"), ("latex", "\\mathcal{D}_{")] {
        let document = shown(format);
        assert_eq!(document.matches("T-").count(), rules);
        let numbers =
            document.split(name).skip(1).map(|rest| rest.split(['<', '}']).next().unwrap());
        let mut numbers: Vec<usize> = numbers.map(|number| number.parse().unwrap()).collect();
        numbers.sort();
        // Each part is named once and shown once.
        assert!(
            numbers.len() >= 4
                && numbers.iter().enumerate().all(|(index, &number)| number == index / 2 + 1)
        );
    }
}
