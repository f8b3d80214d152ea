//! The character classes of XML 1.0, fifth edition, and scans over them.

const START: u8 = 1;
const PART: u8 = 2;

static ASCII_NAME: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | b':' => START | PART,
            b'0'..=b'9' | b'-' | b'.' => PART,
            _ => 0,
        };
        byte += 1;
    }
    table
};

pub fn is_char(letter: char) -> bool {
    !matches!(letter, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

#[inline]
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\t' | b'\r')
}

fn is_name_start(letter: char) -> bool {
    match letter {
        '\0'..='\x7F' => ASCII_NAME[letter as usize] & START != 0,
        _ => matches!(letter,
            '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
            | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
            | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
            | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}'),
    }
}

fn is_name_part(letter: char) -> bool {
    is_name_start(letter)
        || matches!(letter,
            '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// The end of the name that starts at `start`; `start` itself if none does.
#[inline]
pub fn name_end(text: &str, start: usize) -> usize {
    match text.as_bytes().get(start) {
        Some(&byte) if ASCII_NAME[usize::from(byte)] & START != 0 => token_end(text, start + 1),
        Some(0x80..) if text[start..].starts_with(is_name_start) => token_end(text, start),
        _ => start,
    }
}

/// The end of the run of name characters from `at`.
#[inline]
pub fn token_end(text: &str, mut at: usize) -> usize {
    while let Some(&byte) = text.as_bytes().get(at) {
        if ASCII_NAME[usize::from(byte)] & PART == 0 {
            return if byte < 0x80 { at } else { wide_token_end(text, at) };
        }
        at += 1;
    }
    at
}

#[cold]
fn wide_token_end(text: &str, at: usize) -> usize {
    let length = text[at..].find(|letter| !is_name_part(letter));
    length.map_or(text.len(), |length| at + length)
}

#[inline]
pub fn space_end(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| is_space(byte)) {
        at += 1;
    }
    at
}

/// Whether `text` may name an element or attribute.
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_end(text, 0) == text.len()
}

pub fn is_token(text: &str) -> bool {
    !text.is_empty() && token_end(text, 0) == text.len()
}

/// Whether `text` may hold a character that XML forbids. It has no early exit, so that it compiles
/// to vector instructions.
pub fn is_suspect(text: &str) -> bool {
    let bytes = text.as_bytes();
    let control = |byte: u8| (byte < 0x20) & (byte != b'\n') & (byte != b'\t') & (byte != b'\r');
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    let found = pairs.fold(0u8, |found, (&byte, &next)| {
        found | u8::from(control(byte) | ((byte == 0xEF) & (next == 0xBF)))
    });
    found != 0 || bytes.last().is_some_and(|&byte| control(byte))
}

/// The normal form of a tokenised value: no outer spaces, and single spaces within.
pub fn collapse(value: &str) -> String {
    let words: Vec<&str> = value.split(' ').filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

#[inline]
pub fn is_collapsed(value: &str) -> bool {
    let mut previous = b' ';
    for &byte in value.as_bytes() {
        if byte == b' ' && previous == b' ' {
            return false;
        }
        previous = byte;
    }
    previous != b' ' || value.is_empty()
}
