//! Unboxed floats. They stay in float registers within a function, and cross calls as their bits.

use bindery_core::ir::Operand;
use bindery_core::tree::Primitive;
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};

use super::Emitter;
use super::assembler::{Assembler, Convention};

impl Emitter<'_, '_> {
    pub(super) fn float_operation(&mut self, primitive: Primitive, operands: &[Operand]) -> Value {
        use Primitive::*;
        if primitive == FloatOfInt {
            let word = self.word(operands[0]);
            let number = self.code.untag(word);
            return self.code.ins().fcvt_from_sint(types::F64, number);
        }
        let left = self.float(operands[0]);
        let right = operands.get(1).map_or(left, |&right| self.float(right));
        let build = self.code.ins();
        match primitive {
            FloatAdd => build.fadd(left, right),
            FloatSubtract => build.fsub(left, right),
            FloatMultiply => build.fmul(left, right),
            FloatDivide => build.fdiv(left, right),
            FloatNegate => build.fneg(left),
            FloatAbs => build.fabs(left),
            FloatSqrt => build.sqrt(left),
            FloatEqual => build.fcmp(FloatCC::Equal, left, right),
            FloatNotEqual => build.fcmp(FloatCC::NotEqual, left, right),
            FloatLess => build.fcmp(FloatCC::LessThan, left, right),
            FloatLessEqual => build.fcmp(FloatCC::LessThanOrEqual, left, right),
            FloatGreater => build.fcmp(FloatCC::GreaterThan, left, right),
            FloatGreaterEqual => build.fcmp(FloatCC::GreaterThanOrEqual, left, right),
            IntOfFloat => {
                let number = build.fcvt_to_sint_sat(types::I64, left);
                self.code.tag_int(number)
            }
            _ => {
                let function = self.code.address(library_function(primitive) as usize);
                self.code.call_address(Convention::Floats, function, &[left, right])
            }
        }
    }

    pub(super) fn float(&mut self, operand: Operand) -> Value {
        if let Operand::Float(bits) = operand {
            return self.code.ins().f64const(f64::from_bits(bits));
        }
        self.kept_as(operand, types::F64).unwrap_or_else(|| {
            let bits = self.word(operand);
            self.code.float_of_bits(bits)
        })
    }

    pub(super) fn is_float(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Float(_)) || self.kept_as(operand, types::F64).is_some()
    }
}

impl Assembler<'_> {
    pub(super) fn float_of_bits(&mut self, bits: Value) -> Value {
        self.ins().bitcast(types::F64, MemFlagsData::new(), bits)
    }
}

fn library_function(primitive: Primitive) -> extern "C" fn(f64, f64) -> f64 {
    macro_rules! functions {
        ($($variant:ident => $function:expr,)*) => {
            match primitive {
                $(Primitive::$variant => {
                    extern "C" fn run(left: f64, right: f64) -> f64 {
                        let function: fn(f64, f64) -> f64 = $function;
                        function(left, right)
                    }
                    run
                })*
                _ => unreachable!("{primitive:?} is not done on unboxed floats"),
            }
        };
    }
    functions! {
        FloatRemainder => |x, y| x % y,
        FloatPower => f64::powf,
        FloatAtan2 => f64::atan2,
        FloatExp => |x, _| x.exp(),
        FloatLog => |x, _| x.ln(),
        FloatSin => |x, _| x.sin(),
        FloatCos => |x, _| x.cos(),
        FloatTan => |x, _| x.tan(),
        FloatAtan => |x, _| x.atan(),
        FloatFloor => |x, _| x.floor(),
        FloatCeil => |x, _| x.ceil(),
    }
}
