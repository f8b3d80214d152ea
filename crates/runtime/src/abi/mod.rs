//! What generated code calls.
//!
//! A parameter of type [`Value`] is consumed, and one of type [`Borrowed`] is not. A result is
//! owned unless it says otherwise. An `Option` is a word, with `None` as
//! [`FAILED`](crate::layout::FAILED): the context then holds the error, and the caller
//! [locates](Context::locate) it and calls [`unwind`]. A function that allocates and has no such
//! result unwinds by itself when memory runs out.

mod jump;

use std::mem::{ManuallyDrop, offset_of};
use std::ptr::NonNull;
use std::slice;

use bindery_core::tree::{DataId, Name, PathStep, Selector, Test};

use crate::layout::{self, Word};
use crate::memory::Block;
pub use crate::primitive::{Entry, call as call_primitive, entry as primitive};
use crate::{Context, Value, automaton, binder, compare};
pub use jump::{Generated, protect, unwind};

/// The offset in the context of the lowest stack pointer that a function may start with.
pub const STACK_LIMIT: i32 = offset_of!(Context, stack_limit) as i32;
/// The offset in the context of the free lists: one address for each size in words, from zero.
pub const FREE_LISTS: i32 = offset_of!(Context, heap) as i32;
/// For [`children`]: elements of any name.
pub const ANY_TAG: Word = Word::MAX;

/// A value that the caller keeps alive.
pub type Borrowed = ManuallyDrop<Value>;

/// Uninitialised memory for a block of any size.
pub extern "C" fn allocate(context: &Context, words: usize) -> NonNull<Word> {
    leave_if_out_of_memory(context);
    context.heap.allocate(words)
}

/// Frees a block's own memory, whatever it holds.
///
/// # Safety
/// The block has this size, and is not used again.
pub unsafe extern "C" fn free(context: &Context, block: NonNull<Word>, words: usize) {
    // SAFETY: the caller vouches for the block.
    unsafe { context.heap.free(block, words) }
}

/// Frees a block and drops what it holds, whatever its count says.
///
/// # Safety
/// The caller had the last reference to the block.
pub unsafe extern "C" fn destroy(context: &Context, block: Word) {
    // SAFETY: the caller vouches for the block.
    unsafe { Block::at(block).destroy(&context.heap) }
}

/// # Safety
/// `parts` points to `count` values, which are consumed.
pub unsafe extern "C" fn concatenate(context: &Context, parts: *mut Value, count: usize) -> Value {
    leave_if_out_of_memory(context);
    // SAFETY: the caller vouches for the parts.
    Value::concatenate(unsafe { slice::from_raw_parts_mut(parts, count) })
}

pub extern "C" fn append(context: &Context, front: Value, back: Value) -> Value {
    let mut parts = ManuallyDrop::new([front, back]);
    leave_if_out_of_memory(context);
    Value::concatenate(&mut *parts)
}

pub extern "C" fn slice(_: &Context, sequence: Borrowed, from: usize, to: usize) -> Value {
    sequence.slice(from..to)
}

/// Starts a sequence. Those that are started while it is being gathered must end first.
pub extern "C" fn gather_start(context: &Context) -> usize {
    context.gathered.borrow().len()
}

pub extern "C" fn gather(context: &Context, part: Value) {
    let mut gathered = context.gathered.borrow_mut();
    match part.items() {
        [_] => gathered.push(part),
        items => gathered.extend_from_slice(items),
    }
}

pub extern "C" fn gather_finish(context: &Context, mark: usize) -> Value {
    leave_if_out_of_memory(context);
    context.finish_gathering(mark)
}

/// Leaves out the attributes that are `{}`.
///
/// # Safety
/// `attributes` points to `count` pairs of a name, as an integer value, and a value to consume.
pub unsafe extern "C" fn element(
    context: &Context,
    tag: Word,
    content: Value,
    attributes: *mut [Value; 2],
    count: usize,
) -> Value {
    let content = ManuallyDrop::new(content);
    leave_if_out_of_memory(context);
    let content = ManuallyDrop::into_inner(content);
    if count == 0 {
        return Value::element(Name(tag as u32), [], 0, content);
    }
    // SAFETY: the caller vouches for the pairs.
    let attributes = unsafe { slice::from_raw_parts_mut(attributes, count) };
    let count = attributes.iter().filter(|[_, value]| !value.is_empty()).count();
    let present = attributes.iter_mut().filter(|[_, value]| !value.is_empty());
    let present = present.map(|[name, value]| (Name(name.as_int() as u32), value.take()));
    Value::element(Name(tag as u32), present, count, content)
}

/// An element's attribute or `{}`, borrowed from the element.
pub extern "C" fn attribute(_: &Context, element: Borrowed, name: Word) -> Word {
    let found = element.as_element().and_then(|element| element.attribute(Name(name as u32)));
    found.map_or(layout::EMPTY, Value::word)
}

/// `value/<tag>`, which cannot fail.
pub extern "C" fn children(context: &Context, value: Borrowed, tag: Word) -> Option<Value> {
    let selector =
        if tag == ANY_TAG { Selector::AnyElement } else { Selector::Tag(Name(tag as u32)) };
    crate::path::children(context, &value, selector).ok()
}

pub extern "C" fn path(context: &Context, value: Borrowed, step: &PathStep) -> Option<Value> {
    crate::path::follow(context, &value, *step).ok()
}

/// One if the value passes, else zero.
pub extern "C" fn test(context: &Context, value: Borrowed, test: Word) -> Word {
    automaton::passes(&context.tables(), value.items(), Test(test as u32)).into()
}

/// How many items go to the left side, or -1 if there is no cut.
pub extern "C" fn split(context: &Context, value: Borrowed, test: Word) -> isize {
    let cut = automaton::split(&context.tables(), value.items(), Test(test as u32));
    cut.map_or(-1, |cut| cut as isize)
}

/// The primitive `=`: the result is a boolean value.
pub extern "C" fn equal(context: &Context, left: Borrowed, right: Borrowed) -> Option<Value> {
    compare::equal(context, &left, &right).ok().map(Value::bool)
}

/// Starts a binder, and gives its nominal. `hint` is the abstraction that it opens, or `()`.
pub extern "C" fn open(context: &Context, data: Word, hint: Borrowed) -> Value {
    binder::open(context, DataId(data as u32), &hint)
}

/// Ends the innermost binder as `X\ body`.
pub extern "C" fn close_abstraction(context: &Context, body: Value) -> Value {
    binder::close_abstraction(context, body)
}

/// Ends the innermost binder, whose result cannot hold its nominal.
pub extern "C" fn close(context: &Context) {
    binder::close(context);
}

/// Ends the innermost binder with `()`, or fails if its nominal, called `name`, is in `result`.
pub extern "C" fn close_checked(
    context: &Context,
    result: Borrowed,
    name: Borrowed,
) -> Option<Value> {
    binder::close_checked(context, &result, name.as_text()).ok().map(|()| Value::UNIT)
}

#[inline(always)]
fn leave_if_out_of_memory(context: &Context) {
    if context.check_memory().is_err() && context.landing.get() != 0 {
        // SAFETY: generated code is running, and its callees here hold nothing to drop.
        unsafe { unwind(context) }
    }
}
