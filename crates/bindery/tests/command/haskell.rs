//! The programs in `tests/haskell` are plain Haskell. Each must print what GHC printed for it,
//! which is in the `.out` file beside it.

use std::fs;
use std::path::Path;

use crate::support::Folder;

fn prints_what_ghc_does(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/haskell").join(name);
    let [program, expected] =
        ["xhs", "out"].map(|it| fs::read_to_string(path.with_extension(it)).unwrap());
    let folder = Folder::with(&[("program.xhs", &program)]);
    for engine in ["reference", "native"] {
        let outcome = folder.run(&format!("run program.xhs --engine {engine} --count-leaks"));
        assert_eq!(
            (outcome.status, &outcome.stdout),
            (0, &expected),
            "{engine}: {}",
            outcome.stderr
        );
    }
}

macro_rules! programs {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            prints_what_ghc_does(stringify!($name));
        }
    )*};
}

programs!(classes interpreter json lists numbers state);
