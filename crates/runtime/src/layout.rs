//! How values lie in memory: the contract between the runtime and generated code.
//!
//! A value is one word, told apart by its low bits:
//!
//! | low bits | value | the other bits |
//! | --- | --- | --- |
//! | `1` | integer | 63 bits, signed |
//! | `000` | block | its address; zero is [`FAILED`], which is no value |
//! | `010` | constant constructor, character or `{}` | which of them in the low byte, then its number |
//! | `100` | nominal | its summary bit, its type and its serial number |
//! | `110` | text of at most 7 bytes | its length in the low byte, then the bytes |
//!
//! Each value has one form: a short text is never a block, and a sequence block has two items or
//! more. So a value equals an immediate exactly when the words are equal.
//!
//! A block starts with a header: a 32-bit reference count, a 16-bit [`Shape`], and a 16-bit summary
//! of the nominals that may be free in it. A summary may always say too much, so a new or reused
//! block just gets the constant [`Shape::header`].
//!
//! | shape | words after the header |
//! | --- | --- |
//! | constructor, tuple | the fields |
//! | float | the number |
//! | text | length and capacity (32 bits each); the bytes |
//! | sequence | length; address of the first item; the block that owns the items, or `{}` if they follow |
//! | element | tag and number of attributes (32 bits each); content; a name (as an integer) and a value for each attribute |
//! | closure | code; arity and number of captured values (32 bits each); those values |
//! | abstraction | nominal; body |

use bindery_core::tree::{ConstructorId, DataId};

/// The bits of a value, with no claim on its count.
pub type Word = u64;

/// What a call returns in place of a value when the run must stop.
pub const FAILED: Word = 0;
/// A word is a block when these bits are clear.
pub const TAG_MASK: Word = 7;
pub const NOMINAL_TAG: Word = 0b100;
pub const SHORT_TEXT_TAG: Word = 0b110;
/// The low byte of a constant constructor.
pub const CONSTANT_BYTE: Word = 0x02;
/// The low byte of a character.
pub const CHAR_BYTE: Word = 0x0a;
/// Where the number of a constant constructor or character, or a nominal's 16-bit type, starts.
pub const PAYLOAD_SHIFT: u32 = 8;
pub const SHORT_TEXT_LIMIT: usize = 7;

pub const EMPTY: Word = 0x12;
pub const UNIT: Word = constant(ConstructorId::UNIT);
pub const FALSE: Word = constant(ConstructorId::FALSE);
pub const TRUE: Word = constant(ConstructorId::TRUE);
pub const NIL: Word = constant(ConstructorId::NIL);

pub const MIN_INT: i64 = i64::MIN >> 1;
pub const MAX_INT: i64 = i64::MAX >> 1;

pub const fn int(number: i64) -> Word {
    ((number << 1) | 1) as Word
}

pub const fn constant(constructor: ConstructorId) -> Word {
    ((constructor.0 as Word) << PAYLOAD_SHIFT) | CONSTANT_BYTE
}

pub const fn char(character: char) -> Word {
    ((character as Word) << PAYLOAD_SHIFT) | CHAR_BYTE
}

/// The type that a nominal inhabits.
pub const fn nominal_data(nominal: Word) -> DataId {
    DataId((nominal >> PAYLOAD_SHIFT) as u16 as u32)
}

/// Offsets in a block, in bytes.
pub mod offset {
    pub const COUNT: i32 = 0;
    pub const SHAPE: i32 = 4;
    pub const SUMMARY: i32 = 6;
    /// The first field of a constructor or tuple.
    pub const FIELDS: i32 = 8;
    pub const FLOAT: i32 = 8;
    pub const TEXT_LENGTH: i32 = 8;
    pub const TEXT_CAPACITY: i32 = 12;
    pub const TEXT_BYTES: i32 = 16;
    pub const SEQUENCE_LENGTH: i32 = 8;
    pub const SEQUENCE_ITEMS: i32 = 16;
    pub const ELEMENT_TAG: i32 = 8;
    pub const ELEMENT_ATTRIBUTE_COUNT: i32 = 12;
    pub const ELEMENT_CONTENT: i32 = 16;
    pub const ELEMENT_ATTRIBUTES: i32 = 24;
    /// The runtime copies a closure's code and arity, and gives them no meaning.
    pub const CLOSURE_CODE: i32 = 8;
    pub const CLOSURE_ARITY: i32 = 16;
    pub const CLOSURE_CAPTURED_COUNT: i32 = 20;
    pub const CLOSURE_CAPTURED: i32 = 24;
    pub const ABSTRACTION_NOMINAL: i32 = 8;
    pub const ABSTRACTION_BODY: i32 = 16;
}

/// Blocks of up to this many words, header included, come from a free list of exactly their size.
/// A free block's first word is the next one's address, or zero.
pub const SMALL_WORDS: usize = 32;

/// What kind of block this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape(pub u16);

impl Shape {
    pub const FLOAT: Shape = Shape(0);
    pub const TEXT: Shape = Shape(1);
    pub const SEQUENCE: Shape = Shape(2);
    /// The items of sequences that grow. It is never a value itself.
    pub const BUFFER: Shape = Shape(3);
    pub const ELEMENT: Shape = Shape(4);
    pub const CLOSURE: Shape = Shape(5);
    pub const ABSTRACTION: Shape = Shape(6);
    pub const FIRST_TUPLE: Shape = Shape(8);
    pub const FIRST_CONSTRUCTOR: Shape = Shape(4096);

    pub const MAX_TUPLE: usize = (Self::FIRST_CONSTRUCTOR.0 - Self::FIRST_TUPLE.0 - 1) as usize;
    /// A program with more is refused when it is loaded.
    pub const MAX_CONSTRUCTORS: usize = (u16::MAX - Self::FIRST_CONSTRUCTOR.0) as usize;

    pub const fn tuple(arity: usize) -> Shape {
        assert!(arity <= Self::MAX_TUPLE);
        Shape(Self::FIRST_TUPLE.0 + arity as u16)
    }

    pub const fn constructor(constructor: ConstructorId) -> Shape {
        Shape(Self::FIRST_CONSTRUCTOR.0 + constructor.0 as u16)
    }

    /// The header of a new block: a count of one, and a summary that rules nothing out.
    pub const fn header(self) -> Word {
        self.header_with(if self.0 <= Self::TEXT.0 { 0 } else { 0xffff })
    }

    pub const fn header_with(self, summary: u16) -> Word {
        ((summary as Word) << 48) | ((self.0 as Word) << 32) | 1
    }
}
