//! The playground's server, over HTTP. `.ci/suites/playground.py` drives its page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::{Value, json};

use crate::support::Folder;

struct Playground {
    server: Child,
    host: String,
    token: String,
    folder: Folder,
}

impl Playground {
    fn start(options: &str) -> Playground {
        let folder = Folder::with(&[]);
        let mut server = folder.command(&format!("play {options}")).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(server.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let (host, token) =
            address.trim().trim_start_matches("http://").split_once("/?token=").unwrap();
        Playground { host: host.into(), token: token.into(), server, folder }
    }

    /// The status and the body. `{host}` and `{token}` in `head` stand for the right ones.
    fn send(&self, head: &str, body: &str) -> (u16, String) {
        let head = head
            .replace("{host}", &self.host)
            .replace("{token}", &self.token)
            .replace('\n', "\r\n");
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "{head}\r\n\r\n{body}").unwrap();
        let mut reader = BufReader::new(stream);
        let lines = reader.by_ref().lines().map(Result::unwrap);
        let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let length =
            head.iter().find_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok());
        let mut body = String::new();
        reader.take(length.unwrap_or(0)).read_to_string(&mut body).unwrap();
        (head[0][9..12].parse().unwrap(), body)
    }

    fn job(&self, job: &Value) -> Value {
        let job = job.to_string();
        let head = format!(
            "POST /job?token={{token}}&queue=test HTTP/1.1\nHost: {{host}}\nContent-Length: {}",
            job.len()
        );
        let (status, report) = self.send(&head, &job);
        assert_eq!(status, 200, "{report}");
        serde_json::from_str(&report).unwrap()
    }

    fn run(&self, program: &str) -> Value {
        self.job(&json!({ "action": "run", "main": "a.bdy", "files": { "a.bdy": program } }))
    }
}

impl Drop for Playground {
    fn drop(&mut self) {
        self.server.kill().unwrap();
        self.server.wait().unwrap();
    }
}

#[test]
fn it_answers_only_its_own_page() {
    let playground = Playground::start("");
    assert!(playground.host.starts_with("127.0.0.1:") && playground.token.len() == 32);
    assert_ne!(playground.token, Playground::start("").token);
    for (status, head) in [
        (200, "GET /?token={token} HTTP/1.1\nHost: {host}"),
        (200, "GET /examples?token={token} HTTP/1.1\nHost: {host}\nOrigin: http://{host}"),
        (403, "GET / HTTP/1.1\nHost: {host}"),
        (403, "GET /?token= HTTP/1.1\nHost: {host}"),
        (403, "GET /?token={token}0 HTTP/1.1\nHost: {host}"),
        (403, "POST /job HTTP/1.1\nHost: {host}\nOrigin: http://{host}"),
        (403, "POST /job?token={token} HTTP/1.1\nHost: {host}\nOrigin: http://other.example"),
        (403, "POST /job?token={token} HTTP/1.1\nHost: {host}\nOrigin: http://127.0.0.1"),
        (403, "POST /job?token={token} HTTP/1.1\nHost: {host}\nOrigin: null"),
        (403, "GET /?token={token} HTTP/1.1\nHost: other.example"),
        (403, "GET /?token={token} HTTP/1.0"),
        (403, "POST /job HTTP/1.1\nHost: {host}\nContent-Length: 999999999999999"),
        (413, "POST /job?token={token} HTTP/1.1\nHost: {host}\nContent-Length: 999999999999999"),
        (404, "GET /../Cargo.toml?token={token} HTTP/1.1\nHost: {host}"),
    ] {
        assert_eq!(playground.send(head, "").0, status, "{head}");
    }
}

