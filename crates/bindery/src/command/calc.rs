//! `bindery calc`: steps through, types and translates the calculi behind Bindery.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use bindery_calculi::{
    Action, Format, LANGUAGES, Language, Options, Problem, Severity, Strategy, System, Target,
};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};

use super::{Status, program};
use crate::files::{SourceError, read_source};

#[derive(Args)]
#[command(after_help = "\
A file's extension picks its calculus:
  .lam     the untyped λ-calculus
  .reg     λREG, whose let binds a regular expression
  .rebind  unbind and rebind
  .fstar   System F*
  .sf      System F with data types

Examples:
  bindery calc step church.lam --strategy normal
  bindery calc type sum.rebind --system static --derivation --format html > sum.html
  bindery calc subtype '<A*, A*>' 'A*' --proof
  bindery calc match '(a|ab)(c|bcd)' abcd")]
pub struct Arguments {
    #[command(subcommand)]
    question: Question,
}

#[derive(Subcommand)]
enum Question {
    /// Print each term's result
    Eval(Reduction),
    /// Print every step, with its rule and its redex
    Step {
        #[command(flatten)]
        reduction: Reduction,
        #[command(flatten)]
        layout: Layout,
    },
    /// Print each term's type
    Type {
        #[command(flatten)]
        input: Input,
        /// Also print the typing derivation
        #[arg(long)]
        derivation: bool,
        /// The type system for a .rebind file
        #[arg(long, default_value = "mixed", value_parser = one_of::<System>(System::NAMES))]
        system: System,
        #[command(flatten)]
        layout: Layout,
    },
    /// Translate λREG to λ, static rebind types to mixed ones, or System F* to System F
    Translate {
        #[command(flatten)]
        input: Input,
        /// Write System F* as a Haskell module
        #[arg(long, value_parser = one_of::<Target>(&["haskell"]))]
        to: Option<Target>,
        /// The most nodes that a translated λREG term may have, if more than 4000000
        #[arg(long, value_name = "N")]
        limit: Option<u64>,
    },
    /// Print each term's free and bound variables
    Vars(Input),
    /// Say whether two λ-terms are α-equivalent (status 0 or 1)
    Equal {
        #[arg(value_name = "TERM", allow_hyphen_values = true)]
        left: String,
        #[arg(value_name = "TERM", allow_hyphen_values = true)]
        right: String,
    },
    /// Say whether one System F* type is a subtype of another (status 0 or 1)
    Subtype {
        #[arg(value_name = "TYPE")]
        smaller: String,
        #[arg(value_name = "TYPE")]
        larger: String,
        /// Print the proof
        #[arg(long)]
        proof: bool,
        /// Print the upcast and the downcast, in System F
        #[arg(long)]
        coercions: bool,
        /// Take data declarations from this .fstar file
        #[arg(long, value_name = "FILE")]
        data: Option<PathBuf>,
        #[command(flatten)]
        layout: Layout,
    },
    /// Print the spans of the leftmost POSIX match, or NOMATCH (status 0 or 1)
    Match {
        #[arg(allow_hyphen_values = true)]
        regex: String,
        #[arg(allow_hyphen_values = true)]
        text: String,
        /// Print every way to match, the POSIX one first
        #[arg(long)]
        all: bool,
        /// Let a letter match its other case too
        #[arg(long)]
        ignore_case: bool,
        /// Match a System F* pattern against a word, as in '<x : A*, y : A*>' '<A, A>'
        #[arg(long, conflicts_with = "ignore_case")]
        pattern: bool,
    },
}

#[derive(Args)]
struct Input {
    /// A file of terms, or - for standard input
    file: PathBuf,
    /// The calculus, whatever the file's extension [default for -: lam]
    #[arg(long, value_parser = PossibleValuesParser::new(LANGUAGES.map(|language| language.extension)))]
    calculus: Option<String>,
}

#[derive(Args)]
struct Reduction {
    #[command(flatten)]
    input: Input,
    /// Which redex comes next [default: value for .lam, normal for .reg]
    #[arg(long, value_parser = one_of::<Strategy>(Strategy::NAMES))]
    strategy: Option<Strategy>,
    /// The most steps that a term may take [default: 10000000 for eval, 1000 for step]
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// For a .rebind file: `static` rebinds without checking names
    #[arg(long, default_value = "mixed", value_parser = one_of::<System>(System::NAMES))]
    system: System,
}

#[derive(Args)]
struct Layout {
    /// LaTeX is a whole document for bussproofs, and HTML one self-contained page
    #[arg(long, default_value = "text", value_parser = one_of::<Format>(&["text", "latex", "html"]))]
    format: Format,
}

fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

impl Arguments {
    pub fn run(self) -> Status {
        let mut out = BufWriter::new(io::stdout().lock());
        match self.question.answer(&mut out).and_then(|status| out.flush().and(Ok(status))) {
            Ok(status) => status,
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
            Err(error) => complain(Status::Usage, &format!("cannot write the output: {error}")),
        }
    }
}

