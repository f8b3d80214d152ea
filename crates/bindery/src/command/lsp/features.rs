//! The checker's answers, in the protocol's terms. `None` is "nothing here".

use bindery_check::editor::{Completion, CompletionKind, Definition, Symbol};
use bindery_check::{Checked, Checker};
use bindery_syntax::Span;
use bindery_syntax::ast::{Dialect, PhraseKind};
use serde_json::{Value, json};

use super::text::{Lines, uri_of};
use super::workspace::Workspace;

impl Workspace {
    pub fn diagnostics(&mut self, uri: &str) -> Option<Value> {
        let version = self.document(uri)?.version.clone();
        let (checker, checked) = self.analysis(uri)?;
        let lines = Lines::of(&checker.source(checked.file).text);
        let mut all = Vec::new();
        for diagnostic in &checked.diagnostics {
            let details =
                [&diagnostic.message, &diagnostic.label].into_iter().chain(&diagnostic.notes);
            let details: Vec<_> =
                details.map(String::as_str).filter(|line| !line.is_empty()).collect();
            let (mut message, mut related) = (details.join("\n"), diagnostic.related.clone());
            let mut span = diagnostic.span;
            if span.file != checked.file {
                if !diagnostic.is_error() {
                    continue;
                }
                let name = checker.source(span.file).path.file_name().unwrap_or_default().display();
                message = format!("in {name}: {message}");
                related.push((span, diagnostic.message.clone()));
                let here = related.iter().find(|place| place.0.file == checked.file);
                span = here.map_or_else(|| import_of(checker, checked, span), |place| place.0);
            }
            let related = related.iter().filter_map(|(span, message)| {
                Some(json!({"location": location(checker, checked, uri, *span)?, "message": message}))
            });
            all.push(json!({
                "range": lines.range(span.range()),
                "severity": if diagnostic.is_error() { 1 } else { 2 },
                "source": "bindery",
                "message": message,
                "relatedInformation": Value::from_iter(related),
            }));
        }
        Some(json!({"uri": uri, "version": version, "diagnostics": all}))
    }

    pub fn hover(&mut self, params: &Value) -> Option<Value> {
        let (uri, offset) = self.place(params)?;
        let (checker, checked) = self.analysis(uri)?;
        let hover = checker.hover(checked.file, offset)?;
        let source = checker.source(checked.file);
        let language = if source.dialect() == Dialect::Bindery { "bindery" } else { "xhaskell" };
        let comment = hover.comment.map(|comment| format!("\n\n{comment}")).unwrap_or_default();
        Some(json!({
            "contents": {"kind": "markdown", "value": format!("```{language}\n{}\n```{comment}", hover.code)},
            "range": Lines::of(&source.text).range(hover.span.range()),
        }))
    }

    pub fn definition(&mut self, params: &Value) -> Option<Value> {
        let (uri, offset) = self.place(params)?;
        let (checker, checked) = self.analysis(uri)?;
        match checker.definition(checked.file, offset)? {
            Definition::Source(span) => location(checker, checked, uri, span),
            Definition::Schema(place) => {
                let text = String::from_utf8_lossy(&std::fs::read(&place.file).ok()?).into_owned();
                let lines = Lines::of(&text);
                let at = lines.at(place.line, place.column);
                Some(json!({"uri": uri_of(&place.file), "range": lines.range(at..at)}))
            }
        }
    }

    pub fn references(&mut self, params: &Value) -> Option<Value> {
        let (uri, offset) = self.place(params)?;
        let (checker, checked) = self.analysis(uri)?;
        let skipped = usize::from(params["context"]["includeDeclaration"] == false);
        let spans = checker.references(checked.file, offset).into_iter().skip(skipped);
        Some(spans.filter_map(|span| location(checker, checked, uri, span)).collect())
    }

    pub fn symbols(&mut self, params: &Value) -> Option<Value> {
        let (checker, checked) = self.analysis(params["textDocument"]["uri"].as_str()?)?;
        let symbols = checker.symbols(checked.file);
        let lines = Lines::of(&checker.source(checked.file).text);
        let describe = |Symbol { span, name, shown_type, is_function }| {
            let (range, kind) = (lines.range(span.range()), if is_function { 12 } else { 14 });
            json!({"name": name, "detail": shown_type, "kind": kind, "range": range, "selectionRange": range})
        };
        Some(symbols.into_iter().map(describe).collect())
    }

