//! The values that an arm takes, with its conditions on nominals put back in their places.

use bindery_core::tree::{Constant, ConstructorId, Local};
use rustc_hash::FxHashMap;

use crate::infer::Inference;
use crate::typed::{BindingId, Condition, Head};
use crate::types::Pattern;

pub struct Arm<'a> {
    pub head: &'a Head,
    pub cover: Cover,
    /// Whether it can refuse a value that its cover takes.
    pub guarded: bool,
}

pub enum Cover {
    Any,
    /// A variable, and the nominals that it may not hold.
    Avoiding(BindingId, Vec<BindingId>),
    Or(Vec<Cover>),
    Form(Form, Vec<Cover>),
    Range(char, char),
    Nominal(BindingId),
    Abstraction(BindingId, Box<Cover>),
}

#[derive(Clone, PartialEq)]
pub enum Form {
    Constructor(ConstructorId),
    Constant(Constant),
    Tuple(usize),
    Abstraction,
    /// A position among the known nominals.
    Nominal(usize),
}

struct Builder<'a> {
    head: &'a Head,
    nominals: FxHashMap<Local, BindingId>,
    /// What is left in the end could not be put in a cover.
    avoided: FxHashMap<Local, Vec<BindingId>>,
}

pub fn arm<'a>(inference: &mut Inference, head: &'a Head, mut guarded: bool) -> Arm<'a> {
    let mut builder =
        Builder { head, nominals: FxHashMap::default(), avoided: FxHashMap::default() };
    for condition in &head.conditions {
        match *condition {
            Condition::Is { slot, nominal } => {
                builder.nominals.insert(slot.in_pattern(), nominal);
            }
            Condition::Avoids { slot, nominal } => {
                let data = inference.inhabited(inference.binding(nominal).scheme.body);
                if inference.can_hold(inference.binding(slot).scheme.body, data) {
                    builder.avoided.entry(slot.in_pattern()).or_default().push(nominal);
                }
            }
            Condition::Equal { .. } | Condition::Holds(_) => guarded = true,
            Condition::Applied { .. } => {}
        }
    }
    let cover = builder.cover(&head.pattern);
    guarded |=
        !builder.avoided.is_empty() || head.views.iter().any(|view| view.regular && !view.total);
    Arm { head, cover, guarded }
}

impl Builder<'_> {
    fn all(&mut self, parts: &[Pattern]) -> Vec<Cover> {
        crate::with_stack(|| parts.iter().map(|part| self.cover(part)).collect())
    }

    fn cover(&mut self, pattern: &Pattern) -> Cover {
        match pattern {
            Pattern::Bind(slot, inner) => self.slot(*slot, inner),
            Pattern::Constant(Constant::Char(character)) => Cover::Range(*character, *character),
            Pattern::Range(first, last) => Cover::Range(*first, *last),
            Pattern::Constant(constant) => {
                Cover::Form(Form::Constant(constant.clone()), Vec::new())
            }
            Pattern::Constructor(constructor, fields) => {
                Cover::Form(Form::Constructor(*constructor), self.all(fields))
            }
            Pattern::Tuple(parts) => Cover::Form(Form::Tuple(parts.len()), self.all(parts)),
            Pattern::Or(sides) => Cover::Or(self.all(sides)),
            _ => Cover::Any,
        }
    }

    fn slot(&mut self, slot: Local, inner: &Pattern) -> Cover {
        if let Some(&nominal) = self.nominals.get(&slot) {
            return Cover::Nominal(nominal);
        }
        if let Some(view) = self.head.views.iter().find(|view| view.slot.in_pattern() == slot) {
            let inner = if view.regular { Cover::Any } else { self.cover(&view.pattern) };
            return match view.nominal {
                Some(nominal) => Cover::Abstraction(nominal, Box::new(inner)),
                None => inner,
            };
        }
        if matches!(inner, Pattern::Any)
            && let Some(nominals) = self.avoided.remove(&slot)
        {
            return Cover::Avoiding(BindingId(slot.0), nominals);
        }
        self.cover(inner)
    }
}
