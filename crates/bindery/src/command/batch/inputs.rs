//! From files, folders and lists to documents.

use bindery_xml::{Input, describe};
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The endings of the files that a folder stands for.
const ENDINGS: [&str; 5] = ["xml", "nxml", "xhtml", "dbk", "svg"];

pub struct Item {
    /// `-` is standard input.
    pub path: PathBuf,
    /// Its file name, or for a file found in a folder its path from there.
    pub(super) name: Option<PathBuf>,
    /// Where its result goes; `None` is standard output.
    pub output: Option<PathBuf>,
}

impl Item {
    pub fn input(&self) -> Input<'_> {
        if is_stdin(&self.path) { Input::Stdin } else { Input::Path(&self.path) }
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn collect(
    inputs: &[PathBuf],
    list: Option<&Path>,
    results: Option<&Path>,
) -> Result<Vec<Item>, String> {
    let listed = list.map_or(Ok(Vec::new()), read_list)?;
    let all = || inputs.iter().chain(&listed).map(PathBuf::as_path);
    if all().chain(list).filter(|path| is_stdin(path)).count() > 1 {
        return Err("standard input (`-`) can be read only once".to_owned());
    }
    let results = results.and_then(|folder| folder.canonicalize().ok());
    let mut items = Vec::new();
    for path in all() {
        if path.is_dir() {
            items.extend(walk(path, results.as_deref())?);
        } else {
            let name = path.file_name().filter(|_| !is_stdin(path)).map(PathBuf::from);
            items.push(Item { path: path.to_owned(), name, output: None });
        }
    }
    match list {
        Some(list) if items.is_empty() => Err(format!("{} lists no files", list.display())),
        _ => Ok(items),
    }
}

/// Takes lines, or the NUL-separated names of `find -print0`.
fn read_list(list: &Path) -> Result<Vec<PathBuf>, String> {
    let mut bytes = Vec::new();
    let outcome = match is_stdin(list) {
        true => io::stdin().read_to_end(&mut bytes),
        false => fs::File::open(list).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    outcome.map_err(|cause| format!("cannot read {}: {}", list.display(), describe(&cause)))?;
    let (text, _, damaged) = encoding_rs::UTF_8.decode(&bytes);
    if damaged {
        return Err(format!("the list {} is in neither UTF-8 nor UTF-16", list.display()));
    }
    let separators: &[char] = if text.contains('\0') { &['\0'] } else { &['\n', '\r'] };
    Ok(text.split(separators).filter(|line| !line.trim().is_empty()).map(PathBuf::from).collect())
}

/// The documents below `root`, in order of name. Hidden entries, links to folders and the folder
/// whose real path is `results` are left out.
fn walk(root: &Path, results: Option<&Path>) -> Result<Vec<Item>, String> {
    let mut items = Vec::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries
            .map_err(|cause| format!("cannot read {}: {}", folder.display(), describe(&cause)))?;
        for entry in
            entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        {
            let path = entry.path();
            let ending = path.extension().unwrap_or_default();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let is_results =
                    results.is_some_and(|it| path.canonicalize().is_ok_and(|real| real == it));
                folders.extend((!is_results).then_some(path));
            } else if ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) {
                let name = path.strip_prefix(root).ok().map(Path::to_owned);
                items.push(Item { path, name, output: None });
            }
        }
    }
    if items.is_empty() {
        return Err(format!(
            "the folder {} holds no file that ends in .{}",
            root.display(),
            ENDINGS.join(", .")
        ));
    }
    items.sort_by(|left, right| left.path.cmp(&right.path));
    Ok(items)
}
