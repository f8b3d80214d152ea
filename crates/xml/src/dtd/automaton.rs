//! Content models in the form that validation runs, each built on first use.

use super::{Content, Dtd, ElementId, Particle};
use bindery_regular::{Arena, Dfa, Regex, TooLarge};

/// The most states that one content model's automaton may have.
const STATES: usize = 10_000;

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
    #[inline]
    pub(crate) fn model(&self, id: ElementId) -> Result<&Model, TooLarge> {
        let Some(details) = self.details.get(id.index()) else {
            return Ok(&Model::Undeclared);
        };
        let model = details.model.get_or_init(|| compile(&self.element(id).content));
        model.as_ref().map_err(|error| *error)
    }
}

fn compile(content: &Content) -> Result<Model, TooLarge> {
    Ok(match content {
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
            Model::Children(Dfa::build(&mut arena, regex, STATES)?)
        }
    })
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
