//! The element types that DTDs declare, and the built-in names for documents.

use std::sync::Arc;

use bindery_core::tree::Name;
use bindery_xml::dtd::{AttributeDeclaration, AttributeKind, Content, Particle, Presence};
use bindery_xml::{Dtd, ElementId, Place};
use rustc_hash::FxHashMap;

use super::{AliasId, ElementType, Node, Type, Types};

/// A content model with more items than this goes by the name `Schema.<tag> content`.
const SHORT_MODEL: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SchemaId(pub u32);

#[derive(Default)]
pub(super) struct Schemas {
    /// Each with the types of its elements, by their identifiers.
    loaded: Vec<(Arc<Dtd>, Vec<Type>)>,
    /// `Name.<_>` for each.
    any: Vec<Type>,
    origins: FxHashMap<AliasId, (SchemaId, ElementId)>,
    contents: FxHashMap<Type, Type>,
    pub xml: Option<Type>,
}

impl Schemas {
    pub fn declares(&self, alias: AliasId) -> bool {
        self.origins.contains_key(&alias)
    }
}

impl Types {
    /// Makes an alias `Name.<tag>` for each element. Adding one `Arc` twice gives one schema.
    pub fn add_schema(&mut self, name: &str, dtd: Arc<Dtd>) -> SchemaId {
        let loaded = &self.schemas.loaded;
        let known = loaded.iter().position(|schema| Arc::ptr_eq(&schema.0, &dtd));
        let id = SchemaId(known.unwrap_or(loaded.len()) as u32);
        if known.is_some() {
            return id;
        }
        let mut aliases = Vec::new();
        let mut elements = vec![Type::NOTHING; dtd.elements().len()];
        for element in dtd.elements().iter().filter(|own| own.content != Content::Undeclared) {
            let (alias, named) = self.new_alias(format!("{name}.<{}>", element.name));
            self.schemas.origins.insert(alias, (id, element.id));
            elements[element.id.index()] = named;
            aliases.push((alias, element));
        }
        let names: Vec<_> = dtd.attribute_names().iter().map(|name| Name::new(name)).collect();
        for (alias, element) in aliases {
            let (mut content, size) = self.content_model(&element.content, &elements);
            if size > SHORT_MODEL {
                content = self.name_content(elements[element.id.index()], content);
            }
            let attributes = element.attributes.iter();
            let attributes =
                attributes.map(|own| (names[own.id.index()], self.attribute_type(own))).collect();
            let tag = Some(Name::new(&element.name));
            let definition = self.element(ElementType { tag, attributes, open: false, content });
            self.define_alias(alias, definition);
        }
        let (alias, any) = self.new_alias(format!("{name}.<_>"));
        let definition = self.union(elements.iter().copied());
        self.define_alias(alias, definition);
        self.schemas.any.push(any);
        self.schemas.loaded.push((dtd, elements));
        id
    }

    /// `Name.<tag>`. The tag `_` stands for any element that the schema declares.
    pub fn schema_element(&mut self, schema: SchemaId, tag: &str) -> Option<Type> {
        let (dtd, elements) = &self.schemas.loaded[schema.0 as usize];
        if tag == "_" {
            return Some(self.schemas.any[schema.0 as usize]);
        }
        Some(elements[dtd.find(tag)?.id.index()]).filter(|&found| found != Type::NOTHING)
    }

    pub fn schema_count(&self) -> usize {
        self.schemas.loaded.len()
    }

    pub fn schema_dtd(&self, schema: SchemaId) -> &Arc<Dtd> {
        &self.schemas.loaded[schema.0 as usize].0
    }

    /// Where a DTD declares this element type, seen through aliases.
    pub fn declared_at(&mut self, element: Type) -> Option<Place> {
        let (schema, id) = self.origin(element)?;
        Some(self.schema_dtd(schema).element(id).place.clone())
    }

    /// `, declared at file:line`, if a DTD declares the element.
    pub fn declaration_of(&mut self, element: Type) -> String {
        self.declared_at(element).map_or_else(String::new, |place| {
            let file = place.file.file_name().unwrap_or(place.file.as_os_str());
            format!(", declared at {}:{}", file.display(), place.line)
        })
    }

    /// Whether some schema has an element with this tag.
    pub fn is_declared(&self, tag: &str) -> bool {
        self.schemas.loaded.iter().any(|schema| schema.0.find(tag).is_some())
    }

    /// The `t` of `t content`.
    pub(super) fn content_owner(&self, content: Type) -> Option<Type> {
        self.schemas.contents.iter().find(|pair| *pair.1 == content).map(|pair| *pair.0)
    }

