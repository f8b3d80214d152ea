//! Curry-style typing, `Γ ⊢ M : A`, decided by unification. It finds the principal type.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reduce::instance;
use super::{Constant, Form, Term};
use crate::problem::{Fallible, Problem, Severity};
use crate::show::text::{ARROW, Style};
use crate::show::{Recorder, Text};
use crate::syntax::{Name, Scope, deep, excerpt};

/// The most nodes that are typed, counting each instance, and the most that a printed type has.
const LARGEST: usize = 4_000_000;

pub(super) fn infer(term: &Term, recorder: &mut Recorder) -> Fallible<Text> {
    let mut inference = Inference::default();
    let mut result = inference.run(term, &mut Recorder::new(false))?;
    if inference.size(result, &mut FxHashMap::default()) > LARGEST {
        return Err(too_large());
    }
    // Printing the result first gives its variables the first letters.
    let text = inference.text(result);
    if recorder.is_on() {
        // A second run makes the same nodes in the same order, and finds them solved.
        result = inference.run(term, recorder)?;
        debug_assert_eq!(inference.text(result).to_string(), text.to_string());
    }
    Ok(text)
}

fn too_large() -> Problem {
    Problem::new(Severity::Failed, format!("typing this term passes the limit of {LARGEST} nodes"))
}

/// An index into [`Inference::nodes`].
type Type = usize;

#[derive(Clone, Copy)]
enum Node {
    Unknown,
    Same(Type),
    Base(&'static str),
    Arrow(Type, Type),
}

#[derive(Default)]
struct Inference {
    nodes: Vec<Node>,
    made: usize,
    visited: usize,
    scope: Scope<Type>,
    letters: FxHashMap<Type, Name>,
}

impl Inference {
    fn run(&mut self, term: &Term, recorder: &mut Recorder) -> Fallible<Type> {
        (self.made, self.visited, self.scope) = (0, 0, Scope::default());
        for name in term.free_variables() {
            let unknown = self.make(Node::Unknown);
            self.scope.push(&name, unknown);
        }
        self.infer(term, recorder)
    }

    fn infer(&mut self, term: &Term, recorder: &mut Recorder) -> Fallible<Type> {
        self.visited += 1;
        if self.visited > LARGEST {
            return Err(too_large());
        }
        let start = recorder.start();
        let (rule, result) = deep(|| self.apply_rule(term, recorder))?;
        recorder.conclude(start, rule, || {
            let context: Vec<(Name, Type)> =
                self.scope.visible().map(|(name, bound)| (name.clone(), *bound)).collect();
            let result = self.text(result);
            Text::judgement(
                context.iter().map(|(name, bound)| (name, self.text(*bound))),
                term.text(),
                result,
            )
        });
        Ok(result)
    }

    fn apply_rule(
        &mut self,
        term: &Term,
        recorder: &mut Recorder,
    ) -> Fallible<(&'static str, Type)> {
        let children = term.children();
        Ok(match term.operator() {
            Form::Variable(name) => {
                ("Var", *self.scope.get(name).expect("free variables were given types"))
            }
            Form::Numeral(_) => ("Const", self.make(Node::Base("num"))),
            Form::String(_) => ("Const", self.make(Node::Base("string"))),
            Form::Constant(constant) => {
                let num = self.make(Node::Base("num"));
                let unary = self.make(Node::Arrow(num, num));
                (
                    "Const",
                    if *constant == Constant::Add {
                        self.make(Node::Arrow(num, unary))
                    } else {
                        unary
                    },
                )
            }
            Form::Lambda(name) => {
                let parameter = self.make(Node::Unknown);
                self.scope.push(name, parameter);
                let body = self.infer(&children[0], recorder)?;
                self.scope.pop(1);
                ("Lam", self.make(Node::Arrow(parameter, body)))
            }
            Form::Apply => {
                let function = self.infer(&children[0], recorder)?;
                let argument = self.infer(&children[1], recorder)?;
                ("App", self.call(term, function, argument)?)
            }
            Form::Let(family) => {
                let mut types = Vec::new();
                for (index, member) in family.instances.iter().enumerate() {
                    let typed = self.infer(&instance(term, family, index), recorder);
                    types.push(typed.map_err(|problem| {
                        problem.note(format!("in the instance `{}`", member.name))
                    })?);
                }
                for (member, bound) in family.instances.iter().zip(types) {
                    self.scope.push(&member.name, bound);
                }
                let body = self.infer(&children[1], recorder)?;
                self.scope.pop(family.instances.len());
                ("Let", body)
            }
        })
    }

