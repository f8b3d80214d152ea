//! Switches: on the word of an immediate, on the shape of a block, and then on an element's tag.

use bindery_core::ir::{BlockId, Case, Exit, Function, FunctionId, Operand, Operation};
use bindery_core::tree::Head;
use bindery_runtime::layout::{self, PAYLOAD_SHIFT, Shape, TAG_MASK, Word, offset};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value, types};

use super::Emitter;
use super::assembler::{Assembler, TRUSTED};

/// Up to this many keys are tried one by one.
const LINEAR: usize = 5;
/// A jump table may have this many entries for each key.
const SPARSEST: Word = 4;

type Keys = Vec<(Word, Block)>;

/// The most that can happen from a block on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outlook {
    Return,
    Call,
    Loop,
}

pub fn outlooks(id: FunctionId, function: &Function) -> Vec<Outlook> {
    let mut all = vec![Outlook::Return; function.blocks.len()];
    for (index, block) in function.blocks.iter().enumerate().rev() {
        let calls =
            block.operations().any(|it| matches!(it.0, Operation::Call(_) | Operation::Apply));
        let own = match block.exit {
            Exit::Tail(Operation::Call(callee), ..) if callee == id => Outlook::Loop,
            _ if calls => Outlook::Call,
            _ => Outlook::Return,
        };
        all[index] = block.exit.successors().map(|next| all[next.index()]).fold(own, Outlook::max);
    }
    all
}

/// The cases of a switch, by how they are told.
#[derive(Default)]
struct Plan {
    words: Keys,
    /// A mask, and what a word of this class has under it.
    classes: Vec<(Word, Word, Block)>,
    shapes: Keys,
    tags: Keys,
    other_element: Option<Block>,
}

impl Emitter<'_, '_> {
    pub(super) fn switch(
        &mut self,
        subject: Operand,
        cases: &[(Case, BlockId)],
        otherwise: BlockId,
    ) {
        if let Some(condition) = self.kept_as(subject, types::I8) {
            let target = |wanted| cases.iter().find(|case| case.0 == wanted);
            let [yes, no] = [Case::TRUE, Case::FALSE]
                .map(|case| target(case).map_or(otherwise, |case| case.1).index());
            if self.is_likelier(yes, no) {
                return self.code.branch_likely(condition, self.blocks[yes], self.blocks[no]);
            }
            return self.code.branch(condition, self.blocks[yes], self.blocks[no]);
        }
        let mut plan = Plan::default();
        for &(case, target) in cases {
            self.plan_case(&mut plan, case, self.blocks[target.index()]);
        }
        let value = self.word(subject);
        self.code.follow(value, plan, self.blocks[otherwise.index()]);
    }

    /// Going round a loop is likelier than leaving it, and doing more is likelier than returning.
    fn is_likelier(&self, first: usize, second: usize) -> bool {
        self.outlooks[first] >= self.outlooks[second]
    }

    fn plan_case(&self, plan: &mut Plan, case: Case, target: Block) {
        let mut shape = |shape: Shape| plan.shapes.push((shape.0.into(), target));
        let mut class = |mask, bits| plan.classes.push((mask, bits, target));
        match case {
            Case::Int(number) => plan.words.push((layout::int(number), target)),
            Case::Char(character) => plan.words.push((layout::char(character), target)),
            Case::Empty => plan.words.push((layout::EMPTY, target)),
            Case::Nominal => class(TAG_MASK, layout::NOMINAL_TAG),
            Case::Head(Head::Nominal(data)) => class(
                0xffff << PAYLOAD_SHIFT | TAG_MASK,
                Word::from(data.0 as u16) << PAYLOAD_SHIFT | layout::NOMINAL_TAG,
            ),
            Case::Head(Head::Int) => class(1, 1),
            Case::Head(Head::Char) => class(0xff, layout::CHAR_BYTE),
            Case::Head(Head::Text) => {
                class(TAG_MASK, layout::SHORT_TEXT_TAG);
                shape(Shape::TEXT);
            }
            Case::Head(Head::Constructor(id)) => {
                match self.code.environment.tables.constructors[id.0 as usize].arity {
                    0 => plan.words.push((layout::constant(id), target)),
                    _ => shape(Shape::constructor(id)),
                }
            }
            Case::Head(Head::Float) => shape(Shape::FLOAT),
            Case::Head(Head::Tuple(size)) => shape(Shape::tuple(size as usize)),
            Case::Head(Head::Function) => shape(Shape::CLOSURE),
            Case::Head(Head::Abstraction) => shape(Shape::ABSTRACTION),
            Case::Head(Head::Element(tag)) => plan.tags.push((tag.0.into(), target)),
            Case::Head(Head::OtherElement) => plan.other_element = Some(target),
        }
    }
}

