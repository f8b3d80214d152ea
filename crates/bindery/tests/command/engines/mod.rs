//! The native engine against the reference evaluator.

mod depth;
mod failures;
mod forms;
mod generate;

use crate::support::{Folder, Outcome};

const ENGINES: [&str; 2] = ["native", "reference"];

/// `BINDERY_SEEDS=FIRST..END` tries other programs.
#[test]
fn generated_programs_agree_and_do_not_leak() {
    let seeds = std::env::var("BINDERY_SEEDS").unwrap_or("0..24".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let (mut tried, mut finished) = (0, 0);
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let program = generate::program(seed);
        let [native, reference] = ENGINES.map(|engine| run(engine, &program));
        assert!(matches!(reference.status, 0 | 3), "seed {seed}: {}\n{program}", reference.stderr);
        assert!(!reference.stderr.contains("leaked"), "seed {seed}: {}", reference.stderr);
        assert_eq!(native, reference, "seed {seed}\n{program}");
        tried += 1;
        finished += usize::from(native.status == 0);
    }
    assert!(4 * finished >= 3 * tried, "only {finished} of {tried} programs ran to their end");
}

fn run(engine: &str, program: &str) -> Outcome {
    let folder = Folder::with(&[("program.bdy", program)]);
    folder.run(&format!("run program.bdy --count-leaks --engine {engine}"))
}

fn assert_prints(program: &str, expected: &str) {
    ENGINES.into_iter().for_each(|engine| assert_prints_on(engine, program, expected));
}

fn assert_prints_on(engine: &str, program: &str, expected: &str) {
    let Outcome { status, stdout, stderr } = run(engine, program);
    assert_eq!((status, stdout.as_str()), (0, expected), "{engine}: {stderr}");
}
