//! An environment machine, which reaches the stepper's results without substituting.
//!
//! Normal order is call by need that [`super::readback`] carries on under each λ: sharing changes
//! the number of steps, but not the normal form nor whether there is one.

use std::cell::RefCell;

use super::{Form, Term, readback};
use crate::calculus::Strategy;
use crate::machine::{Ending, Limits};
use crate::syntax::{Arithmetic, Operator, Scope, Shared, deep};

pub(super) fn evaluate(term: &Term, strategy: Strategy, limits: Limits) -> Result<Term, Ending> {
    let mut machine = Evaluator {
        code: Vec::with_capacity(term.size()),
        sources: Vec::with_capacity(term.size()),
        frames: Vec::new(),
        strategy,
        limits,
        steps: 0,
    };
    let root = machine.compile(term, &mut Scope::default());
    let value = machine.run(root, Environment::default())?;
    readback::term(&mut machine, value)
}

/// An index into [`Evaluator::code`].
pub(super) type Address = usize;

#[derive(Clone, Copy)]
pub(super) enum Code {
    /// A variable, by the number of binders outside its own.
    Bound(usize),
    Number(i64),
    /// A free variable or a string.
    Inert,
    Lambda(Address),
    Apply(Address, Address),
    Let(Address, Address),
    Arithmetic(Arithmetic, Address, Address),
}

#[derive(Clone)]
pub(super) enum Value {
    /// A λ, or a `let` seen as a function of its definition.
    Closure(Address, Environment),
    Number(i64),
    Inert(Address),
    /// The variable of a binder that is being read back, by its level.
    Parameter(usize),
    /// A node that no rule applies to, with its two children.
    Blocked(Address, Shared<[Thunk; 2]>),
}

pub(super) type Thunk = Shared<RefCell<Suspension>>;

#[derive(Clone)]
pub(super) enum Suspension {
    Delayed(Address, Environment),
    Done(Value),
}

pub(super) fn done(value: Value) -> Thunk {
    Shared::new(RefCell::new(Suspension::Done(value)))
}

/// A list with Myers's jump pointers, so that a lookup takes logarithmic time.
#[derive(Clone, Default)]
pub(super) struct Environment(Option<Shared<Binding>>);

struct Binding {
    thunk: Thunk,
    length: usize,
    parent: Environment,
    jump: Environment,
}

impl Environment {
    fn length(&self) -> usize {
        self.0.as_ref().map_or(0, |binding| binding.length)
    }

    pub fn with(self, thunk: Thunk) -> Environment {
        let far = self.0.as_ref().and_then(|parent| {
            let near = parent.jump.0.as_ref()?;
            (parent.length - near.length == near.length - near.jump.length())
                .then(|| near.jump.clone())
        });
        let jump = far.unwrap_or_else(|| self.clone());
        Environment(Some(Shared::new(Binding {
            thunk,
            length: self.length() + 1,
            parent: self,
            jump,
        })))
    }

    pub fn get(&self, level: usize) -> &Thunk {
        let mut environment = self;
        loop {
            let binding = environment.0.as_ref().expect("the variable is bound");
            if binding.length == level + 1 {
                return &binding.thunk;
            }
            environment =
                if binding.jump.length() > level { &binding.jump } else { &binding.parent };
        }
    }
}

/// What waits for a value. Each address is that of the waiting node.
enum Frame {
    /// An application waits for its function.
    Function(Address, Address, Environment),
    /// A closure waits for its argument, under call by value.
    Argument(Address, Address, Environment),
    Left(Address, Address, Environment),
    Right(Address, Arithmetic, i64),
    Update(Thunk),
}

enum State {
    Evaluate(Address, Environment),
    Return(Value),
}

pub(super) struct Evaluator<'a> {
    pub code: Vec<Code>,
    /// The node that each piece of code came from.
    pub sources: Vec<&'a Term>,
    frames: Vec<Frame>,
    pub strategy: Strategy,
    pub limits: Limits,
    steps: u64,
}

impl<'a> Evaluator<'a> {
    fn compile(&mut self, term: &'a Term, scope: &mut Scope<()>) -> Address {
        let mut child = |index: usize| {
            let binders = term.operator().binders(index);
            binders.iter().for_each(|binder| scope.push(binder, ()));
            let address = deep(|| self.compile(&term.children()[index], scope));
            scope.pop(binders.len());
            address
        };
        let code = match term.operator() {
            Form::Variable(name) => scope.level(name).map_or(Code::Inert, Code::Bound),
            Form::Number(number) => Code::Number(*number),
            Form::String(_) => Code::Inert,
            Form::Lambda(_) => Code::Lambda(child(0)),
            Form::Apply => Code::Apply(child(0), child(1)),
            Form::Let(_) => Code::Let(child(0), child(1)),
            Form::Arithmetic(operation) => Code::Arithmetic(*operation, child(0), child(1)),
        };
        self.code.push(code);
        self.sources.push(term);
        self.code.len() - 1
    }

    pub fn force(&mut self, thunk: &Thunk) -> Result<Value, Ending> {
        match self.open(thunk) {
            State::Evaluate(address, environment) => self.run(address, environment),
            State::Return(value) => Ok(value),
        }
    }

