//! Run-time tests: deterministic automata over the items of a sequence.
//!
//! They are built for a static type, and look only at what it leaves open. So they stop as soon
//! as the answer is known, and say nothing useful about values of other types.

use super::{Constant, ConstructorId, DataId, Name};

/// A state in [`Tables::states`](super::Tables::states), and the test that starts there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Test(pub u32);

impl Test {
    /// Fails, whatever is left.
    pub const REJECT: Test = Test(0);
    /// Passes, whatever is left. In a split, all that is left goes to the left side.
    pub const ACCEPT: Test = Test(1);
}

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// Whether a test passes if the sequence ends here. A split does not use it.
    pub at_end: bool,
    /// A split may cut here if the remaining items pass this test, and it takes the last such
    /// place. Running these tests side by side, and keeping the later of two that reach one
    /// state, makes that linear. A test does not use it.
    pub rest: Test,
    /// Sorted by head.
    pub edges: Vec<(Head, Edge)>,
    /// For an item whose head is not listed.
    pub otherwise: Edge,
}

impl State {
    /// The state that [`Test::ACCEPT`] or [`Test::REJECT`] stands for.
    pub fn settled(test: Test) -> State {
        State {
            at_end: test == Test::ACCEPT,
            rest: Test::REJECT,
            edges: Vec::new(),
            otherwise: Edge::Go(test),
        }
    }
}

/// What can be seen of an item without looking inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Head {
    Int,
    Float,
    Char,
    Text,
    Tuple(u32),
    Constructor(ConstructorId),
    Nominal(DataId),
    Element(Name),
    /// An element whose tag has no edge of its own.
    OtherElement,
    Function,
    Abstraction,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Edge {
    Go(Test),
    /// Asks about the item, and follows the first edge if the answer is yes.
    If(Question, Box<Edge>, Box<Edge>),
}

/// Asked only of items whose head it makes sense for.
#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    Equals(Constant),
    Within(char, char),
    Field(u32, Test),
    /// An absent attribute is tested as `{}`.
    Attribute(Name, Test),
    /// Whether every attribute that is not among these, which are sorted, passes the test.
    OtherAttributes(Vec<Name>, Test),
    Content(Test),
}
