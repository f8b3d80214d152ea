//! The native engine against the reference evaluator.

mod depth;
mod failures;
mod forms;
mod generate;

use crate::support::{Folder, Outcome};

/// A way to run a program.
#[derive(Clone, Copy, Debug)]
enum Engine {
    Reference,
    Native,
    /// Native, with each function compiled again after so many calls. Zero skips the quick code.
    HotAfter(u32),
}

const ENGINES: [Engine; 3] = [Engine::Reference, Engine::Native, Engine::HotAfter(0)];

/// `BINDERY_SEEDS=FIRST..END` tries other programs.
#[test]
fn generated_programs_agree_and_do_not_leak() {
    let seeds = std::env::var("BINDERY_SEEDS").unwrap_or("0..12".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let (mut tried, mut finished) = (0, 0);
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let program = generate::program(seed);
        let reference = run(Engine::Reference, &program);
        assert!(matches!(reference.status, 0 | 3), "seed {seed}: {}\n{program}", reference.stderr);
        assert!(!reference.stderr.contains("leaked"), "seed {seed}: {}", reference.stderr);
        // After two calls, a run mixes both kinds of code, and changes over within loops.
        for engine in [Engine::HotAfter(0), Engine::HotAfter(2)] {
            assert_eq!(run(engine, &program), reference, "seed {seed}, {engine:?}\n{program}");
        }
        tried += 1;
        finished += usize::from(reference.status == 0);
    }
    assert!(4 * finished >= 3 * tried, "only {finished} of {tried} programs ran to their end");
}

fn run(engine: Engine, program: &str) -> Outcome {
    let folder = Folder::with(&[("program.bdy", program)]);
    let mut command = folder.command("run program.bdy --count-leaks");
    match engine {
        Engine::Reference => command.args(["--engine", "reference"]),
        Engine::Native => &mut command,
        Engine::HotAfter(calls) => command.env("BINDERY_HOT_AFTER", calls.to_string()),
    };
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    // A signal is a status that no test expects.
    Outcome { status: output.status.code().unwrap_or(-1), stdout, stderr }
}

fn assert_prints(program: &str, expected: &str) {
    ENGINES.into_iter().for_each(|engine| assert_prints_on(engine, program, expected));
}

fn assert_prints_on(engine: Engine, program: &str, expected: &str) {
    let Outcome { status, stdout, stderr } = run(engine, program);
    assert_eq!((status, stdout.as_str()), (0, expected), "{engine:?}: {stderr}");
}
