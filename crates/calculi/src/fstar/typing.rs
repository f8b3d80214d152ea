//! `Γ ⊢ e : t` for System F* (the thesis's Figure 4.3), with (Sub) used only where a type is
//! expected.

use super::data::{INT, STRING};
use super::derivative::{derivative, first_labels};
use super::subtyping::{Subtyper, common_variable};
use super::term::{Form, Term};
use super::typed::{How, Node, Typed};
use super::types::{Kind, Type, distinct};
use super::{Program, proof};
use crate::calculus::Rule;
use crate::problem::{Fallible, Problem, Severity};
use crate::show::{Recorder, Text};
use crate::syntax::{Scope, deep, excerpt};

/// The most parts that the type of a term may have.
const LARGEST: usize = 4_000_000;

pub(super) fn definitions(program: &Program) -> Fallible<Vec<Typed>> {
    let recorder = &mut Recorder::new(false);
    let mut checker = Checker::new(program, recorder);
    program
        .definitions
        .iter()
        .map(|definition| checker.check(&definition.body, &definition.declared))
        .collect()
}

/// The type of a term without children, which both systems agree on.
pub(super) fn leaf_type(
    program: &Program,
    scope: &Scope<Type>,
    term: &Term,
) -> Fallible<(Rule, Type)> {
    Ok(match term.operator() {
        Form::Variable(name) => match scope
            .get(name)
            .or_else(|| Some(&program.definition(name)?.declared))
        {
            Some(bound) => ("Var", bound.clone()),
            None => return Err(Problem::rejected(term.span(), format!("`{name}` is not bound"))),
        },
        Form::Constructor(name) => {
            ("Var", program.data.type_of_constructor(name).expect("constructors are declared"))
        }
        Form::Number(_) => ("Const", Type::named(INT)),
        Form::String(_) => ("Const", Type::named(STRING)),
        Form::Error => {
            let name = "a".into();
            ("Const", Type::forall(&name, &Type::arrow(Type::named(STRING), Type::variable(&name))))
        }
        _ => ("EmptySeq", Type::empty()),
    })
}

pub(super) fn judgement(scope: &Scope<Type>, subject: Text, found: &Type) -> Text {
    Text::judgement(
        scope.visible().map(|(name, bound)| (name, bound.text())),
        subject,
        found.text(),
    )
}

/// Says that `term` is not `wanted`, which is a kind of function.
pub(super) fn not_applicable(term: &Term, found: &Type, wanted: &str) -> Problem {
    let problem = Problem::rejected(
        term.span(),
        format!("this has type `{}`, so it takes no {wanted}", excerpt(found)),
    );
    match found.kind() {
        Kind::Forall(..) => problem.note("type arguments are written out, as in `f @A`"),
        _ => problem,
    }
}

