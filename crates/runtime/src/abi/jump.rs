//! Leaving generated code in one jump.

use std::arch::naked_asm;

use crate::layout::{FAILED, Word};
use crate::{Context, Outcome, Stopped, Value};

/// Generated code as Rust calls it. The result is owned.
pub type Generated = unsafe extern "C" fn(&Context, Word, Word) -> Word;

/// Calls generated code, which may [`unwind`] back to here.
///
/// # Safety
/// The arguments are what `code` expects, and it returns a value or [`FAILED`].
pub unsafe fn protect(context: &Context, code: Generated, first: Word, second: Word) -> Outcome {
    let outer = context.landing.get();
    // SAFETY: `enter` keeps the C convention, whichever way it is left.
    let result = unsafe { enter(context, first, second, code, context.landing.as_ptr()) };
    context.landing.set(outer);
    // SAFETY: the caller vouches for the result.
    if result == FAILED { Err(Stopped) } else { Ok(unsafe { Value::from_word(result) }) }
}

/// Makes the innermost [`protect`] return with the error that the context holds. The references
/// that the frames held are made good when the run ends.
///
/// # Safety
/// A `protect` is under way, and no frame since has anything to drop.
pub unsafe extern "C" fn unwind(context: &Context) -> ! {
    context.unwound.set(true);
    // SAFETY: the landing is the stack pointer that the innermost `enter` saved.
    unsafe { leave(context.landing.get()) }
}

#[cfg(target_arch = "x86_64")]
macro_rules! restore {
    () => {
        "pop rcx; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp; ret"
    };
}

#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
unsafe extern "sysv64" fn enter(
    _: &Context,
    _: Word,
    _: Word,
    _: Generated,
    _: *mut usize,
) -> Word {
    naked_asm!(
        "push rbp; mov rbp, rsp; push rbx; push r12; push r13; push r14; push r15; push rcx",
        "mov [r8], rsp",
        "call rcx",
        restore!(),
    )
}

#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
unsafe extern "sysv64" fn leave(_: usize) -> ! {
    naked_asm!("mov rsp, rdi", "xor eax, eax", restore!())
}

#[cfg(target_arch = "aarch64")]
macro_rules! restore {
    () => {
        "ldp x19, x20, [sp, #16]\n ldp x21, x22, [sp, #32]\n ldp x23, x24, [sp, #48]
         ldp x25, x26, [sp, #64]\n ldp x27, x28, [sp, #80]\n ldp d8, d9, [sp, #96]
         ldp d10, d11, [sp, #112]\n ldp d12, d13, [sp, #128]\n ldp d14, d15, [sp, #144]
         ldp x29, x30, [sp], #160\n ret"
    };
}

#[cfg(target_arch = "aarch64")]
#[unsafe(naked)]
unsafe extern "C" fn enter(_: &Context, _: Word, _: Word, _: Generated, _: *mut usize) -> Word {
    naked_asm!(
        "stp x29, x30, [sp, #-160]!\n mov x29, sp",
        "stp x19, x20, [sp, #16]\n stp x21, x22, [sp, #32]\n stp x23, x24, [sp, #48]",
        "stp x25, x26, [sp, #64]\n stp x27, x28, [sp, #80]\n stp d8, d9, [sp, #96]",
        "stp d10, d11, [sp, #112]\n stp d12, d13, [sp, #128]\n stp d14, d15, [sp, #144]",
        "str x29, [x4]",
        "blr x3",
        restore!(),
    )
}

#[cfg(target_arch = "aarch64")]
#[unsafe(naked)]
unsafe extern "C" fn leave(_: usize) -> ! {
    naked_asm!("mov sp, x0", "mov x0, #0", restore!())
}
