//! What one field of a refined tuple, constructor or element can hold.

use bindery_core::tree::Name;
use bindery_regular::Regex;

use super::language::Family;
use super::product::{Layout, Piece, Rows};
use super::{ElementType, Node, TooLarge, Type, Types, deeper};

#[derive(Clone, Copy)]
pub(super) enum Column {
    Field(usize),
    Attribute(Name),
    Content,
}

struct Projection {
    rows: Rows,
    column: usize,
    /// The other columns that matter.
    others: Vec<usize>,
    found: Vec<Type>,
}

impl Types {
    /// One column of those items of `subject` that are in `head`, a product of any fields.
    pub(super) fn project(
        &mut self,
        subject: Type,
        head: Type,
        column: Column,
    ) -> Result<Type, TooLarge> {
        let (kind, mut found) = (self.kind(head), Vec::new());
        for item in self.items(subject) {
            if self.kind(item).meet(kind).is_none() {
                continue;
            }
            for case in self.cases(&Piece::of(item).within(head)) {
                let layout = match (self.node(head), column) {
                    (Node::Tuple(fields), _) => Layout::Tuple(fields.len()),
                    (Node::Constructed(constructor, _), _) => Layout::Constructor(*constructor),
                    (_, Column::Attribute(name)) => self.element_layout(&case, &[name]),
                    _ => self.element_layout(&case, &[]),
                };
                if let Some(rows) = self.rows(&case, &layout) {
                    found.push(self.project_rows(rows, layout.index(column))?);
                }
            }
        }
        Ok(self.tidy_union(found))
    }

    fn project_rows(&mut self, mut rows: Rows, column: usize) -> Result<Type, TooLarge> {
        let mut whole = rows.all[0][column];
        for row in &rows.all[1..] {
            whole = self.refine(whole, row[column], Type::NOTHING)?;
        }
        if rows.all.len() <= 2 && rows.none.is_empty() && self.is_unconstrained(&rows) {
            return Ok(whole);
        }
        let mut others = self.telling_columns(&rows);
        for row in std::mem::take(&mut rows.none) {
            let both = rows.all.iter().chain([&row]);
            let both: Vec<_> = both.map(|row| self.boxes(row, &others)).collect();
            if self.has_sequence(&both, Regex::NOTHING)? {
                rows.none.push(row);
            }
        }
        others.retain(|&other| other != column);
        let mut projection = Projection { rows, column, others, found: Vec::new() };
        self.gather(&mut projection, whole, Regex::NOTHING, 0)?;
        let found = self.tidy_union(projection.found);
        Ok(self.simplify(found, &[whole]))
    }

    /// Whether the rows are those of one type and a head, so that its fields are as declared.
    fn is_unconstrained(&self, rows: &Rows) -> bool {
        let is_top = |field: &Type| [Type::ANY, Type::OPTIONAL_STRING].contains(field);
        rows.all[1..].iter().flatten().all(is_top)
    }

    /// Adds the values of `part` that can stand in the column. They are all in those negative rows
    /// before `next` that make up `avoided`, which the other columns must therefore miss.
    fn gather(
        &mut self,
        projection: &mut Projection,
        part: Type,
        avoided: Regex,
        next: usize,
    ) -> Result<(), TooLarge> {
        let Projection { rows, others, column, .. } = &*projection;
        let all: Vec<_> = rows.all.iter().map(|row| self.boxes(row, others)).collect();
        if part == Type::NOTHING || !self.has_sequence(&all, avoided)? {
            return Ok(());
        }
        let later: Vec<_> = rows.none[next..].iter().map(|row| self.boxes(row, others)).collect();
        let worst = self.cache.arena.union_all(later.iter().copied().chain([avoided]));
        if self.has_sequence(&all, worst)? {
            projection.found.push(part);
            return Ok(());
        }
        let rival = rows.none[next][*column];
        let wider = self.cache.arena.union(avoided, later[0]);
        if self.has_sequence(&all, wider)? {
            let inside = self.refine(part, rival, Type::NOTHING)?;
            deeper(|| self.gather(projection, inside, wider, next + 1))?;
        }
        let outside = self.refine(part, Type::ANY, rival)?;
        deeper(|| self.gather(projection, outside, avoided, next + 1))
    }

    /// The least element type that holds a refinement of `base`. `None` if that is too hard.
    pub(super) fn narrow_element(&mut self, item: Type, base: &ElementType) -> Option<ElementType> {
        let mut names: Vec<_> = base.attributes.iter().map(|attribute| attribute.0).collect();
        let mut tags = Vec::new();
        for case in self.cases(&Piece::of(item)) {
            if let Layout::Element(tag, listed) = self.element_layout(&case, &[]) {
                tags.push(tag);
                names.extend(listed.into_iter().filter(|_| base.open));
            }
        }
        names.sort_unstable();
        names.dedup();
        tags.dedup();
        let tag = if let [only] = tags[..] { only } else { base.tag };
        let head = self.any_element(tag);
        let mut narrow = |column, declared| {
            let exact = self.project(item, head, column).ok()?;
            let widened = self.widen(exact);
            Some(self.simplify(widened, &[declared]))
        };
        let attribute = |name| Some((name, narrow(Column::Attribute(name), base.attribute(name))?));
        let attributes = names.into_iter().map(attribute).collect::<Option<_>>()?;
        let content = narrow(Column::Content, base.content)?;
        Some(ElementType { tag, attributes, open: base.open, content })
    }

    /// Forgets the refinements that no type can express, such as "a list, but not `[]`". Those of
    /// elements are kept, since paths and later matches can use them.
    pub(super) fn widen(&mut self, subject: Type) -> Type {
        self.map_items(subject, &mut |types, item| {
            let Node::Refined(all, _) = types.node(item).clone() else { return item };
            match types.kind(all[0]).family {
                Family::Element => item,
                Family::Tuple(width) => {
                    let head = types.intern(Node::Tuple(vec![Type::ANY; width as usize].into()));
                    let declared = types.form(all[0]).parts();
                    let fields = declared.iter().enumerate().map(|(index, &declared)| {
                        let exact = types.project(item, head, Column::Field(index));
                        let widened = types.widen(exact.unwrap_or(declared));
                        types.simplify(widened, &[declared])
                    });
                    let fields: Vec<_> = fields.collect();
                    if fields == declared {
                        all[0]
                    } else {
                        types.intern(Node::Tuple(fields.into()))
                    }
                }
                _ => all.iter().copied().rfind(|&own| types.is_written(own)).unwrap_or(all[0]),
            }
        })
    }
}

impl Layout {
    fn index(&self, column: Column) -> usize {
        match (self, column) {
            (_, Column::Field(index)) => index,
            (Layout::Element(_, names), Column::Attribute(name)) => {
                names.partition_point(|&other| other < name)
            }
            (Layout::Element(_, names), Column::Content) => names.len() + 1,
            _ => unreachable!("only an element has attributes and content"),
        }
    }
}
