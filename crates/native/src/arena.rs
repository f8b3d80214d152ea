//! Memory for machine code. No page is writable and executable at once.

use std::io;
use std::ptr;

/// Address space. A direct call reaches this far on every architecture.
const CAPACITY: usize = 128 << 20;
/// A multiple of every page size.
const PAGE: usize = 64 << 10;

pub struct Arena {
    start: usize,
    used: usize,
    capacity: usize,
}

impl Arena {
    pub fn new() -> io::Result<Arena> {
        let capacity = bindery_runtime::space::affordable(CAPACITY, 16);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: this asks for new memory at no particular address.
        let start = unsafe { libc::mmap(ptr::null_mut(), capacity, libc::PROT_NONE, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(Arena { start: start as usize, used: 0, capacity })
    }

    /// Where the next code will go.
    pub fn end(&self) -> usize {
        self.start + self.used
    }

    pub fn append(&mut self, code: &[u8]) -> io::Result<()> {
        if code.len() > self.capacity - self.used {
            return Err(io::Error::other(format!("it is larger than {} MiB", self.capacity >> 20)));
        }
        self.used += code.len();
        self.write(self.end() - code.len(), code)
    }

    /// No code in the arena may be running on another thread.
    pub fn write(&mut self, address: usize, code: &[u8]) -> io::Result<()> {
        assert!(self.start <= address && address + code.len() <= self.end());
        let first = (address - self.start) / PAGE * PAGE;
        let length = (address - self.start + code.len()).next_multiple_of(PAGE) - first;
        let protect = |access| {
            // SAFETY: the pages are in the arena.
            let status = unsafe { libc::mprotect((self.start + first) as *mut _, length, access) };
            if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
        };
        protect(libc::PROT_READ | libc::PROT_WRITE)?;
        // SAFETY: the destination is writable, and in the arena.
        unsafe { ptr::copy_nonoverlapping(code.as_ptr(), address as *mut u8, code.len()) };
        protect(libc::PROT_READ | libc::PROT_EXEC)?;
        #[cfg(not(target_arch = "x86_64"))]
        {
            unsafe extern "C" {
                fn __clear_cache(start: usize, end: usize);
            }
            // SAFETY: the range was just written.
            unsafe { __clear_cache(address, address + code.len()) };
        }
        Ok(())
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and its engine has stopped running.
        unsafe { libc::munmap(self.start as *mut _, self.capacity) };
    }
}
