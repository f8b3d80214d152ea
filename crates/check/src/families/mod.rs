//! Families of names, replaced by their instances.
//!
//! ```text
//! let /i([0-9]+)/ = $1 + 1 in i5 + i100     becomes     let i5 = 5 + 1 and i100 = 100 + 1 in i5 +
//! i100
//! ```
//!
//! One walk resolves each variable to the nearest binding or family that takes it. Where a family's
//! scope ends, its instances are made, and are then walked as part of the scope around the family.

mod instance;

use std::sync::Arc;

use bindery_regular::text::TextRegex;
use bindery_syntax::ast::{
    Binding, Bindings, Expression, ExpressionKind, Family, Module, Name, Pattern, PatternKind,
    PhraseKind, Statement,
};
use bindery_syntax::walk::{self, Scope, Visitor};
use bindery_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many expressions the instances of one file may hold. Nested families multiply.
const SIZE_LIMIT: usize = 2_000_000;

/// Leaves no `Family` and no `Group` in the module.
pub fn expand(module: &mut Module, diagnostics: &mut Vec<Diagnostic>) {
    let mut expander = Expander::default();
    for phrase in &mut module.phrases {
        expander.phrase(&mut phrase.kind);
    }
    for phrase in module.phrases.iter_mut().rev() {
        if let PhraseKind::Family(family) = &phrase.kind {
            phrase.kind = PhraseKind::Let(expander.close(family));
        }
    }
    expander.finish(diagnostics);
}

pub fn expand_expression(expression: &mut Expression, diagnostics: &mut Vec<Diagnostic>) {
    let mut expander = Expander::default();
    expander.expression(expression);
    expander.finish(diagnostics);
}

#[derive(Default)]
struct Expander {
    scope: Scope,
    /// The families in scope, outermost first.
    families: Vec<OpenFamily>,
    /// By the place of its source. `None` is a faulty family, which has been reported.
    regexes: FxHashMap<Span, Option<TextRegex>>,
    /// Whether a family has had an instance. One inside another's definition is met many times.
    used: FxHashMap<Span, bool>,
    size: usize,
    diagnostics: Vec<Diagnostic>,
}

struct OpenFamily {
    regex: Option<TextRegex>,
    /// Variables at this depth or deeper are bound inside the family.
    depth: usize,
    first_uses: FxHashMap<Arc<str>, Span>,
}

impl Expander {
    fn phrase(&mut self, phrase: &mut PhraseKind) {
        match phrase {
            PhraseKind::Let(group) => walk::bindings(self, group),
            PhraseKind::Family(family) => self.open(family),
            PhraseKind::Expression(expression) => self.expression(expression),
            PhraseKind::External { name, .. } => self.scope.bind(&name.text),
            PhraseKind::Class(class) => {
                class.methods.iter().for_each(|(name, _)| self.scope.bind(&name.text));
                class.defaults.iter_mut().for_each(|method| walk::definition(self, method));
            }
            PhraseKind::Instance(instance) => {
                instance.methods.iter_mut().for_each(|method| walk::definition(self, method));
            }
            _ => {}
        }
    }

    fn open(&mut self, family: &Family) {
        let regex = self.regexes.entry(family.regex.span).or_insert_with(|| {
            let regex =
                compile(&family.regex).map_err(|error| self.diagnostics.push(*error)).ok()?;
            instance::check_groups(family, &regex, &mut self.diagnostics);
            Some(regex)
        });
        let (regex, depth) = (regex.clone(), self.scope.depth());
        self.families.push(OpenFamily { regex, depth, first_uses: FxHashMap::default() });
    }

