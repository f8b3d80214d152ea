//! Interned names.

use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Names, numbered densely in order of first sight.
#[derive(Clone, Debug, Default)]
pub struct Names {
    list: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, u32>,
    packed: Vec<Packed>,
}

/// The start of a name in one register, to compare or copy without a call.
#[derive(Clone, Copy, Debug)]
struct Packed {
    bytes: [u8; WIDTH],
    mask: u128,
    length: usize,
}

const WIDTH: usize = 16;

impl Names {
    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.add(name))
    }

    #[cold]
    fn add(&mut self, name: &str) -> u32 {
        let number = self.list.len() as u32;
        let kept = name.len().min(WIDTH);
        let (mut bytes, mut mask) = ([0; WIDTH], [0; WIDTH]);
        bytes[..kept].copy_from_slice(&name.as_bytes()[..kept]);
        mask[..kept].fill(0xFF);
        self.packed.push(Packed { bytes, mask: u128::from_ne_bytes(mask), length: name.len() });
        let name: Arc<str> = name.into();
        self.list.push(name.clone());
        self.numbers.insert(name, number);
        number
    }

    /// If `text` starts with the name of this number, its length.
    #[inline(always)]
    pub fn prefix_of(&self, number: u32, text: &[u8]) -> Option<usize> {
        let packed = self.packed.get(number as usize)?;
        let found = match text.first_chunk() {
            Some(&head) if packed.length <= WIDTH => {
                u128::from_ne_bytes(head) & packed.mask == u128::from_ne_bytes(packed.bytes)
            }
            _ => text.starts_with(self.list[number as usize].as_bytes()),
        };
        found.then_some(packed.length)
    }

    #[inline(always)]
    pub fn write(&self, number: u32, out: &mut Vec<u8>) {
        let packed = &self.packed[number as usize];
        if packed.length <= WIDTH {
            let end = out.len() + packed.length;
            out.extend_from_slice(&packed.bytes);
            out.truncate(end);
        } else {
            out.extend_from_slice(self.list[number as usize].as_bytes());
        }
    }

    #[inline]
    pub fn all(&self) -> &[Arc<str>] {
        &self.list
    }
}

/// Reads names by guessing. Documents repeat themselves, so the name that came last time in the
/// same context is tried first, which saves scanning and hashing it.
pub struct Guesser {
    pub names: Names,
    guesses: Box<[u32; CONTEXTS]>,
}

const CONTEXTS: usize = 2048;

impl Guesser {
    pub fn new(names: Names) -> Guesser {
        Guesser { names, guesses: Box::new([0; CONTEXTS]) }
    }

    /// The number and end of the name at `at`, if there is one.
    #[inline(always)]
    pub fn read(&mut self, context: usize, text: &str, at: usize) -> Option<(u32, usize)> {
        let guess = self.guesses[context % CONTEXTS];
        let rest = &text.as_bytes()[at..];
        match self.names.prefix_of(guess, rest) {
            Some(length) if matches!(rest.get(length), Some(b' ' | b'>' | b'=' | b'/')) => {
                Some((guess, at + length))
            }
            _ => self.scan(context, text, at),
        }
    }

    #[inline(never)]
    fn scan(&mut self, context: usize, text: &str, at: usize) -> Option<(u32, usize)> {
        let end = crate::chars::name_end(text, at);
        let number = (end > at).then(|| self.names.intern(&text[at..end]))?;
        self.guesses[context % CONTEXTS] = number;
        Some((number, end))
    }
}
