//! Rotations in one precision, and the matrices of one degree.

use numpy::PyArray2;
use pyo3::prelude::*;

use crate::arguments::{Object, size};
use crate::buffers::{Array, doubles, to_numpy, with_slices};
use crate::error::{detached, exception};
use crate::options::Options;
use crate::precision::Precision::{self, Double, Single};
use crate::precision::in_either;
use crate::spectrum::Spectrum;

#[pyclass(frozen, module = "bfsht._native")]
pub struct Rotation(Precision<bfsht::Rotation<f64>, bfsht::Rotation<f32>>);

#[pymethods]
impl Rotation {
    #[new]
    fn new(py: Python<'_>, spectrum: &Spectrum, options: &Options, single: bool) -> PyResult<Self> {
        let rotation = detached(py, || {
            if single {
                bfsht::Rotation::new(&spectrum.0, &options.0).map(Single)
            } else {
                bfsht::Rotation::new(&spectrum.0, &options.0).map(Double)
            }
        });
        rotation.map(Self)
    }

    fn apply(&self, angles: &Array, nfields: usize, input: Array, output: Array) -> PyResult<()> {
        let (py, angles) = (angles.py(), doubles(angles)?);
        in_either!(&self.0, rotation => with_slices(py, &[input], &[output], |inputs, outputs| {
            rotation.apply(angles.as_chunks().0, nfields, inputs[0], outputs[0])
        }))
    }
}

#[pyfunction]
pub fn euler_angles(matrix: [[f64; 3]; 3]) -> PyResult<(f64, f64, f64)> {
    bfsht::euler_angles(&matrix).map(Into::into).map_err(exception)
}

#[pyfunction]
pub fn wigner_d<'py>(degree: &Object<'py>, beta: f64) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (py, degree) = (degree.py(), size("degree", degree)?);
    to_numpy(py, detached(py, || bfsht::wigner_d(degree, beta))?.view())
}

#[pyfunction]
pub fn real_rotation_matrix<'py>(
    degree: &Object<'py>,
    angles: [f64; 3],
    condon_shortley: bool,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (py, degree) = (degree.py(), size("degree", degree)?);
    to_numpy(py, detached(py, || bfsht::real_rotation_matrix(degree, angles, condon_shortley))?.view())
}