    fn call(&mut self, term: &Term, function: Type, argument: Type) -> Fallible<Type> {
        let (parameter, result) = (self.make(Node::Unknown), self.make(Node::Unknown));
        let arrow = self.make(Node::Arrow(parameter, result));
        let (head, operand) = (&term.children()[0], &term.children()[1]);
        let root = self.find(function);
        let (parameter, result) = match self.nodes[root] {
            Node::Arrow(parameter, result) => (parameter, result),
            Node::Base(base) => {
                let message =
                    format!("`{}` has type {base}, so it cannot be applied", head.excerpt());
                return Err(Problem::rejected(head.span(), message));
            }
            _ => {
                self.nodes[root] = Node::Same(arrow);
                (parameter, result)
            }
        };
        self.unify(parameter, argument).map_err(|reason| {
            let (expected, found) = (excerpt(&self.text(parameter)), excerpt(&self.text(argument)));
            let message = format!(
                "`{}` has type {found}, but `{}` expects {expected}",
                operand.excerpt(),
                head.excerpt()
            );
            reason.into_iter().fold(Problem::rejected(term.span(), message), Problem::note)
        })?;
        Ok(result)
    }

    /// The error may hold a reason other than that two types differ.
    fn unify(&mut self, left: Type, right: Type) -> Result<(), Option<&'static str>> {
        let (left, right) = (self.find(left), self.find(right));
        match (self.nodes[left], self.nodes[right]) {
            _ if left == right => return Ok(()),
            (Node::Unknown, _) if self.occurs(left, right) => {
                return Err(Some("a type cannot contain itself"));
            }
            (Node::Unknown, _) => {}
            (_, Node::Unknown) => return self.unify(right, left),
            (Node::Base(first), Node::Base(second)) if first == second => {}
            (Node::Arrow(from, to), Node::Arrow(other_from, other_to)) => {
                deep(|| self.unify(from, other_from).and_then(|()| self.unify(to, other_to)))?;
            }
            _ => return Err(None),
        }
        self.nodes[left] = Node::Same(right);
        Ok(())
    }

    fn occurs(&mut self, unknown: Type, within: Type) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![within];
        while let Some(part) = pending.pop() {
            let part = self.find(part);
            match self.nodes[part] {
                _ if part == unknown => return true,
                Node::Arrow(from, to) if seen.insert(part) => pending.extend([from, to]),
                _ => {}
            }
        }
        false
    }

    fn make(&mut self, node: Node) -> Type {
        if self.made == self.nodes.len() {
            self.nodes.push(node);
        }
        self.made += 1;
        self.made - 1
    }

    fn find(&mut self, mut current: Type) -> Type {
        while let Node::Same(next) = self.nodes[current] {
            if let Node::Same(further) = self.nodes[next] {
                self.nodes[current] = Node::Same(further);
            }
            current = next;
        }
        current
    }

    fn size(&mut self, whole: Type, known: &mut FxHashMap<Type, usize>) -> usize {
        let whole = self.find(whole);
        let Node::Arrow(from, to) = self.nodes[whole] else { return 1 };
        if !known.contains_key(&whole) {
            let size = deep(|| self.size(from, known).saturating_add(self.size(to, known)));
            known.insert(whole, size.saturating_add(1));
        }
        known[&whole]
    }

    fn text(&mut self, whole: Type) -> Text {
        match self.size(whole, &mut FxHashMap::default()) {
            0..=LARGEST => Text::build(|text| self.print(whole, false, text)),
            _ => Text::prose("(too large to show)"),
        }
    }

    fn print(&mut self, whole: Type, is_parameter: bool, text: &mut Text) {
        let whole = self.find(whole);
        match self.nodes[whole] {
            Node::Base(name) => text.word(Style::Constant, name),
            Node::Arrow(from, to) => text.bracketed(is_parameter, |text| {
                deep(|| self.print(from, true, text));
                deep(|| self.print(to, false, text.glyph(ARROW)));
            }),
            Node::Unknown | Node::Same(_) => {
                let count = self.letters.len();
                let letter = char::from(b'a' + (count % 26) as u8);
                let name = || {
                    if count < 26 { letter.to_string() } else { format!("{letter}{}", count / 26) }
                };
                text.variable(self.letters.entry(whole).or_insert_with(|| name().into()))
            }
        };
    }
}
