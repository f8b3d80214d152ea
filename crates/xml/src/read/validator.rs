//! The open elements, and what their declarations allow next.

use super::attributes::{self, Links};
use super::sink::Slot;
use crate::dtd::{AttributeDeclaration, Model};
use crate::entity::{Expansion, Scope};
use crate::names::Guesser;
use crate::source::Source;
use crate::{AttributeId, Dtd, ElementId, Error, ErrorKind, Limits};
use bindery_regular::{Dfa, State};
use rustc_hash::{FxHashMap, FxHashSet};

/// Takes a validity error, and gives it back if reading should stop.
pub type Report<'a> = &'a mut dyn FnMut(Error) -> Result<(), Error>;

/// What one document is held to.
pub struct Rules<'a> {
    pub dtd: &'a Dtd,
    /// The internal subset, when `dtd` was given and so does not include it.
    pub subset: Option<&'a Dtd>,
    pub validating: bool,
    /// The root that the caller asks for, and the one that the DOCTYPE names.
    pub root: Option<&'a str>,
    pub doctype: Option<&'a str>,
    pub scope: Scope<'a>,
    /// An undeclared entity makes the document malformed, not just invalid.
    pub self_contained: bool,
}

pub struct Validator<'a> {
    pub rules: Rules<'a>,
    pub expansion: Expansion,
    /// The innermost open element.
    pub top: Open<'a>,
    /// The document, then the open elements around `top`.
    around: Vec<Open<'a>>,
    depth_limit: usize,
    pub(super) elements: Guesser,
    /// The last tag, as a context for guessing the next.
    pub(super) previous: usize,
    report: Report<'a>,
    /// The attributes of the current tag.
    pub(super) slots: Vec<Slot>,
    pub(super) scratch: String,
    pub(super) attributes: Guesser,
    /// How many start tags there have been, and for each attribute name the last that had it.
    pub(super) tags: u64,
    pub(super) last_tag: Vec<u64>,
    pub(super) subset_defaults: FxHashMap<ElementId, Vec<(AttributeId, &'a AttributeDeclaration)>>,
    pub(super) links: Links,
}

#[derive(Clone, Copy)]
pub struct Open<'a> {
    pub id: ElementId,
    pub model: &'a Model,
    state: State,
    /// Text here has been reported since the last child, so more of it is no news.
    reported: bool,
    start: Start,
}

/// Where a start tag is. An offset becomes a line only if the window moves while it is open.
#[derive(Clone, Copy)]
enum Start {
    Offset(usize),
    Line(usize),
}

impl<'a> Validator<'a> {
    pub fn new(rules: Rules<'a>, limits: &Limits, report: Report<'a>) -> Self {
        let mut element_names = rules.dtd.element_names.clone();
        let mut attribute_names = rules.dtd.attribute_names.clone();
        let subset_defaults =
            attributes::subset_defaults(&rules, &mut element_names, &mut attribute_names);
        Validator {
            rules,
            expansion: Expansion::new(limits),
            top: Open {
                id: ElementId(0),
                model: &Model::Document,
                state: State(0),
                reported: false,
                start: Start::Line(0),
            },
            around: Vec::new(),
            depth_limit: limits.depth,
            elements: Guesser::new(element_names),
            previous: 0,
            report,
            slots: Vec::new(),
            scratch: String::new(),
            last_tag: vec![0; attribute_names.all().len()],
            attributes: Guesser::new(attribute_names),
            tags: 0,
            subset_defaults,
            links: Links::default(),
        }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.around.len()
    }

    pub fn has_root(&self) -> bool {
        self.tags > 0
    }

    #[inline]
    pub fn top_name(&self) -> &str {
        &self.elements.names.all()[self.top.id.index()]
    }

    pub fn report(&mut self, error: Error) -> Result<(), Error> {
        (self.report)(error)
    }

