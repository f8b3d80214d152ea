//! Whether every document of one DTD is valid under another.
//!
//! A DTD gives each element one content model wherever it stands, so the comparison goes element
//! by element. A difference counts only if some valid document of the old DTD shows it, and the
//! search for the smallest such document both decides that and gives the witness.

mod attributes;
mod content;
mod grammar;
mod smallest;
mod witness;

use crate::dtd::Element;
use crate::{Dtd, Error, ErrorKind, Place};
use grammar::Grammar;
use smallest::Smallest;
use std::collections::BTreeMap;
use witness::Site;

/// The most elements that a witness may have.
pub const WITNESS_ELEMENTS: u64 = 100_000;

/// One way in which an old document can be invalid under the new DTD.
#[derive(Debug)]
pub struct Break {
    pub element: String,
    pub attribute: Option<String>,
    pub message: String,
    /// The two declarations.
    pub old: Option<Place>,
    pub new: Option<Place>,
    /// A smallest document that shows it, unless that has more than [`WITNESS_ELEMENTS`].
    pub witness: Option<String>,
    /// Orders witnesses by their elements, then their attributes.
    pub size: u64,
}

/// An attribute that is left out of the comparison, on one element or on all.
#[derive(Clone, Debug)]
pub struct Ignored {
    pub element: Option<String>,
    pub attribute: String,
}

impl Ignored {
    pub fn covers(&self, element: &str, attribute: &str) -> bool {
        self.attribute == attribute && self.element.as_ref().is_none_or(|name| name == element)
    }
}

/// Every break that a document with this root can show, in order of element name.
pub fn compare(old: &Dtd, new: &Dtd, root: &str, ignored: &[Ignored]) -> Result<Vec<Break>, Error> {
    let Some(root) = old.find(root) else {
        return Ok(Vec::new());
    };
    let mut comparison = Comparison {
        old,
        new,
        ignored,
        grammar: Grammar::new(old, root.id, &|_| None)?,
        paired: BTreeMap::new(),
        breaks: Vec::new(),
    };
    let whole = comparison.grammar.document_with(root.id);
    if whole.best_document(false).is_none() {
        let message = format!("no document with the root <{}> is valid under this DTD", root.name);
        return Err(Error::new(ErrorKind::Invalid, root.place.clone(), message));
    }
    let mut elements: Vec<&Element> = old.elements().iter().collect();
    elements.sort_by_key(|element| &element.name);
    for element in elements {
        let documents = comparison.grammar.document_with(element.id);
        if documents.best_document(false).is_none() {
            continue;
        }
        match new.find(&element.name) {
            Some(successor) => {
                comparison.content(element, successor)?;
                comparison.attributes(element, successor)?;
            }
            None => comparison.removed(element, &documents),
        }
    }
    Ok(comparison.breaks)
}

struct Comparison<'a> {
    old: &'a Dtd,
    new: &'a Dtd,
    ignored: &'a [Ignored],
    grammar: Grammar<'a>,
    /// Grammars for the breaks that take two attributes to show.
    paired: BTreeMap<attributes::Partner, Grammar<'a>>,
    breaks: Vec<Break>,
}

impl Comparison<'_> {
    fn removed(&mut self, element: &Element, documents: &Smallest) {
        let parents =
            self.grammar.parents[element.id.index()].iter().map(|&id| self.old.element(id));
        let parents = tags(parents.filter(|parent| self.new.find(&parent.name).is_some()), 6);
        let mut message = format!("<{}> is no longer declared", element.name);
        if !parents.is_empty() {
            message += &format!("; it was allowed in {parents}");
        }
        self.add(element, message, documents);
    }

    /// Adds a break in an element's content, if any of `documents` is valid.
    fn add(&mut self, element: &Element, message: String, documents: &Smallest) {
        if let Some(document) = documents.best_document(false) {
            self.breaks.push(Break {
                element: element.name.to_string(),
                attribute: None,
                message,
                old: Some(element.place.clone()),
                new: self.new.find(&element.name).map(|found| found.place.clone()),
                witness: witness::write(&self.grammar, self.new, document, &Site::default()),
                size: document.size,
            });
        }
    }
}

/// A sorted list such as `<a>, <b> and 3 others`.
fn tags<'a>(elements: impl Iterator<Item = &'a Element>, most: usize) -> String {
    let mut names: Vec<&str> = elements.map(|element| &*element.name).collect();
    names.sort_unstable();
    let shown: Vec<String> = names.iter().take(most).map(|name| format!("<{name}>")).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        others => format!("{} and {others} more", shown.join(", ")),
    }
}
