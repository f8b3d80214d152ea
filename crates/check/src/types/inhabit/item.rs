//! Finding one item.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{GoalId, Proof, Question, Search};
use crate::types::language::Family;
use crate::types::product::{Layout, Piece};
use crate::types::{Node, Type};

impl Search<'_> {
    pub(super) fn expand_item(&mut self, goal: GoalId, piece: &Piece) {
        for case in self.types.cases(piece) {
            let Some(kind) = self.types.kind_of_all(&case.all) else { continue };
            let nominal = case.all.iter().any(|&item| self.types.node(item) == &Node::Nominal);
            match kind.family {
                Family::Data(data) => self.expand_data(goal, data, case, nominal),
                Family::Any if nominal => self.offer(goal, Some(Node::Nominal)),
                _ if nominal => {}
                Family::Any => self.offer(goal, Some(Node::AnyItem)),
                Family::Letter(letter) => self.conclude(goal, Vec::new(), Proof::Value(letter)),
                Family::Int => self.constant(goal, &case, |count| Node::OneInt(count.into())),
                Family::Float => {
                    self.constant(goal, &case, |count| Node::OneFloat(f64::from(count).to_bits()));
                }
                Family::Text => self.constant(goal, &case, |count| match count {
                    0 => Node::Literal("text".into()),
                    _ => Node::Literal(format!("text{count}").into()),
                }),
                Family::Char => self.offer(goal, self.char(&case).map(|one| Node::Chars(one, one))),
                Family::Field => self.expand_field(goal, &case),
                Family::Tuple(width) => {
                    self.expand_product(goal, &case, Layout::Tuple(width as usize), &[]);
                }
                Family::Element => {
                    let layout = self.types.element_layout(&case, &[]);
                    self.expand_product(goal, &case, layout, &[]);
                }
                Family::Function | Family::Abstraction | Family::Code => {
                    let mut rivals = case.none;
                    rivals.retain(|&rival| self.types.node(rival) != &Node::Nominal);
                    let needs = self.escapes(&case.all, &rivals);
                    self.conclude(goal, needs, Proof::Value(case.all[0]));
                }
            }
        }
    }

    fn offer(&mut self, goal: GoalId, value: Option<Node>) {
        if let Some(value) = value {
            let value = self.types.intern(value);
            self.conclude(goal, Vec::new(), Proof::Value(value));
        }
    }

    /// For a type with endless constants, which `nth` counts through.
    fn constant(&mut self, goal: GoalId, case: &Piece, nth: impl Fn(u32) -> Node) {
        let is_whole = |item: &Type| [Type::INT, Type::FLOAT, Type::STRING].contains(item);
        if case.none.iter().any(is_whole) {
            return;
        }
        let taken: FxHashSet<_> = case.none.iter().map(|&item| self.types.node(item)).collect();
        let value = match case.all.iter().find(|item| !is_whole(item)) {
            Some(&only) => Some(self.types.node(only).clone()),
            None => (0..).map(nth).find(|value| !taken.contains(value)),
        };
        self.offer(goal, value);
    }

    fn char(&self, case: &Piece) -> Option<char> {
        let ranges = |items: &[Type]| -> Vec<_> {
            let range = |&item| match *self.types.node(item) {
                Node::Chars(low, high) => Some(low..=high),
                Node::Char => Some(char::MIN..=char::MAX),
                _ => None,
            };
            items.iter().filter_map(range).collect()
        };
        let (all, none) = (ranges(&case.all), ranges(&case.none));
        // If there is one, there is one at an edge; the first three are only easier to read.
        let starts = all.iter().map(|range| *range.start());
        let beyond = none.iter().filter_map(|range| (*range.end()..=char::MAX).nth(1));
        ['a', 'A', '0'].into_iter().chain(beyond).chain(starts).find(|one| {
            all.iter().all(|range| range.contains(one))
                && !none.iter().any(|range| range.contains(one))
        })
    }

    fn expand_field(&mut self, goal: GoalId, case: &Piece) {
        let contents = |items: &[Type]| -> Vec<_> {
            items.iter().flat_map(|&item| self.types.node(item).parts()).collect()
        };
        let (all, none) = (contents(&case.all), contents(&case.none));
        let all = all.into_iter().map(|part| self.types.regex(part)).collect();
        let none = self.types.regex_of_any(&none);
        let inner = self.goal(Question::Sequence(all, none));
        self.conclude(goal, vec![inner], Proof::Same(inner));
    }

    pub(super) fn expand_product(
        &mut self,
        goal: GoalId,
        case: &Piece,
        layout: Layout,
        conditions: &[GoalId],
    ) {
        let Some(rows) = self.types.rows(case, &layout) else { return };
        let columns = self.types.telling_columns(&rows);
        let all = rows.all.iter().map(|row| self.types.boxes(row, &columns)).collect();
        let none: Vec<_> = rows.none.iter().map(|row| self.types.boxes(row, &columns)).collect();
        let none = self.types.cache.arena.union_all(none);
        let fields = self.goal(Question::Sequence(all, none));
        let needs = [conditions, &[fields]].concat();
        self.conclude(goal, needs, Proof::Product(Arc::new((layout, columns)), fields));
    }

    /// A type that is not taken apart is within a union only if it is within one member.
    pub(super) fn escapes(&mut self, all: &[Type], none: &[Type]) -> Vec<GoalId> {
        let pairs = all.iter().flat_map(|&inner| none.iter().map(move |&outer| (inner, outer)));
        pairs.map(|(inner, outer)| self.goal(Question::Escapes(inner, outer))).collect()
    }

    pub(super) fn expand_escape(&mut self, goal: GoalId, inner: Type, outer: Type) {
        let Some(inclusions) = self.inclusions(inner, outer) else {
            return self.conclude(goal, Vec::new(), Proof::End);
        };
        for (smaller, larger) in inclusions {
            let need = self.difference(smaller, larger);
            self.conclude(goal, vec![need], Proof::End);
        }
    }

    /// The inclusions that together put `inner` within `outer`, if any can.
    fn inclusions(&mut self, inner: Type, outer: Type) -> Option<Vec<(Type, Type)>> {
        match (self.types.form(inner), self.types.form(outer)) {
            (Node::Function(takes, gives), Node::Function(given, wanted)) => {
                Some(vec![(given, takes), (gives, wanted)])
            }
            (Node::Abstraction(binder, body), Node::Abstraction(other, wanted)) => {
                Some(vec![(binder, other), (other, binder), (body, wanted)])
            }
            (Node::Code(result, _), Node::Code(wanted, None)) => Some(vec![(result, wanted)]),
            (Node::Code(result, Some(needs)), Node::Code(wanted, Some(given))) => {
                let supply = |need: &(Arc<str>, Type)| {
                    given.iter().find(|given| given.0 == need.0).map(|given| (given.1, need.1))
                };
                needs.iter().map(supply).chain([Some((result, wanted))]).collect()
            }
            (Node::Data(data, arguments), Node::Data(_, wanted)) => {
                Some(self.types.comparison(data).inclusions(&arguments, &wanted))
            }
            _ => None,
        }
    }
}
