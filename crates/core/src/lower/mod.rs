//! Lowers the core language to the IR.
//!
//! ```text
//! let f x = 1 + (if x then g 2 else 3)      f  b0(v0): switch v0 | true -> b1 | _ -> b2
//!                                              b1():   v1 = Call(g) 2; jump b3(v1)
//!                                              b2():   jump b3(3)
//!                                              b3(v2): v3 = Add 1, v2; return v3
//! ```
//!
//! It is naive, and leaves blocks in any order: the optimiser cleans up after it.

mod float;
mod free;
mod function;
mod matching;
mod pattern;
mod sequence;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{
    self, BlockId, Case, Exit, FunctionId, Layout, MAX_APPLIED, Operand, Operation, Origin, Static,
};
use crate::program::Program;
use crate::tree::{
    Binder, BinderKind, Constant, ConstructorId, Expression, Function, Head, Local, Primitive,
    Site, Statement,
};
use crate::with_stack;

pub(crate) use function::arity;

/// Lowers a top-level function. The functions inside it are added to the program.
pub(crate) fn lower_function(program: &mut Program, function: &Function) -> ir::Function {
    let mut free = free::Cache::default();
    let output = ir::Function::new(function.name.clone(), function.site, Origin::Source);
    Lowerer::new(program, &mut free, output).function_body(function)
}

pub(crate) fn lower_step(program: &mut Program, value: &Expression) -> ir::Function {
    let mut free = free::Cache::default();
    let nowhere = Site { library: true, ..Site::default() };
    let output = ir::Function::new("step".into(), nowhere, Origin::Step);
    let mut lowerer = Lowerer::new(program, &mut free, output);
    // Not a tail call, so that a failure in the library always has a caller to blame.
    let result = lowerer.value(value);
    lowerer.exit(Exit::Return(result));
    lowerer.output
}

struct Lowerer<'a> {
    program: &'a mut Program,
    free: &'a mut free::Cache,
    output: ir::Function,
    current: BlockId,
    locals: FxHashMap<Local, Binding>,
    /// Those of the binders around the current expression, in this function.
    nominals: Vec<Operand>,
}

#[derive(Clone)]
enum Binding {
    Value(Operand),
    /// A lifted function with its first arguments. It needs a closure only if it is not called.
    Function(FunctionId, Rc<[Operand]>),
}

/// What becomes of an expression's value.
#[derive(Clone, Copy)]
enum Destination {
    Return,
    /// It is passed to the block.
    Join(BlockId),
    /// It is added to the sequence under way, before going on to the block.
    Gather(BlockId),
    /// It chooses the first block if it is true.
    Branch(BlockId, BlockId),
}

impl<'a> Lowerer<'a> {
    fn new(program: &'a mut Program, free: &'a mut free::Cache, output: ir::Function) -> Self {
        let (locals, nominals) = Default::default();
        Lowerer { program, free, output, current: BlockId(0), locals, nominals }
    }

    /// Ends the current block.
    fn deliver(&mut self, expression: &Expression, destination: Destination) {
        with_stack(|| match (expression, destination) {
            (Expression::Block(statements, result), _) => {
                self.statements(statements);
                self.deliver(result, destination);
            }
            (Expression::If(condition, then, otherwise), _) => {
                let (yes, no) = (self.output.block(), self.output.block());
                self.deliver(condition, Destination::Branch(yes, no));
                for (block, branch) in [(yes, then), (no, otherwise)] {
                    self.current = block;
                    self.deliver(branch, destination);
                }
            }
            (Expression::Match(subject, arms, site), _) => {
                let subject = self.value(subject);
                self.match_arms(subject, arms, *site, destination);
            }
            (Expression::Call(callee, arguments, site), Destination::Return) => {
                let (operation, arguments) = self.call(callee, arguments, *site);
                self.exit(Exit::Tail(operation, arguments, *site));
            }
            (Expression::Primitive(Primitive::Not, operands, _), Destination::Branch(yes, no)) => {
                self.deliver(&operands[0], Destination::Branch(no, yes));
            }
            (_, Destination::Gather(next)) => {
                self.gather(expression);
                self.jump(next);
            }
            (_, Destination::Return) => {
                let value = self.value(expression);
                self.exit(Exit::Return(value));
            }
            (_, Destination::Join(next)) => {
                let value = self.value(expression);
                self.exit(Exit::Jump(next, vec![value]));
            }
            (_, Destination::Branch(yes, no)) => {
                let value = self.value(expression);
                self.exit(Exit::Switch(value, vec![(Case::TRUE, yes)], no));
            }
        })
    }

