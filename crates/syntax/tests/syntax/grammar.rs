//! Each text is read as the plainer one beside it is.

use bindery_syntax::ast::Dialect;
use bindery_syntax::decode;

use crate::support::tree;

pub const OPERATORS: &[(&str, &str)] = &[
    ("a + b * c - d", "(a + (b * c)) - d"),
    ("a || b && c = d", "a || (b && (c = d))"),
    ("a ^ b ^ c", "a ^ (b ^ c)"),
    ("a ++ x :: b ++ c", "a ++ ((x :: b) ++ c)"),
    ("f @@ g @@ x |> h", "(f @@ (g @@ x)) |> h"),
    ("- a * b", "(- a) * b"),
    ("-. a ** b", "(-. a) ** b"),
    ("f -1", "f - 1"),
    ("a mod b lsl c", "a mod (b lsl c)"),
    ("a != b", "a != (b)"),
    ("a<b && c <d && e", "(a < b) && ((c < d) && e)"),
    ("f x.a.b M.y", "f ((x.a).b) (M.y)"),
    ("1 + if a then b else c + 1", "1 + (if a then b else (c + 1))"),
    ("if a then b; c", "(if a then b); c"),
    ("if a then b else c, d", "if a then b else (c, d)"),
    ("if a then if b then c else d", "if a then (if b then c else d)"),
    ("match a with A -> b; c | B -> d", "match a with | A -> (b; c) | B -> d"),
    ("begin a; b; end", "(a; b)"),
    ("List.(map f)", "let open List in map f"),
    ("let ( +! ) a b = ( * ) a b", "let (+!) a b = (( * )) a b"),
    ("$1+$2", "$1 + $2"),
];

