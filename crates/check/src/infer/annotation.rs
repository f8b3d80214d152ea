//! From types as they are written to types.

use std::sync::Arc;

use bindery_core::tree;
use bindery_syntax::Span;
use bindery_syntax::ast::{self, Name, Path, Repeat, TypeKind};

use super::element::tags_of;
use super::{Inference, Reason};
use crate::index::Target;
use crate::problem::Problem;
use crate::scope::{Meaning, Space};
use crate::typed::{Constraint, Predicate, Scheme};
use crate::types::{ElementType, Node, SchemaId, Type, Variable, VariableState};

impl Inference {
    /// As in OCaml, inference may bind an annotation's variables. Those inside a sequence or element
    /// type are the caller's to choose, since inclusion could not tell what to bind them to.
    pub(crate) fn annotation(&mut self, written: &ast::Type) -> Type {
        self.written_type(written, false)
    }

    fn written_type(&mut self, written: &ast::Type, rigid: bool) -> Type {
        crate::with_stack(|| self.type_by_form(written, rigid))
    }

    fn written_types(&mut self, written: &[ast::Type], rigid: bool) -> Vec<Type> {
        written.iter().map(|part| self.written_type(part, rigid)).collect()
    }

    fn type_by_form(&mut self, written: &ast::Type, rigid: bool) -> Type {
        let node = match &written.kind {
            TypeKind::Inferred if self.file.declaring => {
                return self.broken_type(written.span, Problem::FreeTypeVariable("_".into()));
            }
            TypeKind::Inferred => return self.fresh(),
            TypeKind::Variable(name, arguments) => {
                let variable = self.type_variable(name, rigid);
                return self
                    .written_types(arguments, rigid)
                    .into_iter()
                    .fold(variable, |constructor, argument| {
                        self.types.apply(constructor, argument)
                    });
            }
            TypeKind::Named(path, arguments) => {
                let arguments = self.written_types(arguments, rigid);
                return self.named_type(path, arguments, false, written.span);
            }
            TypeKind::SchemaElement(qualifier, tags) => {
                return self.schema_elements(qualifier, tags, written.span);
            }
            TypeKind::String(text) => Node::Literal(text.clone()),
            TypeKind::Tuple(parts) => Node::Tuple(self.written_types(parts, rigid).into()),
            TypeKind::Function(from, to) => {
                Node::Function(self.written_type(from, rigid), self.written_type(to, rigid))
            }
            TypeKind::Abstraction(written_from, to) => {
                let from = self.written_type(written_from, rigid);
                self.want(Predicate::Open, vec![from], written_from.span);
                Node::Abstraction(from, self.written_type(to, rigid))
            }
            TypeKind::Code(result, names) => {
                Node::Code(self.written_type(result, rigid), Some(self.needs(names)))
            }
            TypeKind::Sequence(parts) => {
                let parts =
                    self.written_types(parts, rigid || parts.len() > 1 && !self.in_xhaskell());
                return self.sequence_type(&parts);
            }
            TypeKind::Union(parts) => {
                let parts = self.written_types(parts, true);
                return self.types.union(parts);
            }
            TypeKind::Repeat(inner, repeat) => {
                let inner = self.written_type(inner, true);
                return match repeat {
                    Repeat::Star => self.types.star(inner),
                    Repeat::Plus => self.types.plus(inner),
                    Repeat::Optional => self.types.optional(inner),
                };
            }
            TypeKind::Star => {
                return self.broken_type(
                    written.span,
                    Problem::TypeArity { name: "{*}".into(), takes: 1, given: 0 },
                );
            }
            TypeKind::Element(element) => return self.element_type(element),
            TypeKind::Error => return Type::ERROR,
        };
        self.types.intern(node)
    }

    fn broken_type(&mut self, span: Span, problem: Problem) -> Type {
        self.report(span, problem);
        Type::ERROR
    }

