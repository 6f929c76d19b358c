//! The common case of a call, in which no array needs a copy. In Python its checks would take microseconds.

use numpy::{PyArrayDescr, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use crate::arguments::Object;
use crate::buffers::{Array, holds, is_addressable, is_writable};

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

    /// The leading axes of a plain array that has this form and can be used where it lies.
    fn batch<'a>(&self, object: &'a Object, single: bool) -> Option<&'a [usize]> {
        let array: &Array = object.cast_exact().ok()?;
        if !(array.dtype().is(self.dtype(object.py(), single)) && is_addressable(array)) {
            return None;
        }
        array.shape().strip_suffix(self.shape.as_slice())
    }
}

/// The inputs, the arrays for the results, the number of fields, and whether the precision is single.
type Call<'py> = (Bound<'py, PyTuple>, Bound<'py, PyTuple>, usize, bool);

/// What `prepare` in `_calls.py` returns, or `None` if an array needs a copy or is wrong.
#[pyfunction]
pub fn shortcut<'py>(
    inputs: Bound<'py, PyTuple>,
    source: &Form,
    outs: &Bound<'py, PyTuple>,
    target: &Form,
    single: Option<bool>,
) -> PyResult<Option<Call<'py>>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let (py, first) = (inputs.py(), inputs.get_item(0)?);
    let single = single.unwrap_or_else(|| first.cast().is_ok_and(holds::<f32>));
    let Some(batch) = source.batch(&first, single) else { return Ok(None) };
    if inputs.iter().skip(1).any(|input| source.batch(&input, single) != Some(batch)) {
        return Ok(None);
    }
    let mut results = Vec::with_capacity(outs.len());
    for out in outs {
        if out.is_none() {
            let shape = PyTuple::new(py, [batch, &target.shape].concat())?;
            results.push(EMPTY.import(py, "numpy", "empty")?.call1((shape, target.dtype(py, single)))?);
        } else if target.batch(&out, single) == Some(batch) && out.cast().is_ok_and(is_writable) {
            results.push(out);
        } else {
            return Ok(None);
        }
    }
    let nfields = batch.iter().product();
    Ok(Some((inputs, PyTuple::new(py, results)?, nfields, single)))
}
