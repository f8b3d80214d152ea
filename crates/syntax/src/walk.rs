//! A walk over the tree that knows which variables are in scope.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ast::*;
use crate::nesting::with_stack;

/// Each method goes on into the children unless it is overridden.
pub trait Visitor: Sized {
    fn scope(&mut self) -> &mut Scope;

    fn expression(&mut self, node: &mut Expression) {
        expression(self, node);
    }

    fn pattern(&mut self, node: &mut Pattern) {
        pattern(self, node);
    }

    fn written_type(&mut self, node: &mut Type) {
        written_type(self, node);
    }

    fn block(&mut self, statements: &mut [Statement], result: &mut Expression) {
        statements.iter_mut().for_each(|each| self.statement(each));
        self.expression(result);
    }

    fn statement(&mut self, node: &mut Statement) {
        statement(self, node);
    }

    /// An operator between its operands.
    fn operator(&mut self, _: &mut Name) {}

    /// A tag, or the name of an attribute.
    fn xml_name(&mut self, _: &mut Name) {}
}

/// The variables in scope, each at a depth that grows inwards.
#[derive(Default)]
pub struct Scope {
    names: Vec<Arc<str>>,
    depths: FxHashMap<Arc<str>, Vec<usize>>,
}

impl Scope {
    pub fn bind(&mut self, name: &Arc<str>) {
        self.depths.entry(name.clone()).or_default().push(self.names.len());
        self.names.push(name.clone());
    }

    /// The depth that the next variable will have.
    pub fn depth(&self) -> usize {
        self.names.len()
    }

    pub fn depth_of(&self, name: &str) -> Option<usize> {
        self.depths.get(name)?.last().copied()
    }

    pub fn into_names(self) -> Vec<Arc<str>> {
        self.names
    }

    /// Forgets the variables at `depth` and deeper.
    pub fn leave(&mut self, depth: usize) {
        for name in self.names.drain(depth..) {
            self.depths.get_mut(&name).and_then(Vec::pop);
        }
    }
}

/// Whether an unqualified variable is free in an expression.
pub fn mentions(node: &Expression, name: &str) -> bool {
    struct Search<'a>(Scope, &'a str, bool);

    impl Visitor for Search<'_> {
        fn scope(&mut self) -> &mut Scope {
            &mut self.0
        }

        fn expression(&mut self, node: &mut Expression) {
            match &mut node.kind {
                ExpressionKind::Variable(path) if path.modules.is_empty() => {
                    self.operator(&mut path.name)
                }
                _ => expression(self, node),
            }
        }

        fn operator(&mut self, found: &mut Name) {
            self.2 |= *found.text == *self.1 && self.0.depth_of(self.1).is_none();
        }
    }

    let mut search = Search(Scope::default(), name, false);
    search.expression(&mut node.clone());
    search.2
}

fn scoped<V: Visitor>(visitor: &mut V, inside: impl FnOnce(&mut V)) {
    let depth = visitor.scope().depth();
    inside(visitor);
    visitor.scope().leave(depth);
}

