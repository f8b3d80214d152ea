//! Declared types: variants, records and aliases.

use std::sync::Arc;

use bindery_core::tree::{self, ConstructorId, DataId};

use super::{Node, Type, Types, Variable};

#[derive(Clone, Debug)]
pub struct Data {
    pub name: Arc<str>,
    pub parameters: Vec<Variable>,
    pub constructors: Vec<ConstructorId>,
    /// Whether `new` may add nominals to it: declared variants are open, and no other type is.
    pub open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AliasId(pub u32);

#[derive(Clone, Debug)]
pub struct Alias {
    /// As it is printed: `person`, `Html.<p>`.
    pub name: Arc<str>,
    pub parameters: Vec<Variable>,
    /// `Type::ERROR` until it is defined. It reaches itself only from inside an element or a
    /// variant, and only with its own parameters.
    pub definition: Type,
}

impl Types {
    pub(super) fn declare_built_in_data(&mut self) {
        let built_in =
            [("unit", 0), ("bool", 0), ("list", 1), ("option", 1), ("result", 2), ("code", 0)];
        for (name, count) in built_in {
            let parameters = (0..count).map(|_| self.parameter(None)).collect();
            self.declare_data(name.into(), parameters, false);
        }
        let parameter = |types: &mut Types, data: DataId, index: usize| {
            types.variable_type(types.data(data).parameters[index])
        };
        let item = parameter(self, DataId::LIST, 0);
        let list = self.list(item);
        self.fields = vec![Arc::from([]); self.tables.constructors.len()];
        self.fields[ConstructorId::CONS.0 as usize] = [item, list].into();
        self.fields[ConstructorId::SOME.0 as usize] = [parameter(self, DataId::OPTION, 0)].into();
        self.fields[ConstructorId::OK.0 as usize] = [parameter(self, DataId::RESULT, 0)].into();
        self.fields[ConstructorId::ERROR.0 as usize] = [parameter(self, DataId::RESULT, 1)].into();
        for (index, constructor) in self.tables.constructors.iter().enumerate() {
            self.data[constructor.data.0 as usize].constructors.push(ConstructorId(index as u32));
        }
    }

    pub fn declare_data(
        &mut self,
        name: Arc<str>,
        parameters: Vec<Variable>,
        open: bool,
    ) -> DataId {
        self.data.push(Data { name, parameters, constructors: Vec::new(), open });
        DataId(self.data.len() as u32 - 1)
    }

    /// A type's constructors must be added one after the other.
    pub fn add_constructor(
        &mut self,
        data: DataId,
        name: Arc<str>,
        fields: Vec<Type>,
        labels: Option<Vec<Arc<str>>>,
    ) -> ConstructorId {
        let id = ConstructorId(self.tables.constructors.len() as u32);
        let is_word = |field| [Type::INT, Type::CHAR, Type::BOOL, Type::UNIT].contains(field);
        let words = fields.iter().take(32).rfold(0, |bits, it| 2 * bits + u32::from(is_word(it)));
        self.tables.constructors.push(tree::Constructor {
            name,
            data,
            arity: fields.len() as u32,
            labels,
            words,
        });
        self.fields.push(fields.into());
        self.data[data.0 as usize].constructors.push(id);
        id
    }

    pub fn data(&self, data: DataId) -> &Data {
        &self.data[data.0 as usize]
    }

    pub fn constructor(&self, constructor: ConstructorId) -> &tree::Constructor {
        &self.tables.constructors[constructor.0 as usize]
    }

    /// The types of a constructor's fields, when its type has these arguments.
    pub fn fields(&mut self, constructor: ConstructorId, arguments: &[Type]) -> Vec<Type> {
        let fields = self.fields[constructor.0 as usize].clone();
        let parameters = &self.data(self.constructor(constructor).data).parameters;
        let substitution: Vec<_> =
            parameters.iter().copied().zip(arguments.iter().copied()).collect();
        fields.iter().map(|&field| self.substitute(field, &substitution)).collect()
    }

    pub fn declare_alias(&mut self, name: Arc<str>, parameters: Vec<Variable>) -> AliasId {
        self.aliases.push(Alias { name, parameters, definition: Type::ERROR });
        AliasId(self.aliases.len() as u32 - 1)
    }

    pub fn define_alias(&mut self, alias: AliasId, definition: Type) {
        self.aliases[alias.0 as usize].definition = definition;
        self.forget_if_provisional();
    }

    pub fn alias(&self, alias: AliasId) -> &Alias {
        &self.aliases[alias.0 as usize]
    }

    /// Follows bound variables and aliases until the outermost form is neither.
    pub fn expand(&mut self, mut subject: Type) -> Type {
        loop {
            subject = self.follow(subject);
            let Node::Alias(alias, arguments) = self.node(subject) else { return subject };
            let alias = self.alias(*alias);
            if arguments.is_empty() && !self.has_variables(alias.definition) {
                subject = alias.definition;
                continue;
            }
            let substitution: Vec<_> =
                alias.parameters.iter().copied().zip(arguments.iter().copied()).collect();
            subject = self.substitute(alias.definition, &substitution);
        }
    }
}
