//! The library's errors as Python's.

use bfsht::{Error, ErrorKind};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    if let Some(number) = error.raw_os_error() {
        // From the number, the constructor chooses a subclass such as FileNotFoundError.
        return Python::attach(|py| match py.get_type::<PyOSError>().call1((number, message)) {
            Ok(instance) => PyErr::from_value(instance),
            Err(raised) => raised,
        });
    }
    match error.kind() {
        ErrorKind::InvalidArgument | ErrorKind::TooLarge | ErrorKind::Unsupported => {
            PyValueError::new_err(message)
        }
        ErrorKind::OutOfMemory | ErrorKind::MemoryLimit => PyMemoryError::new_err(message),
        ErrorKind::Io | ErrorKind::BadFile => PyOSError::new_err(message),
        // No argument causes the others: they mean a fault in the library or in LAPACK.
        _ => PyRuntimeError::new_err(message),
    }
}

/// Does `work` without the GIL, and raises its error.
pub fn detached<R: Send>(py: Python<'_>, work: impl FnOnce() -> bfsht::Result<R> + Send) -> PyResult<R> {
    py.detach(work).map_err(exception)
}
