//! What an instruction does, and what that means for the optimiser and for reference counts.

use super::FunctionId;
use crate::tree::{ConstructorId, DataId, Global, Name, PathStep, Primitive, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// With exactly the arguments that the function takes.
    Call(FunctionId),
    /// Calls its first argument, a closure, with the others.
    Apply,
    Primitive(Primitive),
    /// A top-level value.
    Global(Global),
    /// Stops the run because no arm matched.
    NoMatch,

    Construct(Layout),
    /// The function, waiting for the rest of its arguments after these.
    Closure(FunctionId),
    Field(u32, Layout),

    /// Makes a value of an unboxed float.
    Box,
    Unbox,
    /// The primitive, with its floats unboxed. It cannot fail.
    Float(Primitive),
    /// Adds a constant to an integer, where that cannot overflow.
    Offset(i32),

    /// The number of items.
    Length,
    /// From a sequence and an index, that item. Any other value is its own item, even `{}`.
    Item,
    /// From a sequence and two indices, the items between them.
    Slice,
    Concatenate,
    Test(Test),
    /// Where the automaton cuts a sequence, or -1.
    Split(Test),
    /// Starts a sequence, and gives the mark that finishes it. Sequences under way form a stack.
    GatherStart,
    /// Adds to the sequence that was started last.
    Gather,
    GatherFinish,

    /// From the content, and a name (as an integer) and a value for each attribute.
    Element(Name),
    Attribute(Name),
    Content,
    Path(PathStep),
    /// A sequence whose elements are those among the children of all items.
    Children,

    /// A nominal that is free in no live value, if possible that of the given abstraction.
    Open(DataId),
    /// Abstracts the nominal that was opened last.
    CloseAbstraction,
    Close,
    /// From a result and the nominal's name. Fails if the nominal is free in the result.
    CloseChecked,

    /// Hands a further result to the caller, just before returning.
    SetResult(u32),
    /// Takes a further result of the call just made.
    TakeResult(u32),

    /// Adds one to a count. This and the operations below appear once references are counted.
    Retain(Known),
    Release(Known),
    /// Releases a cell while some of its fields live on.
    Unpack(Unpack),
    /// Constructs in its first argument, a cell that [`Unpack::reuse`] left. The mask tells which
    /// fields it holds already.
    Rebuild(Layout, u32),
    /// Frees a cell of this many fields that was not reused after all.
    Free(u32),
    /// Takes a cell as the function's result so far. What the function returns from here on goes
    /// into this field of it.
    Link(u32),
}

/// The kind of a cell and its number of fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    /// A tuple or record of unknown size.
    Unknown,
    Tuple(u32),
    Constructor(ConstructorId, u32),
    Closure(u32),
}

/// If the cell has no other owner, its counts pass to the kept fields at no cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unpack {
    pub layout: Layout,
    /// A bit for each field that needs a count of its own from here on.
    pub kept: u32,
    /// A bit for each field that is known to have no count.
    pub words: u32,
    /// If present, the result is ready for [`Operation::Rebuild`]. It is the cell itself, or, if
    /// that was shared, a new one with a copy of these fields.
    pub reuse: Option<u32>,
}

/// What is known of a value whose count changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Known {
    Nothing,
    /// It is on the heap.
    Block,
    Float,
}

/// Who is responsible for a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    /// It has no count.
    Word,
    Owned,
    /// It lives at least as long as the first argument.
    Part,
    /// It lives as long as the program.
    Permanent,
}

impl Layout {
    pub fn size(self) -> Option<u32> {
        match self {
            Layout::Unknown => None,
            Layout::Tuple(size) | Layout::Constructor(_, size) | Layout::Closure(size) => {
                Some(size)
            }
        }
    }
}

impl Operation {
    /// Whether it does nothing but allocate a value made of its arguments.
    pub fn builds(self) -> bool {
        use Operation::*;
        matches!(self, Construct(_) | Closure(_) | Box | Concatenate | Element(_))
    }

