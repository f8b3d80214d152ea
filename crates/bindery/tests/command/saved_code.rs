//! Code that one process saves and another loads.

use fastrand::Rng;

use crate::open_code::run;
use crate::support::Folder;

fn shelf() -> Folder {
    Folder::with(&[
        ("terms.bdy", include_str!("saved_code/terms.bdy")),
        ("shelf.dtd", include_str!("saved_code/shelf.dtd")),
        ("shelf.xml", include_str!("saved_code/shelf.xml")),
        ("sender.bdy", include_str!("saved_code/sender.bdy")),
        ("receiver.bdy", include_str!("saved_code/receiver.bdy")),
        // Saved by Bindery 0.1.0. It must load for as long as format 1 does, so it is never remade.
        ("version-1.code", include_str!("saved_code/version-1.code")),
    ])
}

const RECEIVED: &str = r#"<book note="a &quot;b&quot;&#10;{c}" lang="en">Tea &amp; <em>{braces}</em> <em>*)</em>
two lines</book>
Abs (X\ App (Abs (Y\ Y), App (Abs (Y\ Y), X)))
"#;

#[test]
fn a_document_and_a_lambda_tree_go_to_another_process() {
    let folder = shelf();
    assert_eq!(run(&folder, "sender.bdy shelf.xml -o job.code").status, 0);
    assert!(folder.read("job.code").unwrap().starts_with("(* bindery code 1 *)\n"));
    std::fs::remove_file(folder.path("shelf.xml")).unwrap();
    let outcome = run(&folder, "receiver.bdy -- job.code");
    assert_eq!((&*outcome.stderr, &*outcome.stdout), ("", RECEIVED));
}

#[test]
fn format_1_still_loads() {
    let folder = shelf();
    let text = folder.read("version-1.code").unwrap();
    folder.write("windows.code", format!("\u{feff}{}", text.replace('\n', "\r\n")));
    for file in ["version-1.code", "windows.code"] {
        let outcome = run(&folder, &format!("receiver.bdy -- {file}"));
        assert_eq!((&*outcome.stderr, &*outcome.stdout), ("", RECEIVED));
    }
}

/// The sender has modules, opens, types and families that the receiver lacks or names otherwise.
#[test]
fn saved_code_does_not_lean_on_its_senders_scope() {
    let sender = r#"
        import Shapes = "shapes.bdy"
        open List
        type note = <note lang={"en" | "fr"}>{string}</note>
        let lang = "fr"
        let note : note = <note lang={lang}>mot</note>
        let nothing = []
        let ages = Map.of_list [("b", 2); ("a", 1)]
        let seen = Set.of_list [3; 1]
        let size = 100
        let hold value = unbind {} in show value
        let /scale_([0-9]+)/ = unbind {} in show ($1 * size) ^ " by $1"
        let /held_(.+)/ = unbind {} in show $1
        let inner = unbind {n : int} in n + size
        let first = match ({note, 1} : {(note | int)+}) with {<note lang="fr">{_}</> as found, _} -> found | _ -> failwith "no"
        let all : string code {} list = [
          (unbind {} in show (size, Shapes.size, (fun size -> size + Shapes.size) 1, let open Shapes in size));
          (unbind {} in show (length (rev Shapes.all)));
          (unbind {} in show (Shapes.all, Shapes.row));
          (unbind {} in text note ^ note/@lang ^ first/@lang);
          (unbind {} in show (<a lang={lang}/> : <a lang={"en" | "fr"}/>));
          (unbind {} in show (1 :: nothing, "a" :: nothing));
          (unbind {} in show (Map.find "b" ages, Set.elements seen));
          (unbind {} in show (rebind inner with {n = 1}));
          hold (Some Shapes.Dot); hold (min_int, -1.5, infinity, '\'', ());
          scale_3; held_size
        ];;
        File.write "all.code" (Code.to_string all);;
        iter (fun code -> print_endline (rebind code with {})) all"#;
    let receiver = r#"
        import Figures = "shapes.bdy"
        import Shapes = "empty.bdy"
        type t = Unrelated
        let size = 0;;
        match (Code.load "all.code" : (string code {} list, string) result) with
        | Ok all -> List.iter (fun code -> print_endline (rebind code with {})) all
        | Error message -> failwith message"#;
    let shapes = "type t = Dot | Box of side and side = {width : int}
        let size = 7 let all = [Dot; Box {width = 2}] let row : {t*} = {Dot, Box {width = 3}}";
    let folder = Folder::with(&[
        ("sender.bdy", sender),
        ("receiver.bdy", receiver),
        ("shapes.bdy", shapes),
        ("empty.bdy", ""),
    ]);
    let sent = run(&folder, "sender.bdy");
    assert_eq!((sent.status, sent.stdout.lines().count()), (0, 12), "{}", sent.stderr);
    let received = run(&folder, "receiver.bdy");
    assert_eq!((&*received.stderr, received.stdout), ("", sent.stdout));
}

