//! Ranges without a written end. Evaluation is strict, so they must get one from somewhere:
//! `[Red ..]` from its enumeration, and the range of `zip [1 ..] xs` from `xs`.

use super::build;
use super::parser::{Parsed, Parser};
use crate::ast::{Bindings, Expression, ExpressionKind, Statement};
use crate::{Diagnostic, Span};

impl Parser<'_> {
    /// At the `..` of `[first ..]`.
    pub fn open_range(&mut self, open: Span, start: Vec<Expression>) -> Parsed<Expression> {
        self.bump();
        let span = open.to(self.here());
        let mut first = &start[0];
        while let ExpressionKind::Annotated(inner, _) = &first.kind {
            first = inner;
        }
        let is_enumeration = match &first.kind {
            ExpressionKind::Variable(path) => &*path.name.text == "minBound",
            kind => matches!(kind, ExpressionKind::Constructor(_)),
        };
        if start.len() > 1 {
            return Err(self.report(endless(span)));
        } else if !is_enumeration {
            self.endless.push(span);
        }
        Ok(build::apply(self.standard("enumFrom", open), start, span))
    }

    /// An application, in which a range that is zipped with a list is as long as that list.
    pub fn bounded_application(
        &mut self,
        head: Expression,
        mut arguments: Vec<Expression>,
        span: Span,
    ) -> Expression {
        let name =
            if let ExpressionKind::Variable(path) = &head.kind { &*path.name.text } else { "" };
        let lists = if name == "zipWith" { [1, 2] } else { [0, 1] };
        let is_range = |position: usize| {
            arguments.get(position).is_some_and(|it| self.endless.last() == Some(&it.span))
        };
        let (range, other) = match lists {
            _ if !matches!(name, "zip" | "zipWith") => return build::apply(head, arguments, span),
            [range, other] | [other, range] if is_range(range) => (range, other),
            _ => return build::apply(head, arguments, span),
        };
        self.endless.pop();
        let list = build::variable("%list", span);
        let given = match arguments.get_mut(other) {
            Some(given) => Some(std::mem::replace(given, list.clone())),
            None => {
                arguments.push(list.clone());
                None
            }
        };
        if let ExpressionKind::Apply(function, start) = &mut arguments[range].kind {
            **function = self.standard("enumFromAlong", function.span);
            start.push(list);
        }
        let (named, call) =
            (build::variable_pattern("%list", span), build::apply(head, arguments, span));
        let Some(given) = given else { return build::function(vec![named], call, span) };
        let bindings = vec![build::binding(named, Vec::new(), given)];
        build::block(vec![Statement::Let(Bindings { recursive: false, bindings })], call)
    }

    pub fn refuse_endless_ranges(&mut self) {
        self.diagnostics.extend(self.endless.drain(..).map(endless));
    }
}

fn endless(span: Span) -> Diagnostic {
    Diagnostic::error(span, "Bindery does not read Haskell's endless lists")
        .note("evaluation is strict, so a range needs an end")
}
