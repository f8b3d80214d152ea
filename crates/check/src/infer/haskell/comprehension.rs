//! `[e | p <- items, c]`, which gives a list or a sequence.
//!
//! ```text
//! [e | p <- list, rest]        concatMap (\case p -> [e | rest]; _ -> []) list
//! [e | p <- sequence, rest]    for p in sequence -> [e | rest]
//! ```

use bindery_core::tree::DataId;
use bindery_syntax::Span;
use bindery_syntax::ast::{
    Arm, Collection, Expression, ExpressionKind, Name, Pattern, PatternKind, Qualifier,
};

use crate::infer::application::Argument;
use crate::infer::{Goal, Inference};
use crate::typed::{BindingKind, Term};
use crate::types::{Node, Type};

impl Inference {
    /// Unless the goal says what it `gives`, its first generator does.
    pub(in crate::infer) fn haskell_comprehension(
        &mut self,
        result: &Expression,
        qualifiers: &[Qualifier],
        gives: Option<Collection>,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let node = |kind| Expression { kind, span };
        let gives = gives.or_else(|| self.collection_for(goal));
        let Some((first, others)) = qualifiers.split_first() else {
            return match gives {
                // Its branches may give different items.
                Some(Collection::Sequence) if goal.hint().is_none() => {
                    let anything = Goal::Within(self.fresh());
                    self.expression(result, anything)
                }
                Some(Collection::Sequence) => self.expression(result, goal),
                _ => self.list(std::slice::from_ref(result), None, goal),
            };
        };
        let rest = |gives| {
            Box::new(node(ExpressionKind::Comprehension(
                result.clone().into(),
                others.to_vec(),
                gives,
            )))
        };
        let (pattern, source) = match first {
            Qualifier::Generator(pattern, source) => (pattern, source),
            Qualifier::Let(statements) => {
                return self.expression(
                    &node(ExpressionKind::Block(statements.clone(), rest(gives))),
                    goal,
                );
            }
            Qualifier::Guard(condition) => {
                let gives = gives.unwrap_or(Collection::List);
                let none = Box::new(node(match gives {
                    Collection::List => ExpressionKind::List(Vec::new(), None),
                    Collection::Sequence => ExpressionKind::Sequence(Vec::new()),
                }));
                let kind =
                    ExpressionKind::If(condition.clone().into(), rest(Some(gives)), Some(none));
                return self.expression(&node(kind), goal);
            }
        };
        let (mut items, mut found) = self.infer(source);
        let is_list = !matches!(source.kind, ExpressionKind::Path(..))
            && self.number_kind(found).is_none()
            && (self.flexible(found).is_some()
                || matches!(
                    self.form(found),
                    Node::Data(DataId::LIST, _) | Node::Apply(..) | Node::Error
                ));
        let gives = gives.unwrap_or(if is_list { Collection::List } else { Collection::Sequence });
        let arm = |pattern: &Pattern, body| Arm {
            nominals: Vec::new(),
            pattern: pattern.clone(),
            guard: None,
            body,
        };
        if !is_list {
            self.default_numbers(found);
            if gives == Collection::Sequence {
                let name = Name { text: "%items".into(), span: source.span };
                let (binding, mark) =
                    (self.new_binding(&name, BindingKind::Local, found), self.file.scope.mark());
                self.bring_into_scope(binding);
                let source = super::variable(&name.text, source.span);
                let (term, found) =
                    self.comprehension(&source, &arm(pattern, *rest(Some(gives))), goal, span);
                self.file.scope.leave(mark);
                return (Term::with(binding, items, term), found);
            }
            let sequence = Argument::Inferred(items, self.any_number_of_items(found), source.span);
            (items, found) = self.call_standard("starToList", vec![sequence], Goal::None, span);
        }
        let each = match gives {
            Collection::List => *rest(Some(gives)),
            Collection::Sequence => node(ExpressionKind::List(vec![*rest(Some(gives))], None)),
        };
        let other = Pattern { kind: PatternKind::Any, span: Span { end: span.start, ..span } };
        let none = node(ExpressionKind::List(Vec::new(), None));
        let each = node(ExpressionKind::Cases(vec![arm(pattern, each), arm(&other, none)]));
        let arguments =
            vec![Argument::Written(&each), Argument::Inferred(items, found, source.span)];
        if gives == Collection::List {
            return self.call_standard("concatMap", arguments, goal, span);
        }
        let (parts, found) = self.call_standard("concatMap", arguments, Goal::None, span);
        self.call_standard("listToStar", vec![Argument::Inferred(parts, found, span)], goal, span)
    }

    /// Whether the argument is a comprehension that must be told to give a list.
    pub(in crate::infer) fn is_list_comprehension(
        &mut self,
        argument: &Argument,
        parameter: Type,
    ) -> bool {
        matches!(
            argument,
            Argument::Written(Expression { kind: ExpressionKind::Comprehension(..), .. })
        ) && matches!(self.form(parameter), Node::Data(DataId::LIST, _))
    }

    fn collection_for(&mut self, goal: Goal) -> Option<Collection> {
        let hint = goal.hint()?;
        let mut may_be_list = |subject| matches!(self.form(subject), Node::Data(DataId::LIST, _));
        if may_be_list(hint) {
            return Some(Collection::List);
        }
        let items = self.types.items(hint);
        let takes_list = items.into_iter().any(|item| {
            matches!(self.form(item), Node::Data(DataId::LIST, _)) || self.flexible(item).is_some()
        });
        (matches!(goal, Goal::Is(..)) && self.is_regular(hint) && !takes_list)
            .then_some(Collection::Sequence)
    }
}