    fn value(&mut self, expression: &Expression) -> Operand {
        with_stack(|| match expression {
            Expression::Constant(constant) => self.constant(constant),
            Expression::Local(local) => self.local(*local),
            Expression::Global(global) => match self.program.global(*global) {
                Some(constant) => constant,
                None => self.emit(Operation::Global(*global), vec![]),
            },
            Expression::Function(function) => {
                let (id, captured) = self.lift(function);
                self.emit(Operation::Closure(id), captured.to_vec())
            }
            Expression::Call(callee, arguments, site) => {
                let (operation, arguments) = self.call(callee, arguments, *site);
                self.emit_at(operation, arguments, *site)
            }
            Expression::Primitive(primitive, arguments, site) => {
                let arguments = self.values(arguments);
                self.primitive(*primitive, arguments, *site)
            }
            Expression::Block(statements, result) => {
                self.statements(statements);
                self.value(result)
            }
            Expression::If(..) | Expression::Match(..) => {
                let join = self.output.block();
                self.deliver(expression, Destination::Join(join));
                self.current = join;
                self.output.parameter(join)
            }
            Expression::Construct(id, fields) if fields.is_empty() => Operand::Constructor(*id),
            Expression::Construct(id, fields) => {
                let fields = self.values(fields);
                self.emit(
                    Operation::Construct(Layout::Constructor(*id, fields.len() as u32)),
                    fields,
                )
            }
            Expression::Tuple(fields) => {
                let fields = self.values(fields);
                self.emit(Operation::Construct(Layout::Tuple(fields.len() as u32)), fields)
            }
            Expression::List { items, tail } => self.list(items, tail),
            Expression::Field(record, index) => {
                let record = self.value(record);
                self.emit(Operation::Field(*index, Layout::Unknown), vec![record])
            }
            Expression::Sequence(parts) => self.sequence(parts),
            Expression::For(..) => self.sequence(std::slice::from_ref(expression)),
            Expression::Element(element) => self.element(element),
            Expression::Path(subject, step) => {
                let subject = self.value(subject);
                self.emit(Operation::Path(*step), vec![subject])
            }
            Expression::Binder(binder) => self.binder(binder),
        })
    }