impl Question {
    fn answer(self, out: &mut dyn Write) -> io::Result<Status> {
        let verdict = |holds| if holds { Status::Success } else { Status::Rejected };
        match self {
            Question::Eval(reduction) => reduction.run(Action::Evaluate, Format::Text, out),
            Question::Step { reduction, layout } => reduction.run(Action::Step, layout.format, out),
            Question::Type { input, derivation, system, layout: Layout { format } } => {
                let action = if derivation || format != Format::Text {
                    Action::Derive
                } else {
                    Action::Type
                };
                input.run(action, &Options { system, format, ..Options::default() }, out)
            }
            Question::Translate { input, to, limit } => input.run(
                Action::Translate,
                &Options { target: to.unwrap_or_default(), limit, ..Options::default() },
                out,
            ),
            Question::Vars(input) => input.run(Action::Variables, &Options::default(), out),
            Question::Equal { left, right } => match bindery_calculi::equal(&left, &right) {
                Ok(holds) => writeln!(out, "{}", if holds { "equal" } else { "different" })
                    .and(Ok(verdict(holds))),
                Err(problem) => Ok(unanswered(&problem, Path::new(""), "")),
            },
            Question::Subtype {
                smaller,
                larger,
                proof,
                coercions,
                data,
                layout: Layout { format },
            } => {
                if coercions && format != Format::Text {
                    return Ok(complain(
                        Status::Usage,
                        "coercions are a program, and have no format but text",
                    ));
                }
                let source = match data.as_deref().map(read).transpose() {
                    Ok(source) => source.unwrap_or_default(),
                    Err(status) => return Ok(status),
                };
                match bindery_calculi::subtype(
                    &source,
                    [&smaller, &larger],
                    proof || format != Format::Text,
                    coercions,
                ) {
                    Ok(answer) => answer.write(format, out).and(Ok(verdict(answer.holds))),
                    Err(problem) => Ok(unanswered(&problem, &data.unwrap_or_default(), &source)),
                }
            }
            Question::Match { regex, text, all, ignore_case, pattern } => {
                let ways = match pattern {
                    true => bindery_calculi::match_pattern(&regex, &text, all),
                    false => bindery_calculi::match_text(&regex, &text, all, ignore_case),
                };
                match ways {
                    Ok(ways) if ways.is_empty() => {
                        writeln!(out, "NOMATCH").and(Ok(Status::Rejected))
                    }
                    Ok(ways) => writeln!(out, "{}", ways.join("\n")).and(Ok(Status::Success)),
                    Err(problem) => Ok(unanswered(&problem, Path::new(""), "")),
                }
            }
        }
    }
}

impl Reduction {
    fn run(self, action: Action, format: Format, out: &mut dyn Write) -> io::Result<Status> {
        let Reduction { input, strategy, limit, system } = self;
        input.run(action, &Options { strategy, limit, system, format, ..Options::default() }, out)
    }
}

impl Input {
    fn run(self, action: Action, options: &Options, out: &mut dyn Write) -> io::Result<Status> {
        let extension =
            self.file.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        let extension =
            self.calculus.or(extension).or((self.file == Path::new("-")).then(|| "lam".into()));
        let Some(language) = extension.as_deref().and_then(Language::with_extension) else {
            let known = LANGUAGES.map(|language| language.extension).join(", .");
            let message = format!(
                "{} is in no known calculus: name it .{known}, or give --calculus",
                self.file.display()
            );
            return Ok(complain(Status::Usage, &message));
        };
        let source = match read(&self.file) {
            Ok(source) => source,
            Err(status) => return Ok(status),
        };
        let problems = language.run(&source, action, options, out)?;
        out.flush()?;
        Ok(problems
            .iter()
            .map(|problem| report(problem, &self.file, &source))
            .max()
            .unwrap_or(Status::Success))
    }
}

/// What messages call a file.
fn name_of(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("<stdin>") } else { path }
}

fn read(path: &Path) -> Result<String, Status> {
    let text = match path == Path::new("-") {
        true => read_source(io::stdin()),
        false => std::fs::File::open(path).map_err(SourceError::Unreadable).and_then(read_source),
    };
    text.map_err(|error| {
        program::complain(&program::render(&error.diagnostic(name_of(path))));
        if matches!(error, SourceError::Unreadable(_)) { Status::Usage } else { Status::Rejected }
    })
}

fn report(problem: &Problem, path: &Path, source: &str) -> Status {
    let color = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let _ = writeln!(
        io::stderr(),
        "{}",
        problem.render(&name_of(path).to_string_lossy(), source, color)
    );
    match problem.severity() {
        Severity::Warning => Status::Success,
        Severity::Rejected => Status::Rejected,
        Severity::Usage => Status::Usage,
        Severity::Failed => Status::Failed,
    }
}

/// Status 1 would read as the answer "no", so a question that does not parse is wrong usage.
fn unanswered(problem: &Problem, path: &Path, source: &str) -> Status {
    report(problem, path, source).max(Status::Usage)
}

fn complain(status: Status, message: &str) -> Status {
    let _ = writeln!(io::stderr(), "error: {message}");
    status
}
