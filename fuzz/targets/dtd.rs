//! Loading a DTD ends, and a DTD that loads is compatible with itself.
#![no_main]

use bindery_fuzz::{file, names_a_file, options};
use bindery_xml::{Dtd, compat};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if names_a_file(bytes) {
        return;
    }
    match Dtd::parse(bytes, file(), &options().catalog) {
        Err(error) => drop(error.report(false)),
        Ok(dtd) => {
            dtd.fragments();
            let root = dtd.elements().first().map_or("", |element| &element.name);
            if let Ok(breaks) = compat::compare(&dtd, &dtd, root, &[]) {
                assert!(breaks.is_empty(), "{breaks:?}");
            }
        }
    }
});
