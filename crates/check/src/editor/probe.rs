//! Finding out what kind of place the cursor is in.
//!
//! Text that is being typed rarely parses. So the word at the cursor is replaced by a probe, with
//! whatever would make it a whole tag or attribute, and the parser says where the probe ended up.

use std::ops::Range;
use std::sync::Arc;

use bindery_syntax::ast::{
    self, Dialect, Expression, ExpressionKind, Literal, Pattern, PatternKind, PhraseKind, Selector,
    Step, TypeDefinition, TypeKind,
};
use bindery_syntax::walk::{self, Scope, Visitor};
use bindery_syntax::{FileId, Span};

/// Both a variable and an XML name.
pub(crate) const PROBE: &str = "bindery_probe";

pub(super) struct Probed {
    pub text: String,
    /// The word that the probe replaced.
    pub word: Range<usize>,
    /// Whether the word is the name of a tag or attribute that is already there.
    pub whole: bool,
    pub site: Site,
}

/// Spans are in the probed text, and their files are not set.
pub(super) enum Site {
    Name,
    Child(Markup),
    EndTag(Arc<str>),
    Attribute(Markup),
    AttributeValue(Markup, Arc<str>),
    /// With the span of the path's subject.
    Step(Span, Step),
    SchemaElement(Vec<ast::Name>),
}

/// The elements around the probe, outermost first.
#[derive(Clone, Default)]
pub(super) struct Markup {
    /// For a pattern, what it is matched against.
    pub subject: Option<Span>,
    pub elements: Vec<Outline>,
}

#[derive(Clone)]
pub(super) struct Outline {
    pub span: Span,
    pub tag: Arc<str>,
    pub attributes: Vec<Arc<str>>,
    pub children: Vec<Span>,
}

pub(super) fn probe(text: &str, offset: usize, dialect: Dialect) -> Probed {
    let in_markup = |own: char| own.is_alphanumeric() || "_-.:".contains(own);
    let word = word_at(text, offset, in_markup);
    let (before, after) = (&text[..word.start], &text[word.end..]);
    let next_word = after.trim_start().trim_start_matches(in_markup);
    let in_tag = after.starts_with(['>'])
        || after.trim_start().starts_with("/>")
        || next_word.starts_with('=');
    let (cut, ending, whole) = match () {
        () if before.ends_with("/<") || before.ends_with(".<") => (0, ">", after.starts_with('>')),
        () if before.ends_with('<') => (0, "/>", in_tag),
        () if before.ends_with("</") => (1, "/>", false),
        () if before.ends_with("/@") => (0, "", true),
        () if before.ends_with("=\"") => (0, "\"", after.starts_with('"')),
        () => (0, "=\"\"", after.starts_with('=')),
    };
    let probed =
        [&before[..before.len() - cut], PROBE, if whole { "" } else { ending }, after].concat();
    let mut finder = Finder::default();
    for mut phrase in bindery_syntax::parse(&probed, FileId::default(), dialect).0.phrases {
        finder.phrase(&mut phrase.kind);
    }
    match finder.found {
        Some(Site::Child(markup)) if cut == 1 && markup.elements.len() > 1 => {
            let site = Site::EndTag(markup.elements[markup.elements.len() - 2].tag.clone());
            Probed { text: probed, word, whole: after.starts_with('>'), site }
        }
        Some(site) if cut == 0 => Probed { text: probed, word, whole, site },
        _ => {
            let word = word_at(text, offset, |own| own.is_alphanumeric() || "_'".contains(own));
            let text = [&text[..word.start], PROBE, &text[word.end..]].concat();
            Probed { text, word, whole: true, site: Site::Name }
        }
    }
}

fn word_at(text: &str, offset: usize, is_part: impl Fn(char) -> bool) -> Range<usize> {
    let start = text[..offset].trim_end_matches(&is_part).len();
    start..text.len() - text[offset..].trim_start_matches(&is_part).len()
}

#[derive(Default)]
struct Finder {
    scope: Scope,
    /// The subject of the innermost match.
    subject: Option<Span>,
    around: Markup,
    found: Option<Site>,
}

