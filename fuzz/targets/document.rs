//! Reading ends, its two entry points agree, and where the window falls makes no difference.
#![no_main]

use bindery_fuzz::{canonical, file, names_a_file, options};
use bindery_xml::{Input, Options, Reader};
use std::ops::ControlFlow;

const WINDOW: usize = 64 << 10;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if names_a_file(bytes) {
        return;
    }
    let mut errors = Vec::new();
    Reader::new(options()).validate(Input::Bytes { bytes, name: file() }, |error| {
        errors.push(error.report(false));
        ControlFlow::Continue(())
    });
    let first = canonical(bytes, options()).err().map(|error| error.report(false));
    assert_eq!(first.as_ref(), errors.first());

    let lenient = || Options { well_formed: true, ..options() };
    let Ok(text) = canonical(bytes, lenient()) else { return };
    if !text.contains("<!DOCTYPE") {
        assert_eq!(canonical(text.as_bytes(), lenient()).unwrap(), text);
    }
    if !bytes.starts_with(b"<?xml") && bytes[0] == b'<' && bytes[1] != 0 {
        let cut = bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() % bytes.len();
        let padded = [&vec![b' '; WINDOW - cut], bytes].concat();
        assert_eq!(canonical(&padded, lenient()).unwrap(), text);
    }
});
