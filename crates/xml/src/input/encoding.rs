//! Finding a file's encoding, and decoding it.

use encoding_rs::{DecoderResult, Encoding, REPLACEMENT, UTF_8, UTF_16BE, UTF_16LE};

pub struct Decoder {
    codec: Codec,
    /// What to say when the bytes do not fit the encoding.
    complaint: String,
    scratch: String,
    /// The label of a one-byte encoding, until the first bytes beyond ASCII have put it to the test.
    untested: Option<String>,
    pub doubt: Option<String>,
}

enum Codec {
    Utf8,
    Ascii,
    /// `encoding_rs` follows the web in reading this label as windows-1252; XML does not.
    Latin1,
    Other(encoding_rs::Decoder),
}

/// The outcome of decoding some bytes.
pub struct Decoded<'a> {
    pub text: &'a str,
    pub used: usize,
    /// Why nothing after `text` can be decoded.
    pub failure: Option<String>,
}

impl Decoder {
    /// The decoder for a file that starts with `head`, and the length of its byte-order mark.
    pub fn detect(head: &[u8]) -> Result<(Decoder, usize), String> {
        let (evident, mark) = match head {
            [0, 0, 0xFE, 0xFF, ..]
            | [0xFF, 0xFE, 0, 0, ..]
            | [0, 0, 0, b'<', ..]
            | [b'<', 0, 0, 0, ..] => {
                return Err(
                    "the file is in UTF-32, which is not supported; save it as UTF-8".into()
                );
            }
            [0x1F, 0x8B, ..] => {
                return Err("the file is compressed with gzip; unpack it first".into());
            }
            [0xEF, 0xBB, 0xBF, ..] => (Some(UTF_8), 3),
            [0xFF, 0xFE, ..] => (Some(UTF_16LE), 2),
            [0xFE, 0xFF, ..] => (Some(UTF_16BE), 2),
            [b'<', 0, ..] => (Some(UTF_16LE), 0),
            [0, b'<', ..] => (Some(UTF_16BE), 0),
            _ => (None, 0),
        };
        let head = &head[mark..head.len().min(1024)];
        let (head, _) = evident.unwrap_or(UTF_8).decode_without_bom_handling(head);
        let label = declared_label(&head);
        let codec = match (evident, label) {
            (None, None) => Codec::Utf8,
            (Some(evident), None) => Codec::of(evident),
            (_, Some(label)) => Codec::declared(label, evident)?,
        };
        let complaint = match (label, evident) {
            (Some(label), _) => format!("the file declares the encoding {label}, but is not in it"),
            (None, Some(evident)) => {
                format!("the file starts as {}, but is not in that encoding", evident.name())
            }
            (None, None) => "the file is not in UTF-8, and declares no other encoding".to_owned(),
        };
        let one_byte = label
            .and_then(|label| Encoding::for_label(label.as_bytes()))
            .is_some_and(|named| named.is_single_byte());
        let untested =
            label.filter(|_| one_byte && !matches!(codec, Codec::Ascii)).map(str::to_owned);
        Ok((Decoder { codec, complaint, scratch: String::new(), untested, doubt: None }, mark))
    }

