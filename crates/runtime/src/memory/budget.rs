//! How much memory a heap may take, so that a runaway program fails instead of being killed.

use std::cell::{Cell, OnceCell};
use std::fs;

/// A heap smaller than this never asks what the machine has.
const MODEST: usize = 128 << 20;

pub struct Budget {
    limit: OnceCell<usize>,
    taken: Cell<usize>,
    exceeded: Cell<bool>,
}

impl Budget {
    /// Without a limit, most of what the process can have.
    pub fn new(limit: Option<usize>) -> Budget {
        // Under a cap on address space, half is left for the stack, the compiler and the reader.
        let capped = Some(super::space::affordable(usize::MAX, 2)).filter(|&it| it < usize::MAX);
        let limit = limit.or(capped.map(|half| half.min(installed())));
        let limit = limit.map(OnceCell::from).unwrap_or_default();
        Budget { limit, taken: Cell::new(0), exceeded: Cell::new(false) }
    }

    /// Never refuses: the run stops at its next check.
    pub fn take(&self, bytes: usize) {
        self.taken.set(self.taken.get() + bytes);
        let in_doubt = self.taken.get() > MODEST || self.limit.get().is_some();
        if in_doubt && self.taken.get() > self.limit() {
            self.exceeded.set(true);
        }
    }

    pub fn give_back(&self, bytes: usize) {
        self.taken.set(self.taken.get() - bytes);
    }

    #[inline(always)]
    pub fn is_exceeded(&self) -> bool {
        self.exceeded.get()
    }

    pub fn forgive(&self) {
        self.exceeded.set(false);
    }

    pub fn limit(&self) -> usize {
        *self.limit.get_or_init(installed)
    }
}

/// Three quarters of what the machine or the container has.
fn installed() -> usize {
    // SAFETY: the calls only read the system's configuration.
    let (pages, page) =
        unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    let machine = usize::try_from(pages * page).unwrap_or(usize::MAX);
    let container = fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    let container = container.and_then(|text| text.trim().parse().ok());
    machine.min(container.unwrap_or(usize::MAX)) / 4 * 3
}
