//! How tightly operators bind. As in OCaml, an operator's first symbols decide.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Or,
    And,
    Comparison,
    Append,
    Cons,
    Sum,
    Product,
    Power,
    /// Tighter than every infix operator.
    Negation,
}

impl Level {
    pub fn of(operator: &str) -> Option<Level> {
        Some(match operator {
            "||" => Level::Or,
            "&&" | "&" => Level::And,
            "!=" => Level::Comparison,
            "++" => Level::Append,
            "::" => Level::Cons,
            "mod" | "land" | "lor" | "lxor" => Level::Product,
            "lsl" | "lsr" | "asr" => Level::Power,
            _ => match operator.as_bytes() {
                [b'<', b'/', ..] => return None,
                [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..] => Level::Comparison,
                [b'@' | b'^', ..] => Level::Append,
                [b'+' | b'-', ..] => Level::Sum,
                [b'*', b'*', ..] => Level::Power,
                [b'*' | b'/' | b'%', ..] => Level::Product,
                _ => return None,
            },
        })
    }

    /// The loosest operators that the right operand can hold without parentheses.
    pub fn right(self) -> Level {
        match self {
            Level::Comparison => Level::Append,
            Level::Sum => Level::Product,
            Level::Product => Level::Power,
            associates_right => associates_right,
        }
    }
}
