use crate::support::{canonical, input, lenient};

fn declaring(label: &str, content: &[u8]) -> Vec<u8> {
    [format!("<?xml version='1.0' encoding='{label}'?><a>").as_bytes(), content, b"</a>"].concat()
}

fn wide(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn files_are_decoded_as_they_declare() {
    for (bytes, text) in [
        ("\u{FEFF}<a>é</a>".into(), "é"),
        (wide("\u{FEFF}<a>é😀</a>", u16::to_le_bytes), "é😀"),
        (wide("<?xml version='1.0' encoding='utf-16'?><a>é</a>", u16::to_be_bytes), "é"),
        (declaring("ISO-8859-1", b"\xE9\x93"), "é\u{93}"),
        (declaring("windows-1252", b"\xE9\x93"), "é“"),
        (declaring("Shift_JIS", b"\x88\x9F"), "亜"),
    ] {
        assert_eq!(canonical(input(&bytes), lenient()).unwrap(), format!("<a>{text}</a>"));
    }
}

#[test]
fn characters_may_straddle_the_window() {
    let text = format!("<a>{}</a>", "😀亜é".repeat(30_000));
    assert!(canonical(input(&text), lenient()).unwrap() == text);
    let bytes = wide(&format!("\u{FEFF}{text}"), u16::to_le_bytes);
    assert!(canonical(input(&bytes), lenient()).unwrap() == text);
}

#[test]
fn a_file_in_another_encoding_is_told_so() {
    for (bytes, expected) in [
        (
            b"<a>\n\xE9</a>".to_vec(),
            "2:1: the file is not in UTF-8, and declares no other encoding",
        ),
        (
            declaring("UTF-8", b"\xE9"),
            "declares the encoding UTF-8, but is not in it: the byte 0xE9",
        ),
        (declaring("US-ASCII", b"\xC3\xA9"), "declares the encoding US-ASCII, but is not in it"),
        (declaring("EUC-JP", b"\xFF"), "declares the encoding EUC-JP, but is not in it"),
        (declaring("UTF-16", b""), "declares the encoding UTF-16, but is not in it"),
        (
            wide("\u{FEFF}<?xml version='1.0' encoding='UTF-8'?><a/>", u16::to_le_bytes),
            "but is in UTF-16LE",
        ),
        (declaring("klingon", b""), "the encoding klingon is not supported"),
    ] {
        let error = canonical(input(&bytes), lenient()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
