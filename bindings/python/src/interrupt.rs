//! Lets an exception in Python, such as that of Ctrl-C, stop a long build.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use bfsht::{Error, ErrorKind, Options};
use pyo3::prelude::*;

use crate::error::exception;

/// The least time between two looks for signals. Each may have to wait for another thread to give up the GIL.
const PERIOD: Duration = Duration::from_millis(50);

/// Carries an exception past the library, which knows only that its callback failed.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<OnceLock<PyErr>>);

impl Interrupt {
    /// Runs Python code from within the build.
    pub fn attach<R>(&self, call: impl FnOnce(Python<'_>) -> PyResult<R>) -> bfsht::Result<R> {
        match Python::try_attach(call) {
            Some(Ok(result)) => Ok(result),
            Some(Err(raised)) => {
                self.0.get_or_init(|| raised);
                Err(Error::new(ErrorKind::Callback, "a callback raised an exception"))
            }
            None => Err(Error::new(ErrorKind::Cancelled, "the interpreter is shutting down")),
        }
    }
}

/// Calls `build`, without the GIL, with options whose progress callback runs Python's signal handlers.
pub fn interruptible<R: Send>(
    py: Python<'_>,
    options: &Options,
    build: impl FnOnce(&Options, &Interrupt) -> bfsht::Result<R> + Send,
) -> PyResult<R> {
    let interrupt = Interrupt::default();
    let (watcher, last_look) = (interrupt.clone(), Mutex::new(Instant::now()));
    let options = options.clone().progress(move |_| {
        let mut last_look = last_look.lock().expect("no holder of the lock panics");
        if last_look.elapsed() < PERIOD {
            return true;
        }
        let outcome = watcher.attach(|py| py.check_signals());
        *last_look = Instant::now();
        outcome.is_ok()
    });
    let outcome = py.detach(|| build(&options, &interrupt));
    match interrupt.0.get() {
        Some(raised) => Err(raised.clone_ref(py)),
        None => outcome.map_err(exception),
    }
}
