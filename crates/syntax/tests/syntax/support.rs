use bindery_syntax::ast::Dialect;
use bindery_syntax::{Diagnostic, FileId, parse};

/// The tree of a text that has no errors, without its spans.
#[track_caller]
pub fn tree(text: &str, dialect: Dialect) -> String {
    let (module, diagnostics) = parse(text, FileId(0), dialect);
    assert!(!diagnostics.iter().any(Diagnostic::is_error), "{}", show(text, &diagnostics));
    let debug = format!("{:?}", module.phrases);
    let mut pieces = debug.split("Span {");
    let first = pieces.next().unwrap();
    pieces.fold(first.to_owned(), |all, piece| all + piece.split_once('}').unwrap().1)
}

/// A text and its diagnostics, each with its line, its column and the text that it marks.
pub fn report(text: &str, dialect: Dialect) -> String {
    show(text, &parse(text, FileId(0), dialect).1)
}

fn show(text: &str, diagnostics: &[Diagnostic]) -> String {
    let mut shown = format!("{text}\n");
    for Diagnostic { span, message, notes, .. } in diagnostics {
        let before = &text[..span.start as usize];
        let (line, column) =
            (before.split('\n').count(), before.rsplit('\n').next().unwrap().len());
        shown += &format!("=> {line}:{} [{}] {message}\n", column + 1, &text[span.range()]);
        notes.iter().for_each(|note| shown += &format!("   {note}\n"));
    }
    shown
}

/// Trees near the nesting limit are dropped and printed by recursion.
pub fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(512 << 20).spawn(test).unwrap().join().unwrap();
}
