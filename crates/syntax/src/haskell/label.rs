//! Haskell's labelled fields, lowered to fields by position. Labels are known only in their own file.

use super::build;
use super::lexer::Kind;
use super::operator::named;
use super::parser::{Parsed, Parser};
use crate::ast::{Expression, ExpressionKind, Name, Path, Pattern, PatternKind};
use crate::{Diagnostic, Span};

impl<'text> Parser<'text> {
    /// A constructor may be used before its declaration, so the labels are read first.
    pub fn find_labels(&mut self) {
        let mut index = 0;
        while index < self.tokens.len() {
            let constructor = self.source(index);
            let is_declaration = self.tokens[index].kind == Kind::Upper
                && self.source(index + 1) == "{"
                && matches!(self.source(index + 3), "::" | ",");
            index += 1;
            if !is_declaration {
                continue;
            }
            let (mut labels, mut depth) = (Vec::new(), 0);
            while !matches!(self.source(index), "}" | "") {
                match self.source(index) {
                    "{" | "," if depth == 0 => labels.push(self.source(index + 1)),
                    "(" | "[" => depth += 1,
                    ")" | "]" => depth -= 1,
                    _ => {}
                }
                index += 1;
            }
            self.labels.push((constructor, labels));
        }
    }

    pub fn labels_of(&self, constructor: &str) -> Option<&[&'text str]> {
        self.labels.iter().find(|(own, _)| *own == constructor).map(|(_, labels)| &labels[..])
    }

    /// `{label = …, …}`
    fn labelled<Tree>(
        &mut self,
        value: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Vec<(Name, Tree)>> {
        self.bracketed("}", |parser| {
            if parser.at("}") {
                return Ok(Vec::new());
            }
            parser.separated(",", |parser| {
                let label = parser.name(Kind::Lower, "a field")?;
                parser.expect("=")?;
                Ok((label, value(parser)?))
            })
        })
    }

    /// The labelled parts after a constructor, in the order of its fields.
    fn by_position<Tree>(
        &mut self,
        constructor: &Name,
        value: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Vec<Option<Tree>>> {
        let Some(labels) = self.labels_of(&constructor.text).map(<[_]>::to_vec) else {
            let message =
                format!("this file declares no labelled fields for `{}`", constructor.text);
            let error = Diagnostic::error(constructor.span, message);
            return Err(
                self.report(error.note("give the fields by position; attributes go in `{{…}}`"))
            );
        };
        let mut fields: Vec<_> = labels.iter().map(|_| None).collect();
        for (label, part) in self.labelled(value)? {
            let problem = match labels.iter().position(|own| **own == *label.text) {
                Some(position) if fields[position].replace(part).is_none() => continue,
                Some(_) => format!("the field `{}` is given twice", label.text),
                None => format!("`{}` has no field `{}`", constructor.text, label.text),
            };
            return Err(self.report(Diagnostic::error(label.span, problem)));
        }
        Ok(fields)
    }

    pub fn labelled_pattern(&mut self, constructor: &Name) -> Parsed<Vec<Pattern>> {
        let fields = self.by_position(constructor, Self::typed_pattern)?;
        Ok(fields.into_iter().map(|field| field.unwrap_or(build::any(constructor.span))).collect())
    }

    pub fn labelled_construction(&mut self, constructor: Path) -> Parsed<Expression> {
        let fields = self.by_position(&constructor.name, Self::expression)?;
        let span = self.since(constructor.span());
        if let Some(position) = fields.iter().position(Option::is_none) {
            let label = self.labels_of(&constructor.name.text).unwrap_or_default()[position];
            return Err(
                self.report(Diagnostic::error(span, format!("the field `{label}` is missing")))
            );
        }
        Ok(build::apply(named(constructor), fields.into_iter().flatten().collect(), span))
    }

    /// `e {b = v}` is `case (e, v) of (C x0 _, new0) -> C x0 new0`.
    pub fn update(&mut self, first: Span, record: Expression) -> Parsed<Expression> {
        let (changed, values): (Vec<Name>, Vec<_>) =
            self.labelled(Self::expression)?.into_iter().unzip();
        let span = self.since(first);
        let has_all = |labels: &[&str]| changed.iter().all(|label| labels.contains(&&*label.text));
        let arm = |(constructor, labels): &(&str, Vec<&str>)| {
            let path = build::unqualified(build::name(constructor, span));
            let old =
                labels.iter().map(|label| build::variable_pattern(&format!("%{label}"), span));
            let mut parts =
                vec![Pattern { kind: PatternKind::Constructor(path.clone(), old.collect()), span }];
            parts.extend(
                changed
                    .iter()
                    .map(|it| build::variable_pattern(&format!("%{}'", it.text), it.span)),
            );
            let field = |label: &&str| match changed.iter().find(|it| *it.text == **label) {
                Some(new) => build::variable(&format!("%{label}'"), new.span),
                None => build::variable(&format!("%{label}"), span),
            };
            let body = build::apply(named(path), labels.iter().map(field).collect(), span);
            build::arm(Pattern { kind: PatternKind::Tuple(parts), span }, None, body)
        };
        let arms: Vec<_> =
            self.labels.iter().filter(|(_, labels)| has_all(labels)).map(arm).collect();
        if arms.is_empty() || changed.is_empty() {
            return Err(self
                .report(Diagnostic::error(span, "no constructor in this file has these fields")));
        }
        let subject = Expression {
            kind: ExpressionKind::Tuple([record].into_iter().chain(values).collect()),
            span,
        };
        Ok(Expression { kind: ExpressionKind::Match(Box::new(subject), arms), span })
    }
}
