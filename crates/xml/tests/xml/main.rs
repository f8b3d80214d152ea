mod access;
mod compat;
mod encodings;
mod limits;
mod reading;
mod support;
mod validity;
mod writing;
