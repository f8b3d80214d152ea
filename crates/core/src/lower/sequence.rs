//! Sequences, elements and lists. A `for` is a loop that adds to the sequence around it, and a
//! path to children is a test in that loop, so no sequence is made in between.
//!
//! ```text
//! {<h1/>, for s in r/<step> -> f s}      v0 = GatherStart; Gather <h1/>
//!                                        v1 = Children r; v2 = Length v1
//!                                        Call(loop) v1, 0, v2
//!                                        v3 = GatherFinish v0
//! ```

use super::{CONS, Destination, Lowerer};
use crate::ir::{self, BlockId, Case, Exit, FunctionId, Operand, Operation, Origin};
use crate::tree::{
    Arm, ConstructorId, Element, Expression, Head, PathStep, Primitive, Selector, Site,
};

/// The most items or parts that are kept in variables at once. Register allocation takes time
/// that grows with the square of this.
const MAX_PENDING: usize = 16;

impl Lowerer<'_> {
    /// Parts of unknown length are concatenated, not gathered: that grows the longest in place,
    /// which keeps a recursion such as `{x, f rest}` linear.
    pub(super) fn sequence(&mut self, parts: &[Expression]) -> Operand {
        let mut values = Vec::new();
        for run in parts.chunk_by(|left, right| is_fresh(left, 0) && is_fresh(right, 0)) {
            let gathered = run.iter().any(|part| matches!(part, Expression::For(..)));
            if gathered {
                let mark = self.emit(Operation::GatherStart, vec![]);
                run.iter().for_each(|part| self.gather(part));
                let value = self.emit(Operation::GatherFinish, vec![mark]);
                self.add_part(&mut values, value);
                continue;
            }
            for part in run {
                let value = self.value(part);
                self.add_part(&mut values, value);
            }
        }
        self.emit(Operation::Concatenate, values)
    }

    fn add_part(&mut self, values: &mut Vec<Operand>, value: Operand) {
        values.push(value);
        if values.len() == MAX_PENDING {
            let joined = self.emit(Operation::Concatenate, std::mem::take(values));
            values.push(joined);
        }
    }

    /// Adds an expression's items to the sequence under way.
    pub(super) fn gather(&mut self, expression: &Expression) {
        match expression {
            Expression::Sequence(parts) => {
                crate::with_stack(|| parts.iter().for_each(|part| self.gather(part)));
            }
            Expression::For(subject, arm) => self.gather_loop(subject, arm),
            Expression::Block(..) | Expression::If(..) | Expression::Match(..) => {
                let next = self.output.block();
                self.deliver(expression, Destination::Gather(next));
                self.current = next;
            }
            _ => {
                let value = self.value(expression);
                self.emit(Operation::Gather, vec![value]);
            }
        }
    }

    fn gather_loop(&mut self, subject: &Expression, arm: &Arm) {
        let (subject, filter) = match subject {
            Expression::Path(parent, PathStep::Children(Selector::Tag(tag))) => {
                (&**parent, Some(Head::Element(*tag)))
            }
            Expression::Path(parent, PathStep::Children(Selector::AnyElement)) => {
                (&**parent, Some(Head::OtherElement))
            }
            _ => (subject, None),
        };
        let mut items = self.value(subject);
        if filter.is_some() {
            items = self.emit(Operation::Children, vec![items]);
        }
        let length = self.emit(Operation::Length, vec![items]);

        let free = self.free.of_arm(arm);
        let capture = self.capture(&free);
        let id = self.program.reserve(capture.values.len() + 3);
        let name = format!("{} (for)", self.output.name).into();
        let lowered =
            self.inner(name, self.output.site, &capture, &free).loop_body(id, arm, filter);
        self.program.define(id, lowered);
        let arguments = [&capture.values[..], &[items, Operand::Int(0), length]].concat();
        self.emit(Operation::Call(id), arguments);
    }

    fn loop_body(mut self, id: FunctionId, arm: &Arm, filter: Option<Head>) -> ir::Function {
        let mut arguments: Vec<Operand> =
            self.output.parameters().iter().map(|&parameter| parameter.into()).collect();
        let [items, index, length] = [(); 3].map(|()| self.output.parameter(BlockId(0)));
        let (next, done) = (self.output.block(), self.output.block());
        self.require_that(Primitive::WordLess, [index, length], done);
        let item = self.emit(Operation::Item, vec![items, index]);
        if let Some(head) = filter {
            self.require(item, Case::Head(head), next);
        }
        self.match_item(item, arm, next);

        self.current = next;
        let following = self.emit(Operation::Offset(1), vec![index]);
        arguments.extend([items, following, length]);
        self.exit(Exit::Tail(Operation::Call(id), arguments, self.output.site));
        self.current = done;
        self.exit(Exit::Return(Operand::UNIT));
        self.output
    }

    pub(super) fn element(&mut self, element: &Element) -> Operand {
        let mut arguments = vec![Operand::Empty];
        for (name, value) in &element.attributes {
            arguments.extend([Operand::Int(name.0.into()), self.value(value)]);
        }
        arguments[0] = self.value(&element.content);
        self.emit(Operation::Element(element.tag), arguments)
    }

    /// A long list is built backwards as its items are evaluated, and then reversed in place.
    pub(super) fn list(&mut self, items: &[Expression], tail: &Expression) -> Operand {
        if items.len() <= MAX_PENDING || items.iter().all(|item| is_literal(item, 0)) {
            let items = self.values(items);
            let tail = self.value(tail);
            return items.into_iter().rev().fold(tail, |list, item| self.cons(item, list));
        }
        let mut reversed = Operand::Constructor(ConstructorId::NIL);
        for item in items {
            let item = self.value(item);
            reversed = self.cons(item, reversed);
        }
        let tail = self.value(tail);
        let reverse = self.reverse_onto();
        self.emit(Operation::Call(reverse), vec![reversed, tail])
    }

    fn reverse_onto(&mut self) -> FunctionId {
        let id = self.program.reserve(2);
        let site = Site { library: true, ..self.output.site };
        let output = ir::Function::new("reverse".into(), site, Origin::Source);
        let mut inner = Lowerer::new(self.program, self.free, output);
        let [list, onto] = [(); 2].map(|()| inner.output.parameter(BlockId(0)));
        let done = inner.output.block();
        inner.require(list, Case::Head(Head::Constructor(ConstructorId::CONS)), done);
        let [head, tail] = [0, 1].map(|at| inner.emit(Operation::Field(at, CONS), vec![list]));
        let longer = inner.cons(head, onto);
        inner.exit(Exit::Tail(Operation::Call(id), vec![tail, longer], site));
        inner.current = done;
        inner.exit(Exit::Return(onto));
        let lowered = inner.output;
        self.program.define(id, lowered);
        id
    }
}

