//! Applying a closure that takes more arguments than registers hold.
//!
//! The arguments wait on a stack until they are needed. A partial application is a closure of
//! arity zero, so it never takes the fast path; it holds the real closure and the arguments so far.

use std::cell::{Cell, RefCell};

use bindery_core::ir::MAX_APPLIED;
use bindery_runtime::Value;
use bindery_runtime::layout::{Word, offset};

/// Offsets in what [`prepare`] returns, in bytes: the closure to call, how many arguments will be
/// left waiting, and the arguments.
pub const CLOSURE: i32 = 0;
pub const LEFT: i32 = 8;
pub const ARGUMENTS: i32 = 16;
/// In place of the number left: there is nothing to call, and the closure is the result.
pub const PARTIAL: i64 = -1;

#[derive(Default)]
pub struct Arguments {
    /// The next is last. They own their counts.
    waiting: RefCell<Vec<Word>>,
    call: RefCell<Vec<Word>>,
    /// Points into `call`. A closure's code reads here the arguments that registers do not hold.
    pub prepared: Cell<usize>,
}

impl Arguments {
    pub fn waiting(&self) -> usize {
        self.waiting.borrow().len()
    }

    /// Forgets what a failed run left.
    pub fn abandon_after(&self, count: usize) {
        self.waiting.borrow_mut().truncate(count);
    }
}

/// # Safety
/// `words` points to `count` words.
pub unsafe extern "C" fn defer(arguments: &Arguments, words: *const Word, count: usize) {
    // SAFETY: the caller vouches for the words.
    let words = unsafe { std::slice::from_raw_parts(words, count) };
    arguments.waiting.borrow_mut().extend(words.iter().rev());
}

/// Takes, of the last `count` waiting arguments, as many as the closure's code needs.
///
/// # Safety
/// `closure` is a closure.
pub unsafe extern "C" fn prepare(arguments: &Arguments, closure: Value, count: usize) -> usize {
    let (mut waiting, mut call) = (arguments.waiting.borrow_mut(), arguments.call.borrow_mut());
    let (mut closure, mut count) = (closure, count);
    // SAFETY: the caller vouches for the closure, and a partial application holds another.
    let arity = unsafe {
        if let (0, [inner, earlier @ ..]) = inspect(&closure) {
            waiting.extend(earlier.iter().rev().map(|argument| argument.clone().into_word()));
            count += earlier.len();
            closure = inner.clone();
        }
        inspect(&closure).0
    };
    let first = waiting.len() - count.min(arity);
    let taken = waiting.drain(first..).rev();
    call.clear();
    if count < arity {
        // SAFETY: each waiting word is a value with a count of its own.
        let held: Vec<_> =
            [closure].into_iter().chain(taken.map(|it| unsafe { Value::from_word(it) })).collect();
        call.extend([Value::closure(0, 0, held).into_word(), PARTIAL as Word]);
    } else {
        call.extend([closure.into_word(), (count - arity) as Word]);
        call.extend(taken);
        call.extend([0; MAX_APPLIED]);
    }
    arguments.prepared.set(call.as_ptr() as usize);
    arguments.prepared.get()
}

/// The arity and the captured values.
///
/// # Safety
/// The value is a closure.
unsafe fn inspect(closure: &Value) -> (usize, &[Value]) {
    let at = |offset: i32| (closure.word() as usize + offset as usize) as *const u32;
    // SAFETY: this is the layout of a closure.
    unsafe {
        let count = at(offset::CLOSURE_CAPTURED_COUNT).read() as usize;
        let captured = std::slice::from_raw_parts(at(offset::CLOSURE_CAPTURED).cast(), count);
        (at(offset::CLOSURE_ARITY).read() as usize, captured)
    }
}
