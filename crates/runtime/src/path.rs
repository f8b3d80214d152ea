//! Paths, and the text in a value.

use std::slice;

use bindery_core::tree::{ConstructorId, Name, PathStep, Selector, Test};

use crate::value::MAX_TEXT;
use crate::{Context, Outcome, Value, View, automaton};

pub fn follow(context: &Context, value: &Value, step: PathStep) -> Outcome {
    let mark = context.gathered.borrow().len();
    match step {
        PathStep::Children(selector) => return children(context, value, selector),
        PathStep::Descendants(selector) => {
            let mut gathered = context.gathered.borrow_mut();
            for item in value.items() {
                descend(context, item, selector, &mut gathered)?;
            }
        }
        PathStep::Attribute(name) => {
            let found = value.items().iter().filter_map(|item| attribute(item, name));
            context.gathered.borrow_mut().extend(found.flat_map(Value::items).cloned());
        }
    }
    Ok(context.finish_gathering(mark))
}

#[inline]
pub fn children(context: &Context, value: &Value, selector: Selector) -> Outcome {
    if let (Some(element), Selector::Tag(tag)) = (value.as_element(), selector) {
        // Children of one name are usually side by side, and then a window on the content will do.
        let content = element.content();
        let wanted = |child: &Value| child.as_element().is_some_and(|child| child.tag() == tag);
        let items = content.items();
        let Some(start) = items.iter().position(wanted) else { return Ok(Value::EMPTY) };
        let end = start + 1 + items[start + 1..].iter().take_while(|child| wanted(child)).count();
        if !items[end..].iter().any(wanted) {
            return Ok(content.slice(start..end));
        }
    }
    if let (Some(element), Selector::Test(Test::ACCEPT)) = (value.as_element(), selector) {
        return Ok(element.content().clone());
    }
    let mut gathered = context.gathered.borrow_mut();
    let mark = gathered.len();
    for field in value.items().iter().flat_map(child_fields) {
        let wanted = field.items().iter().filter(|child| selects(context, selector, child));
        gathered.extend(wanted.cloned());
    }
    Ok(Value::sequence(gathered.drain(mark..)))
}

fn descend(
    context: &Context,
    item: &Value,
    selector: Selector,
    found: &mut Vec<Value>,
) -> Outcome<()> {
    context.check_stack()?;
    for child in child_fields(item).iter().flat_map(Value::items) {
        if selects(context, selector, child) {
            found.push(child.clone());
        }
        if child.block().is_some() {
            descend(context, child, selector, found)?;
        }
    }
    Ok(())
}

/// The sequences that hold an item's children.
#[inline]
fn child_fields(item: &Value) -> &[Value] {
    match item.view() {
        View::Element(element) => slice::from_ref(element.content()),
        View::Constructor(constructor, fields) if constructor > ConstructorId::CODE => fields,
        _ => &[],
    }
}

#[inline]
fn selects(context: &Context, selector: Selector, child: &Value) -> bool {
    let tag = child.as_element().map(|element| element.tag());
    match selector {
        Selector::Tag(wanted) => tag == Some(wanted),
        _ if tag == Some(Name::EMPTY) => false,
        Selector::AnyElement => tag.is_some(),
        Selector::Test(test) => automaton::passes(&context.tables(), slice::from_ref(child), test),
    }
}

fn attribute(item: &Value, name: Name) -> Option<&Value> {
    item.as_element()?.attribute(name)
}

/// All the strings in a value but those in attributes and functions, joined.
pub fn text(context: &Context, mut value: &Value) -> Outcome {
    while let Some(element) = value.as_element() {
        value = element.content();
    }
    if value.try_text().is_some() {
        return Ok(value.clone());
    }
    let mut joined = String::new();
    collect_text(context, value, &mut joined)?;
    Ok(Value::text(&joined))
}

fn collect_text(context: &Context, mut value: &Value, joined: &mut String) -> Outcome<()> {
    context.check_stack()?;
    loop {
        let parts = match value.view() {
            View::Text(text) if joined.len() + text.len() > MAX_TEXT => return context.too_long(),
            View::Text(text) => {
                joined.push_str(text);
                return Ok(());
            }
            View::Element(element) => slice::from_ref(element.content()),
            View::Abstraction(_, body) => slice::from_ref(body),
            View::Constructor(ConstructorId::CODE, _) => &[],
            View::Sequence(parts) | View::Tuple(parts) | View::Constructor(_, parts) => parts,
            _ => &[],
        };
        let Some((last, others)) = parts.split_last() else { return Ok(()) };
        for part in others {
            collect_text(context, part, joined)?;
        }
        value = last;
    }
}
