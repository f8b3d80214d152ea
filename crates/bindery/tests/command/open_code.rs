//! `unbind` and `rebind`, and code as text.

use crate::support::{Folder, Outcome};

/// Runs `main.bdy` on both engines, which must agree and leak nothing.
pub fn run(folder: &Folder, arguments: &str) -> Outcome {
    let [native, reference] = ["native", "reference"]
        .map(|engine| folder.run(&format!("run --count-leaks --engine {engine} {arguments}")));
    assert_eq!(native, reference);
    native
}

#[track_caller]
fn prints(program: &str, expected: &str) {
    let outcome = run(&Folder::with(&[("main.bdy", program)]), "main.bdy");
    assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
    assert_eq!(outcome.stdout.lines().collect::<Vec<_>>().join(" | "), expected);
}

/// Each program with its status and what it said.
fn transcript(programs: &[&str]) -> String {
    let show = |program: &&str| {
        let Outcome { status, stdout, stderr } =
            run(&Folder::with(&[("main.bdy", program)]), "main.bdy");
        format!("--- {program}\nstatus {status}\n{stdout}{stderr}")
    };
    programs.iter().map(show).collect()
}

/// The examples of Dezani-Ciancaglini, Giannini and Zucca, with the results that they give. Where
/// they push a rebind through a sum or a function, it is written at the code that it reaches.
#[test]
fn the_papers_examples() {
    prints(
        "let x = 3 in let f = fun y -> x + y in let x = 5 in f 1;;
         let x = 3 in let f = unbind {x : int} in fun y -> x + y in let x = 5 in (rebind f with {x}) 1",
        "4 | 6",
    );
    prints(
        "let sum = unbind {x : int; y : int} in x + y;;
         rebind sum with {x = 1; y = 2};;
         rebind (sum : int code) with {x = 1} else -1;;
         rebind (unbind {x : int} in x + 1 : int code) with {x = fun (y : int) -> y + 1} else -1;;
         (* Only what is unbound is rebound. *)
         let y = 10 in rebind (unbind {x : int} in x + y) with {x = 1; y = 2};;
         (fun y -> (rebind y with {x = 1}) + (rebind (unbind {x : int} in x) with {x = 1})) (unbind {x : int} in x + 2);;
         (fun x -> x + (rebind (unbind {x : int} in x) with {x = 1})) 2;;
         (fun x y -> (rebind y with {x}) + x) 1 (unbind {x : int} in x + 2)",
        "3 | -1 | -1 | 11 | 4 | 3 | 4",
    );
    // One rebind for each level, the outermost first.
    prints(
        "let two = unbind {x : int} in unbind {y : int} in x + y;;
         rebind (rebind two with {x = 1}) with {y = 2};;
         let same = unbind {x : int} in let outer = x in unbind {x : int} in (outer, x);;
         rebind (rebind same with {x = 1}) with {x = 2};;
         rebind (unbind {} in 1 + 2) with {}",
        "3 | (1, 2) | 3",
    );
}

