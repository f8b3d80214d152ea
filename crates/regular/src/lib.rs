//! Regular expressions over any alphabet.