    /// Ends the scope of the innermost family, and gives its instances.
    fn close(&mut self, family: &Family) -> Bindings {
        let mut group = Bindings { recursive: false, bindings: Vec::new() };
        let Some(OpenFamily { regex, depth, first_uses }) = self.families.pop() else {
            return group;
        };
        self.scope.leave(depth);
        let mut uses: Vec<Name> =
            first_uses.into_iter().map(|(text, span)| Name { text, span }).collect();
        uses.sort_by(|one, other| (one.span, &one.text).cmp(&(other.span, &other.text)));
        let Some(regex) = regex else { return group };
        *self.used.entry(family.regex.span).or_default() |= !uses.is_empty();
        for name in uses {
            let mut binding = if self.size > SIZE_LIMIT {
                failed(family, &name)
            } else {
                let (binding, size) = instance::make(family, &regex, &name, &mut self.diagnostics);
                self.size += size;
                if self.size > SIZE_LIMIT {
                    let message =
                        format!("the instances of families pass {SIZE_LIMIT} expressions");
                    self.diagnostics.push(Diagnostic::error(family.regex.span, message));
                }
                binding
            };
            walk::definition(self, &mut binding);
            group.bindings.push(binding);
        }
        group
    }

    fn use_variable(&mut self, name: &Name) {
        if self.families.is_empty() || !instance::is_variable(&name.text) {
            return;
        }
        let bound = self.scope.depth_of(&name.text);
        let taker = (self.families.iter_mut().rev())
            .take_while(|family| bound < Some(family.depth))
            .find(|family| family.regex.as_ref().is_some_and(|it| it.is_whole_match(&name.text)));
        if let Some(family) = taker {
            let first = family.first_uses.entry(name.text.clone()).or_insert(name.span);
            *first = name.span.min(*first);
        }
    }

    fn stray_group(&mut self, span: Span) {
        let error = Diagnostic::error(span, "a group is known only in the definition of a family");
        self.diagnostics.push(error.note("as in `let /i([0-9]+)/ = $1 + 1`"));
    }

    fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) {
        for (span, _) in self.used.into_iter().filter(|(_, used)| !used && self.size <= SIZE_LIMIT)
        {
            let warning = Diagnostic::warning(span, "this family matches no name")
                .note("the whole of a variable that is free after the definition must match");
            self.diagnostics.push(warning);
        }
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        let mut seen = FxHashSet::default();
        self.diagnostics.retain(|each| seen.insert((each.span, each.message.clone())));
        diagnostics.append(&mut self.diagnostics);
    }
}

impl Visitor for Expander {
    fn scope(&mut self) -> &mut Scope {
        &mut self.scope
    }

    fn expression(&mut self, expression: &mut Expression) {
        match &mut expression.kind {
            ExpressionKind::Variable(path) if path.modules.is_empty() => {
                self.use_variable(&path.name)
            }
            ExpressionKind::Group(_) => {
                self.stray_group(expression.span);
                expression.kind = ExpressionKind::Error;
            }
            _ => walk::expression(self, expression),
        }
    }

    fn block(&mut self, statements: &mut [Statement], result: &mut Expression) {
        for statement in &mut *statements {
            match statement {
                Statement::Family(family) => self.open(family),
                other => self.statement(other),
            }
        }
        self.expression(result);
        for statement in statements.iter_mut().rev() {
            if let Statement::Family(family) = statement {
                *statement = Statement::Let(self.close(family));
            }
        }
    }

    fn xml_name(&mut self, name: &mut Name) {
        if name.text.contains('$') {
            self.stray_group(name.span);
        }
    }
}

fn compile(source: &Name) -> Result<TextRegex, Box<Diagnostic>> {
    TextRegex::new(&source.text).map_err(|error| {
        let width = source.text[error.offset..].chars().next().map_or(0, char::len_utf8);
        let start = source.span.start + error.offset as u32;
        let span = Span { start, end: start + width as u32, ..source.span };
        Box::new(Diagnostic::error(span, format!("malformed regular expression: {error}")))
    })
}

/// An instance that has an error in place of its value.
fn failed(family: &Family, name: &Name) -> Binding {
    let span = family.regex.span;
    let defined = Name { text: name.text.clone(), span };
    Binding {
        pattern: Pattern { kind: PatternKind::Variable(defined), span },
        signature: None,
        parameters: Vec::new(),
        result: None,
        value: Expression { kind: ExpressionKind::Error, span },
        first_use: Some(name.span),
    }
}
