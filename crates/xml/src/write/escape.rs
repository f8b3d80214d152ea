//! Escaping text so that a reader gets back exactly what was written.

const IN_TEXT: u8 = 1;
const IN_VALUE: u8 = 2;

/// The bytes that need a look. 0xEF starts U+FFFE and U+FFFF, which XML forbids.
static SPECIAL: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'"' | b'\t' | b'\n' => IN_VALUE,
            0..0x20 | b'<' | b'>' | b'&' | 0xEF => IN_TEXT | IN_VALUE,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// Fails with the first character that XML forbids.
#[inline]
pub fn text(text: &str, out: &mut Vec<u8>) -> Result<(), char> {
    escape(text, IN_TEXT, out)
}

#[inline]
pub fn value(value: &str, out: &mut Vec<u8>) -> Result<(), char> {
    escape(value, IN_VALUE, out)
}

#[inline]
fn escape(text: &str, context: u8, out: &mut Vec<u8>) -> Result<(), char> {
    let mut rest = text.as_bytes();
    while let Some(at) = rest.iter().position(|&byte| SPECIAL[usize::from(byte)] & context != 0) {
        out.extend_from_slice(&rest[..at]);
        out.extend_from_slice(match rest[at..] {
            [b'<', ..] => b"&lt;",
            [b'>', ..] => b"&gt;",
            [b'&', ..] => b"&amp;",
            [b'"', ..] => b"&quot;",
            [b'\t', ..] => b"&#9;",
            [b'\n', ..] => b"&#10;",
            [b'\r', ..] => b"&#13;",
            [0xEF, 0xBF, 0xBE, ..] => return Err('\u{FFFE}'),
            [0xEF, 0xBF, 0xBF, ..] => return Err('\u{FFFF}'),
            [0xEF, ..] => b"\xEF",
            _ => return Err(rest[at].into()),
        });
        rest = &rest[at + 1..];
    }
    out.extend_from_slice(rest);
    Ok(())
}