    pub(super) fn origin(&mut self, element: Type) -> Option<(SchemaId, ElementId)> {
        let element = self.follow(element);
        let Node::Alias(alias, arguments) = self.node(self.unrefined(element)).clone() else {
            return None;
        };
        self.schemas.origins.get(&alias).copied().or_else(|| {
            let declared = self.alias(alias);
            let substitution: Vec<_> =
                declared.parameters.iter().copied().zip(arguments.iter().copied()).collect();
            let definition = self.substitute(declared.definition, &substitution);
            self.origin(definition)
        })
    }

    /// The alias `xml`.
    pub fn any_xml(&mut self) -> Type {
        if let Some(known) = self.schemas.xml {
            return known;
        }
        let (alias, content) = self.new_alias("xml".into());
        self.schemas.xml = Some(content);
        let element = self.any_xml_element();
        let item = self.union([Type::STRING, element]);
        let definition = self.star(item);
        self.define_alias(alias, definition);
        content
    }

    pub fn any_xml_element(&mut self) -> Type {
        let content = self.any_xml();
        self.element(ElementType { tag: None, attributes: Vec::new(), open: true, content })
    }

    /// `t content`, printing as such. `None` unless `t` is an element type or a union of them.
    pub fn content(&mut self, element: Type) -> Option<Type> {
        let element = self.resolve(element);
        if self.unalias(element) == Type::ERROR {
            return Some(Type::ERROR);
        }
        if let Some(&known) = self.schemas.contents.get(&element) {
            return Some(known);
        }
        if !self.is_item(element) {
            return None;
        }
        let items = self.items(element).into_iter();
        let contents: Option<Vec<_>> =
            items.map(|item| Some(self.as_element(item)?.content)).collect();
        let content = self.union(contents?);
        let named = matches!(self.node(element), Node::Alias(_, arguments) if arguments.is_empty());
        Some(if named { self.name_content(element, content) } else { content })
    }

    fn name_content(&mut self, element: Type, content: Type) -> Type {
        let Node::Alias(alias, _) = *self.node(element) else { return content };
        let (alias, named) = self.new_alias(format!("{} content", self.alias(alias).name));
        self.aliases[alias.0 as usize].definition = content;
        self.schemas.contents.insert(element, named);
        named
    }

    fn new_alias(&mut self, name: String) -> (AliasId, Type) {
        let alias = self.declare_alias(name.into(), Vec::new());
        (alias, self.intern(Node::Alias(alias, [].into())))
    }

    /// With the number of items that it names.
    fn content_model(&mut self, content: &Content, elements: &[Type]) -> (Type, usize) {
        let allowed: Vec<_> = match content {
            Content::Undeclared | Content::Empty => return (Type::EMPTY, 0),
            Content::Children(particle) => {
                let mut size = 0;
                return (self.particle(particle, elements, &mut size), size);
            }
            Content::Any => elements.to_vec(),
            Content::Mixed(ids) => ids.iter().map(|id| elements[id.index()]).collect(),
        };
        let item = self.union([Type::STRING].iter().chain(&allowed).copied());
        (self.star(item), allowed.len() + 1)
    }

    fn particle(&mut self, particle: &Particle, elements: &[Type], size: &mut usize) -> Type {
        let inner = match particle {
            Particle::Element(id) => {
                *size += 1;
                return elements[id.index()];
            }
            Particle::Sequence(parts) | Particle::Choice(parts) => &parts[..],
            Particle::Optional(part) | Particle::Star(part) | Particle::Plus(part) => {
                std::slice::from_ref(&**part)
            }
        };
        let parts: Vec<_> = inner.iter().map(|part| self.particle(part, elements, size)).collect();
        match particle {
            Particle::Choice(_) => self.union(parts),
            Particle::Optional(_) => self.optional(parts[0]),
            Particle::Star(_) => self.star(parts[0]),
            Particle::Plus(_) => self.plus(parts[0]),
            Particle::Sequence(_) | Particle::Element(_) => self.concat(parts),
        }
    }

    /// One with a default stays optional: the reader supplies it, but a literal need not.
    fn attribute_type(&mut self, attribute: &AttributeDeclaration) -> Type {
        let values = match (&attribute.presence, &attribute.kind) {
            (Presence::Fixed(value), _) => std::slice::from_ref(value),
            (_, AttributeKind::Enumeration(values) | AttributeKind::Notation(values)) => values,
            (Presence::Required, _) => return Type::STRING,
            _ => return Type::OPTIONAL_STRING,
        };
        let values: Vec<_> =
            values.iter().map(|value| self.intern(Node::Literal((**value).into()))).collect();
        let value = self.union(values);
        if attribute.presence == Presence::Required { value } else { self.optional(value) }
    }
}
