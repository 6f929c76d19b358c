//! The interpolative decomposition and the butterfly.

use bfsht::Interpolative;
use bfsht::ndarray::ArrayView2;
use numpy::{PyArray1, PyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments::{Object, size};
use crate::buffers::{Array, doubles, signed, to_bytes, to_numpy, with_slices};
use crate::error::detached;
use crate::interrupt::interruptible;
use crate::options::Options;

/// The skeleton and the interpolation matrix.
type Decomposition<'py> = (Bound<'py, PyArray1<isize>>, Bound<'py, PyArray2<f64>>);

#[pyfunction]
pub fn interpolative_with_tolerance(matrix: Array<'_>, tolerance: f64) -> PyResult<Decomposition<'_>> {
    decompose(matrix, |view| Interpolative::with_tolerance(view, tolerance))
}

#[pyfunction]
pub fn interpolative_with_rank<'py>(matrix: Array<'py>, rank: &Object) -> PyResult<Decomposition<'py>> {
    let rank = size("rank", rank)?;
    decompose(matrix, |view| Interpolative::with_rank(view, rank))
}

fn decompose(
    matrix: Array<'_>,
    method: impl FnOnce(ArrayView2<f64>) -> bfsht::Result<Interpolative> + Send,
) -> PyResult<Decomposition<'_>> {
    let &[rows, cols] = matrix.shape() else {
        return Err(PyValueError::new_err(format!("matrix has {} axes; it must have 2", matrix.ndim())));
    };
    let py = matrix.py();
    let found = with_slices(py, &[matrix], &[], |inputs, _| {
        method(ArrayView2::from_shape((rows, cols), inputs[0]).expect("the slice holds the matrix"))
    })?;
    Ok((signed(py, found.skeleton()), to_numpy(py, found.interpolation())?))
}

#[pyclass(frozen, module = "bfsht._native")]
pub struct Butterfly(bfsht::Butterfly);

#[pymethods]
impl Butterfly {
    /// `columns(first, count)` returns an array that holds those columns, one after another.
    #[new]
    fn new(
        py: Python<'_>,
        rows: &Object,
        cols: &Object,
        options: &Options,
        columns: Py<PyAny>,
    ) -> PyResult<Self> {
        let (rows, cols) = (size("rows", rows)?, size("cols", cols)?);
        let butterfly = interruptible(py, &options.0, |options, interrupt| {
            bfsht::Butterfly::from_columns(rows, cols, options, |first, count, out| {
                let entries =
                    interrupt.attach(|py| doubles(columns.bind(py).call1((first, count))?.cast()?))?;
                out.copy_from_slice(&entries);
                Ok(())
            })
        });
        butterfly.map(Self)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8], options: &Options) -> PyResult<Self> {
        detached(py, || bfsht::Butterfly::from_bytes(bytes, &options.0)).map(Self)
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        to_bytes(py, &detached(py, || self.0.to_bytes())?)
    }

    fn rows(&self) -> usize {
        self.0.rows()
    }

    fn cols(&self) -> usize {
        self.0.cols()
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn apply(&self, nvectors: usize, input: Array, output: Array) -> PyResult<()> {
        with_slices(input.py(), &[input], &[output], |inputs, outputs| {
            self.0.apply(nvectors, inputs[0], outputs[0])
        })
    }

    fn apply_transposed(&self, nvectors: usize, input: Array, output: Array) -> PyResult<()> {
        with_slices(input.py(), &[input], &[output], |inputs, outputs| {
            self.0.apply_transposed(nvectors, inputs[0], outputs[0])
        })
    }
}
