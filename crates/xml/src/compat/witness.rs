//! From the tokens of a smallest document to its text, with the attributes that make it valid.

use super::attributes::{accepts, declared, listed};
use super::grammar::{Grammar, is_entity, is_reference};
use super::smallest::{Piece, Role, Token};
use crate::dtd::{AttributeDeclaration, AttributeKind, Element, Presence};
use crate::{Dtd, WriteError, Writer};

/// The attribute that shows a break, on the element whose role is [`Role::Site`].
#[derive(Default)]
pub struct Site<'a> {
    pub name: &'a str,
    /// `None` leaves it out.
    pub value: Option<&'a str>,
    /// That element also carries the partner attribute.
    pub own_partner: bool,
}

struct Tag<'a> {
    element: &'a Element,
    parent: Option<usize>,
    attributes: Vec<(&'a AttributeDeclaration, String)>,
    /// The attribute that must stay out.
    without: Option<&'a str>,
}

impl Tag<'_> {
    fn can_add(&self, name: &str) -> bool {
        self.without != Some(name) && self.attributes.iter().all(|(found, _)| &*found.name != name)
    }
}

/// `None` if the document is too large.
pub fn write(grammar: &Grammar, new: &Dtd, document: Piece, site: &Site) -> Option<String> {
    if document.is_too_large() {
        return None;
    }
    let tokens = grammar.ropes.tokens(document);
    let mut tags: Vec<Tag> = Vec::new();
    let mut parent = None;
    for &token in &tokens {
        match token {
            Token::Start(id, role) => {
                let element = grammar.dtd.element(id);
                let own = declared(grammar.dtd, element, site.name).filter(|_| role == Role::Site);
                let is_partner = role == Role::Partner || role == Role::Site && site.own_partner;
                let chosen =
                    own.into_iter().chain(grammar.partners[id.index()].filter(|_| is_partner));
                let attributes =
                    chosen.filter_map(|found| Some((found, site.value?.to_owned()))).collect();
                let without = (role == Role::Site).then_some(site.name);
                tags.push(Tag { element, parent, attributes, without });
                parent = Some(tags.len() - 1);
            }
            Token::End => parent = parent.and_then(|index| tags[index].parent),
            Token::Text(_) => {}
        }
    }
    add_required(&mut tags, grammar.dtd);
    declare_prefixes(&mut tags, grammar.dtd, new);
    serialise(&tokens, &tags).ok()
}

/// Adds the required attributes, with unique IDs and an ID for every reference.
fn add_required<'a>(tags: &mut [Tag<'a>], dtd: &'a Dtd) {
    let is_id = |found: &AttributeDeclaration| found.kind == AttributeKind::Id;
    let (mut ids, mut targets) = (Vec::new(), Vec::new());
    for tag in tags.iter() {
        let is_forced = |found: &&AttributeDeclaration| {
            matches!(found.presence, Presence::Fixed(_))
                || tag.without == Some(&found.name) && tag.attributes.is_empty()
        };
        let forced = dtd
            .needed(tag.element.id)
            .filter(is_forced)
            .filter_map(|found| Some((found, found.presence.value()?)));
        for (found, value) in
            tag.attributes.iter().map(|(found, value)| (*found, &**value)).chain(forced)
        {
            let names = value.split_whitespace().map(str::to_owned);
            if is_id(found) {
                ids.extend(names);
            } else if is_reference(found) {
                targets.extend(names);
            }
        }
    }
    // All the references that are free to choose share one target.
    let shared = ids.first().or(targets.first()).cloned().unwrap_or_else(|| "id0".to_owned());
    for tag in tags.iter_mut() {
        for found in dtd.needed(tag.element.id).filter(|found| !is_id(found)) {
            let suits = found
                .presence
                .value()
                .is_some_and(|value| !is_reference(found) && accepts(dtd, found, value));
            if suits || matches!(found.presence, Presence::Fixed(_)) || !tag.can_add(&found.name) {
                continue;
            }
            let value = if is_reference(found) {
                targets.push(shared.clone());
                shared.clone()
            } else if found.kind.values().is_some() || is_entity(found) {
                listed(dtd, found).swap_remove(0)
            } else {
                "x".to_owned()
            };
            tag.attributes.push((found, value));
        }
    }
    targets.sort();
    targets.dedup();
    targets.retain(|target| !ids.contains(target));
    let mut fresh = (1..).map(|number| format!("id{number}"));
    for required in [true, false] {
        for tag in tags.iter_mut() {
            let slot = tag.element.attributes.iter().find(|found| is_id(found));
            if let Some(found) = slot.filter(|found| {
                (found.presence == Presence::Required) == required && tag.can_add(&found.name)
            }) && let Some(value) = targets.pop().or_else(|| fresh.next().filter(|_| required))
            {
                tag.attributes.push((found, value));
            }
        }
    }
}

/// Declares each prefix that is used, for the sake of tools that know namespaces: on the nearest
/// element where both DTDs allow it, or else where the old one does.
fn declare_prefixes<'a>(tags: &mut [Tag<'a>], old: &'a Dtd, new: &Dtd) {
    for index in 0..tags.len() {
        let tag = &tags[index];
        let names = tag.attributes.iter().map(|(found, _)| &found.name).chain([&tag.element.name]);
        let prefixes = names
            .filter_map(|name| name.split_once(':'))
            .filter(|(prefix, _)| !prefix.starts_with("xml"));
        let declarations: Vec<String> =
            prefixes.map(|(prefix, _)| format!("xmlns:{prefix}")).collect();
        for name in declarations {
            let outwards: Vec<usize> =
                std::iter::successors(Some(index), |&index| tags[index].parent).collect();
            if outwards.iter().any(|&index| !tags[index].can_add(&name)) {
                continue;
            }
            let hosts = outwards.iter().filter_map(|&index| {
                let found = declared(old, tags[index].element, &name)?;
                let value = found.presence.value().unwrap_or("urn:x");
                let successor = new
                    .find(&tags[index].element.name)
                    .and_then(|element| declared(new, element, &name));
                let disputed = successor.is_none_or(|successor| !accepts(new, successor, value));
                accepts(old, found, value).then_some((disputed, index, found, value))
            });
            if let Some((_, host, found, value)) = hosts.min_by_key(|host| host.0) {
                tags[host].attributes.push((found, value.to_owned()));
            }
        }
    }
}

fn serialise(tokens: &[Token], tags: &[Tag]) -> Result<String, WriteError> {
    let mut writer = Writer::fragment(Vec::new());
    let mut tags = tags.iter();
    for token in tokens {
        match token {
            Token::Start(..) => {
                let Some(tag) = tags.next() else { break };
                let id = writer.element_id(&tag.element.name)?;
                writer.start(id)?;
                for (attribute, value) in &tag.attributes {
                    let id = writer.attribute_id(&attribute.name)?;
                    writer.attribute(id, value)?;
                }
            }
            Token::End => writer.end()?,
            Token::Text(text) => writer.text(text)?,
        }
    }
    Ok(String::from_utf8_lossy(&writer.finish()?).into_owned())
}
