//! Open code. It is a function of the names that it needs, with a number for their signature. Where
//! a `rebind` passes that very signature it is a call; otherwise the host works out the arguments.

use bindery_core::tree::{self, ConstructorId, Expression, Global, Pattern, Primitive, Statement};
use bindery_syntax::Span;
use bindery_syntax::ast::Dialect;

use super::{Lowering, arm, bind, integer, list, text, unit};
use crate::typed::{Rebind, Unbind};
use crate::types::Needs;

impl Lowering<'_> {
    fn signature(&mut self, needs: &Needs) -> Expression {
        let needs: Needs =
            needs.iter().map(|(name, needed)| (name.clone(), self.actual(*needed))).collect();
        let known = self.numbers.signatures.iter().position(|known| *known == needs);
        integer(known.unwrap_or_else(|| {
            self.numbers.signatures.push(needs);
            self.numbers.signatures.len() - 1
        }) as u32)
    }

    pub(super) fn unbind(&mut self, unbind: &Unbind) -> Expression {
        let span = unbind.function.span;
        let source = text(&self.inference.source(span.file).text[span.range()]);
        let captured = unbind.captured.iter().map(|(binding, term, generic)| {
            let actual = self.actual(*generic);
            let annotation = if self.inference.types.has_variables(actual) {
                String::new()
            } else {
                self.inference.types.show_whole(&[actual], Dialect::Bindery).concat()
            };
            Expression::Tuple(vec![
                text(self.inference.binding(*binding).name.clone()),
                text(annotation),
                self.term(term),
            ])
        });
        let captured = list(captured.collect());
        let fields = vec![
            self.signature(&unbind.needs),
            Expression::Function(Box::new(self.function(&unbind.function))),
            source,
            captured,
        ];
        Expression::Construct(ConstructorId::CODE, fields)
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
        let signature = self.signature(&rebind.passed);
        let field = |position| Expression::Field(Box::new(Expression::Local(code)), position);
        let same =
            Expression::Primitive(Primitive::WordEqual, vec![field(0), signature.clone()], site);
        let direct = Expression::Call(
            Box::new(field(1)),
            if passed.is_empty() { vec![unit()] } else { passed.clone() },
            site,
        );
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
            vec![Expression::Local(code), signature, list(passed)],
            site,
        );
        let choice = Expression::If(
            Box::new(same),
            Box::new(direct),
            Box::new(Expression::Match(Box::new(plan), arms, site)),
        );
        Expression::Block(statements, Box::new(choice))
    }

    /// `let rec apply_all f = function [x] -> f x | x :: rest -> apply_all (f x) rest`, which no type describes.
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