    fn values(&mut self, expressions: &[Expression]) -> Vec<Operand> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(local, Expression::Function(function)) => {
                    self.define_function(*local, function);
                }
                Statement::Let(local, value) => {
                    let value = self.value(value);
                    self.locals.insert(*local, Binding::Value(value));
                }
                Statement::Recursive(group) => self.define_group(group),
                Statement::Effect(effect) => drop(self.value(effect)),
            }
        }
    }

    fn constant(&mut self, constant: &Constant) -> Operand {
        match constant {
            Constant::Int(number) => Operand::Int(*number),
            Constant::Char(character) => Operand::Char(*character),
            Constant::Float(number) => {
                self.emit(Operation::Box, vec![Operand::Float(number.to_bits())])
            }
            Constant::Text(text) => self.program.statics.intern(Static::Text(text.clone())),
        }
    }

    fn local(&mut self, local: Local) -> Operand {
        match self.locals[&local].clone() {
            Binding::Value(value) => value,
            Binding::Function(id, captured) => self.emit(Operation::Closure(id), captured.to_vec()),
        }
    }

    /// Emits all of a call but its last application, which it returns.
    fn call(
        &mut self,
        callee: &Expression,
        arguments: &[Expression],
        site: Site,
    ) -> (Operation, Vec<Operand>) {
        let mut operands = vec![self.value(callee)];
        operands.extend(self.values(arguments));
        while operands.len() > MAX_APPLIED + 1 {
            let first = operands.drain(..=MAX_APPLIED).collect();
            operands.insert(0, self.emit_at(Operation::Apply, first, site));
        }
        (Operation::Apply, operands)
    }

    fn primitive(&mut self, primitive: Primitive, arguments: Vec<Operand>, site: Site) -> Operand {
        match primitive {
            Primitive::SequenceLength => self.emit(Operation::Length, arguments),
            Primitive::Instantiate if self.nominals.contains(&arguments[1]) => {
                self.reopen(arguments, site)
            }
            _ => self
                .on_floats(primitive, &arguments, site)
                .unwrap_or_else(|| self.emit_at(Operation::Primitive(primitive), arguments, site)),
        }
    }

    /// An abstraction at its own nominal is just its body.
    fn reopen(&mut self, arguments: Vec<Operand>, site: Site) -> Operand {
        let (abstraction, nominal) = (arguments[0], arguments[1]);
        let (other, join) = (self.output.block(), self.output.block());
        self.require(abstraction, Case::Head(Head::Abstraction), other);
        let own = self.emit(Operation::Field(0, Layout::Unknown), vec![abstraction]);
        self.require_that(Primitive::WordEqual, [own, nominal], other);
        let body = self.emit(Operation::Field(1, Layout::Unknown), vec![abstraction]);
        self.exit(Exit::Jump(join, vec![body]));
        self.current = other;
        let renamed = self.emit_at(Operation::Primitive(Primitive::Instantiate), arguments, site);
        self.exit(Exit::Jump(join, vec![renamed]));
        self.current = join;
        self.output.parameter(join)
    }

    fn binder(&mut self, binder: &Binder) -> Operand {
        let hint = binder.opens.map_or(Operand::UNIT, |local| self.local(local));
        let nominal = self.emit_at(Operation::Open(binder.data), vec![hint], binder.site);
        self.locals.insert(binder.nominal, Binding::Value(nominal));
        self.nominals.push(nominal);
        let body = self.value(&binder.body);
        self.nominals.pop();
        match binder.kind {
            BinderKind::Abstraction => return self.emit(Operation::CloseAbstraction, vec![body]),
            BinderKind::NewUnchecked => self.emit(Operation::Close, vec![]),
            BinderKind::New => {
                let name = self.program.statics.intern(Static::Text(binder.name.clone()));
                self.emit_at(Operation::CloseChecked, vec![body, name], binder.site)
            }
        };
        body
    }

    fn cons(&mut self, head: Operand, tail: Operand) -> Operand {
        self.emit(Operation::Construct(CONS), vec![head, tail])
    }

    fn emit(&mut self, operation: Operation, arguments: Vec<Operand>) -> Operand {
        self.emit_at(operation, arguments, self.output.site)
    }

    fn emit_at(&mut self, operation: Operation, arguments: Vec<Operand>, site: Site) -> Operand {
        self.output.push(self.current, operation, arguments, site).into()
    }

    fn exit(&mut self, exit: Exit) {
        self.output.blocks[self.current.index()].exit = exit;
    }

    fn jump(&mut self, target: BlockId) {
        self.exit(Exit::Jump(target, Vec::new()));
    }

    /// Goes on in a new block if the value fits the case.
    fn require(&mut self, value: Operand, case: Case, otherwise: BlockId) {
        let next = self.output.block();
        self.exit(Exit::Switch(value, vec![(case, next)], otherwise));
        self.current = next;
    }

    /// Goes on in a new block if the comparison holds.
    fn require_that(&mut self, comparison: Primitive, sides: [Operand; 2], otherwise: BlockId) {
        let holds = self.emit(Operation::Primitive(comparison), sides.to_vec());
        self.require(holds, Case::TRUE, otherwise);
    }
}

const CONS: Layout = Layout::Constructor(ConstructorId::CONS, 2);
