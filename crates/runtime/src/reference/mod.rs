//! The reference evaluator: a walk over the core language, kept small and obvious.

mod capture;
mod evaluate;
mod pattern;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use bindery_core::tree::{Function, Global, Local, Site, Unit};
use rustc_hash::FxHashMap;

use crate::layout::Word;
use crate::{Backend, Context, Outcome, Value, View};
use evaluate::{Frame, Next};

/// The back end that interprets.
#[derive(Default)]
pub struct Reference {
    /// Keeps alive all the syntax that the other fields point into.
    units: RefCell<Vec<Arc<Unit>>>,
    functions: RefCell<FxHashMap<Global, *const Function>>,
    /// A closure's code is an index in this, and in its high half, one in that group.
    groups: RefCell<Vec<Rc<Group>>>,
    /// By the address of the group's first function.
    group_numbers: RefCell<FxHashMap<*const Function, Word>>,
}

/// Functions that capture the same variables. Recursive ones are made again on each call, so
/// that no closure holds itself.
struct Group {
    functions: Vec<(Option<Local>, *const Function)>,
    captured: Vec<Local>,
}

/// The code of a closure that holds a function and its first arguments.
const PARTIAL: Word = Word::MAX;

impl Backend for Reference {
    fn load(&self, _: &Context, unit: &Arc<Unit>) -> Outcome<()> {
        self.units.borrow_mut().push(unit.clone());
        let functions =
            unit.functions.iter().map(|(global, function)| (*global, &raw const *function));
        self.functions.borrow_mut().extend(functions);
        Ok(())
    }

    fn evaluate(&self, context: &Context, unit: &Arc<Unit>, step: usize) -> Outcome {
        Frame::new(self, context).value(&unit.steps[step].value)
    }

    fn function(&self, context: &Context, global: Global) -> Outcome {
        let Some(&function) = self.functions.borrow().get(&global) else {
            return context.fail("this value was never defined, because its definition failed");
        };
        let (code, _) = self.group(&[(None, self.syntax(function))]);
        Ok(Value::closure(code, 0, []))
    }

    fn apply(&self, context: &Context, function: Value, argument: Value) -> Outcome {
        self.call(context, function, vec![argument], None)
    }
}

impl Reference {
    /// Applies a function, and then each that it calls in tail position.
    fn call(
        &self,
        context: &Context,
        mut function: Value,
        mut arguments: Vec<Value>,
        mut site: Option<Site>,
    ) -> Outcome {
        loop {
            let next = self.enter(context, &function, arguments).inspect_err(|_| {
                site.map(|site| context.locate(site));
            });
            match next? {
                Next::Value(value) => return Ok(value),
                Next::Call(callee, given, place) => {
                    (function, arguments) = (callee, given);
                    site = place.filter(|place| !place.library).or(site);
                }
            }
        }
    }

    fn enter(
        &self,
        context: &Context,
        closure: &Value,
        mut arguments: Vec<Value>,
    ) -> Outcome<Next> {
        context.check_interrupt()?;
        context.check_memory()?;
        let View::Closure { code, captured, .. } = closure.view() else {
            return context.fail("only a function can be applied");
        };
        if code == PARTIAL {
            arguments.splice(..0, captured[1..].iter().cloned());
            return Ok(Next::Call(captured[0].clone(), arguments, None));
        }
        let number = code & Word::from(u32::MAX);
        let group = self.groups.borrow()[number as usize].clone();
        let function = self.syntax(group.functions[(code >> 32) as usize].1);
        if arguments.len() < function.parameters.len() {
            arguments.insert(0, closure.clone());
            return Ok(Next::Value(Value::closure(PARTIAL, 0, arguments)));
        }
        let extra = arguments.split_off(function.parameters.len());
        let mut frame = Frame::new(self, context);
        frame.bind_all(&group.captured, captured.iter().cloned());
        frame.bind_group(number, &group, captured);
        frame.bind_all(&function.parameters, arguments);
        let next = if extra.is_empty() {
            frame.tail(&function.body)
        } else {
            frame.value(&function.body).map(|callee| Next::Call(callee, extra, None))
        };
        next.inspect_err(|_| {
            context.locate(function.site);
        })
    }

    fn group(&self, functions: &[(Option<Local>, &Function)]) -> (Word, Rc<Group>) {
        let mut groups = self.groups.borrow_mut();
        let number = *self.group_numbers.borrow_mut().entry(functions[0].1).or_insert_with(|| {
            let captured = capture::free_variables(functions);
            let functions = functions.iter().map(|&(name, it)| (name, &raw const *it)).collect();
            groups.push(Rc::new(Group { functions, captured }));
            groups.len() as Word - 1
        });
        (number, groups[number as usize].clone())
    }

    fn syntax(&self, function: *const Function) -> &Function {
        // SAFETY: it points into a unit, and `self.units` keeps those unchanged for good.
        unsafe { &*function }
    }
}
