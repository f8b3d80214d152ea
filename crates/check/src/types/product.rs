//! Tuples, constructors and elements, seen alike as rows of fields.

use bindery_core::tree::{ConstructorId, Name};
use bindery_regular::Regex;

use super::{ElementType, Node, Type, Types};

/// The items that are in `all` of some item types and in `none` of some others.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Piece {
    pub all: Vec<Type>,
    pub none: Vec<Type>,
}

impl Piece {
    pub fn of(item: Type) -> Piece {
        Piece { all: vec![item], none: Vec::new() }
    }

    pub fn within(&self, other: Type) -> Piece {
        Piece { all: [&self.all[..], &[other]].concat(), none: self.none.clone() }
    }

    pub fn without(&self, other: Type) -> Piece {
        Piece { all: self.all.clone(), none: [&self.none[..], &[other]].concat() }
    }
}

/// What the columns of a row stand for.
#[derive(Clone, Debug)]
pub(super) enum Layout {
    Tuple(usize),
    Constructor(ConstructorId),
    /// These attributes, then any other attribute, then the content. No tag stands for a tag that
    /// none of the types at hand names.
    Element(Option<Name>, Vec<Name>),
}

impl ElementType {
    /// What an attribute of this name can be, listed or not.
    pub fn attribute(&self, name: Name) -> Type {
        match self.attributes.binary_search_by_key(&name, |attribute| attribute.0) {
            Ok(index) => self.attributes[index].1,
            Err(_) => self.others(),
        }
    }

    /// What an attribute that is not listed can be.
    pub(super) fn others(&self) -> Type {
        match (self.open, self.tag) {
            (false, _) => Type::EMPTY,
            (true, Some(Name::EMPTY)) => Type::ANY,
            (true, _) => Type::OPTIONAL_STRING,
        }
    }
}

impl Types {
    /// The same items, as pieces without aliases or refinements. Some may be empty.
    pub(super) fn cases(&mut self, piece: &Piece) -> Vec<Piece> {
        let mut cases = Vec::new();
        let mut pending = vec![(Piece::default(), piece.clone())];
        'cases: while let Some((mut case, mut rest)) = pending.pop() {
            let mut choices = Vec::new();
            // Taken from the end, so that the type which a refinement came from stays first.
            rest.all.reverse();
            while let Some((item, positive)) = (rest.all.pop().map(|item| (item, true)))
                .or_else(|| rest.none.pop().map(|item| (item, false)))
            {
                let item = self.unalias(item);
                match (self.node(item), positive) {
                    (Node::AnyItem, true) => {}
                    (Node::AnyItem, false) => continue 'cases,
                    (Node::Refined(all, none), true) => {
                        rest.all.extend(all.iter().rev());
                        rest.none.extend(none.iter());
                    }
                    (Node::Refined(..), false) => choices.push(item),
                    (_, true) if case.none.contains(&item) => continue 'cases,
                    (_, false) if case.all.contains(&item) => continue 'cases,
                    (_, true) if case.all.contains(&item) => {}
                    (_, true) => case.all.push(item),
                    (_, false) => case.none.push(item),
                }
            }
            let Some(kind) = self.kind_of_all(&case.all) else { continue };
            choices.retain(|&choice| self.kind(choice).meet(kind).is_some());
            let Some(Node::Refined(all, none)) = choices.pop().map(|choice| self.form(choice))
            else {
                case.none.retain(|&item| self.kind(item).meet(kind).is_some());
                cases.push(case);
                continue;
            };
            // To be outside a refinement is to fail one of its conditions, and one of them first.
            let mut passed = Piece { all: Vec::new(), none: choices };
            for &item in all.iter() {
                pending.push((case.clone(), passed.without(item)));
                passed.all.push(item);
            }
            for &item in none.iter() {
                pending.push((case.clone(), passed.within(item)));
                passed.none.push(item);
            }
        }
        cases
    }

    /// A layout with a column for every attribute that one of a case's element types lists.
    pub(super) fn element_layout(&self, case: &Piece, also: &[Name]) -> Layout {
        let tag = case.all.iter().find_map(|&item| match self.node(item) {
            Node::Element(element) => element.tag,
            _ => None,
        });
        Layout::Element(tag, self.attribute_names(&[&case.all[..], &case.none].concat(), also))
    }

    /// Sorted and distinct.
    pub(super) fn attribute_names(&self, elements: &[Type], also: &[Name]) -> Vec<Name> {
        let mut names = also.to_vec();
        for &item in elements {
            if let Node::Element(element) = self.node(item) {
                names.extend(element.attributes.iter().map(|attribute| attribute.0));
            }
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The fields of those values of an item type that have this layout, if it has any.
    pub(super) fn row(&mut self, item: Type, layout: &Layout) -> Option<Vec<Type>> {
        match (self.form(item), layout) {
            (Node::Tuple(fields), Layout::Tuple(width)) if fields.len() == *width => {
                Some(fields.to_vec())
            }
            (Node::Constructed(own, fields), Layout::Constructor(wanted)) if own == *wanted => {
                Some(fields.to_vec())
            }
            (Node::Data(data, arguments), Layout::Constructor(wanted))
                if self.constructor(*wanted).data == data =>
            {
                Some(self.fields(*wanted, &arguments))
            }
            (Node::Element(element), Layout::Element(tag, names))
                if element.tag.is_none() || element.tag == *tag =>
            {
                let attributes = names.iter().map(|&name| element.attribute(name));
                Some(attributes.chain([element.others(), element.content]).collect())
            }
            _ => None,
        }
    }

    /// The rows of a case's positive and negative types. `None` if it has no value of this layout.
    pub(super) fn rows(&mut self, case: &Piece, layout: &Layout) -> Option<Rows> {
        let all = case.all.iter().map(|&item| self.row(item, layout)).collect::<Option<_>>()?;
        let none = case.none.iter().filter_map(|&item| self.row(item, layout)).collect();
        Some(Rows { all, none })
    }

    /// These columns of a row, as a sequence of boxes.
    pub(super) fn boxes(&mut self, row: &[Type], columns: &[usize]) -> Regex {
        columns.iter().rfold(Regex::EMPTY, |rest, &column| {
            let field = self.intern(Node::Field(row[column]));
            let field = self.regex(field);
            self.cache.arena.concat(field, rest)
        })
    }

    /// The columns that a search must fill. In the others, `{}` is as good a value as any.
    pub(super) fn telling_columns(&mut self, rows: &Rows) -> Vec<usize> {
        let width = rows.all.first().map_or(0, Vec::len);
        let mut columns: Vec<_> = (0..width).collect();
        columns.retain(|&column| {
            let mut negatives = rows.none.iter().map(|row| row[column]);
            !(negatives.all(|larger| {
                rows.all.iter().any(|row| self.is_plainly_within(row[column], larger))
            }) && rows.all.iter().all(|row| self.is_nullable(row[column])))
        });
        columns
    }

    fn is_plainly_within(&mut self, smaller: Type, larger: Type) -> bool {
        let is_text =
            |part: &Type| matches!(self.node(*part), Node::Empty | Node::String | Node::Literal(_));
        let optional_text = match self.node(smaller) {
            Node::Union(alternatives) => alternatives.iter().all(is_text),
            _ => is_text(&smaller),
        };
        smaller == larger
            || larger == Type::ANY
            || larger == Type::OPTIONAL_STRING && optional_text
            || smaller == Type::EMPTY && self.is_nullable(larger)
    }
}

pub(super) struct Rows {
    pub all: Vec<Vec<Type>>,
    pub none: Vec<Vec<Type>>,
}