pub(super) struct Checker<'a> {
    pub program: &'a Program,
    pub subtyper: Subtyper<'a>,
    pub recorder: &'a mut Recorder,
    pub scope: Scope<Type>,
    /// Whether a `case` that no value can match is an error. Reduction can lead to such a `case`.
    pub refuses_hopeless_cases: bool,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, recorder: &'a mut Recorder) -> Self {
        Checker {
            program,
            subtyper: Subtyper::new(&program.data),
            recorder,
            scope: Scope::default(),
            refuses_hopeless_cases: true,
        }
    }

    pub fn infer(&mut self, term: &Term) -> Fallible<Typed> {
        self.typed(term, None)
    }

    pub fn check(&mut self, term: &Term, expected: &Type) -> Fallible<Typed> {
        self.typed(term, Some(expected))
    }

    pub fn typed(&mut self, term: &Term, expected: Option<&Type>) -> Fallible<Typed> {
        let start = self.recorder.start();
        let (rule, of, how) =
            deep(|| self.apply_rule(term, expected)).map_err(|problem| problem.at(term.span()))?;
        if of.size() > LARGEST {
            let message = format!("the type of this term has more than {LARGEST} parts");
            return Err(Problem::new(Severity::Failed, message).at(term.span()));
        }
        self.recorder.conclude(start, rule, || judgement(&self.scope, term.text(), &of));
        let typed = Typed::new(Node { term: term.clone(), of, how });
        match expected {
            Some(expected) => self.subsume(typed, expected),
            None => Ok(typed),
        }
    }

    /// Applies (Sub) to the typing that was derived last.
    pub fn subsume(&mut self, typed: Typed, expected: &Type) -> Fallible<Typed> {
        if typed.of == *expected {
            return Ok(typed);
        }
        let start = self.recorder.start_with_last();
        self.require(&typed.of, expected, "this")
            .map_err(|problem| problem.at(typed.term.span()))?;
        self.recorder
            .conclude(start, "Sub", || judgement(&self.scope, typed.term.text(), expected));
        Ok(Typed::new(Node {
            term: typed.term.clone(),
            of: expected.clone(),
            how: How::Subsumed(typed),
        }))
    }

    pub fn require(&mut self, found: &Type, expected: &Type, subject: &str) -> Fallible<()> {
        let Some(word) = self.subtyper.counterexample(found, expected)? else {
            self.recorder.condition(|| proof::judgement(0, found, expected));
            return Ok(());
        };
        let message = format!(
            "{subject} has type `{}`, which is no subtype of `{}`",
            excerpt(found),
            excerpt(expected)
        );
        let problem = Problem::new(Severity::Rejected, message);
        Err(if word == *found {
            problem
        } else {
            problem.note(format!("counterexample: {}", excerpt(&word)))
        })
    }

    fn apply_rule(&mut self, term: &Term, expected: Option<&Type>) -> Fallible<(Rule, Type, How)> {
        let children = term.children();
        let (rule, of, parts) = match (term.operator(), expected.map(Type::kind)) {
            (Form::Lambda(name, parameter), wanted) => {
                let result =
                    if let Some(Kind::Arrow(_, result)) = wanted { Some(result) } else { None };
                self.scope.push(name, parameter.clone());
                let body = self.typed(&children[0], result)?;
                self.scope.pop(1);
                ("EAbs", Type::arrow(parameter.clone(), body.of.clone()), vec![body])
            }
            (Form::TypeLambda(name), wanted) => {
                let result = match (wanted, expected) {
                    (Some(Kind::Forall(_, body)), Some(whole))
                        if !whole.free_variables().contains(name) =>
                    {
                        Some(body.open(&Type::variable(name)))
                    }
                    _ => None,
                };
                let body = self.typed(&children[0], result.as_ref())?;
                ("TAbs", Type::forall(name, &body.of), vec![body])
            }
            (Form::Apply, _) => {
                let function = self.one_label(&children[0])?;
                let Kind::Arrow(parameter, result) = function.of.kind() else {
                    return Err(not_applicable(&children[0], &function.of, "argument"));
                };
                let argument = self.check(&children[1], parameter)?;
                ("EApp", result.clone(), vec![function, argument])
            }
            (Form::TypeApply(argument), _) => {
                let function = self.one_label(&children[0])?;
                let Kind::Forall(_, body) = function.of.kind() else {
                    return Err(not_applicable(&children[0], &function.of, "type argument"));
                };
                ("TApp", body.open(argument), vec![function])
            }
            (Form::Let(name, declared), _) => {
                self.scope.push(name, declared.clone());
                let parts =
                    vec![self.check(&children[0], declared)?, self.typed(&children[1], expected)?];
                self.scope.pop(1);
                ("Let", parts[1].of.clone(), parts)
            }
            (Form::Pair, _) => {
                let parts = vec![self.infer(&children[0])?, self.infer(&children[1])?];
                ("PairSeq", Type::pair(parts[0].of.clone(), parts[1].of.clone()), parts)
            }
            (Form::Arithmetic(_), _) => {
                let int = Type::named(INT);
                (
                    "Arith",
                    int.clone(),
                    vec![self.check(&children[0], &int)?, self.check(&children[1], &int)?],
                )
            }
            (Form::Case(patterns), _) => return self.case(term, patterns, expected),
            _ => {
                let (rule, of) = leaf_type(self.program, &self.scope, term)?;
                (rule, of, Vec::new())
            }
        };
        Ok((rule, of, How::Directly(parts)))
    }

    /// Types something that is applied: at one label, if it is always one item and such a label
    /// exists.
    fn one_label(&mut self, term: &Term) -> Fallible<Typed> {
        let typed = self.infer(term)?;
        let is_last = |label: &Type| {
            derivative(&typed.of, std::slice::from_ref(label))
                .is_some_and(|rest| first_labels(&rest).is_empty())
        };
        let labels = first_labels(&typed.of);
        if typed.of.is_label() || typed.of.is_nullable() || !labels.iter().all(is_last) {
            return Ok(typed);
        }
        match self.join(&labels)? {
            Some(label) => self.subsume(typed, &label),
            None => Ok(typed),
        }
    }

    /// A function or `forall` type above all of `labels`.
    fn join(&mut self, labels: &[Type]) -> Fallible<Option<Type>> {
        let all =
            Type::any_of(labels.to_vec()).expect("a type that is never empty has a first label");
        for label in labels {
            let variable = common_variable(label, &all);
            let results = labels.iter().filter_map(|other| match other.kind() {
                Kind::Arrow(_, result) => Some(result.clone()),
                Kind::Forall(_, body) => Some(body.open(&variable)),
                _ => None,
            });
            let candidate = match (label.kind(), Type::any_of(distinct(results)), variable.kind()) {
                (Kind::Arrow(parameter, _), Some(result), _) => {
                    Type::arrow(parameter.clone(), result)
                }
                (Kind::Forall(..), Some(body), Kind::Variable(name)) => Type::forall(name, &body),
                _ => continue,
            };
            if self.subtyper.holds(&all, &candidate)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}