fn random_text(random: &mut Rng) -> String {
    let pieces = [
        "a",
        " ",
        "\\n",
        "\\r",
        "\\t",
        "{",
        "}",
        "<",
        "&",
        "\\\"",
        "\\\\",
        "(*",
        "*)",
        "é",
        "$1",
        ";;",
        "]]>",
        "\\000",
        "\\u{feff}",
        "'",
        "|",
    ];
    format!(
        "\"{}\"",
        (0..random.usize(..4)).map(|_| random.choice(pieces).unwrap()).collect::<String>()
    )
}

fn random_xml(random: &mut Rng, depth: u32) -> String {
    let mut item = |_| match random.u8(..3) {
        _ if depth == 0 => random_text(random),
        0 => random_text(random),
        _ => {
            let tag = random.choice(["a", "in", "m:b-c"]).unwrap();
            format!("<{tag} type={{{}}}>{}</>", random_text(random), random_xml(random, depth - 1))
        }
    };
    format!("{{{}}}", (0..depth + 1).map(&mut item).collect::<Vec<_>>().join(", "))
}

fn random_value(random: &mut Rng, depth: u32, binders: u32) -> String {
    let inner = |random: &mut Rng| random_value(random, depth.saturating_sub(1), binders);
    match random.u8(..if depth == 0 { 5 } else { 12 }) {
        0 if binders > 0 => format!("N{}", random.u32(..binders)),
        0 | 1 => format!("Int ({})", random.i64(-(1 << 61)..1 << 61) >> random.u8(..62)),
        2 => format!("Float ({:e})", (random.f64() - 0.5) * 10f64.powi(random.i32(-30..30))),
        3 => format!("Text {}", random_text(random)),
        4 => format!("Xml {}", random_xml(random, 2)),
        5 => format!("Pair ({}, {})", inner(random), inner(random)),
        6 => format!("Items [{}; {}]", inner(random), inner(random)),
        7 => format!("Row {{{}, {}}}", inner(random), inner(random)),
        8 => format!("Record {{one = Some ({}); other = Error 'x'}}", inner(random)),
        9 => format!("Row {{{}}}", if random.bool() { inner(random) } else { String::new() }),
        _ => format!("Bind (N{binders}\\ {})", random_value(random, depth - 1, binders + 1)),
    }
}

#[test]
fn captured_values_come_back_equal() {
    let mut random = Rng::with_seed(4);
    let values: Vec<_> = (0..150).map(|_| random_value(&mut random, 3, 0)).collect();
    let program = format!(
        "type v = Int of int | Float of float | Text of string | Xml of xml | Pair of v * v
           | Items of v list | Row of {{v*}} | Record of record | Bind of v => v
         and record = {{one : v option; other : (unit, char) result}}
         let survives (value : v) =
           let text = Code.to_string (unbind {{}} in value) in
           match (Code.of_string text : (v code, string) result) with
           | Ok code -> (rebind code with {{}}) = value || failwith text
           | Error message -> failwith message;;
         List.length (List.filter survives [{}])",
        values.join(";\n")
    );
    let outcome = run(&Folder::with(&[("main.bdy", &program)]), "main.bdy");
    assert_eq!((&*outcome.stderr, &*outcome.stdout), ("", "150\n"));
}
