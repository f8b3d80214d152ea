//! The layout of expressions.

use super::layout::{Indent, Layout, When};
use crate::ast::{Arm, Expression, ExpressionKind, Statement, Step};
use crate::ml::precedence::Level;

impl Layout<'_> {
    pub fn lay_out(&mut self, expression: &Expression) {
        use ExpressionKind as Kind;
        let (first, last) = self.inner(expression.span);
        let spans = |items: &[Expression]| items.iter().map(|item| item.span).collect::<Vec<_>>();
        match &expression.kind {
            Kind::Literal(_) => self.glue_prefix(expression.span),
            Kind::Apply(head, arguments) | Kind::Instantiate(head, arguments) => {
                if self.inner(head.span).0 == first {
                    self.glue_prefix(expression.span);
                }
                arguments.iter().for_each(|argument| self.argument(first, argument));
            }
            Kind::Binary(..) => self.operators(first, expression),
            Kind::Function(_, body) | Kind::Abstraction(_, body) => {
                self.body(body, Indent::Line(first, 2));
            }
            Kind::New(_, body) | Kind::Unbind(_, body)
                if matches!(self.text(first), "new" | "unbind") =>
            {
                self.body(body, Indent::Head(first, 0));
            }
            Kind::Cases(arms) | Kind::Match(_, arms) => self.arms(first, last, arms),
            Kind::Block(statements, result)
                if self.text(first + 1) != "."
                    || self.text(first) == "let"
                    || !matches!(statements[0], Statement::Open(_)) =>
            {
                self.statements(first, last, statements, result);
            }
            Kind::If(..) => self.conditional(first, last, expression),
            Kind::List(items, Some(tail)) => {
                self.chain(spans(items).into_iter().chain([tail.span]), Indent::Head(first, 0));
            }
            Kind::Tuple(items) | Kind::List(items, None) | Kind::Sequence(items) => {
                let is_word = |item: &Expression| {
                    matches!(item.kind, Kind::Literal(_) | Kind::Variable(_) | Kind::Constructor(_))
                };
                self.items((first, last), &self.starts(spans(items)), items.iter().all(is_word));
            }
            Kind::Record(_, fields) => {
                self.fields((first, last), fields.iter().map(|(path, value)| (path.span(), value)))
            }
            Kind::Annotated(_, declared) | Kind::Checked(_, declared)
                if declared.span.start > expression.span.start =>
            {
                self.before_operator(declared.span, Indent::Line(first, 2));
            }
            Kind::For(_, arm) => self.arm(arm, Indent::Line(first, 2), Indent::Line(first, 2)),
            Kind::Path(subject, step) => {
                let slash = self.outer(subject.span).1 + 1;
                self.glue(slash);
                self.glue(slash + usize::from(!matches!(**step, Step::Attribute(_))));
                self.add(slash, When::Kept, Indent::Under(first));
            }
            Kind::Rebind(rebind) => {
                let open = self.outer(rebind.code.span).1 + 2;
                let close = rebind.otherwise.as_ref().map_or(last, |it| self.outer(it.span).0 - 2);
                self.fields(
                    (open, close),
                    rebind.given.iter().map(|(name, value)| (name.span, value)),
                );
                self.add(open, When::Needed(close), Indent::Line(first, 2));
                rebind
                    .otherwise
                    .iter()
                    .for_each(|it| self.before_operator(it.span, Indent::Head(first, 0)));
            }
            _ => {}
        }
        self.enclosure(expression);
    }

    /// `begin` and `end`, and parentheses that the author has put on lines of their own.
    fn enclosure(&mut self, expression: &Expression) {
        let (first, last) = self.outer(expression.span);
        let is_open = self.text(first) == "begin" || self.pieces[first + 1].is_on_new_line();
        if is_open && !self.is_bare(expression.span) {
            let group = self.group(first, last);
            self.add(first + 1, When::Together(group), Indent::Line(first, 2));
            self.add(last, When::Together(group), Indent::Line(first, 0));
        }
    }

    /// Whether an expression of several lines starts on the line of what comes before it.
    fn hugs(&self, expression: &Expression) -> bool {
        let first = self.outer(expression.span).0;
        matches!(
            expression.kind,
            ExpressionKind::Function(..)
                | ExpressionKind::Cases(_)
                | ExpressionKind::Abstraction(..)
        ) || self.text(first) == "begin"
            || (matches!(self.text(first), "(" | "[" | "{")
                && self.pieces[first + 1].is_on_new_line())
    }

    /// What follows `=`, `->`, `then` or `else`. Gives its group.
    pub fn body(&mut self, body: &Expression, indent: Indent) -> usize {
        let (first, last) = self.outer(body.span);
        let group = self.group(first, last);
        self.add(first, if self.hugs(body) { When::Kept } else { When::Together(group) }, indent);
        group
    }

    fn argument(&mut self, head: usize, argument: &Expression) {
        let (first, last) = self.outer(argument.span);
        let stays = self.hugs(argument)
            || (first == head + 1 && matches!(argument.kind, ExpressionKind::Tuple(_)));
        self.add(first, if stays { When::Kept } else { When::Needed(last) }, Indent::Line(head, 2));
        // Without a space, `f App(m, n)` has one argument.
        if matches!(argument.kind, ExpressionKind::Apply(..))
            && self.is_bare(argument.span)
            && self.pieces[first].range.end == self.pieces[first + 1].range.start
            && self.text(first + 1) == "("
        {
            self.glue(first + 1);
        }
    }

    /// The operators of a chain line up with its start.
    fn operators(&mut self, first: usize, expression: &Expression) {
        let ExpressionKind::Binary(operator, _, right) = &expression.kind else { return };
        if &*operator.text == "@@"
            || self.hugs(right) && Level::of(&operator.text) != Some(Level::Comparison)
        {
            self.add(self.inner(operator.span).0, When::Kept, Indent::Head(first, 0));
            self.body(right, Indent::Line(first, 2));
            return;
        }
        // To the right, the chain goes on from the operator before it.
        let level = Level::of(&operator.text);
        let before = first.wrapping_sub(1);
        let continues =
            level.is_some_and(|it| it == it.right()) && Level::of(self.text(before)) == level;
        let indent = if continues { Indent::Follows(before) } else { Indent::Head(first, 0) };
        let mut operand = &**right;
        if let ExpressionKind::Binary(next, left, _) = &right.kind
            && Level::of(&next.text) == level
            && self.is_bare(right.span)
        {
            operand = left;
        }
        self.before_operator(operand.span, indent);
    }

    fn statements(
        &mut self,
        first: usize,
        last: usize,
        statements: &[Statement],
        result: &Expression,
    ) {
        let group = self.group(first, last);
        let mut definitions = 0;
        for statement in statements {
            definitions += usize::from(!matches!(statement, Statement::Effect(_)));
            let start = match statement {
                Statement::Let(all) => {
                    self.bindings(&all.bindings, When::Together(group));
                    self.keyword_before(all.bindings[0].pattern.span)
                }
                Statement::Family(family) => {
                    let keyword = self.keyword_before(family.regex.span);
                    self.definition(keyword, &family.parameters, &family.value);
                    keyword
                }
                Statement::Open(module) => self.keyword_before(module.span()),
                Statement::Effect(effect) => self.outer(effect.span).0,
            };
            if start != first {
                self.add(start, When::Together(group), Indent::Head(first, 0));
            }
        }
        self.add(self.outer(result.span).0, When::Together(group), Indent::Head(first, 0));
        self.groups[group].is_forced |= definitions > 1;
    }

    /// A chain of `else if` is laid out from its first `if`.
    fn conditional(&mut self, first: usize, last: usize, mut link: &Expression) {
        if self.text(first.wrapping_sub(1)) == "else" && !self.pieces[first].is_on_new_line() {
            return;
        }
        let group = self.group(first, last);
        while let ExpressionKind::If(_, consequence, alternative) = &link.kind {
            let (then, end) = self.outer(consequence.span);
            self.add(then - 1, When::Kept, Indent::Head(first, 0));
            self.body(consequence, Indent::Head(first, 2));
            let Some(alternative) = alternative else { return };
            self.add(end + 1, When::Together(group), Indent::Head(first, 0));
            let is_link = self.text(end + 2) == "if" && !self.pieces[end + 2].is_on_new_line();
            if !is_link {
                self.body(alternative, Indent::Head(first, 2));
                return;
            }
            link = alternative;
        }
    }

    fn arms(&mut self, first: usize, last: usize, arms: &[Arm]) {
        let mut starts = Vec::new();
        for arm in arms {
            let head = arm.nominals.first().map_or(arm.pattern.span, |nominal| nominal.span);
            let is_before = |place: &usize| matches!(self.text(*place), "|" | "with" | "function");
            let start = (0..self.inner(head).0).rfind(is_before).map_or(first, |place| place + 1);
            starts.push(start);
            self.arm(arm, Indent::Line(start, 4), Indent::Line(start, 2));
        }
        let group = self.group(starts[0] - 1, last);
        self.alternatives(group, &starts, |depth| Indent::Head(first, depth));
    }

    fn arm(&mut self, arm: &Arm, guard_indent: Indent, body_indent: Indent) {
        arm.guard.iter().for_each(|guard| self.before_operator(guard.span, guard_indent));
        self.body(&arm.body, body_indent);
    }

    fn fields<'a>(
        &mut self,
        braces: (usize, usize),
        fields: impl Iterator<Item = (crate::Span, &'a Expression)>,
    ) {
        let mut starts = Vec::new();
        for (name, value) in fields {
            let start = self.inner(name).0;
            starts.push(start);
            if value.span.start >= name.end {
                self.body(value, Indent::Head(start, 2));
            }
        }
        if starts.first().is_some_and(|start| self.text(start - 1) == "with") {
            self.add(starts[0], When::Kept, Indent::Head(braces.0, 2));
        }
        self.items(braces, &starts, false);
    }
}