pub fn expression(visitor: &mut impl Visitor, node: &mut Expression) {
    use ExpressionKind as Kind;
    with_stack(|| match &mut node.kind {
        Kind::Literal(_)
        | Kind::Variable(_)
        | Kind::Constructor(_)
        | Kind::Group(_)
        | Kind::Error => {}
        Kind::Apply(head, arguments) | Kind::Instantiate(head, arguments) => {
            visitor.expression(head);
            arguments.iter_mut().for_each(|argument| visitor.expression(argument));
        }
        Kind::Binary(operator, left, right) => {
            visitor.expression(left);
            visitor.operator(operator);
            visitor.expression(right);
        }
        Kind::Function(parameters, body) => function(visitor, parameters, None, body),
        Kind::Cases(arms) => arms.iter_mut().for_each(|each| arm(visitor, each)),
        Kind::Block(statements, result) => {
            scoped(visitor, |visitor| visitor.block(statements, result))
        }
        Kind::If(condition, consequence, alternative) => {
            visitor.expression(condition);
            visitor.expression(consequence);
            alternative.iter_mut().for_each(|alternative| visitor.expression(alternative));
        }
        Kind::Match(subject, arms) => {
            visitor.expression(subject);
            arms.iter_mut().for_each(|each| arm(visitor, each));
        }
        Kind::Tuple(items) | Kind::Sequence(items) => {
            items.iter_mut().for_each(|item| visitor.expression(item));
        }
        Kind::List(items, tail) => {
            items.iter_mut().chain(tail.as_deref_mut()).for_each(|item| visitor.expression(item));
        }
        Kind::Record(base, fields) => {
            base.iter_mut().for_each(|base| visitor.expression(base));
            fields.iter_mut().for_each(|(_, value)| visitor.expression(value));
        }
        Kind::Field(inner, _) | Kind::New(_, inner) | Kind::Abstraction(_, inner) => {
            visitor.expression(inner);
        }
        Kind::Annotated(inner, declared) | Kind::Checked(inner, declared) => {
            visitor.expression(inner);
            visitor.written_type(declared);
        }
        Kind::For(items, each) => {
            visitor.expression(items);
            arm(visitor, each);
        }
        Kind::Comprehension(result, qualifiers, _) => scoped(visitor, |visitor| {
            for qualifier in qualifiers {
                match qualifier {
                    Qualifier::Generator(pattern, items) => {
                        visitor.expression(items);
                        visitor.pattern(pattern);
                    }
                    Qualifier::Guard(guard) => visitor.expression(guard),
                    Qualifier::Let(all) => all.iter_mut().for_each(|each| visitor.statement(each)),
                }
            }
            visitor.expression(result);
        }),
        Kind::Element(inner) => element(visitor, inner, Visitor::expression),
        Kind::Path(subject, step) => {
            visitor.expression(subject);
            match &mut **step {
                Step::Attribute(name) => visitor.xml_name(name),
                Step::Children(selector) | Step::Descendants(selector) => match selector {
                    Selector::Tags(tags) => tags.iter_mut().for_each(|tag| visitor.xml_name(tag)),
                    Selector::AnyElement | Selector::Everything => {}
                    Selector::Type(selected) => visitor.written_type(selected),
                },
            }
        }
        Kind::Unbind(names, body) => scoped(visitor, |visitor| {
            for (name, declared) in names {
                visitor.written_type(declared);
                visitor.scope().bind(&name.text);
            }
            visitor.expression(body);
        }),
        Kind::Rebind(rebind) => {
            visitor.expression(&mut rebind.code);
            rebind.given.iter_mut().for_each(|(_, value)| visitor.expression(value));
            rebind.otherwise.iter_mut().for_each(|otherwise| visitor.expression(otherwise));
        }
        Kind::Witness(witnessed) => visitor.written_type(witnessed),
    })
}

/// Leaves what the statement binds in scope.
pub fn statement(visitor: &mut impl Visitor, node: &mut Statement) {
    match node {
        Statement::Let(group) => bindings(visitor, group),
        Statement::Family(Family { parameters, result, value, .. }) => {
            function(visitor, parameters, result.as_mut(), value);
        }
        Statement::Open(_) => {}
        Statement::Effect(effect) => visitor.expression(effect),
    }
}

/// Leaves what the group binds in scope.
pub fn bindings(visitor: &mut impl Visitor, group: &mut Bindings) {
    if group.recursive {
        group.bindings.iter_mut().for_each(|each| visitor.pattern(&mut each.pattern));
    }
    group.bindings.iter_mut().for_each(|each| definition(visitor, each));
    if !group.recursive {
        group.bindings.iter_mut().for_each(|each| visitor.pattern(&mut each.pattern));
    }
}