#[test]
fn code_that_needs_fewer_names_is_a_subtype() {
    let needs =
        ["", "a", "b", "c", "d", "a b", "a c", "a d", "b c", "b d", "c d", "a b d", "a b c d"];
    let code = |names: &str| {
        let each = |form: &dyn Fn(&str) -> String| {
            names.split_whitespace().map(form).collect::<Vec<_>>().join("; ")
        };
        format!(
            "(unbind {{{}}} in String.concat \"\" [{}])",
            each(&|it| format!("{it} : string")),
            each(&str::to_owned)
        )
    };
    let program = format!(
        r#"let all = [{}]
           let give (code : string code {{a : string; b : string; c : string; d : string}}) =
             rebind code with {{d = "d"; c = "c"; extra = 1; b = "b"; a = "a"}}
           let give_some (code : string code) = rebind code with {{a = "a"; b = 2; d = "d"}} else "-";;
           String.concat "," (List.map give all);;
           String.concat "," (List.map give_some all)"#,
        needs.map(code).join("; ")
    );
    prints(&program, r#"",a,b,c,d,ab,ac,ad,bc,bd,cd,abd,abcd" | ",a,-,-,d,-,-,ad,-,-,-,-,-""#);
}

#[test]
fn a_dynamic_rebind_decides_by_types() {
    prints(
        r#"let late (code : 'a code) = code
           let count = late (unbind {items : {int*}} in Seq.length items)
           let apply = late (unbind {f : int -> int; rest : int list} in f (List.length rest))
           let greet = late (unbind {lang : {"en" | "fr"}} in lang)
           let give value = rebind count with {items = value} else -1;;
           (give {1, 2}, give 1, give {}, give "one", give [1]);;
           rebind apply with {f = (fun x -> x); rest = []} else -1;;
           rebind apply with {f = (fun x -> [x]); rest = []} else -1;;
           let lang = "fr" in ((rebind greet with {lang} else "none"), rebind greet with {lang = "de"} else "none");;
           (* The inner value is an int here, though its type is a variable. *)
           let size = late (unbind {s : string} in String.length s) in
           rebind apply with {f = (fun x -> rebind size with {s = x} else -2); rest = []} else -1"#,
        r#"(2, 1, 0, -1, -1) | 0 | -1 | ("fr", "none") | -1"#,
    );
}

#[test]
fn what_is_given_is_evaluated_once_in_order() {
    prints(
        r#"let say word = print_string word; word;;
           rebind (print_string "c"; unbind {a : string} in a ^ a) with {z = say "z"; a = say "a"} else say "e";;
           let rec down = fun n -> rebind (unbind {n : int} in if n = 0 then 0 else down (n - 1)) with {n};;
           down 100000"#,
        r#"cza"aa" | 0"#,
    );
}

#[test]
fn mistakes() {
    let shown = transcript(&[
        "rebind (unbind {x : int; y : int} in x + y) with {x = 1}",
        "rebind (unbind {x : int} in x) with {x = \"one\"}",
        "rebind 1 with {x = 1}",
        "unbind {x : int; x : int} in x",
        "1 + (unbind {x : int} in x)",
        "(unbind {x : int; y : int} in x : int code {x : int})",
        "fun (late : int code) -> (late : int code {x : int})",
        "rebind (unbind {x : int; y : int} in x + y : int code) with {x = 1}",
        "rebind (unbind {x : int} in x : int code) with {x = \"one\"}",
        "let twice n = 2 * n;; Code.to_string (unbind {x : int} in twice x)",
        "let steps = [succ];; Code.to_string (unbind {} in List.length steps)",
        "type tm = Abs of tm => tm;; new X in Code.to_string (unbind {} in (X : tm))",
        "Code.of_string \"1\"",
    ]);
    insta::assert_snapshot!(shown);
}

#[test]
fn text_that_does_not_load_gives_an_error_and_the_program_goes_on() {
    let texts = [
        "unbind {x : int} in x +",
        "unbind {x : int} in \"text\"",
        "unbind {x : int; y : int} in x + y",
        "unbind {x : int} in x + secret",
        "unbind {x : int} in Other.hidden",
        "open Other;; unbind {} in hidden",
        "unbind {x : int} in size x",
        "unbind {} in length []",
        "",
        "let x = 1",
        "import Again = \"other.bdy\";; unbind {} in 1",
        "(* bindery code 2 *) unbind {} in 1",
        "let double n = 2 * n;; unbind {x : int} in double (abs x)",
        "unbind {} in match Other.Leaf with Leaf -> 7",
    ];
    let program = format!(
        r#"import Other = "other.bdy"
           open List
           class Size 'a with val size : 'a -> int end
           instance Size int with let size n = n end
           let secret = 1
           let abs _ = 0
           let attempt text =
             print_endline ("--- " ^ text);
             match (Code.of_string text : (int code {{x : int}}, string) result) with
             | Ok code -> print_endline (string_of_int (rebind code with {{x = -2}}))
             | Error message -> print_endline message;;
           iter attempt [{}];;
           (Code.load "missing.bdy" : (int code, string) result)"#,
        texts.map(|text| format!("{text:?}")).join("; ")
    );
    let folder =
        Folder::with(&[("main.bdy", &program), ("other.bdy", "type t = Leaf let hidden = 2")]);
    let outcome = run(&folder, "main.bdy");
    assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn loaded_code_can_load_make_nominals_and_fail_at_its_own_place() {
    let program = r#"
        type tm = Leaf | Pair of tm * tm
        type mark = Mark
        let kind (item : {tm | mark}) = match item with Leaf -> "leaf" | Pair _ -> "pair" | Mark -> "mark" | _ -> "other"
        let run path = match Code.load path with
          | Ok (code : string code) -> rebind code with {kind; zero = 0}
          | Error message -> message;;
        run "outer.code";; run "nominal.code";; run "failing.code""#;
    let folder = Folder::with(&[
        ("main.bdy", program),
        (
            "outer.code",
            "unbind {} in match Code.of_string \"Pair (Leaf, Leaf)\" with Ok (t : tm) -> show t | Error why -> why",
        ),
        ("nominal.code", "unbind {kind : tm -> string} in new X in kind X"),
        ("failing.code", "unbind {zero : int} in\n  string_of_int (1 / zero)"),
    ]);
    let outcome = run(&folder, "main.bdy");
    assert_eq!(
        (outcome.status, &*outcome.stdout),
        (3, "\"Pair (Leaf, Leaf)\"\n\"other\"\n"),
        "{}",
        outcome.stderr
    );
    assert!(outcome.stderr.contains("failing.code:2:"), "{}", outcome.stderr);
}

fn site() -> Folder {
    let folder = Folder::with(&[]);
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/site");
    for entry in std::fs::read_dir(examples).unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
        }
    }
    folder
}

#[test]
fn the_site_example_writes_valid_pages() {
    let folder = site();
    let outcome = run(&folder, "site.bdy site.xml -- page.template out");
    assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
    assert_eq!(outcome.stdout, "out/index.html\nout/tools.html\nout/pamphlet.html\n");
    assert_eq!(
        folder
            .run("validate --dtd html.dtd out/index.html out/tools.html out/pamphlet.html")
            .status,
        0
    );
    let pages: String = outcome.stdout.lines().map(|page| folder.read(page).unwrap()).collect();
    insta::assert_snapshot!(pages);
}

#[test]
fn the_site_example_refuses_a_template_with_a_counterexample() {
    let folder = site();
    for option in ["", "--defer-type-errors"] {
        let outcome = run(&folder, &format!("{option} site.bdy site.xml -- broken.template out"));
        assert_eq!(outcome.status, 1);
        assert!(
            outcome.stderr.contains("broken.template:6:") && outcome.stderr.contains("<ul/>"),
            "{}",
            outcome.stderr
        );
        assert!(!folder.path("out").exists());
    }
}
