//! The calculi behind Bindery, as their papers define them: steppers, type systems, translations.
//!
//! A calculus is one folder that implements [`calculus::Calculus`], and one line in [`LANGUAGES`].
//! Terms, substitution, the reduction machine, the tracer and the printers are shared.
//!
//! Invariants:
//!
//! - Nothing here opens a file: text comes in, and text and [`Problem`]s go out.
//! - Terms and types may be as deep as memory allows. Whatever recurses over one goes through
//!   `syntax::deep`, and whatever can grow without end stops at a stated limit.
//! - A term printed as text reads back as the same term.

mod calculus;
mod command;
mod fstar;
mod lambda;
mod machine;
mod problem;
mod rebind;
mod reg;
mod regex;
mod show;
mod stepper;
mod syntax;

use std::io::Write;

pub use calculus::{Options, Strategy, System, Target};
pub use command::{Action, Outcome};
pub use fstar::{Subtyping, match_pattern, subtype};
pub use lambda::equal;
pub use problem::{Problem, Severity};
pub use regex::match_text;
pub use show::{Format, html::STYLE};
pub use stepper::{Choice, Exploration, Line};

/// Every calculus.
pub const LANGUAGES: [Language; 5] = [
    Language::of::<lambda::Lambda>("lam"),
    Language::of::<reg::Reg>("reg"),
    Language::of::<rebind::Rebind>("rebind"),
    Language::of::<fstar::Fstar>("fstar"),
    Language::of::<fstar::SystemF>("sf"),
];

type Explore = fn(&str, &Options, usize, &[Choice]) -> Result<Exploration, Problem>;

/// A calculus, with its types erased.
#[derive(Clone, Copy)]
pub struct Language {
    pub extension: &'static str,
    pub name: &'static str,
    /// The default comes first.
    pub strategies: &'static [Strategy],
    run: fn(&str, Action, &Options, &mut dyn Write) -> Outcome,
    explore: Explore,
}

impl Language {
    const fn of<C: calculus::Calculus>(extension: &'static str) -> Language {
        Language {
            extension,
            name: C::NAME,
            strategies: C::STRATEGIES,
            run: command::run::<C>,
            explore: stepper::explore::<C>,
        }
    }

    pub fn with_extension(extension: &str) -> Option<Language> {
        LANGUAGES.into_iter().find(|language| language.extension == extension)
    }

    /// Does `action` to each term of `source`, and writes the results to `out`.
    pub fn run(
        &self,
        source: &str,
        action: Action,
        options: &Options,
        out: &mut dyn Write,
    ) -> Outcome {
        (self.run)(source, action, options, out)
    }

    /// Reduces the term with the given index by the redexes that a user chose.
    pub fn explore(
        &self,
        source: &str,
        options: &Options,
        term: usize,
        choices: &[Choice],
    ) -> Result<Exploration, Problem> {
        (self.explore)(source, options, term, choices)
    }
}
