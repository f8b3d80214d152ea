//! Code that all of an engine's functions share. Each stub is compiled when first needed.

use bindery_core::ir::{Known, MAX_APPLIED};
use bindery_runtime::{Fault, abi};
use cranelift_codegen::ir::{InstBuilder, types};

use super::assembler::{Assembler, Convention};
use crate::support::{self, FAULTS};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stub {
    /// From Rust: calls the function without parameters at an address.
    EnterStep,
    /// From Rust: applies a closure to one argument.
    EnterClosure,
    /// Stands in for the code of a closure that does not take this many arguments.
    Apply(u8),
    /// The code of a closure that holds another, and this many of its arguments.
    Partial(u8),
    /// Applies a closure to a number of waiting arguments.
    Resume,
    /// Calls the runtime at an address with this many arguments, and checks the result.
    Fallible(u8),
    /// With a position in [`FAULTS`].
    Fail(u8),
    CheckStack,
    Promote,
    Retain,
    Release,
    /// Frees a block whose last reference has gone.
    Destroy,
    /// Fills the empty free list for a number of words.
    Refill,
}

impl Stub {
    pub(super) fn fail(fault: Option<Fault>) -> Stub {
        Stub::Fail(FAULTS.iter().position(|&it| it == fault).expect("all faults are listed") as u8)
    }

    pub(super) fn convention(self) -> Convention {
        match self {
            Stub::EnterStep | Stub::EnterClosure => Convention::C,
            Stub::Apply(_) | Stub::Partial(_) | Stub::Resume | Stub::Fallible(_) => {
                Convention::Tail
            }
            _ => Convention::Preserving,
        }
    }

    pub(super) fn may_fail(self) -> bool {
        matches!(self, Stub::Fallible(_) | Stub::Fail(_) | Stub::CheckStack)
    }

    fn arity(self) -> usize {
        match self {
            Stub::EnterStep | Stub::EnterClosure => 3,
            Stub::Apply(count) | Stub::Fallible(count) => 1 + usize::from(count),
            Stub::Partial(held) => 1 + MAX_APPLIED - usize::from(held),
            Stub::Resume => 2,
            Stub::Fail(_) | Stub::CheckStack | Stub::Promote => 0,
            Stub::Retain | Stub::Release | Stub::Destroy | Stub::Refill => 1,
        }
    }
}

impl Assembler<'_> {
    pub(super) fn define_stub(&mut self, stub: Stub) {
        let parameters = self.begin(stub.convention(), stub.arity());
        let mut result = None;
        match stub {
            Stub::EnterStep => {
                result = Some(self.call_address(Convention::Tail, parameters[1], &[]))
            }
            Stub::EnterClosure => {
                let code = self.code_for(&parameters[1..]);
                result = Some(self.call_address(Convention::Tail, code, &parameters[1..]));
            }
            Stub::Apply(_) => return self.misapply(&parameters),
            Stub::Partial(held) => return self.complete(held.into(), &parameters),
            Stub::Resume => return self.resume(&parameters),
            Stub::Fallible(_) => {
                let arguments =
                    [&[self.address(self.environment.context)], &parameters[1..]].concat();
                let value = self.call_address(Convention::C, parameters[0], &arguments);
                self.fail_unless(value, None);
                result = Some(value);
            }
            Stub::Fail(fault) => {
                let (shared, fault) =
                    (self.address(self.environment.shared), self.word(fault.into()));
                let frame = self.ins().get_frame_pointer(types::I64);
                self.runtime(support::fail as _, &[shared, fault, frame]);
                return self.unreachable();
            }
            Stub::CheckStack => self.check_stack(),
            Stub::Promote => {
                let shared = self.address(self.environment.shared);
                self.runtime(support::promote as _, &[shared]);
            }
            Stub::Retain => self.retain(parameters[0], Known::Nothing),
            Stub::Release => self.release(parameters[0], Known::Nothing),
            Stub::Destroy => _ = self.runtime(abi::destroy as _, &parameters),
            Stub::Refill => _ = self.runtime(support::refill as _, &parameters),
        }
        self.ins().return_(result.as_slice());
    }
}