    /// Enters the element whose start tag is at `at`.
    #[inline(always)]
    pub fn open(&mut self, id: ElementId, source: &Source, at: usize) -> Result<(), Error> {
        let model = if self.rules.validating { self.rules.dtd.model(id) } else { Ok(&Model::Any) };
        let allowed = match self.top.model {
            Model::Children(automaton) => {
                let next = automaton.step(self.top.state, id.0);
                self.top.state = next.unwrap_or(self.top.state);
                next.is_some()
            }
            Model::Mixed(elements) => elements.binary_search(&id).is_ok(),
            Model::Any | Model::Undeclared => true,
            Model::Empty | Model::Document => false,
        };
        let model = match model {
            Ok(model)
                if allowed
                    && !matches!(model, Model::Undeclared)
                    && self.depth() < self.depth_limit =>
            {
                model
            }
            _ => self.open_unusual(id, allowed, source, at)?,
        };
        self.around.push(Open { reported: false, ..self.top });
        self.top = Open { id, model, state: State(0), reported: false, start: Start::Offset(at) };
        self.tags += 1;
        self.slots.clear();
        self.scratch.clear();
        self.previous = 2 * id.index();
        Ok(())
    }

    /// The root, or an element that something is wrong with.
    #[cold]
    fn open_unusual(
        &mut self,
        id: ElementId,
        allowed: bool,
        source: &Source,
        at: usize,
    ) -> Result<&'a Model, Error> {
        let name = self.elements.names.all()[id.index()].clone();
        if self.depth() >= self.depth_limit {
            let message =
                format!("elements nest more deeply than the depth limit of {}", self.depth_limit);
            return Err(source.error(ErrorKind::Limit, at, message));
        }
        if self.depth() == 0 {
            self.check_root(&name, source, at)?;
        }
        if !self.rules.validating {
            return Ok(&Model::Any);
        }
        let dtd = self.rules.dtd;
        let model = dtd.model(id).map_err(|message| {
            source.error(ErrorKind::Limit, at, message).declared_at(&dtd.element(id).place)
        })?;
        let misplaced = !allowed && self.depth() > 0;
        let message = match model {
            Model::Undeclared
                if self.rules.subset.is_some_and(|subset| subset.find(&name).is_some()) =>
            {
                format!(
                    "<{name}> is declared only in the internal subset, which cannot extend the \
                     given DTD"
                )
            }
            Model::Undeclared => format!("<{name}> is not declared"),
            _ if misplaced => format!("<{name}> is not allowed here in <{}>", self.top_name()),
            _ => return Ok(model),
        };
        let error = source.invalid(at, message);
        self.report(if misplaced { self.with_expectation(error) } else { error })?;
        if let Model::Children(automaton) = self.top.model
            && misplaced
        {
            self.top.state = recover(automaton, self.top.state, id);
        }
        Ok(model)
    }

    fn check_root(&mut self, name: &str, source: &Source, at: usize) -> Result<(), Error> {
        if self.has_root() {
            return Err(source.malformed(
                at,
                format!("<{name}> is a second root element; a document has only one"),
            ));
        }
        if let Some(root) = self.rules.root.filter(|&root| root != name) {
            let error = source.invalid(at, format!("the root element is <{name}>"));
            self.report(error.expecting(vec![format!("<{root}>")]))
        } else if let Some(root) =
            self.rules.doctype.filter(|&root| root != name && self.rules.validating)
        {
            self.report(
                source.invalid(
                    at,
                    format!("the root element is <{name}>, but the DOCTYPE names {root}"),
                ),
            )
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub fn close(&mut self, source: &Source, at: usize) -> Result<(), Error> {
        if let Model::Children(automaton) = self.top.model
            && !automaton.is_accepting(self.top.state)
        {
            self.incomplete(source, at)?;
        }
        self.previous = 2 * self.top.id.index() + 1;
        self.top = self.around.pop().unwrap_or(self.top);
        Ok(())
    }

    #[cold]
    fn incomplete(&mut self, source: &Source, at: usize) -> Result<(), Error> {
        let error = source.invalid(at, format!("<{}> ends too early", self.top_name()));
        self.report(self.with_expectation(error))
    }

    #[inline]
    pub fn allow_text(&mut self, source: &Source, at: usize, what: &str) -> Result<(), Error> {
        match self.top.model {
            Model::Mixed(_) | Model::Any | Model::Undeclared => Ok(()),
            Model::Document | Model::Empty | Model::Children(_) => self.refuse(source, at, what),
        }
    }

    /// Checks a comment, processing instruction or entity reference.
    pub fn allow_markup(&mut self, source: &Source, at: usize, what: &str) -> Result<(), Error> {
        match self.top.model {
            Model::Empty => self.refuse(source, at, what),
            _ => Ok(()),
        }
    }

    #[cold]
    fn refuse(&mut self, source: &Source, at: usize, what: &str) -> Result<(), Error> {
        let message = match self.top.model {
            Model::Document => {
                return Err(
                    source.malformed(at, format!("{what} cannot stand outside the root element"))
                );
            }
            _ if std::mem::replace(&mut self.top.reported, true) => return Ok(()),
            Model::Empty => format!("<{}> is declared EMPTY, but holds {what}", self.top_name()),
            _ => format!("{what} is not allowed in <{}>", self.top_name()),
        };
        self.report(self.with_expectation(source.invalid(at, message)))
    }

    pub fn check_standalone_space(&mut self, source: &Source, at: usize) -> Result<(), Error> {
        if self.depth() == 0 || !self.rules.dtd.is_external(self.top.id) {
            return Ok(());
        }
        self.not_standalone(
            &format!("ignoring the white space in <{}>", self.top_name()),
            source,
            at,
        )
    }

    /// Reports the first thing that belies `standalone="yes"`; there is one remedy for them all.
    #[cold]
    pub(super) fn not_standalone(
        &mut self,
        what: &str,
        source: &Source,
        at: usize,
    ) -> Result<(), Error> {
        if !std::mem::replace(&mut self.rules.scope.standalone, false) {
            return Ok(());
        }
        let message = format!(
            "the document says standalone=\"yes\", but {what} takes an external declaration"
        );
        self.report(source.invalid(at, message))
    }

    /// Adds what the innermost element allows at this point, and its declaration.
    fn with_expectation(&self, error: Error) -> Error {
        let dtd = self.rules.dtd;
        let (mut expected, children, may_end) = match self.top.model {
            Model::Mixed(elements) => (vec!["text".to_owned()], elements.to_vec(), true),
            Model::Children(automaton) => {
                let edges = automaton.edges(self.top.state).iter();
                (
                    Vec::new(),
                    edges.map(|edge| ElementId(edge.0)).collect(),
                    automaton.is_accepting(self.top.state),
                )
            }
            _ => (Vec::new(), Vec::new(), true),
        };
        let mut names: Vec<&str> = children.iter().map(|&id| &*dtd.element(id).name).collect();
        names.sort_unstable();
        expected.extend(names.iter().map(|name| format!("<{name}>")));
        expected.extend(may_end.then(|| format!("</{}>", self.top_name())));
        error.expecting(expected).declared_at(&dtd.element(self.top.id).place)
    }

    /// Finds the lines of the start tags above `floor`, before the window drops them.
    pub fn note_lines(&mut self, source: &Source, floor: usize) {
        if self.depth() > floor {
            let around = &mut self.around[floor + 1..];
            let known = around.partition_point(|open| matches!(open.start, Start::Line(_)));
            for open in around[known..].iter_mut().chain([&mut self.top]) {
                open.start = Start::Line(open.line(source));
            }
        }
    }

    /// The innermost element, which must have started in `source`'s entity.
    pub fn describe_open(&self, source: &Source) -> String {
        format!("the <{}> of line {}", self.top_name(), self.top.line(source))
    }
}

impl Open<'_> {
    fn line(&self, source: &Source) -> usize {
        match self.start {
            Start::Offset(at) => source.place(at).line,
            Start::Line(line) => line,
        }
    }
}

/// Where to go on after a misplaced child, so that one mistake gives one error: past the child if
/// it could come soon, as when something before it is missing, and otherwise as if it were absent.
fn recover(automaton: &Dfa, state: State, child: ElementId) -> State {
    const REACH: usize = 64;
    let mut seen = FxHashSet::from_iter([state]);
    let mut nearest = vec![state];
    for index in 0..REACH {
        let Some(&from) = nearest.get(index) else {
            break;
        };
        if let Some(next) = automaton.step(from, child.0) {
            return next;
        }
        nearest.extend(
            automaton.edges(from).iter().map(|edge| edge.1).filter(|&next| seen.insert(next)),
        );
    }
    state
}
