//! Document type definitions.

mod attlist;
mod automaton;
mod content;
mod entities;
mod fragments;
mod model;
mod parser;
mod scanner;

pub(crate) use automaton::Model;
pub use model::*;
pub(crate) use parser::{Doctype, Parser};

use crate::entity::{Entities, Entity, Value};
use crate::input::{Window, markup};
use crate::names::Names;
use crate::read::prolog;
use crate::resolve::Resolver;
use crate::{Catalog, Error, ErrorKind, Input, Limits, Place};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, OnceLock};

/// A DTD, ready to validate any number of documents.
#[derive(Debug, Default)]
pub struct Dtd {
    elements: Vec<Element>,
    /// One for each element.
    details: Vec<Details>,
    /// The size of the automata built so far.
    transitions: AtomicUsize,
    pub(crate) element_names: Names,
    pub(crate) attribute_names: Names,
    /// Where each attribute is in its element's list.
    positions: FxHashMap<(ElementId, AttributeId), u32>,
    pub(crate) entities: Entities,
    /// In order of declaration.
    parameters: Vec<Arc<Entity>>,
    notations: BTreeMap<Box<str>, ExternalId>,
    identifiers: ExternalId,
    files: Vec<PathBuf>,
    /// The declarations were read from a document, so no DOCTYPE can name them.
    pub(crate) embedded: bool,
    /// The validity constraints that the declarations themselves break.
    pub(crate) faults: Vec<Error>,
}

#[derive(Debug, Default)]
struct Details {
    model: OnceLock<Result<Model, String>>,
    /// The positions of the attributes that are required or have a default.
    needed: Vec<u32>,
    /// Declared in the external subset or a parameter entity.
    external: bool,
}

impl Dtd {
    /// Loads a DTD file, or the DOCTYPE of an XML document.
    pub fn load(path: &Path, catalog: &Catalog) -> Result<Dtd, Error> {
        Dtd::read(Input::Path(path), catalog)
    }

    pub fn load_public(public: &str, catalog: &Catalog) -> Result<Dtd, Error> {
        let Some(path) = catalog.resolve(Some(public), None) else {
            let message = format!("no catalog maps this public identifier{}", catalog.advice());
            return Err(Error::new(
                ErrorKind::Unresolved,
                Place::whole(Path::new(public)),
                message,
            ));
        };
        let mut dtd = Dtd::load(&path, catalog)?;
        dtd.identifiers = ExternalId {
            public: Some(crate::catalog::normal_public(public)),
            system: catalog.address_of(&path),
        };
        Ok(dtd)
    }

    /// Parses a DTD held in memory, as if it were the file `path`.
    pub fn parse(bytes: &[u8], path: &Path, catalog: &Catalog) -> Result<Dtd, Error> {
        Dtd::read(Input::Bytes { bytes, name: path }, catalog)
    }

    /// Loads a DTD or a DOCTYPE from any input. Declarations that are not valid are refused.
    pub fn read(input: Input, catalog: &Catalog) -> Result<Dtd, Error> {
        let limits = &Limits::default();
        let mut window = Window::open(input, limits)?;
        let mut parser = Parser::new(Resolver { catalog, limits, confinement: None });
        let doctype = prolog::find_doctype(&mut window)?;
        if let Some(at) = doctype {
            window.declaration(markup::Entity::Document)?;
            let doctype = parser.doctype(&mut window, at, false)?;
            if let Some(subset) = doctype.locate_subset(&window, parser.resolver)? {
                parser.external_subset(Window::open(Input::Path(&subset), limits)?)?;
            }
        } else {
            parser.external_subset(window)?;
        }
        let mut dtd = parser.finish();
        if doctype.is_some() {
            dtd.embedded = true;
            dtd.files.insert(0, input.name().to_owned());
        }
        match dtd.faults.first() {
            Some(fault) => Err(fault.clone()),
            None => Ok(dtd),
        }
    }

    pub(crate) fn empty() -> Dtd {
        Dtd::default()
    }

    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    #[inline]
    pub fn element(&self, id: ElementId) -> &Element {
        &self.elements[id.index()]
    }

    /// The declared element of this name.
    pub fn find(&self, name: &str) -> Option<&Element> {
        let element = self.element(ElementId(self.element_names.find(name)?));
        (element.content != Content::Undeclared).then_some(element)
    }

    pub fn attribute_names(&self) -> &[Arc<str>] {
        self.attribute_names.all()
    }

    /// Either id may be one that the DTD lacks.
    #[inline]
    pub fn attribute(&self, element: ElementId, id: AttributeId) -> Option<&AttributeDeclaration> {
        let position = *self.positions.get(&(element, id))?;
        Some(&self.element(element).attributes[position as usize])
    }

    /// The attributes of an element that are required or have a default.
    #[inline]
    pub(crate) fn needed(&self, element: ElementId) -> impl Iterator<Item = &AttributeDeclaration> {
        let positions =
            self.details.get(element.index()).map_or(&[][..], |details| &details.needed);
        positions.iter().map(move |&position| &self.element(element).attributes[position as usize])
    }

    pub(crate) fn is_external(&self, element: ElementId) -> bool {
        self.details[element.index()].external
    }

    /// The notations, sorted by name.
    pub fn notations(&self) -> impl Iterator<Item = (&str, &ExternalId)> {
        self.notations.iter().map(|(name, id)| (&**name, id))
    }

    /// The names that an `ENTITY` attribute may hold, in no order.
    pub fn unparsed_entities(&self) -> impl Iterator<Item = &str> {
        let all = self.entities.values();
        all.filter(|entity| matches!(entity.value, Value::Unparsed { .. }))
            .map(|entity| &*entity.name)
    }

    /// Empty unless the DTD was found by its public identifier.
    pub fn identifiers(&self) -> &ExternalId {
        &self.identifiers
    }

    /// The files read, the main one first.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}
