//! What open code takes from around it, and source text for it that stands alone.
//!
//! ```text
//! open List  …  unbind {} in length Util.rows + n
//! ```
//!
//! has the text `let length = List.length in unbind {} in length rows'1 + n`, and captures `rows'1`
//! and `n`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use bindery_syntax::Span;

use super::Inference;
use crate::scope::{Meaning, Space};
use crate::source::library_module_name;
use crate::typed::{BindingId, BindingKind, Captured, Term};
use crate::types::Node;

/// The uses, inside one `unbind`, of the bindings outside it.
pub(super) struct Captures {
    first_inside: BindingId,
    /// One use of each binding, and the places of all.
    uses: BTreeMap<BindingId, (Term, Vec<Span>)>,
}

impl Inference {
    pub(super) fn start_capturing(&mut self) {
        let first_inside = BindingId(self.bindings.len() as u32);
        self.file.captures.push(Captures { first_inside, uses: BTreeMap::new() });
    }

    /// Notes the use of a binding for each `unbind` that it comes from outside of.
    pub(super) fn capture(&mut self, binding: BindingId, term: &Term) {
        let Term::Use(_, _, span) = term else { return };
        for captures in self.file.captures.iter_mut().filter(|it| binding < it.first_inside) {
            captures
                .uses
                .entry(binding)
                .or_insert_with(|| (term.clone(), Vec::new()))
                .1
                .push(*span);
        }
    }

    /// The text of the `unbind` at `span`, whose scope has been left, and the values that it needs.
    pub(super) fn finish_capturing(&mut self, span: Span) -> (Arc<str>, Vec<Captured>) {
        let uses = self.file.captures.pop().map(|captures| captures.uses).unwrap_or_default();
        let file = self.source(span.file).text.clone();
        let (mut text, mut captured, mut renamed) = (String::new(), Vec::new(), BTreeMap::new());
        for (binding, (value, places)) in uses {
            let mut name = self.binding(binding).name.clone();
            let is_nearest = matches!(self.file.scope.get_own(Space::Value, &name), Some(Meaning::Binding(nearest))
                if *nearest == binding);
            if self.is_library(binding) {
                let module =
                    library_module_name(&self.source(self.binding(binding).span.file).path);
                if let Some(module) = module.filter(|_| is_nearest) {
                    let name =
                        if is_word(&name) { name.to_string() } else { format!("( {name} )") };
                    write!(text, "let {name} = {module}.{name} in ").expect("a string grows");
                }
                continue;
            }
            let is_plain = is_nearest && places.iter().all(|place| file[place.range()] == *name);
            let body = self.binding(binding).scheme.body;
            // A function is never saved, so it keeps the name by which it will be refused.
            if !matches!(self.form(body), Node::Function(..)) {
                self.need(body);
                if !is_plain && self.binding(binding).kind != BindingKind::Nominal {
                    let stem = if is_word(&name) { &name } else { "value" };
                    name = format!("{stem}'{}", captured.len() + 1).into();
                    renamed.extend(places.iter().map(|&place| (place, name.clone())));
                }
            }
            captured.push(Captured { name, binding, value });
        }
        let (mut own, mut copied) = (String::new(), span.start as usize);
        for (place, name) in renamed {
            if let Some(before) = file.get(copied..place.start as usize)
                && place.end <= span.end
            {
                own.extend([before, &name]);
                copied = place.end as usize;
            }
        }
        own += &file[copied..span.end as usize];
        // Only its family can say what a `$1` stands for.
        match self.file.instances.last().filter(|_| own.contains('$')) {
            Some((instance, _)) => {
                let regex = &file[instance.span.range()];
                text += &format!("let /{regex}/ = ({own}) in {}", instance.text);
            }
            None => text += &own,
        }
        (text.into(), captured)
    }
}

fn is_word(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
}
