//! Element literals and paths.

use bindery_core::tree::Name;
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression};

use super::{Goal, Inference, Reason};
use crate::index::Target;
use crate::problem::Problem;
use crate::typed::{Step, Term};
use crate::types::{ElementType, Node, Selector, Type};

impl Inference {
    /// Where the context allows one element type with this tag, the literal is checked against that
    /// and has that type: errors are then local, and types keep their names.
    pub(super) fn element(
        &mut self,
        literal: &ast::Element<Expression>,
        goal: Goal,
        span: Span,
    ) -> (Term, Type) {
        let (Some(written), []) = (&literal.tag, &literal.other_tags[..]) else {
            return self.fail(span, Problem::LiteralWithoutTag);
        };
        let tag = Name::new(&written.text);
        self.forbid_repeats("attribute", literal.attributes.iter().map(|attribute| &attribute.0));
        let hint = goal.hint().filter(|&hint| self.is_regular(hint) && self.is_settled(hint));
        let allowed = hint.map(|hint| self.types.elements_tagged(hint, tag)).unwrap_or_default();
        if let Some(index) = &mut self.index {
            index
                .definitions
                .extend(allowed.first().map(|&element| (written.span, Target::Element(element))));
            index.literals.extend(goal.hint().map(|hint| (span, hint)));
        }
        let content_span = match &literal.content[..] {
            [] => span,
            [first, .., last] => first.span.to(last.span),
            [only] => only.span,
        };
        if let [only] = allowed[..]
            && let Node::Element(form) = self.form(only)
        {
            let attributes = self.declared_attributes(literal, tag, &form, only, written.span);
            let parts = self.significant_parts(&literal.content, form.content);
            let (content, _) = self.sequence(
                &parts,
                Goal::Is(form.content, Reason::Content(tag, only)),
                content_span,
            );
            return (Term::Element(tag, attributes, Box::new(content)), only);
        }
        let (terms, attributes) = literal
            .attributes
            .iter()
            .map(|(name, value)| {
                let (name, (term, found)) =
                    (Name::new(&name.text), self.attribute_value(tag, value));
                ((name, term), (name, found))
            })
            .unzip();
        let contents: Option<Vec<_>> =
            allowed.iter().map(|&element| Some(self.types.as_element(element)?.content)).collect();
        let inner = contents
            .filter(|contents| !contents.is_empty())
            .map_or(Goal::None, |contents| Goal::Within(self.types.union(contents)));
        let parts = self.significant_parts(&literal.content, inner.hint().unwrap_or(Type::STRING));
        let (term, content) = self.sequence(&parts, inner, content_span);
        let content = self.unless_diverging(content);
        (
            Term::Element(tag, terms, Box::new(term)),
            self.types.element(ElementType { tag: Some(tag), attributes, open: false, content }),
        )
    }

