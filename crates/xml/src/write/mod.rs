//! The writer. It checks what a type cannot say; content models are its caller's promise.

mod atomic;
mod escape;

pub use atomic::AtomicFile;

use crate::dtd::{AttributeDeclaration, AttributeKind, Content, Presence};
use crate::error::quoted;
use crate::names::Names;
use crate::{AttributeId, Dtd, ElementId, chars, uri};
use rustc_hash::FxHashSet;
use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const BUFFER: usize = 64 << 10;

#[derive(Debug)]
pub enum WriteError {
    Io(io::Error),
    Invalid(String),
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            WriteError::Io(cause) => {
                write!(f, "cannot write the output: {}", crate::describe(cause))
            }
            WriteError::Invalid(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for WriteError {}

/// Buffers its output itself.
pub struct Writer<'a, W: Write> {
    out: W,
    buffer: Vec<u8>,
    dtd: Option<&'a Dtd>,
    /// The folder of a whole document; `None` for a fragment.
    folder: Option<PathBuf>,
    element_names: Names,
    attribute_names: Names,
    open: Vec<ElementId>,
    /// The last start tag still lacks its `>`.
    in_tag: bool,
    /// The attributes of that tag.
    written: Vec<AttributeId>,
    /// Browsers read `<p/>` as a start tag, so in XHTML only EMPTY elements are written so.
    for_browsers: bool,
    /// For each element of the DTD, its namespace declarations that have a value.
    namespaces: Vec<Vec<&'a AttributeDeclaration>>,
    /// The namespace declarations in force, each with the depth of its element.
    bound: Vec<(usize, AttributeId)>,
    ids: FxHashSet<Box<str>>,
    /// References that came before their ID, with the element and attribute that made each.
    references: Vec<(Box<str>, ElementId, AttributeId)>,
}

impl<'a, W: Write> Writer<'a, W> {
    /// A whole document. A DTD known only by its path is named relative to `folder`.
    pub fn document(out: W, dtd: Option<&'a Dtd>, folder: &Path) -> Self {
        let mut writer = Writer::fragment(out);
        writer.buffer.reserve(2 * BUFFER);
        writer.folder = Some(folder.to_owned());
        writer.dtd = dtd;
        if let Some(dtd) = dtd {
            writer.element_names = dtd.element_names.clone();
            writer.attribute_names = dtd.attribute_names.clone();
            let is_namespace = |found: &&AttributeDeclaration| {
                found.presence.value().is_some() && found.name.split(':').next() == Some("xmlns")
            };
            let elements = dtd.elements().iter();
            writer.namespaces = elements
                .map(|element| dtd.needed(element.id).filter(is_namespace).collect())
                .collect();
        }
        writer
    }

    /// Bare content: no declaration, DOCTYPE or final line break.
    pub fn fragment(out: W) -> Self {
        Writer {
            out,
            buffer: Vec::new(),
            dtd: None,
            folder: None,
            element_names: Names::default(),
            attribute_names: Names::default(),
            open: Vec::new(),
            in_tag: false,
            written: Vec::new(),
            for_browsers: false,
            namespaces: Vec::new(),
            bound: Vec::new(),
            ids: FxHashSet::default(),
            references: Vec::new(),
        }
    }

    /// Ids are the DTD's own for the names it has. Look each name up once.
    pub fn element_id(&mut self, name: &str) -> Result<ElementId, WriteError> {
        Ok(ElementId(self.element_names.intern(checked_name(name, "an element")?)))
    }

    pub fn attribute_id(&mut self, name: &str) -> Result<AttributeId, WriteError> {
        Ok(AttributeId(self.attribute_names.intern(checked_name(name, "an attribute")?)))
    }

    #[inline]
    pub fn start(&mut self, id: ElementId) -> Result<(), WriteError> {
        if self.open.is_empty() {
            self.prolog(id);
        }
        self.enter_content()?;
        self.buffer.push(b'<');
        self.element_names.write(id.0, &mut self.buffer);
        self.open.push(id);
        self.in_tag = true;
        self.written.clear();
        Ok(())
    }

