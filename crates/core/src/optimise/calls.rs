//! Calls: those of known closures become direct, and small callees are inlined.
//!
//! ```text
//! v1 = Closure(add) v0; v2 = Apply v1, 3      v2 = Call(add) v0, 3      v2 = Add v0, 3
//! ```

use std::rc::Rc;

use super::Optimised;
use super::simplify::Simplifier;
use crate::ir::{Exit, Function, FunctionId, Operand, Operation, Origin};
use crate::program::Program;
use crate::tree::Site;

/// A body this small takes no more code than a call does.
const TINY: usize = 4;
/// Worth the compile time wherever the caller may be hot.
const SMALL: usize = 12;
/// Worth it if the callee takes apart what the caller builds, or the other way round, or if the
/// callee is a closure that the caller was specialised for.
const LARGE: usize = 90;
const MAX_DEPTH: usize = 8;
/// After a function has taken in this much, it only takes tiny bodies.
const MAX_GROWTH: usize = 500;

/// Inlines a small recursive function into itself once, which halves its calls. One that builds
/// cells is left for [`Operation::Link`].
pub(super) fn unroll(program: &mut Program, id: FunctionId, function: Function) -> Function {
    let recurses = function.instructions().any(|it| it.operation == Operation::Call(id));
    let is_light = |operation: Operation| {
        !operation.builds() && !operation.is_costly() && operation != Operation::Apply
    };
    if !recurses || function.size() > SMALL || !function.operations().all(|it| is_light(it.0)) {
        return function;
    }
    let (mut simplifier, parameters) = Simplifier::copying(program, id, &function);
    simplifier.own_body = Some(Rc::new(function.clone()));
    simplifier.finish_with(&function, parameters)
}

impl Simplifier<'_> {
    /// Emits a `Call` or an `Apply`. In tail position that ends the block, and there is no result.
    pub(super) fn call(
        &mut self,
        operation: Operation,
        arguments: Vec<Operand>,
        site: Site,
        is_tail: bool,
    ) -> Option<Operand> {
        if let Operation::Call(callee) = operation {
            return self.call_known(callee, arguments, site, is_tail);
        }
        let Some((Operation::Closure(callee), captured)) = self.view(arguments[0]) else {
            return self.push_call(operation, arguments, site, is_tail);
        };
        let mut all = [captured, &arguments[1..]].concat();
        let arity = self.program.arity(callee);
        if all.len() < arity {
            let closure = self.emit(Operation::Closure(callee), all, site)?;
            return self.deliver(closure, is_tail);
        }
        let mut rest = all.split_off(arity);
        if rest.is_empty() {
            return self.call_known(callee, all, site, is_tail);
        }
        rest.insert(0, self.call_known(callee, all, site, false)?);
        self.call(Operation::Apply, rest, site, is_tail)
    }

    fn call_known(
        &mut self,
        mut callee: FunctionId,
        mut arguments: Vec<Operand>,
        site: Site,
        is_tail: bool,
    ) -> Option<Operand> {
        if callee == self.id
            && !is_tail
            && let Some(body) = self.own_body.take()
        {
            let result = self.inline(&body, arguments, site, false);
            self.own_body = Some(body);
            return result;
        }
        let mut body = self.program.optimised(callee);
        // A copy may show what more there is to gain, as in the floats of a tuple.
        while let Some(general) = &body
            && !self.should_inline(callee, general, &arguments)
            && let Some(special) = self.specialise(callee, general, &arguments)
        {
            (callee, arguments) = special;
            body = self.program.optimised(callee);
        }
        match body.as_deref() {
            Some(body) if self.should_inline(callee, body, &arguments) => {
                self.growth += body.size.saturating_sub(TINY);
                self.inline(&body.function, arguments, site, is_tail)
            }
            Some(&Optimised { worker: Some(worker), .. }) => {
                let result = self.call_worker(worker, arguments, site)?;
                self.deliver(result, is_tail)
            }
            _ => self.push_call(Operation::Call(callee), arguments, site, is_tail),
        }
    }

    fn deliver(&mut self, result: Operand, is_tail: bool) -> Option<Operand> {
        is_tail.then(|| self.exit(Exit::Return(result)));
        (!is_tail).then_some(result)
    }

    fn inline(
        &mut self,
        body: &Function,
        arguments: Vec<Operand>,
        site: Site,
        is_tail: bool,
    ) -> Option<Operand> {
        self.depth += 1;
        let results = self.copy(body, arguments, is_tail, Some(site));
        self.depth -= 1;
        self.has_joined_results |= results.len() > 1;
        Some(self.join(results)?[0])
    }

    fn should_inline(&self, id: FunctionId, callee: &Optimised, arguments: &[Operand]) -> bool {
        if callee.calls_itself || self.depth >= MAX_DEPTH {
            return false;
        }
        if callee.size <= TINY {
            return true;
        }
        if self.growth > MAX_GROWTH || self.output.origin == Origin::Step || callee.size > LARGE {
            return false;
        }
        if self.expected.contains(&id) {
            return true;
        }
        let function = &callee.function;
        if callee.is_costly {
            return false;
        }
        let is_built = |&argument: &Operand| self.view(argument).is_some();
        let rebuilds = || {
            function.callees().next().is_none()
                && function.operations().any(|it| matches!(it.0, Operation::Construct(_)))
        };
        callee.size <= SMALL
            || (callee.size <= 3 * SMALL && arguments.iter().any(is_built))
            || (self.is_recursive && rebuilds())
    }

    fn push_call(
        &mut self,
        operation: Operation,
        arguments: Vec<Operand>,
        site: Site,
        is_tail: bool,
    ) -> Option<Operand> {
        if is_tail {
            self.exit(Exit::Tail(operation, arguments, site));
            return None;
        }
        Some(self.output.push(self.current, operation, arguments, site).into())
    }
}
