//! The error type of every fallible call.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::num::NonZeroI32;

/// The result of a fallible call.
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`]. Each has its own status code in C and Fortran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument has a wrong value or length.
    InvalidArgument,
    /// A size is beyond the library's limits.
    TooLarge,
    /// The system refused memory or a thread.
    OutOfMemory,
    /// The plan would not fit in the memory limit of its options.
    MemoryLimit,
    /// The grid, the plan or the processor cannot do what was asked.
    Unsupported,
    /// A column callback reported a failure.
    Callback,
    /// The progress callback asked to stop.
    Cancelled,
    /// A file could not be read or written.
    Io,
    /// A file is not a plan that this version can load.
    BadFile,
    /// An MPI call failed, or another rank did.
    Mpi,
    /// A fault in the library or in LAPACK.
    Internal,
}

/// A failure, with a message that names its cause.
#[derive(Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
    os_error: Option<NonZeroI32>,
}

impl Error {
    /// Makes an error, for a callback to return.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: Cow::Owned(message.into()), os_error: None }
    }

    /// Makes an error even when there is no memory for its message.
    #[cold]
    pub(crate) fn formatted(kind: ErrorKind, message: fmt::Arguments) -> Self {
        let mut text = FallibleText(String::new());
        let message = match text.write_fmt(message) {
            Ok(()) => Cow::Owned(text.0),
            Err(_) => Cow::Borrowed("out of memory, even for this failure's message"),
        };
        Self { kind, message, os_error: None }
    }

    pub(crate) fn io(os_error: Option<i32>, message: fmt::Arguments) -> Self {
        Self { os_error: os_error.and_then(NonZeroI32::new), ..Self::formatted(ErrorKind::Io, message) }
    }

    /// The same failure with another message.
    pub(crate) fn reworded(&self, message: fmt::Arguments) -> Self {
        Self { os_error: self.os_error, ..Self::formatted(self.kind, message) }
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The system's `errno` for a failure of the kind [`ErrorKind::Io`], if it has one.
    pub fn raw_os_error(&self) -> Option<i32> {
        self.os_error.map(NonZeroI32::get)
    }
}

impl Clone for Error {
    fn clone(&self) -> Self {
        self.reworded(format_args!("{}", self.message))
    }
}

struct FallibleText(String);

impl Write for FallibleText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
        self.0.write_str(text)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Returns an error of the given kind, with a formatted message.
macro_rules! fail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::base::error::Error::formatted($crate::base::error::ErrorKind::$kind, format_args!($($message)+)))
    };
}

/// Returns an `InvalidArgument` error unless the condition holds. NaN fails every comparison.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            $crate::base::error::fail!(InvalidArgument, $($message)+);
        }
    };
}

pub(crate) use {fail, require};
