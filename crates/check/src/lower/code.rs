//! Open code. It is a function of the names that it needs, with a number for their signature. Where
//! a `rebind` meets a signature that was known to suit it, it is a call; otherwise the host works
//! out the arguments.

use bindery_core::tree::{self, ConstructorId, Expression, Global, Pattern, Primitive, Statement};
use bindery_syntax::Span;
use rustc_hash::FxHashMap;

use super::{Lowering, arm, bind, integer, list, text, unit};
use crate::scope::{Meaning, Namespace, Space};
use crate::source::library_module_name;
use crate::typed::{BindingId, Rebind, Unbind};
use crate::types::{Needs, Node, Type};

/// A `rebind` has direct calls for this many signatures.
const MOST_DIRECT_CALLS: usize = 8;

impl Lowering<'_> {
    fn actual_needs(&mut self, needs: &Needs) -> Needs {
        needs.iter().map(|(name, needed)| (name.clone(), self.actual(*needed))).collect()
    }

    fn signature(&mut self, needs: Needs) -> Expression {
        let known = self.numbers.signatures.iter().position(|known| *known == needs);
        integer(known.unwrap_or_else(|| {
            self.numbers.signatures.push(needs);
            self.numbers.signatures.len() - 1
        }) as u32)
    }

    pub(super) fn unbind(&mut self, unbind: &Unbind) -> Expression {
        let captured = unbind.captured.iter().map(|captured| {
            let annotation = self.annotation_of(captured.binding, unbind.function.span);
            let parts = [text(captured.name.clone()), text(annotation), self.term(&captured.value)];
            Expression::Tuple(parts.into())
        });
        let captured = list(captured.collect());
        let needs = self.actual_needs(&unbind.needs);
        let fields = vec![
            self.signature(needs),
            Expression::Function(Box::new(self.function(&unbind.function))),
            text(unbind.text.clone()),
            captured,
        ];
        Expression::Construct(ConstructorId::CODE, fields)
    }

    /// A variable's type as the file of `span` would write it. It is empty where that would lose
    /// something that the value itself shows.
    fn annotation_of(&mut self, binding: BindingId, span: Span) -> String {
        let binding = self.inference.binding(binding).clone();
        let whole = self.actual(binding.scheme.body);
        let (mut pending, mut names) = (vec![whole], FxHashMap::default());
        while let Some(next) = pending.pop() {
            let node = self.inference.types.node(next).clone();
            let (meaning, name) = match node {
                _ if names.contains_key(&next) => continue,
                Node::Variable(_) | Node::Refined(..) | Node::Function(..) => return String::new(),
                Node::String if binding.literals.is_some() => return String::new(),
                Node::Data(data, _) => (Meaning::Data(data), &self.inference.types.data(data).name),
                Node::Alias(alias, _) => {
                    (Meaning::Alias(alias), &self.inference.types.alias(alias).name)
                }
                _ => (Meaning::Broken, &"".into()),
            };
            names.insert(next, self.qualified(&meaning, name, span));
            pending.extend(node.parts());
        }
        let names: FxHashMap<Type, String> =
            names.into_iter().filter_map(|(named, name)| Some((named, name?))).collect();
        self.inference.types.show_whole_as(whole, names)
    }

    /// A type's name with its module, if the file of `span` reaches it only through one.
    fn qualified(&self, meaning: &Meaning, name: &str, span: Span) -> Option<String> {
        let inference = &*self.inference;
        let scope = inference.final_scopes.get(&span.file).unwrap_or(&inference.file.scope);
        let has = |names: &Namespace| names.get(Space::Type, name).is_some_and(|it| it.is(meaning));
        if name.is_empty() || scope.get(Space::Type, name).is_some_and(|it| it.is(meaning)) {
            return None;
        }
        let imported = scope.layers().flat_map(|layer| {
            layer
                .names(Space::Module)
                .map(|name| (name.to_string(), layer.get(Space::Module, name)))
        });
        let built_in =
            inference.modules.iter().filter(|module| module.0.0).filter_map(
                |((_, path), module)| Some((library_module_name(path)?, module.as_ref())),
            );
        let owners = imported
            .chain(built_in)
            .filter(|module| matches!(module.1, Some(Meaning::Module(names)) if has(names)));
        owners.map(|module| format!("{}.{name}", module.0)).min()
    }

    /// The signatures that `given` is known to suit, each with the positions of its names in
    /// `given`.
    fn suited(&mut self, given: &Needs) -> Vec<(Needs, Vec<u32>)> {
        let mut suited = vec![(given.clone(), (0..given.len() as u32).collect())];
        for needs in self.inference.open_code.signatures.clone() {
            let needs = self.actual_needs(&needs);
            if suited.len() < MOST_DIRECT_CALLS
                && suited.iter().all(|known| known.0 != needs)
                && let Ok(positions) = self.inference.positions(&needs, given)
            {
                suited.push((needs, positions));
            }
        }
        suited
    }

    pub(super) fn rebind(&mut self, rebind: &Rebind) -> Expression {
        let site = self.site(rebind.span);
        let value = self.term(&rebind.code);
        let code = self.new_local();
        let (mut statements, mut given) = (vec![Statement::Let(code, value)], Vec::new());
        for (name, value) in &rebind.given {
            let value = self.term(value);
            let local = self.new_local();
            statements.push(Statement::Let(local, value));
            given.push((name, local));
        }
        let passed: Vec<_> = rebind
            .passed
            .iter()
            .filter_map(|need| given.iter().find(|given| *given.0 == need.0))
            .map(|given| Expression::Local(given.1))
            .collect();
        let needs = self.actual_needs(&rebind.passed);
        let field = |position| Expression::Field(Box::new(Expression::Local(code)), position);
        let (arguments, reason) = (self.new_local(), self.new_local());
        let otherwise = match &rebind.otherwise {
            Some(otherwise) => self.term(otherwise),
            None => Expression::Primitive(Primitive::Fail, vec![Expression::Local(reason)], site),
        };
        let applied = Expression::Call(
            Box::new(Expression::Global(self.apply_all(rebind.span))),
            vec![field(1), Expression::Local(arguments)],
            site,
        );
        let arms = vec![
            arm(Pattern::Constructor(ConstructorId::OK, vec![bind(arguments)]), applied),
            arm(Pattern::Constructor(ConstructorId::ERROR, vec![bind(reason)]), otherwise),
        ];
        let plan = Expression::Primitive(
            Primitive::RebindArguments,
            vec![Expression::Local(code), self.signature(needs.clone()), list(passed.clone())],
            site,
        );
        let mut choice = Expression::Match(Box::new(plan), arms, site);
        for (needs, positions) in self.suited(&needs).into_iter().rev() {
            let operands = vec![field(0), self.signature(needs)];
            let same = Expression::Primitive(Primitive::WordEqual, operands, site);
            let mut arguments: Vec<_> =
                positions.iter().map(|&it| passed[it as usize].clone()).collect();
            arguments.extend(positions.is_empty().then(unit));
            let call = Expression::Call(Box::new(field(1)), arguments, site);
            choice = Expression::If(Box::new(same), Box::new(call), Box::new(choice));
        }
        Expression::Block(statements, Box::new(choice))
    }

    /// `let rec apply_all f = function [x] -> f x | x :: rest -> apply_all (f x) rest`, which no
    /// type describes.
    fn apply_all(&mut self, span: Span) -> Global {
        if let Some(known) = self.numbers.apply_all {
            return known;
        }
        let (global, site) = (self.new_global(), tree::Site { library: true, ..self.site(span) });
        let [function, arguments, last, first, rest] = [0, 1, 2, 3, 4].map(tree::Local);
        let apply = |argument| {
            Expression::Call(
                Box::new(Expression::Local(function)),
                vec![Expression::Local(argument)],
                site,
            )
        };
        let again = Expression::Call(
            Box::new(Expression::Global(global)),
            vec![apply(first), Expression::Local(rest)],
            site,
        );
        let arms = vec![
            arm(
                Pattern::Constructor(
                    ConstructorId::CONS,
                    vec![bind(last), Pattern::Constructor(ConstructorId::NIL, Vec::new())],
                ),
                apply(last),
            ),
            arm(Pattern::Constructor(ConstructorId::CONS, vec![bind(first), bind(rest)]), again),
        ];
        let body = Expression::Match(Box::new(Expression::Local(arguments)), arms, site);
        self.functions.push((
            global,
            tree::Function {
                name: "rebind".into(),
                parameters: vec![function, arguments],
                body,
                site,
            },
        ));
        *self.numbers.apply_all.insert(global)
    }
}
