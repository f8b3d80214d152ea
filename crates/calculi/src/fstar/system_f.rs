//! `Γ ⊢F E : t` (the thesis's Figure 5.2). It knows nothing of subtyping, and so checks the
//! translation independently.

use rustc_hash::FxHashMap;

use super::Program;
use super::data::INT;
use super::term::{Form, Pattern, Shape, Term, WILDCARD};
use super::types::{Kind, Type};
use super::typing::{judgement, leaf_type, not_applicable};
use super::typing_case::count;
use crate::calculus::Rule;
use crate::problem::{Fallible, Problem};
use crate::show::Recorder;
use crate::syntax::{Scope, deep, excerpt};

pub(super) struct Checker<'a> {
    program: &'a Program,
    scope: Scope<Type>,
    /// The type of each abstraction and `case`, by its address.
    pub types: FxHashMap<usize, Type>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program) -> Self {
        Checker { program, scope: Scope::default(), types: FxHashMap::default() }
    }

    pub fn definitions(&mut self) -> Fallible<()> {
        let mut definitions = self.program.definitions.iter();
        definitions.try_for_each(|definition| {
            self.check(&definition.body, &definition.declared, &mut Recorder::new(false))
        })
    }

    pub fn infer(&mut self, term: &Term, recorder: &mut Recorder) -> Fallible<Type> {
        let start = recorder.start();
        let (rule, found) = deep(|| self.apply_rule(term, recorder))?;
        recorder.conclude(start, rule, || judgement(&self.scope, term.text(), &found));
        if let Form::Lambda(..) | Form::TypeLambda(_) | Form::Case(_) = term.operator() {
            self.types.insert(term.address(), found.clone());
        }
        Ok(found)
    }

    pub fn check(&mut self, term: &Term, expected: &Type, recorder: &mut Recorder) -> Fallible<()> {
        let found = self.infer(term, recorder)?;
        same(&found, expected).map_err(|problem| problem.at(term.span()))
    }

    fn apply_rule(&mut self, term: &Term, recorder: &mut Recorder) -> Fallible<(Rule, Type)> {
        let children = term.children();
        let depth = self.scope.depth();
        let typed = match term.operator() {
            Form::Lambda(name, parameter) => {
                self.scope.push(name, parameter.clone());
                ("EAbs", Type::arrow(parameter.clone(), self.infer(&children[0], recorder)?))
            }
            Form::TypeLambda(name) => {
                ("TAbs", Type::forall(name, &self.infer(&children[0], recorder)?))
            }
            Form::Apply | Form::TypeApply(_) => {
                let function = self.infer(&children[0], recorder)?;
                match (term.operator(), function.kind()) {
                    (Form::Apply, Kind::Arrow(parameter, result)) => {
                        self.check(&children[1], parameter, recorder)?;
                        ("EApp", result.clone())
                    }
                    (Form::TypeApply(argument), Kind::Forall(_, body)) => {
                        ("TApp", body.open(argument))
                    }
                    (Form::Apply, _) => {
                        return Err(not_applicable(&children[0], &function, "argument"));
                    }
                    _ => return Err(not_applicable(&children[0], &function, "type argument")),
                }
            }
            Form::Let(name, declared) => {
                self.scope.push(name, declared.clone());
                self.check(&children[0], declared, recorder)?;
                ("Let", self.infer(&children[1], recorder)?)
            }
            Form::Arithmetic(_) => {
                children
                    .iter()
                    .try_for_each(|operand| self.check(operand, &Type::named(INT), recorder))?;
                ("Arith", Type::named(INT))
            }
            Form::Case(patterns) => {
                let input = self.infer(&children[0], recorder)?;
                let mut result = None;
                for (pattern, body) in patterns.iter().zip(&children[1..]) {
                    self.bind(pattern, &input)?;
                    match &result {
                        Some(result) => self.check(body, result, recorder)?,
                        None => result = Some(self.infer(body, recorder)?),
                    }
                    self.scope.pop(self.scope.depth() - depth);
                }
                ("Case", result.expect("a `case` has an arm"))
            }
            Form::Empty | Form::Pair => {
                return Err(Problem::rejected(term.span(), "System F has no sequences"));
            }
            _ => leaf_type(self.program, &self.scope, term)?,
        };
        self.scope.pop(self.scope.depth() - depth);
        Ok(typed)
    }

    fn bind(&mut self, pattern: &Pattern, input: &Type) -> Fallible<()> {
        let here = |problem: Problem| problem.at(pattern.span());
        match (&pattern.shape, input.kind()) {
            (Shape::Variable(name, annotation), _) => {
                same(annotation.as_ref().unwrap_or(input), input).map_err(here)?;
                if **name != *WILDCARD {
                    self.scope.push(name, input.clone());
                }
                Ok(())
            }
            (Shape::Constructor(name, types, parts), Kind::Data(_, arguments)) => {
                let (data, constructor) =
                    self.program.data.constructor(name).expect("constructors are declared");
                same(
                    &Type::data(
                        &data.name,
                        if types.is_empty() { arguments } else { types }.clone(),
                    ),
                    input,
                )
                .map_err(here)?;
                count(name, "pattern", constructor.fields.len(), parts.len()).map_err(here)?;
                parts
                    .iter()
                    .zip(data.fields(constructor, arguments))
                    .try_for_each(|(part, field)| self.bind(part, &field))
            }
            _ => Err(Problem::rejected(
                pattern.span(),
                format!("this pattern cannot match a `{}`", excerpt(input)),
            )),
        }
    }
}

fn same(found: &Type, expected: &Type) -> Fallible<()> {
    if found == expected {
        return Ok(());
    }
    let message =
        format!("this has type `{}`, but `{}` is expected", excerpt(found), excerpt(expected));
    Err(Problem::new(crate::problem::Severity::Rejected, message))
}
