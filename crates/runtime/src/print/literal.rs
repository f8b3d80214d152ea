//! Numbers, characters and strings.

use std::fmt::Write;

use super::Notation;

/// The shortest digits that read back, in OCaml's style: `1.`, `0.1`, `1e+21`.
pub fn float(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    if number == 0.0 || (1e-4..1e16).contains(&number.abs()) {
        let digits = number.to_string();
        return if digits.contains('.') { digits } else { digits + "." };
    }
    let digits = format!("{number:e}");
    let (mantissa, exponent) = digits.split_once('e').unwrap_or_default();
    format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or_default())
}

pub fn float_source(number: f64, notation: Notation) -> String {
    match notation {
        Notation::Bindery if number == f64::INFINITY => "infinity".to_owned(),
        Notation::Bindery if number == f64::NEG_INFINITY => "neg_infinity".to_owned(),
        Notation::Bindery => float(number),
        Notation::Haskell if !number.is_finite() => number.to_string().replace("inf", "Infinity"),
        Notation::Haskell => {
            let plain = number == 0.0 || (0.1..1e7).contains(&number.abs());
            let mut digits = if plain { number.to_string() } else { format!("{number:e}") };
            if !digits.contains('.') {
                digits.insert_str(digits.find('e').unwrap_or(digits.len()), ".0");
            }
            digits
        }
    }
}

pub fn quote(out: &mut String, text: &str, mark: char, notation: Notation) {
    out.push(mark);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\r' => out.push_str("\\r"),
            _ if character == mark || character == '\\' => out.extend(['\\', character]),
            '\u{7}' | '\u{8}' | '\u{b}' | '\u{c}' if notation == Notation::Haskell => {
                out.extend(['\\', char::from(b"abtnvf"[character as usize - 7])]);
            }
            '\u{1b}' if notation == Notation::Haskell => out.push_str("\\ESC"),
            _ if !is_invisible(character)
                && (character.is_ascii() || notation == Notation::Bindery) =>
            {
                out.push(character)
            }
            _ => {
                let code = u32::from(character);
                let digit_follows = characters.peek().is_some_and(char::is_ascii_digit);
                let written = match notation {
                    Notation::Bindery if character.is_ascii() => write!(out, "\\{code:03}"),
                    Notation::Bindery => write!(out, "\\u{{{code:x}}}"),
                    Notation::Haskell if digit_follows => write!(out, "\\{code}\\&"),
                    Notation::Haskell => write!(out, "\\{code}"),
                };
                written.expect("a string grows");
            }
        }
    }
    out.push(mark);
}

pub fn is_invisible(character: char) -> bool {
    character.is_control() || matches!(character, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}
