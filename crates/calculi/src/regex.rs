//! Matches a regular expression against a text: the POSIX way, or every way.
//!
//! All the ways are found by partial derivatives. A derivative is a list of what is left to match,
//! and carries the groups so far; two that are the same are followed only once.

use std::ops::Range;

use bindery_regular::posix::{Anchor, Pattern};
use bindery_regular::text::{SetId, TextRegex};
use rustc_hash::FxHashSet;

use crate::problem::{Fallible, Problem, Severity};

/// The most derivatives that are taken in the search for every way to match.
const LIMIT: usize = 2_000_000;

/// The groups of the leftmost-longest match, as `(0,4)(0,2)(?,?)` with offsets in characters. With
/// `all`, every other way to match the same part of the text follows. None if nothing matches.
pub fn match_text(
    regex: &str,
    text: &str,
    all: bool,
    ignore_case: bool,
) -> Result<Vec<String>, Problem> {
    let compile = if ignore_case { TextRegex::ignoring_case } else { TextRegex::new };
    let compiled = compile(regex).map_err(|error| {
        let width = regex[error.offset..].chars().next().map_or(0, char::len_utf8);
        Problem::rejected(error.offset..error.offset + width, error.to_string())
            .in_argument("regular expression", regex)
    })?;
    let Some(posix) = compiled.find(text, 0) else { return Ok(Vec::new()) };
    let mut ways = vec![posix.spans().to_vec()];
    if all {
        let mut others = every_way(&compiled, text, posix.whole())?;
        others.retain(|way| *way != ways[0]);
        let key = |span: &Option<Range<usize>>| span.clone().map(|span| (span.end, span.start));
        others.sort_by(|left, right| right.iter().map(key).cmp(left.iter().map(key)));
        ways.extend(others);
    }
    let offsets: Vec<usize> = text.char_indices().map(|(offset, _)| offset).collect();
    let column = |offset| offsets.partition_point(|&earlier| earlier < offset);
    let show = |span: Option<Range<usize>>| match span {
        Some(span) => format!("({},{})", column(span.start), column(span.end)),
        None => "(?,?)".into(),
    };
    Ok(ways.into_iter().map(|way| way.into_iter().map(show).collect()).collect())
}

