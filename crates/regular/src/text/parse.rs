//! The syntax of POSIX extended regular expressions, with the usual escapes.

use rustc_hash::FxHashMap;

use super::set::{CharSet, Class, Member, SetId};
use crate::posix::{Anchor, Pattern};

/// The largest number in a bound `{m,n}`.
pub const MAX_BOUND: u32 = 1000;
/// The deepest nesting of groups and repetitions.
pub const MAX_DEPTH: usize = 200;
/// The most parts that an expression may have once its bounds are written out.
pub const MAX_SIZE: usize = 200_000;

/// Why an expression was refused, and at which byte of it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct SyntaxError {
    pub offset: usize,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("this `{0}` is never closed")]
    Unclosed(&'static str),
    #[error("this `)` closes no group; `\\)` matches a parenthesis")]
    UnopenedGroup,
    #[error("there is nothing before this `{0}` to repeat; `\\{0}` matches the character")]
    NothingToRepeat(char),
    #[error("a bound is written `{{m}}`, `{{m,}}` or `{{m,n}}`; `\\{{` matches a brace")]
    MalformedBound,
    #[error("this bound's minimum is above its maximum")]
    BackwardBound,
    #[error("a bound may be at most {MAX_BOUND}")]
    BoundTooLarge,
    #[error("the range `{0}-{1}` runs backwards")]
    BackwardRange(char, char),
    #[error("a range must end in a single character")]
    RangeToClass,
    #[error("there is no class `{0}`")]
    UnknownClass(String),
    #[error("there is no escape `\\{0}`")]
    UnknownEscape(char),
    #[error("the expression ends in a backslash; `\\\\` matches one")]
    TrailingBackslash,
    #[error("groups and repetitions are nested more than {MAX_DEPTH} deep")]
    TooDeep,
    #[error("the expression has more than {MAX_SIZE} parts once its bounds are written out")]
    TooLarge,
}

type Parsed<T> = Result<T, SyntaxError>;

fn fail<T>(offset: usize, cause: Cause) -> Parsed<T> {
    Err(SyntaxError { offset, cause })
}

pub(super) fn parse(source: &str, ignore_case: bool) -> Parsed<(Pattern<SetId>, Vec<CharSet>)> {
    let mut parser =
        Parser { source, offset: 0, ignore_case, groups: 0, sets: FxHashMap::default() };
    let (pattern, _) = parser.choice(0)?;
    if parser.offset < source.len() {
        return fail(parser.offset, Cause::UnopenedGroup);
    }
    let mut sets: Vec<_> = parser.sets.into_iter().collect();
    sets.sort_by_key(|(_, id)| id.0);
    Ok((pattern, sets.into_iter().map(|(set, _)| set).collect()))
}

struct Parser<'a> {
    source: &'a str,
    offset: usize,
    ignore_case: bool,
    groups: usize,
    sets: FxHashMap<CharSet, SetId>,
}

