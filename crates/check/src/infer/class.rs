//! Class declarations.

use std::sync::Arc;

use bindery_syntax::Span;
use bindery_syntax::ast;

use super::binding::simple;
use super::haskell::Direction;
use super::instance::Instance;
use super::{Definition, Inference, Reason};
use crate::problem::Problem;
use crate::scope::{Entry, Meaning, Space};
use crate::typed::{BindingId, BindingKind, ClassId, Constraint, Predicate, Scheme, Term};
use crate::types::{Type, Variable};

#[derive(Clone)]
pub(crate) struct Class {
    pub name: Arc<str>,
    pub span: Span,
    pub parameters: Vec<Variable>,
    pub superclasses: Vec<Constraint>,
    /// The variables of each are the class's parameters and then its own.
    pub methods: Vec<BindingId>,
    /// With the same variables as their methods.
    pub defaults: Vec<Option<BindingId>>,
    pub instances: Vec<Instance>,
}

impl Inference {
    pub(super) fn name_class(&mut self, written: &ast::Class) -> ClassId {
        self.forbid_repeats("type parameter", &written.parameters);
        let parameters = written
            .parameters
            .iter()
            .map(|parameter| self.types.parameter(Some(parameter.text.clone())))
            .collect();
        let (name, span) = (written.name.text.clone(), written.name.span);
        self.classes.push(Class {
            name,
            span,
            parameters,
            superclasses: Vec::new(),
            methods: Vec::new(),
            defaults: Vec::new(),
            instances: Vec::new(),
        });
        ClassId(self.classes.len() as u32 - 1)
    }

    /// Reads the superclasses and the methods' signatures, and gives the methods.
    pub(super) fn declare_class(&mut self, id: ClassId, written: &ast::Class) -> Vec<Entry> {
        self.forbid_repeats("method", written.methods.iter().map(|method| &method.0));
        let parameters = self.classes[id.0 as usize].parameters.clone();
        let own: Vec<_> =
            parameters.iter().map(|&parameter| self.types.variable_type(parameter)).collect();
        self.file.type_variables = written
            .parameters
            .iter()
            .map(|parameter| parameter.text.clone())
            .zip(own.iter().copied())
            .collect();
        self.file.declaring = true;
        let superclasses = written
            .superclasses
            .iter()
            .filter_map(|superclass| self.written_constraint(superclass))
            .collect();
        self.file.declaring = false;
        self.classes[id.0 as usize].superclasses = superclasses;
        let mut entries = Vec::new();
        for (position, (name, signature)) in written.methods.iter().enumerate() {
            let Scheme { variables, mut constraints, body } =
                self.signature(&signature.context, &signature.declared);
            self.file.type_variables.truncate(parameters.len());
            constraints
                .insert(0, Constraint { predicate: Predicate::Class(id), arguments: own.clone() });
            let scheme =
                Scheme { variables: [&parameters[..], &variables].concat(), constraints, body };
            let method =
                self.specialised_binding(name, BindingKind::Method(id, position), scheme.clone());
            let default = written
                .defaults
                .iter()
                .filter_map(simple)
                .find(|default| default.0.text == name.text);
            let default = default
                .map(|default| self.specialised_binding(default.0, BindingKind::Global, scheme));
            let class = &mut self.classes[id.0 as usize];
            class.methods.push(method);
            class.defaults.push(default);
            entries.push((Space::Value, name.text.clone(), Meaning::Binding(method)));
        }
        self.file.type_variables.clear();
        entries
    }

    /// A binding that depends on all its type arguments: a method, whose instances may.
    pub(super) fn specialised_binding(
        &mut self,
        name: &ast::Name,
        kind: BindingKind,
        scheme: Scheme,
    ) -> BindingId {
        let needed = (0..scheme.variables.len()).collect();
        let id = self.declared_binding(name, kind, scheme);
        self.binding_mut(id).needed = Some(needed);
        id
    }

    pub(super) fn check_defaults(&mut self, id: ClassId, written: &ast::Class) {
        let defaults = self.classes[id.0 as usize].defaults.clone();
        self.check_methods(id, &[], &defaults, &written.defaults);
    }

    /// Checks the written methods of a class or instance against the bindings declared for them.
    pub(super) fn check_methods(
        &mut self,
        class: ClassId,
        head: &[Type],
        declared: &[Option<BindingId>],
        written: &[ast::Binding],
    ) {
        self.forbid_repeats("method", written.iter().filter_map(|method| Some(simple(method)?.0)));
        for method in written {
            let name = simple(method).map(|named| &named.0.text);
            let Some(id) =
                declared.iter().flatten().copied().find(|&id| Some(&self.binding(id).name) == name)
            else {
                self.report(method.pattern.span, Problem::NotMethod(class));
                continue;
            };
            let marks = self.enter();
            let value = self.check_method(class, head, id, method);
            self.generalise(&[], &[], marks, true);
            self.definitions.insert(id, Arc::new(Definition { value, recursive: true }));
        }
    }

    /// A method of the other syntax's class is written with this one's strings, and converted.
    fn check_method(
        &mut self,
        class: ClassId,
        head: &[Type],
        id: BindingId,
        written: &ast::Binding,
    ) -> Term {
        let class = &self.classes[class.0 as usize];
        let general = class
            .methods
            .iter()
            .map(|&it| self.binding(it))
            .find(|it| it.name == self.binding(id).name);
        let Some(general) =
            general.filter(|_| self.is_foreign(class.span)).map(|it| it.scheme.body)
        else {
            return self.check_declared(id, written, Reason::Plain);
        };
        let substitution: Vec<_> =
            class.parameters.iter().copied().zip(head.iter().copied()).collect();
        let native = self.native_type(general);
        let native = self.types.substitute(native, &substitution);
        let declared = std::mem::replace(&mut self.binding_mut(id).scheme.body, native);
        let value = self.check_declared(id, written, Reason::Plain);
        self.binding_mut(id).scheme.body = declared;
        self.convert(value, general, Direction::Out, written.pattern.span)
    }

    pub(super) fn superclasses(&mut self, constraint: &Constraint) -> Vec<Constraint> {
        let Predicate::Class(class) = constraint.predicate else { return Vec::new() };
        let class = &self.classes[class.0 as usize];
        let substitution: Vec<_> =
            class.parameters.iter().copied().zip(constraint.arguments.iter().copied()).collect();
        class
            .superclasses
            .clone()
            .iter()
            .map(|superclass| self.substitute_constraint(superclass, &substitution))
            .collect()
    }
}
