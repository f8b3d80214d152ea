#![no_main]

use bindery_syntax::ast::Dialect;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bindery_fuzz::source(bytes, Dialect::Bindery));
