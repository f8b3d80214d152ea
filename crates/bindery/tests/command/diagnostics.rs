//! What `check` says of wrong programs. Each snapshot shows the source beside the messages.

use crate::support::Folder;

const PAGE: &str = include_str!("../../../../examples/recipes/page.dtd");
const RECIPES: &str = include_str!("../../../../examples/recipes/recipes.dtd");

fn said(status: i32, source: &str) -> String {
    let folder = Folder::with(&[("a.bdy", source), ("page.dtd", PAGE), ("recipes.dtd", RECIPES)]);
    let outcome = folder.run("check a.bdy");
    assert_eq!((outcome.status, &*outcome.stdout), (status, ""), "{}", outcome.stderr);
    outcome.stderr
}

#[test]
fn plain_mistakes() {
    insta::assert_snapshot!(said(
        1,
        r#"let sum x = x + "a"
let either x = if x then 1 else "b"
let size = List.lenght []
let own = fun x -> x x
let half = 1.5 / 2
let () = print_endline "a" "b"
let both = [1] @ [2]
let partial : int = max 1
let lonely x = if x then 1
let counter = ref 0
"#
    ));
}

#[test]
fn mistakes_with_data() {
    insta::assert_snapshot!(said(
        1,
        r#"type shape = Dot | Box of int * int
type point = {x : int; y : int}
type loop = loop list list * 'a
let a = Dot 1
let b = Box 1 2
let c = {x = 1}
let d = {x = 1; y = 2; z = 3}
let e = function Box (w, w) -> 1 | Dto -> 2
let f = function Box (w, _) | Dot -> 1
let g = match 1 with "a" -> 1 | _ -> 2
let rec h = 1 :: h
"#
    ));
}

#[test]
fn warnings() {
    insta::assert_snapshot!(said(
        0,
        r#"type flags = {on : bool; rest : int list}
let a = function Some 1 -> 1 | None -> 0
let b = function {on = true; _} -> 1 | {rest = []; _} -> 2
let c = function _ -> 1 | 1 -> 2
let d x = x + 1; x
let e (items : {int*}) = match items with {first, rest} -> rest
"#
    ));
}

#[test]
fn mistakes_with_sequences() {
    insta::assert_snapshot!(said(
        1,
        r#"let a (items : {int*}) : {int+} = items
let b (items : {int*, string?}) = match items with {} -> 0 | {_ : int, _} -> 1
let c items = match items with {} -> 0 | _ -> 1
let rec d n = if n = 0 then {} else {d (n - 1), n}
"#
    ));
}

#[test]
fn mistakes_with_elements() {
    insta::assert_snapshot!(said(
        1,
        r#"schema Src = "recipes.dtd"
schema Html = "page.dtd"
let a : Html.<p> = <p>a <ul><li/></ul></p>
let b : Html.<h2> = <h2 class="x"/>
let c : Html.<a> = <a>text</a>
let d (r : Src.<recipe>) : Html.<a> = <a href={r/@serves}/>
let e (r : Src.<recip>) = r
let f (r : Src.<recipe>) = r/<nam>
let g (s : Src.<step>) = match s with <step>{_ : string*}</> -> 1
let h (r : Src.<recipe>) : Html.<p> = <p>{r/<step>/<see>}</p>
"#
    ));
}

#[test]
fn one_mistake_is_reported_once() {
    let said = said(
        1,
        "let unknown = missing 1\nlet a = unknown + 1\nlet b = unknown ^ \"\"\n\
         let c = match unknown with {} -> <a>{unknown/<b>}</a> | _ -> for x in unknown -> x\n",
    );
    assert_eq!(said.matches("error:").count() + said.matches("warning:").count(), 1, "{said}");
}

#[test]
fn json_has_the_place_and_the_counterexample() {
    let folder = Folder::with(&[("a.bdy", "let é (x : {int*}) : {int+} =\n  (* é *) x")]);
    let outcome = folder.run("check a.bdy --format json");
    let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    let first = &report["diagnostics"][0];
    assert_eq!((outcome.status, &report["accepted"]), (1, &false.into()));
    assert_eq!((&first["line"], &first["column"]), (&2.into(), &11.into()));
    assert_eq!(first["notes"][0], "for example: {}");
}

#[test]
fn types_that_double_at_each_line_are_stopped_or_shared() {
    let doubling = |first: &str, next: &str| {
        let lines =
            (0..40).map(|n| format!("let f{} x = {}\n", n + 1, next.replace('#', &n.to_string())));
        format!("let f0 x = {first}\n{}", lines.collect::<String>())
    };
    assert!(said(1, &doubling("(x, x)", "f# (f# x)")).contains("nested more than 30000 deep"));
    assert_eq!(said(0, &doubling("{x, 1}", "{f# x, f# x}")), "");
}
