//! The questions that are asked on the command line: subtyping, and matching a pattern.

use std::io::{self, Write};

use super::cast::Coercions;
use super::parse::{self, Parser};
use super::subtyping::Subtyper;
use super::target::{node, variable};
use super::term::Form;
use super::types::{Kind, Type};
use super::{Definition, Program, patterns, print, proof, translate};
use crate::problem::{Fallible, Problem};
use crate::show::text::SUBTYPE;
use crate::show::{Derivation, Format, Recorder, Report, Text};

/// The answer to whether one type is a subtype of another.
pub struct Subtyping {
    pub holds: bool,
    lines: Vec<Text>,
    proof: Option<Derivation>,
    coercions: Option<String>,
}

impl Subtyping {
    /// Coercions are a program of System F, and are written as text in any format.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        if self.coercions.is_none() || self.proof.is_some() {
            let mut report = Report::begin(format, "Subtyping", out)?;
            report.statement(&self.lines, self.proof.as_ref())?;
            report.finish()?;
        }
        let gap = if self.proof.is_some() { "\n" } else { "" };
        self.coercions.iter().try_for_each(|coercions| write!(out, "{gap}{coercions}"))
    }
}

/// `declarations` is the text of a `.fstar` file. A label that it does not declare holds its
/// arguments, if it has any.
pub fn subtype(
    declarations: &str,
    types: [&str; 2],
    with_proof: bool,
    with_coercions: bool,
) -> Result<Subtyping, Problem> {
    let mut program =
        Program { data: parse::file(declarations, true)?.0.data, ..Program::default() };
    let constructors = program
        .data
        .all
        .iter()
        .flat_map(|data| data.constructors.iter().map(|each| &each.name).chain([&data.name]));
    program.names = constructors.cloned().collect();
    let smaller = read("first type", types[0], &mut program, Parser::annotation)?;
    let larger = read("second type", types[1], &mut program, Parser::annotation)?;
    let mut subtyper = Subtyper::new(&program.data);
    if let Some(word) = subtyper.counterexample(&smaller, &larger)? {
        let lines = vec![Text::build(|text| {
            _ = text.append(Text::prose("not a subtype; counterexample: ")).append(word.text())
        })];
        return Ok(Subtyping { holds: false, lines, proof: None, coercions: None });
    }
    let mut recorder = Recorder::new(with_proof);
    proof::prove(&mut subtyper, &smaller, &larger, &mut recorder)?;
    Ok(Subtyping {
        holds: true,
        lines: vec![Text::build(|text| {
            _ = text.append(smaller.text()).glyph(SUBTYPE).append(larger.text())
        })],
        proof: recorder.finish()?,
        coercions: with_coercions.then(|| coercions(&program, &smaller, &larger)).transpose()?,
    })
}

fn read<'a, T>(
    name: &'static str,
    text: &'a str,
    program: &mut Program,
    what: fn(&mut Parser<'a>) -> Fallible<T>,
) -> Fallible<T> {
    Parser::argument(text, program, what).map_err(|problem| problem.in_argument(name, text))
}

/// A program that defines `up` and `down`, or says why there is no `down`.
fn coercions(program: &Program, smaller: &Type, larger: &Type) -> Fallible<String> {
    let build = |with_down: bool| {
        let mut coercions = Coercions::new(program);
        coercions.takes_shortcuts = false;
        let name = "v".into();
        let mut casts = vec![(
            "up",
            smaller,
            coercions.target.of(larger),
            coercions.up(smaller, larger, variable(&name)),
        )];
        if with_down {
            casts.push((
                "down",
                larger,
                coercions.target.maybe(smaller),
                coercions.down(larger, smaller, variable(&name)),
            ));
        }
        coercions.verdict()?;
        for (cast, input, result, body) in casts {
            let input = coercions.target.of(input);
            let (mut declared, mut body) = (
                Type::arrow(input.clone(), result),
                node(Form::Lambda(name.clone(), input), [body]),
            );
            for each in declared.free_variables().iter().rev() {
                (declared, body) =
                    (Type::forall(each, &declared), node(Form::TypeLambda(each.clone()), [body]));
            }
            coercions.target.program.define(Definition { name: cast.into(), declared, body });
        }
        Ok(print::program(
            &translate::checked(coercions.target, Vec::new(), Vec::new())?.target.program,
            &[],
        ))
    };
    build(true).or_else(|problem: Problem| {
        Ok(format!("{}\n-- There is no `down`: {}.\n", build(false)?, problem.message()))
    })
}

/// How a word of labels matches a pattern, as `{<A, A>/x, <>/y}`: the POSIX way, then with `all`
/// every other. None if it does not match.
pub fn match_pattern(pattern: &str, word: &str, all: bool) -> Result<Vec<String>, Problem> {
    let mut program = Program::default();
    let parsed = read("pattern", pattern, &mut program, Parser::whole_pattern)?;
    let whole = read("word", word, &mut program, Parser::annotation)?;
    let is_sequence = |part: &Type| matches!(part.kind(), Kind::Pair(..) | Kind::Empty);
    let labels: Vec<Type> =
        whole.walk(is_sequence).filter(|part| !is_sequence(part)).cloned().collect();
    if !labels.iter().all(Type::is_label) {
        return Err(Problem::rejected(
            0..word.len(),
            "a word is a sequence of labels, such as `<A, B>`",
        )
        .in_argument("word", word));
    }
    let ways = patterns::matches(&parsed, &labels, all)
        .map_err(|problem| problem.in_argument("pattern", pattern))?;
    let show = |way: patterns::Division| {
        let bindings = way
            .into_iter()
            .map(|(name, span)| format!("{}/{name}", Type::sequence(labels[span].to_vec())));
        format!("{{{}}}", bindings.collect::<Vec<_>>().join(", "))
    };
    Ok(ways.into_iter().map(show).collect())
}
