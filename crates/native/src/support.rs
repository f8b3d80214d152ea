//! What generated code needs from Rust beyond the runtime's ABI.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use bindery_core::ir::MAX_RESULTS;
use bindery_core::tree::Site;
use bindery_runtime::abi::{self, Borrowed};
use bindery_runtime::layout::{self, Word};
use bindery_runtime::{Context, Fault, Value};

use crate::apply::Arguments;
use crate::link::Linker;

/// The part of the engine that generated code uses while it runs.
#[derive(Default)]
pub struct Shared {
    /// Never borrowed while generated code runs, since that may load or compile more.
    pub linker: RefCell<Linker>,
    /// A function's results after its first.
    pub results: [Cell<Word>; MAX_RESULTS],
    pub arguments: Arguments,
    /// The addresses of all the code.
    pub code: RefCell<Range<usize>>,
    /// The calls that may fail, in the order of their addresses.
    pub sites: RefCell<Vec<(Range<usize>, Site)>>,
}

/// A stub for each of these passes its position to [`fail`]. `None` is an error that the context
/// holds already.
pub const FAULTS: [Option<Fault>; 6] = [
    None,
    Some(Fault::Overflow),
    Some(Fault::DivisionByZero),
    Some(Fault::NoMatch),
    Some(Fault::Stack),
    Some(Fault::Interrupted),
];

/// Finds the place of a failure, and leaves generated code.
///
/// # Safety
/// `frame` is the frame pointer of the stub that calls this.
pub unsafe extern "C" fn fail(
    context: &Context,
    shared: &Shared,
    fault: usize,
    mut frame: *const [usize; 2],
) -> ! {
    if let Some(fault) = FAULTS[fault] {
        context.fault(fault);
    }
    {
        let (code, sites) = (shared.code.borrow(), shared.sites.borrow());
        loop {
            // SAFETY: a generated frame starts with its caller's and its return address.
            let [caller, address] = unsafe { frame.read() };
            let call = sites.get(sites.partition_point(|(call, _)| call.end < address));
            let site = call.filter(|(call, _)| call.start < address).map(|(_, site)| *site);
            if !code.contains(&address) || site.is_some_and(|site| context.locate(site)) {
                break;
            }
            frame = caller as *const [usize; 2];
        }
    }
    // SAFETY: generated code runs only under `protect`, and nothing is left to drop.
    unsafe { abi::unwind(context) }
}

/// Called by quick code whose meter has run out.
pub extern "C" fn promote(context: &Context, shared: &Shared) {
    shared.linker.borrow_mut().promote(context, shared);
}

/// Puts at least one block on an empty free list.
pub extern "C" fn refill(context: &Context, words: usize) {
    let block = abi::allocate(context, words).cast::<Word>();
    let list = free_list(std::ptr::from_ref(context) as usize, words) as *mut Word;
    // SAFETY: the block is ours, and this is how the ABI says to push it.
    unsafe { block.write(list.replace(block.as_ptr() as Word)) }
}

/// The address of the head of a free list.
pub fn free_list(context: usize, words: usize) -> usize {
    context + abi::FREE_LISTS as usize + words * size_of::<Word>()
}

pub extern "C" fn length(_: &Context, sequence: Borrowed) -> Word {
    layout::int(sequence.items().len() as i64)
}

/// A sequence that holds the same elements as the children of `parents`, and perhaps other items.
pub extern "C" fn children(context: &Context, parents: Borrowed) -> Option<Value> {
    match parents.as_element() {
        Some(element) => Some(element.content().clone()),
        None => abi::children(context, parents, abi::ANY_TAG),
    }
}
