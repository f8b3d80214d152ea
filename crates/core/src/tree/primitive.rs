//! The operations that the runtime provides.

macro_rules! primitives {
    ($($(#[$comment:meta])* $variant:ident $name:literal $arity:literal $($typed:ident)?,)*) => {
        /// The library names one with `external`. One that is `typed` gets, as a first argument that
        /// its arity counts, the [`TypeId`](super::TypeId) of what `'a` in its declaration stands for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $($(#[$comment])* $variant,)*
        }

        impl Primitive {
            pub const ALL: &[Primitive] = &[$(Primitive::$variant,)*];

            pub fn from_name(name: &str) -> Option<Primitive> {
                match name {
                    $($name => Some(Primitive::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Primitive::$variant => $name,)*
                }
            }

            pub fn arity(self) -> usize {
                match self {
                    $(Primitive::$variant => $arity,)*
                }
            }

            pub fn is_typed(self) -> bool {
                match self {
                    $(Primitive::$variant => !stringify!($($typed)?).is_empty(),)*
                }
            }
        }
    };
}

primitives! {
    Add "add" 2,
    Subtract "subtract" 2,
    Multiply "multiply" 2,
    Divide "divide" 2,
    Modulo "modulo" 2,
    Negate "negate" 1,
    FloatAdd "float_add" 2,
    FloatSubtract "float_subtract" 2,
    FloatMultiply "float_multiply" 2,
    FloatDivide "float_divide" 2,
    FloatNegate "float_negate" 1,
    Not "not" 1,
    /// Structural, and up to renaming of bound nominals.
    Equal "equal" 2,
    NotEqual "not_equal" 2,
    Less "less" 2,
    LessEqual "less_equal" 2,
    Greater "greater" 2,
    GreaterEqual "greater_equal" 2,
    Compare "compare" 2,
    /// The comparisons, where the checker knows both sides to be integers, characters or booleans.
    /// The two equalities also serve when one side is a nominal or a constant constructor.
    WordEqual "word_equal" 2,
    WordNotEqual "word_not_equal" 2,
    WordLess "word_less" 2,
    WordLessEqual "word_less_equal" 2,
    WordGreater "word_greater" 2,
    WordGreaterEqual "word_greater_equal" 2,
    Concatenate "concatenate" 2,
    /// A string as a list of characters, and back.
    Explode "explode" 1,
    Implode "implode" 1,
    /// All the text in a value, joined.
    Text "text" 1,
    Fail "fail" 1,
    /// Stops the run because a value (the first argument) is not of a type (named by the second).
    FailCheck "fail_check" 2,
    /// Prints a bare expression's value on a line, in source syntax, unless it is `()`.
    Display "display" 1,
    /// A value in source syntax.
    Show "show" 1,
    ShowHaskell "show_haskell" 1,
    /// `r @ t`
    Instantiate "instantiate" 2,
    /// Abstracts a nominal (the first argument), which may be open, from a value.
    Abstract "abstract" 2,
    /// Whether a nominal (the first argument) is free in a value.
    Occurs "occurs" 2,
    /// From code, the given `Signature` and the list of the given values: `Ok` with the list of the
    /// arguments for the code's function (`[()]` if it needs none), or `Error` with the host's reason.
    RebindArguments "rebind_arguments" 3,
    CodeToString "code_to_string" 1,
    /// From the expected type, the name of the text's origin and the text: `Ok` with a function of
    /// `()` that gives the value, or `Error` with the diagnostic.
    CodeLoad "code_load" 3 typed,
}
