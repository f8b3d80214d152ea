//! Regular expressions over text.

use bindery_regular::text::{Captures, TextRegex};
use rustc_hash::FxHashMap;

use crate::{Context, Outcome};

/// Programs name an expression by its source, so those in recent use are kept compiled.
#[derive(Default)]
pub struct Cache(FxHashMap<Box<str>, TextRegex>);

const CACHED: usize = 512;

/// The whole match, then each group; one that took no part is `""`.
type Groups<'a> = Vec<&'a str>;

pub fn compile(context: &Context, pattern: &str) -> Outcome<TextRegex> {
    let cache = &mut context.caches.regexes.borrow_mut().0;
    if let Some(regex) = cache.get(pattern) {
        return Ok(regex.clone());
    }
    let compiled = match pattern.strip_prefix("(?i)") {
        Some(pattern) => TextRegex::ignoring_case(pattern),
        None => TextRegex::new(pattern),
    };
    let regex = compiled.or_else(|error| {
        context.fail(format!("the regular expression {pattern:?} is malformed: {error}"))
    })?;
    if cache.len() == CACHED {
        cache.clear();
    }
    cache.insert(pattern.into(), regex.clone());
    Ok(regex)
}

pub fn whole<'a>(context: &Context, pattern: &str, text: &'a str) -> Outcome<Option<Groups<'a>>> {
    let regex = compile(context, pattern)?;
    Ok(regex.matches_whole(text).map(|captures| groups(&regex, &captures, text)))
}

/// The first `limit` matches, each with the text before it, and the text after the last.
pub fn scan<'a>(
    context: &Context,
    pattern: &str,
    text: &'a str,
    limit: i64,
) -> Outcome<(Vec<(&'a str, Groups<'a>)>, &'a str)> {
    let regex = compile(context, pattern)?;
    let mut end = 0;
    let matches = regex.find_spans(text).take(limit as usize).map(|span| {
        let before = &text[end..span.start];
        end = span.end;
        (before, groups(&regex, &regex.captures(text, span), text))
    });
    Ok((matches.collect(), &text[end..]))
}

fn groups<'a>(regex: &TextRegex, captures: &Captures, text: &'a str) -> Groups<'a> {
    (0..=regex.group_count())
        .map(|group| captures.get(group).map_or("", |span| &text[span]))
        .collect()
}
