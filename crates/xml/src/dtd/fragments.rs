//! The parameter entities that name parts of content models, such as XHTML's `%Inline;`.

use super::scanner::Frame;
use super::{Content, Dtd, Fragment, Parser, Particle};
use crate::entity::{Entity, Value};
use crate::resolve::Resolver;
use crate::source::Locator;
use crate::{Catalog, Limits};

impl Dtd {
    /// In order of declaration. Computed on each call.
    pub fn fragments(&self) -> Vec<Fragment> {
        let (catalog, limits) = (&Catalog::new(Vec::new()), &Limits::default());
        let mut parser = Parser::new(Resolver { catalog, limits, confinement: None });
        let entities = self.parameters.iter();
        entities.filter_map(|entity| self.fragment(entity, &mut parser)).collect()
    }

    fn fragment(&self, entity: &Entity, parser: &mut Parser) -> Option<Fragment> {
        let Value::Text(text) = &entity.value else {
            return None;
        };
        // Some entities start with the `|` that joins them to what comes before.
        let text = text.trim().trim_start_matches('|').trim_start();
        let bare_mixed = text.starts_with("#PCDATA");
        let wrapped_mixed = !bare_mixed && text.contains("#PCDATA");
        let model = match (bare_mixed, wrapped_mixed) {
            (true, _) => format!("({text})*"),
            (_, true) => text.to_owned(),
            _ => format!("({text})"),
        };
        parser.top = Frame::new(model.into(), 0, Some(Locator::new(entity.place.file.clone())));
        let content = parser.content(&entity.place).ok().filter(|_| parser.peek().is_none())?;
        let mut particle = match content {
            Content::Children(particle) => particle,
            Content::Mixed(elements) => {
                let choice =
                    Particle::Choice(elements.into_iter().map(Particle::Element).collect());
                if wrapped_mixed && text.ends_with('*') {
                    Particle::Star(Box::new(choice))
                } else {
                    choice
                }
            }
            _ => return None,
        };
        self.renumber(&mut particle, &parser.dtd)?;
        Some(Fragment { name: entity.name.clone(), text: bare_mixed || wrapped_mixed, particle })
    }

    /// Moves a particle from the ids of `scratch` to ours, if we declare all its elements.
    fn renumber(&self, particle: &mut Particle, scratch: &Dtd) -> Option<()> {
        match particle {
            Particle::Element(id) => {
                *id = self.find(&scratch.element(*id).name)?.id;
                Some(())
            }
            Particle::Sequence(parts) | Particle::Choice(parts) => {
                parts.iter_mut().try_for_each(|part| self.renumber(part, scratch))
            }
            Particle::Optional(part) | Particle::Star(part) | Particle::Plus(part) => {
                self.renumber(part, scratch)
            }
        }
    }
}