    /// Whether it may be put off. One that grows a sequence in place may not: what it consumes
    /// would stay shared for longer.
    pub fn is_movable(self) -> bool {
        matches!(self, Operation::Construct(_) | Operation::Closure(_) | Operation::Box)
    }

    /// Whether an earlier result for the same arguments can stand in for it.
    pub fn is_repeatable(self) -> bool {
        use Operation::*;
        matches!(self, Field(..) | Unbox | Length | Item | Slice | Test(_) | Attribute(_) | Content)
    }

    /// Whether it can be left out if its result is not used.
    pub fn is_pure(self) -> bool {
        use Operation::*;
        match self {
            Primitive(primitive) => primitive == self::Primitive::Not || compares_words(primitive),
            Global(_) | Float(_) | Offset(_) | Split(_) | Path(_) | Children => true,
            _ => self.builds() || self.is_repeatable(),
        }
    }

    /// Whether it takes so long in the runtime that the code around it hardly matters.
    pub fn is_costly(self) -> bool {
        use Operation::*;
        matches!(self, Element(_) | Path(_) | GatherStart | Concatenate | Split(_))
            || matches!(self, Primitive(self::Primitive::Text | self::Primitive::Concatenate))
    }

    /// Whether it always stops the run.
    pub fn stops(self) -> bool {
        matches!(
            self,
            Operation::NoMatch
                | Operation::Primitive(Primitive::Fail | Primitive::FailCheck | Primitive::Exit)
        )
    }

    /// Whether none of its arguments can have a count.
    pub fn takes_words(self) -> bool {
        match self {
            Operation::Primitive(Primitive::WordEqual | Primitive::WordNotEqual) => false,
            Operation::Primitive(primitive) => {
                use Primitive::{CharCode, CharToString, IntToString, Not};
                matches!(primitive, Not | CharCode | CharToString | IntToString)
                    || is_arithmetic(primitive)
                    || compares_words(primitive)
            }
            Operation::Box | Operation::Float(_) | Operation::Offset(_) => true,
            _ => false,
        }
    }

    pub fn yields(self) -> Yield {
        use Operation::*;
        match self {
            Primitive(primitive) if gives_word(primitive) => Yield::Word,
            Call(_) | Apply | Primitive(_) | Construct(_) | Closure(_) | Box | Slice => {
                Yield::Owned
            }
            Concatenate | GatherFinish | Element(_) | Path(_) | Children => Yield::Owned,
            CloseAbstraction | TakeResult(_) | Rebuild(..) => Yield::Owned,
            Field(..) | Item | Attribute(_) | Content => Yield::Part,
            Global(_) => Yield::Permanent,
            NoMatch | Unbox | Float(_) | Offset(_) | Length | Test(_) | Split(_) => Yield::Word,
            GatherStart | Gather | Open(_) | Close | CloseChecked | SetResult(_) => Yield::Word,
            Retain(_) | Release(_) | Unpack(_) | Free(_) | Link(_) => Yield::Word,
        }
    }

    /// Whether it takes over the counts of all its arguments. Calls and primitives decide for each.
    pub fn consumes(self) -> bool {
        use Operation::*;
        self.builds() || matches!(self, Apply | Gather | CloseAbstraction | SetResult(_))
    }
}

/// Whether it takes and gives integers.
fn is_arithmetic(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(primitive, Add | Subtract | Multiply | Divide | Modulo | Negate)
        || matches!(primitive, BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | ShiftRightLogical)
}

pub fn compares_words(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(
        primitive,
        WordEqual | WordNotEqual | WordLess | WordLessEqual | WordGreater | WordGreaterEqual
    )
}

fn gives_word(primitive: Primitive) -> bool {
    use Primitive::*;
    is_arithmetic(primitive)
        || compares_words(primitive)
        || primitive.on_words().is_some()
        || matches!(primitive, Not | Compare | Occurs | Display | Print | IntOfFloat | CharCode)
        || matches!(primitive, StringLength | StringByteLength | StringGet | StringContains)
        || matches!(primitive, StringStartsWith | StringEndsWith | RegexTest)
}
