//! Between elements and the values of XHaskell's data types.

use bindery_core::tree::{
    Child, ConstructorId, ContentState, FieldForm, Form, Grammar, Name, Scalar,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::value::View;
use crate::{Context, Outcome, Value};

/// The value for a root element that the grammar accepts.
pub fn from_xml(context: &Context, grammar: &Grammar, forms: &[Form], root: &Value) -> Outcome {
    let reader = Reader { context, grammar, forms };
    let rule = grammar.roots.iter().find(|&&rule| reader.fits(&Child::Element(rule), root));
    reader.element(*rule.expect("the document is valid") as usize, root)
}

struct Reader<'a> {
    context: &'a Context,
    grammar: &'a Grammar,
    forms: &'a [Form],
}

impl Reader<'_> {
    fn element(&self, rule: usize, value: &Value) -> Outcome {
        self.context.check_stack()?;
        let (form, element) =
            (&self.forms[rule], value.as_element().expect("a rule is for an element"));
        let mut fields = Vec::new();
        if let Some(scalars) = &form.attributes {
            let mut attributes = Vec::new();
            for (declared, &scalar) in self.grammar.rules[rule].attributes.iter().zip(scalars) {
                if let Some(text) = element.attribute(declared.name) {
                    attributes
                        .push((declared.name, self.scalar(scalar, text.as_text(), element.tag())?));
                }
            }
            let count = attributes.len();
            fields.push(Value::element(Name::EMPTY, attributes, count, Value::EMPTY));
        }
        let mut children = element.content().items();
        let Some(lengths) = self.divide(&form.fields, children, &mut FxHashSet::default()) else {
            return self
                .context
                .fail(format!("two constructors stand for <{}>", element.tag().text()));
        };
        for (field, length) in form.fields.iter().zip(lengths.into_iter().rev()) {
            let own;
            (own, children) = children.split_at(length);
            fields.push(self.field(field, own, element.tag())?);
        }
        Ok(Value::construct(form.constructor, fields))
    }

    fn field(&self, field: &FieldForm, children: &[Value], tag: Name) -> Outcome {
        if field.is_joined {
            return self.scalar(
                field.text,
                &children.iter().map(Value::as_text).collect::<String>(),
                tag,
            );
        }
        let item = |child: &Value| {
            let mut edges = field.content.iter().flat_map(|state| &state.edges);
            match edges.find(|(expected, _)| self.fits(expected, child)) {
                Some((Child::Element(rule), _)) => self.element(*rule as usize, child),
                _ => self.scalar(field.text, child.as_text(), tag),
            }
        };
        Ok(Value::sequence(children.iter().map(item).collect::<Outcome<Vec<_>>>()?))
    }

    fn scalar(&self, scalar: Scalar, text: &str, tag: Name) -> Outcome {
        let number = match scalar {
            Scalar::Characters => return Ok(Value::list(text.chars().map(Value::char))),
            Scalar::Int => {
                text.trim().parse::<i64>().ok().filter(|it| (it << 1) >> 1 == *it).map(Value::int)
            }
            Scalar::Float => text.trim().parse().ok().map(Value::float),
        };
        number.map_or_else(
            || self.context.fail(format!("{text:?} in <{}> is not a number", tag.text())),
            Ok,
        )
    }

    fn fits(&self, expected: &Child, child: &Value) -> bool {
        match (expected, child.as_element()) {
            (Child::Element(rule), Some(element)) => {
                self.grammar.rules[*rule as usize].tag == Some(element.tag())
            }
            (Child::AnyText, None) => true,
            _ => false,
        }
    }

    /// How many children each field takes, last field first. Earlier fields take all that they can.
    fn divide(
        &self,
        fields: &[FieldForm],
        children: &[Value],
        failed: &mut FxHashSet<(usize, usize)>,
    ) -> Option<Vec<usize>> {
        let Some((first, others)) = fields.split_first() else {
            return children.is_empty().then(Vec::new);
        };
        if !failed.insert((fields.len(), children.len())) {
            return None;
        }
        self.accepted_prefixes(&first.content, children).into_iter().rev().find_map(|length| {
            let mut lengths = self.divide(others, &children[length..], failed)?;
            lengths.push(length);
            Some(lengths)
        })
    }

    fn accepted_prefixes(&self, content: &[ContentState], children: &[Value]) -> Vec<usize> {
        let (mut states, mut lengths) = (vec![0], Vec::new());
        for length in 0.. {
            if states.iter().any(|&state| content[state].accepting) {
                lengths.push(length);
            }
            let Some(child) = children.get(length).filter(|_| !states.is_empty()) else { break };
            let edges = states.iter().flat_map(|&state| &content[state].edges);
            states = edges
                .filter(|edge| self.fits(&edge.0, child))
                .map(|edge| edge.1 as usize)
                .collect();
            states.sort_unstable();
            states.dedup();
        }
        lengths
    }
}

pub fn to_xml(context: &Context, grammar: &Grammar, forms: &[Form], root: &Value) -> Outcome {
    let rules = forms.iter().zip(&grammar.rules);
    let tags = rules.filter_map(|(form, rule)| Some((form.constructor, rule.tag?))).collect();
    item_to_xml(context, &tags, root)
}

fn item_to_xml(context: &Context, tags: &FxHashMap<ConstructorId, Name>, item: &Value) -> Outcome {
    context.check_stack()?;
    let (tag, fields) = match item.view() {
        View::Constructor(constructor, fields) if tags.contains_key(&constructor) => {
            (tags[&constructor], fields)
        }
        View::Constructor(ConstructorId::NIL | ConstructorId::CONS, _) => {
            return Ok(Value::text(&item.members().map(Value::as_char).collect::<String>()));
        }
        View::Int(number) => return Ok(Value::text(&number.to_string())),
        View::Float(number) => return Ok(Value::text(&format!("{number:?}"))),
        _ => return context.fail("XML can hold only text, numbers and constructors"),
    };
    let (mut attributes, mut content) = (Vec::new(), Vec::new());
    for part in fields.iter().flat_map(Value::items) {
        let Some(set) = part.as_element() else {
            content.push(item_to_xml(context, tags, part)?);
            continue;
        };
        for (name, value) in set.attributes() {
            attributes.push((name, item_to_xml(context, tags, value)?));
        }
    }
    let count = attributes.len();
    Ok(Value::element(tag, attributes, count, Value::sequence(content)))
}
