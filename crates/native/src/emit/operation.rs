//! One instruction.

use bindery_core::ir::{FunctionId, Instruction, Known, Operand, Operation};
use bindery_core::tree::{Name, PathStep, Selector};
use bindery_runtime::layout::{self, Shape, Word, offset};
use bindery_runtime::{Fault, abi};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

use super::assembler::{Assembler, TRUSTED};
use super::memory::{field_offset, shape};
use super::{Emitter, Stub, Symbol};
use crate::support;

impl Emitter<'_, '_> {
    /// Gives the result, unless it is `()`.
    pub(super) fn instruction(&mut self, instruction: &Instruction) -> Option<Value> {
        let operands = &instruction.arguments[..];
        match instruction.operation {
            operation @ (Operation::Call(_) | Operation::Apply) => self.call(operation, operands),
            Operation::Primitive(primitive) => Some(self.primitive(primitive, operands)),
            Operation::Float(primitive) => Some(self.float_operation(primitive, operands)),
            Operation::Box => {
                let number = self.float(operands[0]);
                Some(self.code.build(Shape::FLOAT, &[number]))
            }
            Operation::Retain(_) if operands[0].is_constant() => {
                let word =
                    self.constant(operands[0]).filter(|word| word & layout::TAG_MASK == 0)?;
                let block = self.code.word(word);
                self.code.retain(block, Known::Block);
                None
            }
            Operation::Link(at) => {
                let cell = self.word(operands[0]);
                self.chain = self.chain.map(|chain| self.code.link(chain, cell, at));
                None
            }
            // Only hot code keeps a cell for reuse.
            Operation::Free(_) if !self.code.is_hot => None,
            Operation::Rebuild(layout, _) if !self.code.is_hot => {
                let fields = self.words(&operands[1..]);
                Some(self.code.build(shape(layout), &fields))
            }
            Operation::Rebuild(layout, unchanged) => {
                let cell = self.word(operands[0]);
                self.code.set_header(cell, shape(layout));
                for (at, &field) in
                    (0..).zip(&operands[1..]).filter(|it| unchanged >> it.0 & 1 == 0)
                {
                    let field = self.word(field);
                    self.code.store(field, cell, field_offset(layout, at));
                }
                Some(cell)
            }
            operation => {
                let arguments = self.words(operands);
                self.code.operation(operation, &arguments)
            }
        }
    }

    pub(super) fn is_immediate(&self, operand: Operand) -> bool {
        self.constant(operand).is_some_and(|word| word & layout::TAG_MASK != 0)
    }
}

