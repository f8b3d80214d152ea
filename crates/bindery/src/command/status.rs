//! Exit statuses, which scripts depend on.

use std::process::ExitCode;

/// How a command ended. A batch ends with the greatest status of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// A program or document was rejected, or two schemas are incompatible.
    Rejected = 1,
    /// Wrong usage, or a file that cannot be read or written.
    Usage = 2,
    /// The program failed while running.
    Failed = 3,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        ExitCode::from(status as u8)
    }
}
