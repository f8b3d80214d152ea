//! What XHaskell's forms need from inference beyond what `.bdy` has.

mod attributes;
mod comprehension;
mod foreign;
mod label;
mod number;
mod tuple;

use std::path::Path;
use std::sync::Arc;

use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression, ExpressionKind, Name};

pub(super) use foreign::{Bridge, Direction};
pub(super) use number::Number;

use super::application::Argument;
use super::{Goal, Inference, Root};
use crate::problem::Problem;
use crate::scope::{Entry, Meaning, Namespace, Space};
use crate::typed::{BindingId, Statement, Term};
use crate::types::{Node, Type};

pub(super) const PRELUDE: &str = "haskell/Prelude.xhs";

impl Inference {
    /// `None` while the prelude itself is being checked.
    fn prelude(&mut self) -> Option<Arc<Namespace>> {
        self.library_file(Path::new(PRELUDE))
    }

    /// What a name means in the prelude, whatever the file has given it to.
    fn standard(&mut self, space: Space, name: &str) -> Option<Meaning> {
        match self.prelude() {
            Some(prelude) => prelude.get(space, name).cloned(),
            None => self.file.scope.get(space, name).cloned(),
        }
    }

    fn call_standard(
        &mut self,
        function: &str,
        arguments: Vec<Argument>,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let Some(Meaning::Binding(function)) = self.standard(Space::Value, function) else {
            return (Term::Error, Type::ERROR);
        };
        let callee = self.instantiate(function, span);
        self.call(callee, span, arguments, goal, span)
    }

    /// Runs `main :: IO ()`, if an XHaskell program has it.
    pub(crate) fn run_haskell_main(&mut self) {
        let Some(&Meaning::Binding(main)) = self.file.scope.exports.get(Space::Value, "main")
        else {
            return;
        };
        let span = self.binding(main).span;
        let (action, found) = self.instantiate(main, span);
        let action = Argument::Inferred(action, found, span);
        let (value, _) = self.call_standard("runIO", vec![action], Goal::None, span);
        self.roots.push(Root::Statement(Statement::Effect(value)));
        self.finish();
    }

    /// Lets a recursive function build an action or a parser that mentions itself.
    pub(super) fn delay(&mut self, binding: BindingId, value: Term) -> Term {
        let Term::Function(mut function) = value else { return value };
        let mut result = self.binding(binding).scheme.body;
        for _ in &function.parameters {
            result = if let Node::Function(_, to) = self.form(result) { to } else { Type::ERROR };
        }
        if !matches!(function.body, Term::Construct(..)) {
            function.body = Term::Delayed(Box::new(function.body), result, function.span);
        }
        Term::Function(function)
    }

    /// `import M (names)` and `import M hiding (names)`. A type or class brings its members.
    pub(super) fn open_some(&mut self, module: &ast::Path, listed: &[Name], hides: bool) {
        let Some(Meaning::Module(names)) = self.lookup(Space::Module, module) else { return };
        let mut chosen: Vec<Entry> = Vec::new();
        for name in listed {
            let own: Vec<_> = names.entries().filter(|entry| entry.1 == name.text).collect();
            let is_standard = [Space::Value, Space::Constructor, Space::Type, Space::Class]
                .into_iter()
                .any(|space| {
                    self.file.scope.base.iter().any(|it| it.get(space, &name.text).is_some())
                });
            if own.is_empty() && !hides && !is_standard {
                let is_value = !name.text.starts_with(char::is_uppercase);
                let space = if is_value { Space::Value } else { Space::Type };
                let problem = Problem::Unknown {
                    space,
                    name: name.text.clone(),
                    module: Some(module.name.text.clone()),
                    candidates: names.names(space).cloned().collect(),
                };
                self.report(name.span, problem);
                chosen.push((space, name.text.clone(), Meaning::Broken));
            }
            for (_, _, meaning) in &own {
                let members = self.members(meaning).into_iter();
                chosen.extend(members.filter_map(|(space, member)| {
                    Some((space, member.clone(), names.get(space, &member)?.clone()))
                }));
            }
            chosen.extend(own);
        }
        if hides {
            let is_hidden =
                |entry: &Entry| chosen.iter().any(|it| (it.0, &it.1) == (entry.0, &entry.1));
            chosen = names.entries().filter(|entry| !is_hidden(entry)).collect();
        }
        for (space, name, meaning) in chosen {
            self.file.scope.add(space, name, meaning);
        }
    }

    /// A type's constructors and their selectors, or a class's methods.
    fn members(&self, meaning: &Meaning) -> Vec<(Space, Arc<str>)> {
        match meaning {
            Meaning::Data(data) => (self.types.data(*data).constructors.iter())
                .flat_map(|&id| {
                    let labels = self.labels.get(&id).into_iter().flatten();
                    let name = self.types.constructor(id).name.clone();
                    labels
                        .map(|label| (Space::Value, label.clone()))
                        .chain([(Space::Constructor, name)])
                })
                .collect(),
            Meaning::Class(class) => (self.classes[class.0 as usize].methods.iter())
                .map(|&method| (Space::Value, self.binding(method).name.clone()))
                .collect(),
            _ => Vec::new(),
        }
    }
}

fn variable(name: &str, span: Span) -> Expression {
    let path = ast::Path { modules: Vec::new(), name: Name { text: name.into(), span } };
    Expression { kind: ExpressionKind::Variable(path), span }
}
