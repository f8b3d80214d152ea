//! From the bytes of a source file to its text.

/// Decodes UTF-8 or UTF-16, drops a byte order mark, and turns every line ending into `\n`.
///
/// An error holds the line, counted from 1, and the cause.
pub fn decode(bytes: &[u8]) -> Result<String, (usize, String)> {
    if u32::try_from(bytes.len()).is_err() {
        return Err((1, "a source file must be smaller than 4 GiB".into()));
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err((1, "this file is UTF-32; save it as UTF-8".into()));
        }
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=127, 0, _, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, 0, _, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }?;
    Ok(if text.contains('\r') { unix_lines(&text) } else { text })
}

pub(crate) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn utf8(bytes: &[u8]) -> Result<String, (usize, String)> {
    std::str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        (line_after(valid), format!("byte 0x{:02X} is not UTF-8; save the file as UTF-8", rest[0]))
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, (usize, String)> {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let broken = |text: &str| (line_after(text.as_bytes()), "this is not valid UTF-16".to_owned());
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| broken(&text))?);
    }
    if odd.is_empty() { Ok(text) } else { Err(broken(&text)) }
}

fn line_after(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}
