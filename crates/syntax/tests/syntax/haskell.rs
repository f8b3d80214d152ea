//! The XHaskell reader: layout, operators, lowering and messages.

use bindery_syntax::ast::Dialect;
use bindery_syntax::{FileId, NESTING_LIMIT, parse};

use crate::support::{on_large_stack, report, tree};

pub const ALIKE: &[(&str, &str)] = &[
    ("f = do\n  a\n  b\n   c\n  d", "f = do { a; b c; d }"),
    ("f = do\n  if a\n  then b\n  else c\n  d", "f = do { if a then b else c; d }"),
    ("f = let a = 1\n        b = 2 in a", "f = let { a = 1; b = 2 } in a"),
    ("f = (case a of B -> 1, 2)", "f = (case a of { B -> 1 }, 2)"),
    ("f = case a of\n\tB -> 1\n        C -> 2", "f = case a of { B -> 1; C -> 2 }"),
    ("f = do\n  g\n  where g = 1", "f = do { g } where { g = 1 }"),
    ("module M (f, T(..)) where { f = 1; g = 2 }", "f = 1 -- a\n{- b {- c -} -}\ng = 2"),
    ("f = a + b * c - d", "f = (a + (b * c)) - d"),
    ("f = g . h $ i $ - x ^ 2", "f = (g . h) (i (- (x ^ 2)))"),
    ("f = a <+> b <+> c `g` d\ninfixr 2 <+>", "f = a <+> (b <+> (c `g` d))"),
    ("x <+> y = 1", "(<+>) x y = 1"),
    ("f = a >> b", "f = a >>= \\_ -> b"),
    ("f = g\ng = 1", "g = 1\nf = g"),
    ("f x | a = 1 | otherwise = y where y = 2", "f x = if a then 1 else let y = 2 in y"),
    ("f = \"a\\\n  \\b\\65\\&1\\x41\\SOH\"", "f = \"abA1A\\1\""),
    ("f :: A|B*->(C?|D+)*\nf = g", "f :: (A | (B*)) -> (((C?) | (D+))*)\nf = g"),
    ("type T = Parser a* [b]", "type T = (Parser (a*)) [b]"),
    ("f = g x/A//B", "f = ((g x) / A) // B"),
    (
        "f b@B{{xml:lang = x, type = _}} = B {{a-b = 1}} x",
        "f b@(B {{xml:lang=x,type=_}}) = (B{{a-b=1}}) x",
    ),
];

#[test]
fn reads_alike() {
    for (text, plain) in ALIKE {
        assert_eq!(tree(text, Dialect::XHaskell), tree(plain, Dialect::XHaskell), "{text}");
    }
}

fn reports(texts: &[&str]) -> String {
    texts.iter().map(|text| report(text, Dialect::XHaskell)).collect::<Vec<_>>().join("\n")
}

#[test]
fn mistakes() {
    insta::assert_snapshot!(reports(&[
        "a = (1 +\nb = [1, 2\nc = if x then y\nd = 1",
        "main = do\n  x <- f",
        "main = do\n    a\n  b",
        "f 1 = 1\ng = 2\nf 2 = 3",
        "f 1 = 1\nf 1 2 = 3",
        "f :: Int",
        "a = 1 == 2 == 3\nb = x 'choice' y\nc = \"open\nd = {- open",
        "  a = 1\nb = 2",
    ]));
}

#[test]
fn unread_haskell_is_named() {
    insta::assert_snapshot!(reports(&[
        "import qualified Data.Map as M\nimport Text.XML.HaXml",
        "a = [1 ..]\nd ~x = 1\ne | Just x <- y = 1",
        "data T where\ndata U = forall a. U a\ntype family F a\ndata V = V deriving Functor",
        "class C a b | a -> b\nf :: (forall a. a) -> b\nderiving instance Eq T\nforeign import ccall f :: Int",
    ]));
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    on_large_stack(|| {
        let messages = |text: String| parse(&text, FileId(0), Dialect::XHaskell).1;
        let limit = NESTING_LIMIT as usize;
        for (open, close) in [("(", ")"), ("", "+1"), ("1:", ""), ("\\x -> ", ""), ("do {", "}")] {
            let nest = |n| format!("a = {}1{}", open.repeat(n), close.repeat(n));
            assert_eq!(messages(nest(limit / 3)), [], "{open}{close}");
            assert_eq!(messages(nest(limit * 2)).len(), 1, "{open}{close}");
        }
        assert_eq!(messages(format!("a = [{}1]", "1, ".repeat(limit * 2))), []);
        assert_eq!(messages((0..limit * 2).map(|n| format!("f{n} = f{}\n", n + 1)).collect()), []);
    });
}
