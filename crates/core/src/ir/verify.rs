//! Checks what the passes promise each other. Debug builds run it on every function.

use super::{BlockId, Dominators, Exit, Function, FunctionId, MAX_APPLIED, Operation, variables};

/// The error names the first broken invariant.
pub fn verify(function: &Function, arity: impl Fn(FunctionId) -> usize) -> Result<(), String> {
    verify_edges(function)?;
    verify_scopes(function)?;
    for (operation, arguments) in function.operations() {
        let count = arguments.len();
        let fits = match operation {
            Operation::Call(callee) => count == arity(callee),
            Operation::Closure(callee) => count < arity(callee),
            Operation::Apply => (2..=MAX_APPLIED + 1).contains(&count),
            Operation::Primitive(primitive) => count == primitive.arity(),
            Operation::Construct(layout) => layout.size() == Some(count as u32),
            Operation::Rebuild(layout, _) => layout.size() == Some(count as u32 - 1),
            Operation::Element(_) => count % 2 == 1,
            _ => true,
        };
        if !fits {
            return Err(format!("{operation:?} has {count} arguments"));
        }
    }
    Ok(())
}

fn verify_edges(function: &Function) -> Result<(), String> {
    // For each block, its latest predecessor and whether that is a switch.
    let mut entered: Vec<Option<(usize, bool)>> = vec![None; function.blocks.len()];
    for (index, block) in function.blocks.iter().enumerate() {
        if index > 0 && entered[index].is_none() {
            return Err(format!("nothing before b{index} leads to it"));
        }
        let (switches, passed) = match &block.exit {
            Exit::Jump(_, arguments) => (false, arguments.len()),
            _ => (true, 0),
        };
        for target in block.exit.successors() {
            if target.index() <= index {
                return Err(format!("b{index} leads back to {target}"));
            }
            if function.blocks[target.index()].parameters.len() != passed {
                return Err(format!("b{index} passes {passed} arguments to {target}"));
            }
            if let Some((other, switched)) = entered[target.index()].replace((index, switches))
                && other != index
                && (switches || switched)
            {
                return Err(format!("a switch shares its way into {target}"));
            }
        }
    }
    Ok(())
}

fn verify_scopes(function: &Function) -> Result<(), String> {
    let dominators = Dominators::of(function);
    let mut homes = vec![None; function.variable_count as usize];
    for (index, block) in function.blocks.iter().enumerate() {
        let here = BlockId(index as u32);
        let steps = (block.parameters.iter().map(|&parameter| (&[][..], Some(parameter))))
            .chain(block.instructions.iter().map(|it| (&it.arguments[..], Some(it.result))))
            .chain([(block.exit.operands(), None)]);
        for (used, defined) in steps {
            for variable in variables(used) {
                if !homes[variable.index()].is_some_and(|home| dominators.dominates(home, here)) {
                    return Err(format!("{variable} is not in scope in {here}"));
                }
            }
            if let Some(variable) = defined
                && homes[variable.index()].replace(here).is_some()
            {
                return Err(format!("{variable} is defined twice"));
            }
        }
    }
    Ok(())
}
