//! Transforms of functions of an orientation, in one precision.

use pyo3::prelude::*;

use crate::arguments::{Object, integer, size};
use crate::buffers::{Array, with_slices};
use crate::error::{detached, exception};
use crate::options::Options;
use crate::plan::OPERATIONS;
use crate::precision::Precision::{self, Double, Single};
use crate::precision::{Scalar, in_either};
use crate::spectrum::Spectrum;

#[pyclass(frozen, module = "bfsht._native")]
pub struct So3(Precision<bfsht::So3<f64>, bfsht::So3<f32>>);

/// [`with_slices`] in the precision of a transform, whose calls would take complex slices too.
fn with_scalars<T: Scalar, R: Send>(
    _: &bfsht::So3<T>,
    inputs: &[Array],
    outputs: &[Array],
    work: impl FnOnce(&[&[T]], &mut [&mut [T]]) -> bfsht::Result<R> + Send,
) -> PyResult<R> {
    with_slices(inputs[0].py(), inputs, outputs, work)
}

#[pymethods]
impl So3 {
    #[new]
    fn new(
        py: Python<'_>,
        sizes: [Object; 5],
        real: bool,
        options: &Options,
        single: bool,
    ) -> PyResult<Self> {
        let [lmax, nmax, nalpha, nbeta, ngamma] = &sizes;
        let (lmax, nmax, options) = (size("lmax", lmax)?, size("nmax", nmax)?, &options.0);
        let angles = [size("nalpha", nalpha)?, size("nbeta", nbeta)?, size("ngamma", ngamma)?];
        let so3 = detached(py, || match (real, single) {
            (false, false) => bfsht::So3::new(lmax, nmax, angles, options).map(Double),
            (false, true) => bfsht::So3::new(lmax, nmax, angles, options).map(Single),
            (true, false) => bfsht::So3::new_real(lmax, nmax, angles, options).map(Double),
            (true, true) => bfsht::So3::new_real(lmax, nmax, angles, options).map(Single),
        });
        so3.map(Self)
    }

    fn count(&self) -> usize {
        in_either!(&self.0, so3 => so3.count())
    }

    fn index(&self, degree: &Object, m: &Object, n: &Object) -> PyResult<usize> {
        let (l, m, n) = (size("the degree", degree)?, integer("m", m)?, integer("n", n)?);
        in_either!(&self.0, so3 => so3.index(l, m, n)).map_err(exception)
    }

    fn apply(&self, operation: &Object, nfields: usize, input: Array, output: Array) -> PyResult<()> {
        let operation = OPERATIONS.parse("operation", operation)?;
        in_either!(&self.0, so3 => with_scalars(so3, &[input], &[output], |inputs, outputs| {
            so3.apply(operation, nfields, inputs[0], outputs[0])
        }))
    }

    fn correlate(
        &self,
        spectrum: &Spectrum,
        nfields: usize,
        fields: [Array; 2],
        values: Array,
    ) -> PyResult<()> {
        in_either!(&self.0, so3 => with_scalars(so3, &fields, &[values], |inputs, outputs| {
            so3.correlate(&spectrum.0, nfields, inputs[0], inputs[1], outputs[0])
        }))
    }

    fn align(
        &self,
        spectrum: &Spectrum,
        nfields: usize,
        fields: [Array; 2],
    ) -> PyResult<((f64, f64, f64), f64)> {
        let (angles, overlap) = in_either!(&self.0, so3 => with_scalars(so3, &fields, &[], |inputs, _| {
            so3.align(&spectrum.0, nfields, inputs[0], inputs[1])
        }))?;
        Ok((angles.into(), overlap))
    }
}
