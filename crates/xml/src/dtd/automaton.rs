//! Content models in the form that validation runs, each built on first use.

use super::{Content, Dtd, Element, ElementId, Particle};
use bindery_regular::{Arena, Dfa, Regex};
use std::sync::atomic::Ordering;

/// The most states that one content model's automaton may have.
const STATES: usize = 10_000;
/// The most transitions in all the automata of one DTD, with each state counting as several.
const TRANSITIONS: usize = 4_000_000;
const STATE_WEIGHT: usize = 16;

#[derive(Debug)]
pub enum Model {
    /// Outside the root element.
    Document,
    Undeclared,
    Empty,
    Any,
    /// Sorted.
    Mixed(Box<[ElementId]>),
    Children(Dfa),
}

impl Dtd {
    /// An error says which limit the automaton passes.
    #[inline]
    pub(crate) fn model(&self, id: ElementId) -> Result<&Model, &str> {
        let Some(details) = self.details.get(id.index()) else {
            return Ok(&Model::Undeclared);
        };
        details
            .model
            .get_or_init(|| self.compile(self.element(id)))
            .as_ref()
            .map_err(String::as_str)
    }

    fn compile(&self, element: &Element) -> Result<Model, String> {
        let affordable = |states, work: usize| {
            let passed = if states > STATES {
                format!("{STATES} states")
            } else if self.transitions.fetch_add(work + STATE_WEIGHT, Ordering::Relaxed)
                > TRANSITIONS
            {
                format!("{TRANSITIONS} transitions in one DTD")
            } else {
                return Ok(());
            };
            Err(format!(
                "the content model of <{}> passes the limit on automaton size, {passed}",
                element.name
            ))
        };
        Ok(match &element.content {
            Content::Undeclared => Model::Undeclared,
            Content::Empty => Model::Empty,
            Content::Any => Model::Any,
            Content::Mixed(elements) => {
                let mut elements = elements.clone();
                elements.sort_unstable();
                Model::Mixed(elements.into())
            }
            Content::Children(particle) => {
                let mut arena = Arena::new();
                let regex = particle.to_regex(&mut arena, &|arena, id| arena.symbol(id.0));
                Model::Children(Dfa::build_while(&mut arena, regex, affordable)?)
            }
        })
    }
}

impl Particle {
    /// The same expression, with `leaf` for each element.
    pub fn to_regex(
        &self,
        arena: &mut Arena,
        leaf: &impl Fn(&mut Arena, ElementId) -> Regex,
    ) -> Regex {
        let parts = match self {
            Particle::Element(id) => return leaf(arena, *id),
            Particle::Sequence(parts) | Particle::Choice(parts) => parts.as_slice(),
            Particle::Optional(part) | Particle::Star(part) | Particle::Plus(part) => {
                std::slice::from_ref(&**part)
            }
        };
        let parts: Vec<Regex> = parts.iter().map(|part| part.to_regex(arena, leaf)).collect();
        match self {
            Particle::Choice(_) => arena.union_all(parts),
            Particle::Optional(_) => arena.optional(parts[0]),
            Particle::Star(_) => arena.star(parts[0]),
            Particle::Plus(_) => arena.plus(parts[0]),
            Particle::Sequence(_) | Particle::Element(_) => arena.concat_all(parts),
        }
    }
}
