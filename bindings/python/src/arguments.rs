//! Numbers and named choices, with errors that name the argument.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pub type Object<'py> = Bound<'py, PyAny>;

/// PyO3's own error does not name the argument, and may be an `OverflowError`.
fn refusal(name: &str, value: &Object, kind: &str, error: PyErr) -> PyErr {
    if error.is_instance_of::<PyOverflowError>(value.py()) {
        PyValueError::new_err(format!("{name} is {value}, which is too large"))
    } else {
        PyTypeError::new_err(format!("{name} is {value:?}; it must be {kind}"))
    }
}

pub fn flag(name: &str, value: &Object) -> PyResult<bool> {
    value.extract().map_err(|error| refusal(name, value, "True or False", error))
}

pub fn integer(name: &str, value: &Object) -> PyResult<isize> {
    value.extract().map_err(|error| refusal(name, value, "an integer", error))
}

pub fn size(name: &str, value: &Object) -> PyResult<usize> {
    usize::try_from(integer(name, value)?)
        .map_err(|_| PyValueError::new_err(format!("{name} is {value}; it must not be negative")))
}

pub fn real(name: &str, value: &Object) -> PyResult<f64> {
    value.extract().map_err(|error| refusal(name, value, "a real number", error))
}

pub fn sizes(name: &str, values: &Object) -> PyResult<Vec<usize>> {
    let Ok(values) = values.try_iter() else {
        return Err(PyTypeError::new_err(format!("{name} is {values:?}; it must be a sequence of integers")));
    };
    let name = format!("an entry of {name}");
    values.map(|value| size(&name, &value?)).collect()
}

/// The strings that stand for the variants of an enum.
pub struct Choices<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy + PartialEq> Choices<T> {
    pub fn parse(&self, name: &str, value: &Object) -> PyResult<T> {
        let text = value.extract::<&str>().ok();
        if let Some(&(_, variant)) = self.0.iter().find(|(word, _)| Some(*word) == text) {
            return Ok(variant);
        }
        let words: Vec<String> = self.0.iter().map(|(word, _)| format!("'{word}'")).collect();
        Err(PyValueError::new_err(format!("{name} is {value:?}; it must be one of {}", words.join(", "))))
    }

    pub fn word(&self, variant: T) -> &'static str {
        self.0.iter().find(|choice| choice.1 == variant).expect("every variant is listed").0
    }
}
