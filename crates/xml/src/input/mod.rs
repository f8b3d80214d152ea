//! From bytes to checked text.

mod encoding;
pub mod markup;

use crate::source::{Fault, Locator, Origin, Source};
use crate::{Error, ErrorKind, Limits, chars};
use encoding::Decoder;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const CHUNK: usize = 64 << 10;

#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    Path(&'a Path),
    Stdin,
    /// `name` is for messages; its folder is the one that external entities are read from.
    Bytes {
        bytes: &'a [u8],
        name: &'a Path,
    },
    /// Already decoded, so whatever encoding it declares is passed over.
    Text {
        text: &'a str,
        name: &'a Path,
    },
}

impl<'a> Input<'a> {
    pub fn name(self) -> &'a Path {
        match self {
            Input::Path(name) | Input::Bytes { name, .. } | Input::Text { name, .. } => name,
            Input::Stdin => Path::new("<stdin>"),
        }
    }
}

/// A view that slides over a file. Its text is decoded, has `\n` for each line end, and holds
/// only characters that XML allows.
pub struct Window<'a> {
    pub text: String,
    pub locator: Locator,
    /// How many bytes have been read since this was last taken.
    pub fresh: usize,
    bytes: Box<dyn Read + 'a>,
    raw: Vec<u8>,
    decoder: Decoder,
    limit: usize,
    after_return: bool,
    ended: bool,
    /// What is wrong right after `text`. It waits there so that errors come in document order.
    failure: Option<String>,
}

impl<'a> Window<'a> {
    pub fn open(input: Input<'a>, limits: &Limits) -> Result<Window<'a>, Error> {
        let name = input.name();
        let unreadable = |cause| Error::unreadable(name, &cause);
        let mut bytes: Box<dyn Read> = match input {
            Input::Path(path) => Box::new(File::open(path).map_err(unreadable)?),
            Input::Stdin => Box::new(io::stdin().lock()),
            Input::Bytes { bytes, .. } => Box::new(bytes),
            Input::Text { text, .. } => Box::new(text.trim_start_matches('\u{FEFF}').as_bytes()),
        };
        let mut raw = Vec::with_capacity(CHUNK + 8);
        let fresh = read_chunk(&mut bytes, &mut raw).map_err(unreadable)?;
        let locator = Locator::new(name.into());
        let head = if matches!(input, Input::Text { .. }) { &[] } else { &raw[..] };
        let (decoder, mark) = Decoder::detect(head)
            .map_err(|message| Error::new(ErrorKind::Malformed, locator.place("", 0), message))?;
        raw.drain(..mark);
        let mut window = Window {
            text: String::new(),
            locator,
            fresh,
            bytes,
            raw,
            decoder,
            limit: limits.markup,
            after_return: false,
            ended: fresh < CHUNK,
            failure: None,
        };
        window.decode();
        Ok(window)
    }

    /// Whether `text` reaches the end of the file.
    pub fn is_whole(&self) -> bool {
        self.ended && self.failure.is_none()
    }

    pub fn source(&self) -> Source<'_> {
        Source { text: &self.text, whole: self.is_whole(), origin: Origin::File(&self.locator) }
    }

    pub fn error(&self, fault: Fault) -> Error {
        self.locator.error(&self.text, fault)
    }

    /// Drops the first `used` bytes and reads on. What is left at least doubles, so scanning one
    /// long piece of markup again after each call takes linear time overall.
    pub fn advance(&mut self, used: usize) -> Result<(), Error> {
        if let Some(message) = self.failure.take() {
            return Err(self.error(Fault::malformed(self.text.len(), message)));
        }
        let kept = self.text.len() - used;
        if kept > self.limit {
            let message = format!(
                "this passes the limit of {} bytes for one piece of markup or one DTD file",
                self.limit
            );
            return Err(self.source().error(ErrorKind::Limit, used, message));
        }
        self.locator.discard(&self.text, used);
        self.text.drain(..used);
        while !self.ended && self.failure.is_none() && self.text.len() <= self.limit.min(2 * kept) {
            let count = read_chunk(&mut self.bytes, &mut self.raw)
                .map_err(|cause| Error::unreadable(&self.locator.file, &cause))?;
            self.fresh += count;
            self.ended = count < CHUNK;
            self.decode();
        }
        Ok(())
    }

    /// A warning, given once, that the declared encoding fits the bytes but is probably wrong.
    pub fn doubt(&mut self) -> Option<Error> {
        let message = self.decoder.doubt.take()?;
        Some(Error::new(ErrorKind::Malformed, crate::Place::whole(&self.locator.file), message))
    }

    pub fn read_to_end(&mut self) -> Result<(), Error> {
        while !self.is_whole() {
            self.advance(0)?;
        }
        Ok(())
    }

    /// Reads the XML or text declaration, if there is one.
    pub fn declaration(&mut self, of: markup::Entity) -> Result<markup::Declaration, Error> {
        while self.text.starts_with("<?xml") && !self.text.contains('>') && !self.is_whole() {
            self.advance(0)?;
        }
        markup::declaration(&self.text, of).map_err(|fault| self.error(fault))
    }

    fn decode(&mut self) {
        let decoded = self.decoder.decode(&self.raw, self.ended);
        self.failure = decoded.failure;
        let mut text = decoded.text;
        if !text.is_empty() && std::mem::take(&mut self.after_return) {
            text = text.strip_prefix('\n').unwrap_or(text);
        }
        if chars::is_suspect(text)
            && let Some((at, letter)) = text.char_indices().find(|pair| !chars::is_char(pair.1))
        {
            let code = u32::from(letter);
            self.failure = Some(format!("XML does not allow the character U+{code:04X}"));
            text = &text[..at];
        }
        self.after_return |= text.ends_with('\r');
        self.text.reserve(text.len());
        while let Some(at) = memchr::memchr(b'\r', text.as_bytes()) {
            self.text.push_str(&text[..at]);
            text = &text[at + 1..];
            if !text.starts_with('\n') {
                self.text.push('\n');
            }
        }
        self.text.push_str(text);
        let used = decoded.used;
        self.raw.drain(..used);
    }
}

fn read_chunk(bytes: &mut dyn Read, raw: &mut Vec<u8>) -> io::Result<usize> {
    let start = raw.len();
    raw.resize(start + CHUNK, 0);
    let mut end = start;
    while end < raw.len() {
        match bytes.read(&mut raw[end..]) {
            Ok(0) => break,
            Ok(count) => end += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    raw.truncate(end);
    Ok(end - start)
}
