//! Abstract binding trees: a node is an operator, which may bind names in each of its children.
//!
//! A *position* numbers the nodes of a term in preorder, from 0 at the root.

use std::ops::Range;
use std::rc::Rc;

use super::{Precedence, Printer, Shared};

pub(crate) type Name = Rc<str>;

/// The constructs of one calculus.
pub(crate) trait Operator: Clone {
    /// Whether [`Operator::binder_mut`] ever refuses.
    const HAS_FIXED_BINDERS: bool = false;

    fn variable(name: Name) -> Self;

    fn as_variable(&self) -> Option<&Name>;

    /// The names that it binds in the given child.
    fn binders(&self, child: usize) -> Vec<Name>;

    /// One of [`Operator::binders`], if α-conversion may change it.
    fn binder_mut(&mut self, child: usize, index: usize) -> Option<&mut Name>;

    /// A fact about a whole term that is kept in its root, so that reduction can skip the term.
    fn is_settled(&self, _children: &[Term<Self>]) -> bool {
        false
    }

    fn precedence(&self) -> Precedence;

    fn print(term: &Term<Self>, out: &mut Printer);
}

#[derive(Debug)]
pub(crate) struct Term<O>(Shared<Node<O>>);

#[derive(Debug)]
struct Node<O> {
    operator: O,
    children: Box<[Term<O>]>,
    span: Range<usize>,
    size: usize,
    is_settled: bool,
    free: Free,
}

/// A node's free variables, in order of first use. Keeping them all would take quadratic space.
#[derive(Clone, Debug)]
enum Free {
    None,
    Few(Rc<[Name]>),
    Many,
}

const FEW: usize = 8;

impl<O: Operator> Term<O> {
    /// `span` is where the construct was written. It stays with the node as that is rewritten.
    pub fn new(operator: O, children: impl Into<Box<[Term<O>]>>, span: Range<usize>) -> Self {
        let children = children.into();
        Term(Shared::new(Node {
            size: children.iter().fold(1, |size, child| child.size().saturating_add(size)),
            is_settled: operator.is_settled(&children),
            free: Free::of(&operator, &children),
            operator,
            children,
            span,
        }))
    }

    /// A new node that takes this one's place in the source.
    pub fn becomes(&self, operator: O, children: impl Into<Box<[Term<O>]>>) -> Self {
        Term::new(operator, children, self.span())
    }

    pub fn with_child(&self, index: usize, child: Term<O>) -> Self {
        if child.address() == self.children()[index].address() {
            return self.clone();
        }
        let mut children = self.children().to_vec();
        children[index] = child;
        self.becomes(self.operator().clone(), children)
    }
}

impl<O> Term<O> {
    pub fn operator(&self) -> &O {
        &self.0.operator
    }

    pub fn children(&self) -> &[Term<O>] {
        &self.0.children
    }

    /// The operator and the children, to match on.
    pub fn view(&self) -> (&O, &[Term<O>]) {
        (self.operator(), self.children())
    }

    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The number of nodes, counting a shared part each time it occurs.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn is_settled(&self) -> bool {
        self.0.is_settled
    }

    /// Tells this node from every other that exists.
    pub fn address(&self) -> usize {
        self.0.address()
    }

    /// The position of a child.
    pub fn offset(&self, child: usize) -> usize {
        1 + self.children()[..child].iter().map(Term::size).sum::<usize>()
    }

    /// All its nodes, in preorder.
    pub fn nodes(&self) -> impl Iterator<Item = &Term<O>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children().iter().rev());
            Some(term)
        })
    }

    /// The free variables, if there are only a few.
    pub(super) fn known_free(&self) -> Option<&[Name]> {
        match &self.0.free {
            Free::None => Some(&[]),
            Free::Few(names) => Some(names),
            Free::Many => None,
        }
    }
}

impl<O> Clone for Term<O> {
    fn clone(&self) -> Self {
        Term(self.0.clone())
    }
}

impl Free {
    fn of<O: Operator>(operator: &O, children: &[Term<O>]) -> Free {
        if let Some(name) = operator.as_variable() {
            return Free::Few([name.clone()].into());
        }
        let mut free: Vec<&Name> = Vec::new();
        for (index, child) in children.iter().enumerate() {
            match child.known_free() {
                None => return Free::Many,
                Some([]) => {}
                Some(names) => {
                    let binders = operator.binders(index);
                    for name in names {
                        if !binders.contains(name) && !free.contains(&name) {
                            free.push(name);
                        }
                    }
                }
            }
            if free.len() > FEW {
                return Free::Many;
            }
        }
        let same = |child: &&Term<O>| {
            child.known_free().is_some_and(|names| names.iter().eq(free.iter().copied()))
        };
        match children.iter().find(same) {
            _ if free.is_empty() => Free::None,
            Some(child) => child.0.free.clone(),
            None => Free::Few(free.into_iter().cloned().collect()),
        }
    }
}