impl Finder {
    fn phrase(&mut self, phrase: &mut PhraseKind) {
        match phrase {
            PhraseKind::Let(group) => walk::bindings(self, group),
            PhraseKind::Family(ast::Family { parameters, result, value, .. }) => {
                walk::function(self, parameters, result.as_mut(), value);
            }
            PhraseKind::Class(ast::Class { defaults: methods, .. })
            | PhraseKind::Instance(ast::Instance { methods, .. }) => {
                methods.iter_mut().for_each(|method| walk::definition(self, method));
            }
            PhraseKind::Types(declarations) => {
                for declaration in declarations {
                    if let TypeDefinition::Alias(written) = &mut declaration.definition {
                        self.written_type(written);
                    }
                }
            }
            PhraseKind::Expression(expression) => self.expression(expression),
            _ => {}
        }
    }

    fn enter<Tree>(
        &mut self,
        element: &ast::Element<Tree>,
        span: Span,
        span_of: impl Fn(&Tree) -> Span,
        is_probe: impl Fn(&Tree) -> bool,
    ) {
        let tag = element.tag.as_ref().map_or("_".into(), |tag| tag.text.clone());
        let attributes: Vec<_> = element.attributes.iter().map(|own| own.0.text.clone()).collect();
        let children = element.content.iter().map(span_of).collect();
        let (is_child, is_attribute) = (&*tag == PROBE, attributes.contains(&PROBE.into()));
        self.around.elements.push(Outline { span, tag, attributes, children });
        if is_child {
            self.found = Some(Site::Child(self.around.clone()));
        } else if is_attribute {
            self.found = Some(Site::Attribute(self.around.clone()));
        } else if let Some((name, _)) = element.attributes.iter().find(|own| is_probe(&own.1)) {
            self.found = Some(Site::AttributeValue(self.around.clone(), name.text.clone()));
        }
    }
}

fn is_probe(literal: &Literal) -> bool {
    matches!(literal, Literal::String(text) if &**text == PROBE)
}

impl Visitor for Finder {
    fn scope(&mut self) -> &mut Scope {
        &mut self.scope
    }

    fn expression(&mut self, node: &mut Expression) {
        let (subject, depth) = (self.subject, self.around.elements.len());
        match &node.kind {
            ExpressionKind::Element(element) => self.enter(
                element,
                node.span,
                |child| child.span,
                |value| matches!(&value.kind, ExpressionKind::Literal(own) if is_probe(own)),
            ),
            ExpressionKind::Match(matched, _) | ExpressionKind::For(matched, _) => {
                self.subject = Some(matched.span);
            }
            ExpressionKind::Path(from, step) => {
                let names = match &**step {
                    Step::Attribute(name) => std::slice::from_ref(name),
                    Step::Children(Selector::Tags(tags))
                    | Step::Descendants(Selector::Tags(tags)) => tags,
                    _ => &[],
                };
                if names.iter().any(|name| &*name.text == PROBE) {
                    self.found = Some(Site::Step(from.span, (**step).clone()));
                }
            }
            _ => {}
        }
        walk::expression(self, node);
        self.around.elements.truncate(depth);
        self.subject = subject;
    }

    fn pattern(&mut self, node: &mut Pattern) {
        let PatternKind::Element(element) = &node.kind else { return walk::pattern(self, node) };
        let outer = self.around.clone();
        if self.around.subject.is_none() {
            self.around =
                Markup { subject: self.subject.or(Some(node.span)), elements: Vec::new() };
        }
        self.enter(
            element,
            node.span,
            |child| child.span,
            |value| matches!(&value.kind, PatternKind::Literal(own) if is_probe(own)),
        );
        walk::pattern(self, node);
        self.around = outer;
    }

    fn written_type(&mut self, node: &mut ast::Type) {
        match &node.kind {
            TypeKind::SchemaElement(qualifier, tags)
                if tags.iter().any(|tag| &*tag.text == PROBE) =>
            {
                self.found = Some(Site::SchemaElement(qualifier.clone()));
            }
            _ => walk::written_type(self, node),
        }
    }
}
