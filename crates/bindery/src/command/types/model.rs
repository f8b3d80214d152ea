//! Content models, shortened with the names that the DTD's parameter entities give their parts.

use std::sync::Arc;

use bindery_xml::dtd::{Content, Fragment, Particle};
use bindery_xml::{Dtd, ElementId};
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    Text,
    Element(ElementId),
    /// An index in the list of parts.
    Part(usize),
    Sequence(Vec<Model>),
    Choice(Vec<Model>),
    Repeat(Box<Model>, char),
}

/// A part of content models that has a name.
pub struct Part {
    pub name: Arc<str>,
    pub model: Model,
}

pub fn parts(dtd: &Dtd) -> Vec<Part> {
    let part = |Fragment { name, text, particle }| {
        let model = match (&particle, text) {
            (Particle::Star(choice), true) => Model::any_number(Model::with_text(choice)),
            (choice, true) => Model::with_text(choice),
            (_, false) => Model::of_particle(&particle),
        };
        Part { name, model }
    };
    dtd.fragments().into_iter().map(part).collect()
}

impl Model {
    pub fn of_content(content: &Content, dtd: &Dtd) -> Model {
        let allowed = match content {
            Content::Undeclared | Content::Empty => return Model::Sequence(Vec::new()),
            Content::Children(particle) => return Model::of_particle(particle),
            Content::Mixed(elements) => elements.clone(),
            Content::Any => {
                let declared =
                    dtd.elements().iter().filter(|own| own.content != Content::Undeclared);
                declared.map(|element| element.id).collect()
            }
        };
        let choice = Particle::Choice(allowed.into_iter().map(Particle::Element).collect());
        Model::any_number(Model::with_text(&choice))
    }

    fn of_particle(particle: &Particle) -> Model {
        let all = |parts: &[Particle]| parts.iter().map(Model::of_particle).collect();
        let repeat = |part, suffix| Model::Repeat(Box::new(Model::of_particle(part)), suffix);
        match particle {
            Particle::Element(id) => Model::Element(*id),
            Particle::Sequence(parts) | Particle::Choice(parts) if parts.len() == 1 => {
                Model::of_particle(&parts[0])
            }
            Particle::Sequence(parts) => Model::Sequence(all(parts)),
            Particle::Choice(parts) => Model::choice(all(parts)),
            Particle::Optional(part) => repeat(part, '?'),
            Particle::Star(part) => repeat(part, '*'),
            Particle::Plus(part) => repeat(part, '+'),
        }
    }

    fn with_text(elements: &Particle) -> Model {
        Model::choice(vec![Model::Text, Model::of_particle(elements)])
    }

    fn any_number(item: Model) -> Model {
        Model::Repeat(Box::new(item), '*')
    }

    fn choice(alternatives: Vec<Model>) -> Model {
        let flat = alternatives.into_iter().flat_map(|alternative| match alternative {
            Model::Choice(inner) => inner,
            single => vec![single],
        });
        let mut flat: Vec<_> = flat.collect();
        if flat.len() == 1 { flat.remove(0) } else { Model::Choice(flat) }
    }

    /// The same model, in terms of `parts`. The DTD no longer says which entity was used where, so
    /// of several that fit, this takes one named after `owner`, or else the first.
    pub fn shorten(&self, parts: &[Part], owner: &str) -> Model {
        let is_leaf = |model: &Model| matches!(model, Model::Text | Model::Element(_));
        if is_leaf(self) || matches!(self, Model::Repeat(body, _) if is_leaf(body)) {
            return self.clone();
        }
        let preference = |index: usize| (!parts[index].name.starts_with(owner), index);
        let same = (0..parts.len()).filter(|&index| parts[index].model == *self);
        if let Some(index) = same.min_by_key(|&index| preference(index)) {
            return Model::Part(index);
        }
        match self {
            Model::Sequence(factors) => {
                Model::Sequence(factors.iter().map(|own| own.shorten(parts, owner)).collect())
            }
            Model::Repeat(body, suffix) => {
                Model::Repeat(Box::new(body.shorten(parts, owner)), *suffix)
            }
            Model::Choice(alternatives) => {
                let mut left: FxHashSet<_> = alternatives.iter().collect();
                let mut groups: Vec<_> = (parts.iter().enumerate())
                    .filter_map(|(index, part)| match &part.model {
                        Model::Choice(members) if members.len() > 1 => Some((index, members)),
                        _ => None,
                    })
                    .collect();
                groups.sort_by_key(|group| (usize::MAX - group.1.len(), preference(group.0)));
                groups.retain(|(_, members)| {
                    let fits = members.iter().all(|member| left.contains(member));
                    left.retain(|member| !fits || !members.contains(member));
                    fits
                });
                // A group takes the place of its first member.
                let kept = alternatives.iter().filter_map(|own| {
                    let group = groups.iter().find(|group| group.1[0] == *own);
                    let alone = left.contains(own).then(|| own.shorten(parts, owner));
                    group.map(|group| Model::Part(group.0)).or(alone)
                });
                Model::choice(kept.collect())
            }
            _ => self.clone(),
        }
    }
}
