//! Primitives, and above all those on numbers, which are done in line.
//!
//! The word of an integer is twice its number plus one, so 63-bit arithmetic overflows exactly
//! when the machine's does.

use bindery_core::ir::{Operand, compares_words};
use bindery_core::tree::Primitive;
use bindery_runtime::layout::{self, PAYLOAD_SHIFT};
use bindery_runtime::{Fault, abi};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

use super::Emitter;
use super::assembler::Assembler;

impl Emitter<'_, '_> {
    pub(super) fn primitive(&mut self, primitive: Primitive, operands: &[Operand]) -> Value {
        use Primitive::*;
        if let (Not, Some(condition)) = (primitive, self.kept_as(operands[0], types::I8)) {
            return self.code.negate(condition);
        }
        // A value has one form, so it equals an immediate only if the words are equal.
        let on_words = match primitive {
            Equal | NotEqual if operands.iter().any(|&it| self.is_immediate(it)) => {
                primitive.on_words()
            }
            _ => compares_words(primitive).then_some(primitive),
        };
        let arguments = self.words(operands);
        let code = &mut *self.code;
        if let Some(comparison) = on_words {
            return code.ins().icmp(condition_code(comparison), arguments[0], arguments[1]);
        }
        match (primitive, operands) {
            (Not, _) => code.equals(arguments[0], layout::FALSE),
            _ if !code.is_hot => code.in_runtime(primitive, &arguments),
            (Add, &[_, Operand::Int(amount)]) => code.add_constant(arguments[0], amount),
            (Add, &[Operand::Int(amount), _]) => code.add_constant(arguments[1], amount),
            (Subtract, &[_, Operand::Int(amount)]) => code.add_constant(arguments[0], -amount),
            (Divide | Modulo, &[_, Operand::Int(divisor @ 2..)]) if divisor.count_ones() == 1 => {
                code.divide_by_shifting(primitive, arguments[0], divisor.ilog2().into())
            }
            (Divide | Modulo, &[_, Operand::Int(divisor @ 2..)]) => {
                code.divide_by_constant(primitive, arguments[0], divisor)
            }
            (Multiply, &[_, Operand::Int(factor)]) => {
                code.multiply_by_constant(arguments[0], factor)
            }
            (Multiply, &[Operand::Int(factor), _]) => {
                code.multiply_by_constant(arguments[1], factor)
            }
            (ShiftLeft, &[_, Operand::Int(amount @ 0..63)]) => {
                let even = code.ins().iadd_imm_s(arguments[0], -1);
                let shifted = code.ins().ishl_imm_u(even, amount);
                code.ins().bor_imm_s(shifted, 1)
            }
            (ShiftRight, &[_, Operand::Int(amount @ 0..63)]) => {
                let shifted = code.ins().sshr_imm_u(arguments[0], amount);
                code.ins().bor_imm_s(shifted, 1)
            }
            (ShiftRightLogical, &[_, Operand::Int(amount @ 0..63)]) => {
                let shifted = code.ins().ushr_imm_u(arguments[0], amount);
                code.ins().bor_imm_s(shifted, 1)
            }
            _ => code.primitive(primitive, &arguments),
        }
    }
}

