//! Failures while running: what they say, and where.

use super::{ENGINES, Engine, assert_prints, run};

/// Gives the message, and the text that the diagnostic underlines. The program is one line.
fn failure(engine: Engine, program: &str) -> (String, String) {
    let outcome = run(engine, program);
    assert!(outcome.status == 3 && !outcome.stderr.contains("leaked"), "{program}: {outcome:?}");
    let lines: Vec<_> =
        outcome.stderr.lines().skip_while(|it| !it.starts_with("error: ")).collect();
    let marks = lines.iter().position(|line| line.contains('^') && !line.starts_with('1'));
    let marks = marks.unwrap_or_else(|| panic!("{program}: no place in {}", outcome.stderr));
    let underlined = lines[marks - 1].chars().zip(lines[marks].chars()).filter(|it| it.1 == '^');
    (lines[0]["error: ".len()..].to_owned(), underlined.map(|it| it.0).collect())
}

#[test]
fn both_engines_name_the_cause_and_the_place() {
    for (program, message, place) in [
        ("let f x = x + 1;; f max_int", "integer overflow", "x + 1"),
        ("let f x = if x < 0 then x - 1 else 0;; f min_int", "integer overflow", "x - 1"),
        ("let f x y = x - y;; List.map (f min_int) [0; 1]", "integer overflow", "x - y"),
        ("let f x = x * 2;; List.map f [max_int]", "integer overflow", "x * 2"),
        ("let f x = -x;; List.map f [min_int]", "integer overflow", "-x"),
        ("let f x y = x / y;; List.map (f min_int) [-1]", "integer overflow", "x / y"),
        ("let f x = 1 / x;; List.map f [1; 0]", "division by zero", "1 / x"),
        ("let f x = 1 mod x;; f 0", "division by zero", "1 mod x"),
        ("let f s = [s; failwith s];; f (\"a\" ^ \"b\")", "ab", "failwith s"),
        ("let f l = List.hd l;; f [] + 1", "List.hd: the list is empty", "List.hd l"),
        ("let f l = List.nth l 3;; f [1]", "List.nth: the list has no member 3", "List.nth l 3"),
        ("List.map List.hd [[1]; []]", "List.hd: the list is empty", "List.map List.hd [[1]; []]"),
    ] {
        for engine in ENGINES {
            assert_eq!(failure(engine, program), (message.into(), place.into()), "{engine:?}");
        }
    }
}

#[test]
fn a_match_that_misses_its_value() {
    for engine in ENGINES {
        let (message, place) = failure(engine, "let f l = match l with [x] -> x;; f [1; 2]");
        assert_eq!(message, "no pattern matches the value");
        assert!(place.starts_with("match"), "{place}");
    }
}

#[test]
fn an_endless_recursion_is_a_failure() {
    for program in [
        "let rec f n = 1 + f (n + 1);; f 0",
        "let rec f n = n :: f (n + 1);; List.length (f 0)",
        "type t = T of (t -> int -> int) let f (T g as t) = let n = g t 0 in fun m -> n + m;; f (T f) 0",
    ] {
        let (message, place) = failure(Engine::Native, program);
        assert!(message.starts_with("stack overflow") && !place.is_empty(), "{program}: {message}");
    }
}

/// Division by a constant is a multiplication, and a comparison may remove an overflow check.
#[test]
fn arithmetic_is_exact_at_the_edges() {
    const MAX: i64 = i64::MAX >> 1;
    let numbers = [0, 1, -1, 6, -7, 1000002, -1000003, MAX, MAX - 1, -MAX, -MAX - 1];
    let list = numbers.map(|number| format!("({number})")).join("; ");
    let (mut program, mut expected) = (String::new(), String::new());
    for divisor in [1, 2, 3, 7, 8, 10, 1000003, (1 << 61) + 1, MAX, -2, -7] {
        program += &format!(
            "List.iter (fun n -> print_int (n / ({divisor})); print_int (n mod ({divisor}))) [{list}];;\n"
        );
        expected.extend(numbers.map(|number| format!("{}{}", number / divisor, number % divisor)));
    }
    program += &format!(
        "List.iter (fun n -> print_int (if n < max_int then n + 1 else n - 1)) [{list}];;"
    );
    expected.extend(numbers.map(|number| (number + if number < MAX { 1 } else { -1 }).to_string()));
    assert_prints(&program, &expected);
}