#[test]
fn a_program_is_stopped_at_each_limit() {
    let stopped = |report: Value, reason: &str| {
        assert!(
            report["stopped"].as_str().is_some_and(|text| text.contains(reason)),
            "{}",
            report["stopped"]
        );
    };
    stopped(
        Playground::start("--time-limit 1").run("let rec spin n = spin n;; spin 0"),
        "time limit",
    );

    let playground = Playground::start("--time-limit 100 --memory-limit 16");
    stopped(
        playground.run("let rec shout s = print_string s; shout (s ^ \"abc\");; shout \"\""),
        "more than 1 MiB",
    );
    let report = playground.run("let rec grow s = grow (s ^ s);; grow \"a\"").to_string();
    assert!(report.contains("memory"), "{report}");
    let report = playground
        .run("let rec down n = if n < 0 then 0 else down (n + 1) - n;; down 0")
        .to_string();
    assert!(report.contains("stack overflow"), "{report}");
    assert_eq!(playground.run("6 * 7")["output"], "42\n");
}

#[test]
fn neither_a_program_nor_a_dtd_nor_a_document_can_reach_a_file() {
    let playground = Playground::start("--time-limit 100");
    let folder = &playground.folder;
    folder.write("secret.txt", "sesame");
    folder.write("secret.bdy", "let word = \"sesame\"");
    folder.write("secret.dtd", "<!ENTITY word 'sesame'><!ELEMENT a (#PCDATA)>");
    let echo = "schema S = \"s.dtd\"\nlet main (a : S.<a>) = text a";
    let element = "<!ELEMENT a (#PCDATA)>";
    for (program, dtd, input) in [
        ("File.read \"@/secret.txt\"", "", ""),
        ("File.write \"@/written.txt\" \"a\"", "", ""),
        ("import M = \"@/secret.bdy\";; M.word", "", ""),
        ("schema S = \"@/secret.dtd\"\nlet main (a : S.<a>) = text a", "", "<a>&word;</a>"),
        (echo, "<!ENTITY % all SYSTEM '@/secret.dtd'>%all;", "<a>&word;</a>"),
        (echo, "<!ENTITY word SYSTEM '@/secret.txt'><!ELEMENT a (#PCDATA)>", "<a>&word;</a>"),
        (echo, element, "<!DOCTYPE a [<!ENTITY word SYSTEM '@/secret.txt'>]><a>&word;</a>"),
    ] {
        let [program, dtd, input] =
            [program, dtd, input].map(|text| text.replace('@', folder.path(".").to_str().unwrap()));
        let files = json!({ "a.bdy": program, "s.dtd": dtd });
        let report = playground
            .job(&json!({ "action": "run", "main": "a.bdy", "files": files, "input": input }));
        assert!(!report.to_string().contains("sesame"), "{report}");
        assert_eq!(
            report["diagnostics"][0]["severity"], "error",
            "{program} {dtd} {input}: {report}"
        );
    }
    assert_eq!(folder.read("written.txt"), None);
    let files = json!({ "a.bdy": echo, "s.dtd": element });
    let report = playground
        .job(&json!({ "action": "run", "main": "a.bdy", "files": files, "input": "<a>open</a>" }));
    assert_eq!(report["output"], "open");
}

#[test]
fn the_stepper_follows_a_chosen_redex_and_ignores_any_other_place() {
    let playground = Playground::start("--time-limit 100");
    let rules = |choices: Value| {
        let files = json!({ "a.lam": "(\\n.n) (3 + 4)" });
        let report = playground.job(&json!({ "action": "step", "main": "a.lam", "files": files, "strategy": "name", "choices": choices }));
        report["lines"]
            .as_array()
            .unwrap()
            .iter()
            .map(|line| line["rule"].clone())
            .collect::<Value>()
    };
    assert_eq!(rules(json!([null, null, null])), json!(["E-AppAbs", "E-Arith", null]));
    assert_eq!(rules(json!([3, 0])), json!(["E-Arith", "E-AppAbs", null]));
    assert_eq!(rules(json!([1])), json!([null]));
    assert_eq!(rules(json!([u64::MAX])), json!([null]));
}

