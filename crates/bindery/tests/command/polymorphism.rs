//! A polymorphic function behaves as its copy with the type arguments written in.

use fastrand::Rng;

use crate::support::Folder;

/// A proxy has no subtypes, so it passes a type argument exactly.
const DECLARATIONS: &str =
    "type p = P  type q = Q  type r = R\ntype 'a proxy = Proxy | Both of ('a -> 'a)\n";

enum Type {
    Letter(char),
    Variable(usize),
    Concat(Box<Type>, Box<Type>),
    Union(Box<Type>, Box<Type>),
    Repeat(Box<Type>, char),
}

fn generate(rng: &mut Rng, depth: u32, with_variables: bool) -> Type {
    let choice = rng.u32(if depth == 0 { 0..3 } else { 1..7 });
    let mut part = || Box::new(generate(rng, depth - 1, with_variables));
    match choice {
        1 | 2 if with_variables => Type::Variable(rng.usize(..2)),
        ..3 => Type::Letter(rng.char('p'..='r')),
        3 => Type::Concat(part(), part()),
        4 => Type::Union(part(), part()),
        _ => Type::Repeat(part(), ['*', '*', '+', '?'][rng.usize(..4)]),
    }
}

impl Type {
    fn source(&self, arguments: &[String]) -> String {
        match self {
            Type::Letter(letter) => letter.to_string(),
            Type::Variable(index) => arguments[*index].clone(),
            Type::Concat(left, right) => {
                format!("({}, {})", left.source(arguments), right.source(arguments))
            }
            Type::Union(left, right) => {
                format!("({} | {})", left.source(arguments), right.source(arguments))
            }
            Type::Repeat(inner, suffix) => format!("({}{suffix} )", inner.source(arguments)),
        }
    }

    fn sample(&self, rng: &mut Rng, arguments: &[Type]) -> Vec<String> {
        let parts = match self {
            Type::Letter(letter) => return vec![letter.to_uppercase().collect()],
            Type::Variable(index) => vec![&arguments[*index]],
            Type::Concat(left, right) => vec![&**left, right],
            Type::Union(left, right) => vec![if rng.bool() { &**left } else { right }],
            Type::Repeat(inner, '?') => vec![&**inner; rng.usize(..2)],
            Type::Repeat(inner, suffix) => {
                vec![&**inner; rng.usize(usize::from(*suffix == '+')..3)]
            }
        };
        parts.into_iter().flat_map(|part| part.sample(rng, arguments)).collect()
    }
}

/// A function with a random match, and its calls: generic, and with the arguments written in.
fn twins(rng: &mut Rng) -> [String; 2] {
    let (input, arguments) = (generate(rng, 3, true), [(); 2].map(|()| generate(rng, 2, false)));
    let arms: Vec<_> = (0..3).map(|_| [(); 2].map(|()| generate(rng, 1, true))).collect();
    let values: Vec<_> = (0..4).map(|_| input.sample(rng, &arguments).join(", ")).collect();
    let written = arguments.map(|argument| argument.source(&[]));
    [["'a".to_owned(), "'b".to_owned()], written.clone()].map(|names| {
        let [a, b] = &names;
        let mut text = format!(
            "let f (_ : {{{a}}} proxy) (_ : {{{b}}} proxy) (input : {{{}}}) : string = match input with\n",
            input.source(&names)
        );
        for (number, [first, second]) in arms.iter().enumerate() {
            let last = if number == 1 { ", _" } else { "" };
            let pattern = format!("x : {}, y : {}{last}", first.source(&names), second.source(&names));
            text += &format!("  | {{{pattern}}} -> show ({number}, x, y)\n");
        }
        let [a, b] = &written;
        let call = |value| format!("f (Proxy : {{{a}}} proxy) (Proxy : {{{b}}} proxy) {{{value}}}");
        let calls: Vec<_> = values.iter().map(call).collect();
        format!("{text}  | _ -> \"none\";;\n[{}];;\n", calls.join("; "))
    })
}

#[test]
fn a_polymorphic_function_behaves_as_its_copy() {
    let mut rng = Rng::with_seed(84);
    let (generic, copies): (Vec<_>, Vec<_>) =
        (0..100).map(|_| <(_, _)>::from(twins(&mut rng))).unzip();
    let run = |functions: &[String], engine: &str| {
        let folder = Folder::with(&[("a.bdy", &(DECLARATIONS.to_owned() + &functions.concat()))]);
        let outcome = folder.run(&format!("run a.bdy --engine {engine} --count-leaks"));
        assert_eq!(
            outcome.status,
            0,
            "{}",
            outcome.stderr.split_once("error").unwrap_or_default().1
        );
        outcome.stdout
    };
    let expected = run(&copies, "reference");
    assert!(["(0, ", "(1, ", "(2, ", "none"].iter().all(|arm| expected.matches(arm).count() > 5));
    for engine in ["reference", "native"] {
        let actual = run(&generic, engine);
        assert_eq!(actual.lines().count(), generic.len());
        for ((actual, expected), source) in actual.lines().zip(expected.lines()).zip(&generic) {
            assert_eq!(actual, expected, "{source}");
        }
    }
}
