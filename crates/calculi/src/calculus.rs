//! What a calculus must provide, and the options that it is given.

use std::str::FromStr;

use crate::machine::{Ending, Focus, Limits, Machine, Move};
use crate::problem::{Fallible, Problem, Severity};
use crate::show::{Format, Recorder, Text};
use crate::syntax::{Operator, Term};

/// A value of the implementing type holds a file's declarations and options.
pub(crate) trait Calculus: Sized {
    type Operator: Operator;
    const NAME: &'static str;
    /// The default comes first.
    const STRATEGIES: &'static [Strategy];

    fn parse(source: &str, options: &Options) -> Fallible<(Self, Vec<Term<Self::Operator>>)>;

    /// The reduction relation: what to do at one node of the term.
    fn decide(&self, focus: Focus<Self::Operator>) -> Move<Self::Operator>;

    /// The rule that applies at the root of `term`, whatever the strategy. A calculus whose
    /// relation leaves a choice defines this and [`Calculus::reduces_in`].
    fn contract(&self, _term: &Term<Self::Operator>) -> Option<(Rule, Term<Self::Operator>)> {
        None
    }

    /// Whether the relation may reduce inside the given child of `term`.
    fn reduces_in(&self, _term: &Term<Self::Operator>, _child: usize) -> bool {
        false
    }

    /// The last term of the reduction, and why it is the last.
    fn evaluate(&self, term: &Term<Self::Operator>, limits: Limits) -> Evaluated<Self::Operator> {
        Machine::new(self, term, limits).run()
    }

    /// Checks the declarations, before any term is typed.
    fn check_declarations(&self) -> Fallible<()> {
        Ok(())
    }

    /// The signature of the definition with this index, if there is one, once it has been checked.
    fn type_of_definition(
        &self,
        _index: usize,
        _recorder: &mut Recorder,
    ) -> Option<Fallible<Text>> {
        None
    }

    /// The term's type, then any further lines about it.
    fn type_of(
        &self,
        _term: &Term<Self::Operator>,
        _recorder: &mut Recorder,
    ) -> Fallible<Vec<Text>> {
        let problem = Problem::new(Severity::Usage, format!("{} has no types", Self::NAME));
        Err(problem.note("a `.reg` file gives λ-terms their simple types"))
    }

    fn translate(&self, _terms: &[Term<Self::Operator>], _limits: Limits) -> Fallible<String> {
        Err(Problem::new(Severity::Usage, format!("{} has no translation", Self::NAME)))
    }

    /// Whether [`Calculus::translate`] heeds [`Target::Haskell`].
    const WRITES_HASKELL: bool = false;
}

/// The name that a paper gives a rule.
pub(crate) type Rule = &'static str;

pub(crate) type Evaluated<O> = (Term<O>, Ending);

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `None` for the calculus's default.
    pub strategy: Option<Strategy>,
    /// The most steps that a term may take; `None` for the default.
    pub limit: Option<u64>,
    pub system: System,
    pub target: Target,
    pub format: Format,
}

impl Options {
    pub(crate) fn strategy_of<C: Calculus>(&self) -> Fallible<Strategy> {
        let strategy = self.strategy.unwrap_or(C::STRATEGIES[0]);
        if C::STRATEGIES.contains(&strategy) {
            return Ok(strategy);
        }
        let names: Vec<_> = C::STRATEGIES.iter().map(|known| known.name()).collect();
        let message = format!("{} has no strategy `{}`", C::NAME, strategy.name());
        Err(Problem::new(Severity::Usage, message).note(format!("it has: {}", names.join(", "))))
    }
}

/// Declares an option's values, with the names that users write.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$attribute:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub enum $type {
            $($(#[$attribute])* $variant,)*
        }

        impl $type {
            pub const NAMES: &[&str] = &[$($name),*];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl FromStr for $type {
            type Err = String;

            fn from_str(name: &str) -> Result<Self, String> {
                match name {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(format!("expected one of: {}", Self::NAMES.join(", "))),
                }
            }
        }
    };
}
pub(crate) use named;

named! {
    /// Which redex is reduced next.
    Strategy {
        #[default]
        Value = "value",
        Name = "name",
        Need = "need",
        Applicative = "applicative",
        Normal = "normal",
    }
}

impl Strategy {
    /// Whether it reduces under λ.
    pub(crate) fn is_strong(self) -> bool {
        matches!(self, Strategy::Applicative | Strategy::Normal)
    }

    /// Whether it reduces an argument before it substitutes it.
    pub(crate) fn is_strict(self) -> bool {
        matches!(self, Strategy::Applicative | Strategy::Value)
    }
}

named! {
    /// The two type systems for unbind and rebind.
    System {
        #[default]
        Mixed = "mixed",
        Static = "static",
    }
}

named! {
    /// What a translation writes.
    Target {
        /// The calculus that the paper translates to.
        #[default]
        Calculus = "calculus",
        Haskell = "haskell",
    }
}
