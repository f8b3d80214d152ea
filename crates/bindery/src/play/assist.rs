//! What the page's editor asks about the file that is open, which is the job's main one.

use std::path::Path;

use bindery_check::editor::Completion;
use bindery_check::{Checker, Options};
use serde_json::{Value, json};

use super::job::Job;
use super::tabs::Tabs;

/// `None` if the job is no such question. Its `cursor` counts bytes.
pub fn answer(job: &Job) -> Option<Value> {
    let (path, text) = (Path::new(&job.main), job.source());
    let cursor = text.floor_char_boundary(job.field("cursor").as_u64().unwrap_or(0) as usize);
    let checker = || {
        Checker::new(
            Box::new(Tabs::new(job.files.clone())),
            Options { index: true, ..Options::default() },
        )
    };
    Some(match job.text("action") {
        "format" => json!({ "formatted": bindery_syntax::format(text).ok() }),
        "explain" => {
            let mut checker = checker();
            let file = checker.check(path, text).file;
            let hover = checker.hover(file, cursor);
            hover.map_or(json!({}), |hover| json!({ "code": hover.code, "comment": hover.comment }))
        }
        "complete" => {
            let found = checker().complete(path, text, cursor);
            let describe = |item: &Completion| json!({ "label": item.label, "detail": item.detail, "rest": item.rest });
            json!({
                "start": text[..found.word.start].encode_utf16().count(),
                "items": found.items.iter().map(describe).collect::<Value>(),
            })
        }
        _ => return None,
    })
}
