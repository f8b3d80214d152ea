//! Random uses of binders, against terms with de Bruijn indices.

use bindery_core::tree::DataId;
use fastrand::Rng;

use super::run;
use crate::binder::{self, Nominal};
use crate::{Context, Outcome, Value, View, compare};

#[derive(Clone, Debug, PartialEq)]
enum Term {
    Leaf,
    /// By the depth of its open binder.
    Free(usize),
    Bound(usize),
    Pair(Box<[Term; 2]>),
    Abstraction(Box<Term>),
}

impl Term {
    fn replace(&self, depth: usize, change: &impl Fn(&Term, usize) -> Option<Term>) -> Term {
        match self {
            Term::Pair(parts) => {
                Term::Pair(Box::new(parts.each_ref().map(|it| it.replace(depth, change))))
            }
            Term::Abstraction(body) => Term::Abstraction(Box::new(body.replace(depth + 1, change))),
            leaf => change(leaf, depth).unwrap_or(leaf.clone()),
        }
    }

    fn close(&self, level: usize) -> Term {
        let bind = |leaf: &Term, depth| (*leaf == Term::Free(level)).then_some(Term::Bound(depth));
        Term::Abstraction(Box::new(self.replace(0, &bind)))
    }

    fn instantiate(&self, argument: &Term) -> Term {
        self.replace(0, &|leaf, depth| (*leaf == Term::Bound(depth)).then(|| argument.clone()))
    }

    fn sum(&self, weight: &impl Fn(&Term) -> usize) -> usize {
        match self {
            Term::Pair(parts) => weight(self) + parts[0].sum(weight) + parts[1].sum(weight),
            Term::Abstraction(body) => weight(self) + body.sum(weight),
            leaf => weight(leaf),
        }
    }

    fn mentions(&self, level: usize) -> bool {
        self.sum(&|term| usize::from(*term == Term::Free(level))) > 0
    }
}

struct Machine<'a> {
    context: &'a Context,
    random: Rng,
    open: Vec<Nominal>,
    pool: Vec<(Value, Term)>,
    escapes: [usize; 2],
}

impl Machine<'_> {
    fn read(&self, value: &Value, bound: &mut Vec<Nominal>) -> Term {
        match value.view() {
            View::Nominal(nominal) => match bound.iter().rev().position(|it| *it == nominal) {
                Some(index) => Term::Bound(index),
                None => Term::Free(self.open.iter().position(|it| *it == nominal).expect("open")),
            },
            View::Abstraction(nominal, body) => {
                bound.push(nominal);
                let body = self.read(body, bound);
                bound.pop();
                Term::Abstraction(Box::new(body))
            }
            View::Int(_) => Term::Leaf,
            _ => Term::Pair(Box::new([0, 1].map(|index| self.read(&value.fields()[index], bound)))),
        }
    }

    /// Often the only reference, so that substitution works in place.
    fn pick(&mut self) -> (Value, Term) {
        let recent = self.pool.len().saturating_sub(self.random.usize(1..6));
        match self.random.u8(..8) {
            0 | 1 if !self.open.is_empty() => {
                let level = self.open.len()
                    - 1
                    - self.random.usize(..self.open.len()) / self.random.usize(1..9);
                (self.open[level].value(), Term::Free(level))
            }
            _ if self.pool.is_empty() => (Value::int(0), Term::Leaf),
            2 | 3 => self.pool.remove(recent),
            4 => self.pool[self.random.usize(..self.pool.len())].clone(),
            _ => self.pool[recent].clone(),
        }
    }

    fn keep(&mut self, value: Value, term: Term) {
        if term.sum(&|_| 1) < 150 {
            assert_eq!(self.read(&value, &mut Vec::new()), term);
            self.pool.push((value, term));
        }
    }

    fn step(&mut self, wanted_depth: usize) -> Outcome<()> {
        let context = self.context;
        let ((first, one), (second, other)) = (self.pick(), self.pick());
        match (self.random.u8(..10), &one) {
            (0..3, _) if self.open.len() <= wanted_depth && self.random.u8(..4) > 0 => {
                let nominal = binder::open(context, DataId::LIST, &first);
                assert!(!self.open.contains(&Nominal(nominal.word())));
                self.open.push(Nominal(nominal.word()));
                if let Term::Abstraction(body) = &one {
                    let opened = body.instantiate(&Term::Free(self.open.len() - 1));
                    self.keep(binder::instantiate(context, first, &nominal)?, opened);
                }
            }
            (0..3, _) if !self.open.is_empty() => self.close(first, one),
            (3..7, Term::Abstraction(body)) => {
                self.keep(binder::instantiate(context, first, &second)?, body.instantiate(&other));
            }
            (7, _) if !self.open.is_empty() => {
                let level = self.random.usize(..self.open.len());
                assert_eq!(binder::occurs(context, self.open[level], &first)?, one.mentions(level));
                self.keep(
                    binder::abstract_over(context, self.open[level], first),
                    one.close(level),
                );
            }
            _ => {
                assert_eq!(compare::equal(context, &first, &second)?, one == other);
                self.keep(Value::tuple([first, second]), Term::Pair(Box::new([one, other])));
            }
        }
        Ok(())
    }

    fn close(&mut self, value: Value, term: Term) {
        let level = self.open.len() - 1;
        self.pool.retain(|(_, term)| !term.mentions(level));
        if self.random.bool() {
            self.open.pop();
            return self.keep(binder::close_abstraction(self.context, value), term.close(level));
        }
        let escaped = binder::close_checked(self.context, &value, "X").is_err();
        assert_eq!(escaped, term.mentions(level));
        self.escapes[usize::from(escaped)] += 1;
        self.open.pop();
        if !escaped {
            self.keep(value, term);
        }
    }
}

#[test]
fn binders_agree_with_de_bruijn_indices() {
    for seed in 0..24 {
        run(|context| {
            let random = Rng::with_seed(seed);
            let mut machine =
                Machine { context, random, open: vec![], pool: vec![], escapes: [0; 2] };
            for _ in 0..1500 {
                machine.step([2, 8, 40][seed as usize % 3])?;
            }
            assert!(machine.escapes.iter().all(|&count| count > 0));
            for (value, term) in &machine.pool {
                assert_eq!(&machine.read(value, &mut Vec::new()), term);
            }
            Ok(())
        });
    }
}
