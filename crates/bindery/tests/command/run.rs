//! `bindery run`: modules, documents, output files and exit statuses.

use crate::support::Folder;

const NOTE: &str = "<!ELEMENT note (line+)> <!ELEMENT line (#PCDATA)>";

/// A folder with `a.bdy`, whose `main` has this body, and a valid and an invalid input.
fn converter(body: &str) -> Folder {
    Folder::with(&[
        ("note.dtd", NOTE),
        ("a.bdy", &format!("schema S = \"note.dtd\"\nlet main (note : S.<note>) =\n  {body}")),
        ("good.xml", "<note><line>1 &lt; 2</line></note>"),
        ("bad.xml", "<note>\n<lime/></note>"),
    ])
}

#[test]
fn main_gives_a_document_or_a_string() {
    for engine in ["native", "reference"] {
        let run =
            |body| converter(body).run(&format!("run a.bdy good.xml --engine {engine}")).stdout;
        assert_eq!(run("text note"), "1 < 2");
        assert_eq!(
            run("<a b={text note}>{text note}</a>"),
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<a b=\"1 &lt; 2\">1 &lt; 2</a>\n"
        );
    }
    let outcome = converter("note/<line>").run("run a.bdy good.xml");
    assert!(outcome.status == 1 && outcome.stderr.contains("one element or a string"));
}

#[test]
fn nothing_that_goes_wrong_touches_the_output() {
    for (body, input, status, place) in [
        ("text note +", "good.xml", 1, "a.bdy:3:"),
        ("1 + text note", "good.xml", 1, "a.bdy:3:7"),
        ("text note", "bad.xml", 1, "bad.xml:2:1"),
        ("text note", "absent.xml", 2, "absent.xml"),
        ("<a>{text note}{failwith \"no\"}</a>", "good.xml", 3, "a.bdy:3:18"),
        ("<a>{\"\\u{1}\"}</a>", "good.xml", 3, "U+0001"),
    ] {
        let folder = converter(body);
        let outcome = folder.run(&format!("run a.bdy {input} -o new.xml"));
        assert!(outcome.status == status && outcome.stderr.contains(place), "{body}: {outcome:?}");
        assert_eq!(folder.read("new.xml"), None);
        folder.write("old.xml", "earlier");
        folder.run(&format!("run a.bdy {input} -o old.xml"));
        assert_eq!(folder.read("old.xml").unwrap(), "earlier");
    }
}

#[test]
fn wrong_usage_has_status_two() {
    let folder = converter("text note");
    folder.write("plain.bdy", "1");
    for arguments in
        ["run absent.bdy", "run plain.bdy good.xml", "run - -", "run a.bdy good.xml -o a.bdy"]
    {
        assert_eq!(folder.run(arguments).status, 2, "{arguments}");
    }
}

#[test]
fn a_module_runs_once_and_is_found_beside_its_importer() {
    let folder = Folder::with(&[
        ("main.bdy", "import A = \"lib/a.bdy\" import B = \"lib/b.bdy\";; A.get B.Only"),
        ("lib/a.bdy", "import B = \"../lib/b.bdy\" let get B.Only = B.number"),
        ("lib/b.bdy", "type t = Only let () = print_endline \"once\" let number = 7"),
    ]);
    assert_eq!(folder.run("run main.bdy").stdout, "once\n7\n");
}

#[test]
fn a_bad_import_is_located() {
    let folder = Folder::with(&[
        ("a.bdy", "import B = \"b.bdy\""),
        ("b.bdy", "\nimport A = \"a.bdy\""),
        ("c.bdy", "import D = \"d.bdy\" schema E = \"e.dtd\";; D.x"),
    ]);
    let cycle = folder.run("run a.bdy");
    assert!(
        cycle.status == 1 && cycle.stderr.contains("cycle") && cycle.stderr.contains("b.bdy:2:")
    );
    let absent = folder.run("run c.bdy");
    assert_eq!((absent.status, absent.stderr.matches("error:").count()), (1, 2), "{absent:?}");
}

#[test]
fn a_program_may_be_saved_in_any_usual_way() {
    let source = "(* é *)\nlet a = <a>\n  <b>é</b>\n</a>;;\na;; \"x\ny\"\n";
    let windows = source.replace('\n', "\r\n");
    let wide = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{windows}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let folder = Folder::with(&[]);
    for bytes in
        [format!("\u{feff}{windows}").into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)]
    {
        folder.write("a.bdy", bytes);
        assert_eq!(folder.run("run a.bdy").stdout, "<a><b>é</b></a>\n\"x\\ny\"\n");
    }
    assert_eq!(folder.run_with_input("run -", "1 + 1").stdout, "2\n");
}

#[test]
fn a_result_that_cannot_be_written_is_reported_at_main() {
    let program = "(* any document *)\nlet main (d : xml) = <out>{text d, \"\\001\"}</out>";
    let folder = Folder::with(&[("a.bdy", program), ("in.xml", "<a b='c'>d<e/></a>")]);
    let outcome = folder.run("run a.bdy in.xml -o out.xml");
    assert!(
        outcome.stderr.contains("U+0001") && outcome.stderr.contains("a.bdy:2:5"),
        "{outcome:?}"
    );
    assert_eq!((outcome.status, folder.read("out.xml")), (3, None));
}