type Groups = Vec<Option<Range<usize>>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Derivative<'a> {
    /// The next task is the last.
    tasks: Vec<Task<'a>>,
    groups: Groups,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task<'a> {
    Match(Part<'a>),
    /// A sequence, from one of its parts on.
    From(Part<'a>, usize),
    /// Ends a group that started at the given offset.
    Close(usize, usize),
    /// A repetition, after the given number of iterations.
    Repeat(Part<'a>, u32),
    /// Fails unless a character is read before it is reached.
    Progress,
    /// Fails if a character is read before it is reached.
    Standstill,
}

/// A part of the expression, known by its address.
#[derive(Clone, Copy)]
struct Part<'a>(&'a Pattern<SetId>);

impl PartialEq for Part<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Part<'_> {}

impl std::hash::Hash for Part<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

fn every_way(regex: &TextRegex, text: &str, span: Range<usize>) -> Fallible<Vec<Groups>> {
    let mut groups = vec![None; regex.group_count() + 1];
    groups[0] = Some(span.clone());
    let mut pending = vec![Derivative { tasks: vec![Task::Match(Part(regex.pattern()))], groups }];
    let mut ways = Vec::new();
    let mut taken = 0;
    let characters =
        text[span.clone()].char_indices().map(|(offset, next)| (span.start + offset, Some(next)));
    for (offset, character) in characters.chain([(span.end, None)]) {
        let mut seen = FxHashSet::default();
        let mut next = Vec::new();
        while let Some(mut current) = pending.pop() {
            if !seen.insert(current.clone()) {
                continue;
            }
            taken += 1;
            if taken > LIMIT {
                let message = format!(
                    "there are too many ways to match: the search passed {LIMIT} derivatives"
                );
                return Err(Problem::new(Severity::Failed, message));
            }
            match current.tasks.pop() {
                None => ways.extend(character.is_none().then_some(current.groups)),
                Some(Task::Match(Part(Pattern::Atom(set)))) => {
                    if character.is_some_and(|character| regex.set(*set).contains(character))
                        && !current.tasks.contains(&Task::Standstill)
                    {
                        current.tasks.retain(|task| *task != Task::Progress);
                        next.push(current);
                    }
                }
                Some(task) => expand(task, current, offset, text.len(), &mut pending),
            }
        }
        pending = next;
    }
    Ok(ways)
}

/// Adds what `current` can become by doing `task`, which reads nothing.
fn expand<'a>(
    task: Task<'a>,
    mut current: Derivative<'a>,
    offset: usize,
    end: usize,
    pending: &mut Vec<Derivative<'a>>,
) {
    let mut then = |current: &Derivative<'a>, tasks: &[Task<'a>]| {
        let mut next = current.clone();
        next.tasks.extend(tasks.iter().rev());
        pending.push(next);
    };
    let matching = |pattern| Task::Match(Part(pattern));
    match task {
        Task::Progress => {}
        Task::Standstill => then(&current, &[]),
        Task::Close(number, start) => {
            current.groups[number] = Some(start..offset);
            then(&current, &[]);
        }
        Task::Match(part) | Task::From(part, _) | Task::Repeat(part, _) => match (part.0, task) {
            (Pattern::Anchor(Anchor::Start), _) if offset == 0 => then(&current, &[]),
            (Pattern::Anchor(Anchor::End), _) if offset == end => then(&current, &[]),
            (Pattern::Anchor(_) | Pattern::Atom(_), _) => {}
            (Pattern::Group(number, body), _) => {
                then(&current, &[matching(body), Task::Close(*number, offset)])
            }
            (Pattern::Choice(parts), _) => {
                parts.iter().for_each(|part| then(&current, &[matching(part)]))
            }
            (Pattern::Sequence(parts), Task::From(_, index)) => match parts.get(index) {
                Some(first) => then(&current, &[matching(first), Task::From(part, index + 1)]),
                None => then(&current, &[]),
            },
            (Pattern::Sequence(_), _) => then(&current, &[Task::From(part, 0)]),
            (Pattern::Repeat { body, min, max }, Task::Repeat(_, done)) => {
                if done >= *min {
                    then(&current, &[]);
                }
                clear(body, &mut current.groups);
                let again =
                    Task::Repeat(part, if max.is_some() { done + 1 } else { (done + 1).min(*min) });
                if done < *min {
                    then(&current, &[matching(body), again]);
                } else if max.is_none_or(|max| done < max) {
                    then(&current, &[matching(body), Task::Progress, again]);
                }
            }
            (Pattern::Repeat { body, min, max }, _) => {
                then(&current, &[Task::Repeat(part, 0)]);
                // As in POSIX, a repetition that matches nothing may do so in one empty iteration.
                if *min == 0 && *max != Some(0) {
                    then(&current, &[matching(body), Task::Standstill]);
                }
            }
        },
    }
}

/// Forgets the groups inside `pattern`, since only those of a last iteration are reported.
fn clear(pattern: &Pattern<SetId>, groups: &mut Groups) {
    match pattern {
        Pattern::Atom(_) | Pattern::Anchor(_) => {}
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            parts.iter().for_each(|part| clear(part, groups))
        }
        Pattern::Repeat { body, .. } => clear(body, groups),
        Pattern::Group(number, body) => {
            groups[*number] = None;
            clear(body, groups);
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn random(rng: &mut Rng, depth: u32) -> String {
        match rng.u32(0..if depth == 0 { 1 } else { 6 }) {
            0 => rng.choice(["a", "a", "b", "a*", "()", "$"]).unwrap().into(),
            1 | 2 => format!(
                "({}){}",
                random(rng, depth - 1),
                rng.choice(["*", "+", "?", "{2}", "{0,2}"]).unwrap()
            ),
            3 => format!("({}|{})", random(rng, depth - 1), random(rng, depth - 1)),
            _ => random(rng, depth - 1) + &random(rng, depth - 1),
        }
    }

    #[test]
    fn the_posix_match_is_one_of_the_ways() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..1500 {
            let regex = TextRegex::new(&random(&mut rng, 3)).unwrap();
            let text: String =
                (0..rng.u32(0..5)).flat_map(|_| rng.choice(['a', 'a', 'b'])).collect();
            let ways = every_way(&regex, &text, 0..text.len()).unwrap();
            match regex.matches_whole(&text) {
                Some(posix) => {
                    assert!(ways.contains(&posix.spans().to_vec()), "{} on {text}", regex.source())
                }
                None => assert!(ways.is_empty(), "{} on {text}", regex.source()),
            }
        }
    }
}
