//! Tokens. The lexer has no state, so the parser can look ahead and read markup by itself.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lower,
    Upper,
    TypeVariable,
    Number,
    Char,
    String,
    /// `$1`
    Group,
    /// Symbols that have no kind of their own.
    Operator,
    /// A `<` that a name follows directly.
    Tag,
    /// `/@`, before a name.
    SlashAt,
    Keyword(Keyword),
    Underscore,
    OpenParenthesis,
    CloseParenthesis,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    DoubleSemicolon,
    Colon,
    DoubleColon,
    Dot,
    DoubleDot,
    Backslash,
    Equals,
    Bar,
    Arrow,
    DoubleArrow,
    At,
    UnclosedComment,
    UnclosedString,
    Invalid,
    End,
}

/// The words that are never names. The parser recognises all others by where they stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    And,
    As,
    Begin,
    Else,
    End,
    False,
    For,
    Fun,
    Function,
    If,
    In,
    Let,
    Match,
    New,
    Of,
    Rec,
    Then,
    True,
    Type,
    When,
    With,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

/// The first token at or after `start`. The comments before it go to `comment`.
pub fn next(text: &str, mut start: usize, mut comment: impl FnMut(usize, usize)) -> Token {
    let bytes = text.as_bytes();
    loop {
        let end = match &bytes[start..] {
            [b' ' | b'\n' | b'\t' | b'\r' | 0x0C, ..] => {
                start += 1;
                continue;
            }
            [0xEF, 0xBB, 0xBF, ..] if start == 0 => {
                start = 3;
                continue;
            }
            [b'(', b'*', ..] => comment_end(bytes, start),
            [b'[', b'@', ..] => attribute_end(bytes, start),
            [b'#', b'!', ..] if start == 0 => Some(text.find('\n').unwrap_or(text.len())),
            _ => {
                let (kind, length) = token(&text[start..]);
                return Token { kind, start, end: start + length };
            }
        };
        let Some(end) = end else {
            return Token { kind: Kind::UnclosedComment, start, end: text.len() };
        };
        comment(start, end);
        start = end;
    }
}

fn token(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    match bytes {
        [] => (Kind::End, 0),
        [b'(', ..] => (Kind::OpenParenthesis, 1),
        [b')', ..] => (Kind::CloseParenthesis, 1),
        [b'[', ..] => (Kind::OpenBracket, 1),
        [b']', ..] => (Kind::CloseBracket, 1),
        [b'{', b'|', ..] => quoted_string(text, ""),
        [b'{', ..] => (Kind::OpenBrace, 1),
        [b'}', ..] => (Kind::CloseBrace, 1),
        [b',', ..] => (Kind::Comma, 1),
        [b';', b';', ..] => (Kind::DoubleSemicolon, 2),
        [b';', ..] => (Kind::Semicolon, 1),
        [b':', b':', ..] => (Kind::DoubleColon, 2),
        [b':', b'=' | b'?' | b'>', ..] => (Kind::Operator, 2),
        [b':', ..] => (Kind::Colon, 1),
        [b'.', b'.', ..] => (Kind::DoubleDot, 2),
        [b'.', ..] => (Kind::Dot, 1),
        [b'\\', ..] => (Kind::Backslash, 1),
        [b'"', ..] => match string_length(bytes) {
            Some(length) => (Kind::String, length),
            None => (Kind::UnclosedString, text.find('\n').unwrap_or(text.len())),
        },
        [b'\'', ..] => quote(text),
        [b'0'..=b'9', ..] => (Kind::Number, number_length(bytes)),
        [b'$', b'0'..=b'9', ..] => (Kind::Group, 1 + count(&bytes[1..], u8::is_ascii_digit)),
        [b'<', ..] if starts_tag(&text[1..]) => (Kind::Tag, 1),
        [b'/', b'@', ..] => (Kind::SlashAt, 2),
        [first, ..] if is_symbol(*first) => operator(text),
        _ if starts_name(text) => {
            let word = &text[..word_length(text)];
            (word_kind(word), word.len())
        }
        _ => (Kind::Invalid, text.chars().next().map_or(1, char::len_utf8)),
    }
}

/// `{delimiter|…|delimiter}`
pub fn quoted_string(text: &str, delimiter: &str) -> (Kind, usize) {
    let fence = delimiter.len() + 2;
    match text[fence..].find(&format!("|{delimiter}}}")) {
        Some(length) => (Kind::String, length + 2 * fence),
        None => (Kind::UnclosedString, text.len()),
    }
}

pub fn starts_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// In a family's definition, a group can be part of a tag or of an attribute's name.
pub fn starts_tag(text: &str) -> bool {
    starts_name(text) || matches!(text.as_bytes(), [b'$', b'0'..=b'9', ..])
}

pub fn word_length(text: &str) -> usize {
    text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '\'')).unwrap_or(text.len())
}