pub const LITERALS: &[(&str, &str)] = &[
    ("0x1F, 0o17, 0b11, 1_000, 0x7fffffffffffffff", "31, 15, 3, 1000, -1"),
    ("1., 1e3, 2.5E-1, 0x1.8p1", "1.0, 1000.0, 0.25, 3.0"),
    ("-4611686018427387904", "- 4611686018427387904"),
    (r"'\065', '\x41', '\o101', '\u{e9}', '\''", r"'A', 'A', 'A', 'é', '\039'"),
    ("\"a\\\n   b\\xc3\\xa9\\u{41}\"", "\"abéA\""),
    (r#"{|a\"|}, {id|b|}|id}"#, r#""a\\\"", "b|}""#),
    ("(* a (* b *) \"*)\" *) 1 (* 5\" *)\n", "1"),
    ("type t = A [@@deriving show]", "type t = A"),
];

pub const BINDERS: &[(&str, &str)] = &[
    (r"Abs X\ f X + 1", r"Abs (X\ ((f X) + 1))"),
    (r"In (Y, W \ Null, Z)", r"In (Y, (W\ Null), Z)"),
    ("1 + r @ X Y :: l", "(1 + (r @ X Y)) :: l"),
    ("f x @ Y @ Z", "((f x) @ Y) @ Z"),
    ("1 + new X Y in a + b", "1 + (new X in (new Y in (a + b)))"),
    ("type t = A of t * t;; A (new X in a, b)", "type t = A of t * t;; A ((new X in a), b)"),
    ("type t = A of t;; r @ A b X", "type t = A of t;; r @ (A b) X"),
    ("type t = A of t;; f A(b) c", "type t = A of t;; f (A b) c"),
    ("type t = L of t * t => t", "type t = L of t * (t => t)"),
    ("type t = a => b => c -> d", "type t = (a => (b => c)) -> d"),
    ("function (nab X in nab Y in (X -> 1))", "function nab X Y in X -> 1"),
    (r"function Abs X\ App (m @ X, n) -> 1", r"function Abs (X\ (App ((m @ X), n))) -> 1"),
    ("let f nab try = nab try", "let f nab try = (nab) try"),
];

pub const SEQUENCES: &[(&str, &str)] = &[
    ("{for x in s -> f x, y}", "{(for x in s -> f x), y}"),
    ("{if a then b else c, fun x -> x, d}", "{(if a then b else c), (fun x -> x), d}"),
    ("{match a, b with _ -> c, d}", "{(match (a, b) with _ -> c), d}"),
    ("{x; y}", "{x = x; y = y}"),
    ("{f = fun x -> x; g = 1}", "{f = (fun x -> x); g = 1}"),
    ("{f x with a}", "{(f x) with a = a}"),
    ("type t = {a, b* | (c | d*)+}", "type t = {(a, (b*)) | ((c | d*))+}"),
    ("type t = {a*|b?,(int * c list)*}", "type t = {a* | b?, (int * (c list))*}"),
    ("function {x : a | b, y : c* as z} -> 1", "function {(x : (a | b)), ((y : c*) as z)} -> 1"),
    ("function {x : a | x : b} -> 1", "function {(x : a) | (x : b)} -> 1"),
    ("function {(A _, B)*} -> 1", "function {{A _, B}*} -> 1"),
    ("function a, b as c | d -> 1", "function ((a, b) as c) | d -> 1"),
    ("function {x; y = _; _} -> 1", "function {x = x; y = _} -> 1"),
    ("function 'z' .. 'a' | -1 -> 1", "function ('a'..'z') | (-1) -> 1"),
];

pub const ELEMENTS: &[(&str, &str)] = &[
    ("<a>\n  <b/>\n  <!-- c -->\n</>", "<a><b></b></a>"),
    ("<a x='&lt;\"'>&#x41;<![CDATA[<&]]></a>", "<a x=\"&#60;&quot;\">A&lt;&amp;</a>"),
    ("<a>{x}(* it's \"text</a>", "<a>{ x }&#40;* it's &quot;text</a>"),
    ("f <a/> x/<b>//<c:d>/@e-f y", "f (<a/>) (((x / <b>) // <c:d>)/@e-f) y"),
    ("fun x-><a/>", "fun x -> <a/>"),
    ("x/@a::y", "(x/@a) :: y"),
    ("type t = <a b={c?} ..>{S.<d> content*}</>", "type t = <a .. b={c?}>{((S.<d>) content)*}</a>"),
    ("function <a x={y}>{<_/>, z}</> -> 1", "function (<a x={y}>{(<_></_>), z}</a>) -> 1"),
];

pub const PHRASES: &[(&str, &str)] = &[
    (
        "let a = f x\nschema S = public \"p\"\nopen S",
        "let a = f x;; schema S = public \"p\";; open S",
    ),
    ("type t = a\nimport U = \"u.bdy\" let b = 1", "type t = a;; import U = \"u.bdy\";; let b = 1"),
    ("let schema public code = import content", "let schema public code = (import) (content)"),
    ("rebind f x with {x; y = 2} else 0", "rebind (f x) with {x = x; y = 2} else (0)"),
    ("unbind {x : int code {y : t}} in x + y", "unbind {x : (int) code {y : t;}} in (x + y)"),
    (
        "let rebind x = x;; match rebind 1 with _ -> 2",
        "let rebind x = x;; match (rebind) 1 with _ -> 2",
    ),
    ("let /a([0-9]+)/ x = $1 in a1", "let /a([0-9]+)/ (x) = ($1) in a1"),
    ("let f : 'a. 'a 'f -> b when C 'a {b*} = g", "let f : ('a 'f) -> b when C 'a ({b*}) = g"),
    (
        "class O 'a when E 'a with val a : 'a val (<) : t let a = b end instance F {*} with end",
        "class O 'a when E 'a with\n val a : 'a\n val ( < ) : t\n let a = b\nend\ninstance F {*} with end",
    ),
];

#[track_caller]
fn read_alike(pairs: &[(&str, &str)]) {
    for (text, plain) in pairs {
        assert_eq!(tree(text, Dialect::Bindery), tree(plain, Dialect::Bindery), "{text}");
    }
}

#[test]
fn operators() {
    read_alike(OPERATORS);
    assert_ne!(tree("a - b - c", Dialect::Bindery), tree("a - (b - c)", Dialect::Bindery));
}

#[test]
fn literals() {
    read_alike(LITERALS);
}

#[test]
fn binders() {
    read_alike(BINDERS);
}

#[test]
fn sequences_and_records() {
    read_alike(SEQUENCES);
}

#[test]
fn elements() {
    read_alike(ELEMENTS);
    assert!(tree("<a><b/> <c/></a>", Dialect::Bindery).contains("String(\" \")"));
    assert!(tree("<a>\n x\n</a>", Dialect::Bindery).contains(r#"String("\n x\n")"#));
}

#[test]
fn phrases() {
    read_alike(PHRASES);
}

#[test]
fn encodings() {
    assert_eq!(decode(b"\xEF\xBB\xBFa\r\nb\rc").unwrap(), "a\nb\nc");
    assert_eq!(decode(b"\xFF\xFEa\0\xE9\0").unwrap(), "aé");
    assert_eq!(decode(b"\0a\0b").unwrap(), "ab");
    assert_eq!(decode(b"a\n\xE9").unwrap_err().0, 2);
    assert_eq!(decode(b"\xFF\xFE\n\0a").unwrap_err().0, 2);
}
