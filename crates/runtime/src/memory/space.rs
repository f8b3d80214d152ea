//! Address space. Stacks and code reserve far more than they use, which costs nothing unless the
//! process has a cap, as `ulimit -v` sets.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Under a cap, an engine is not worth starting with less than this.
const ENGINE_BYTES: usize = 96 << 20;

static CAP: LazyLock<Option<usize>> = LazyLock::new(|| {
    let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the call only fills in the structure.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    });
    let cap = limits.into_iter().filter(|&limit| limit != libc::RLIM_INFINITY).min()?;
    // The C allocator would reserve 64 MiB for each thread.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the setting may be changed at any time.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
    usize::try_from(cap).ok()
});

static ENGINES: AtomicUsize = AtomicUsize::new(1);

pub(crate) fn is_capped() -> bool {
    CAP.is_some()
}

/// Says that up to `wanted` engines will run at once, and gives how many there is room for.
pub fn share_among(wanted: usize) -> usize {
    let engines = CAP.map_or(wanted, |cap| wanted.min(cap / ENGINE_BYTES)).max(1);
    ENGINES.store(engines, Ordering::Relaxed);
    engines
}

/// `wanted` bytes, or fewer if that is more than one in `parts` of what an engine can have.
pub fn affordable(wanted: usize, parts: usize) -> usize {
    const GRAIN: usize = 1 << 20;
    let share = |cap: usize| (cap / ENGINES.load(Ordering::Relaxed) / parts / GRAIN).max(1) * GRAIN;
    CAP.map_or(wanted, |cap| wanted.min(share(cap)))
}