impl Assembler<'_> {
    fn follow(&mut self, value: Value, mut plan: Plan, otherwise: Block) {
        let element = (!plan.tags.is_empty()).then(|| self.block());
        plan.shapes.extend(element.or(plan.other_element).map(|it| (Shape::ELEMENT.0.into(), it)));
        if !plan.shapes.is_empty() {
            let has_immediates = !plan.words.is_empty() || !plan.classes.is_empty();
            let immediate = if has_immediates { self.block() } else { otherwise };
            self.require_block(value, immediate);
            let shape = self.shape(value);
            self.dispatch(shape, &mut plan.shapes, otherwise);
            if let Some(element) = element {
                self.start(element);
                let tag = self.ins().uload32(TRUSTED, value, offset::ELEMENT_TAG);
                self.dispatch(tag, &mut plan.tags, plan.other_element.unwrap_or(otherwise));
            }
            if !has_immediates {
                return;
            }
            self.start(immediate);
        }
        for (mask, bits, target) in plan.classes {
            let masked = self.ins().band_imm_s(value, mask as i64);
            let differs = self.ins().icmp_imm_s(IntCC::NotEqual, masked, bits as i64);
            self.require(differs, target);
        }
        self.dispatch(value, &mut plan.words, otherwise);
    }

    fn dispatch(&mut self, value: Value, keys: &mut [(Word, Block)], otherwise: Block) {
        keys.sort_unstable();
        let Some((&(highest, last), others)) = keys.split_last() else {
            return self.jump(otherwise, &[]);
        };
        if keys.len() <= LINEAR {
            for &(key, target) in others {
                let differs = self.ins().icmp_imm_s(IntCC::NotEqual, value, key as i64);
                self.require(differs, target);
            }
            let is_last = self.equals(value, highest);
            return self.branch_likely(is_last, last, otherwise);
        }
        let lowest = keys[0].0;
        let shift = keys.iter().fold(0, |bits, key| bits | (key.0 - lowest)).trailing_zeros();
        if (highest - lowest) >> shift < SPARSEST * keys.len() as Word {
            return self.jump_table(value, keys, shift, otherwise);
        }
        let (below, above) = keys.split_at_mut(keys.len() / 2);
        let upper = self.block();
        let is_below = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, value, above[0].0 as i64);
        self.require(is_below, upper);
        self.dispatch(value, below, otherwise);
        self.start(upper);
        self.dispatch(value, above, otherwise);
    }

    /// The keys are sorted, and differ by multiples of two to the power `shift`.
    fn jump_table(&mut self, value: Value, keys: &[(Word, Block)], shift: u32, otherwise: Block) {
        let lowest = keys[0].0;
        let mut targets = Vec::new();
        for &(key, target) in keys {
            targets.resize(((key - lowest) >> shift) as usize, otherwise);
            targets.push(target);
        }
        // Rotating sends a word that lies between two entries out of range.
        let distance = self.ins().iadd_imm_s(value, lowest.wrapping_neg() as i64);
        let index = self.ins().rotr_imm_u(distance, i64::from(shift));
        let is_within = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, index, targets.len() as i64);
        self.require(is_within, otherwise);
        let index = self.ins().ireduce(types::I32, index);
        let graph = self.graph();
        let targets: Vec<_> = targets.into_iter().map(|it| graph.block_call(it, &[])).collect();
        let table = JumpTableData::new(graph.block_call(otherwise, &[]), &targets);
        let table = graph.jump_tables.push(table);
        self.ins().br_table(index, table);
    }
}
