//! The dominator tree of a graph without cycles, built a block at a time.

use super::{BlockId, Function};

/// Each node also points to a distant ancestor (skew-binary jump pointers), so that a query takes
/// logarithmic time however long a chain of blocks is.
pub(crate) struct Dominators {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    parent: usize,
    jump: usize,
    depth: u32,
}

impl Dominators {
    /// The tree of the entry block alone.
    pub fn new() -> Dominators {
        Dominators { nodes: vec![Node::default()] }
    }

    pub fn of(function: &Function) -> Dominators {
        let mut tree = Dominators::new();
        let mut parents = vec![None; function.blocks.len()];
        for (index, block) in function.blocks.iter().enumerate() {
            if index > 0 {
                tree.push(parents[index].unwrap_or(BlockId(0)));
            }
            let this = BlockId(index as u32);
            for successor in block.exit.successors() {
                let parent = &mut parents[successor.index()];
                *parent = Some(parent.map_or(this, |other| tree.common(other, this)));
            }
        }
        tree
    }

    /// Adds the next block.
    pub fn push(&mut self, parent: BlockId) {
        let above = self.nodes[parent.index()];
        let far = self.nodes[above.jump];
        let even = above.depth - far.depth == far.depth - self.nodes[far.jump].depth;
        let jump = if even { far.jump } else { parent.index() };
        self.nodes.push(Node { parent: parent.index(), jump, depth: above.depth + 1 });
    }

    /// Whether every path to `lower` passes through `upper`, which may be `lower` itself.
    pub fn dominates(&self, upper: BlockId, lower: BlockId) -> bool {
        self.ancestor(lower.index(), self.nodes[upper.index()].depth) == upper.index()
    }

    /// The nearest block that dominates both.
    pub fn common(&self, first: BlockId, second: BlockId) -> BlockId {
        let mut left = self.ancestor(first.index(), self.nodes[second.index()].depth);
        let mut right = self.ancestor(second.index(), self.nodes[left].depth);
        while left != right {
            let (a, b) = (self.nodes[left], self.nodes[right]);
            (left, right) = if a.jump == b.jump { (a.parent, b.parent) } else { (a.jump, b.jump) };
        }
        BlockId(left as u32)
    }

    fn ancestor(&self, mut index: usize, depth: u32) -> usize {
        while self.nodes[index].depth > depth {
            let node = self.nodes[index];
            index = if self.nodes[node.jump].depth >= depth { node.jump } else { node.parent };
        }
        index
    }
}
