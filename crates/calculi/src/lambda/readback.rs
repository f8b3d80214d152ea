//! Turns a value of the environment machine back into a term.
//!
//! The term is first listed in preorder, with variables as levels. A binder then keeps the name
//! that it had in the source, unless it would capture a variable.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fast::{Address, Code, Environment, Evaluator, Suspension, Thunk, Value, done};
use super::{Form, Term};
use crate::machine::Ending;
use crate::syntax::Name;

pub(super) fn term(machine: &mut Evaluator, value: Value) -> Result<Term, Ending> {
    let entries = list(machine, value)?;
    let names = choose_names(&entries, &machine.sources);
    Ok(build(&entries, &names, &machine.sources))
}

#[derive(Clone, Copy)]
enum Entry {
    /// A copy of a node of the source; its children follow.
    Node(Address),
    /// The start of the scope of that node's variable.
    Binder(Address),
    Bound(usize),
    Number(i64),
}

enum Task {
    Value(Value),
    Thunk(Thunk),
    Code(Address, Environment),
    /// The body of a λ or `let`.
    Scope(Address, Environment),
}

/// The entries, each with the number of binders around it.
fn list(machine: &mut Evaluator, value: Value) -> Result<Vec<(Entry, usize)>, Ending> {
    let is_strong = machine.strategy.is_strong();
    let mut entries = Vec::new();
    let mut binders = 0;
    let mut tasks = vec![(Task::Value(value), 0)];
    while let Some((task, depth)) = tasks.pop() {
        if entries.len() - binders > machine.limits.size.max(machine.code.len()) {
            return Err(Ending::TooLarge(machine.limits.size));
        }
        let (entry, parts) = match task {
            Task::Thunk(thunk) if is_strong => {
                (None, [Some(Task::Value(machine.force(&thunk)?)), None])
            }
            Task::Thunk(thunk) => match thunk.borrow().clone() {
                Suspension::Done(value) => (None, [Some(Task::Value(value)), None]),
                Suspension::Delayed(address, environment) => {
                    (None, [Some(Task::Code(address, environment)), None])
                }
            },
            Task::Scope(binder, environment) => {
                entries.push((Entry::Binder(binder), depth));
                binders += 1;
                let (body, environment) =
                    (machine.body(binder), environment.with(done(Value::Parameter(depth))));
                let body = match is_strong {
                    true => Task::Value(machine.run(body, environment)?),
                    false => Task::Code(body, environment),
                };
                tasks.push((body, depth + 1));
                continue;
            }
            Task::Value(Value::Closure(binder, environment)) => {
                // A blocked `let` has been listed already.
                let node =
                    matches!(machine.code[binder], Code::Lambda(_)).then_some(Entry::Node(binder));
                (node, [Some(Task::Scope(binder, environment)), None])
            }
            Task::Value(Value::Number(number)) => (Some(Entry::Number(number)), [None, None]),
            Task::Value(Value::Inert(address)) => (Some(Entry::Node(address)), [None, None]),
            Task::Value(Value::Parameter(level)) => (Some(Entry::Bound(level)), [None, None]),
            Task::Value(Value::Blocked(node, children)) => (
                Some(Entry::Node(node)),
                [0, 1].map(|index| Some(Task::Thunk(children[index].clone()))),
            ),
            Task::Code(address, environment) => {
                let code = |part| Some(Task::Code(part, environment.clone()));
                let scope = || Some(Task::Scope(address, environment.clone()));
                let node = Some(Entry::Node(address));
                match machine.code[address] {
                    Code::Bound(level) => {
                        (None, [Some(Task::Thunk(environment.get(level).clone())), None])
                    }
                    Code::Number(_) | Code::Inert => (node, [None, None]),
                    Code::Lambda(_) => (node, [scope(), None]),
                    Code::Let(definition, _) => (node, [code(definition), scope()]),
                    Code::Apply(left, right) | Code::Arithmetic(_, left, right) => {
                        (node, [code(left), code(right)])
                    }
                }
            }
        };
        entries.extend(entry.map(|entry| (entry, depth)));
        tasks.extend(parts.into_iter().rev().flatten().map(|part| (part, depth)));
    }
    Ok(entries)
}

/// The name of each binder and each bound variable, in order.
fn choose_names(entries: &[(Entry, usize)], sources: &[&Term]) -> Vec<Name> {
    // Each binder, with whether it keeps its name; and the binder that each name is taken from.
    let mut binders: Vec<(&Name, bool)> = Vec::new();
    let mut references = Vec::new();
    let mut scope: Vec<usize> = Vec::new();
    // For each name of the source, the binders in scope that still keep it.
    let mut keepers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for &(entry, depth) in entries {
        for binder in scope.drain(depth..).rev() {
            keepers.entry(binders[binder].0).or_default().pop_if(|last| *last == binder);
        }
        let (name, target) = match entry {
            Entry::Binder(address) => {
                let (Form::Lambda(name) | Form::Let(name)) = sources[address].operator() else {
                    unreachable!("only these bind")
                };
                keepers.entry(name).or_default().push(binders.len());
                scope.push(binders.len());
                references.push(binders.len());
                binders.push((name, true));
                continue;
            }
            Entry::Bound(level) => {
                references.push(scope[level]);
                match binders[scope[level]] {
                    (name, true) => (name, Some(scope[level])),
                    (_, false) => continue,
                }
            }
            Entry::Node(address) => match sources[address].operator() {
                Form::Variable(name) => (name, None),
                _ => continue,
            },
            Entry::Number(_) => continue,
        };
        let rivals = keepers.entry(name).or_default();
        while let Some(rival) = rivals.pop_if(|rival| Some(*rival) != target) {
            binders[rival].1 = false;
        }
    }
    let taken: FxHashSet<&str> = keepers.into_keys().collect();
    let mut counters: FxHashMap<&str, u64> = FxHashMap::default();
    let mut names: Vec<Name> = binders.iter().map(|binder| binder.0.clone()).collect();
    for (index, (name, _)) in binders.iter().enumerate().filter(|(_, binder)| !binder.1) {
        let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
        let counter = counters.entry(stem).or_default();
        while taken.contains(&*names[index]) {
            *counter += 1;
            names[index] = format!("{stem}{counter}").into();
        }
    }
    references.into_iter().map(|binder| names[binder].clone()).collect()
}

fn build(entries: &[(Entry, usize)], names: &[Name], sources: &[&Term]) -> Term {
    let mut names = names.iter().rev().cloned();
    let mut name = || names.next().expect("a name was chosen");
    let mut binders = Vec::new();
    let mut terms: Vec<Term> = Vec::new();
    for &(entry, _) in entries.iter().rev() {
        match entry {
            Entry::Binder(_) => binders.push(name()),
            Entry::Bound(_) => terms.push(Term::new(Form::Variable(name()), [], 0..0)),
            Entry::Number(number) => terms.push(Term::new(Form::Number(number), [], 0..0)),
            Entry::Node(address) => {
                let source = sources[address];
                let mut form = source.operator().clone();
                if let Form::Lambda(name) | Form::Let(name) = &mut form {
                    *name = binders.pop().expect("its binder follows it");
                }
                let children: Vec<Term> =
                    terms.drain(terms.len() - source.children().len()..).rev().collect();
                terms.push(source.becomes(form, children));
            }
        }
    }
    terms.pop().expect("the entries are one term")
}
