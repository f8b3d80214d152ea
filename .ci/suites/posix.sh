# The POSIX submatch cases of Glenn Fowler and Chris Kuklewicz.
cargo test -p bindery-regular --test text -- --ignored --nocapture
