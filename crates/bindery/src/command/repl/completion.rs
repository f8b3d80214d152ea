//! What Tab offers.

use std::sync::Arc;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::{Context, Helper};

use super::directive::{Directive, NAMES};
use crate::session::Session;

const KEYWORDS: [&str; 12] = [
    "class", "else", "false", "function", "import", "instance", "match", "rebind", "schema",
    "then", "true", "unbind",
];

pub struct Assistant {
    session: Arc<Session>,
    files: FilenameCompleter,
}

impl Assistant {
    pub fn new(session: Arc<Session>) -> Assistant {
        Assistant { session, files: FilenameCompleter::new() }
    }

    /// Where the name at the end of `before` starts, and what it could become.
    fn names(&self, before: &str) -> (usize, Vec<String>) {
        if before.starts_with(':') && !before.contains(' ') {
            return (0, NAMES.map(String::from).into());
        }
        let in_name = |character: char| character.is_alphanumeric() || "_'".contains(character);
        let in_tag = before.trim_end_matches(|it| in_name(it) || "-:".contains(it));
        let start = match in_tag.strip_suffix('<') {
            Some(schema) if schema.ends_with('.') => schema.len(),
            _ => before.trim_end_matches(in_name).len(),
        };
        let (mut qualifier, mut rest) = (Vec::new(), &before[..start]);
        while let Some(inner) = rest.strip_suffix('.') {
            rest = inner.trim_end_matches(in_name);
            qualifier.insert(0, &inner[rest.len()..]);
        }
        let names = self.session.checker().names(&qualifier);
        let keywords = KEYWORDS.into_iter().filter(|_| qualifier.is_empty());
        (start, names.iter().map(|name| &**name).chain(keywords).map(String::from).collect())
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        text: &str,
        position: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &text[..position];
        let is_loading = matches!(Directive::parse(before), Some(Directive::Load(_)));
        if is_loading && before.contains(' ') || before.matches('"').count() % 2 == 1 {
            return self.files.complete_path(text, position);
        }
        if before.rsplit('\n').next().is_some_and(|line| line.trim().is_empty()) {
            return Ok((position, vec![Pair { display: String::new(), replacement: "  ".into() }]));
        }
        let (start, mut names) = self.names(before);
        names.retain(|name| name.starts_with(&before[start..]));
        names.sort();
        Ok((
            start,
            names
                .into_iter()
                .map(|name| Pair { display: name.clone(), replacement: name })
                .collect(),
        ))
    }
}

impl Helper for Assistant {}

impl Highlighter for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}
