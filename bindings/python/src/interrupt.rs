//! Lets an exception in Python, such as that of Ctrl-C, stop a long build or iteration.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use bfsht::{Error, ErrorKind, Options};
use pyo3::prelude::*;

use crate::error::detached;

/// The least time between two looks for signals. Each may have to wait for another thread to give up the GIL.
const PERIOD: Duration = Duration::from_millis(50);

/// Carries an exception past the library, which knows only that its callback failed.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<OnceLock<PyErr>>);

impl Interrupt {
    /// Runs Python code from within the library.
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

    /// A function that runs Python's signal handlers, unless it did so a moment ago.
    pub fn watch(&self) -> impl Fn() -> bfsht::Result<()> + Send + Sync + use<> {
        let (watcher, last_look) = (self.clone(), Mutex::new(Instant::now()));
        move || {
            let mut last_look = last_look.lock().expect("no holder of the lock panics");
            if last_look.elapsed() < PERIOD {
                return Ok(());
            }
            let outcome = watcher.attach(|py| py.check_signals());
            *last_look = Instant::now();
            outcome
        }
    }

    /// The exception that was raised meanwhile, if any, and otherwise the outcome.
    pub fn or<R>(&self, py: Python<'_>, outcome: PyResult<R>) -> PyResult<R> {
        self.0.get().map_or(outcome, |raised| Err(raised.clone_ref(py)))
    }
}

/// Calls `build`, without the GIL, with options whose progress callback runs Python's signal handlers.
pub fn interruptible<R: Send>(
    py: Python<'_>,
    options: &Options,
    build: impl FnOnce(&Options, &Interrupt) -> bfsht::Result<R> + Send,
) -> PyResult<R> {
    let interrupt = Interrupt::default();
    let watch = interrupt.watch();
    let options = options.clone().progress(move |_| watch().is_ok());
    interrupt.or(py, detached(py, || build(&options, &interrupt)))
}