    pub fn completion(&mut self, params: &Value, snippets: bool) -> Option<Value> {
        let (uri, offset) = self.place(params)?;
        let document = self.document(uri)?;
        let found = self.checker().complete(&document.path, &document.text, offset);
        let range = Lines::of(&document.text).range(found.word);
        // These characters also open strings and divide, and then no name is wanted.
        let in_markup =
            matches!(params["context"]["triggerCharacter"].as_str(), Some("<" | "@" | "\"" | "/"));
        let is_markup = |item: &Completion| {
            matches!(
                item.kind,
                CompletionKind::Element | CompletionKind::Attribute | CompletionKind::Text
            )
        };
        let items = found.items.iter().filter(|item| !in_markup || is_markup(item));
        let describe = |(index, item): (usize, &Completion)| {
            let snippet = snippets && item.rest.len() > 1;
            json!({
                "label": item.label,
                "kind": kind_number(item.kind),
                "detail": item.detail,
                "sortText": if is_markup(item) { format!("{index:04}") } else { item.label.clone() },
                "insertTextFormat": if snippet { 2 } else { 1 },
                "textEdit": {"range": range, "newText": insertion(item, snippet)},
            })
        };
        Some(items.enumerate().map(describe).collect())
    }

    /// A file that does not parse, or is XHaskell, is left alone.
    pub fn formatting(&mut self, params: &Value) -> Option<Value> {
        let document = self.document(params["textDocument"]["uri"].as_str()?)?;
        document
            .path
            .extension()
            .is_none_or(|own| !own.eq_ignore_ascii_case("xhs"))
            .then_some(())?;
        let formatted = bindery_syntax::format(&document.text).ok()?;
        let whole = Lines::of(&document.text).range(0..document.text.len());
        let edit =
            (formatted != *document.text).then(|| json!({"range": whole, "newText": formatted}));
        Some(edit.into_iter().collect())
    }

    fn place<'a>(&self, params: &'a Value) -> Option<(&'a str, usize)> {
        let uri = params["textDocument"]["uri"].as_str()?;
        Some((uri, Lines::of(&self.document(uri)?.text).offset(&params["position"])?))
    }
}

/// `None` in the built-in library, which is in no file.
fn location(checker: &Checker, checked: &Checked, uri: &str, span: Span) -> Option<Value> {
    let source = Some(checker.source(span.file)).filter(|source| !source.library)?;
    let uri = if span.file == checked.file { uri.into() } else { uri_of(&source.path) };
    Some(json!({"uri": uri, "range": Lines::of(&source.text).range(span.range())}))
}

/// The import that names the file of `span`, or else the first, through which it may have come.
fn import_of(checker: &Checker, checked: &Checked, span: Span) -> Span {
    let source = checker.source(checked.file);
    let phrases = bindery_syntax::parse(&source.text, checked.file, source.dialect()).0.phrases;
    let imports = phrases.iter().filter_map(|phrase| match &phrase.kind {
        PhraseKind::Import { file, .. } => Some(file),
        _ => None,
    });
    let named = imports.min_by_key(|file| !checker.source(span.file).path.ends_with(&*file.text));
    named.map_or(Span::default(), |file| file.span)
}

fn insertion(item: &Completion, snippet: bool) -> String {
    if !snippet {
        return item.label.clone() + &item.rest.concat();
    }
    let escape = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
    let stops =
        item.rest[1..].iter().zip(1..).map(|(piece, stop)| format!("${stop}{}", escape(piece)));
    escape(&item.label) + &escape(&item.rest[0]) + &String::from_iter(stops)
}

fn kind_number(kind: CompletionKind) -> u8 {
    match kind {
        CompletionKind::Function => 3,
        CompletionKind::Constructor => 4,
        CompletionKind::Field => 5,
        CompletionKind::Value => 6,
        CompletionKind::Type => 7,
        CompletionKind::Module => 9,
        CompletionKind::Attribute => 10,
        CompletionKind::Text => 20,
        CompletionKind::Element => 22,
    }
}
