//! Steppers, type systems and translations for the calculi behind Bindery.