    /// Adds to the element just started.
    #[inline]
    pub fn attribute(&mut self, id: AttributeId, value: &str) -> Result<(), WriteError> {
        let Some(&element) = self.open.last().filter(|_| self.in_tag) else {
            return Err(WriteError::Invalid(
                "an attribute must directly follow its start tag".into(),
            ));
        };
        if let Some(declaration) = self.dtd.and_then(|dtd| dtd.attribute(element, id))
            && (!matches!(declaration.kind, AttributeKind::Cdata)
                || matches!(declaration.presence, Presence::Fixed(_)))
        {
            self.check_value(element, declaration, value)?;
        }
        self.written.push(id);
        self.buffer.push(b' ');
        self.attribute_names.write(id.0, &mut self.buffer);
        self.buffer.extend_from_slice(b"=\"");
        escape::value(value, &mut self.buffer)
            .map_err(|letter| self.bad_value(element, id, value, &forbidden(letter)))?;
        self.buffer.push(b'"');
        Ok(())
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> Result<(), WriteError> {
        if text.is_empty() {
            return Ok(());
        }
        self.enter_content()?;
        escape::text(text, &mut self.buffer).map_err(|letter| {
            let within = self
                .open
                .last()
                .map(|id| format!(" in <{}>", self.element_names.all()[id.index()]));
            let (text, within) = (quoted(text), within.unwrap_or_default());
            WriteError::Invalid(format!("the text {text}{within} {}", forbidden(letter)))
        })
    }

    #[inline]
    pub fn end(&mut self) -> Result<(), WriteError> {
        let Some(&id) = self.open.last() else {
            return Err(WriteError::Invalid("there is no open element to end".into()));
        };
        if self.in_tag && (!self.for_browsers || self.is_void(id)) {
            self.end_attributes()?;
            self.buffer.extend_from_slice(b"/>");
        } else {
            self.enter_content()?;
            self.buffer.extend_from_slice(b"</");
            self.element_names.write(id.0, &mut self.buffer);
            self.buffer.push(b'>');
        }
        while self.bound.last().is_some_and(|&(depth, _)| depth == self.open.len()) {
            self.bound.pop();
        }
        self.open.pop();
        Ok(())
    }

    /// Checks IDREFs and flushes.
    pub fn finish(mut self) -> Result<W, WriteError> {
        if let Some((id, element, attribute)) =
            self.references.iter().find(|(id, ..)| !self.ids.contains(id))
        {
            return Err(self.bad_value(
                *element,
                *attribute,
                id,
                "refers to an ID that no element has",
            ));
        }
        if self.folder.is_some() {
            self.buffer.push(b'\n');
        }
        self.drain()?;
        self.out.flush().map_err(WriteError::Io)?;
        Ok(self.out)
    }

    #[cold]
    fn prolog(&mut self, root: ElementId) {
        let Some(folder) = &self.folder else { return };
        let name = &self.element_names.all()[root.index()];
        self.for_browsers = &**name == "html";
        let mut prolog = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        if let Some(dtd) = self.dtd.filter(|dtd| !dtd.embedded)
            && let Some(file) = dtd.files().first()
        {
            let identifiers = dtd.identifiers();
            let system = identifiers.system.clone().unwrap_or_else(|| uri::from_path(file, folder));
            prolog += &match &identifiers.public {
                Some(public) => format!("<!DOCTYPE {name} PUBLIC \"{public}\" \"{system}\">\n"),
                None => format!("<!DOCTYPE {name} SYSTEM \"{system}\">\n"),
            };
        }
        self.buffer.extend_from_slice(prolog.as_bytes());
    }

    fn is_void(&self, id: ElementId) -> bool {
        match self.dtd.and_then(|dtd| dtd.elements().get(id.index())) {
            Some(element) => element.content == Content::Empty,
            None => matches!(
                &*self.element_names.all()[id.index()],
                "area"
                    | "base"
                    | "br"
                    | "col"
                    | "embed"
                    | "hr"
                    | "img"
                    | "input"
                    | "link"
                    | "meta"
                    | "param"
                    | "source"
                    | "track"
                    | "wbr"
            ),
        }
    }

    #[inline]
    fn enter_content(&mut self) -> Result<(), WriteError> {
        if self.in_tag {
            self.end_attributes()?;
            self.buffer.push(b'>');
        }
        if self.buffer.len() >= BUFFER { self.drain() } else { Ok(()) }
    }

    #[inline]
    fn end_attributes(&mut self) -> Result<(), WriteError> {
        if let Some(&element) = self.open.last()
            && self.namespaces.get(element.index()).is_some_and(|found| !found.is_empty())
        {
            self.declare_namespaces(element)?;
        }
        self.in_tag = false;
        Ok(())
    }

    /// Writes the namespace declarations that the DTD would supply and that are not yet in force,
    /// so that the document means the same to a reader that skips the DTD.
    #[inline(never)]
    fn declare_namespaces(&mut self, element: ElementId) -> Result<(), WriteError> {
        for index in 0..self.namespaces[element.index()].len() {
            let declaration = self.namespaces[element.index()][index];
            if self.bound.iter().all(|&(_, id)| id != declaration.id) {
                self.bound.push((self.open.len(), declaration.id));
                if !self.written.contains(&declaration.id) {
                    self.attribute(
                        declaration.id,
                        declaration.presence.value().unwrap_or_default(),
                    )?;
                }
            }
        }
        Ok(())
    }

    fn drain(&mut self) -> Result<(), WriteError> {
        self.out.write_all(&self.buffer).map_err(WriteError::Io)?;
        self.buffer.clear();
        Ok(())
    }

    fn check_value(
        &mut self,
        element: ElementId,
        declaration: &AttributeDeclaration,
        written: &str,
    ) -> Result<(), WriteError> {
        let AttributeDeclaration { id, kind, presence, .. } = declaration;
        let collapsed = (*kind != AttributeKind::Cdata && !chars::is_collapsed(written))
            .then(|| chars::collapse(written));
        let value = collapsed.as_deref().unwrap_or(written);
        let is_unparsed =
            |name| self.dtd.is_some_and(|dtd| dtd.unparsed_entities().any(|found| found == name));
        let problem = match (kind, presence) {
            (_, Presence::Fixed(fixed)) if **fixed != *value => {
                format!("differs from its fixed value {}", quoted(fixed))
            }
            _ if !declaration.admits(value) => format!("is not {}", kind.description()),
            (AttributeKind::Entity | AttributeKind::Entities, _)
                if !value.split(' ').all(is_unparsed) =>
            {
                "does not name an unparsed entity of the DTD".to_owned()
            }
            (AttributeKind::Id, _) if !self.ids.insert(value.into()) => {
                "repeats an earlier ID".to_owned()
            }
            (AttributeKind::Idref | AttributeKind::Idrefs, _) => {
                let forward = value.split(' ').filter(|&name| !self.ids.contains(name));
                self.references.extend(forward.map(|name| (name.into(), element, *id)));
                return Ok(());
            }
            _ => return Ok(()),
        };
        Err(self.bad_value(element, *id, written, &problem))
    }

    #[cold]
    fn bad_value(
        &self,
        element: ElementId,
        id: AttributeId,
        value: &str,
        problem: &str,
    ) -> WriteError {
        let element = &self.element_names.all()[element.index()];
        let name = &self.attribute_names.all()[id.index()];
        WriteError::Invalid(format!("{name}={} on <{element}> {problem}", quoted(value)))
    }
}

fn checked_name<'n>(name: &'n str, what: &str) -> Result<&'n str, WriteError> {
    if chars::is_name(name) {
        Ok(name)
    } else {
        Err(WriteError::Invalid(format!("{} cannot be the name of {what}", quoted(name))))
    }
}

fn forbidden(letter: char) -> String {
    format!("holds the character U+{:04X}, which XML does not allow", u32::from(letter))
}
