//! What the simplifier can work out about one instruction.
//!
//! ```text
//! v1 = Add 1, 2; v2 = Construct v1, []; v3 = Box v0; v4 = Unbox v3      3; a static; v0
//! ```

use super::ranges::INTEGERS;
use super::simplify::Simplifier;
use crate::ir::{BlockId, Case, Layout, Operand, Operation, Static, compares_words};
use crate::tree::{Head, Primitive};

impl Simplifier<'_> {
    /// The result, if it is known. Otherwise this may choose a cheaper operation.
    pub(super) fn fold(
        &mut self,
        operation: &mut Operation,
        arguments: &mut Vec<Operand>,
    ) -> Option<Operand> {
        if *operation == Operation::Concatenate {
            arguments.retain(|&part| part != Operand::Empty);
            if arguments.len() < 2 {
                return Some(arguments.first().copied().unwrap_or(Operand::Empty));
            }
        }
        if operation.builds() && arguments.iter().all(|argument| argument.is_constant()) {
            let built = Static::Built(*operation, std::mem::take(arguments));
            return Some(self.program.statics.intern(built));
        }
        match (*operation, &arguments[..]) {
            (Operation::Field(at, _), &[cell]) => match self.view(cell)? {
                (Operation::Construct(_), fields) => fields.get(at as usize).copied(),
                _ => None,
            },
            (Operation::Unbox, &[boxed]) => self.unboxed(boxed),
            (Operation::Offset(0), &[index]) => Some(index),
            (Operation::Offset(by), &[Operand::Int(index)]) => {
                Some(Operand::Int(index + by as i64))
            }
            (Operation::Length, &[value]) => {
                Some(Operand::Int((self.head(value)? != Case::Empty).into()))
            }
            (Operation::Item, &[value, _]) => self.head(value).map(|_| value),
            (Operation::Gather, &[Operand::Empty]) => Some(Operand::UNIT),
            (
                Operation::Primitive(primitive @ (Primitive::Add | Primitive::Subtract)),
                &[Operand::Variable(value), Operand::Int(amount)],
            ) => {
                let by = self.safe_offset(
                    value,
                    if primitive == Primitive::Add { amount } else { -amount },
                )?;
                *operation = Operation::Offset(by);
                arguments.truncate(1);
                None
            }
            (Operation::Float(Primitive::FloatNegate), &[Operand::Float(bits)]) => {
                Some(Operand::Float((-f64::from_bits(bits)).to_bits()))
            }
            (Operation::Primitive(primitive), _) => {
                *operation = self.cheapen(primitive, arguments).unwrap_or(*operation);
                match *operation {
                    Operation::Primitive(primitive) => evaluate(primitive, arguments),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// A comparison that need not look inside its operands.
    fn cheapen(&self, primitive: Primitive, arguments: &mut Vec<Operand>) -> Option<Operation> {
        let on_words = primitive.on_words()?;
        let is_immediate = |it: &Operand| it.is_constant() && !matches!(it, Operand::Static(_));
        if matches!(primitive, Primitive::Equal | Primitive::NotEqual)
            && arguments.iter().any(is_immediate)
        {
            return Some(Operation::Primitive(on_words));
        }
        *arguments = vec![self.unboxed(arguments[0])?, self.unboxed(arguments[1])?];
        primitive.on_floats().map(Operation::Float)
    }

    fn unboxed(&self, boxed: Operand) -> Option<Operand> {
        match self.view(boxed) {
            Some((Operation::Box, &[number])) => Some(number),
            _ => self.earlier(Operation::Unbox, &[boxed]),
        }
    }

    /// How a value was built, if that is known.
    pub(super) fn view(&self, value: Operand) -> Option<(Operation, &[Operand])> {
        match value {
            Operand::Variable(variable) => self.built.get(&variable).map(|it| (it.0, &it.1[..])),
            Operand::Static(id) => match self.program.statics.get(id) {
                Static::Built(operation, parts) => Some((*operation, parts)),
                Static::Text(_) => None,
            },
            _ => None,
        }
    }

    /// The narrowest case that a value fits, if it is known well enough to decide any switch.
    pub(super) fn head(&self, value: Operand) -> Option<Case> {
        let head = match (value, self.view(value)) {
            (Operand::Int(number), _) => return Some(Case::Int(number)),
            (Operand::Char(character), _) => return Some(Case::Char(character)),
            (Operand::Empty, _) => return Some(Case::Empty),
            (Operand::Constructor(id), _) => Head::Constructor(id),
            (Operand::Static(_), None) => Head::Text,
            (Operand::Variable(variable), None) => {
                return self.fact(variable).filter(|case| match case {
                    Case::Head(head) => matches!(head, Head::Constructor(_) | Head::Element(_)),
                    case => *case != Case::Nominal,
                });
            }
            (_, Some((Operation::Construct(Layout::Constructor(id, _)), _))) => {
                Head::Constructor(id)
            }
            (_, Some((Operation::Construct(Layout::Tuple(size)), _))) => Head::Tuple(size),
            (_, Some((Operation::Element(tag), _))) => Head::Element(tag),
            (_, Some((Operation::Box, _))) => Head::Float,
            (_, Some((Operation::Closure(_), _))) => Head::Function,
            _ => return None,
        };
        Some(Case::Head(head))
    }

    /// Where a switch leads, if that is known.
    pub(super) fn decide(
        &self,
        subject: Operand,
        cases: &[(Case, BlockId)],
        otherwise: BlockId,
    ) -> Option<BlockId> {
        if cases.iter().all(|&(_, target)| target == otherwise) {
            return Some(otherwise);
        }
        let narrowest = self.head(subject)?;
        let wider = match narrowest {
            Case::Int(_) => Case::Head(Head::Int),
            Case::Char(_) => Case::Head(Head::Char),
            Case::Head(Head::Element(_)) => Case::Head(Head::OtherElement),
            other => other,
        };
        let find = |wanted| cases.iter().find(|it| it.0 == wanted).map(|it| it.1);
        Some(find(narrowest).or_else(|| find(wider)).unwrap_or(otherwise))
    }
}

/// An operation on constants that does not fail.
fn evaluate(primitive: Primitive, arguments: &[Operand]) -> Option<Operand> {
    use Primitive::*;
    let number = match (primitive, arguments) {
        (Not, &[value]) if value.is_constant() => {
            return Some(Operand::boolean(value == Operand::boolean(false)));
        }
        (Negate, &[Operand::Int(number)]) => -number,
        (_, &[Operand::Int(left), Operand::Int(right)]) => match primitive {
            Add => left + right,
            Subtract => left - right,
            Multiply => left.checked_mul(right)?,
            Divide => left.checked_div(right)?,
            Modulo => left.checked_rem(right)?,
            _ if compares_words(primitive) => {
                return Some(Operand::boolean(match primitive {
                    WordEqual => left == right,
                    WordNotEqual => left != right,
                    WordLess => left < right,
                    WordLessEqual => left <= right,
                    WordGreater => left > right,
                    _ => left >= right,
                }));
            }
            _ => return None,
        },
        _ => return None,
    };
    INTEGERS.contains(&number).then_some(Operand::Int(number))
}
