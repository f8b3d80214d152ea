//! Generated λ-terms, on both engines, against de Bruijn indices.

use fastrand::Rng;

use crate::support::Folder;

#[derive(Clone, PartialEq)]
enum Term {
    Index(usize),
    App(Box<Term>, Box<Term>),
    Lam(Box<Term>),
}

use Term::{App, Index, Lam};

fn app(function: Term, argument: Term) -> Term {
    App(Box::new(function), Box::new(argument))
}

fn lam(body: Term) -> Term {
    Lam(Box::new(body))
}

impl Term {
    fn random(random: &mut Rng, scope: usize, size: usize) -> Term {
        let left = random.usize(..=size);
        match random.u8(..5) {
            _ if size <= 1 && scope > 0 => Index(random.usize(..scope)),
            _ if size <= 1 => lam(Index(0)),
            0 | 1 => lam(Term::random(random, scope + 1, size - 1)),
            2 => app(
                lam(Term::random(random, scope + 1, left)),
                Term::random(random, scope, size - left),
            ),
            _ => app(Term::random(random, scope, left), Term::random(random, scope, size - left)),
        }
    }

    /// Replaces each free index by what `change` gives for it, which is shifted under binders.
    fn replace(&self, depth: usize, change: &dyn Fn(usize) -> Term) -> Term {
        match self {
            Index(index) if *index < depth => self.clone(),
            Index(index) if depth == 0 => change(*index),
            Index(index) => change(index - depth).replace(0, &|free| Index(free + depth)),
            App(function, argument) => {
                app(function.replace(depth, change), argument.replace(depth, change))
            }
            Lam(body) => lam(body.replace(depth + 1, change)),
        }
    }

    fn substitute(&self, argument: &Term) -> Term {
        self.replace(0, &|index| index.checked_sub(1).map_or(argument.clone(), Index))
    }

    fn step(&self) -> Option<Term> {
        match self {
            Index(_) => None,
            Lam(body) => body.step().map(lam),
            App(function, argument) => match &**function {
                Lam(body) => Some(body.substitute(argument)),
                _ => (function.step().map(|next| app(next, (**argument).clone())))
                    .or_else(|| argument.step().map(|next| app((**function).clone(), next))),
            },
        }
    }

    fn normal(&self) -> Option<Term> {
        let steps = std::iter::successors(Some(self.clone()), Term::step);
        let small = steps.take(40).take_while(|term| term.source(40).len() < 3000);
        small.last().filter(|term| term.step().is_none())
    }

    /// As Bindery prints it under `depth` binders.
    fn source(&self, depth: usize) -> String {
        let name = |level: usize| match level / 6 {
            0 => "XYZUVW"[level..=level].to_owned(),
            round => format!("{}{round}", &"XYZUVW"[level % 6..=level % 6]),
        };
        match self {
            Index(index) => name(depth - 1 - index),
            App(function, argument) => {
                format!("App ({}, {})", function.source(depth), argument.source(depth))
            }
            Lam(body) => format!("Lam ({}\\ {})", name(depth), body.source(depth + 1)),
        }
    }
}

const DEFINITIONS: &str = r"
type term = App of term * term | Lam of term => term
let rec head t = match t with
  | App (f, a) -> (match head f with Lam r -> head (r @ a) | f -> App (f, a))
  | _ -> t
let rec normal t = match head t with
  | Lam r -> Lam (X\ normal (r @ X))
  | App (f, a) -> App (normal f, normal a)
  | nab X in X -> X
let rec same s t = match (s, t) with
  | (Lam a, Lam b) -> (new X in same (a @ X) (b @ X))
  | (App (f, a), App (g, b)) -> same f g && same a b
  | nab X in (X, X) -> true
  | _ -> false
let under f t = match t with
  | Lam outer -> Lam (X\ match outer @ X with Lam r -> f X r | other -> other)
  | other -> other
let normal_form = normal
let opened_twice = under (fun _ r -> Lam (A\ App (r @ A, Lam (B\ App (r @ B, r @ A)))))
let into_itself = under (fun _ r -> Lam (A\ r @ (r @ A)))
let into_own_body = under (fun x r -> r @ (App (x, Lam r)))
let swapped t = match t with Lam (X\ Lam (Y\ r @ X Y)) -> Lam (Y\ Lam (X\ r @ X Y)) | other -> other
let vacuous t = match t with Lam (X\ Lam (Y\ _r @ X)) -> true | _ -> false
let equalities s t = (s = t, same s t, compare s t = 0, compare s t = - (compare t s));;
";

#[test]
fn generated_terms_agree_with_de_bruijn_indices() {
    let mut random = Rng::with_seed(7);
    let (mut program, mut expected) = (DEFINITIONS.to_owned(), Vec::new());
    for round in 0..40 {
        // The body's index 0 is the variable of `r`, and 1 is the open variable outside it.
        let body = Term::random(&mut random, 2, 1 + round / 2);
        let opened = |argument: Term, outer: usize| {
            body.replace(0, &|index| if index == 0 { argument.clone() } else { Index(outer) })
        };
        let term = lam(lam(body.clone()));
        let twice = app(body.clone(), lam(app(opened(Index(0), 2), opened(Index(1), 2))));
        let results = [
            ("normal_form", term.normal()),
            ("opened_twice", Some(lam(lam(twice)))),
            ("into_itself", Some(lam(lam(opened(body.clone(), 1))))),
            ("into_own_body", Some(lam(opened(app(Index(0), lam(body.clone())), 0)))),
            ("swapped", Some(lam(lam(opened(Index(1), 0))))),
        ];
        program += &format!("let t = {};;\n", term.source(0));
        for (function, result) in results {
            program.extend(result.as_ref().map(|_| format!("{function} t;;\n")));
            expected.extend(result.map(|result| result.source(0)));
        }
        let other = if round % 3 == 0 {
            term.clone()
        } else {
            lam(lam(Term::random(&mut random, 2, 1 + round / 8)))
        };
        program += &format!("(vacuous t, equalities t ({}));;\n", other.source(3));
        let (vacuous, same) = (opened(Index(5), 1) == body, term == other);
        expected.push(format!("({vacuous}, ({same}, {same}, {same}, true))"));
    }
    let folder = Folder::with(&[("terms.bdy", &program)]);
    for engine in ["native", "reference"] {
        let outcome = folder.run(&format!("run --engine {engine} terms.bdy"));
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        assert_eq!(outcome.stdout.lines().collect::<Vec<_>>(), expected, "{engine}");
    }
}
