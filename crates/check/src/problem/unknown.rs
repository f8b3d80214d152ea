//! The words for a name that is not bound, with a guess at what was meant.

use std::sync::Arc;

use bindery_syntax::{Diagnostic, Span};

use crate::scope::Space;

pub(super) fn unknown(
    span: Span,
    space: Space,
    name: &str,
    module: Option<Arc<str>>,
    candidates: &[Arc<str>],
) -> Diagnostic {
    let what = match space {
        Space::Value => "variable",
        Space::Constructor => "constructor",
        Space::Field => "field",
        Space::Type => "type",
        Space::Module => "module or schema",
        Space::Class => "class",
    };
    let diagnostic = Diagnostic::error(
        span,
        match &module {
            Some(module) => format!("the module `{module}` has no {what} `{name}`"),
            None => format!("unbound {what} `{name}`"),
        },
    );
    match name {
        "ref" | "incr" | "decr" | "!" | ":=" | "Array" | "Hashtbl" | "Buffer" | "Queue"
        | "Stack" => {
            diagnostic.note("data is immutable: pass new values on, in lists, sequences or a `Map`")
        }
        "iterate" | "repeat" | "cycle" if candidates.iter().any(|it| &**it == "mapStar") => {
            diagnostic.note("evaluation is strict, so there are no endless lists")
        }
        "raise" | "Not_found" | "Failure" => diagnostic.note(
            "there are no exceptions: return an `option` or a `result`, or stop with `failwith`",
        ),
        "Format" => diagnostic.note("build text with `Printf`, `^` and `String.concat`"),
        "open_in" | "open_out" | "input_line" | "In_channel" | "Out_channel" => {
            diagnostic.note("`File.read`, `File.lines` and `File.write` take whole files")
        }
        "Str" => diagnostic.note("regular expressions are in `Regex`"),
        _ => with_suggestion(diagnostic, name, candidates),
    }
}

pub(super) fn with_suggestion(
    diagnostic: Diagnostic,
    name: &str,
    candidates: &[Arc<str>],
) -> Diagnostic {
    match closest(name, candidates) {
        Some(candidate) => diagnostic.note(format!("did you mean `{candidate}`?")),
        None => diagnostic,
    }
}

/// The candidate that `name` may be a misspelling of.
pub(crate) fn closest<'a>(name: &str, candidates: &'a [Arc<str>]) -> Option<&'a str> {
    let close = candidates.iter().filter(|candidate| {
        !candidate.starts_with('%') && candidate.len().abs_diff(name.len()) <= 3 && name.len() < 200
    });
    let (distance, candidate) = close.map(|own| (strsim::osa_distance(name, own), own)).min()?;
    (distance * 3 <= name.len() && distance > 0).then_some(candidate)
}