    fn type_variable(&mut self, name: &Name, rigid: bool) -> Type {
        let known = self
            .file
            .type_variables
            .iter()
            .rev()
            .find(|known| known.0 == name.text)
            .map(|known| known.1);
        let variable = match known {
            Some(known) => known,
            None if self.file.declaring => {
                return self.broken_type(name.span, Problem::FreeTypeVariable(name.text.clone()));
            }
            None => {
                let variable = self.named_type_variable(name.text.clone(), false);
                self.types.variable_type(variable)
            }
        };
        if rigid && let Some(unbound) = self.flexible(variable) {
            let state = self.types.variable_mut(unbound);
            (state.rigid, state.name) = (true, Some(name.text.clone()));
        }
        variable
    }

    pub(super) fn named_type_variable(&mut self, name: Arc<str>, rigid: bool) -> Variable {
        let state = VariableState {
            binding: None,
            level: self.file.level,
            rigid,
            name: Some(name.clone()),
        };
        let variable = self.types.add_variable(state);
        self.file.type_variables.push((name, self.types.variable_type(variable)));
        variable
    }

    /// With `partial`, a variant may lack its last arguments.
    fn named_type(&mut self, path: &Path, arguments: Vec<Type>, partial: bool, span: Span) -> Type {
        let Some(meaning) =
            self.later_type(path, arguments.len()).or_else(|| self.lookup(Space::Type, path))
        else {
            return Type::ERROR;
        };
        let takes = self.type_arity(&meaning);
        if takes != arguments.len()
            && !(partial && arguments.len() < takes && matches!(meaning, Meaning::Data(_)))
        {
            return self.broken_type(
                span,
                Problem::TypeArity { name: path.name.text.clone(), takes, given: arguments.len() },
            );
        }
        match meaning {
            Meaning::Data(data) => self.types.intern(Node::Data(data, arguments.into())),
            Meaning::Alias(alias) => {
                let named = self.types.intern(Node::Alias(alias, arguments.into()));
                let is_foreign =
                    self.alias_spans.get(&alias).is_some_and(|&span| self.is_foreign(span));
                if is_foreign { self.native_type(named) } else { named }
            }
            Meaning::Base(base) => base,
            Meaning::Xml => self.types.any_xml(),
            Meaning::Code => self.types.intern(Node::Code(arguments[0], None)),
            Meaning::Content => {
                self.define_aliases_in(arguments[0]);
                if self.types.expand(arguments[0]) == Type::ERROR
                    && self.diagnostics.iter().any(|diagnostic| diagnostic.is_error())
                {
                    return Type::ERROR;
                }
                self.types
                    .content(arguments[0])
                    .unwrap_or_else(|| self.broken_type(span, Problem::NoContent(arguments[0])))
            }
            _ => Type::ERROR,
        }
    }

    fn type_arity(&self, meaning: &Meaning) -> usize {
        match meaning {
            Meaning::Data(data) => self.types.data(*data).parameters.len(),
            Meaning::Alias(alias) => self.types.alias(*alias).parameters.len(),
            Meaning::Code | Meaning::Content => 1,
            _ => 0,
        }
    }

    /// Of a file's own type and a built-in one of that name, the number of arguments decides.
    fn later_type(&self, path: &Path, given: usize) -> Option<Meaning> {
        let (scope, name) = (&self.file.scope, &path.name.text);
        if !path.modules.is_empty()
            || scope
                .get(Space::Type, name)
                .is_none_or(|nearest| self.type_arity(nearest) == given && !self.file.declaring)
        {
            return None;
        }
        let base = scope.base.iter().filter_map(|layer| layer.get(Space::Type, name));
        let mut candidates = scope
            .get_own(Space::Type, name)
            .into_iter()
            .chain(scope.later.get(Space::Type, name))
            .chain(base);
        candidates
            .find(|meaning| {
                self.type_arity(meaning) == given && !matches!(meaning, Meaning::Broken)
            })
            .cloned()
    }