/// How deep the two tests below look.
const MAX_DEPTH: usize = 6;

/// Whether each of its items is made here, so that copying them costs no more than making them.
fn is_fresh(expression: &Expression, depth: usize) -> bool {
    let inner = |expression| depth < MAX_DEPTH && is_fresh(expression, depth + 1);
    match expression {
        Expression::Constant(_) | Expression::Element(_) | Expression::For(..) => true,
        Expression::Construct(..) | Expression::Tuple(_) | Expression::Path(..) => true,
        Expression::Primitive(primitive, ..) => {
            matches!(primitive, Primitive::Text | Primitive::Concatenate)
        }
        Expression::Sequence(parts) => parts.iter().all(inner),
        Expression::Block(_, result) => inner(result),
        Expression::If(_, then, otherwise) => inner(then) && inner(otherwise),
        Expression::Match(_, arms, _) => arms.iter().all(|arm| inner(&arm.body)),
        _ => false,
    }
}

/// Whether it will surely become a constant.
fn is_literal(expression: &Expression, depth: usize) -> bool {
    let inner = |expression| depth < MAX_DEPTH && is_literal(expression, depth + 1);
    match expression {
        Expression::Constant(_) => true,
        Expression::Construct(_, parts) | Expression::Tuple(parts) => parts.iter().all(inner),
        Expression::List { items, tail } => items.iter().all(inner) && inner(tail),
        _ => false,
    }
}
