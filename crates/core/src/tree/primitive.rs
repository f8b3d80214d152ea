//! The operations that the runtime provides.

macro_rules! primitives {
    ($($(#[$comment:meta])* $variant:ident $name:literal $arity:literal $($typed:ident)?,)*) => {
        /// The library names one with `external`. One that is `typed` gets, as a first argument that
        /// its arity counts, the [`TypeId`](super::TypeId) of what `'a` in its declaration stands
        /// for.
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
    /// Those where the checker knows both sides to be floats.
    FloatEqual "float_equal" 2,
    FloatNotEqual "float_not_equal" 2,
    FloatLess "float_less" 2,
    FloatLessEqual "float_less_equal" 2,
    FloatGreater "float_greater" 2,
    FloatGreaterEqual "float_greater_equal" 2,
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
    /// The leftmost nominal that is free in the first argument, not free in the second, and of the
    /// third's type. If there is none, the third.
    FirstNominal "first_nominal" 3,
    /// From code, the given `Signature` and the list of the given values: `Ok` with the list of the
    /// arguments for the code's function (`[()]` if it needs none), or `Error` with the host's
    /// reason.
    RebindArguments "rebind_arguments" 3,
    CodeToString "code_to_string" 1,
    /// From the expected type, the name of the text's origin and the text: `Ok` with a function of
    /// `()` that gives the value, or `Error` with the diagnostic.
    CodeLoad "code_load" 3 typed,

    BitAnd "bit_and" 2,
    BitOr "bit_or" 2,
    BitXor "bit_xor" 2,
    ShiftLeft "shift_left" 2,
    ShiftRight "shift_right" 2,
    ShiftRightLogical "shift_right_logical" 2,
    IntToString "int_to_string" 1,
    /// This and the others that may have no answer give an option.
    IntOfString "int_of_string" 1,
    FloatRemainder "float_remainder" 2,
    FloatPower "float_power" 2,
    FloatAbs "float_abs" 1,
    FloatSqrt "float_sqrt" 1,
    FloatExp "float_exp" 1,
    FloatLog "float_log" 1,
    FloatLog10 "float_log10" 1,
    FloatLog2 "float_log2" 1,
    FloatSin "float_sin" 1,
    FloatCos "float_cos" 1,
    FloatTan "float_tan" 1,
    FloatAsin "float_asin" 1,
    FloatAcos "float_acos" 1,
    FloatAtan "float_atan" 1,
    FloatAtan2 "float_atan2" 2,
    FloatFloor "float_floor" 1,
    FloatCeil "float_ceil" 1,
    FloatRound "float_round" 1,
    FloatOfInt "float_of_int" 1,
    IntOfFloat "int_of_float" 1,
    FloatToString "float_to_string" 1,
    /// From the number of decimals and the float.
    FloatFixed "float_fixed" 2,
    /// The same, with an exponent.
    FloatScientific "float_scientific" 2,
    FloatOfString "float_of_string" 1,
    CharCode "char_code" 1,
    CharOfCode "char_of_code" 1,
    CharIsLetter "char_is_letter" 1,
    CharIsUpper "char_is_upper" 1,
    CharIsLower "char_is_lower" 1,
    CharIsSpace "char_is_space" 1,
    CharToString "char_to_string" 1,
    /// Lengths and positions in strings count characters.
    StringLength "string_length" 1,
    StringByteLength "string_byte_length" 1,
    StringGet "string_get" 2,
    StringSub "string_sub" 3,
    StringJoin "string_join" 2,
    StringRepeat "string_repeat" 2,
    StringFind "string_find" 3,
    StringFindLast "string_find_last" 2,
    StringContains "string_contains" 2,
    StringStartsWith "string_starts_with" 2,
    StringEndsWith "string_ends_with" 2,
    StringSplit "string_split" 2,
    StringWords "string_words" 1,
    StringTrim "string_trim" 1,
    StringUpper "string_upper" 1,
    StringLower "string_lower" 1,
    StringUpperAscii "string_upper_ascii" 1,
    StringLowerAscii "string_lower_ascii" 1,
    /// The bytes of its UTF-8, as a list of integers.
    StringBytes "string_bytes" 1,
    SequenceLength "sequence_length" 1,
    /// Those of the items from one position to before another that exist.
    SequenceSlice "sequence_slice" 3,
    SequenceOfList "sequence_of_list" 1,
    SequenceToList "sequence_to_list" 1,
    /// Sorts a list of pairs by their first parts, stably.
    SortPairs "sort_pairs" 1,
    RegexTest "regex_test" 2,
    RegexWhole "regex_whole" 2,
    /// From a pattern, a text and a limit: each match with the text before it, and what is left.
    RegexScan "regex_scan" 3,
    XmlRead "xml_read" 2 typed,
    /// This, `XmlTryParse` and `FileRead` give a result with a message.
    XmlTryRead "xml_try_read" 2 typed,
    XmlParse "xml_parse" 2 typed,
    XmlTryParse "xml_try_parse" 2 typed,
    XmlWrite "xml_write" 3 typed,
    XmlToDocument "xml_to_document" 2 typed,
    XmlToString "xml_to_string" 1,
    XmlName "xml_name" 1,
    XmlAttributes "xml_attributes" 1,
    /// From a name, a list of pairs of strings, and the content.
    XmlElement "xml_element" 3,
    Print "print" 1,
    PrintError "print_error" 1,
    Flush "flush" 1,
    ReadLine "read_line" 1,
    Exit "exit" 1,
    FileRead "file_read" 1,
    FileWrite "file_write" 2,
    FileAppend "file_append" 2,
    FileRemove "file_remove" 1,
    FileExists "file_exists" 1,
    FileIsDirectory "file_is_directory" 1,
    FileList "file_list" 1,
    FileMakeDirectory "file_make_directory" 1,
    Arguments "arguments" 1,
    ProgramName "program_name" 1,
    Environment "environment" 1,
    Clock "clock" 1,
    ProcessorTime "processor_time" 1,
}

impl Primitive {
    /// The comparison of words that agrees with this structural one on integers.
    pub fn on_words(self) -> Option<Primitive> {
        self.narrow_comparisons().map(|(on_words, _)| on_words)
    }

    /// The comparison that agrees with this structural one on floats.
    pub fn on_floats(self) -> Option<Primitive> {
        self.narrow_comparisons().map(|(_, on_floats)| on_floats)
    }

    fn narrow_comparisons(self) -> Option<(Primitive, Primitive)> {
        use Primitive::*;
        Some(match self {
            Equal => (WordEqual, FloatEqual),
            NotEqual => (WordNotEqual, FloatNotEqual),
            Less => (WordLess, FloatLess),
            LessEqual => (WordLessEqual, FloatLessEqual),
            Greater => (WordGreater, FloatGreater),
            GreaterEqual => (WordGreaterEqual, FloatGreaterEqual),
            _ => return None,
        })
    }
}