    fn schema_elements(&mut self, qualifier: &[Name], tags: &[Name], span: Span) -> Type {
        let schema = match self.lookup_qualifier(qualifier) {
            Some(Meaning::Schema(schema)) => schema,
            Some(_) => return self.broken_type(span, Problem::ModuleAsSchema),
            None => return Type::ERROR,
        };
        let elements: Vec<_> = tags.iter().map(|tag| self.schema_element(schema, tag)).collect();
        self.types.union(elements)
    }

    fn schema_element(&mut self, schema: SchemaId, tag: &Name) -> Type {
        let Some(element) = self.types.schema_element(schema, &tag.text) else {
            return self
                .broken_type(tag.span, Problem::UnknownElement { schema, tag: tag.text.clone() });
        };
        if let Some(index) = &mut self.index {
            index.definitions.push((tag.span, Target::Element(element)));
        }
        element
    }

    fn element_type(&mut self, written: &ast::Element<ast::Type>) -> Type {
        self.forbid_repeats("attribute", written.attributes.iter().map(|attribute| &attribute.0));
        let tag = written.tag.as_ref().map(|tag| tree::Name::new(&tag.text));
        let mut attributes = Vec::new();
        for (name, value) in &written.attributes {
            let (name, declared) = (tree::Name::new(&name.text), self.written_type(value, true));
            if tag != Some(tree::Name::EMPTY) {
                self.define_aliases_in(declared);
                if self.types.free_variables(declared).is_empty() {
                    self.require(declared, Type::OPTIONAL_STRING, Reason::Plain, value.span);
                }
            }
            if attributes.iter().all(|known: &(_, _)| known.0 != name) {
                attributes.push((name, declared));
            }
        }
        let content = self.written_types(&written.content, true);
        let content = self.types.concat(content);
        let form = ElementType { tag, attributes, open: written.open, content };
        let elements = tags_of(written).map(|tag| ElementType { tag, ..form.clone() });
        let elements: Vec<_> = elements.map(|element| self.types.element(element)).collect();
        self.types.union(elements)
    }

    /// A signature's new variables are rigid, and stay in scope for the caller to remove.
    pub(super) fn signature(
        &mut self,
        context: &[ast::Constraint],
        declared: &ast::Type,
    ) -> Scheme {
        let known = self.file.type_variables.len();
        let body = self.written_type(declared, true);
        let constraints =
            context.iter().filter_map(|constraint| self.written_constraint(constraint)).collect();
        Scheme { variables: self.type_variables_since(known), constraints, body }
    }

    pub(super) fn type_variables_since(&mut self, known: usize) -> Vec<Variable> {
        let types: Vec<_> = self.file.type_variables[known..].iter().map(|named| named.1).collect();
        let variables: Vec<_> =
            types.into_iter().flat_map(|named| self.types.free_variables(named)).collect();
        variables.iter().for_each(|&variable| self.types.variable_mut(variable).rigid = true);
        variables
    }

    pub(super) fn written_constraint(&mut self, written: &ast::Constraint) -> Option<Constraint> {
        let Meaning::Class(class) = self.lookup(Space::Class, &written.class)? else { return None };
        let arguments: Vec<_> = written
            .arguments
            .iter()
            .map(|argument| match &argument.kind {
                TypeKind::Star => Type::STAR,
                TypeKind::Named(path, arguments) => {
                    let arguments = self.written_types(arguments, true);
                    self.named_type(path, arguments, true, argument.span)
                }
                _ => self.written_type(argument, true),
            })
            .collect();
        let takes = self.classes[class.0 as usize].parameters.len();
        if takes != arguments.len() {
            self.report(
                written.span,
                Problem::TypeArity {
                    name: written.class.name.text.clone(),
                    takes,
                    given: arguments.len(),
                },
            );
            return None;
        }
        Some(Constraint { predicate: Predicate::Class(class), arguments })
    }
}