impl Assembler<'_> {
    fn primitive(&mut self, primitive: Primitive, arguments: &[Value]) -> Value {
        use Primitive::*;
        let (left, right) = (arguments[0], arguments[arguments.len() - 1]);
        match primitive {
            Add => {
                let even = self.ins().iadd_imm_s(left, -1);
                let sum = self.ins().sadd_overflow(even, right);
                self.checked(sum)
            }
            Subtract => {
                let even = self.ins().iadd_imm_s(right, -1);
                let difference = self.ins().ssub_overflow(left, even);
                self.checked(difference)
            }
            Negate => {
                let two = self.word(2);
                let negated = self.ins().ssub_overflow(two, left);
                self.checked(negated)
            }
            Multiply => {
                let factor = self.untag(right);
                self.multiply(left, factor)
            }
            Divide | Modulo => {
                let (dividend, divisor) = (self.untag(left), self.untag(right));
                self.fail_unless(divisor, Some(Fault::DivisionByZero));
                if primitive == Modulo {
                    let remainder = self.ins().srem(dividend, divisor);
                    return self.tag_int(remainder);
                }
                let quotient = self.ins().sdiv(dividend, divisor);
                let overflows = self.equals(quotient, layout::MAX_INT as u64 + 1);
                self.fail_if(overflows, Fault::Overflow);
                self.tag_int(quotient)
            }
            BitAnd => self.ins().band(left, right),
            BitOr => self.ins().bor(left, right),
            BitXor => {
                let even = self.ins().bxor(left, right);
                self.ins().bor_imm_s(even, 1)
            }
            CharCode => {
                let doubled = self.ins().ushr_imm_u(left, i64::from(PAYLOAD_SHIFT) - 1);
                self.ins().bor_imm_s(doubled, 1)
            }
            Equal | NotEqual => {
                let either = self.ins().bor(left, right);
                let has_immediate = self.tag(either);
                self.compare(primitive, has_immediate, arguments)
            }
            Less | LessEqual | Greater | GreaterEqual | Compare => {
                let both = self.ins().band(left, right);
                let are_integers = self.ins().band_imm_s(both, 1);
                self.compare(primitive, are_integers, arguments)
            }
            _ => self.in_runtime(primitive, arguments),
        }
    }

    /// A structural comparison, which is one of words if `is_simple`.
    fn compare(&mut self, primitive: Primitive, is_simple: Value, arguments: &[Value]) -> Value {
        let (left, right) = (arguments[0], arguments[1]);
        let simple = |code: &mut Self| {
            if let Some(comparison) = primitive.on_words() {
                let holds = code.ins().icmp(condition_code(comparison), left, right);
                return code.boolean(holds);
            }
            let above = code.ins().icmp(IntCC::SignedGreaterThan, left, right);
            let below = code.ins().icmp(IntCC::SignedLessThan, left, right);
            let order = code.ins().isub(above, below);
            let order = code.ins().sextend(types::I64, order);
            code.tag_int(order)
        };
        self.choose(is_simple, simple, |code| {
            code.seldom();
            code.in_runtime(primitive, arguments)
        })
    }

    fn in_runtime(&mut self, primitive: Primitive, arguments: &[Value]) -> Value {
        self.fallible(abi::primitive(primitive).address.cast(), arguments)
    }

    /// The sum has overflowed if it lies on the wrong side of where it started, which one
    /// comparison tells.
    fn add_constant(&mut self, value: Value, amount: i64) -> Value {
        let sum = self.ins().iadd_imm_s(value, amount.wrapping_mul(2));
        let wrong_side = if amount < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
        let overflows = self.ins().icmp(wrong_side, sum, value);
        self.checked((sum, overflows))
    }

    fn checked(&mut self, (result, overflows): (Value, Value)) -> Value {
        self.fail_if(overflows, Fault::Overflow);
        result
    }

    fn multiply_by_constant(&mut self, value: Value, factor: i64) -> Value {
        let factor = self.word(factor as u64);
        self.multiply(value, factor)
    }

    /// The factor is a plain number.
    fn multiply(&mut self, value: Value, factor: Value) -> Value {
        let even = self.ins().iadd_imm_s(value, -1);
        let product = self.ins().smul_overflow(even, factor);
        let product = self.checked(product);
        self.ins().iadd_imm_s(product, 1)
    }

    /// Shifting rounds down, so a negative dividend first gets the divisor less one.
    fn divide_by_shifting(&mut self, primitive: Primitive, value: Value, shift: i64) -> Value {
        let sign = self.ins().sshr_imm_u(value, 63);
        let bias = self.ins().band_imm_s(sign, ((1 << shift) - 1) << 1);
        let biased = self.ins().iadd(value, bias);
        if primitive == Primitive::Divide {
            let quotient = self.ins().sshr_imm_u(biased, shift);
            return self.ins().bor_imm_s(quotient, 1);
        }
        let remainder = self.ins().band_imm_s(biased, (2 << shift) - 1);
        self.ins().isub(remainder, bias)
    }

    /// Multiplies by a reciprocal, rounded up (Granlund and Montgomery). The dividend has only 63
    /// bits, so the reciprocal fits in a signed word.
    fn divide_by_constant(&mut self, primitive: Primitive, value: Value, divisor: i64) -> Value {
        let shift = (divisor - 1).ilog2();
        let reciprocal = (1i128 << (63 + shift)) / i128::from(divisor) + 1;
        let (even, reciprocal) = (self.ins().iadd_imm_s(value, -1), self.word(reciprocal as u64));
        let high = self.ins().smulhi(even, reciprocal);
        let floor = self.ins().sshr_imm_u(high, i64::from(shift));
        let is_negative = self.ins().ushr_imm_u(value, 63);
        let quotient = self.ins().iadd(floor, is_negative);
        if primitive == Primitive::Divide {
            return self.tag_int(quotient);
        }
        let twice = self.word(2 * divisor as u64);
        let multiple = self.ins().imul(quotient, twice);
        self.ins().isub(value, multiple)
    }

    pub(super) fn untag(&mut self, integer: Value) -> Value {
        self.ins().sshr_imm_u(integer, 1)
    }

    pub(super) fn tag_int(&mut self, number: Value) -> Value {
        let doubled = self.ins().ishl_imm_u(number, 1);
        self.ins().iadd_imm_s(doubled, 1)
    }
}

fn condition_code(comparison: Primitive) -> IntCC {
    match comparison {
        Primitive::WordEqual => IntCC::Equal,
        Primitive::WordNotEqual => IntCC::NotEqual,
        Primitive::WordLess => IntCC::SignedLessThan,
        Primitive::WordLessEqual => IntCC::SignedLessThanOrEqual,
        Primitive::WordGreater => IntCC::SignedGreaterThan,
        _ => IntCC::SignedGreaterThanOrEqual,
    }
}