pub fn word_kind(word: &str) -> Kind {
    Kind::Keyword(match word {
        "_" => return Kind::Underscore,
        "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" => return Kind::Operator,
        "and" => Keyword::And,
        "as" => Keyword::As,
        "begin" => Keyword::Begin,
        "else" => Keyword::Else,
        "end" => Keyword::End,
        "false" => Keyword::False,
        "for" => Keyword::For,
        "fun" => Keyword::Fun,
        "function" => Keyword::Function,
        "if" => Keyword::If,
        "in" => Keyword::In,
        "let" => Keyword::Let,
        "match" => Keyword::Match,
        "new" => Keyword::New,
        "of" => Keyword::Of,
        "rec" => Keyword::Rec,
        "then" => Keyword::Then,
        "true" => Keyword::True,
        "type" => Keyword::Type,
        "when" => Keyword::When,
        "with" => Keyword::With,
        _ if word.starts_with(char::is_uppercase) => return Kind::Upper,
        _ => return Kind::Lower,
    })
}

pub fn is_symbol(byte: u8) -> bool {
    b"!$%&*+-./:<=>?@^|~".contains(&byte)
}

fn count(bytes: &[u8], wanted: impl Fn(&u8) -> bool) -> usize {
    bytes.iter().take_while(|byte| wanted(byte)).count()
}

/// A run of symbols, which stops before a tag, a group or an attribute step.
fn operator(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let mut length = 1;
    loop {
        match &bytes[length..] {
            [b'<', ..] if bytes[length - 1] != b'<' && starts_tag(&text[length + 1..]) => break,
            [b'$', b'0'..=b'9', ..] | [b'/', b'@', ..] => break,
            [byte, ..] if is_symbol(*byte) => length += 1,
            _ => break,
        }
    }
    let kind = match &text[..length] {
        "=" => Kind::Equals,
        "|" => Kind::Bar,
        "->" => Kind::Arrow,
        "=>" => Kind::DoubleArrow,
        "@" => Kind::At,
        _ => Kind::Operator,
    };
    (kind, length)
}

/// Takes letters too, so that `12px` is one bad number rather than an application.
fn number_length(bytes: &[u8]) -> usize {
    let hexadecimal = matches!(bytes, [b'0', b'x' | b'X', ..]);
    let exponent = if hexadecimal { b'p' } else { b'e' };
    let (mut length, mut fraction) = (1, false);
    loop {
        match &bytes[length..] {
            [b'.', b'.', ..] => return length,
            [b'.', ..] if !fraction => fraction = true,
            [b'+' | b'-', b'0'..=b'9', ..] if bytes[length - 1] | 0x20 == exponent => {}
            [byte, ..] if byte.is_ascii_alphanumeric() || *byte == b'_' => {}
            _ => return length,
        }
        length += 1;
    }
}

fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut index = 1;
    loop {
        match bytes.get(index)? {
            b'"' => return Some(index + 1),
            b'\\' => index += 2,
            _ => index += 1,
        }
    }
}

/// A character or a type variable.
fn quote(text: &str) -> (Kind, usize) {
    let mut characters = text[1..].chars();
    match (characters.next(), characters.next()) {
        (Some('\\'), Some(escaped)) => {
            let start = 2 + escaped.len_utf8();
            let inside = |byte: &u8| byte.is_ascii_alphanumeric() || b"{}".contains(byte);
            let end = start + count(&text.as_bytes()[start..], inside);
            if text[end..].starts_with('\'') { (Kind::Char, end + 1) } else { (Kind::Invalid, end) }
        }
        (Some(only), Some('\'')) if only != '\'' => (Kind::Char, 2 + only.len_utf8()),
        _ if starts_name(&text[1..]) => (Kind::TypeVariable, 1 + word_length(&text[1..])),
        _ => (Kind::Invalid, 1),
    }
}

/// OCaml reads strings inside comments and MLTS does not. To take both kinds of program, a quote
/// hides `*)` only if it is closed on its line.
fn comment_end(bytes: &[u8], mut index: usize) -> Option<usize> {
    let mut depth = 0;
    loop {
        index += match &bytes[index..] {
            [] => return None,
            [b'(', b'*', ..] => {
                depth += 1;
                2
            }
            [b'*', b')', ..] if depth == 1 => return Some(index + 2),
            [b'*', b')', ..] => {
                depth -= 1;
                2
            }
            [b'\'', b'"', b'\'', ..] => 3,
            [b'\\', b'"', ..] => 2,
            [b'"', rest @ ..] => {
                let mut length = 0;
                loop {
                    match &rest[length..] {
                        [b'"', ..] => break length + 2,
                        [] | [b'\n', ..] => break 1,
                        [b'\\', b'"' | b'\\', ..] => length += 2,
                        _ => length += 1,
                    }
                }
            }
            _ => 1,
        };
    }
}

/// OCaml's `[@attribute]` has no meaning here, and is kept as a comment.
fn attribute_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut depth = 0;
    let length = bytes[start..].iter().position(|byte| {
        depth += i32::from(*byte == b'[') - i32::from(*byte == b']');
        depth == 0
    })?;
    Some(start + length + 1)
}
