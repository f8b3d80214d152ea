//! The Rust interface.

use std::fs::File;

use bindery::{ErrorKind, Options, Program, Severity};

use crate::support::Folder;

#[test]
fn threads_share_a_program_and_what_it_loads() {
    let folder = Folder::with(&[
        ("n.dtd", "<!ELEMENT n (#PCDATA)>"),
        (
            "main.bdy",
            r#"schema S = "n.dtd"
            let main (n : S.<n>) : string =
              match Code.of_string ("unbind {x : int} in x * " ^ text n) with
              | Ok (code : int code) -> string_of_int (rebind code with {x = 3; y = ()})
              | Error message -> failwith message"#,
        ),
    ]);
    let program = Program::from_file(folder.path("main.bdy")).unwrap();
    drop(folder);
    let work = |first: usize| {
        let program = program.clone();
        // Neither checking nor running leans on the caller's stack.
        std::thread::Builder::new().stack_size(128 << 10).spawn(move || {
            let mut transformer = program.transformer().unwrap();
            for number in first..first + 20 {
                let result = transformer.transform("n.xml", format!("<n>{number}</n>"));
                assert_eq!(result.unwrap(), (3 * number).to_string());
            }
        })
    };
    [0, 5, 10, 15].map(work).into_iter().for_each(|thread| thread.unwrap().join().unwrap());
}

#[test]
fn a_transformer_outlives_every_kind_of_error() {
    let source = r#"let rec deep n = 1 + deep n
        let rec grow items = if items = [] then "" else grow (show (List.hd items = "") :: items)
        let main (job : <job>{string}</job>) : string =
          match text job with
          | "zero" -> string_of_int (1 / (String.length (text job) - 4))
          | "deep" -> string_of_int (deep 0)
          | "grow" -> grow [""]
          | "exit" -> exit 4
          | other -> print_string other; String.concat other Sys.args"#;
    let (folder, program) = (
        Folder::with(&[("job.xml", "<job>-</job>")]),
        Program::from_source("jobs.bdy", source).unwrap(),
    );
    let mut options = Options::default();
    options.arguments = vec!["a".into(), "b".into()];
    options.memory_limit = Some(16 << 20);
    options.printed = Box::new(File::create(folder.path("printed")).unwrap());
    let (mut transformer, mut other) =
        (program.transformer_with(options).unwrap(), program.transformer().unwrap());
    for (document, kind, words) in [
        ("<job>zero</job>", ErrorKind::Failure, "jobs.bdy:5:"),
        ("<job>deep</job>", ErrorKind::Failure, "stack overflow"),
        ("<job>grow</job>", ErrorKind::Failure, "out of memory"),
        ("<job>exit</job>", ErrorKind::Failure, "status 4"),
        ("<job>", ErrorKind::Document, "in.xml:1:"),
        ("<other/>", ErrorKind::Document, "in.xml:1:"),
    ] {
        let error = transformer.transform("in.xml", document).unwrap_err();
        assert!(error.kind == kind && error.to_string().contains(words), "{error}");
        assert_eq!(transformer.transform_file(folder.path("job.xml")).unwrap(), "a-b");
        assert_eq!(
            other.transform_file(folder.path("missing.xml")).unwrap_err().kind,
            ErrorKind::Io
        );
    }
    assert_eq!(folder.read("printed").unwrap(), "------");
}

#[test]
fn diagnostics_are_data() {
    let error = Program::from_source("bad.bdy", "let é = 1\nlet b = \"é\" ^ é").unwrap_err();
    let [diagnostic] = &error.diagnostics[..] else { panic!("{error}") };
    let place = diagnostic.location.as_ref().unwrap();
    assert_eq!((error.kind, diagnostic.severity), (ErrorKind::Program, Severity::Error));
    assert_eq!((place.line, place.column, place.end_line, place.end_column), (2, 15, 2, 16));

    let error = Program::from_source("plain.bdy", "let x = 1").unwrap_err();
    assert!(error.to_string().contains("needs a `main`"), "{error}");

    let program =
        Program::from_source("warned.bdy", "let Some x = None\nlet main (a : <a/>) = a").unwrap();
    assert_eq!(program.warnings()[0].severity, Severity::Warning);
    assert_eq!(program.transformer().unwrap_err().kind, ErrorKind::Failure);
}