    /// As in a document, white space between elements is dropped where the type allows no text.
    fn significant_parts<'a>(
        &mut self,
        parts: &'a [Expression],
        allowed: Type,
    ) -> Vec<&'a Expression> {
        let is_blank = |part: &Expression| {
            matches!(&part.kind, ast::ExpressionKind::Literal(ast::Literal::String(text))
                if text.chars().all(|character| " \t\r\n".contains(character)))
        };
        let drops = parts.iter().any(is_blank) && {
            let items = self.types.items(allowed);
            !items.is_empty() && items.into_iter().all(|item| self.types.as_element(item).is_some())
        };
        parts.iter().filter(|part| !(drops && is_blank(part))).collect()
    }

    fn attribute_value(&mut self, tag: Name, value: &Expression) -> (Term, Type) {
        let exact = self.exact_strings();
        let (term, found) = self.expression(value, exact);
        let found = self.unless_diverging(found);
        if tag != Name::EMPTY {
            let expected = if self.flexible(found).is_some() {
                Type::STRING
            } else {
                self.types.optional(Type::STRING)
            };
            self.require(found, expected, Reason::Plain, value.span);
        }
        (term, found)
    }

    fn declared_attributes(
        &mut self,
        literal: &ast::Element<Expression>,
        tag: Name,
        form: &ElementType,
        element: Type,
        span: Span,
    ) -> Vec<(Name, Term)> {
        let mut terms = Vec::new();
        for (written, value) in &literal.attributes {
            let name = Name::new(&written.text);
            let declared = form
                .attributes
                .iter()
                .find(|attribute| attribute.0 == name)
                .map(|attribute| attribute.1);
            let term = match declared
                .or_else(|| form.open.then(|| self.types.optional(Type::STRING)))
            {
                Some(allowed) => self.check(value, allowed, Reason::Attribute(tag, name, element)),
                None => {
                    let (term, found) = self.infer(value);
                    if !self.types.is_subtype(found, Type::EMPTY).unwrap_or(false) {
                        self.report(written.span, Problem::UnknownAttribute { tag, name, element });
                    }
                    term
                }
            };
            terms.push((name, term));
        }
        for &(name, allowed) in &form.attributes {
            if !terms.iter().any(|term| term.0 == name)
                && !self.types.is_subtype(Type::EMPTY, allowed).unwrap_or(true)
            {
                self.report(span, Problem::MissingAttribute { tag, name, element });
            }
        }
        terms
    }

    pub(super) fn path(
        &mut self,
        subject: &Expression,
        step: &ast::Step,
        span: Span,
    ) -> (Term, Type) {
        let (term, input) = self.infer(subject);
        let input = self.types.resolve(input);
        if self.types.expand(input) == Type::ERROR {
            return (Term::Error, Type::ERROR);
        }
        let items = self.types.items(input);
        if items.iter().any(|&item| matches!(self.form(item), Node::Variable(_))) {
            return self.fail(subject.span, Problem::NeedsAnnotation("a path"));
        }
        let written = step;
        let step = match step {
            ast::Step::Children(selector) => Step::Children(self.selector(selector, input)),
            ast::Step::Descendants(selector) => Step::Descendants(self.selector(selector, input)),
            ast::Step::Attribute(name) => Step::Attribute(Name::new(&name.text)),
        };
        let result = match step {
            Step::Children(selector) => self.types.children(input, selector),
            Step::Descendants(selector) => self.types.descendants(input, selector),
            Step::Attribute(name) => self.types.attribute(input, name),
        };
        let result = match result {
            Ok(result) => result,
            Err(error) => return self.fail(span, Problem::TooLarge(error)),
        };
        let step_span = Span { start: subject.span.end.min(span.end), ..span };
        if self.types.has_variables(input)
            && !matches!(step, Step::Attribute(_))
            && self.has_variable_content(&items)
        {
            return self.fail(subject.span, Problem::NeedsAnnotation("a path"));
        }
        if let ast::Step::Children(ast::Selector::Tags(tags))
        | ast::Step::Descendants(ast::Selector::Tags(tags)) = written
            && tags.len() > 1
        {
            if !items.is_empty() {
                self.warn_of_absent_tags(tags, input, step, result);
            }
        } else if self.types.expand(result) == Type::EMPTY && !items.is_empty() {
            self.report(step_span, Problem::EmptyPath { input, step });
        }
        if self.index.is_some()
            && let Some(&element) = self.types.items(result).first()
            && let Some(index) = &mut self.index
        {
            index.definitions.push((step_span, Target::Element(element)));
        }
        (Term::Path { subject: Box::new(term), input, step, span }, result)
    }

    /// In `x/<a|b>`, one misspelt tag does not make the whole path empty.
    fn warn_of_absent_tags(&mut self, tags: &[ast::Name], input: Type, step: Step, result: Type) {
        for written in tags {
            let tag = Name::new(&written.text);
            if result != Type::ERROR && self.types.elements_tagged(result, tag).is_empty() {
                let step = match step {
                    Step::Descendants(_) => Step::Descendants(Selector::Tag(tag)),
                    _ => Step::Children(Selector::Tag(tag)),
                };
                self.report(written.span, Problem::EmptyPath { input, step });
            }
        }
    }

    /// What a path selects among children of an unknown type cannot be said.
    fn has_variable_content(&mut self, items: &[Type]) -> bool {
        items.iter().any(|&item| match self.types.as_element(item) {
            Some(element) => self
                .types
                .items(element.content)
                .into_iter()
                .any(|child| matches!(self.form(child), Node::Variable(_))),
            None => false,
        })
    }

    fn selector(&mut self, selector: &ast::Selector, input: Type) -> Selector {
        match selector {
            ast::Selector::Tags(tags) if let [tag] = &tags[..] => {
                Selector::Tag(Name::new(&tag.text))
            }
            ast::Selector::Tags(tags) => {
                let tags = tags.iter().map(|tag| Some(Name::new(&tag.text)));
                let elements: Vec<_> = tags.map(|tag| self.types.any_element(tag)).collect();
                Selector::Type(self.types.union(elements))
            }
            ast::Selector::AnyElement => Selector::AnyElement,
            ast::Selector::Everything => Selector::Type(Type::ANY_ITEM),
            ast::Selector::Type(annotation) => {
                let selected = self.annotation(annotation);
                self.need(input);
                self.need(selected);
                Selector::Type(selected)
            }
        }
    }
}

/// The tags that a pattern or a type offers. `None` is any tag.
pub(super) fn tags_of<Tree>(element: &ast::Element<Tree>) -> impl Iterator<Item = Option<Name>> {
    let written = [element.tag.as_ref()].into_iter().chain(element.other_tags.iter().map(Some));
    written.map(|tag| tag.map(|tag| Name::new(&tag.text)))
}
