//! Recursion that cannot overflow the stack.

use std::ops::Deref;
use std::rc::Rc;

/// Calls `function`, on a new piece of stack if little is left.
#[inline]
pub(crate) fn deep<T>(function: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, function)
}

/// A counted pointer that may be the start of a chain of any length.
#[derive(Debug)]
pub(crate) struct Shared<T>(Option<Rc<T>>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Shared(Some(Rc::new(value)))
    }

    pub fn address(&self) -> usize {
        std::ptr::from_ref::<T>(self).addr()
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is empty only while it is dropped")
    }
}

impl<T> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(last) = self.0.take_if(|pointer| Rc::strong_count(pointer) == 1) {
            deep(|| drop(last));
        }
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address() || deep(|| **self == **other)
    }
}

impl<T: Eq> Eq for Shared<T> {}
