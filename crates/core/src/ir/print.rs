//! The IR as text.

use std::fmt::{self, Display, Formatter};

use super::{BlockId, Exit, Function, Operand, Variable};

impl Display for Function {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.name)?;
        for (index, block) in self.blocks.iter().enumerate() {
            writeln!(out, "  b{index}({}):", List(&block.parameters))?;
            for it in &block.instructions {
                writeln!(out, "    {} = {:?} {}", it.result, it.operation, List(&it.arguments))?;
            }
            writeln!(out, "    {}", block.exit)?;
        }
        Ok(())
    }
}

impl Display for Exit {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Exit::Return(value) => write!(out, "return {value}"),
            Exit::Tail(operation, arguments, _) => {
                write!(out, "tail {operation:?} {}", List(arguments))
            }
            Exit::Jump(target, arguments) => write!(out, "jump {target}({})", List(arguments)),
            Exit::Switch(value, cases, otherwise) => {
                write!(out, "switch {value}")?;
                for (case, target) in cases {
                    write!(out, " | {case:?} -> {target}")?;
                }
                write!(out, " | _ -> {otherwise}")
            }
            Exit::Unreachable => write!(out, "unreachable"),
        }
    }
}

impl Display for Operand {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Operand::Variable(variable) => write!(out, "{variable}"),
            Operand::Int(number) => write!(out, "{number}"),
            Operand::Char(character) => write!(out, "{character:?}"),
            Operand::Constructor(constructor) => write!(out, "#{}", constructor.0),
            Operand::Empty => write!(out, "{{}}"),
            Operand::Float(bits) => write!(out, "{:?}", f64::from_bits(*bits)),
            Operand::Static(id) => write!(out, "s{}", id.0),
        }
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "v{}", self.0)
    }
}

impl Display for BlockId {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "b{}", self.0)
    }
}

struct List<'a, T>(&'a [T]);

impl<T: Display> Display for List<'_, T> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (index, item) in self.0.iter().enumerate() {
            write!(out, "{}{item}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}
