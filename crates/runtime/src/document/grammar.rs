//! Validation against a type that was written by hand, while the values are built.
//!
//! XML cannot tell empty text from none, nor indentation from text. So blank text is kept only if
//! the type allows it before the tag that follows, and `""` is supplied where a string is needed.

use bindery_core::tree::{Child, Grammar, Name, Rule};
use bindery_xml::{Attributes, ElementId, Rejection, Sink};

use super::alternatives;
use super::build::Builder;
use crate::Value;

/// A rule that an open element may still fit, and how far its content has come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Thread {
    rule: u32,
    state: u32,
}

pub struct Validator<'a> {
    grammar: &'a Grammar,
    builder: Builder<'a>,
    /// The threads of all open elements, the innermost last.
    threads: Vec<Thread>,
    /// Where each open element's threads start.
    starts: Vec<usize>,
    /// White space that the next tag will decide about.
    blank: String,
    scratch: Vec<Thread>,
    rules: Vec<u32>,
}

impl<'a> Validator<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Validator {
            grammar,
            builder: Builder::new(None),
            threads: Vec::new(),
            starts: Vec::new(),
            blank: String::new(),
            scratch: Vec::new(),
            rules: Vec::new(),
        }
    }

    pub fn finish(self) -> Value {
        self.builder.finish()
    }

    fn rule(&self, index: u32) -> &'a Rule {
        &self.grammar.rules[index as usize]
    }

    fn current(&self) -> &[Thread] {
        &self.threads[self.starts.last().copied().unwrap_or_default()..]
    }

    fn edges(&self, thread: Thread) -> &'a [(Child, u32)] {
        &self.rule(thread.rule).content[thread.state as usize].edges
    }

    fn accepts(&self, thread: Thread) -> bool {
        self.rule(thread.rule).content[thread.state as usize].accepting
    }

    /// The threads that follow from the current ones over a child.
    fn after(&self, fits: impl Fn(&Child) -> bool + Copy) -> impl Iterator<Item = Thread> {
        self.current().iter().flat_map(move |&thread| {
            let edges = self.edges(thread).iter().filter(move |(child, _)| fits(child));
            edges.map(move |&(_, state)| Thread { state, ..thread })
        })
    }

    /// Moves over a child, if any thread can.
    fn advance(&mut self, fits: impl Fn(&Child) -> bool + Copy) -> bool {
        let mut next = std::mem::take(&mut self.scratch);
        next.extend(self.after(fits));
        next.sort_unstable();
        next.dedup();
        let moved = !next.is_empty();
        if moved {
            self.threads.truncate(self.threads.len() - self.current().len());
            self.threads.append(&mut next);
        }
        self.scratch = next;
        moved
    }

    /// Decides whether blank or empty text stands before a tag, which a thread must be `ready` for.
    fn settle_text(&mut self, ready: impl Fn(&Self, Thread) -> bool) -> Result<(), Rejection> {
        let mut blank = std::mem::take(&mut self.blank);
        let helps =
            |text: &str| self.after(|child| takes(child, text)).any(|next| ready(self, next));
        let text = if !blank.is_empty() && helps(&blank) {
            Some(blank.as_str())
        } else if self.current().iter().any(|&thread| ready(self, thread)) {
            None
        } else {
            helps("").then_some("")
        };
        if let Some(text) = text {
            self.advance(|child| takes(child, text));
            self.builder.text(text)?;
        }
        blank.clear();
        self.blank = blank;
        Ok(())
    }

    /// The rules that a thread's next child may have.
    fn next_rules(&self, thread: Thread) -> impl Iterator<Item = u32> + use<'a> {
        self.edges(thread).iter().filter_map(|(child, _)| match child {
            Child::Element(rule) => Some(*rule),
            _ => None,
        })
    }

    fn has_tag(&self, rule: u32, tag: Name) -> bool {
        self.rule(rule).tag.is_none_or(|wanted| wanted == tag)
    }

    fn describe(&self, child: &Child) -> String {
        match child {
            Child::AnyText => "text".to_owned(),
            Child::Text(text) => format!("{text:?}"),
            Child::Element(rule) => match self.rule(*rule).tag {
                Some(tag) => format!("<{}>", tag.text()),
                None => "an element".to_owned(),
            },
        }
    }

    fn unexpected(&self, what: &str) -> Rejection {
        let Some(parent) = self.builder.current().map(Name::text) else {
            let roots = self.grammar.roots.iter().map(|&root| self.describe(&Child::Element(root)));
            return format!(
                "the root element is {what}; expected {}",
                alternatives(roots.collect())
            );
        };
        let edges = self.current().iter().flat_map(|&thread| self.edges(thread));
        let mut expected: Vec<_> = edges.map(|(child, _)| self.describe(child)).collect();
        if self.current().iter().any(|&thread| self.accepts(thread)) {
            expected.push(format!("</{parent}>"));
        }
        format!("{what} is not allowed here in <{parent}>; expected {}", alternatives(expected))
    }
}

