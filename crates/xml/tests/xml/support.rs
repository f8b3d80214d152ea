use bindery_xml::{Canonical, Catalog, Dtd, Error, Input, Options, Reader};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use tempfile::TempDir;

pub fn options() -> Options {
    Options { catalog: Arc::new(Catalog::new(Vec::new())), ..Options::default() }
}

pub fn lenient() -> Options {
    Options { well_formed: true, ..options() }
}

pub fn dtd(text: &str) -> Arc<Dtd> {
    Arc::new(Dtd::parse(text.as_bytes(), Path::new("s.dtd"), &options().catalog).unwrap())
}

pub fn against(dtd: &Arc<Dtd>) -> Options {
    Options { dtd: Some(dtd.clone()), ..options() }
}

pub fn input(bytes: &(impl AsRef<[u8]> + ?Sized)) -> Input<'_> {
    Input::Bytes { bytes: bytes.as_ref(), name: Path::new("d.xml") }
}

pub fn canonical(input: Input, options: Options) -> Result<String, Error> {
    let mut canonical = Canonical::default();
    Reader::new(options).read(input, &mut canonical)?;
    Ok(canonical.text)
}

pub fn errors(text: &str, options: Options) -> Vec<String> {
    let mut errors = Vec::new();
    Reader::new(options).validate(input(text), |error| {
        errors.push(error.to_string());
        ControlFlow::Continue(())
    });
    errors
}

pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}
