//! Why a run stops.

use std::{fmt, io};

use bindery_core::tree::Site;

use crate::Value;

#[derive(Debug)]
pub enum Error {
    /// The program failed. There is no site if the fault is in no particular place.
    Failure {
        message: String,
        site: Option<Site>,
    },
    /// An input document is unreadable or invalid.
    Document(bindery_xml::Error),
    /// The program's output could not be written.
    Output(io::Error),
    /// The program called `exit`.
    Exit(i32),
    Interrupted,
}

/// A result whose [`Error`] is kept in the context, so that it is one word wide.
pub type Outcome<T = Value> = Result<T, Stopped>;

/// The run must stop, for the reason that the context holds.
#[derive(Clone, Copy, Debug)]
pub struct Stopped;

/// The failures that an engine detects itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    DivisionByZero,
    NoMatch,
    Stack,
    Interrupted,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        let message = match fault {
            Fault::Overflow => "integer overflow",
            Fault::DivisionByZero => "division by zero",
            Fault::NoMatch => "no pattern matches the value",
            Fault::Stack => "stack overflow: the recursion is endless or too deep",
            Fault::Interrupted => return Error::Interrupted,
        };
        Error::Failure { message: message.to_owned(), site: None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Failure { message, .. } => formatter.write_str(message),
            Error::Document(error) => error.fmt(formatter),
            Error::Output(error) => {
                write!(formatter, "cannot write the output: {}", bindery_xml::describe(error))
            }
            Error::Exit(status) => write!(formatter, "the program exited with status {status}"),
            Error::Interrupted => formatter.write_str("interrupted"),
        }
    }
}

impl std::error::Error for Error {}
