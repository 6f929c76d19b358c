//! The common case of a call, in which no array needs a copy. In Python its checks would take microseconds.

use numpy::{PyArrayDescr, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::buffers::{Array, empty, holds, is_addressable, is_writable};

/// The last axes of an array, and its dtypes in the two precisions.
#[pyclass(frozen, module = "bfsht._native")]
pub struct Form {
    shape: Vec<usize>,
    double: Py<PyArrayDescr>,
    single: Py<PyArrayDescr>,
}

#[pymethods]
impl Form {
    #[new]
    fn new(shape: Vec<usize>, double: Py<PyArrayDescr>, single: Py<PyArrayDescr>) -> Self {
        Self { shape, double, single }
    }
}

impl Form {
    fn dtype<'py>(&self, py: Python<'py>, single: bool) -> &Bound<'py, PyArrayDescr> {
        if single { self.single.bind(py) } else { self.double.bind(py) }
    }

    /// The leading axes of an array that has this form and can be used where it lies.
    fn batch<'a>(&self, array: &'a Array, single: bool) -> Option<&'a [usize]> {
        if !(array.dtype().is(self.dtype(array.py(), single)) && is_addressable(array)) {
            return None;
        }
        array.shape().strip_suffix(self.shape.as_slice())
    }
}

/// The inputs, the arrays for the results, the number of fields, and whether the precision is single.
#[derive(IntoPyObject)]
pub struct Call<'py>(pub Vec<Array<'py>>, pub Vec<Array<'py>>, pub usize, pub bool);

/// What `prepare` in `_calls.py` returns, or `None` if an array needs a copy or is wrong.
#[pyfunction]
pub fn shortcut<'py>(
    values: &Bound<'py, PyTuple>,
    source: &Form,
    outs: &Bound<'py, PyTuple>,
    target: &Form,
    single: Option<bool>,
) -> PyResult<Option<Call<'py>>> {
    let inputs: Option<Vec<Array>> = values.iter().map(|value| value.cast_into_exact().ok()).collect();
    let Some(inputs) = inputs.filter(|inputs| !inputs.is_empty()) else { return Ok(None) };
    let single = single.unwrap_or_else(|| holds::<f32>(&inputs[0]));
    let Some(batch) = source.batch(&inputs[0], single) else { return Ok(None) };
    if inputs[1..].iter().any(|input| source.batch(input, single) != Some(batch)) {
        return Ok(None);
    }
    let mut results = Vec::with_capacity(outs.len());
    for out in outs {
        if out.is_none() {
            results.push(empty(batch.iter().chain(&target.shape), target.dtype(out.py(), single))?);
            continue;
        }
        match out.cast_into_exact() {
            Ok(out) if target.batch(&out, single) == Some(batch) && is_writable(&out) => results.push(out),
            _ => return Ok(None),
        }
    }
    let nfields = batch.iter().product();
    Ok(Some(Call(inputs, results, nfields, single)))
}
