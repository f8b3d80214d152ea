//! The formatter. It changes only white space, so tokens, parentheses and comments stay as they are.
//!
//! The text is cut into pieces (`piece`), the tree says where a line may start and how far in
//! (`layout`), and the printer decides which of those lines are started (`print`). A line break that
//! the author put in such a place is kept.

mod declaration;
mod expression;
mod layout;
mod piece;
mod print;

use crate::ast::Module;
use crate::decode::unix_lines;
use crate::{Diagnostic, Span, ml};

/// Formatted text does not change when formatted again. Most gets there in one pass.
const PASSES: usize = 8;

/// Formats a `.bdy` file. Text with a syntax error is refused, with diagnostics in file 0.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    // Trees as deep as the nesting limit are compared and dropped by recursion.
    stacker::maybe_grow(256 << 20, 256 << 20, || {
        let original = fingerprint(&ml::parse_and_record(text)?.0);
        let mut current = unix_lines(text.strip_prefix('\u{FEFF}').unwrap_or(text));
        for _ in 0..PASSES {
            let Ok((mut module, record)) = ml::parse_and_record(&current) else { break };
            let next = print::print(&layout::Layout::of(&current, &mut module, record));
            if next != current {
                current = next;
            } else if fingerprint(&module) == original {
                let is_windows =
                    text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
                return Ok(if is_windows { current.replace('\n', "\r\n") } else { current });
            } else {
                break;
            }
        }
        let message = "this file cannot be formatted without changing how it is read";
        Err(vec![Diagnostic::error(Span::default(), message)])
    })
}

/// The tree without its spans, and the number of comments.
fn fingerprint(module: &Module) -> (String, usize) {
    let tree = format!("{:?}", module.phrases);
    let parts =
        tree.split("Span { file: ").map(|part| part.split_once('}').map_or(part, |it| it.1));
    (parts.collect(), module.comments.len())
}
