//! Steps and derivations for a terminal.

use super::text::Piece;
use super::{Derivation, Text};

/// The term, and under it a row of carets below the redex.
pub(super) fn line(is_first: bool, term: &Text, rule: Option<&str>) -> String {
    let mut line = format!("{}{term}", if is_first { "   " } else { "-> " });
    if let Some(rule) = rule {
        line.push_str("\n   ");
        let mut filler = ' ';
        for piece in &term.0 {
            match piece {
                Piece::Open(_) => filler = '^',
                Piece::Close => break,
                _ => line.extend(piece.ascii().chars().map(|_| filler)),
            }
        }
        line.push(' ');
        line.push_str(rule);
    }
    line
}

pub(super) fn statement(lines: &[Text], derivation: Option<&Derivation>) -> String {
    let mut out: String = lines.iter().map(|line| format!("{line}\n")).collect();
    if let Some(derivation) = derivation {
        tree(derivation, 1, &mut out);
    }
    out
}

/// A conclusion comes first, with its premises indented below it.
fn tree(derivation: &Derivation, depth: usize, out: &mut String) {
    out.extend(std::iter::repeat_n("  ", depth));
    if !derivation.rule.is_empty() {
        out.push_str(&format!("({}) ", derivation.rule));
    }
    out.push_str(&format!("{}\n", derivation.conclusion));
    for premise in &derivation.premises {
        tree(premise, depth + 1, out);
    }
}
