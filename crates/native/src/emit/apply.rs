//! The stubs that apply a closure to more or fewer arguments than its code takes.
//!
//! They rely on all arguments being in registers: it does no harm to pass code more than it takes.
//! A closure that takes more than registers hold is left to [`crate::apply`].

use std::mem::offset_of;

use bindery_core::ir::{Layout, MAX_APPLIED, Unpack};
use bindery_runtime::layout::{Shape, Word, offset};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::assembler::{Assembler, Convention, TRUSTED, WORD};
use super::memory::field_offset;
use super::{Stub, Symbol};
use crate::apply;
use crate::support::Shared;

impl Assembler<'_> {
    /// The parameters are the closure and its arguments.
    pub(super) fn misapply(&mut self, parameters: &[Value]) {
        let (closure, count) = (parameters[0], parameters.len() - 1);
        let (wide, too_few) = (self.block(), self.block());
        let arity = self.ins().uload32(TRUSTED, closure, offset::CLOSURE_ARITY);
        let position = self.ins().iadd_imm_s(arity, -1);
        let is_narrow =
            self.ins().icmp_imm_s(IntCC::UnsignedLessThan, position, MAX_APPLIED as i64);
        self.require(is_narrow, wide);
        if count > 1 {
            let is_enough = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, arity, count as i64);
            self.require(is_enough, too_few);
            self.apply_twice(parameters, arity);
            self.start(too_few);
        }
        let code = self.address_of(Symbol::Stub(Stub::Partial(count as u8)));
        let sizes = self.ins().iadd_imm_s(arity, ((1 + count as i64) << 32) - count as i64);
        let partial = self.build(Shape::CLOSURE, &[&[code, sizes], parameters].concat());
        self.ins().return_(&[partial]);

        self.start(wide);
        let (words, count) = (self.spill(&parameters[1..]), self.word(count as Word));
        self.call_rust(apply::defer as _, self.waiting_arguments(), &[words, count]);
        self.tail_call(Symbol::Stub(Stub::Resume), &[closure, count]);
    }

    /// Gives the closure as many arguments as it takes, and its result the rest.
    fn apply_twice(&mut self, parameters: &[Value], arity: Value) {
        // A recursion may pass through here and otherwise make only tail calls.
        self.check_stack();
        let code = self.load(parameters[0], offset::CLOSURE_CODE);
        let result = self.call_address(Convention::Tail, code, parameters);
        for taken in 1..parameters.len() - 1 {
            let other = (taken < parameters.len() - 2).then(|| self.block());
            if let Some(other) = other {
                let fits = self.equals(arity, taken as Word);
                self.require(fits, other);
            }
            let rest = [&[result], &parameters[1 + taken..]].concat();
            let code = self.code_for(&rest);
            self.tail_call_address(code, &rest);
            other.into_iter().for_each(|other| self.start(other));
        }
    }

    /// The parameters are a partial application, and the arguments that it still needs.
    pub(super) fn complete(&mut self, held: u32, parameters: &[Value]) {
        let (partial, layout) = (parameters[0], Layout::Closure(1 + held));
        let mut arguments: Vec<_> =
            (0..=held).map(|at| self.load(partial, field_offset(layout, at))).collect();
        self.unpack(partial, Unpack { layout, kept: (2 << held) - 1, words: 0, reuse: None });
        arguments.extend(&parameters[1..]);
        let code = self.load(arguments[0], offset::CLOSURE_CODE);
        self.tail_call_address(code, &arguments);
    }

    fn waiting_arguments(&self) -> usize {
        self.environment.shared + offset_of!(Shared, arguments)
    }

    /// The parameters are a closure, and how many waiting arguments are for it.
    pub(super) fn resume(&mut self, parameters: &[Value]) {
        let call = self.call_rust(apply::prepare as _, self.waiting_arguments(), parameters);
        let (closure, left) = (self.load(call, apply::CLOSURE), self.load(call, apply::LEFT));
        let (partial, complete, last, further) =
            (self.block(), self.block(), self.block(), self.block());
        let is_partial = self.equals(left, apply::PARTIAL as u64);
        self.branch(is_partial, partial, complete);
        self.start(partial);
        self.ins().return_(&[closure]);

        self.start(complete);
        let code = self.load(closure, offset::CLOSURE_CODE);
        let mut arguments = vec![closure];
        arguments.extend(
            (0..MAX_APPLIED as i32).map(|at| self.load(call, apply::ARGUMENTS + at * WORD)),
        );
        self.branch(left, further, last);
        self.start(last);
        self.tail_call_address(code, &arguments);

        self.start(further);
        self.check_stack();
        let next = self.call_address(Convention::Tail, code, &arguments);
        self.tail_call(Symbol::Stub(Stub::Resume), &[next, left]);
    }
}
