//! Breaks in an element's attributes.

use super::grammar::{Grammar, is_entity, is_reference};
use super::smallest::Role;
use super::witness::{self, Site};
use super::{Break, Comparison};
use crate::dtd::{AttributeDeclaration, AttributeKind, Element, Presence};
use crate::error::quoted;
use crate::{Dtd, Error, chars};
use std::collections::btree_map::Entry;

/// The second attribute of a break that takes two, which has the same value as the first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Partner {
    /// An ID in the new DTD.
    Id(String),
    /// A reference in both.
    Reference(String),
}

/// A difference, and the value that shows it; `None` leaves the attribute out.
struct Case {
    message: String,
    value: Option<String>,
    partner: Option<Partner>,
}

impl<'a> Comparison<'a> {
    pub(super) fn attributes(&mut self, old: &'a Element, new: &'a Element) -> Result<(), Error> {
        let added =
            new.attributes.iter().filter(|found| declared(self.old, old, &found.name).is_none());
        let names: Vec<&str> =
            old.attributes.iter().chain(added).map(|found| &*found.name).collect();
        for name in names {
            if self.ignored.iter().any(|ignored| ignored.covers(&old.name, name)) {
                continue;
            }
            let (before, after) = (declared(self.old, old, name), declared(self.new, new, name));
            for alternatives in [
                self.omission(before, after),
                self.values(before, after),
                self.identity(before, after),
            ] {
                for case in alternatives {
                    if let Some((witness, size)) = self.show(old, before, name, &case)? {
                        self.breaks.push(Break {
                            element: old.name.to_string(),
                            attribute: Some(name.to_owned()),
                            message: case.message,
                            old: before.map(|found| found.place.clone()),
                            new: after.map(|found| found.place.clone()),
                            witness,
                            size,
                        });
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn omission(
        &self,
        before: Option<&AttributeDeclaration>,
        after: Option<&AttributeDeclaration>,
    ) -> Vec<Case> {
        let Some(after) =
            after.filter(|_| before.is_none_or(|before| before.presence != Presence::Required))
        else {
            return Vec::new();
        };
        let same_target = before.is_some_and(|before| {
            is_reference(before) && before.presence.value() == after.presence.value()
        });
        let message = match after.presence.value() {
            None if after.presence == Presence::Required => {
                "the attribute is now required".to_owned()
            }
            Some(value)
                if is_reference(after) && !same_target || !accepts(self.new, after, value) =>
            {
                format!("the attribute now defaults to {}, which may name nothing", quoted(value))
            }
            _ => return Vec::new(),
        };
        vec![Case { message, value: None, partner: None }]
    }

    fn values(
        &self,
        before: Option<&AttributeDeclaration>,
        after: Option<&AttributeDeclaration>,
    ) -> Vec<Case> {
        let Some(before) = before else {
            return Vec::new();
        };
        let mut lost = samples(self.old, before, after);
        lost.retain(|value| after.is_none_or(|after| !accepts(self.new, after, value)));
        let is_listed = before.kind.values().is_some() || is_entity(before);
        let message = match after.map(|after| (after, &after.presence)) {
            _ if lost.is_empty() => return Vec::new(),
            None => "the attribute is no longer declared".to_owned(),
            Some((_, Presence::Fixed(fixed))) => {
                format!("the value is now fixed to {}", quoted(fixed))
            }
            Some(_) if is_listed || matches!(before.presence, Presence::Fixed(_)) => {
                let plain =
                    lost.iter().filter(|value| chars::is_collapsed(value) || lost.len() == 1);
                let plain: Vec<String> = plain.map(|value| quoted(value)).collect();
                format!("the value can no longer be {}", plain.join(", "))
            }
            Some((after, _)) => match after.kind.values() {
                Some(values) => format!("the value must now be one of ({})", values.join(" | ")),
                None => format!("the value must now be {}", after.kind.description()),
            },
        };
        vec![Case { message, value: Some(lost.swap_remove(0)), partner: None }]
    }

    /// The breaks that come of becoming or ceasing to be an ID or a reference.
    fn identity(
        &self,
        before: Option<&AttributeDeclaration>,
        after: Option<&AttributeDeclaration>,
    ) -> Vec<Case> {
        let Some((before, after)) = before.zip(after) else {
            return Vec::new();
        };
        let (was_id, is_id) = (before.kind == AttributeKind::Id, after.kind == AttributeKind::Id);
        let (message, partner): (_, fn(String) -> Option<Partner>) =
            if is_reference(after) && !is_reference(before) {
                ("the value must now be the ID of some element", |_| None)
            } else if is_id && !was_id {
                ("the attribute is now an ID, so its values must be unique", |value| {
                    Some(Partner::Id(value))
                })
            } else if was_id && !is_id {
                ("the attribute is no longer an ID, so nothing can refer to it", |value| {
                    Some(Partner::Reference(value))
                })
            } else {
                return Vec::new();
            };
        let mut values = samples(self.old, before, Some(after));
        // A partner with listed values can share only those.
        if partner(String::new()).is_some() && before.kind.values().is_none() {
            let attributes = self.old.elements().iter().flat_map(|element| {
                let successor = self.new.find(&element.name);
                element.attributes.iter().filter(move |found| {
                    let renewed =
                        successor.and_then(|successor| declared(self.new, successor, &found.name));
                    renewed.is_some_and(|renewed| {
                        renewed.kind == AttributeKind::Id || is_reference(renewed)
                    })
                })
            });
            values.extend(attributes.flat_map(|found| listed(self.old, found)));
        }
        values.retain(|value| {
            chars::is_name(value)
                && accepts(self.old, before, value)
                && accepts(self.new, after, value)
        });
        let case = |value: String| Case {
            message: message.to_owned(),
            partner: partner(value.clone()),
            value: Some(value),
        };
        values.into_iter().map(case).collect()
    }

    /// The witness of a case and its size, if some valid document shows it.
    fn show(
        &mut self,
        element: &Element,
        before: Option<&AttributeDeclaration>,
        name: &str,
        case: &Case,
    ) -> Result<Option<(Option<String>, u64)>, Error> {
        let (old, new) = (self.old, self.new);
        let grammar = match case.partner.clone().map(|partner| self.paired.entry(partner)) {
            None => &self.grammar,
            Some(Entry::Occupied(entry)) => entry.into_mut(),
            Some(Entry::Vacant(entry)) => {
                let partners = |element| entry.key().among(element, old, new);
                let grammar = Grammar::new(old, self.grammar.root, &partners)?;
                entry.insert(grammar)
            }
        };
        let index = element.id.index();
        // An element can refer to itself, but cannot have two IDs.
        let own_partner = matches!(case.partner, Some(Partner::Reference(_)))
            && grammar.partners[index].is_some();
        let tags = grammar.tags_with(
            element,
            Role::Site,
            before.filter(|_| case.value.is_some()),
            before.filter(|_| case.value.is_none()).map(|found| found.id),
            own_partner,
        );
        let documents =
            grammar.ropes.nest(&[&grammar.context[index], &tags, &grammar.content[index]]);
        let site = Site { name, value: case.value.as_deref(), own_partner };
        let document = documents.best_document(case.partner.is_some());
        Ok(document.map(|document| (witness::write(grammar, new, document, &site), document.size)))
    }
}

impl Partner {
    fn among<'a>(
        &self,
        element: &'a Element,
        old: &Dtd,
        new: &Dtd,
    ) -> Option<&'a AttributeDeclaration> {
        let successor = new.find(&element.name)?;
        element.attributes.iter().find(|before| {
            declared(new, successor, &before.name).is_some_and(|after| match self {
                Partner::Id(value) => {
                    after.kind == AttributeKind::Id && accepts(old, before, value)
                }
                Partner::Reference(value) => {
                    is_reference(before) && is_reference(after) && accepts(old, before, value)
                }
            })
        })
    }
}

pub fn declared<'a>(
    dtd: &'a Dtd,
    element: &Element,
    name: &str,
) -> Option<&'a AttributeDeclaration> {
    dtd.attribute(element.id, crate::AttributeId(dtd.attribute_names.find(name)?))
}

/// Whether a tag may give the attribute this value, apart from the rules on IDs.
pub fn accepts(dtd: &Dtd, attribute: &AttributeDeclaration, written: &str) -> bool {
    let value = if attribute.kind == AttributeKind::Cdata {
        written.to_owned()
    } else {
        chars::collapse(written)
    };
    let is_unparsed = |name| dtd.unparsed_entities().any(|found| found == name);
    attribute.admits(&value)
        && !matches!(&attribute.presence, Presence::Fixed(fixed) if **fixed != value)
        && (!is_entity(attribute) || value.split(' ').all(is_unparsed))
}

/// The values that a declaration spells out.
pub fn listed(dtd: &Dtd, attribute: &AttributeDeclaration) -> Vec<String> {
    match (&attribute.presence, attribute.kind.values()) {
        (Presence::Fixed(fixed), _) => vec![fixed.to_string()],
        (_, Some(values)) => values.iter().map(|value| value.to_string()).collect(),
        _ if is_entity(attribute) => {
            let mut names: Vec<String> = dtd.unparsed_entities().map(str::to_owned).collect();
            names.sort();
            names
        }
        _ => Vec::new(),
    }
}

/// Values of `before`, plainest first, among which is one that `after` refuses if it refuses any.
fn samples(
    dtd: &Dtd,
    before: &AttributeDeclaration,
    after: Option<&AttributeDeclaration>,
) -> Vec<String> {
    let mut values = listed(dtd, before);
    let is_taken = |name: &str| {
        after.is_some_and(|after| {
            after.presence.value() == Some(name)
                || after.kind.values().is_some() && after.kind.admits(name)
        })
    };
    let mut name = "x".to_owned();
    while is_taken(&name) {
        name.push('x');
    }
    let first = values.first().unwrap_or(&name).clone();
    if values.is_empty() {
        values.extend([name, "1".to_owned()]);
    }
    values.extend([format!("{first} {first}"), "?".to_owned(), format!(" {first}")]);
    values.retain(|value| accepts(dtd, before, value));
    values
}
