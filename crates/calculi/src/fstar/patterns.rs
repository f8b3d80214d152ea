//! `allmatch` and `longmatch`: matching by derivatives of patterns (the thesis's section 6.2).
//!
//! A pattern's derivative is a choice of what may be left. Here it is a list, in order of POSIX
//! preference, from which whatever holds a `⊥` is dropped at once. `longmatch` also drops an
//! alternative whose type equals an earlier one's (Prune1), which bounds the list.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::derivative::derivative;
use super::term::{Pattern, Shape};
use super::types::Type;
use crate::problem::{Fallible, Problem, Severity};
use crate::syntax::Name;

/// The most alternatives that are derived in all.
const LIMIT: usize = 2_000_000;

/// The part of the word that each variable takes.
pub(super) type Division = Vec<(Name, Range<usize>)>;

enum Derived {
    /// `[w] x : t`, with the number of items in `w`.
    Variable(Name, usize, Type),
    Sequence(Rc<[Rc<Derived>]>),
    Choice(Vec<Rc<Derived>>),
}

/// Every way in which `word` matches, the POSIX one first; or that one alone.
pub(super) fn matches(pattern: &Pattern, word: &[Type], all: bool) -> Fallible<Vec<Division>> {
    let mut matcher = Matcher { all, work: 0 };
    let mut current = start(pattern)?;
    for label in word {
        match matcher.derive(&current, label)? {
            Some(next) => current = next,
            None => return Ok(Vec::new()),
        }
    }
    let place = |lengths: Vec<(Name, usize)>| {
        let ranges = lengths.into_iter().scan(0, |end, (name, length)| {
            Some((name, std::mem::replace(end, *end + length)..*end))
        });
        ranges.collect()
    };
    Ok(super::types::distinct(matcher.collect(&current)?.into_iter().map(place)))
}

fn start(pattern: &Pattern) -> Fallible<Rc<Derived>> {
    Ok(Rc::new(match &pattern.shape {
        Shape::Variable(name, Some(annotation)) => {
            Derived::Variable(name.clone(), 0, annotation.clone())
        }
        Shape::Sequence(parts) => {
            Derived::Sequence(parts.iter().map(start).collect::<Fallible<_>>()?)
        }
        Shape::Choice(parts) => Derived::Choice(parts.iter().map(start).collect::<Fallible<_>>()?),
        _ => {
            return Err(Problem::rejected(
                pattern.span(),
                "expected a variable with a type, as in `x : A*`",
            ));
        }
    }))
}

impl Derived {
    /// `stript p`.
    fn stripped(&self) -> Type {
        match self {
            Derived::Variable(_, _, rest) => rest.clone(),
            Derived::Sequence(parts) => {
                Type::sequence(parts.iter().map(|part| part.stripped()).collect())
            }
            Derived::Choice(parts) => {
                Type::any_of(parts.iter().map(|part| part.stripped()).collect())
                    .expect("⊥ is dropped")
            }
        }
    }
}

struct Matcher {
    all: bool,
    work: usize,
}

impl Matcher {
    /// `p/l`, unless that is `⊥`.
    fn derive(&mut self, pattern: &Derived, label: &Type) -> Fallible<Option<Rc<Derived>>> {
        self.spend(1)?;
        let mut alternatives = Vec::new();
        match pattern {
            Derived::Variable(name, taken, rest) => {
                let rest = derivative(rest, std::slice::from_ref(label));
                alternatives.extend(
                    rest.map(|rest| Rc::new(Derived::Variable(name.clone(), taken + 1, rest))),
                );
            }
            Derived::Choice(parts) => {
                for part in parts {
                    alternatives.extend(self.derive(part, label)?);
                }
            }
            Derived::Sequence(parts) => {
                let mut finished = Vec::new();
                for (index, part) in parts.iter().enumerate() {
                    if let Some(next) = self.derive(part, label)? {
                        alternatives.push(Rc::new(Derived::Sequence(
                            [&finished, &[next][..], &parts[index + 1..]].concat().into(),
                        )));
                    }
                    let Some(empty) = self.make_empty(part) else { break };
                    finished.push(empty);
                }
            }
        }
        Ok(self.choice(alternatives))
    }

    /// `mkEmpPat p`, unless that is `⊥`.
    fn make_empty(&self, pattern: &Derived) -> Option<Rc<Derived>> {
        match pattern {
            Derived::Variable(name, taken, rest) => rest
                .is_nullable()
                .then(|| Rc::new(Derived::Variable(name.clone(), *taken, Type::empty()))),
            Derived::Sequence(parts) => Some(Rc::new(Derived::Sequence(
                parts.iter().map(|part| self.make_empty(part)).collect::<Option<_>>()?,
            ))),
            Derived::Choice(parts) => {
                self.choice(parts.iter().filter_map(|part| self.make_empty(part)).collect())
            }
        }
    }

    fn choice(&self, alternatives: Vec<Rc<Derived>>) -> Option<Rc<Derived>> {
        let mut flat = Vec::new();
        for alternative in alternatives {
            match &*alternative {
                Derived::Choice(inner) => flat.extend(inner.iter().cloned()),
                _ => flat.push(alternative),
            }
        }
        let mut seen = FxHashSet::default();
        flat.retain(|alternative| self.all || seen.insert(alternative.stripped()));
        if flat.len() > 1 { Some(Rc::new(Derived::Choice(flat))) } else { flat.pop() }
    }

    /// For each way to stop here, how many items each variable has taken.
    fn collect(&mut self, pattern: &Derived) -> Fallible<Vec<Vec<(Name, usize)>>> {
        let mut ways = Vec::new();
        match pattern {
            Derived::Variable(name, taken, rest) => {
                ways.extend(rest.is_nullable().then(|| vec![(name.clone(), *taken)]))
            }
            Derived::Choice(parts) => {
                for part in parts {
                    ways.extend(self.collect(part)?);
                }
            }
            Derived::Sequence(parts) => {
                ways.push(Vec::new());
                for part in parts.iter() {
                    let endings = self.collect(part)?;
                    self.spend(ways.len() * endings.len())?;
                    ways = ways
                        .iter()
                        .flat_map(|way| {
                            endings.iter().map(move |ending| [&way[..], ending].concat())
                        })
                        .collect();
                }
            }
        }
        ways.truncate(if self.all { usize::MAX } else { 1 });
        Ok(ways)
    }

    fn spend(&mut self, work: usize) -> Fallible<()> {
        self.work += work;
        match self.work {
            ..=LIMIT => Ok(()),
            _ => Err(Problem::new(
                Severity::Failed,
                format!("matching passes the limit of {LIMIT} derivatives"),
            )),
        }
    }
}