#[test]
fn every_example_gives_what_it_should() {
    let playground = Playground::start("--time-limit 100");
    let (_, examples) = playground.send("GET /examples?token={token} HTTP/1.1\nHost: {host}", "");
    let mut transcript = String::new();
    for example in serde_json::from_str::<Vec<Value>>(&examples).unwrap() {
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let files = example["files"].as_array().unwrap().iter();
        let files: Value = files.map(|file| (text(&file["name"]), file["text"].clone())).collect();
        let main = &example["files"][0]["name"];
        let report = playground.job(
            &json!({ "action": "run", "main": main, "files": files, "input": example["input"] }),
        );
        transcript += &format!(
            "== {}\n{}{}",
            text(&example["title"]),
            text(&report["output"]),
            text(&report["stopped"])
        );
        for diagnostic in report["diagnostics"].as_array().unwrap() {
            // The wording of a diagnostic is tested with the checker.
            transcript += &format!(
                "{} in {}\n",
                text(&diagnostic["severity"]),
                text(&diagnostic["place"]["file"])
            );
        }
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn a_diagnostic_is_placed_in_its_own_tab_in_utf_16() {
    let playground = Playground::start("--time-limit 100");
    let marked = |module: &str, dtd: &str, input: &str| {
        let program =
            "import M = \"./m.bdy\"\nschema S = \"s.dtd\"\nlet main (a : S.<a>) = M.f (text a)";
        let files = json!({ "a.bdy": program, "m.bdy": module, "s.dtd": dtd, "input.xml": input });
        let report = playground
            .job(&json!({ "action": "run", "main": "a.bdy", "files": files, "input": input }));
        let place = &report["diagnostics"][0]["place"];
        let file = place["file"].as_str().unwrap_or_else(|| panic!("{report}"));
        let units: Vec<u16> = files[file].as_str().unwrap().encode_utf16().collect();
        let [start, end] = ["start", "end"].map(|end| place[end].as_u64().unwrap() as usize);
        format!("{file} {}", String::from_utf16(&units[start..end]).unwrap())
    };
    let (module, dtd) = ("let f s = s ^ \"\"", "<!ELEMENT a (#PCDATA)>");
    assert_eq!(marked("let f s =\n \"😀\" ^ s ^ lost", dtd, ""), "m.bdy lost");
    assert!(marked(module, "<!-- 😀 -->\n<!ELEMENT a NOTHING>", "").starts_with("s.dtd N"));
    assert!(marked(module, dtd, "<a>\n😀<b/></a>").starts_with("input.xml <b"));
}

#[test]
fn the_editor_is_told_types_and_what_the_schema_allows() {
    let playground = Playground::start("--time-limit 100");
    let ask = |action: &str, before: &str, after: &str| {
        let files = json!({ "a.bdy": format!("{before}{after}"), "s.dtd": "<!ELEMENT a (b)><!ELEMENT b EMPTY>" });
        playground.job(
            &json!({ "action": action, "main": "a.bdy", "files": files, "cursor": before.len() }),
        )
    };
    assert_eq!(
        ask("explain", "let f word = String.length wo", "rd + lost")["code"],
        "word : string"
    );
    let offer = ask("complete", "schema S = \"s.dtd\" (* é *)\nlet a : S.<a> = <a><", "</a>");
    assert_eq!(
        (&offer["start"], &offer["items"][0]["label"], &offer["items"][1]),
        (&json!(47), &json!("b"), &Value::Null)
    );
}

#[test]
fn a_newer_job_ends_the_one_before_it() {
    let playground = Playground::start("--time-limit 3600");
    std::thread::scope(|scope| {
        let endless = scope.spawn(|| playground.run("let rec spin n = spin n;; spin 0"));
        while !endless.is_finished() {
            playground.run("1");
        }
        assert!(endless.join().unwrap()["stopped"].is_string());
    });
}
