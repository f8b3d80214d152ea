//! The small pieces of markup that documents and DTDs share.

use super::encoding::is_label;
use crate::chars::{self, name_end, space_end};
use crate::source::Fault;
use memchr::memmem::Finder;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entity {
    Document,
    External,
}

#[derive(Default)]
pub struct Declaration {
    pub end: usize,
    pub standalone: bool,
}

/// Parses the `<?xml …?>` that `text` may start with.
pub fn declaration(text: &str, of: Entity) -> Result<Declaration, Fault> {
    if !text.starts_with("<?xml") || name_end(text, 2) != 5 {
        return Ok(Declaration::default());
    }
    let mut at = 5;
    let version = setting(text, &mut at, "version", |value| {
        let minor = value.strip_prefix("1.").unwrap_or_default();
        // An XML 1.1 entity may not be part of an XML 1.0 document.
        !minor.is_empty()
            && minor.bytes().all(|byte| byte.is_ascii_digit())
            && (of == Entity::Document || minor != "1")
    })?;
    if version.is_none() && of == Entity::Document {
        return Err(Fault::malformed(at, "the XML declaration must start with version=\"1.0\""));
    }
    if setting(text, &mut at, "encoding", is_label)?.is_none() && of == Entity::External {
        let message = "the declaration of a DTD or external entity must give an encoding";
        return Err(Fault::malformed(at, message));
    }
    let standalone = of == Entity::Document
        && setting(text, &mut at, "standalone", |value| matches!(value, "yes" | "no"))?
            == Some("yes");
    at = space_end(text.as_bytes(), at);
    if !text[at..].starts_with("?>") {
        return Err(Fault::expected(text, at, "`?>` to end the XML declaration"));
    }
    Ok(Declaration { end: at + 2, standalone })
}

fn setting<'a>(
    text: &'a str,
    at: &mut usize,
    name: &str,
    allowed: impl Fn(&str) -> bool,
) -> Result<Option<&'a str>, Fault> {
    let start = space_end(text.as_bytes(), *at);
    if start == *at || !text[start..].starts_with(name) {
        return Ok(None);
    }
    let open = equals(text, start + name.len())?;
    let value = literal(text, open)?;
    if !allowed(value) {
        let message = format!("{name} cannot be {}", crate::error::quoted(value));
        return Err(Fault::malformed(open + 1, message));
    }
    *at = open + value.len() + 2;
    Ok(Some(value))
}

/// Steps over `=` and the space around it.
pub fn equals(text: &str, at: usize) -> Result<usize, Fault> {
    let at = space_end(text.as_bytes(), at);
    match text.as_bytes().get(at) {
        Some(b'=') => Ok(space_end(text.as_bytes(), at + 1)),
        _ => Err(Fault::expected(text, at, "`=` and a value")),
    }
}

/// What lies between the quote at `open` and its partner.
pub fn literal(text: &str, open: usize) -> Result<&str, Fault> {
    let Some(&quote @ (b'"' | b'\'')) = text.as_bytes().get(open) else {
        return Err(Fault::expected(text, open, "a value in quotes"));
    };
    let rest = &text[open + 1..];
    match memchr::memchr(quote, rest.as_bytes()) {
        Some(length) => Ok(&rest[..length]),
        None => Err(Fault::malformed(open, "this quote is never closed")),
    }
}

pub const UNCLOSED_COMMENT: &str = "this comment is never closed by `-->`";
pub const UNCLOSED_INSTRUCTION: &str = "this processing instruction is never closed by `?>`";

/// The end of the comment that `at` is inside; `None` if `text` stops before it.
pub fn comment_end(text: &str, at: usize) -> Result<Option<usize>, Fault> {
    static DASHES: LazyLock<Finder> = LazyLock::new(|| Finder::new("--"));
    let Some(length) = DASHES.find(&text.as_bytes()[at..]) else {
        return Ok(None);
    };
    match text.as_bytes().get(at + length + 2) {
        Some(b'>') => Ok(Some(at + length + 3)),
        Some(_) => Err(Fault::malformed(at + length, "a comment cannot hold `--`")),
        None => Ok(None),
    }
}

pub struct Instruction<'a> {
    pub target: &'a str,
    pub data: &'a str,
    pub end: usize,
}

/// The processing instruction that starts at `at`; `None` if `text` stops before its end.
pub fn instruction(text: &str, at: usize) -> Result<Option<Instruction<'_>>, Fault> {
    let Some(length) = text[at + 2..].find("?>") else {
        return Ok(None);
    };
    let close = at + 2 + length;
    let target_end = name_end(text, at + 2);
    let target = &text[at + 2..target_end];
    let data = space_end(text.as_bytes(), target_end);
    if target.is_empty() {
        Err(Fault::expected(text, at + 2, "a name after `<?`"))
    } else if target == "xml" {
        Err(Fault::malformed(at, "the XML declaration must be the very first thing in its file"))
    } else if target.eq_ignore_ascii_case("xml") {
        Err(Fault::malformed(at, format!("the name {target} is reserved")))
    } else if data == target_end && data != close {
        Err(Fault::expected(text, data, "a space or `?>`"))
    } else {
        Ok(Some(Instruction { target, data: &text[data..close], end: close + 2 }))
    }
}

pub enum Reference<'a> {
    Character(char),
    /// One of the five entities that need no declaration.
    Predefined(char),
    Entity(&'a str),
}

/// The reference whose `&` is at `at`, and its end.
pub fn reference(text: &str, at: usize) -> Result<(Reference<'_>, usize), Fault> {
    if let Some(rest) = text[at + 1..].strip_prefix('#') {
        let (rest, radix) = rest.strip_prefix('x').map_or((rest, 10), |rest| (rest, 16));
        let digits = rest.bytes().take_while(|&byte| char::from(byte).is_digit(radix)).count();
        let end = text.len() - rest.len() + digits;
        if digits == 0 || !rest[digits..].starts_with(';') {
            return Err(Fault::expected(text, end, "digits and `;` in a character reference"));
        }
        let letter = u32::from_str_radix(&rest[..digits], radix).ok().and_then(char::from_u32);
        return match letter.filter(|&letter| chars::is_char(letter)) {
            Some(letter) => Ok((Reference::Character(letter), end + 1)),
            None => Err(Fault::malformed(at, "this refers to a character that XML does not allow")),
        };
    }
    let end = name_end(text, at + 1);
    if end == at + 1 || !text[end..].starts_with(';') {
        let message = "this `&` starts no reference; write `&amp;` for the character itself";
        return Err(Fault::malformed(at, message));
    }
    let reference = match &text[at + 1..end] {
        "amp" => Reference::Predefined('&'),
        "lt" => Reference::Predefined('<'),
        "gt" => Reference::Predefined('>'),
        "quot" => Reference::Predefined('"'),
        "apos" => Reference::Predefined('\''),
        name => Reference::Entity(name),
    };
    Ok((reference, end + 1))
}