impl Sink for Validator<'_> {
    fn start(
        &mut self,
        id: ElementId,
        name: &str,
        attributes: Attributes,
    ) -> Result<(), Rejection> {
        let tag = self.builder.tag(id, name)?;
        self.settle_text(|this, thread| {
            this.next_rules(thread).any(|rule| this.has_tag(rule, tag))
        })?;
        let mut rules = std::mem::take(&mut self.rules);
        rules.clear();
        if self.starts.is_empty() {
            rules.extend(&self.grammar.roots);
        }
        rules.extend(self.current().iter().flat_map(|&thread| self.next_rules(thread)));
        rules.retain(|&rule| self.has_tag(rule, tag));
        rules.sort_unstable();
        rules.dedup();
        if rules.is_empty() {
            return Err(self.unexpected(&format!("<{name}>")));
        }
        self.builder.start(id, name, attributes)?;
        let (start, mut complaint) = (self.threads.len(), None);
        for &rule in &rules {
            match check_attributes(self.rule(rule), self.builder.current_attributes()) {
                Ok(()) => self.threads.push(Thread { rule, state: 0 }),
                Err(problem) => complaint = complaint.or(Some(problem)),
            }
        }
        if let Some(problem) = complaint.filter(|_| self.threads.len() == start) {
            return Err(format!("<{name}> {problem}"));
        }
        self.starts.push(start);
        self.rules = rules;
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<(), Rejection> {
        if text.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')) {
            self.blank.push_str(text);
            return Ok(());
        }
        if !self.advance(|child| takes(child, text)) {
            let shown: String = text.trim().chars().take(40).collect();
            return Err(self.unexpected(&format!("the text {shown:?}")));
        }
        self.builder.text(text)
    }

    fn end(&mut self) -> Result<(), Rejection> {
        self.settle_text(Self::accepts)?;
        let mut rules = std::mem::take(&mut self.rules);
        rules.clear();
        rules.extend(self.current().iter().filter(|&&it| self.accepts(it)).map(|it| it.rule));
        if rules.is_empty() {
            let tag = self.builder.current().map_or("", Name::text);
            return Err(self.unexpected(&format!("</{tag}>")));
        }
        self.threads.truncate(self.starts.pop().unwrap_or_default());
        self.advance(|child| matches!(child, Child::Element(rule) if rules.contains(rule)));
        self.rules = rules;
        self.builder.end()
    }
}

fn takes(child: &Child, text: &str) -> bool {
    match child {
        Child::AnyText => true,
        Child::Text(wanted) => **wanted == *text,
        Child::Element(_) => false,
    }
}

fn check_attributes(rule: &Rule, attributes: &[(Name, Value)]) -> Result<(), String> {
    for (name, value) in attributes {
        let value = value.as_text();
        match rule.attributes.iter().find(|declared| declared.name == *name) {
            None if rule.open => {}
            None => return Err(format!("does not allow the attribute `{}`", name.text())),
            Some(declared) => {
                let allowed = declared.values.as_ref();
                if let Some(values) =
                    allowed.filter(|values| values.iter().all(|it| **it != *value))
                {
                    let expected =
                        alternatives(values.iter().map(|it| format!("{it:?}")).collect());
                    return Err(format!(
                        "does not allow {}={value:?}; expected {expected}",
                        name.text()
                    ));
                }
            }
        }
    }
    let mut required = rule.attributes.iter().filter(|declared| declared.required);
    match required.find(|declared| attributes.iter().all(|(name, _)| *name != declared.name)) {
        Some(missing) => Err(format!("lacks the required attribute `{}`", missing.name.text())),
        None => Ok(()),
    }
}
