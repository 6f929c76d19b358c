//! Products of fields in one precision, Gaunt coefficients and 3j symbols.

use pyo3::prelude::*;

use crate::arguments::{Object, integer, size};
use crate::buffers::{Array, with_slices};
use crate::error::{detached, exception};
use crate::options::Options;
use crate::precision::Precision::{self, Double, Single};
use crate::precision::{Scalar, in_either};
use crate::spectrum::Spectrum;

#[pyclass(frozen, module = "bfsht._native")]
pub struct Product(Precision<bfsht::Product<f64>, bfsht::Product<f32>>);

#[pymethods]
impl Product {
    #[new]
    fn new(
        py: Python<'_>,
        a: &Spectrum,
        b: &Spectrum,
        result: &Spectrum,
        options: &Options,
        single: bool,
    ) -> PyResult<Self> {
        let product = detached(py, || {
            if single {
                bfsht::Product::new(&a.0, &b.0, &result.0, &options.0).map(Single)
            } else {
                bfsht::Product::new(&a.0, &b.0, &result.0, &options.0).map(Double)
            }
        });
        product.map(Self)
    }

    fn apply(&self, nfields: usize, a: Array, b: Array, output: Array) -> PyResult<()> {
        in_either!(&self.0, product => multiply(product, nfields, [a, b], output))
    }
}

fn multiply<T: Scalar>(
    product: &bfsht::Product<T>,
    nfields: usize,
    factors: [Array; 2],
    output: Array,
) -> PyResult<()> {
    with_slices::<T, ()>(output.py(), &factors, &[output], |inputs, outputs| {
        product.apply_into(nfields, inputs[0], inputs[1], outputs[0])
    })
}

/// The degrees and the orders of a symbol.
fn columns([l1, l2, l3, m1, m2, m3]: &[Object; 6]) -> PyResult<([usize; 3], [isize; 3])> {
    let degrees = [size("l1", l1)?, size("l2", l2)?, size("l3", l3)?];
    Ok((degrees, [integer("m1", m1)?, integer("m2", m2)?, integer("m3", m3)?]))
}

#[pyfunction]
pub fn wigner_3j(numbers: [Object; 6]) -> PyResult<f64> {
    let (degrees, orders) = columns(&numbers)?;
    bfsht::wigner_3j(degrees, orders).map_err(exception)
}

#[pyfunction]
pub fn gaunt(spectrum: &Spectrum, numbers: [Object; 6]) -> PyResult<f64> {
    let (degrees, orders) = columns(&numbers)?;
    spectrum.0.gaunt(degrees, orders).map_err(exception)
}
