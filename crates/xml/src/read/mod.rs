//! The reader: one pass that parses, validates and feeds a [`Sink`].

mod attributes;
mod content;
pub mod prolog;
mod sink;
mod tag;
mod validator;

pub use sink::{Attribute, Attributes, Rejection, Sink};

use crate::dtd::{self, Doctype};
use crate::entity::Scope;
use crate::input::{Window, markup};
use crate::resolve::Resolver;
use crate::{Catalog, Dtd, Error, Input, Limits};
use content::Parser;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use validator::{Report, Rules, Validator};

/// `Default` validates against the document's DOCTYPE, with the system catalog.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Stands in for the external subset, and alone decides what is valid. The internal subset
    /// can still declare entities, and give defaults to attributes that this DTD declares.
    pub dtd: Option<Arc<Dtd>>,
    /// The name that the root element must have.
    pub root: Option<String>,
    /// Checks no validity constraint, and does without an external subset that cannot be found.
    pub well_formed: bool,
    /// Folders besides the document's own that its external entities may be read from.
    pub allow: Vec<PathBuf>,
    pub catalog: Arc<Catalog>,
    pub limits: Limits,
    /// Is told of what XML allows but is probably a mistake.
    pub warn: Option<fn(&Error)>,
}

/// Reads any number of documents, from any number of threads.
pub struct Reader {
    options: Options,
    /// External subsets by their real paths, for documents that declare nothing themselves.
    subsets: Mutex<FxHashMap<PathBuf, Result<Arc<Dtd>, Error>>>,
}

/// What a document's DOCTYPE comes to.
struct Declarations {
    root: String,
    dtd: Arc<Dtd>,
    self_contained: bool,
}

impl Reader {
    pub fn new(options: Options) -> Reader {
        Reader { options, subsets: Mutex::default() }
    }

    /// Stops at the first error.
    pub fn read<S: Sink>(&self, input: Input, sink: &mut S) -> Result<(), Error> {
        self.run(input, sink, &mut Err)
    }

    /// Reports every error, up to the first that leaves the rest unreadable or until told to stop.
    pub fn validate(&self, input: Input, mut report: impl FnMut(Error) -> ControlFlow<()>) {
        let mut stopped = false;
        let outcome = self.run(input, &mut (), &mut |error| {
            stopped = report(error.clone()).is_break();
            if stopped { Err(error) } else { Ok(()) }
        });
        if let Some(error) = outcome.err().filter(|_| !stopped) {
            let _ = report(error);
        }
    }

    fn run<S: Sink>(&self, input: Input, sink: &mut S, report: Report) -> Result<(), Error> {
        let Options { dtd: given, limits, .. } = &self.options;
        let resolver = Resolver {
            catalog: &self.options.catalog,
            limits,
            confinement: Some((input.name(), &self.options.allow)),
        };
        let mut window = Window::open(input, limits)?;
        let markup::Declaration { end, standalone } =
            window.declaration(markup::Entity::Document)?;
        let mut at = prolog::miscellany(&mut window, end, sink)?;
        let mut own = None;
        if prolog::is_doctype(&window, at) {
            let mut parser = dtd::Parser::new(resolver);
            let doctype = parser.doctype(&mut window, at, standalone)?;
            for (target, data) in parser.instructions.iter().filter(|_| S::VERBATIM) {
                sink.instruction(target, data);
            }
            let self_contained = parser.self_contained;
            let dtd = self.complete(parser, &doctype, &window)?;
            sink.doctype(&doctype.name, &dtd);
            at = prolog::miscellany(&mut window, doctype.end, sink)?;
            own = Some(Declarations { root: doctype.name, dtd, self_contained });
        }

        let source = window.source();
        if !source.text[at..].starts_with('<') {
            return Err(source.expected(at, "the root element"));
        }
        let empty = Dtd::empty();
        let own_dtd = own.as_ref().map_or(&empty, |own| &own.dtd);
        let dtd = given.as_deref().unwrap_or(own_dtd);
        let validating = !self.options.well_formed && (given.is_some() || own.is_some());
        if validating && given.is_none() {
            own_dtd.faults.iter().cloned().try_for_each(&mut *report)?;
        } else if !validating && !self.options.well_formed {
            report(source.invalid(at, "the document has no DOCTYPE to be validated against"))?;
        }
        let rules = Rules {
            dtd,
            subset: given.is_some().then_some(own_dtd),
            validating,
            root: self.options.root.as_deref(),
            doctype: own.as_ref().map(|own| own.root.as_str()),
            scope: Scope {
                tables: [&own_dtd.entities, &dtd.entities],
                standalone: standalone && given.is_none(),
            },
            self_contained: given.is_none()
                && (standalone || own.as_ref().is_none_or(|own| own.self_contained)),
        };
        Parser::new(Validator::new(rules, limits, report), resolver, self.options.warn, sink)
            .document(window, at)
    }

    /// Adds the external subset to the internal one, unless a given DTD stands in for it.
    fn complete(
        &self,
        mut parser: dtd::Parser,
        doctype: &Doctype,
        window: &Window,
    ) -> Result<Arc<Dtd>, Error> {
        let subset = match self.options.dtd {
            Some(_) => None,
            None if self.options.well_formed => {
                doctype.locate_subset(window, parser.resolver).ok().flatten()
            }
            None => doctype.locate_subset(window, parser.resolver)?,
        };
        let Some(subset) = subset else {
            return Ok(Arc::new(parser.finish()));
        };
        let load = || {
            parser.external_subset(Window::open(Input::Path(&subset), &self.options.limits)?)?;
            Ok(Arc::new(parser.finish()))
        };
        match subset.canonicalize() {
            Ok(real) if !doctype.declares => {
                let mut subsets = self.subsets.lock().unwrap_or_else(PoisonError::into_inner);
                // A batch in which each document has its own DTD must not keep them all.
                if subsets.len() > 32 {
                    subsets.clear();
                }
                subsets.entry(real).or_insert_with(load).clone()
            }
            _ => load(),
        }
    }
}
