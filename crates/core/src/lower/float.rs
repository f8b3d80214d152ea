//! Primitives on floats take and give them unboxed, so that the optimiser can drop the boxes.
//!
//! ```text
//! x +. y          v2 = Unbox x; v3 = Unbox y; v4 = Float(Add) v2, v3; v5 = Box v4
//! ```

use super::Lowerer;
use crate::ir::{Case, Exit, Operand, Operation};
use crate::tree::{Primitive, Site};

impl Lowerer<'_> {
    /// `None` if the primitive is none of those.
    pub(super) fn on_floats(
        &mut self,
        primitive: Primitive,
        arguments: &[Operand],
        site: Site,
    ) -> Option<Operand> {
        use Primitive::*;
        let result = match primitive {
            IntOfFloat => return Some(self.truncate(arguments[0], site)),
            FloatEqual | FloatNotEqual | FloatLess | FloatLessEqual | FloatGreater
            | FloatGreaterEqual => return Some(self.unboxed(primitive, arguments)),
            FloatOfInt => self.emit(Operation::Float(primitive), arguments.to_vec()),
            FloatAdd | FloatSubtract | FloatMultiply | FloatDivide | FloatNegate | FloatAbs
            | FloatSqrt | FloatRemainder | FloatPower | FloatExp | FloatLog | FloatSin
            | FloatCos | FloatTan | FloatAtan | FloatAtan2 | FloatFloor | FloatCeil => {
                self.unboxed(primitive, arguments)
            }
            _ => return None,
        };
        Some(self.emit(Operation::Box, vec![result]))
    }

    fn unboxed(&mut self, primitive: Primitive, arguments: &[Operand]) -> Operand {
        let unboxed = arguments.iter().map(|&it| self.emit(Operation::Unbox, vec![it])).collect();
        self.emit(Operation::Float(primitive), unboxed)
    }

    /// Only a float that may have no integer is left to the runtime.
    fn truncate(&mut self, float: Operand, site: Site) -> Operand {
        let (doubtful, join) = (self.output.block(), self.output.block());
        let sides =
            vec![self.unboxed(Primitive::FloatAbs, &[float]), Operand::Float(4e18f64.to_bits())];
        let is_small = self.emit(Operation::Float(Primitive::FloatLess), sides);
        self.require(is_small, Case::TRUE, doubtful);
        let integer = self.unboxed(Primitive::IntOfFloat, &[float]);
        self.exit(Exit::Jump(join, vec![integer]));
        self.current = doubtful;
        let integer = self.emit_at(Operation::Primitive(Primitive::IntOfFloat), vec![float], site);
        self.exit(Exit::Jump(join, vec![integer]));
        self.current = join;
        self.output.parameter(join)
    }
}
