//! `bindery lsp`, through its protocol.

use std::io::BufReader;
use std::process::{Child, ChildStdout};

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::support::Folder;

const DTD: &str = "\
<!ELEMENT page (title, (para | list)*, foot?)>
<!ATTLIST page lang (en | fr) #IMPLIED id ID #IMPLIED version CDATA #REQUIRED>
<!ELEMENT title (#PCDATA)>
<!ELEMENT para (#PCDATA | link)*>
<!ELEMENT list (para+)>
<!ELEMENT link EMPTY>
<!ATTLIST link to CDATA #REQUIRED>
<!ELEMENT foot (#PCDATA)>
";

struct Editor {
    folder: Folder,
    server: Child,
    replies: BufReader<ChildStdout>,
}

impl Editor {
    fn start() -> Editor {
        let folder = Folder::with(&[("my page.dtd", DTD), ("util.bdy", "let twice n = n * 2\n")]);
        let mut server = folder.command("lsp").spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor { folder, server, replies };
        let completion = json!({"completion": {"completionItem": {"snippetSupport": true}}});
        editor.request("initialize", json!({"capabilities": {"textDocument": completion}}));
        editor.notify("initialized", json!({}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        let folder = self.folder.path("").canonicalize().unwrap();
        format!("file://{}/{name}", folder.display()).replace(' ', "%20")
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    fn receive<T>(&mut self, mut wanted: impl FnMut(Message) -> Option<T>) -> T {
        let mut messages = std::iter::from_fn(|| Message::read(&mut self.replies).unwrap());
        messages.find_map(&mut wanted).expect("the server is still running")
    }

    fn response(&mut self, method: &str, params: Value) -> Response {
        self.send(Request::new(1.into(), method.into(), params));
        self.receive(|message| if let Message::Response(own) = message { Some(own) } else { None })
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.response(method, params);
        assert!(response.error.is_none(), "{response:?}");
        response.result.unwrap_or_default()
    }

    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        self.receive(|message| match message {
            Message::Notification(own) if own.params["uri"] == uri => {
                own.params["diagnostics"].as_array().cloned()
            }
            _ => None,
        })
    }

    fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        let document = json!({"uri": self.uri(name), "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.diagnostics(name)
    }

    /// Asks at the `‸` in a program that uses the schema.
    fn ask(&mut self, method: &str, marked: &str) -> Value {
        let marked = format!("schema S = \"my page.dtd\"\n{marked}");
        let (before, after) = marked.split_once('‸').unwrap();
        self.open("main.bdy", &format!("{before}{after}"));
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({"line": before.matches('\n').count(), "character": character});
        let params = json!({"textDocument": {"uri": self.uri("main.bdy")}, "position": position});
        self.request(&format!("textDocument/{method}"), params)
    }

    fn labels(&mut self, marked: &str) -> Vec<String> {
        let items = self.ask("completion", marked);
        let labels = items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap());
        labels.map(String::from).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        let _ = self.server.wait();
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

#[test]
fn diagnostics_follow_edits_in_utf16_positions() {
    let mut editor = Editor::start();
    let found = editor.open("main.bdy", "let a = 1\r\nlet b = \"é😀\" ^ a\r\n");
    assert_eq!((found.len(), &found[0]["range"]), (1, &range(1, 16, 17)));
    let change = json!({"range": range(1, 16, 17), "text": "\"!\""});
    let document = json!({"uri": editor.uri("main.bdy"), "version": 2});
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": document, "contentChanges": [change]}),
    );
    assert_eq!(editor.diagnostics("main.bdy"), [] as [Value; 0]);
}

/// The server keeps its checker from one version to the next, which must not show.
#[test]
fn an_edited_file_gets_the_diagnostics_of_a_new_one() {
    let lines = [
        &["schema S = \"my page.dtd\"\nimport Util = \"util.bdy\""][..],
        &["type part = S.<para|list>", "type part = S.<para|list>", "type part = S.<para|foot>"],
        &["type t = A | B of t\nclass C 'a with val m : 'a -> int end"],
        &["instance C int with let m n = n end"],
        &["let parts (p : S.<page>) : {part*} = p/<para|list>", "let parts p = ({} : {part*})"],
        &["let f (p : S.<page>) : S.<list> = <list>{parts p}</list>", "let f = g", "let g = (1"],
        &["let n = m (Util.twice 1)", "let n = m true", "let n = List.length [g]"],
        &["let k = function A -> 0 | B _ -> 1", "let k = new X in match X with A -> 0 | B _ -> 1"],
    ];
    let (mut random, mut editor) = (fastrand::Rng::with_seed(1), Editor::start());
    editor.open("main.bdy", "");
    let summary = |found: Vec<Value>| -> Vec<_> {
        found.into_iter().map(|one| (one["range"].clone(), one["message"].clone())).collect()
    };
    for version in 0..25 {
        let text = lines.map(|choices| *random.choice(choices).unwrap()).join("\n");
        let document = json!({"uri": editor.uri("main.bdy"), "version": version + 2});
        let edit = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        editor.notify("textDocument/didChange", edit);
        let fresh = Editor::start().open("main.bdy", &text);
        assert_eq!(summary(editor.diagnostics("main.bdy")), summary(fresh), "{text}");
    }
}

#[test]
fn a_broken_file_still_has_its_types_checked() {
    let found = Editor::start().open("main.bdy", "let a = (1 +\nlet b = 2\n\nlet c = 1 + \"x\"\n");
    assert!(found.len() > 1, "{found:?}");
    assert_eq!(found.last().unwrap()["range"], range(3, 12, 15));
}

#[test]
fn an_import_sees_unsaved_text_and_a_schema_is_read_again() {
    let mut editor = Editor::start();
    let program = "import Util = \"util.bdy\"\nschema S = \"my page.dtd\"\nlet n : S.<foot> = <foot>{string_of_int (Util.twice 2)}</>\n";
    assert!(editor.open("main.bdy", program).is_empty());
    editor.folder.write("my page.dtd", "<!ELEMENT foot EMPTY>");
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(editor.diagnostics("main.bdy")[0]["range"]["start"]["line"], 2);
    let document = json!({"uri": editor.uri("util.bdy"), "version": 1, "text": "let twice n = m"});
    editor.notify("textDocument/didOpen", json!({"textDocument": document}));
    let found = editor.diagnostics("main.bdy");
    let imported = found.iter().find(|own| own["range"]["start"]["line"] == 0).unwrap();
    assert!(imported["message"].as_str().unwrap().starts_with("in util.bdy: "));
}

#[test]
fn hover_shows_inferred_types() {
    let mut editor = Editor::start();
    for (program, wanted) in [
        ("let pa‸ir x = (\"😀\", x)", "pair : 'a -> string * 'a"),
        (
            "(* Its own. *)\nlet same x = x\nlet n = (\"😀\", sa‸me 1)",
            "same : int -> int\n```\n\nIts own.",
        ),
        (
            "let f (p : S.<page>) = match p/<para> with {} -> {} | so‸me -> some",
            "some : {S.<para>+}",
        ),
        ("let f (p : S.<page>) = p/<li‸st>", "{S.<list>*}"),
        ("let it : S.<list> = <li‸st><para/></list>", "<list>{S.<para>+}</list>"),
    ] {
        let hover = editor.ask("hover", program);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(wanted), "{hover}");
    }
}

#[test]
fn definitions_lead_into_modules_and_the_dtd() {
    let mut editor = Editor::start();
    for (program, file, line) in [
        ("let n = 1\nlet m = n‸ + 1", "main.bdy", 1),
        ("import U = \"util.bdy\"\nlet n = U.tw‸ice 1", "util.bdy", 0),
        ("let f (p : S.<pa‸ra>) = p", "my page.dtd", 3),
        ("let f (p : S.<page>) = p/<li‸st>", "my page.dtd", 4),
        ("let it : S.<para> = <para><li‸nk to=\"x\"/></para>", "my page.dtd", 5),
    ] {
        let found = editor.ask("definition", program);
        assert_eq!(found["uri"], editor.uri(file), "{program}");
        assert_eq!(found["range"]["start"]["line"], line, "{program}");
    }
    let uses = editor.ask("references", "let n‸ = 1\nlet m = n + (let n = 2 in n) + n");
    let ranges: Vec<_> = uses.as_array().unwrap().iter().map(|own| own["range"].clone()).collect();
    assert_eq!(ranges, [range(1, 4, 5), range(2, 8, 9), range(2, 31, 32)]);
}

#[test]
fn completion_offers_what_the_schema_allows_there() {
    let mut editor = Editor::start();
    for (text, wanted) in [
        ("<page version=\"1\"><‸</page>", "title"),
        ("<page version=\"1\"><title>😀</title><p‸</page>", "para list foot"),
        ("<page version=\"1\"><title/><‸<para/></page>", "para list"),
        ("<page version=\"1\"><title/><foot/><‸</page>", ""),
        ("<page version=\"1\">{p/<title>}<list><‸", "para"),
        ("<page version=\"1\"><title/><para>{for t in p/<title> -> <‸}</para></page>", "link"),
        ("<page version=\"1\"><title/><para><‸li to=\"x\"/></para></page>", "link"),
        ("<page version=\"1\"><title/><list></‸", "list"),
        ("<‸", "page"),
        ("<page ‸", "version id lang"),
        ("<page id=\"a\" ‸><title/></page>", "version lang"),
        ("<page lang=\"‸\"><title/></page>", "en fr"),
        ("p/<‸", "title para list foot"),
        ("p/<list>//<l‸>", "para link"),
        ("p/@‸", "version id lang"),
        ("match p with <page>{_, <list>{<‸}</>}</> -> p", "para"),
        ("(p : S.<‸)", "foot link list page para title"),
    ] {
        let labels = editor.labels(&format!("let f (p : S.<page>) : S.<page> =\n  {text}\n"));
        assert_eq!(labels.join(" "), wanted, "{text}");
    }
    let items = editor.ask("completion", "let it : S.<para> = <para>😀<l‸</para>");
    assert_eq!(
        items[0]["textEdit"],
        json!({"range": range(1, 29, 30), "newText": "link to=\"$1\"/>"})
    );
}

#[test]
fn completion_offers_the_names_in_scope() {
    let mut editor = Editor::start();
    let labels = editor.labels("let f outer = (fun gone -> gone) ou‸\nlet later = 1");
    let has = |name: &str| labels.iter().any(|label| label == name);
    assert!(has("outer") && has("print_endline") && has("List") && has("Some"));
    assert!(!has("gone") && !has("later"));
    assert_eq!(editor.labels("import U = \"util.bdy\"\nlet n = U.‸"), ["twice"]);
}

#[test]
fn formatting_and_symbols() {
    let mut editor = Editor::start();
    let edits = editor.ask("formatting", "let   f x=x‸");
    assert!(edits[0]["newText"].as_str().unwrap().ends_with("let f x = x\n"));
    assert_eq!(editor.ask("formatting", "let f x = (‸"), Value::Null);
    let symbols = editor.ask("documentSymbol", "let f x = let y = x in y + 1‸");
    assert_eq!(symbols.as_array().unwrap().len(), 1);
    assert_eq!((&symbols[0]["name"], &symbols[0]["detail"]), (&json!("f"), &json!("int -> int")));
}

#[test]
fn odd_requests_are_answered_and_the_server_exits_when_told() {
    let mut editor = Editor::start();
    assert_eq!(editor.response("no/such", json!({})).error.unwrap().code, -32601);
    assert_eq!(editor.request("textDocument/hover", json!({"position": 3})), Value::Null);
    editor.open("main.bdy", "let a = \"😀\"");
    for (line, character) in [(0, 10), (0, 999), (999, 0)] {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": editor.uri("main.bdy")}, "position": position});
        editor.request("textDocument/completion", params);
    }
    editor.request("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
    assert_eq!(editor.folder.run_with_input("lsp", "not the protocol\n").status, 2);
}
