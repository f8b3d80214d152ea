//! Finds every `T` such that `Γ ⊢ t : T`, by the paper's Figures 3 (mixed) and 4 (static).

use super::shape::{Disjoint, Need, Set, Shape};
use super::term::{Binder, Form, Term};
use super::types::{Context, Type};
use crate::calculus::System;
use crate::problem::{Fallible, Problem};
use crate::syntax::{Scope, deep, excerpt};

/// In the mixed system, it is given only terms whose stacks have been erased.
pub(super) struct Checker {
    pub system: System,
    pub scope: Scope<Type>,
}

impl Checker {
    pub fn new(system: System) -> Self {
        Checker { system, scope: Scope::default() }
    }

    pub fn infer(&mut self, term: &Term) -> Fallible<Shape> {
        deep(|| self.apply_rule(term))
    }

    fn apply_rule(&mut self, term: &Term) -> Fallible<Shape> {
        let children = term.children();
        match term.operator() {
            Form::Variable(name) => match self.scope.get(name) {
                Some(bound) => Ok(Shape::of(bound)),
                None => Err(Problem::rejected(term.span(), format!("`{name}` is not bound"))),
            },
            Form::Number(_) => Ok(Shape::new(Set::Int)),
            Form::Error if self.system == System::Static => {
                Err(Problem::rejected(term.span(), "`error` is not a term of the static system"))
            }
            Form::Error => Ok(Shape::new(Set::Any)),
            Form::Sum => {
                let (left, right) = (self.number(&children[0])?, self.number(&children[1])?);
                common(term, &left, &right, "the operands")
            }
            Form::Lambda(binder) => {
                let parameter = self.annotation(binder, term)?;
                let body = self
                    .under(&[(binder.name.clone(), parameter.clone())].into(), |this| {
                        this.infer(&children[0])
                    })?;
                Ok(Shape::new(Set::Function(parameter, body)))
            }
            Form::Let(binder) => {
                let bound = self.definition(binder, term)?;
                self.under(&[(binder.name.clone(), bound)].into(), |this| this.infer(&children[1]))
            }
            Form::Apply => {
                let function = self.infer(&children[0])?;
                let result = function
                    .applied()
                    .ok_or_else(|| mismatch(&children[0], &function, "a function"))?;
                match function.parameter() {
                    Some(parameter) => self.check(&children[1], parameter)?,
                    None => _ = self.infer(&children[1])?,
                }
                Ok(result)
            }
            Form::Unbind(binders) => {
                let context = self.context(binders, term)?;
                let inner = self.under(&context, |this| this.infer(&children[0]))?;
                let level = (self.system == System::Static).then_some(context);
                Ok(Shape::new(Set::Open {
                    need: Need { level, is_exact: false },
                    inner,
                    is_code: true,
                }))
            }
            Form::Rebind(binders) => self.rebind(term, binders),
            Form::Else(binders) => {
                let (rebound, other) =
                    (self.rebind(term, binders)?, self.infer(&children[binders.len() + 1])?);
                common(term, &rebound, &other, "the rebind and its alternative")
            }
        }
    }

    fn number(&mut self, operand: &Term) -> Fallible<Shape> {
        let shape = self.infer(operand)?;
        shape
            .meet(&Shape::new(Set::Int))
            .map_err(|_| mismatch(operand, &shape, "`int` at some level"))
    }

    fn check(&mut self, term: &Term, expected: &Type) -> Fallible<()> {
        match self.infer(term)? {
            shape if shape.contains(expected) => Ok(()),
            shape => Err(mismatch(term, &shape, &format!("`{}`", excerpt(expected)))),
        }
    }

    fn rebind(&mut self, term: &Term, binders: &[Binder]) -> Fallible<Shape> {
        let code = self.infer(&term.children()[0])?;
        let supplied = self.context(binders, term)?;
        for (binder, replacement) in binders.iter().zip(&term.children()[1..]) {
            self.check(replacement, &supplied[&binder.name])?;
        }
        let Some((need, result)) = code.uncover() else {
            let problem = mismatch(&term.children()[0], &code, "a type of level 1 or more");
            return Err(problem.note("`code` does not say what a rebind would give"));
        };
        match need.missing_from(&supplied) {
            None => Ok(result),
            Some((name, needed)) => Err(Problem::rejected(
                term.span(),
                match supplied.get(name) {
                    Some(given) => format!(
                        "the code needs `{name}:{needed}`, but this rebind gives `{name}:{given}`"
                    ),
                    None => {
                        format!("the code needs `{name}:{needed}`, which this rebind does not give")
                    }
                },
            )),
        }
    }

    /// The type of a `let`'s variable: its annotation, or else the least type of its definition.
    pub fn definition(&mut self, binder: &Binder, term: &Term) -> Fallible<Type> {
        if binder.annotation.is_none() {
            return Ok(self.infer(&term.children()[0])?.least());
        }
        let bound = self.annotation(binder, term)?;
        self.check(&term.children()[0], &bound)?;
        Ok(bound)
    }

    pub fn context(&self, binders: &[Binder], term: &Term) -> Fallible<Context> {
        binders
            .iter()
            .map(|binder| Ok((binder.name.clone(), self.annotation(binder, term)?)))
            .collect()
    }

    fn annotation(&self, binder: &Binder, term: &Term) -> Fallible<Type> {
        let name = &binder.name;
        match &binder.annotation {
            None => Err(Problem::rejected(
                term.span(),
                format!("`{name}` needs a type, as in `{name}:int`"),
            )
            .note("annotations may be left out only where a term is evaluated")),
            Some(written) if self.system == System::Static && !written.is_static() => {
                Err(Problem::rejected(
                    term.span(),
                    format!("`{name}:{written}` has a level of the mixed system"),
                )
                .note("a static type names what each rebind must give, as in `int^{x:int}`"))
            }
            Some(written) => Ok(written.clone()),
        }
    }

    pub fn under<T>(&mut self, context: &Context, body: impl FnOnce(&mut Self) -> T) -> T {
        context.iter().for_each(|(name, bound)| self.scope.push(name, bound.clone()));
        let result = body(self);
        self.scope.pop(context.len());
        result
    }
}

fn mismatch(term: &Term, shape: &Shape, expected: &str) -> Problem {
    Problem::rejected(
        term.span(),
        format!("this has type `{}`, but {expected} is expected", excerpt(&shape.least())),
    )
}

fn common(term: &Term, left: &Shape, right: &Shape, parts: &str) -> Fallible<Shape> {
    left.meet(right).map_err(|Disjoint(conflict)| {
        let (first, second) = (excerpt(&left.least()), excerpt(&right.least()));
        let problem = Problem::rejected(
            term.span(),
            format!("{parts} have no type in common: `{first}` and `{second}`"),
        );
        match conflict {
            Some((name, one, other)) => {
                problem.note(format!("one rebind cannot give `{name}` both `{one}` and `{other}`"))
            }
            None => problem,
        }
    })
}