impl Parser<'_> {
    /// Alternatives inside `depth` groups, and the deepest nesting within them.
    fn choice(&mut self, depth: usize) -> Parsed<(Pattern<SetId>, usize)> {
        let mut alternatives = Vec::new();
        let mut deepest = depth;
        loop {
            let mut parts = Vec::new();
            while !self.rest().is_empty() && !self.rest().starts_with(['|', ')']) {
                let (mut part, mut nesting) = self.atom(depth)?;
                while let Some((min, max)) = self.repetition()? {
                    nesting += 1;
                    if nesting > MAX_DEPTH {
                        return fail(self.offset - 1, Cause::TooDeep);
                    }
                    let body = Box::new(part);
                    part = Pattern::Repeat { body, min, max };
                }
                deepest = deepest.max(nesting);
                parts.push(part);
            }
            alternatives.push(one_or(parts, Pattern::Sequence));
            if !self.eat("|") {
                return Ok((one_or(alternatives, Pattern::Choice), deepest));
            }
        }
    }

    fn atom(&mut self, depth: usize) -> Parsed<(Pattern<SetId>, usize)> {
        let start = self.offset;
        let atom = match self.next().expect("the caller saw a character") {
            '(' if depth >= MAX_DEPTH => return fail(start, Cause::TooDeep),
            '(' => {
                self.groups += 1;
                let number = self.groups;
                let (body, nesting) = self.choice(depth + 1)?;
                if !self.eat(")") {
                    return fail(start, Cause::Unclosed("("));
                }
                return Ok((Pattern::Group(number, body.into()), nesting));
            }
            operator @ ('*' | '+' | '?' | '{') => {
                return fail(start, Cause::NothingToRepeat(operator));
            }
            '^' => Pattern::Anchor(Anchor::Start),
            '$' => Pattern::Anchor(Anchor::End),
            '.' => self.set(Vec::new(), true),
            '[' => self.bracket(start)?,
            '\\' => {
                let member = self.escape(start)?;
                self.set(vec![member], false)
            }
            literal => self.set(vec![Member::Range(literal, literal)], false),
        };
        Ok((atom, depth))
    }

    fn repetition(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        let start = self.offset;
        for (operator, min, max) in [("*", 0, None), ("+", 1, None), ("?", 0, Some(1))] {
            if self.eat(operator) {
                return Ok(Some((min, max)));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let min = self.number()?;
        let max = if self.eat(",") { self.number()? } else { min };
        match min {
            Some(min) if max.is_some_and(|max| max < min) => fail(start, Cause::BackwardBound),
            Some(min) if self.eat("}") => Ok(Some((min, max))),
            _ => fail(start, Cause::MalformedBound),
        }
    }

    fn number(&mut self) -> Parsed<Option<u32>> {
        let start = self.offset;
        self.offset += self.rest().bytes().take_while(u8::is_ascii_digit).count();
        match self.source[start..self.offset].parse() {
            Ok(number) if number <= MAX_BOUND => Ok(Some(number)),
            _ if start == self.offset => Ok(None),
            _ => fail(start, Cause::BoundTooLarge),
        }
    }

    fn bracket(&mut self, open: usize) -> Parsed<Pattern<SetId>> {
        let negated = self.eat("^");
        let mut members = Vec::new();
        while members.is_empty() || !self.eat("]") {
            let start = self.offset;
            let mut member = self.member(open)?;
            if let Member::Range(low, _) = member
                && !self.rest().starts_with("-]")
                && self.eat("-")
            {
                member = match self.member(open)? {
                    Member::Range(high, _) if low <= high => Member::Range(low, high),
                    Member::Range(high, _) => return fail(start, Cause::BackwardRange(low, high)),
                    _ => return fail(start, Cause::RangeToClass),
                };
            }
            members.push(member);
        }
        Ok(self.set(members, negated))
    }

    fn member(&mut self, open: usize) -> Parsed<Member> {
        let start = self.offset;
        for (opener, closer) in [("[:", ":]"), ("[.", ".]"), ("[=", "=]")] {
            if !self.eat(opener) {
                continue;
            }
            let Some(length) = self.rest().find(closer) else {
                return fail(start, Cause::Unclosed(opener));
            };
            let name = &self.source[self.offset..][..length];
            self.offset += length + closer.len();
            let member = match opener {
                "[:" => Class::named(name).map(Member::Class),
                _ => name.parse().ok().map(|only| Member::Range(only, only)),
            };
            let unknown = || Cause::UnknownClass(self.source[start..self.offset].into());
            return member.map_or_else(|| fail(start, unknown()), Ok);
        }
        match self.next() {
            None => fail(open, Cause::Unclosed("[")),
            Some('\\') => self.escape(start),
            Some(literal) => Ok(Member::Range(literal, literal)),
        }
    }

    fn escape(&mut self, start: usize) -> Parsed<Member> {
        let class = |name| Class::named(name).expect("a listed class");
        let literal = match self.next() {
            None => return fail(start, Cause::TrailingBackslash),
            Some('d') => return Ok(Member::Class(class("digit"))),
            Some('s') => return Ok(Member::Class(class("space"))),
            Some('w') => return Ok(Member::Class(class("word"))),
            Some('D') => return Ok(Member::Outside(class("digit"))),
            Some('S') => return Ok(Member::Outside(class("space"))),
            Some('W') => return Ok(Member::Outside(class("word"))),
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some(other) if other.is_alphanumeric() => {
                return fail(start, Cause::UnknownEscape(other));
            }
            Some(other) => other,
        };
        Ok(Member::Range(literal, literal))
    }

    fn set(&mut self, members: Vec<Member>, negated: bool) -> Pattern<SetId> {
        let fresh = SetId(self.sets.len() as u32);
        let set = CharSet { members, negated, ignore_case: self.ignore_case };
        Pattern::Atom(*self.sets.entry(set).or_insert(fresh))
    }

    fn rest(&self) -> &str {
        &self.source[self.offset..]
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.offset += character.len_utf8();
        Some(character)
    }

    fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.offset += expected.len();
        }
        found
    }
}

fn one_or<T>(mut parts: Vec<T>, combine: fn(Vec<T>) -> T) -> T {
    match parts.len() {
        1 => parts.remove(0),
        _ => combine(parts),
    }
}