impl Assembler<'_> {
    fn operation(&mut self, operation: Operation, arguments: &[Value]) -> Option<Value> {
        let first = || arguments[0];
        Some(match operation {
            Operation::Global(global) => self.load_at(self.environment.globals[&global]),
            Operation::Construct(layout) => self.build(shape(layout), arguments),
            Operation::Closure(function) => self.closure(function, arguments),
            Operation::Field(at, layout) => self.load(first(), field_offset(layout, at)),
            Operation::Unbox => self.ins().load(types::F64, TRUSTED, first(), offset::FLOAT),
            Operation::Offset(by) => self.ins().iadd_imm_s(first(), 2 * i64::from(by)),

            Operation::Length => self.length(first()),
            Operation::Item => self.item(first(), arguments[1]),
            Operation::Slice => {
                let (from, to) = (self.untag(arguments[1]), self.untag(arguments[2]));
                self.runtime(abi::slice as _, &[first(), from, to])
            }
            Operation::Concatenate if arguments.len() == 2 => {
                self.runtime(abi::append as _, arguments)
            }
            Operation::Concatenate => {
                let (parts, count) = (self.spill(arguments), self.word(arguments.len() as Word));
                self.runtime(abi::concatenate as _, &[parts, count])
            }
            Operation::Test(test) => {
                let passes = self.runtime_with(abi::test as _, first(), test.0.into());
                self.ins().icmp_imm_s(IntCC::NotEqual, passes, 0)
            }
            Operation::Split(test) => {
                let cut = self.runtime_with(abi::split as _, first(), test.0.into());
                self.tag_int(cut)
            }
            Operation::GatherStart => self.runtime(abi::gather_start as _, &[]),
            Operation::GatherFinish => self.runtime(abi::gather_finish as _, arguments),

            Operation::Element(tag) => self.element(tag, arguments),
            Operation::Attribute(name) => {
                self.runtime_with(abi::attribute as _, first(), name.0.into())
            }
            Operation::Content => self.load(first(), offset::ELEMENT_CONTENT),
            Operation::Children => self.runtime(support::children as _, arguments),
            Operation::Path(PathStep::Children(Selector::Tag(tag))) => {
                self.runtime_with(abi::children as _, first(), tag.0.into())
            }
            Operation::Path(step) => {
                let step =
                    self.address(std::ptr::from_ref(&*self.environment.paths[&step]) as usize);
                self.fallible(abi::path as _, &[first(), step])
            }

            Operation::Open(data) => {
                let data = self.word(data.0.into());
                self.runtime(abi::open as _, &[data, first()])
            }
            Operation::CloseAbstraction => self.runtime(abi::close_abstraction as _, arguments),
            Operation::TakeResult(at) => {
                let slot = self.result_slot(at);
                self.load(slot, 0)
            }
            Operation::Unpack(unpack) => return self.unpack(first(), unpack),
            _ => {
                self.effect(operation, arguments);
                return None;
            }
        })
    }

    fn effect(&mut self, operation: Operation, arguments: &[Value]) {
        match operation {
            Operation::NoMatch => _ = self.call_stub(Stub::fail(Some(Fault::NoMatch)), &[]),
            Operation::Gather => _ = self.runtime(abi::gather as _, arguments),
            Operation::Close => _ = self.runtime(abi::close as _, &[]),
            Operation::CloseChecked => _ = self.fallible(abi::close_checked as _, arguments),
            Operation::SetResult(at) => {
                let slot = self.result_slot(at);
                self.store(arguments[0], slot, 0);
            }
            Operation::Retain(known) => self.retain(arguments[0], known),
            Operation::Release(known) => self.release(arguments[0], known),
            Operation::Free(size) => self.free(arguments[0], 1 + size as usize),
            _ => unreachable!("{operation:?} has a result"),
        }
    }

    fn runtime_with(&mut self, function: *const (), value: Value, number: Word) -> Value {
        let number = self.word(number);
        self.runtime(function, &[value, number])
    }

    fn closure(&mut self, function: FunctionId, captured: &[Value]) -> Value {
        let entry = self.environment.entries[&(function, captured.len())];
        let arity = self.environment.arities[function.index()] - captured.len();
        let code = self.address_of(Symbol::Function(entry));
        let sizes = self.word((captured.len() as Word) << 32 | arity as Word);
        self.build(Shape::CLOSURE, &[&[code, sizes], captured].concat())
    }

    fn element(&mut self, tag: Name, arguments: &[Value]) -> Value {
        let (tag, count) = (self.word(tag.0.into()), self.word(arguments.len() as Word / 2));
        let attributes = if arguments.len() > 1 { self.spill(&arguments[1..]) } else { count };
        self.runtime(abi::element as _, &[tag, arguments[0], attributes, count])
    }

    fn length(&mut self, value: Value) -> Value {
        if !self.is_hot {
            return self.runtime(support::length as _, &[value]);
        }
        let of_sequence = |code: &mut Self| {
            let length = code.load(value, offset::SEQUENCE_LENGTH);
            code.tag_int(length)
        };
        let is_empty = self.equals(value, layout::EMPTY);
        let (zero, one) = (self.word(layout::int(0)), self.word(layout::int(1)));
        let otherwise = self.ins().select(is_empty, zero, one);
        self.if_sequence(value, of_sequence, otherwise)
    }

    fn item(&mut self, value: Value, index: Value) -> Value {
        let of_sequence = |code: &mut Self| {
            // The index is twice its number, plus one.
            let items = code.load(value, offset::SEQUENCE_ITEMS);
            let distance = code.ins().ishl_imm_u(index, 2);
            let address = code.ins().iadd(items, distance);
            code.load(address, -4)
        };
        self.if_sequence(value, of_sequence, value)
    }

    /// Tells a block of several items from any other value.
    fn if_sequence(
        &mut self,
        value: Value,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: Value,
    ) -> Value {
        let (other, (done, result)) = (self.block(), self.block_with(1));
        self.require_block(value, other);
        let shape = self.shape(value);
        let is_sequence = self.equals(shape, Shape::SEQUENCE.0.into());
        self.require(is_sequence, other);
        let found = then(self);
        self.jump(done, &[found]);
        self.start(other);
        self.jump(done, &[otherwise]);
        self.start(done);
        result[0]
    }
}