/// All of a binding but its pattern.
pub fn definition(visitor: &mut impl Visitor, binding: &mut Binding) {
    if let Some(signature) = &mut binding.signature {
        visitor.written_type(&mut signature.declared);
    }
    function(visitor, &mut binding.parameters, binding.result.as_mut(), &mut binding.value);
}

pub fn function(
    visitor: &mut impl Visitor,
    parameters: &mut [Pattern],
    result: Option<&mut Type>,
    body: &mut Expression,
) {
    scoped(visitor, |visitor| {
        parameters.iter_mut().for_each(|parameter| visitor.pattern(parameter));
        result.into_iter().for_each(|result| visitor.written_type(result));
        visitor.expression(body);
    });
}

fn arm(visitor: &mut impl Visitor, arm: &mut Arm) {
    scoped(visitor, |visitor| {
        visitor.pattern(&mut arm.pattern);
        arm.guard.iter_mut().for_each(|guard| visitor.expression(guard));
        visitor.expression(&mut arm.body);
    });
}

/// Leaves the pattern's variables in scope.
pub fn pattern(visitor: &mut impl Visitor, node: &mut Pattern) {
    use PatternKind as Kind;
    with_stack(|| match &mut node.kind {
        Kind::Any | Kind::Literal(_) | Kind::Range(..) | Kind::Error => {}
        Kind::Variable(name) => visitor.scope().bind(&name.text),
        Kind::Constructor(_, parts)
        | Kind::Tuple(parts)
        | Kind::Or(parts)
        | Kind::Sequence(parts) => {
            parts.iter_mut().for_each(|part| visitor.pattern(part));
        }
        Kind::List(items, tail) => {
            items.iter_mut().chain(tail.as_deref_mut()).for_each(|item| visitor.pattern(item));
        }
        Kind::Record(fields) => fields.iter_mut().for_each(|(_, field)| visitor.pattern(field)),
        Kind::As(inner, name) => {
            visitor.pattern(inner);
            visitor.scope().bind(&name.text);
        }
        Kind::Annotated(inner, declared) => {
            visitor.pattern(inner);
            visitor.written_type(declared);
        }
        Kind::Repeat(inner, _) | Kind::Abstraction(_, inner) | Kind::Instantiate(inner, _) => {
            visitor.pattern(inner);
        }
        Kind::Element(inner) => element(visitor, inner, Visitor::pattern),
    })
}

pub fn written_type(visitor: &mut impl Visitor, node: &mut Type) {
    use TypeKind as Kind;
    with_stack(|| match &mut node.kind {
        Kind::Inferred | Kind::String(_) | Kind::Star | Kind::Error => {}
        Kind::SchemaElement(_, tags) => tags.iter_mut().for_each(|tag| visitor.xml_name(tag)),
        Kind::Variable(_, parts)
        | Kind::Named(_, parts)
        | Kind::Tuple(parts)
        | Kind::Sequence(parts)
        | Kind::Union(parts) => parts.iter_mut().for_each(|part| visitor.written_type(part)),
        Kind::Function(from, to) | Kind::Abstraction(from, to) => {
            visitor.written_type(from);
            visitor.written_type(to);
        }
        Kind::Code(inner, names) => {
            visitor.written_type(inner);
            names.iter_mut().for_each(|(_, declared)| visitor.written_type(declared));
        }
        Kind::Repeat(inner, _) => visitor.written_type(inner),
        Kind::Element(inner) => element(visitor, inner, Visitor::written_type),
    })
}

fn element<V: Visitor, Tree>(
    visitor: &mut V,
    node: &mut Element<Tree>,
    part: fn(&mut V, &mut Tree),
) {
    node.tag.iter_mut().chain(&mut node.other_tags).for_each(|tag| visitor.xml_name(tag));
    for (name, value) in &mut node.attributes {
        visitor.xml_name(name);
        part(visitor, value);
    }
    node.content.iter_mut().for_each(|each| part(visitor, each));
}
