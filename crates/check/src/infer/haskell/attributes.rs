//! A constructor's `{{…}}`, which is its first field and may be left out.

use bindery_core::tree::{ConstructorId, Name};
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Expression, ExpressionKind, PatternKind};

use crate::infer::Inference;
use crate::infer::application::Argument;
use crate::problem::Problem;
use crate::types::Type;

impl Inference {
    /// The type of the constructor's `{{…}}`, if it has one.
    pub(super) fn attributes_of(&mut self, constructor: ConstructorId) -> Option<Type> {
        let first = *self.types.fields(constructor, &[]).first()?;
        (self.types.as_element(first)?.tag == Some(Name::EMPTY)).then_some(first)
    }

    /// An empty `{{}}`, if it is to go before these arguments.
    pub(in crate::infer) fn omitted_attributes(
        &mut self,
        constructor: ConstructorId,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Expression> {
        self.attributes_of(constructor).filter(|_| self.in_xhaskell())?;
        let is_given = arguments.len() >= self.types.constructor(constructor).arity as usize
            || matches!(
                arguments,
                [Argument::Written(Expression { kind: ExpressionKind::Element(_), .. }), ..]
            );
        let tag = Some(ast::Name { text: "".into(), span });
        let none = ast::Element {
            tag,
            other_tags: Vec::new(),
            attributes: Vec::new(),
            open: false,
            content: Vec::new(),
        };
        (!is_given).then(|| Expression { kind: ExpressionKind::Element(none.into()), span })
    }

    /// The patterns for all fields, if these leave out the `{{…}}` or all but that.
    pub(in crate::infer) fn complete_fields(
        &mut self,
        constructor: ConstructorId,
        written: &[ast::Pattern],
        span: Span,
    ) -> Option<Vec<ast::Pattern>> {
        let element = self.attributes_of(constructor)?;
        let arity = self.types.constructor(constructor).arity as usize;
        let any = ast::Pattern { kind: PatternKind::Any, span };
        let Some(PatternKind::Element(attributes)) = written.first().map(|first| &first.kind)
        else {
            return (written.len() + 1 == arity).then(|| [&[any], written].concat());
        };
        let declared = self.types.as_element(element)?;
        for (name, _) in &attributes.attributes {
            let (tag, name, span) = (Name::EMPTY, Name::new(&name.text), name.span);
            if declared.attributes.iter().all(|attribute| attribute.0 != name) {
                self.report(span, Problem::UnknownAttribute { tag, name, element });
            }
        }
        (written.len() == 1).then(|| [written, &vec![any; arity - 1]].concat())
    }
}
