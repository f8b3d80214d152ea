//! System F*, the core of XHaskell, and the System F with data types that it translates to.
//!
//! System F is read as a part of System F*: the two share terms, types and the evaluator, and
//! have a checker each.

mod cast;
mod data;
mod derivative;
mod haskell;
mod helpers;
mod matching;
mod parse;
mod parse_types;
mod patterns;
mod print;
mod proof;
mod questions;
mod reduce;
mod subtyping;
mod system_f;
mod target;
mod term;
#[cfg(test)]
mod tests;
mod translate;
mod typed;
mod types;
mod typing;
mod typing_case;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::calculus::{Calculus, Evaluated, Options, Rule, Strategy, Target};
use crate::machine::{Focus, Limits, Machine, Move};
use crate::problem::Fallible;
use crate::show::{Recorder, Text};
use crate::syntax::Name;
use data::Declarations;
pub use questions::{Subtyping, match_pattern, subtype};
use reduce::Reducer;
use term::{Form, Term};
use types::Type;

/// What stands before a file's terms.
#[derive(Default)]
struct Program {
    data: Declarations,
    /// They may all use one another.
    definitions: Vec<Definition>,
    by_name: FxHashMap<Name, usize>,
    /// Every name in the source, which a translation must not take.
    names: FxHashSet<Name>,
}

#[derive(Clone)]
struct Definition {
    name: Name,
    declared: Type,
    body: Term,
}

impl Program {
    fn define(&mut self, definition: Definition) {
        self.by_name.insert(definition.name.clone(), self.definitions.len());
        self.definitions.push(definition);
    }

    fn definition(&self, name: &str) -> Option<&Definition> {
        Some(&self.definitions[*self.by_name.get(name)?])
    }
}

/// `HAS_SEQUENCES` tells System F* from System F.
pub(crate) struct System<const HAS_SEQUENCES: bool> {
    reducer: Reducer,
    target: Target,
}

pub(crate) type Fstar = System<true>;
pub(crate) type SystemF = System<false>;

impl<const HAS_SEQUENCES: bool> Calculus for System<HAS_SEQUENCES> {
    type Operator = Form;
    const NAME: &'static str = if HAS_SEQUENCES { "System F*" } else { "System F" };
    const STRATEGIES: &'static [Strategy] = &[Strategy::Value];
    const WRITES_HASKELL: bool = true;

    fn parse(source: &str, options: &Options) -> Fallible<(Self, Vec<Term>)> {
        options.strategy_of::<Self>()?;
        let (program, terms) = parse::file(source, HAS_SEQUENCES)?;
        Ok((System { reducer: Reducer::new(program), target: options.target }, terms))
    }

    fn decide(&self, focus: Focus<Form>) -> Move<Form> {
        self.reducer.decide(focus)
    }

    fn contract(&self, term: &Term) -> Option<(Rule, Term)> {
        let is_ready = (0..term.children().len())
            .all(|child| !self.reduces_in(term, child) || term.children()[child].is_settled());
        (is_ready && !term.is_settled()).then(|| self.reducer.contract(term).ok())?
    }

    fn reduces_in(&self, term: &Term, child: usize) -> bool {
        child < reduce::strict_children(term)
    }

    fn evaluate(&self, term: &Term, limits: Limits) -> Evaluated<Form> {
        let (result, ending) = Machine::new(self, term, limits).run();
        (if result.is_settled() { term::normal_form(&result) } else { result }, ending)
    }

    fn check_declarations(&self) -> Fallible<()> {
        match HAS_SEQUENCES {
            true => typing::definitions(&self.reducer.program).map(drop),
            false => system_f::Checker::new(&self.reducer.program).definitions(),
        }
    }

    fn type_of_definition(&self, index: usize, recorder: &mut Recorder) -> Option<Fallible<Text>> {
        let program = &self.reducer.program;
        let Definition { name, declared, body } = program.definitions.get(index)?;
        let checked = match HAS_SEQUENCES {
            true => typing::Checker::new(program, recorder).check(body, declared).map(drop),
            false => system_f::Checker::new(program).infer(body, recorder).map(drop),
        };
        let mut signature = Text::default();
        signature.variable(name).plain(" : ").append(declared.text());
        Some(checked.and(Ok(signature)))
    }

    fn type_of(&self, term: &Term, recorder: &mut Recorder) -> Fallible<Vec<Text>> {
        let program = &self.reducer.program;
        let found = match HAS_SEQUENCES {
            true => typing::Checker::new(program, recorder).infer(term)?.of.clone(),
            false => system_f::Checker::new(program).infer(term, recorder)?,
        };
        Ok(vec![found.text()])
    }

    fn translate(&self, terms: &[Term], _limits: Limits) -> Fallible<String> {
        let mut translation = translate::program(&self.reducer.program, terms)?;
        match self.target {
            Target::Calculus => Ok(print::program(&translation.target.program, &translation.terms)),
            Target::Haskell => Ok(haskell::module(&self.reducer.program, &mut translation)),
        }
    }
}