    /// Decodes `bytes`, except perhaps for part of a character at the end.
    pub fn decode<'a>(&'a mut self, bytes: &'a [u8], last: bool) -> Decoded<'a> {
        // Any bytes fit a one-byte encoding, but they are hardly ever valid UTF-8 by chance.
        if let Some(label) = self.untested.take_if(|_| !bytes.is_ascii()) {
            let whole = if last { bytes } else { &bytes[..whole_characters(bytes)] };
            self.doubt =
                (!whole.is_ascii() && valid_prefix(whole).len() == whole.len()).then(|| {
                    format!(
                        "the file declares the encoding {label} and is read so, but it looks like \
                         UTF-8"
                    )
                });
        }
        let (text, used, bad) = match &mut self.codec {
            Codec::Utf8 => {
                let used = if last { bytes.len() } else { whole_characters(bytes) };
                let text = valid_prefix(&bytes[..used]);
                (text, used, bytes[..used].get(text.len()))
            }
            Codec::Ascii => {
                let text = valid_prefix(&bytes[..Encoding::ascii_valid_up_to(bytes)]);
                (text, bytes.len(), bytes.get(text.len()))
            }
            Codec::Latin1 => {
                self.scratch = encoding_rs::mem::decode_latin1(bytes).into_owned();
                (self.scratch.as_str(), bytes.len(), None)
            }
            Codec::Other(decoder) => {
                self.scratch.clear();
                self.scratch.reserve(3 * bytes.len() + 16);
                let (result, used) =
                    decoder.decode_to_string_without_replacement(bytes, &mut self.scratch, last);
                let bad = match result {
                    DecoderResult::Malformed(length, after) => {
                        let start = used.saturating_sub(usize::from(length + after));
                        bytes.get(start).or(Some(&0))
                    }
                    DecoderResult::InputEmpty | DecoderResult::OutputFull => None,
                };
                (self.scratch.as_str(), used, bad)
            }
        };
        let failure =
            bad.map(|byte| format!("{}: the byte 0x{byte:02X} cannot stand here", self.complaint));
        Decoded { text, used, failure }
    }
}

impl Codec {
    fn of(encoding: &'static Encoding) -> Codec {
        if encoding == UTF_8 {
            Codec::Utf8
        } else {
            Codec::Other(encoding.new_decoder_without_bom_handling())
        }
    }

    fn declared(label: &str, evident: Option<&'static Encoding>) -> Result<Codec, String> {
        let named = Encoding::for_label(label.as_bytes()).filter(|&named| named != REPLACEMENT);
        let Some(named) = named else {
            return Err(format!("the encoding {label} is not supported; save the file as UTF-8"));
        };
        let is_wide = |encoding| encoding == UTF_16LE || encoding == UTF_16BE;
        let mismatch = |actual| format!("the file declares the encoding {label}, but is {actual}");
        match evident {
            Some(evident) if evident == named || is_wide(evident) && is_wide(named) => {
                Ok(Codec::of(evident))
            }
            Some(evident) => Err(mismatch(format!("in {}", evident.name()))),
            None if is_wide(named) => Err(mismatch("not in it".to_owned())),
            None => Ok(match label.to_ascii_lowercase().as_str() {
                "us-ascii" | "ascii" | "ansi_x3.4-1968" => Codec::Ascii,
                "iso-8859-1" | "iso8859-1" | "iso88591" | "iso_8859-1" | "latin1" | "l1" => {
                    Codec::Latin1
                }
                _ => Codec::of(named),
            }),
        }
    }
}

/// The encoding that a declaration names. Its syntax is checked later, on the decoded text.
fn declared_label(head: &str) -> Option<&str> {
    let rest = head.strip_prefix("<?xml")?;
    let (declaration, _) = rest.strip_prefix([' ', '\t', '\r', '\n'])?.split_once('>')?;
    let (_, rest) = declaration.split_once("encoding")?;
    let rest = rest.trim_start().strip_prefix('=')?.trim_start();
    let (label, _) = rest.strip_prefix(['"', '\''])?.split_once(['"', '\''])?;
    is_label(label).then_some(label)
}

pub fn is_label(label: &str) -> bool {
    label.starts_with(|first: char| first.is_ascii_alphabetic())
        && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
}

/// The length of `bytes` without a last UTF-8 character that may be cut short.
fn whole_characters(bytes: &[u8]) -> usize {
    let mut tail = (bytes.len().saturating_sub(3)..bytes.len()).rev();
    tail.find(|&at| bytes[at] >= 0xC0).unwrap_or(bytes.len())
}

fn valid_prefix(bytes: &[u8]) -> &str {
    simdutf8::basic::from_utf8(bytes)
        .unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
}
