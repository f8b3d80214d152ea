//! URI references that stand for local files.

use std::path::{Component, Path, PathBuf};

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The file that `reference` names, relative to `folder`; `None` if it is not local.
pub fn to_path(reference: &str, folder: &Path) -> Option<PathBuf> {
    let is_scheme = |scheme: &str| {
        scheme.len() > 1
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    let path = match reference.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => {
            match rest.strip_prefix("//") {
                Some(rest) => Some(rest.strip_prefix("localhost").unwrap_or(rest))
                    .filter(|path| path.starts_with('/'))?,
                None => rest,
            }
        }
        Some((scheme, _)) if is_scheme(scheme) => return None,
        _ => reference,
    };
    Some(folder.join(unescape(path)))
}

fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}

/// A reference that leads from `folder` to `file`: relative if they share more than the root.
pub fn from_path(file: &Path, folder: &Path) -> String {
    let real = |path: &Path| {
        let path = Path::new(".").join(path);
        path.canonicalize().or_else(|_| std::path::absolute(&path)).unwrap_or(path)
    };
    let (file, folder) = (real(file), real(folder));
    let pairs = file.components().zip(folder.components());
    let shared = pairs.take_while(|(left, right)| left == right).count();
    let path: PathBuf = if shared > 1 || folder.parent().is_none() {
        let up = folder.components().skip(shared).map(|_| Component::ParentDir);
        up.chain(file.components().skip(shared)).collect()
    } else {
        file
    };
    let mut reference = String::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~+,=@".contains(&byte) {
            reference.push(byte.into());
        } else {
            reference += &format!("%{byte:02X}");
        }
    }
    reference
}
