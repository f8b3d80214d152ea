//! XML reading, writing, DTDs, catalogs and validation.
