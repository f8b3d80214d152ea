//! Answers for an editor, from a checker with [`Options::index`](crate::Options::index).

mod complete;
mod probe;

use bindery_syntax::{FileId, Span};
use bindery_xml::Place;

pub use self::complete::{Completion, CompletionKind, Completions};
pub(crate) use self::probe::PROBE;
use crate::Checker;
use crate::index::Target;
use crate::typed::{BindingId, BindingKind};
use crate::types::{Node, Type};

pub struct Hover {
    pub span: Span,
    /// A type or a declaration, in source syntax.
    pub code: String,
    /// The comment above the definition.
    pub comment: Option<String>,
}

pub enum Definition {
    Source(Span),
    Schema(Place),
}

/// A top-level binding.
pub struct Symbol {
    pub span: Span,
    pub name: String,
    pub shown_type: String,
    pub is_function: bool,
}

impl Checker {
    pub fn hover(&mut self, file: FileId, offset: usize) -> Option<Hover> {
        let dialect = self.source(file).dialect();
        let colon = if dialect == Default::default() { ":" } else { "::" };
        if let Some(binding) = self.binding_at(file, offset) {
            let (name, span) =
                (&self.inference.binding(binding).name, self.inference.binding(binding).span);
            let code = format!("{name} {colon} ") + &self.show_scheme(binding, dialect);
            return Some(Hover { span, code, comment: self.comment_above(span) });
        }
        let index = self.inference.index.as_ref()?;
        let name = innermost(&index.definitions, file, offset);
        let typed = innermost(&index.types, file, offset);
        match (name, typed) {
            (Some((span, Target::Element(element))), _) if !self.text_of(span).starts_with('/') => {
                Some(Hover { span, code: self.show_element(element)?, comment: None })
            }
            (Some((span, Target::Source(declared))), _) => {
                // A use shows the type that it has there, which may be more special.
                let used = typed.filter(|typed| typed.0.end == span.end).map(|typed| typed.1);
                let binding = self.binding_at(declared.file, declared.start as usize);
                let name = format!("{} {colon} ", self.text_of(span));
                let code = match (binding, used) {
                    (Some(_), Some(used)) => name + &self.inference.types.show(used, dialect),
                    (Some(binding), None) => name + &self.show_scheme(binding, dialect),
                    (None, _) => self.declaration_at(declared),
                };
                Some(Hover { span, code, comment: self.comment_above(declared) })
            }
            (_, Some((span, found))) if found != Type::ERROR => {
                Some(Hover { span, code: self.inference.types.show(found, dialect), comment: None })
            }
            _ => None,
        }
    }

    pub fn definition(&mut self, file: FileId, offset: usize) -> Option<Definition> {
        let index = self.inference.index.as_ref()?;
        match innermost(&index.definitions, file, offset).map(|found| found.1) {
            Some(Target::Source(span)) => Some(Definition::Source(span)),
            Some(Target::Element(element)) => {
                let place = self.inference.types.declared_at(element).map(Definition::Schema);
                place.or_else(|| match self.inference.types.node(element) {
                    Node::Alias(alias, _) => {
                        self.inference.alias_spans.get(alias).copied().map(Definition::Source)
                    }
                    _ => None,
                })
            }
            None => Some(Definition::Source(
                self.inference.binding(self.binding_at(file, offset)?).span,
            )),
        }
    }

    /// The declaration of the name at a place, and then its uses in the program's files.
    pub fn references(&self, file: FileId, offset: usize) -> Vec<Span> {
        let names = self.inference.index.iter().flat_map(|index| &index.definitions);
        let mut uses: Vec<_> = names
            .filter_map(|&(span, target)| match target {
                Target::Source(declared) => Some((span, declared)),
                Target::Element(_) => None,
            })
            .collect();
        uses.sort_unstable();
        uses.dedup();
        let here =
            uses.iter().find(|pair| touches(pair.0, file, offset) || touches(pair.1, file, offset));
        let Some(&(used, declared)) = here else { return Vec::new() };
        // A variant's constructors all lead to its declaration, so their names tell them apart.
        let name = self.text_of(if touches(used, file, offset) { used } else { declared });
        let same = uses.iter().filter(|pair| pair.1 == declared && self.text_of(pair.0) == name);
        [declared].into_iter().chain(same.map(|pair| pair.0)).collect()
    }

