//! The layout of phrases, bindings, patterns and types.

use super::layout::{Indent, Layout, When};
use crate::Span;
use crate::ast::*;
use crate::walk::{self, Scope, Visitor};

impl Layout<'_> {
    pub fn phrase(&mut self, phrase: &mut Phrase) {
        let (first, last) = self.inner(phrase.span);
        match &mut phrase.kind {
            PhraseKind::Let(group) => {
                self.bindings(&group.bindings, When::Always);
                walk::bindings(self, group);
            }
            PhraseKind::Family(family) => {
                self.definition(first, &family.parameters, &family.value);
                walk::function(
                    self,
                    &mut family.parameters,
                    family.result.as_mut(),
                    &mut family.value,
                );
            }
            PhraseKind::Types(all) => all.iter_mut().for_each(|each| self.type_declaration(each)),
            PhraseKind::Class(class) => {
                for (name, signature) in &mut class.methods {
                    self.add(self.outer(name.span).0 - 1, When::Always, Indent::Line(first, 2));
                    self.written_type(&mut signature.declared);
                }
                self.methods(&mut class.defaults, first, last);
            }
            PhraseKind::Instance(instance) => {
                instance.head.arguments.iter_mut().for_each(|each| self.written_type(each));
                self.methods(&mut instance.methods, first, last);
            }
            PhraseKind::External { declared, .. } => self.written_type(declared),
            PhraseKind::Expression(expression) => self.expression(expression),
            _ => {}
        }
        self.add(first, When::Always, Indent::Margin);
    }

    fn methods(&mut self, methods: &mut [Binding], first: usize, last: usize) {
        for method in methods {
            let keyword = self.keyword_before(method.pattern.span);
            self.add(keyword, When::Always, Indent::Line(first, 2));
            self.definition(keyword, &method.parameters, &method.value);
            walk::definition(self, method);
        }
        if self.text(last - 1) != "with" {
            self.add(last, When::Always, Indent::Line(first, 0));
        }
    }

    /// The `let`, `and` or `type` in front of what is defined.
    pub fn keyword_before(&self, defined: Span) -> usize {
        let is_keyword = |place: &usize| matches!(self.text(*place), "let" | "and" | "type");
        (0..self.inner(defined).0).rfind(is_keyword).unwrap_or(0)
    }

    pub fn bindings(&mut self, bindings: &[Binding], before_and: When) {
        let first = self.keyword_before(bindings[0].pattern.span);
        for binding in bindings {
            let keyword = self.keyword_before(binding.pattern.span);
            if keyword != first {
                self.add(keyword, before_and, Indent::Head(first, 0));
            }
            self.definition(keyword, &binding.parameters, &binding.value);
            let declared =
                binding.result.as_ref().or(binding.signature.as_ref().map(|it| &it.declared));
            if let Some((first, last)) = declared.map(|declared| self.outer(declared.span))
                && self.text(first - 1) == ":"
            {
                let when =
                    if binding.parameters.is_empty() { When::Kept } else { When::Needed(last + 1) };
                self.add(first - 1, when, Indent::Head(keyword, 4));
                self.add(first, When::Kept, Indent::Head(keyword, 4));
            }
        }
    }

    pub fn definition(&mut self, keyword: usize, parameters: &[Pattern], value: &Expression) {
        parameters.iter().for_each(|each| self.before(each.span, Indent::Head(keyword, 4)));
        let group = self.body(value, Indent::Head(keyword, 2));
        let after = self.groups[group].last + 1;
        if self.text(after) == "in" {
            self.groups[group].last = after;
            self.add(after, When::Together(group), Indent::Head(keyword, 0));
        }
    }

    fn type_declaration(&mut self, declaration: &mut TypeDeclaration) {
        let keyword = self.keyword_before(declaration.name.span);
        let (equals, indent) = (self.inner(declaration.name.span).0 + 1, Indent::Line(keyword, 2));
        self.add(keyword, When::Always, Indent::Margin);
        match &mut declaration.definition {
            TypeDefinition::Abstract => {}
            TypeDefinition::Alias(aliased) => {
                self.before(aliased.span, indent);
                self.written_type(aliased);
            }
            TypeDefinition::Variant(constructors) => {
                let group = self.group(equals, equals);
                let mut starts = Vec::new();
                for constructor in constructors {
                    starts.push(self.inner(constructor.name.span).0);
                    let end = constructor.fields.last().map_or(constructor.name.span, |it| it.span);
                    self.groups[group].last = self.outer(end).1;
                    self.chain(
                        constructor.fields.iter().map(|it| it.span),
                        Indent::Line(keyword, 6),
                    );
                    constructor.fields.iter_mut().for_each(|field| self.written_type(field));
                }
                self.alternatives(group, &starts, |depth| Indent::Line(keyword, 2 + depth));
            }
            TypeDefinition::Record(fields) => {
                let Some((_, last)) = fields.last() else { return };
                let after = self.outer(last.span).1 + 1;
                let close = after + usize::from(self.text(after) == ";");
                self.items(
                    (equals + 1, close),
                    &self.starts(fields.iter().map(|it| it.0.span)),
                    false,
                );
                if !self.pieces[equals + 2].is_on_new_line() {
                    let group = self.group(equals, close);
                    self.add(equals + 1, When::Together(group), indent);
                }
                fields.iter_mut().for_each(|(_, field)| self.written_type(field));
            }
        }
    }

    /// Constructors or arms. A bar before the first of several puts each on a line of its own.
    pub fn alternatives(
        &mut self,
        group: usize,
        starts: &[usize],
        indent: impl Fn(usize) -> Indent,
    ) {
        self.groups[group].is_forced |= starts.len() > 1 && self.text(starts[0] - 1) == "|";
        for start in starts {
            match self.text(start - 1) {
                "|" => self.add(start - 1, When::Together(group), indent(0)),
                _ => self.add(*start, When::Together(group), indent(2)),
            }
        }
    }

    /// Operands with an operator before each but the first.
    pub fn chain(&mut self, operands: impl IntoIterator<Item = Span>, indent: Indent) {
        operands.into_iter().skip(1).for_each(|operand| self.before_operator(operand, indent));
    }

    /// Keeps a sign or a prefix operator against its operand.
    pub fn glue_prefix(&mut self, span: Span) {
        let (first, last) = self.inner(span);
        let is_symbols = |place| super::piece::is_symbols(self.text(place));
        if first < last && is_symbols(first) && !is_symbols(first + 1) {
            self.glue(first + 1);
        }
    }
}

