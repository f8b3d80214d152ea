//! Choosing output files, and refusing those that would destroy something.

use super::Batch;
use bindery_xml::describe;
use rustc_hash::FxHashMap;
use std::path::{Component, Path, PathBuf};

impl Batch {
    /// Sends every result to `file`, or each to its input's name under `folder`, and makes the
    /// folders. `sources` are the other files that the command reads. An error is one of usage.
    pub fn direct_output(
        &mut self,
        file: Option<&Path>,
        folder: Option<&Path>,
        sources: &[&Path],
    ) -> Result<(), String> {
        for item in &mut self.items {
            item.output = match (folder, &item.name) {
                (Some(folder), Some(name)) => Some(folder.join(name)),
                (Some(_), None) => {
                    return Err(format!(
                        "`{}` has no file name for --out-dir to keep",
                        item.path.display()
                    ));
                }
                (None, _) => file.filter(|file| file.as_os_str() != "-").map(Path::to_owned),
            };
        }
        let outputs =
            || self.items.iter().filter_map(|item| Some((item.output.as_deref()?, &item.path)));
        let inputs =
            self.items.iter().filter(|item| item.name.is_some()).map(|item| item.path.as_path());
        refuse_overwriting(
            outputs().map(|(output, _)| output),
            inputs.chain(sources.iter().copied()),
        )?;
        let mut writers = FxHashMap::default();
        for (output, input) in outputs() {
            if let Some(other) = writers.insert(real_path(output), input) {
                let advice = if folder.is_none() { "; use --out-dir" } else { "" };
                let (other, input, output) = (other.display(), input.display(), output.display());
                return Err(format!(
                    "{other} and {input} would both be written to {output}{advice}"
                ));
            }
        }
        let mut folders: Vec<&Path> =
            outputs().filter_map(|(output, _)| folder.and(output.parent())).collect();
        folders.dedup();
        folders.into_iter().try_for_each(|folder| {
            std::fs::create_dir_all(folder).map_err(|cause| {
                format!("cannot make the folder {}: {}", folder.display(), describe(&cause))
            })
        })
    }
}

/// Fails if an output is one of the inputs, under any name.
pub fn refuse_overwriting<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), String> {
    let outputs: FxHashMap<PathBuf, &Path> =
        outputs.into_iter().map(|path| (real_path(path), path)).collect();
    for input in inputs.into_iter().filter(|_| !outputs.is_empty()) {
        if let Some(output) = outputs.get(&real_path(input)) {
            return Err(format!(
                "the output {} would overwrite the input {}",
                output.display(),
                input.display()
            ));
        }
    }
    Ok(())
}

/// The one name of a file that need not exist yet.
fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let mut real = std::env::current_dir().unwrap_or_default();
        for component in path.components() {
            if component == Component::ParentDir {
                real.pop();
            } else {
                real.push(component);
                real = real.canonicalize().unwrap_or(real);
            }
        }
        real
    })
}
