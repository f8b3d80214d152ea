//! Cuts a derivation that is too wide or too tall for a page into numbered parts.

use std::collections::VecDeque;

use super::Derivation;

/// What a part's name takes up, in characters.
const NAME_WIDTH: usize = 3;
/// The space between two premises.
const GAP: usize = 4;

/// The characters that fit across a page, and the lines that fit down one.
#[derive(Clone, Copy)]
pub(super) struct Page {
    pub width: usize,
    pub height: usize,
}

pub(super) enum Tree<'a> {
    /// A derivation's last rule, and its premises.
    Shown(&'a Derivation, Vec<Tree<'a>>),
    /// The part that has this number.
    Named(usize),
}

/// The root, which has no number, and then each part after the one that names it.
///
/// `count` is how many parts the document has had so far.
pub(super) fn parts<'a>(
    derivation: &'a Derivation,
    page: Page,
    count: &mut usize,
) -> Vec<(Option<usize>, Tree<'a>)> {
    let mut pending = VecDeque::from([(None, measure(derivation, page))]);
    let mut parts = Vec::new();
    while let Some((number, root)) = pending.pop_front() {
        let tree = root.into_tree(&mut |cut| {
            *count += 1;
            pending.push_back((Some(*count), cut));
            *count
        });
        parts.push((number, tree));
    }
    parts
}

struct Measured<'a> {
    derivation: &'a Derivation,
    premises: Vec<Measured<'a>>,
    is_cut: bool,
    /// Of what stands in its place, which is only a name if it is cut.
    width: usize,
    height: usize,
}

fn measure(derivation: &Derivation, page: Page) -> Measured<'_> {
    let width = derivation.conclusion.width();
    let lines = if width > page.width { width.div_ceil(page.width * 3 / 4) } else { 1 };
    let mut premises: Vec<_> =
        derivation.premises.iter().map(|premise| measure(premise, page)).collect();
    for premise in premises.iter_mut().filter(|premise| premise.height + lines > page.height) {
        premise.cut();
    }
    let label = derivation.rule.len();
    let mut across: usize =
        premises.iter().map(|premise| premise.width + GAP).sum::<usize>().saturating_sub(GAP);
    let mut widest_first: Vec<_> =
        premises.iter_mut().filter(|premise| premise.width > NAME_WIDTH).collect();
    widest_first.sort_by_key(|premise| std::cmp::Reverse(premise.width));
    for premise in widest_first {
        if across + label > page.width {
            across -= premise.width - NAME_WIDTH;
            premise.cut();
        }
    }
    Measured {
        derivation,
        is_cut: false,
        width: across.max(width.min(page.width)) + label,
        height: lines + premises.iter().map(|premise| premise.height).max().unwrap_or(0),
        premises,
    }
}

impl<'a> Measured<'a> {
    fn cut(&mut self) {
        (self.is_cut, self.width, self.height) = (true, NAME_WIDTH, 1);
    }

    fn into_tree(self, name: &mut dyn FnMut(Measured<'a>) -> usize) -> Tree<'a> {
        let premises = self.premises.into_iter().map(|premise| match premise.is_cut {
            true => Tree::Named(name(premise)),
            false => premise.into_tree(name),
        });
        Tree::Shown(self.derivation, premises.collect())
    }
}