    pub fn symbols(&mut self, file: FileId) -> Vec<Symbol> {
        let dialect = self.source(file).dialect();
        let mut symbols = Vec::new();
        for id in (0..self.inference.bindings.len() as u32).map(BindingId) {
            let binding = self.inference.binding(id).clone();
            if binding.span.file == file
                && binding.kind == BindingKind::Global
                && self.is_written(id)
            {
                symbols.push(Symbol {
                    span: binding.span,
                    name: binding.name.to_string(),
                    shown_type: self.show_scheme(id, dialect),
                    is_function: self.is_function(id),
                });
            }
        }
        symbols
    }

    fn binding_at(&self, file: FileId, offset: usize) -> Option<BindingId> {
        let mut all = (0..self.inference.bindings.len() as u32).map(BindingId);
        all.find(|&id| {
            touches(self.inference.binding(id).span, file, offset) && self.is_written(id)
        })
    }

    /// Whether the user wrote this name, as opposed to the checker or a family.
    fn is_written(&self, id: BindingId) -> bool {
        let binding = self.inference.binding(id);
        self.text_of(binding.span).trim_matches(['(', ' ', ')']) == &*binding.name
    }

    fn is_function(&mut self, id: BindingId) -> bool {
        matches!(self.inference.form(self.inference.binding(id).scheme.body), Node::Function(..))
    }

    fn text_of(&self, span: Span) -> &str {
        self.source(span.file).text.get(span.range()).unwrap_or_default()
    }

    /// Its required attributes and its content. Most elements have too many optional ones to read.
    fn show_element(&mut self, element: Type) -> Option<String> {
        let types = &mut self.inference.types;
        let mut form = (*types.as_element(element)?).clone();
        let count = form.attributes.len();
        if count > 4 {
            form.attributes.retain(|own| types.is_subtype(Type::EMPTY, own.1) == Ok(false));
        }
        let hidden = count - form.attributes.len();
        form.content = types.expand(form.content);
        let short = types.element(form);
        let shown = types.show(short, Default::default());
        Some(if hidden == 0 {
            shown
        } else {
            format!("{shown}\n(* and {hidden} optional attributes *)")
        })
    }

    /// The first lines of a declaration: those that are indented under its own.
    fn declaration_at(&self, name: Span) -> String {
        let text = &self.source(name.file).text;
        let mut lines = text[line_start(text, name)..].lines();
        let first = lines.next();
        let rest = lines.take_while(|line| line.starts_with([' ', '\t', '|'])).take(20);
        first.into_iter().chain(rest).collect::<Vec<_>>().join("\n")
    }

    fn comment_above(&self, name: Span) -> Option<String> {
        let text = &self.source(name.file).text;
        let (before, line) = text.split_at(line_start(text, name));
        let words = line.get(..name.start as usize - before.len())?.split_whitespace();
        let mut words = words.filter(|word| *word != "(");
        words
            .all(|word| ["let", "rec", "and", "type", "external", "val"].contains(&word))
            .then_some(())?;
        let comment =
            before.strip_suffix('\n')?.trim_end_matches([' ', '\r']).strip_suffix("*)")?;
        let (lead, comment) = comment.rsplit_once("(*")?;
        let alone = lead.rsplit('\n').next()?.trim().is_empty();
        let lines = comment.trim_start_matches('*').trim().lines().map(str::trim);
        alone.then(|| lines.collect::<Vec<_>>().join("\n"))
    }
}

fn line_start(text: &str, span: Span) -> usize {
    text.get(..span.start as usize).and_then(|before| before.rfind('\n')).map_or(0, |at| at + 1)
}

/// A cursor just after a name is on it.
fn touches(span: Span, file: FileId, offset: usize) -> bool {
    span.file == file && span.start < span.end && (span.start..=span.end).contains(&(offset as u32))
}

fn innermost<T: Copy>(entries: &[(Span, T)], file: FileId, offset: usize) -> Option<(Span, T)> {
    let around = entries.iter().filter(|entry| touches(entry.0, file, offset));
    around.min_by_key(|entry| entry.0.range().len()).copied()
}
