//! Bad source: messages, recovery and limits.

use bindery_syntax::ast::{Dialect, PhraseKind};
use bindery_syntax::{FileId, NESTING_LIMIT, parse};

use crate::grammar;
use crate::support::{on_large_stack, report};

fn reports(texts: &[&str]) -> String {
    texts.iter().map(|text| report(text, Dialect::Bindery)).collect::<Vec<_>>().join("\n")
}

#[test]
fn mistakes() {
    insta::assert_snapshot!(reports(&[
        "let a = (1 +\nlet b = [1; 2\nlet c = if a b\nlet d = 1",
        "let a = print 1;\nlet b = 2",
        "let a =\n  let b = 1\n  b",
        "type t = int\n(1)",
        "let a = 4611686018427387904 + 12px",
        "let a = \"\\q\\u{d800}\\xff\" let b = 'ab'",
        "let a = \"open\nlet b = (* open",
        "List.fold_left (*) 1",
        "let a = 1 \u{a0}+ 2",
        "type T = a | b",
        "type t = a | b",
        "let /a(/ = 1\nlet rec /b/ = 2\nlet /c = 3",
        "{<a/> ; 1 -> 2}",
        "{match a with A -> 1, 2 | B -> 3}",
    ]));
}

#[test]
fn markup_mistakes() {
    insta::assert_snapshot!(reports(&[
        "let a = <a><b></a>\nlet b = <a></b>",
        "let a = <a>text\nlet b = <b x=1/>\nlet c = <c x='1' x='2'/>",
        "let a = <a>1 < 2</a>\nlet b = <b>& &nbsp; &#0;</b>",
        "let a = {<a>}\nlet b = <b>{1 +}</b>\nlet c = <c>{x</c>",
        "let a = <a><!-- </a>",
        "let a = x//@id",
    ]));
}

#[test]
fn features_of_ocaml_are_named() {
    insta::assert_snapshot!(reports(&[
        "let a = !r\nlet b = r := 1\nlet c = r.x <- 1\ntype t = {mutable x : int}",
        "exception E\nlet a = try f x with E -> 1",
        "let a = while true do f () done\nlet b = for i = 1 to 2 do f i done",
        "module M = struct end",
        "let a = [|1|]\nlet b = a.(0)",
        "let f ~x = 1\nlet a = f ~x:1\nlet b = `A",
        "let f (type a) x = x\nlet a = let* x = y in x\ntype t = A : t",
    ]));
}

#[test]
fn a_half_typed_element_keeps_its_place_in_the_tree() {
    for half in ["<ol><l", "<ol><", "<ol><li cl", "<ol><li class=", "<ol>{f <l", "<ol><li></"] {
        let text = format!("let a = <body>{half}\nlet b = <p/>");
        let (module, diagnostics) = parse(&text, FileId(0), Dialect::Bindery);
        assert_eq!(diagnostics.len(), 1, "{half}: {diagnostics:?}");
        assert!(format!("{:?}", module.phrases[0]).contains("\"ol\""), "{half}");
        assert!(matches!(module.phrases[1].kind, PhraseKind::Let(_)), "{half}");
    }
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    on_large_stack(|| {
        let messages = |text: String| parse(&text, FileId(0), Dialect::Bindery).1;
        let limit = NESTING_LIMIT as usize;
        let shapes = [
            ("", "(", "1", ")"),
            ("", "<a>", "", "</>"),
            ("", "{", "", "}"),
            ("", "", "1", "+1"),
            ("", "a^", "a", ""),
            ("", "", "a", ".b"),
            ("", "X\\", "X", ""),
            ("let ", "[", "a", "]"),
            ("type t = ", "", "a", " list"),
        ];
        for (start, open, middle, close) in shapes {
            let end = if start == "let " { " = 1" } else { "" };
            let nest = |n| format!("{start}{}{middle}{}{end}", open.repeat(n), close.repeat(n));
            assert_eq!(messages(nest(limit - 1)), [], "{open}{close}");
            let refused = messages(nest(limit * 3));
            assert!(refused.len() == 1 && refused[0].message.contains("levels deep"));
        }
        let chains =
            format!("{}1{}", "(".repeat(200), format!("{})", "+1".repeat(200)).repeat(200));
        assert_eq!(messages(chains).len(), 1);
        for part in ["let a = 1 in ", "f x; ", "1 :: ", "1, "] {
            assert_eq!(messages(part.repeat(limit * 2) + "a"), []);
        }
    });
}

#[test]
fn damaged_text_gives_spans_inside_it() {
    let mut random = fastrand::Rng::with_seed(1);
    let tables = [
        grammar::LITERALS,
        grammar::BINDERS,
        grammar::SEQUENCES,
        grammar::ELEMENTS,
        grammar::PHRASES,
        crate::haskell::ALIKE,
    ];
    let texts: Vec<Vec<char>> =
        tables.concat().iter().map(|pair| pair.0.chars().collect()).collect();
    for _ in 0..20_000 {
        let mut text = String::new();
        for _ in 0..3 {
            let source = &texts[random.usize(..texts.len())];
            let start = if random.bool() { 0 } else { random.usize(..source.len()) };
            text.extend(&source[start..random.usize(start..=source.len())]);
            text.push_str(["", " ", "\n", "é"][random.usize(..4)]);
        }
        for dialect in [Dialect::Bindery, Dialect::XHaskell] {
            for diagnostic in parse(&text, FileId(0), dialect).1 {
                assert!(text.get(diagnostic.span.range()).is_some(), "{text}");
            }
        }
    }
}
