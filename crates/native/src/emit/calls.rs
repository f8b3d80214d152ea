//! Calls of generated code and of the runtime, and failures.

use std::mem::offset_of;

use bindery_core::ir::{Operand, Operation};
use bindery_runtime::layout::offset;
use bindery_runtime::{Fault, abi};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

use super::assembler::{Assembler, Convention, TRUSTED, WORD};
use super::{Emitter, Stub, Symbol};
use crate::apply;
use crate::support::Shared;

impl Emitter<'_, '_> {
    pub(super) fn call(&mut self, operation: Operation, arguments: &[Operand]) -> Option<Value> {
        self.check_stack();
        let arguments = self.words(arguments);
        let code = &mut *self.code;
        let call = if let Operation::Call(callee) = operation {
            let callee = code.import(Symbol::Function(callee), arguments.len(), true);
            code.ins().call(callee, &arguments)
        } else {
            let signature = code.signature(Convention::Tail, arguments.len());
            let callee = code.code_for(&arguments);
            code.ins().call_indirect(signature, callee, &arguments)
        };
        code.located(call)
    }

    pub(super) fn tail_call(&mut self, operation: Operation, arguments: &[Operand]) {
        let arguments = self.words(arguments);
        match operation {
            Operation::Call(callee) => self.code.tail_call(Symbol::Function(callee), &arguments),
            _ => {
                let callee = self.code.code_for(&arguments);
                self.code.tail_call_address(callee, &arguments);
            }
        }
    }

    /// Hands over to hot code once the meter runs out. See [`crate::tier`].
    pub(super) fn count_call(&mut self, meter: usize) {
        let (hot, next) = (self.code.block(), self.code.block());
        let meter = self.code.address(meter);
        let left = self.code.load(meter, 0);
        let left = self.code.ins().iadd_imm_s(left, -1);
        self.code.store(left, meter, 0);
        let is_spent = self.code.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
        self.code.branch(is_spent, hot, next);

        self.code.start(hot);
        self.code.seldom();
        self.code.call_stub(Stub::Promote, &[]);
        let parameters = &self.function.parameters()[..self.passed_count()];
        let arguments: Vec<_> = parameters.iter().map(|&it| self.word(it.into())).collect();
        if self.chain.is_some() {
            let itself = self.code.import(Symbol::Function(self.id), arguments.len(), true);
            let call = self.code.ins().call(itself, &arguments);
            let rest = self.code.graph().first_result(call);
            self.give(rest);
        } else {
            self.code.tail_call(Symbol::Function(self.id), &arguments);
        }
        self.code.start(next);
    }

    fn check_stack(&mut self) {
        if std::mem::replace(&mut self.is_checked, true) {
            return;
        }
        let site = std::mem::replace(&mut self.code.site, self.function.site);
        if self.code.is_hot {
            self.code.check_stack();
        } else {
            self.code.call_stub(Stub::CheckStack, &[]);
        }
        self.code.site = site;
    }
}

impl Assembler<'_> {
    /// The code to call with a closure and its arguments.
    pub(super) fn code_for(&mut self, arguments: &[Value]) -> Value {
        let (closure, count) = (arguments[0], arguments.len() - 1);
        let arity = self.load_half(closure, offset::CLOSURE_ARITY);
        let fits = self.equals(arity, count as u64);
        let own = self.load(closure, offset::CLOSURE_CODE);
        let general = self.address_of(Symbol::Stub(Stub::Apply(count as u8)));
        self.ins().select(fits, own, general)
    }

    pub(super) fn tail_call(&mut self, callee: Symbol, arguments: &[Value]) {
        let callee = self.import(callee, arguments.len(), true);
        self.ins().return_call(callee, arguments);
    }

    pub(super) fn tail_call_address(&mut self, callee: Value, arguments: &[Value]) {
        let signature = self.signature(Convention::Tail, arguments.len());
        self.ins().return_call_indirect(signature, callee, arguments);
    }

    pub(super) fn call_address(
        &mut self,
        convention: Convention,
        callee: Value,
        arguments: &[Value],
    ) -> Value {
        let signature = self.signature(convention, arguments.len());
        let call = self.ins().call_indirect(signature, callee, arguments);
        self.graph().first_result(call)
    }

    pub(super) fn call_stub(&mut self, stub: Stub, arguments: &[Value]) -> Option<Value> {
        let callee = self.import(Symbol::Stub(stub), arguments.len(), true);
        let call = self.ins().call(callee, arguments);
        if stub.may_fail() {
            self.located(call)
        } else {
            self.graph().inst_results(call).first().copied()
        }
    }

    /// Calls a Rust function that takes the address `first` and then the arguments.
    pub(super) fn call_rust(
        &mut self,
        function: *const (),
        first: usize,
        arguments: &[Value],
    ) -> Value {
        let arguments = [&[self.address(first)], arguments].concat();
        let callee = self.address(function as usize);
        self.call_address(Convention::C, callee, &arguments)
    }

    /// Calls a function of the runtime that cannot fail.
    pub(super) fn runtime(&mut self, function: *const (), arguments: &[Value]) -> Value {
        self.call_rust(function, self.environment.context, arguments)
    }

    /// Calls a function of the runtime that returns zero if it fails.
    pub(super) fn fallible(&mut self, function: *const (), arguments: &[Value]) -> Value {
        if self.is_hot {
            let result = self.runtime(function, arguments);
            self.fail_unless(result, None);
            return result;
        }
        let all = [&[self.address(function as usize)], arguments].concat();
        self.call_stub(Stub::Fallible(arguments.len() as u8), &all).expect("the stub has a result")
    }

    /// Without a fault, the context holds the error already.
    pub(super) fn fail_unless(&mut self, condition: Value, fault: Option<Fault>) {
        self.guard(condition, true, fault);
    }

    pub(super) fn fail_if(&mut self, condition: Value, fault: Fault) {
        self.guard(condition, false, Some(fault));
    }

    fn guard(&mut self, condition: Value, expected: bool, fault: Option<Fault>) {
        let (next, failure) = (self.block(), self.block());
        let (yes, no) = if expected { (next, failure) } else { (failure, next) };
        self.branch(condition, yes, no);
        self.start(failure);
        self.seldom();
        self.call_stub(Stub::fail(fault), &[]);
        self.unreachable();
        self.start(next);
    }

    pub(super) fn check_stack(&mut self) {
        let limit = self.load_at(self.environment.context + abi::STACK_LIMIT as usize);
        let pointer = self.ins().get_stack_pointer(types::I64);
        let is_exhausted = self.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
        self.fail_if(is_exhausted, Fault::Stack);
    }

    pub(super) fn poll_interrupt(&mut self) {
        if let Some(flag) = self.environment.interrupt {
            let flag = self.address(flag);
            let is_set = self.ins().atomic_load(types::I8, TRUSTED, flag);
            self.fail_if(is_set, Fault::Interrupted);
        }
    }

    /// An argument of the call that [`apply::prepare`] set up last.
    pub(super) fn prepared_argument(&mut self, at: usize) -> Value {
        let call = self.load_at(self.environment.shared + offset_of!(Shared, arguments.prepared));
        self.load(call, apply::ARGUMENTS + at as i32 * WORD)
    }

    pub(super) fn result_slot(&mut self, at: u32) -> Value {
        let first = self.environment.shared + offset_of!(Shared, results);
        self.address(first + at as usize * WORD as usize)
    }
}