    /// Evaluates to weak head normal form.
    pub fn run(&mut self, address: Address, environment: Environment) -> Result<Value, Ending> {
        let mut state = State::Evaluate(address, environment);
        loop {
            state = match state {
                State::Evaluate(address, environment) => self.evaluate(address, environment)?,
                State::Return(value) => match self.frames.pop() {
                    Some(frame) => self.resume(frame, value)?,
                    None => return Ok(value),
                },
            }
        }
    }

    #[inline]
    fn evaluate(&mut self, address: Address, environment: Environment) -> Result<State, Ending> {
        Ok(match self.code[address] {
            Code::Bound(level) => self.open(environment.get(level)),
            Code::Number(number) => State::Return(Value::Number(number)),
            Code::Inert => State::Return(Value::Inert(address)),
            Code::Lambda(_) => State::Return(Value::Closure(address, environment)),
            Code::Apply(function, argument) => {
                self.frames.push(Frame::Function(address, argument, environment.clone()));
                State::Evaluate(function, environment)
            }
            Code::Let(definition, _) => {
                self.call(address, (address, environment.clone()), definition, environment)?
            }
            Code::Arithmetic(_, left, right) => {
                self.frames.push(Frame::Left(address, right, environment.clone()));
                State::Evaluate(left, environment)
            }
        })
    }

    #[inline]
    fn resume(&mut self, frame: Frame, value: Value) -> Result<State, Ending> {
        let blocked = |node, left, right| {
            State::Return(Value::Blocked(node, Shared::new([done(left), right])))
        };
        Ok(match (frame, value) {
            (Frame::Update(thunk), value) => {
                thunk.replace(Suspension::Done(value.clone()));
                State::Return(value)
            }
            (Frame::Function(node, argument, outer), Value::Closure(lambda, inner)) => {
                self.call(node, (lambda, inner), argument, outer)?
            }
            (Frame::Left(node, right, environment), Value::Number(left)) => {
                let Code::Arithmetic(operation, ..) = self.code[node] else {
                    unreachable!("the node is an operation")
                };
                self.frames.push(Frame::Right(node, operation, left));
                State::Evaluate(right, environment)
            }
            (
                Frame::Function(node, second, environment) | Frame::Left(node, second, environment),
                first,
            ) => blocked(node, first, self.delay(second, environment)),
            (Frame::Argument(node, lambda, inner), argument @ Value::Blocked(..))
                if node == lambda =>
            {
                blocked(node, argument, done(Value::Closure(lambda, inner)))
            }
            (Frame::Argument(node, lambda, inner), argument @ Value::Blocked(..)) => {
                blocked(node, Value::Closure(lambda, inner), done(argument))
            }
            (Frame::Argument(_, lambda, inner), argument) => {
                self.enter(lambda, inner, done(argument))?
            }
            (Frame::Right(node, operation, left), right) => {
                if let Value::Number(right) = right
                    && let Some(result) = operation.apply(left, right)
                {
                    self.count()?;
                    return Ok(State::Return(Value::Number(result)));
                }
                blocked(node, Value::Number(left), done(right))
            }
        })
    }

    #[inline]
    fn call(
        &mut self,
        node: Address,
        (lambda, inner): (Address, Environment),
        argument: Address,
        outer: Environment,
    ) -> Result<State, Ending> {
        if self.strategy == Strategy::Value {
            self.frames.push(Frame::Argument(node, lambda, inner));
            return Ok(State::Evaluate(argument, outer));
        }
        self.enter(lambda, inner, self.delay(argument, outer))
    }

    #[inline]
    fn enter(
        &mut self,
        lambda: Address,
        environment: Environment,
        argument: Thunk,
    ) -> Result<State, Ending> {
        self.count()?;
        Ok(State::Evaluate(self.body(lambda), environment.with(argument)))
    }

    pub fn body(&self, binder: Address) -> Address {
        match self.code[binder] {
            Code::Lambda(body) | Code::Let(_, body) => body,
            _ => unreachable!("a closure's code is a binder"),
        }
    }

    #[inline]
    fn delay(&self, address: Address, environment: Environment) -> Thunk {
        match self.code[address] {
            Code::Bound(level) => environment.get(level).clone(),
            Code::Lambda(_) => done(Value::Closure(address, environment)),
            _ => Shared::new(RefCell::new(Suspension::Delayed(address, environment))),
        }
    }

    #[inline]
    fn open(&mut self, thunk: &Thunk) -> State {
        match thunk.borrow().clone() {
            Suspension::Done(value) => State::Return(value),
            Suspension::Delayed(address, environment) => {
                if self.strategy != Strategy::Name {
                    self.frames.push(Frame::Update(thunk.clone()));
                }
                State::Evaluate(address, environment)
            }
        }
    }

    #[inline]
    fn count(&mut self) -> Result<(), Ending> {
        self.steps += 1;
        if self.steps > self.limits.steps {
            return Err(Ending::TooLong(self.limits.steps));
        }
        if self.frames.len() > self.limits.size.max(self.code.len()) {
            return Err(Ending::TooLarge(self.limits.size));
        }
        Ok(())
    }
}