impl Visitor for Layout<'_> {
    fn scope(&mut self) -> &mut Scope {
        &mut self.scope
    }

    fn expression(&mut self, expression: &mut Expression) {
        // Children first: the outermost node that starts at a piece decides on the break there.
        walk::expression(self, expression);
        self.lay_out(expression);
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        walk::pattern(self, pattern);
        let (first, last) = self.inner(pattern.span);
        match &pattern.kind {
            PatternKind::Literal(_) => self.glue_prefix(pattern.span),
            PatternKind::Repeat(..) => self.glue(last),
            PatternKind::Or(parts) => {
                let is_arm = self.text(first.wrapping_sub(1)) == "|";
                self.chain(
                    parts.iter().map(|it| it.span),
                    Indent::Head(first - usize::from(is_arm), 0),
                );
            }
            PatternKind::Tuple(parts)
            | PatternKind::Sequence(parts)
            | PatternKind::List(parts, None) => {
                self.items((first, last), &self.starts(parts.iter().map(|it| it.span)), true);
            }
            PatternKind::Record(fields) => {
                self.items((first, last), &self.starts(fields.iter().map(|it| it.0.span())), true);
            }
            _ => {}
        }
    }

    fn written_type(&mut self, written: &mut Type) {
        walk::written_type(self, written);
        let (first, last) = self.inner(written.span);
        match &written.kind {
            TypeKind::Repeat(..) => self.glue(last),
            TypeKind::Function(_, result) => {
                self.before_operator(result.span, Indent::Line(first, 2))
            }
            TypeKind::Union(parts) | TypeKind::Tuple(parts) => {
                self.chain(parts.iter().map(|it| it.span), Indent::Head(first, 0));
            }
            TypeKind::Sequence(parts) => {
                self.items((first, last), &self.starts(parts.iter().map(|it| it.span)), true);
            }
            _ => {}
        }
    }
}
