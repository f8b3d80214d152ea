//! Terms, by form.

use bindery_core::tree::{self, Constant, Expression, PathStep, Primitive};
use bindery_syntax::Span;

use super::{Lowering, arm, bind, text, unit};
use crate::problem::Problem;
use crate::typed::{BindingKind, Function, Step, Term};
use crate::types::{Node, Type};

impl Lowering<'_> {
    pub(crate) fn term(&mut self, term: &Term) -> Expression {
        crate::with_stack(|| self.by_form(term))
    }

    fn boxed(&mut self, term: &Term) -> Box<Expression> {
        Box::new(self.term(term))
    }

    fn by_form(&mut self, term: &Term) -> Expression {
        match term {
            Term::Constant(constant) => Expression::Constant(constant.clone()),
            Term::Number { value, conversion, of, span } => {
                let actual = self.actual(*of);
                match (value, self.inference.types.expand(actual)) {
                    (Constant::Int(whole), Type::FLOAT) => {
                        Expression::Constant(Constant::Float(*whole as f64))
                    }
                    (_, Type::INT | Type::FLOAT) => Expression::Constant(value.clone()),
                    _ => {
                        let (conversion, value) =
                            (self.use_of(*conversion, &[*of], *span), value.clone());
                        Expression::Call(
                            Box::new(conversion),
                            vec![Expression::Constant(value)],
                            self.site(*span),
                        )
                    }
                }
            }
            Term::Use(binding, arguments, span) => self.use_of(*binding, arguments, *span),
            Term::Function(function) => Expression::Function(Box::new(self.function(function))),
            Term::Call(callee, arguments, span) => self.call(callee, arguments, *span),
            Term::Primitive(primitive, operands, span) => {
                let operands = self.terms(operands);
                if *primitive == Primitive::Instantiate {
                    self.note_opening(&operands);
                }
                Expression::Primitive(*primitive, operands, self.site(*span))
            }
            Term::Block(statements, result) => self.block(statements, result),
            Term::If(condition, then, otherwise) => {
                Expression::If(self.boxed(condition), self.boxed(then), self.boxed(otherwise))
            }
            Term::Match(subject, cases) => {
                let subject = self.term(subject);
                self.matching(subject, cases, &mut Self::term)
            }
            Term::For(source, cases) => self.comprehension(source, cases),
            Term::Construct(constructor, fields) => {
                Expression::Construct(*constructor, self.terms(fields))
            }
            Term::Tuple(parts) => Expression::Tuple(self.terms(parts)),
            Term::List(items, tail) => {
                Expression::List { items: self.terms(items), tail: self.boxed(tail) }
            }
            Term::Field(record, position) => Expression::Field(self.boxed(record), *position),
            Term::Sequence(parts) => Expression::Sequence(self.terms(parts)),
            Term::Element(tag, attributes, content) => {
                let attributes =
                    attributes.iter().map(|(name, value)| (*name, self.term(value))).collect();
                Expression::Element(Box::new(tree::Element {
                    tag: *tag,
                    attributes,
                    content: self.term(content),
                }))
            }
            Term::Path { subject, input, step, span } => self.path(subject, *input, *step, *span),
            Term::Checked { value, known, target, span } => {
                self.checked(value, *known, *target, *span)
            }
            Term::Binder { nominal, new, body, span } => {
                self.binder_term(*nominal, *new, body, *span)
            }
            Term::Delayed(body, found, span) => self.delayed(body, *found, *span),
            Term::Unbind(unbind) => self.unbind(unbind),
            Term::Rebind(rebind) => self.rebind(rebind),
            Term::Error => unit(),
        }
    }

    pub(super) fn function(&mut self, function: &Function) -> tree::Function {
        let parameters =
            function.parameters.iter().map(|&parameter| self.declare(parameter)).collect();
        tree::Function {
            name: "fun".into(),
            parameters,
            body: self.term(&function.body),
            site: self.site(function.span),
        }
    }

    /// `C (\x -> (field body) x)`, if `C` is the one constructor and has one field, a function.
    fn delayed(&mut self, body: &Term, found: Type, span: Span) -> Expression {
        let (found, body, site) = (self.actual(found), self.term(body), self.site(span));
        let Node::Data(data, arguments) = self.inference.form(found) else { return body };
        let [only] = self.inference.types.data(data).constructors[..] else { return body };
        let [field] = self.inference.types.fields(only, &arguments)[..] else { return body };
        if !matches!(self.inference.form(field), Node::Function(..)) {
            return body;
        }
        let parameter = self.new_local();
        let function = Box::new(Expression::Field(Box::new(body), 0));
        let body = Expression::Call(function, vec![Expression::Local(parameter)], site);
        let function =
            tree::Function { name: "fun".into(), parameters: vec![parameter], body, site };
        Expression::Construct(only, vec![Expression::Function(Box::new(function))])
    }

    fn call(&mut self, callee: &Term, arguments: &[Term], span: Span) -> Expression {
        if let Term::Use(binding, types, _) = callee
            && let BindingKind::Primitive(primitive) = self.inference.binding(*binding).kind
            && let Some((operands, rest)) =
                arguments.split_at_checked(primitive.arity() - usize::from(primitive.is_typed()))
        {
            let operands = self.terms(operands);
            let result = self.primitive(primitive, *binding, types, operands, span);
            return if rest.is_empty() {
                result
            } else {
                Expression::Call(Box::new(result), self.terms(rest), self.site(span))
            };
        }
        Expression::Call(self.boxed(callee), self.terms(arguments), self.site(span))
    }

    fn path(&mut self, subject: &Term, input: Type, step: Step, span: Span) -> Expression {
        let (selector, axis): (_, fn(_) -> _) = match step {
            Step::Attribute(name) => {
                return Expression::Path(self.boxed(subject), PathStep::Attribute(name));
            }
            Step::Children(selector) => (selector, PathStep::Children),
            Step::Descendants(selector) => (selector, PathStep::Descendants),
        };
        let selector = match selector {
            crate::types::Selector::Type(selected) => {
                crate::types::Selector::Type(self.actual(selected))
            }
            by_tag => by_tag,
        };
        let input = self.actual(input);
        match self.inference.types.compile_selector(input, selector) {
            Ok(selector) => Expression::Path(self.boxed(subject), axis(selector)),
            Err(refusal) => self.refuse(span, Problem::Refused(refusal)),
        }
    }

    fn checked(&mut self, value: &Term, known: Type, target: Type, span: Span) -> Expression {
        let (value, known, target) = (self.boxed(value), self.actual(known), self.actual(target));
        let test = match self.inference.types.compile_test(known, target) {
            Ok(test) => test,
            Err(refusal) => return self.refuse(span, Problem::Refused(refusal)),
        };
        let name = self
            .inference
            .types
            .show_all(&[target], self.inference.source(span.file).dialect())
            .concat();
        let (passed, failed, site) = (self.new_local(), self.new_local(), self.site(span));
        let failure = Expression::Primitive(
            Primitive::FailCheck,
            vec![Expression::Local(failed), text(name)],
            site,
        );
        Expression::Match(
            value,
            vec![
                arm(tree::Pattern::Test(test, Box::new(bind(passed))), Expression::Local(passed)),
                arm(bind(failed), failure),
            ],
            site,
        )
    }
}
