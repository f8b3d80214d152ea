//! Making values.

use std::ptr::NonNull;

use bindery_core::tree::{Constant, ConstructorId};

use super::Value;
use crate::binder::Nominal;
use crate::layout::{self, Shape, Word, offset};
use crate::memory::{Block, Heap};

impl Value {
    pub const EMPTY: Value = Value::immediate(layout::EMPTY);
    pub const UNIT: Value = Value::immediate(layout::UNIT);
    pub const NIL: Value = Value::immediate(layout::NIL);

    #[inline(always)]
    pub(crate) const fn immediate(word: Word) -> Value {
        assert!(word & layout::TAG_MASK != 0);
        // SAFETY: it is no block, so it needs no count.
        unsafe { Value::from_word(word) }
    }

    /// Keeps the low 63 bits.
    #[inline(always)]
    pub fn int(number: i64) -> Value {
        Value::immediate(layout::int(number))
    }

    #[inline]
    pub fn bool(truth: bool) -> Value {
        Value::immediate(if truth { layout::TRUE } else { layout::FALSE })
    }

    #[inline]
    pub fn char(character: char) -> Value {
        Value::immediate(layout::char(character))
    }

    #[inline]
    pub fn float(number: f64) -> Value {
        // SAFETY: the block is filled in at once.
        unsafe {
            let block = Block::allocate(Shape::FLOAT, 2);
            block.field::<f64>(offset::FLOAT).write(number);
            Value::from_word(block.address())
        }
    }

    pub fn constant(constant: &Constant) -> Value {
        match constant {
            Constant::Int(number) => Value::int(*number),
            Constant::Float(number) => Value::float(*number),
            Constant::Char(character) => Value::char(*character),
            Constant::Text(text) => Value::text(text),
        }
    }

    /// A variant or record, from exactly as many fields as it has.
    #[inline]
    pub fn construct(constructor: ConstructorId, fields: impl IntoIterator<Item = Value>) -> Value {
        let shape = Shape::constructor(constructor);
        match Heap::current().field_count(shape) {
            0 => Value::immediate(layout::constant(constructor)),
            count => Value::with_parts(shape, [], count, fields),
        }
    }

    pub fn tuple(fields: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>) -> Value {
        let fields = fields.into_iter();
        Value::with_parts(Shape::tuple(fields.len()), [], fields.len(), fields)
    }

    pub fn closure(
        code: Word,
        arity: u32,
        captured: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>,
    ) -> Value {
        let captured = captured.into_iter();
        let sizes = ((captured.len() as Word) << 32) | Word::from(arity);
        Value::with_parts(Shape::CLOSURE, [code, sizes], captured.len(), captured)
    }

    #[inline]
    pub(crate) fn abstraction(nominal: Nominal, body: Value) -> Value {
        Value::with_parts(Shape::ABSTRACTION, [], 2, [nominal.value(), body])
    }

    /// The nominal and the body, if this is an abstraction.
    #[inline(always)]
    pub(crate) fn into_abstraction(self) -> Option<(Nominal, Value)> {
        let block = self.block_of(Shape::ABSTRACTION)?;
        // SAFETY: this is an abstraction's layout. If it is freed, the body inherits its count.
        unsafe {
            let nominal = Nominal(block.field::<Word>(offset::ABSTRACTION_NOMINAL).read());
            let body = block.field::<Value>(offset::ABSTRACTION_BODY);
            if block.count() > 1 {
                return Some((nominal, (*body).clone()));
            }
            let body = body.read();
            Heap::current().free(NonNull::new_unchecked(self.into_word() as *mut Word), 3);
            Some((nominal, body))
        }
    }

    pub fn cons(head: Value, tail: Value) -> Value {
        Value::construct(ConstructorId::CONS, [head, tail])
    }

    pub fn list(members: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>) -> Value {
        members.into_iter().rfold(Value::NIL, |tail, head| Value::cons(head, tail))
    }

    pub fn option(value: Option<Value>) -> Value {
        match value {
            Some(value) => Value::construct(ConstructorId::SOME, [value]),
            None => Value::construct(ConstructorId::NONE, []),
        }
    }

    pub fn result(result: Result<Value, String>) -> Value {
        match result {
            Ok(value) => Value::construct(ConstructorId::OK, [value]),
            Err(message) => Value::construct(ConstructorId::ERROR, [Value::text(&message)]),
        }
    }

    /// A block of raw words and then `count` values, which must be what `shape` calls for.
    #[inline(always)]
    pub(crate) fn with_parts<const RAW: usize>(
        shape: Shape,
        raw: [Word; RAW],
        count: usize,
        parts: impl IntoIterator<Item = Value>,
    ) -> Value {
        let mut parts = parts.into_iter();
        // SAFETY: each word is written before the block becomes a value.
        unsafe {
            let block = Block::allocate(shape, 1 + RAW + count);
            block.slot::<[Word; RAW]>(1).write(raw);
            for index in 0..count {
                let part = parts.next().expect("a value for each field");
                block.slot::<Value>(1 + RAW + index).write(part);
            }
            Value::from_word(block.address())
        }
    }

    /// The parts of this block, to change: in place if nothing else sees them, else in a copy.
    #[inline(always)]
    pub(crate) fn parts_mut(&mut self) -> &mut [Value] {
        if !self.owns_parts() {
            *self = self.copy();
        }
        let block = self.block().expect("a block");
        let (start, count) = (block.parts().as_ptr().addr(), block.parts().len());
        let start = block.slot::<Value>(0).with_addr(start);
        // SAFETY: only `self` reaches the parts, and they lie in the block.
        unsafe { std::slice::from_raw_parts_mut(start, count) }
    }

    #[inline(always)]
    pub(crate) fn owns_parts(&self) -> bool {
        self.block().is_some_and(|block| block.count() == 1) && self.owner().is_none()
    }

    /// A new block with the same parts.
    #[inline]
    pub(crate) fn copy(&self) -> Value {
        let Some(block) = self.block() else { return self.clone() };
        let shape = block.shape();
        if shape == Shape::SEQUENCE {
            return Value::sequence(block.parts().iter().cloned());
        }
        // SAFETY: all words after the header are copied, and each value among them gets a count.
        unsafe {
            let (words, held) = block.contents(shape, Heap::current());
            let copy = Block::allocate(shape, words);
            copy.slot::<Word>(1).copy_from_nonoverlapping(block.slot(1), words - 1);
            held.iter().cloned().for_each(std::mem::forget);
            Value::from_word(copy.address())
        }
    }
}
